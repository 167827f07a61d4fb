"""On-level factors from a history of changes, by the parallelogram method.

Policies run for a year and are written evenly. Time is in years, each month being a twelfth.
"""

from __future__ import annotations

import calendar
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul
from typing import Literal

from calc.figures.figure import Figure, given, lift
from calc.figures.functions import above, choose, middle, rounded, total
from calc.figures.operations import EXACT

Basis = Literal["policy", "calendar"]
Reach = Literal["policies", "accidents"]


@dataclass(frozen=True)
class LevelChange:
    """A change that applies to the policies written, or accidents that happen, from a date on."""

    effective: date
    change: Figure
    applies_to: Reach = "policies"


def time_of(day: date) -> Decimal:
    """
    >>> time_of(date(2010, 7, 1))
    Decimal('2010.5')
    """
    days = calendar.monthrange(day.year, day.month)[1]
    months = EXACT.add(day.month - 1, EXACT.divide(day.day - 1, days))
    return EXACT.add(day.year, EXACT.divide(months, 12))


def share_before(offset: Figure) -> Figure:
    """The part of a parallelogram two years wide that lies before `offset` years from its start."""
    t = middle(0, offset, 2)
    return choose(above(t, 1), 1 - (2 - t) ** 2 / 2, t**2 / 2)


def share_affected(time: Figure, year: int, applies_to: Reach, basis: Basis) -> Figure:
    """The part of a year's exposure that a change at `time` reaches."""
    if (applies_to == "policies") == (basis == "policy"):
        return middle(0, year + 1 - time, 1)
    return 1 - share_before(time - (year if basis == "policy" else year - 1))


@dataclass(frozen=True)
class OnLevel:
    """Each list follows `changes`, which are in order of date."""

    changes: Sequence[LevelChange]
    years: Sequence[int]
    basis: Basis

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

    @cached_property
    def shares(self) -> list[dict[int, Figure]]:
        """The part of each year that each change reaches."""
        return [
            {year: share_affected(time, year, each.applies_to, self.basis) for year in self.years}
            for each, time in zip(self.changes, self.times, strict=True)
        ]

    @cached_property
    def averages(self) -> dict[int, Figure]:
        """Each year's average level."""
        pairs = list(zip(self.rises, self.shares, strict=True))
        return {year: 1 + total(rise * share[year] for rise, share in pairs) for year in self.years}

    @cached_property
    def factors(self) -> dict[int, Figure]:
        return {year: rounded(self.levels[-1] / level, 4) for year, level in self.averages.items()}
