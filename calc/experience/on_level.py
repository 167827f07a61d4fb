"""On-level factors from a history of changes, by the parallelogram method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

from calc.experience.periods import Period, Reach, time_of
from calc.figures.figure import ByYear, Figure, given, lift
from calc.figures.functions import product, rounded, total


@dataclass(frozen=True)
class LevelChange:
    """A change that applies to the policies written, or accidents that happen, from a date on."""

    effective: date
    change: Figure
    applies_to: Reach = "policies"


@dataclass(frozen=True)
class OnLevel:
    """Each list follows `changes`, which are in order of date."""

    changes: Sequence[LevelChange]
    years: Mapping[int, Period]
    new_policies: Period

    @cached_property
    def times(self) -> list[Figure]:
        return [given(time_of(each.effective), each.change.source) for each in self.changes]

    @cached_property
    def levels(self) -> list[Figure]:
        """The index before any change, and after each."""
        steps = (1 + each.change for each in self.changes)
        return list(accumulate(steps, mul, initial=lift(1)))

    @cached_property
    def rises(self) -> list[Figure]:
        return [after - before for before, after in pairwise(self.levels)]

    def overlapping(self, n: int) -> list[int]:
        """The earlier changes on new policies that some of change n's accidents escape."""
        since = (self.times[n] - self.new_policies.term).value
        return [
            earlier
            for earlier, each in enumerate(self.changes[:n])
            if (each.applies_to, self.changes[n].applies_to) == ("policies", "accidents")
            and self.times[earlier].value > since
        ]

    def _share(self, n: int, period: Period) -> Figure:
        """Exposure that escapes an earlier change is at a lower level, and counts for less."""
        share = period.reached(self.times[n], self.changes[n].applies_to)
        earlier = self.overlapping(n)
        for place, each in enumerate(earlier):
            since = product(1 + self.changes[later].change for later in earlier[place:])
            escaping = period.between(self.times[each], self.times[n])
            share -= escaping * self.changes[each].change / since
        return share

    @cached_property
    def shares(self) -> list[ByYear]:
        """The part of each year that each change reaches."""
        return [
            {year: self._share(n, period) for year, period in self.years.items()}
            for n in range(len(self.changes))
        ]

    @cached_property
    def averages(self) -> ByYear:
        """Each year's average level."""
        pairs = list(zip(self.rises, self.shares, strict=True))
        return {year: 1 + total(rise * share[year] for rise, share in pairs) for year in self.years}

    @cached_property
    def new_shares(self) -> list[Figure]:
        """The part of the new policies that each change reaches. Empty if all reach them all."""
        if self.times[-1].value <= self.new_policies.start.value:
            return []
        return [self._share(n, self.new_policies) for n in range(len(self.changes))]

    @cached_property
    def target(self) -> Figure:
        """The average level of the new policies."""
        if not self.new_shares:
            return self.levels[-1]
        return 1 + total(map(mul, self.rises, self.new_shares))

    @cached_property
    def factors(self) -> ByYear:
        return {year: rounded(self.target / level, 4) for year, level in self.averages.items()}

    def since(self, day: date, policies: Period | None = None) -> Figure | None:
        """The part of every factor that rates lack, if they hold only the changes before a day.

        Where they were made for some `policies`, they hold those for the share that they reached.
        """
        before = sum(each.effective < day for each in self.changes)
        if policies and before and self.times[before - 1].value > policies.start.value:
            return self.target / OnLevel(self.changes[:before], {}, policies).target
        return self.target / self.levels[before] if before < len(self.changes) else None
