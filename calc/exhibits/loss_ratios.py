"""The experience chapter: on-level factors and ultimate loss ratios."""

from __future__ import annotations

from calc.exhibits.labels import year_stub
from calc.exhibits.model import Chart, Column, Exhibit, Exhibits, Row, Table, rows_of
from calc.experience.analysis import Experience
from calc.experience.on_level import OnLevel
from calc.experience.ratios import AllKinds, LossRatios
from calc.figures.figure import lift
from calc.figures.formats import CHANGE, FACTOR, FINE, WHOLE, Format
from calc.figures.functions import carry


def on_level(subject: str, level: OnLevel) -> Exhibit:
    name, stub = f"{subject}.on-level", year_stub(level.basis)
    dates = [each.effective.isoformat() for each in level.changes]
    history = [
        Column(
            "applies-to", "Applies to", [each.applies_to.capitalize() for each in level.changes]
        ),
        Column("time", "Date in years", level.times, Format(4, thousands_mark="")),
        Column("change", "Change", [each.change for each in level.changes], CHANGE),
        Column("level", "Level index", level.levels[1:], FINE),
        Column("rise", "Rise in index", level.rises, FINE),
    ]
    by_year = [
        Column("average", "Average level", list(level.averages.values()), FINE),
        Column("factor", "On-level factor", list(level.factors.values()), FACTOR),
    ]
    reached = [
        Column(day, f"Share reached by the change of {day}", list(shares.values()), FINE)
        for day, shares in zip(dates, level.shares, strict=True)
    ]
    names = {share: "share" for shares in level.shares for share in shares.values()}
    years = rows_of(level.years)
    tables = [
        Table(
            f"{name}.history",
            "Effective",
            [Row(d, d, bare=True) for d in dates],
            history,
            "Changes",
        ),
        Table(name, stub, years, by_year, "Factors", first_number=5, names=names),
        Table(f"{name}.shares", stub, years, reached, "Shares", printed=False),
    ]
    title = "Premium" if subject == "premium" else f"{subject.capitalize()} benefit"
    note = (
        "The share is the part of the year's exposure that a change reaches, with annual policies "
        "written evenly."
    )
    return Exhibit(name, "experience", f"{title} on-level factors", tables, [note])


def _table(e: Experience, key: str, losses: LossRatios | AllKinds) -> Table:
    settings, p = e.inputs.settings, e.premium
    shown, years = Format(settings.places), list(p.earned)
    factors, levels = (
        (losses.factor, losses.on_level) if isinstance(losses, LossRatios) else ({}, {})
    )
    columns = [
        Column("premium", "Standard earned premium", [*p.earned.values(), p.earned_total], WHOLE),
        Column("premium-on-level", "Premium on-level factor", list(p.on_level.values()), FACTOR),
        Column("adjusted", "Adjusted premium", [*p.adjusted.values(), p.adjusted_total], WHOLE),
        Column(
            "reported", "Reported loss", [*losses.reported.values(), losses.reported_total], WHOLE
        ),
        Column("report", "Report", [lift(report) for report in losses.report.values()], WHOLE),
        Column("factor", "Factor to ultimate", list(factors.values()), shown),
        Column("loss-on-level", "Loss on-level factor", list(levels.values()), FACTOR),
        Column(
            "ultimate", "Ultimate loss", [*losses.ultimate.values(), losses.ultimate_total], WHOLE
        ),
        Column(
            "ratio", "Loss ratio", [*losses.ratio.values(), losses.overall, losses.average], shown
        ),
    ]
    rows = [
        *rows_of(years),
        Row("total", f"{len(years)}-year total", True),
        Row("average", f"{len(settings.averaged(years))}-year average"),
    ]
    return Table(
        f"experience.ratios.{key}", year_stub(settings.basis), rows, columns, key.capitalize()
    )


def _with_total(e: Experience) -> dict[str, LossRatios | AllKinds]:
    return {**e.ratios, "total": e.all_kinds}


def ratios(e: Experience) -> Exhibit:
    return Exhibit(
        "experience.ratios",
        "experience",
        "Ultimate loss ratios",
        [_table(e, key, losses) for key, losses in _with_total(e).items()],
        [f"The total's losses and loss ratios are {' plus '.join(e.ratios)}."],
        headlines={f"{kind}.loss-ratio": each.average for kind, each in e.ratios.items()},
    )


def graphs(e: Experience) -> Exhibit:
    name, settings, series = "experience.graphs", e.inputs.settings, _with_total(e)
    stub, shown = year_stub(settings.basis), Format(settings.places)
    columns = [
        Column(key, key.capitalize(), list(map(carry, losses.ratio.values())), shown)
        for key, losses in series.items()
    ]
    points = tuple(
        (key.capitalize(), str(year), float(ratio))
        for key, losses in series.items()
        for year, ratio in losses.ratio.items()
    )
    return Exhibit(
        name,
        "experience",
        "Graphs of ultimate loss ratios",
        [Table(name, stub, rows_of(e.premium.earned), columns)],
        charts=[Chart("lines", "Ultimate loss ratios by year", stub, "Loss ratio", points)],
    )


def exhibits(e: Experience) -> Exhibits:
    yield from (on_level(subject, level) for subject, level in e.levels.items())
    yield ratios(e)
    yield graphs(e)
