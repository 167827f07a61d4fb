"""The average premium discount, from the discount table and the premium by size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.expenses.inputs import Band
from calc.figures.figure import Figure
from calc.figures.functions import carry, optional, rounded, total


@dataclass(frozen=True)
class Discounts:
    """Each list follows the bands."""

    bands: Sequence[Band]

    def _in_band(self, n: int) -> Figure:
        """Its own policies reach part of the way up it, and every larger one fills it."""
        band, larger = self.bands[n], self.bands[n + 1 :]
        if band.policies is None:
            return carry(band.premium)
        own = band.premium - band.policies * band.start
        if not larger:
            return own
        return own + total(each.policies or 0 for each in larger) * (larger[0].start - band.start)

    @cached_property
    def premiums(self) -> list[Figure]:
        return [self._in_band(n) for n in range(len(self.bands))]

    @cached_property
    def amounts(self) -> list[Figure]:
        return [x * band.discount for x, band in zip(self.premiums, self.bands, strict=True)]

    @cached_property
    def premium(self) -> Figure:
        return total(self.premiums)

    @cached_property
    def amount(self) -> Figure:
        return total(self.amounts)

    @cached_property
    def average(self) -> Figure:
        return optional(rounded(self.amount / self.premium, 4))
