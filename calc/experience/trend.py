"""Loss ratio trend: lines through the latest years, and the trend selected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.experience.inputs import ExperienceSettings
from calc.experience.ratios import LossRatios
from calc.figures.choices import select
from calc.figures.figure import UNDEFINED, Figure, MethodError, lift
from calc.figures.functions import exp, forecast, ln, mean, optional, r_squared, rounded


@dataclass(frozen=True)
class Timeline:
    """x counts the years from 1, so a missing year leaves its gap."""

    years: list[int]
    months: Figure
    settings: ExperienceSettings

    @cached_property
    def xs(self) -> list[Figure]:
        return [lift(year - self.years[0] + 1) for year in self.years]

    @cached_property
    def target(self) -> Figure:
        """The lines are read `months` after the latest year."""
        return self.xs[-1] + rounded(self.months / 12, self.settings.places)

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

    @cached_property
    def projection(self) -> Figure:
        """The years from the mean of those averaged to the target."""
        return self.target - mean(self.settings.averaged(self.xs))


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

    def _a_year(self, factor: Figure) -> Figure:
        return optional(self._rounded(factor ** (1 / self.time.spans[len(self.ys)])))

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
        return self._a_year(self.factor)

    @cached_property
    def r_squared(self) -> Figure:
        return optional(r_squared(self.ys, self._xs))

    @cached_property
    def exponential(self) -> Figure:
        return optional(self._rounded(exp(forecast(self.time.target, self.logs, self._xs))))

    @cached_property
    def exponential_annual(self) -> Figure:
        return self._a_year(self.exponential / self.average)


@dataclass(frozen=True)
class Trended:
    """One kind of loss: its lines, and its trended loss ratio."""

    kind: str
    ratios: LossRatios
    time: Timeline
    settings: ExperienceSettings

    @cached_property
    def logs(self) -> list[Figure]:
        return [optional(ln(y)) for y in self.ratios.ratio.values()]

    @cached_property
    def lines(self) -> dict[int, TrendLine]:
        """By number of points."""
        ys = list(self.ratios.ratio.values())
        return {n: TrendLine(ys[-n:], self.logs[-n:], self.time) for n in self.time.spans}

    @property
    def points(self) -> int:
        return self.settings.trend.points or len(self.time.years)

    @cached_property
    def computed(self) -> Figure:
        """The annual trend of the line that the settings choose."""
        if (line := self.lines.get(self.points)) is None:
            return UNDEFINED
        is_linear = self.settings.trend.method == "linear"
        return optional((line.annual if is_linear else line.exponential_annual) - 1)

    @cached_property
    def annual(self) -> Figure:
        return select(self.computed, self.settings.losses(self.kind).selected_trend)

    @cached_property
    def factor(self) -> Figure:
        return rounded((1 + self.annual) ** self.time.projection, self.settings.places)

    @cached_property
    def ratio(self) -> Figure:
        return rounded(self.ratios.average * self.factor, self.settings.places)


def trend(kind: str, ratios: LossRatios, time: Timeline, settings: ExperienceSettings) -> Trended:
    trended, choices = Trended(kind, ratios, time, settings), settings.trend
    if choices.points and choices.points not in trended.lines:
        message = f"give {choices.fewest_points} to {len(time.years)} points: the years there are"
        raise MethodError("experience.trend.points", message)
    if trended.annual.value is None:
        raise MethodError(
            f"experience.{kind}.selected_trend",
            f"the {choices.method} trend of {kind} on {trended.points} points is undefined (too "
            "few years, a loss-free year, or a line that falls below zero); "
            "select a trend, with a reason",
        )
    return trended
