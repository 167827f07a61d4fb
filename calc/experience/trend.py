"""Loss ratio trend: lines through the latest years, and the trend selected."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from calc.exhibits.model import Column, Exhibit, Line, Row, Table, listing, rows_of
from calc.experience.inputs import ExperienceSettings
from calc.experience.ratios import LossRatios
from calc.figures.choices import select
from calc.figures.figure import UNDEFINED, Figure, MethodError, lift
from calc.figures.formats import CHANGE, FACTOR, WHOLE, Format
from calc.figures.functions import exp, forecast, ln, mean, optional, r_squared, rounded


@dataclass(frozen=True)
class TrendLine:
    """The fits to the latest n years. x is the year, so a missing year leaves its gap."""

    average: Figure
    linear: Figure
    factor: Figure
    annual: Figure
    r_squared: Figure
    exponential: Figure
    exponential_annual: Figure


@dataclass(frozen=True)
class Trended:
    """One kind of loss: its lines by number of points, and its trended loss ratio."""

    logs: list[Figure]
    lines: dict[int, TrendLine]
    points: int
    computed: Figure
    annual: Figure
    factor: Figure
    ratio: Figure


@dataclass(frozen=True)
class Timeline:
    years: list[int]
    xs: list[Figure]
    months: Figure
    target: Figure
    spans: dict[int, Figure]  # by number of points
    projection: Figure


def timeline(years: list[int], months: Figure, settings: ExperienceSettings) -> Timeline:
    """The lines are read `months` after the latest year.

    The span from the mean of the data is the true one. That from the origin, a year before the
    first point, is longer and understates the annual change; older filings use it.
    """
    xs = [lift(year - years[0] + 1) for year in years]
    target = xs[-1] + rounded(months / 12, settings.places)
    from_mean = settings.trend.span == "from_mean"
    spans = {
        n: target - (mean(xs[-n:]) if from_mean else xs[-n] - 1)
        for n in range(settings.trend.fewest_points, len(years) + 1)
    }
    return Timeline(years, xs, months, target, spans, target - mean(xs[-settings.average_years :]))


def trend(kind: str, ratios: LossRatios, time: Timeline, settings: ExperienceSettings) -> Trended:
    """Trended loss ratio = average loss ratio × (1 + annual trend) ^ years to the target."""
    ys, places = list(ratios.ratio.values()), settings.places
    logs = [optional(ln(y)) for y in ys]
    lines = {}
    for n, span in time.spans.items():
        average = rounded(mean(ys[-n:]), places)
        linear = rounded(forecast(time.target, ys[-n:], time.xs[-n:]), places)
        factor = optional(rounded(linear / average, places))
        # Adding 0 × each logarithm keeps a spreadsheet from fitting around an undefined one.
        guard = 0 * sum(logs[-n + 1 :], logs[-n])
        curve = exp(forecast(time.target, logs[-n:], time.xs[-n:]) + guard)
        exponential = optional(rounded(curve, places))
        lines[n] = TrendLine(
            average=average,
            linear=linear,
            factor=factor,
            annual=optional(rounded(factor ** (1 / span), places)),
            r_squared=optional(r_squared(ys[-n:], time.xs[-n:])),
            exponential=exponential,
            exponential_annual=optional(rounded((exponential / average) ** (1 / span), places)),
        )
    points = settings.trend.points or len(ys)
    if settings.trend.points and points not in lines:
        message = f"give {settings.trend.fewest_points} to {len(ys)} points: the years there are"
        raise MethodError("experience.trend.points", message)
    computed = UNDEFINED
    if line := lines.get(points):
        linear_method = settings.trend.method == "linear"
        computed = optional((line.annual if linear_method else line.exponential_annual) - 1)
    annual = select(computed, settings.losses(kind).selected_trend)
    if annual.value is None:
        raise MethodError(
            f"experience.{kind}.selected_trend",
            f"the {settings.trend.method} trend of {kind} on {points} points is undefined (too few "
            "years, a loss-free year, or a line that falls below zero); "
            "select a trend, with a reason",
        )
    factor = rounded((1 + annual) ** time.projection, places)
    return Trended(
        logs, lines, points, computed, annual, factor, rounded(ratios.average * factor, places)
    )


_MEASURES = {
    "average": "Average loss ratio",
    "linear": "Linear: trended loss ratio",
    "factor": "Linear: trend factor",
    "annual": "Linear: annual factor",
    "r_squared": "Linear: R²",
    "exponential": "Exponential: trended loss ratio",
    "exponential_annual": "Exponential: annual factor",
}


def summary(trends: Mapping[str, Trended], time: Timeline, settings: ExperienceSettings) -> Exhibit:
    name, grid = "experience.trend", {}
    for kind, each in trends.items():
        for measure, label in _MEASURES.items():
            row = Row(f"{kind}.{measure.replace('_', '-')}", label, group=kind.capitalize())
            grid[row] = {n: getattr(line, measure) for n, line in each.lines.items()}
    for measure in ("average", "linear", "exponential"):
        first, second = (
            [getattr(line, measure) for line in t.lines.values()] for t in trends.values()
        )
        cells = [optional(a + b) for a, b in zip(first, second, strict=True)]
        grid[Row(f"total.{measure}", _MEASURES[measure], group="Total")] = dict(
            zip(time.spans, cells, strict=True)
        )
    grid[Row("span", "Years spanned", group="Time")] = time.spans
    columns = [
        Column(
            str(n), f"{n} points", [cells[n] for cells in grid.values()], Format(settings.places)
        )
        for n in time.spans
    ]
    points = [Column("x", "x", time.xs, WHOLE)] + [
        Column(kind, f"Logarithm of the {kind} loss ratio", each.logs, FACTOR)
        for kind, each in trends.items()
    ]
    start = (
        "the mean of its years"
        if settings.trend.span == "from_mean"
        else "a year before its first point"
    )
    return Exhibit(
        name,
        "experience",
        "Trend summary",
        [
            Table(name, "Measure", list(grid), columns, first_number=None),
            Table(f"{name}.points", "Year", rows_of(time.years), points, "Points", printed=False),
        ],
        [
            "Trend factor = trended ÷ average loss ratio. "
            "Annual factor = trend factor ^ (1 ÷ years spanned).",
            f"Each span runs from {start} to the date that the line is read at.",
        ],
        undefined="Undefined: an exponential cannot pass through a zero loss ratio, and a "
        "line that "
        "falls below zero has no annual factor.",
    )


def selected(
    trends: Mapping[str, Trended],
    ratios: Mapping[str, LossRatios],
    both: Figure,
    time: Timeline,
    settings: ExperienceSettings,
) -> Exhibit:
    name, shown, each = "experience.selected-trend", Format(settings.places), list(trends.values())
    fitted = f"Fitted annual trend: {settings.trend.method}, {each[0].points} points"
    columns = [
        Column("average", "Average loss ratio", [r.average for r in ratios.values()], shown),
        Column("computed", fitted, [t.computed for t in each], CHANGE),
        Column("annual", "Selected annual trend", [t.annual for t in each], CHANGE),
        Column("factor", "Trend factor", [t.factor for t in each], shown, "(1 + (3)) ^ years"),
        Column(
            "trended", "Trended loss ratio", [*(t.ratio for t in each), both], shown, "(1) × (4)"
        ),
    ]
    period = [
        Line("months", "Months from the latest year to the target", time.months, Format(1)),
        Line("target", "x at the target", time.target, FACTOR),
        Line("years", "Years from the mean of the averaged years", time.projection, FACTOR),
    ]
    headlines = {f"{kind}.trended-ratio": t.ratio for kind, t in trends.items()}
    headlines |= {f"{kind}.annual-trend": t.annual for kind, t in trends.items()}
    tables = [
        Table(name, "Losses", rows_of(map(str.capitalize, trends), "Total"), columns),
        listing(f"{name}.period", period, "Trend period", numbered=False),
    ]
    return Exhibit(
        name,
        "experience",
        "Selected trend and trended loss ratios",
        tables,
        headlines={**headlines, "experience.trended-ratio": both},
        undefined="No trend could be fitted.",
    )
