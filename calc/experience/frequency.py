"""Trend in two parts: how many claims a premium brings, and what each costs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calc.experience.diagonal import Diagonal
from calc.experience.experience_settings import SelectedTrends
from calc.experience.premium import Premium
from calc.experience.timeline import Growth, Pace, Timeline
from calc.figures.figure import ByYear, Figure
from calc.figures.functions import optional, r_squared

PER = 1_000_000  # dollars of premium


@dataclass(frozen=True)
class Component:
    """Frequency, or one kind's severity. With no claim counts it has no `amounts`."""

    amounts: ByYear
    choices: SelectedTrends | None
    time: Timeline

    @cached_property
    def fit(self) -> Growth:
        return Growth(self.amounts, self.time)

    @cached_property
    def r_squared(self) -> Figure | None:
        if self.fit.annual.value is None:
            return None
        return optional(r_squared(list(self.fit.logs.values()), self.fit.xs))

    @cached_property
    def pace(self) -> Pace:
        return Pace(self.fit.annual).with_selections(self.choices)

    @property
    def is_fitted(self) -> bool:
        return not self.pace.past.is_selection


@dataclass(frozen=True)
class Claims:
    """`losses` are each kind's, at ultimate and at present benefits."""

    counts: Diagonal | None
    premium: Premium
    losses: dict[str, ByYear]
    time: Timeline

    @cached_property
    def ultimate(self) -> ByYear:
        counts = self.counts
        return {y: n * counts.factor[y] for y, n in counts.reported.items()} if counts else {}

    @cached_property
    def frequency(self) -> Component:
        adjusted = self.premium.adjusted
        amounts = {year: n / adjusted[year] * PER for year, n in self.ultimate.items()}
        return Component(amounts, self.time.settings.frequency, self.time)

    @cached_property
    def severities(self) -> dict[str, Component]:
        return {
            kind: Component(
                {year: optional(losses[year] / n) for year, n in self.ultimate.items()},
                self.time.settings.losses(kind).severity,
                self.time,
            )
            for kind, losses in self.losses.items()
        }

    @cached_property
    def paces(self) -> dict[str, Pace]:
        """Of each kind's loss ratio."""
        return {kind: self.frequency.pace * each.pace for kind, each in self.severities.items()}
