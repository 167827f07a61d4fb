"""The changes in benefits that present rates do not provide for, each counted once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from calc.experience.analysis import Experience
from calc.experience.on_level import LevelChange
from calc.experience.periods import time_of
from calc.experience.series import EVERY_KIND
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, Source, given, standing_in
from calc.figures.functions import carry, rounded
from calc.indication.inputs import IndicationSettings, WageDistribution
from calc.indication.pricing import Pricing, price

KEY = "indication.benefit_change"
ALIKE = Decimal("0.0005")


@dataclass(frozen=True)
class Benefits:
    """Each dictionary is by kind of loss."""

    settings: IndicationSettings
    experience: Experience
    effective: date
    pricing: Pricing | None

    @cached_property
    def stated(self) -> dict[str, Figure]:
        """As typed, or as priced: the change in a claim that it reaches."""
        kinds = self.experience.inputs.kinds
        typed = {kind: getattr(self.settings.benefit_change, kind) for kind in kinds}
        return typed | ({kinds[0]: carry(self.pricing.change)} if self.pricing else {})

    @cached_property
    def reach(self) -> Figure | None:
        """The share of the new policies' accidents, for a change that has a date of its own."""
        own = self.settings.benefit_change
        if own.effective is None:
            return None
        time = given(time_of(own.effective), Source("filing.yml", 0, f"{KEY}.effective"))
        return self.experience.timeline.periods.new_policies.reached(time, own.applies_to)

    def alike(self, kind: str) -> list[LevelChange]:
        """The changes in the history that are the size of the one stated."""
        level, stated = self.experience.levels.get(kind), self.stated[kind].value
        history = (each for each in level.changes if each.change.value) if level and stated else ()
        return [each for each in history if abs(each.change.value - stated) <= ALIKE]

    @cached_property
    def repeated(self) -> dict[str, LevelChange]:
        """Where the history has the very change that is stated, and so has counted it."""
        own = self.settings.benefit_change.effective
        return {
            kind: each
            for kind in self.stated
            for each in self.alike(kind)
            if (each.effective == own if own else each.effective >= self.effective)
        }

    def _counted(self, kind: str) -> Figure:
        if kind in self.repeated:
            return standing_in(0)
        return rounded(self.stated[kind] * self.reach, 4) if self.reach else self.stated[kind]

    @cached_property
    def changes(self) -> dict[str, Figure]:
        return {kind: self._counted(kind) for kind in self.stated}

    @cached_property
    def pending(self) -> dict[str, Figure]:
        """The part of the on-level factors that is for changes which present rates lack."""
        present, policies = self.settings.present, None
        since = present.benefits_before or self.effective
        if present.effective:
            source = Source("filing.yml", 0, "indication.present.effective")
            start = given(time_of(present.effective), source)
            policies = replace(self.experience.timeline.periods.new_policies, start=start)
        levels = (item for item in self.experience.levels.items() if item[0] in self.stated)
        found = {kind: level.since(since, policies) for kind, level in levels}
        return {kind: factor for kind, factor in found.items() if factor}


def benefits(
    settings: IndicationSettings, experience: Experience, effective: date, wages: WageDistribution
) -> Benefits:
    attempts, kinds, typed = Attempts(), experience.inputs.kinds, settings.benefit_change
    found = Benefits(
        settings, experience, effective, attempts.of(price, settings.benefit_pricing, wages)
    )
    for kind in (each for each in EVERY_KIND if getattr(typed, each).value):
        if kind not in kinds:
            message = f"the filing has no {kind} losses; give the change in {' and '.join(kinds)}"
            attempts.fault(f"{KEY}.{kind}", message)
        elif found.pricing and kind == kinds[0]:
            attempts.fault(
                f"{KEY}.{kind}", "benefit_pricing gives this change; keep one of the two"
            )
    if found.reach and not found.reach.value:
        message = f"a change of {typed.effective} comes after all that the new rates cover"
        attempts.fault(f"{KEY}.effective", f"{message}; remove it, or correct the date")
    time = experience.timeline
    if (
        typed.effective
        and time.periods.year(time.years[-1])
        .reached(given(time_of(typed.effective)), typed.applies_to)
        .value
    ):
        attempts.fault(
            f"{KEY}.effective",
            f"the losses of {time.years[-1]} hold some of a change of {typed.effective} already; "
            "give it in the table benefit_changes, or correct the date",
        )
    attempts.settle()
    return found
