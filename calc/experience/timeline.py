"""The years of a trend, the rates that carry each to the new policies, and their average."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from calc.experience.experience_settings import ExperienceSettings, SelectedTrends
from calc.experience.periods import Periods, time_of
from calc.figures.attempts import Attempts
from calc.figures.choices import select
from calc.figures.figure import UNDEFINED, ByYear, Figure, MethodError, Source, given, lift
from calc.figures.functions import (
    carry,
    exp,
    greatest,
    least,
    ln,
    mean,
    optional,
    rounded,
    slope,
    total,
)


@dataclass(frozen=True)
class Pace:
    """Annual rates of change. Where there is none for the future, that of the past goes on."""

    past: Figure
    future: Figure | None = None

    @property
    def onward(self) -> Figure:
        return self.future or self.past

    def __mul__(self, other: Pace) -> Pace:
        def both(a: Figure, b: Figure) -> Figure:
            return optional((1 + a) * (1 + b) - 1)

        differs = self.future or other.future
        return Pace(both(self.past, other.past), differs and both(self.onward, other.onward))

    def with_selections(self, choices: SelectedTrends | None) -> Pace:
        """A trend that is selected for the past holds for the future too, unless that has one."""
        if choices is None:
            return self
        past = select(self.past, choices.selected_trend)
        future = None if choices.selected_trend else self.future
        if choices.selected_future_trend:
            future = select(future or past, choices.selected_future_trend)
        return Pace(past, future)


@dataclass(frozen=True)
class Timeline:
    """x counts the years from 1, so a year that is missing or left out leaves its gap."""

    years: list[int]
    months: Figure
    settings: ExperienceSettings
    periods: Periods

    @cached_property
    def left_out(self) -> dict[int, str]:
        return {each.year: each.reason for each in self.settings.exclude_years}

    @cached_property
    def used(self) -> list[int]:
        """The years that may enter an average or a fit."""
        return [year for year in self.years if year not in self.left_out]

    @cached_property
    def x(self) -> ByYear:
        return {year: lift(year - self.years[0] + 1) for year in self.years}

    @cached_property
    def xs(self) -> list[Figure]:
        return [self.x[year] for year in self.used]

    @property
    def points(self) -> int:
        """How many of the latest years are fitted."""
        return self.settings.trend.points or len(self.used)

    @property
    def latest(self) -> Figure:
        return self.x[self.years[-1]]

    @cached_property
    def target(self) -> Figure:
        """The lines are read `months` after the latest year."""
        return self.latest + rounded(self.months / 12, self.settings.places)

    @cached_property
    def turn(self) -> Figure:
        """Where past rates give way to future ones: by default, at the latest year."""
        if (day := self.settings.trend.future_from) is None:
            return self.latest
        time = given(time_of(day), Source("filing.yml", 0, "experience.trend.future_from"))
        later = time - self.periods.year(self.years[-1]).average_accident
        return least(self.latest + later, self.target)

    @cached_property
    def spans(self) -> dict[int, Figure]:
        """By number of points. The span from the mean of the data is the true one.

        That from the origin, a year before the first point, is longer and understates the annual
        change; older filings use it.
        """
        choices, xs = self.settings.trend, self.xs
        return {
            n: self.target - (mean(xs[-n:]) if choices.span == "from_mean" else xs[-n] - 1)
            for n in range(choices.fewest_points, len(xs) + 1)
        }

    def growth(self, pace: Pace, start: Figure) -> Figure:
        """From x = `start` to the target."""
        if pace.future is None:
            return (1 + pace.past) ** (self.target - start)
        turn = greatest(self.turn, start)
        return (1 + pace.past) ** (turn - start) * (1 + pace.future) ** (self.target - turn)


@dataclass(frozen=True)
class Growth:
    """An exponential curve through the latest of some yearly amounts."""

    amounts: Mapping[int, Figure]
    time: Timeline

    @cached_property
    def logs(self) -> ByYear:
        fitted = self.time.used[-self.time.points :]
        return {y: optional(ln(self.amounts[y])) for y in fitted if y in self.amounts}

    @cached_property
    def xs(self) -> list[Figure]:
        return [self.time.x[year] for year in self.logs]

    @cached_property
    def annual(self) -> Figure:
        if len(self.logs) < self.time.settings.trend.fewest_points:
            return UNDEFINED
        factor = exp(slope(list(self.logs.values()), self.xs))
        return optional(rounded(factor, self.time.settings.places) - 1)


@dataclass(frozen=True)
class Averaging:
    """The years whose loss ratios are averaged. With no `weights`, they count alike."""

    time: Timeline
    years: list[int]
    weights: ByYear | None

    def of(self, by_year: Mapping[int, Figure]) -> Figure:
        if self.weights is None:
            return mean(by_year[year] for year in self.years)
        return total(by_year[year] * weight for year, weight in self.weights.items())

    @cached_property
    def centre(self) -> Figure:
        return self.of(self.time.x)

    @cached_property
    def projection(self) -> Figure:
        """The years from the centre to the target."""
        return self.time.target - self.centre


def timeline(
    years: list[int], months: Figure, settings: ExperienceSettings, periods: Periods
) -> Timeline:
    time, attempts = Timeline(years, months, settings, periods), Attempts()
    within = f"the years with a loss ratio are {years[0]} to {years[-1]}"
    if stray := sorted(set(time.left_out) - set(years)):
        attempts.fault("experience.exclude_years", f"{stray[0]} has no loss ratio; {within}")
    if not time.used:
        attempts.fault("experience.exclude_years", "every year is left out; keep at least one")
    if stray := sorted(set(settings.year_weights) - set(time.used)):
        attempts.fault(
            "experience.year_weights", f"{stray[0]} is left out or has no loss ratio; {within}"
        )
    if settings.trend.future_from and time.turn.value >= time.target.value:
        message = "this is not before the new policies' average accident date; correct it"
        attempts.fault("experience.trend.future_from", message)
    attempts.settle()
    return time


def averaging(time: Timeline, premium: Mapping[int, Figure]) -> Averaging:
    settings, key = time.settings, "experience.year_weights"
    years = sorted(settings.year_weights) or time.used[-settings.average_years :]
    if settings.year_weights:
        if settings.weighting != "simple":
            raise MethodError(
                key, "experience.weighting weights the years too; keep one of the two"
            )
        whole = total(settings.year_weights.values())
        if abs(whole.value - 1) * 1000 > 1:
            raise MethodError(key, f"the weights add up to {whole.value:.1%}; they must make 100%")
        weights = {year: carry(settings.year_weights[year]) for year in years}
        return Averaging(time, years, weights if whole.value == 1 else _shares(weights))
    by_premium = settings.weighting == "premium"
    return Averaging(time, years, _shares({y: premium[y] for y in years}) if by_premium else None)


def _shares(amounts: ByYear) -> ByYear:
    whole = total(amounts.values())
    return {year: amount / whole for year, amount in amounts.items()}
