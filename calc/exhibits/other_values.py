"""Other rating values: expected loss factors, the tax multiplier and longshore coverage."""

from __future__ import annotations

from calc.classes.rating_values import ExpectedLosses
from calc.exhibits.model import Column, Exhibit, Exhibits, Line, Row, Table, listing, rows_of
from calc.figures.formats import CENTS, FACTOR, PERCENT, Format, percent
from calc.filing import Chapters
from calc.manual.miscellaneous import Longshore, TaxMultiplier

CHAPTER = "values"


def expected_losses(e: ExpectedLosses) -> Exhibit:
    name, kinds = "values.expected-losses", list(e.years[0].shares)
    pairs = [(year, kind) for year in e.years for kind in kinds]
    rows = [
        Row(
            f"{y.report}.{kind}",
            kind.capitalize(),
            group=f"Year {y.report}: {y.years_back} years back, at report {y.report}",
        )
        for y, kind in pairs
    ]
    steps = [
        Column(key.replace("_", "-"), label, [getattr(y, key)[kind] for y, kind in pairs], FACTOR)
        for key, label in (
            ("shares", "Share of the loss cost"),
            ("development", "Development"),
            ("trend", "Trend"),
            ("benefits", "Benefit changes"),
            ("taken_back", "Taken back"),
        )
    ]
    groups = list(e.above)
    grid = [
        Row("all", "Before any limit"),
        *(r._replace(label=f"Hazard group {r.label}") for r in rows_of(groups)),
    ]
    factors = [
        Column("above", "Above the accident limit", [None, *e.above.values()], PERCENT)
    ] * bool(groups)
    factors += (
        Column(
            str(y.report),
            f"Year {y.report}",
            [y.factor, *map(by_group.get, groups)],
            FACTOR,
            "Factor on the loss cost",
        )
        for y, by_group in zip(e.years, e.factors, strict=True)
    )
    tables = [
        Table(name, "Losses", rows, steps, "From the new policies back to each year"),
        Table(f"{name}.factors", "Losses", grid, factors, "Factors", None),
    ]
    notes = [
        "A share of the loss cost leaves out LAE and assessments, and trend is net of wages. A "
        "year’s factor adds up what is taken back, and divides it by the off-balance."
    ]
    return Exhibit(name, CHAPTER, "Expected loss factors", tables, notes)


def tax_multiplier(t: TaxMultiplier) -> Exhibit:
    name, lines = "values.tax", []
    if t.loss_ratio:
        lines = [
            Line("loss-ratio", "Permissible loss ratio, before assessments", t.loss_ratio, PERCENT),
            Line("assessments", "Loss-based assessments, to that", t.assessments, PERCENT),
            Line("for-assessments", "Factor for assessments", t.for_assessments, FACTOR),
        ]
    lines += [
        Line("taxes", "Premium taxes", t.premium_taxes, PERCENT),
        Line("multiplier", "Tax multiplier", t.multiplier, Format(3), total=True),
    ]
    headlines = {"values.tax-multiplier": t.multiplier}
    return Exhibit(name, CHAPTER, "Tax multiplier", [listing(name, lines)], headlines=headlines)


def longshore(s: Longshore) -> Exhibit:
    name, injuries = "values.longshore", s.settings.injuries.values()
    columns = [
        Column("weight", "Share of state losses", [each.weight for each in injuries], percent(1)),
        Column("federal", "Federal", [each.federal for each in injuries], CENTS, "Benefit cost"),
        Column("state", "State", [each.state for each in injuries], CENTS, "Benefit cost"),
        Column("ratio", "Ratio", list(s.ratios.values()), FACTOR),
        Column("weighted", "Weighted", [*s.weighted.values(), s.benefits], FACTOR),
    ]
    labels = (key.replace("_", " ").capitalize() for key in s.settings.injuries)
    lines = [
        Line(
            "federal",
            "Loss-based loading, federal",
            s.settings.federal_loading,
            FACTOR,
            symbol="federal",
        ),
        Line(
            "state", "Loss-based loading, state", s.settings.state_loading, FACTOR, symbol="state"
        ),
        Line("loadings", "Ratio of the loadings", s.loadings, FACTOR, symbol="ratio"),
        Line("percentage", "Coverage percentage", s.percentage, percent(1), total=True),
    ]
    tables = [
        Table(name, "Injury type", rows_of(labels, "Total"), columns, "Benefits"),
        listing(f"{name}.result", lines, "Percentage", numbered=False),
    ]
    headlines = {"values.longshore-percentage": s.percentage}
    return Exhibit(name, CHAPTER, "USL&HW coverage percentage", tables, headlines=headlines)


def exhibits(c: Chapters) -> Exhibits:
    if c.classes and c.classes.values and c.classes.values.expected:
        yield expected_losses(c.classes.values.expected)
    if other := c.miscellaneous:
        yield longshore(other.longshore) if other.longshore else None
        yield tax_multiplier(other.tax) if other.tax else None
