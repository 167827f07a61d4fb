"""Ultimate loss ratios at present rate and benefit levels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.exhibits.model import Chart, Column, Exhibit, Row, Table, rows_of
from calc.experience.development import Development
from calc.experience.development_exhibits import year_stub
from calc.experience.inputs import ExperienceSettings
from calc.figures.attempts import Attempts
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError, lift
from calc.figures.formats import FACTOR, WHOLE, Format
from calc.figures.functions import carry, mean, rounded, total

ByYear = dict[int, Figure]


@dataclass(frozen=True)
class Premium:
    earned: ByYear
    on_level: ByYear
    adjusted: ByYear
    earned_total: Figure
    adjusted_total: Figure


@dataclass(frozen=True)
class LossRatios:
    reported: ByYear
    report: dict[int, int]
    factor: ByYear
    on_level: ByYear
    ultimate: ByYear
    ratio: ByYear
    reported_total: Figure
    ultimate_total: Figure
    overall: Figure
    average: Figure


def adjust_premium(earned: ByYear, on_level: Mapping[int, Figure]) -> Premium:
    """Adjusted premium = standard earned premium × on-level factor."""
    adjusted = {year: rounded(amount * on_level[year]) for year, amount in earned.items()}
    attempts = Attempts()
    for year in (each for each, amount in adjusted.items() if amount.value <= 0):
        message = (
            f"{year} has no premium and so no loss ratio; "
            "give its premium, or take the year out of the tables"
        )
        attempts.errors.append(MethodError("premium", message, earned[year].source))
    attempts.settle()
    factors = {year: on_level[year] for year in earned}
    return Premium(earned, factors, adjusted, total(earned.values()), total(adjusted.values()))


def loss_ratios(
    d: Development, premium: Premium, on_level: Mapping[int, Figure], settings: ExperienceSettings
) -> LossRatios:
    """Ratio = reported × factor to ultimate × benefit on-level factor ÷ adjusted premium."""
    years, places = list(premium.earned), settings.places
    chosen = settings.losses(d.kind).selected_for_year
    selections = {each.year: each for each in chosen}
    if len(selections) < len(chosen) or not set(selections) <= set(years):
        raise MethodError(
            f"experience.{d.kind}.selected_for_year",
            f"select each year once at most, from {years[0]} to {years[-1]}",
        )
    report = {year: max(d.triangle[year]) for year in years}
    reported = {year: d.triangle[year][report[year]] for year in years}
    factor = {
        year: select(d.computed_to_ultimate[report[year]], selections[year])
        if year in selections
        else d.to_ultimate[report[year]]
        for year in years
    }
    ultimate = {year: rounded(reported[year] * factor[year] * on_level[year]) for year in years}
    ratio = {year: rounded(ultimate[year] / premium.adjusted[year], places) for year in years}
    ultimate_total = total(ultimate.values())
    return LossRatios(
        reported=reported,
        report=report,
        factor=factor,
        on_level={year: on_level[year] for year in years},
        ultimate=ultimate,
        ratio=ratio,
        reported_total=total(reported.values()),
        ultimate_total=ultimate_total,
        overall=rounded(ultimate_total / premium.adjusted_total, places),
        average=rounded(mean(list(ratio.values())[-settings.average_years :]), places),
    )


def _table(
    kind: str, premium: Premium, parts: Sequence[LossRatios], settings: ExperienceSettings
) -> Table:
    """One kind of loss, or the sum of both."""
    years, first = list(premium.earned), parts[0]

    def combined(*columns: Sequence[Figure]) -> list[Figure]:
        return [sum(cells[1:], cells[0]) for cells in zip(*columns, strict=True)]

    reported = combined(*([*p.reported.values(), p.reported_total] for p in parts))
    ultimate = combined(*([*p.ultimate.values(), p.ultimate_total] for p in parts))
    ratio = combined(*([*p.ratio.values(), p.overall, p.average] for p in parts))
    one = len(parts) == 1
    columns = [
        Column(
            "premium",
            "Standard earned premium",
            [*premium.earned.values(), premium.earned_total],
            WHOLE,
        ),
        Column(
            "premium-on-level", "Premium on-level factor", list(premium.on_level.values()), FACTOR
        ),
        Column(
            "adjusted",
            "Adjusted premium",
            [*premium.adjusted.values(), premium.adjusted_total],
            WHOLE,
            "(1) × (2)",
        ),
        Column("reported", "Reported loss", reported, WHOLE),
        Column("report", "Report", [lift(first.report[year]) for year in years], WHOLE),
        Column(
            "factor",
            "Factor to ultimate",
            list(first.factor.values()) * one,
            Format(settings.places),
        ),
        Column(
            "loss-on-level", "Loss on-level factor", list(first.on_level.values()) * one, FACTOR
        ),
        Column("ultimate", "Ultimate loss", ultimate, WHOLE, "(4) × (6) × (7)" * one),
        Column("ratio", "Loss ratio", ratio, Format(settings.places), "(8) ÷ (3)" * one),
    ]
    rows = [
        *rows_of(years),
        Row("total", f"{len(years)}-year total", True),
        Row("average", f"{min(len(years), settings.average_years)}-year average"),
    ]
    return Table(f"experience.ratios.{kind}", year_stub(settings), rows, columns, kind.capitalize())


def exhibits(
    premium: Premium, ratios: Mapping[str, LossRatios], settings: ExperienceSettings
) -> list[Exhibit]:
    tables = {kind: _table(kind, premium, [each], settings) for kind, each in ratios.items()}
    tables["total"] = _table("total", premium, list(ratios.values()), settings)
    years, stub = list(premium.earned), year_stub(settings)
    plotted = {
        kind: [
            carry(cell)
            for cell in table.columns[-1].cells[: len(years)]
            if isinstance(cell, Figure)
        ]
        for kind, table in tables.items()
    }
    points = tuple(
        (kind.capitalize(), str(year), float(ratio))
        for kind, column in plotted.items()
        for year, ratio in zip(years, column, strict=True)
    )
    columns = [
        Column(k, k.capitalize(), cells, Format(settings.places)) for k, cells in plotted.items()
    ]
    return [
        Exhibit(
            "experience.ratios",
            "experience",
            "Ultimate loss ratios",
            list(tables.values()),
            ["The total's losses and loss ratios are indemnity plus medical."],
            headlines={f"{kind}.loss-ratio": each.average for kind, each in ratios.items()},
        ),
        Exhibit(
            "experience.graphs",
            "experience",
            "Graphs of ultimate loss ratios",
            [Table("experience.graphs", stub, rows_of(years), columns)],
            charts=[Chart("lines", "Ultimate loss ratios by year", stub, "Loss ratio", points)],
        ),
    ]
