"""Each year's latest amount, with the factor that takes it to ultimate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.experience.development import Development
from calc.experience.inputs import GivenDiagonal
from calc.experience.series import latest, settings_key
from calc.figures.choices import select
from calc.figures.figure import ByYear, MethodError
from calc.figures.functions import rounded


@dataclass(frozen=True)
class Diagonal:
    """`report` is empty where the factors are given, and not worked from a triangle."""

    reported: ByYear
    factor: ByYear
    report: dict[int, int]

    @cached_property
    def ultimate(self) -> ByYear:
        return {y: rounded(amount * self.factor[y]) for y, amount in self.reported.items()}


def as_given(given: GivenDiagonal, years: Sequence[int]) -> Diagonal:
    return Diagonal({y: given.amounts[y] for y in years}, {y: given.factors[y] for y in years}, {})


def of_triangle(d: Development, years: Sequence[int]) -> Diagonal:
    """A factor that is selected for a year prevails over that of its report."""
    chosen = {each.year: each for each in d.choices.selected_for_year}
    if len(chosen) < len(d.choices.selected_for_year) or not set(chosen) <= set(years):
        raise MethodError(
            f"{settings_key(d.name)}.selected_for_year",
            f"select each year once at most, from {years[0]} to {years[-1]}",
        )
    report = {year: max(d.triangle[year]) for year in years}
    factor = {
        year: select(d.computed_to_ultimate[n], chosen[year])
        if year in chosen
        else d.to_ultimate[n]
        for year, n in report.items()
    }
    return Diagonal({year: latest(d.triangle, year) for year in years}, factor, report)
