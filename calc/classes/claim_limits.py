"""The most that one claim, or one accident, may add to a class's experience."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calc.classes.inputs import ClassSettings
from calc.figures.choices import select
from calc.figures.figure import Figure
from calc.figures.functions import rounded


@dataclass(frozen=True)
class ClaimLimits:
    """Each limit is by hazard group."""

    settings: ClassSettings
    average_in_hundreds: Figure  # of Table V's serious claims

    @cached_property
    def computed_average(self) -> Figure:
        return self.average_in_hundreds * 100

    @cached_property
    def average(self) -> Figure:
        return select(self.computed_average, self.settings.limits.selected_average_claim)

    @cached_property
    def per_claim(self) -> dict[str, Figure]:
        rules = self.settings.limits
        exact = {g: self.average * rules.multiple * each for g, each in rules.relativities.items()}
        if self.settings.carry == "rounded":
            return {group: rounded(limit) for group, limit in exact.items()}
        return exact

    @cached_property
    def per_accident(self) -> dict[str, Figure]:
        multiple = self.settings.limits.accident_multiple
        return {group: limit * multiple for group, limit in self.per_claim.items()}
