"""Loss ratio trend: lines through the latest years, and the trend selected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.experience.experience_settings import ExperienceSettings
from calc.experience.ratios import LossRatios
from calc.experience.timeline import Averaging, Pace, Timeline
from calc.figures.figure import UNDEFINED, ByYear, Figure, MethodError
from calc.figures.functions import (
    above,
    carry,
    choose,
    exp,
    forecast,
    ln,
    mean,
    optional,
    otherwise,
    r_squared,
    rounded,
    slope,
)


@dataclass(frozen=True)
class TrendLine:
    """The fits to the latest loss ratios, `ys`."""

    ys: Sequence[Figure]
    logs: Sequence[Figure]
    time: Timeline

    @property
    def _xs(self) -> list[Figure]:
        return self.time.xs[-len(self.ys) :]

    def _rounded(self, figure: Figure) -> Figure:
        return rounded(figure, self.time.settings.places)

    @cached_property
    def average(self) -> Figure:
        return self._rounded(mean(self.ys))

    @cached_property
    def linear(self) -> Figure:
        return self._rounded(forecast(self.time.target, self.ys, self._xs))

    @cached_property
    def factor(self) -> Figure:
        return optional(self._rounded(self.linear / self.average))

    @cached_property
    def annual(self) -> Figure:
        return optional(self._rounded(self.factor ** (1 / self.time.spans[len(self.ys)])))

    @cached_property
    def slope(self) -> Figure:
        return slope(self.ys, self._xs)

    @cached_property
    def r_squared(self) -> Figure:
        return optional(r_squared(self.ys, self._xs))

    @cached_property
    def exponential(self) -> Figure:
        return optional(self._rounded(exp(forecast(self.time.target, self.logs, self._xs))))

    @cached_property
    def exponential_annual(self) -> Figure:
        return optional(self._rounded(exp(slope(self.logs, self._xs))))

    @cached_property
    def exponential_r_squared(self) -> Figure:
        return optional(r_squared(self.logs, self._xs))


@dataclass(frozen=True)
class Trended:
    """One kind of loss: its lines, and its trended loss ratio.

    `by_parts` is frequency × severity, where those give the trend.
    """

    kind: str
    ratios: LossRatios
    by_parts: Pace | None

    @property
    def averaging(self) -> Averaging:
        return self.ratios.averaging

    @property
    def time(self) -> Timeline:
        return self.averaging.time

    @property
    def settings(self) -> ExperienceSettings:
        return self.time.settings

    @cached_property
    def ys(self) -> list[Figure]:
        ratios = [self.ratios.ratio[year] for year in self.time.used]
        return list(map(carry, ratios)) if self.time.left_out else ratios

    @cached_property
    def logs(self) -> list[Figure]:
        return [optional(ln(y)) for y in self.ys]

    @cached_property
    def lines(self) -> dict[int, TrendLine]:
        """By number of points."""
        return {n: TrendLine(self.ys[-n:], self.logs[-n:], self.time) for n in self.time.spans}

    @property
    def line(self) -> TrendLine | None:
        return self.lines.get(self.time.points)

    @property
    def is_straight(self) -> bool:
        return self.settings.trend.method == "linear" and self.settings.trend.span == "from_mean"

    def _along(self, line: TrendLine) -> Figure:
        """The annual rate that takes the average as far as the straight line's slope does."""
        own_future = self.settings.losses(self.kind).selected_future_trend
        years = (self.time.turn if own_future else self.time.target) - self.averaging.centre
        step = line.slope / self.ratios.average
        reached = 1 + step * years
        return choose(above(reached, 0), otherwise(reached ** (1 / years) - 1, step), UNDEFINED)

    @cached_property
    def computed(self) -> Figure:
        """The annual trend of the fit that the settings choose."""
        if self.by_parts:
            return self.by_parts.past
        if (line := self.line) is None:
            return UNDEFINED
        if self.settings.trend.method == "exponential":
            return optional(line.exponential_annual - 1)
        return optional(self._along(line) if self.is_straight else line.annual - 1)

    @property
    def r_squared(self) -> Figure | None:
        """Of the loss ratios' fit, by the method in use."""
        linear = self.settings.trend.method == "linear"
        if self.line is None:
            return None
        return self.line.r_squared if linear else self.line.exponential_r_squared

    @cached_property
    def pace(self) -> Pace:
        computed = Pace(self.computed, self.by_parts.future if self.by_parts else None)
        return computed.with_selections(self.settings.losses(self.kind))

    @property
    def annual(self) -> Figure:
        return self.pace.past

    @property
    def is_fitted(self) -> bool:
        return self.annual is self.computed

    @property
    def year_by_year(self) -> bool:
        """A straight line moves every year by its slope, and so moves their average."""
        each_year = self.settings.trend.applied_to == "each_year"
        return each_year and not (self.is_fitted and self.is_straight)

    def _rounded(self, figure: Figure) -> Figure:
        return rounded(figure, self.settings.places)

    @cached_property
    def factors(self) -> ByYear:
        time = self.time
        return {year: self._rounded(time.growth(self.pace, time.x[year])) for year in time.used}

    @cached_property
    def by_year(self) -> ByYear:
        return {y: self._rounded(self.ratios.ratio[y] * each) for y, each in self.factors.items()}

    @cached_property
    def factor(self) -> Figure:
        if self.year_by_year:
            return optional(self._rounded(self.ratio / self.ratios.average))
        if self.pace.future:
            return self._rounded(self.time.growth(self.pace, self.averaging.centre))
        return self._rounded((1 + self.annual) ** self.averaging.projection)

    @cached_property
    def ratio(self) -> Figure:
        if self.year_by_year:
            return self._rounded(self.averaging.of(self.by_year))
        return self._rounded(self.ratios.average * self.factor)


def trend(kind: str, ratios: LossRatios, by_parts: Pace | None) -> Trended:
    trended = Trended(kind, ratios, by_parts)
    time, choices = trended.time, trended.settings.trend
    if choices.points and choices.points not in trended.lines:
        message = f"give {choices.fewest_points} to {len(time.used)} points: the years there are"
        raise MethodError("experience.trend.points", message)
    if trended.annual.value is not None:
        return trended
    if by_parts:
        raise MethodError(
            f"experience.{kind}.severity.selected_trend",
            f"frequency or {kind} severity has no trend (no claim counts, too few years, or a "
            "year with no claims); select both, with reasons",
        )
    raise MethodError(
        f"experience.{kind}.selected_trend",
        f"the {choices.method} trend of {kind} on {time.points} points is undefined (too "
        "few years, a loss-free year, or a line that falls below zero); "
        "select a trend, with a reason",
    )
