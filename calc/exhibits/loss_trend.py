"""The experience chapter: trend."""

from __future__ import annotations

from calc.exhibits.model import Column, Exhibit, Exhibits, Line, Row, Table, listing, rows_of, slug
from calc.experience.analysis import Experience
from calc.figures.formats import CHANGE, FACTOR, WHOLE, Format

QUANTITIES = {
    "average": "Average loss ratio",
    "linear": "Linear: trended loss ratio",
    "factor": "Linear: trend factor",
    "annual": "Linear: annual factor",
    "r_squared": "Linear: R²",
    "exponential": "Exponential: trended loss ratio",
    "exponential_annual": "Exponential: annual factor",
}
SPAN_STARTS = {"from_mean": "the mean of its years", "from_origin": "a year before its first point"}


def summary(e: Experience) -> Exhibit:
    name, time, settings = "experience.trend", e.timeline, e.inputs.settings
    grid = {
        Row(f"{kind}.{slug(quantity)}", label, group=kind.capitalize()): {
            n: getattr(line, quantity) for n, line in each.lines.items()
        }
        for kind, each in e.trends.items()
        for quantity, label in QUANTITIES.items()
    }
    for quantity, cells in e.total_lines.items():
        grid[Row(f"total.{quantity}", QUANTITIES[quantity], group="Total")] = cells
    grid[Row("span", "Years spanned", group="Time")] = time.spans
    columns = [
        Column(
            str(n), f"{n} points", [cells[n] for cells in grid.values()], Format(settings.places)
        )
        for n in time.spans
    ]
    points = [Column("x", "x", time.xs, WHOLE)] + [
        Column(kind, f"Logarithm of the {kind} loss ratio", each.logs, FACTOR)
        for kind, each in e.trends.items()
    ]
    tables = [
        Table(name, "Measure", list(grid), columns, first_number=None),
        Table(f"{name}.points", "Year", rows_of(time.years), points, "Points", printed=False),
    ]
    notes = [
        "The trend factor is the trended loss ratio over the average, and the annual factor is its "
        "root over the years spanned.",
        f"Each span runs from {SPAN_STARTS[settings.trend.span]} to the date that the line is read "
        "at.",
    ]
    undefined = (
        "Undefined: an exponential cannot pass through a zero loss ratio, and a line that falls "
        "below zero has no annual factor."
    )
    return Exhibit(name, "experience", "Trend summary", tables, notes, undefined=undefined)


def selected(e: Experience) -> Exhibit:
    name, time, settings = "experience.selected-trend", e.timeline, e.inputs.settings
    shown, each = Format(settings.places), list(e.trends.values())
    fitted = f"Fitted annual trend: {settings.trend.method}, {each[0].points} points"
    columns = [
        Column("average", "Average loss ratio", [t.ratios.average for t in each], shown),
        Column("computed", fitted, [t.computed for t in each], CHANGE),
        Column("annual", "Selected annual trend", [t.annual for t in each], CHANGE),
        Column("factor", "Trend factor", [t.factor for t in each], shown),
        Column("trended", "Trended loss ratio", [*(t.ratio for t in each), e.trended_ratio], shown),
    ]
    period = [
        Line("months", "Months from the latest year to the target", time.months, Format(1)),
        Line("target", "x at the target", time.target, FACTOR),
        Line(
            "years",
            "Years from the mean of the averaged years",
            time.projection,
            FACTOR,
            symbol="years",
        ),
    ]
    headlines = {f"{t.kind}.trended-ratio": t.ratio for t in each}
    headlines |= {f"{t.kind}.annual-trend": t.annual for t in each}
    tables = [
        Table(name, "Losses", rows_of(map(str.capitalize, e.trends), "Total"), columns),
        listing(f"{name}.period", period, "Trend period", numbered=False),
    ]
    return Exhibit(
        name,
        "experience",
        "Selected trend and trended loss ratios",
        tables,
        headlines={**headlines, "experience.trended-ratio": e.trended_ratio},
        undefined="No trend could be fitted.",
    )


def exhibits(e: Experience) -> Exhibits:
    yield summary(e) if e.timeline.spans else None
    yield selected(e)
