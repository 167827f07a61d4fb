"""Ultimate loss ratios at present rate and benefit levels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.experience.development import Development
from calc.experience.inputs import ExperienceSettings
from calc.figures.attempts import Attempts
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError
from calc.figures.functions import added, mean, rounded, total

ByYear = dict[int, Figure]


@dataclass(frozen=True)
class Premium:
    """Standard earned premium, and its factors to present rates."""

    earned: ByYear
    on_level: ByYear

    @cached_property
    def adjusted(self) -> ByYear:
        return {year: rounded(amount * self.on_level[year]) for year, amount in self.earned.items()}

    @cached_property
    def earned_total(self) -> Figure:
        return total(self.earned.values())

    @cached_property
    def adjusted_total(self) -> Figure:
        return total(self.adjusted.values())


def adjust_premium(earned: ByYear, on_level: Mapping[int, Figure]) -> Premium:
    premium, attempts = Premium(earned, {year: on_level[year] for year in earned}), Attempts()
    for year in (each for each, amount in premium.adjusted.items() if amount.value <= 0):
        message = (
            f"{year} has no premium and so no loss ratio; "
            "give its premium, or take the year out of the tables"
        )
        attempts.errors.append(MethodError("premium", message, earned[year].source))
    attempts.settle()
    return premium


@dataclass(frozen=True)
class LossRatios:
    """One kind of loss. `on_level` brings it to present benefits."""

    development: Development
    premium: Premium
    on_level: ByYear
    settings: ExperienceSettings

    @cached_property
    def report(self) -> dict[int, int]:
        """The latest of each year."""
        return {year: max(self.development.triangle[year]) for year in self.premium.earned}

    @cached_property
    def reported(self) -> ByYear:
        return {year: self.development.triangle[year][n] for year, n in self.report.items()}

    @cached_property
    def factor(self) -> ByYear:
        """To ultimate, unless one is selected for the year."""
        d = self.development
        chosen = {each.year: each for each in d.choices.selected_for_year}
        return {
            year: select(d.computed_to_ultimate[n], chosen[year])
            if year in chosen
            else d.to_ultimate[n]
            for year, n in self.report.items()
        }

    @cached_property
    def ultimate(self) -> ByYear:
        return {
            year: rounded(amount * self.factor[year] * self.on_level[year])
            for year, amount in self.reported.items()
        }

    @cached_property
    def ratio(self) -> ByYear:
        return {
            year: rounded(amount / self.premium.adjusted[year], self.settings.places)
            for year, amount in self.ultimate.items()
        }

    @cached_property
    def reported_total(self) -> Figure:
        return total(self.reported.values())

    @cached_property
    def ultimate_total(self) -> Figure:
        return total(self.ultimate.values())

    @cached_property
    def overall(self) -> Figure:
        return rounded(self.ultimate_total / self.premium.adjusted_total, self.settings.places)

    @cached_property
    def average(self) -> Figure:
        """The simple mean of the latest years' ratios."""
        latest = self.settings.averaged(self.ratio.values())
        return rounded(mean(latest), self.settings.places)


def loss_ratios(
    d: Development, premium: Premium, on_level: Mapping[int, Figure], settings: ExperienceSettings
) -> LossRatios:
    years, chosen = list(premium.earned), [each.year for each in d.choices.selected_for_year]
    if len(set(chosen)) < len(chosen) or not set(chosen) <= set(years):
        raise MethodError(
            f"experience.{d.name}.selected_for_year",
            f"select each year once at most, from {years[0]} to {years[-1]}",
        )
    return LossRatios(d, premium, {year: on_level[year] for year in years}, settings)


class AllKinds:
    """The amounts and ratios of every kind of loss, added."""

    def __init__(self, kinds: Sequence[LossRatios]) -> None:
        self.report = kinds[0].report
        self.reported = {year: added(k.reported[year] for k in kinds) for year in self.report}
        self.ultimate = {year: added(k.ultimate[year] for k in kinds) for year in self.report}
        self.ratio = {year: added(k.ratio[year] for k in kinds) for year in self.report}
        self.reported_total = added(k.reported_total for k in kinds)
        self.ultimate_total = added(k.ultimate_total for k in kinds)
        self.overall = added(k.overall for k in kinds)
        self.average = added(k.average for k in kinds)
