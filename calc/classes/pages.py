"""The class book's pages, one a class. All have one shape, so that a sum can run through them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date

from calc.classes.class_book import Page
from calc.classes.columns import SHORT, part_columns
from calc.classes.inputs import CATEGORIES, LOST_TIME, PARTS, ClassSettings, MinimumPremium, Part
from calc.classes.pure_premiums import TOTAL, Parts
from calc.classes.rates import minimum_premium
from calc.classes.translation import Excess
from calc.exhibits.model import Column, Exhibit, Line, Row, Table, listing, rows_of
from calc.figures.figure import Figure
from calc.figures.formats import CENTS, DOLLARS, FACTOR, SPARSE, WHOLE, Format
from calc.figures.functions import cut, optional, rounded, total

SERIES = "classes.book"
HEADS = {**CATEGORIES, TOTAL: "Total"}


def page_name(code: str) -> str:
    return f"class.{code.lower()}"


def _by_category(
    name: str, title: str, stub: str, grid: Mapping[Row, Parts], *, printed: bool = True
) -> Table:
    columns = [
        Column(key.replace("_", "-"), label, [parts.get(key) for parts in grid.values()], WHOLE)
        for key, label in HEADS.items()
    ]
    return Table(name, stub, list(grid), columns, title, None, printed=printed)


def _payrolls(page: Page) -> list[Figure]:
    return [*(year.payroll for year in page.observed.risk.years.values()), page.observed.payroll]


def _experience(name: str, page: Page, rows: list[Row], places: int) -> list[Table]:
    o = page.observed
    years = list(o.risk.years.values())
    reported = [year.reported for year in years]
    reported.append({part: total(row[part] for row in reported) for part in PARTS})
    losses = [total(row.values()) for row in reported]
    premiums = [
        cut(loss / (year.payroll / 100), places) for loss, year in zip(losses, years, strict=False)
    ]
    premiums.append(rounded(losses[-1] / o.hundreds, places))
    cases = [dict(year.cases) for year in years]
    cases.append({injury: total(row[injury] for row in cases) for injury in LOST_TIME})
    columns = [
        Column("payroll", "Payroll (000s)", [each / 1000 for each in _payrolls(page)], SPARSE),
        Column("losses", "Reported losses", losses, SPARSE),
        Column(
            "pure-premium",
            "Pure premium",
            [optional(p) for p in premiums],
            Format(places, blank_zero=True),
        ),
        *(
            Column(i.replace("_", "-"), SHORT[i], [row[i] for row in cases], SPARSE, "", "Cases")
            for i in LOST_TIME
        ),
        Column("cases", "All", [total(row.values()) for row in cases], SPARSE, "", "Cases"),
    ]
    translated = [*o.limited.values(), o.limited_total]
    return [
        Table(f"{name}.experience", "Year", rows, columns, "Experience", None),
        Table(
            f"{name}.reported",
            "Year",
            rows,
            part_columns(reported, SPARSE),
            "Reported losses",
            None,
        ),
        Table(
            f"{name}.translated",
            "Year",
            rows,
            part_columns(translated, SPARSE),
            "Translated losses",
            None,
        ),
    ]


def _derivation(name: str, page: Page, places: int) -> Table:
    o, p, shown = page.observed, page.proposal, Format(places)
    grid = {
        Row("translated", "(1) Translated losses"): o.translated,
        Row("adjustment", "(2) IBNR and frequency adjustment"): o.adjustment,
        Row("losses", "(3) Total losses = (1) + (2), not below zero"): o.losses,
        Row("expected", "(4) Expected losses"): o.expected,
        Row("credibility", "(5) Credibility", format=CENTS): p.credibility,
        Row("pre-test", "(6) Indicated, pre-test = (3) ÷ payroll (00s)", format=shown): o.pre_test,
        Row("post-test", "(7) Indicated, post-test", format=shown): p.post_test,
        Row("on-level", "(8) Present on rate level", format=shown): page.on_level.parts,
        Row("derived", "(9) Derived = (5) × (7) + (1 − (5)) × (8)", format=shown): p.derived,
        Row("underlying", "(10) Underlying the present rate", format=shown): o.underlying,
        Row(
            "proposed", "(11) Proposed: middle of (7), (8) and (9)", True, format=shown
        ): p.proposed.parts,
    }
    return _by_category(name, "Pure premiums", "Item", grid)


def _rates(name: str, page: Page, composite: Figure, rule: MinimumPremium | None) -> Table:
    risk = page.observed.risk

    def dated(day: date | None) -> str:
        return f"{day.month}/{day.day}/{day.year}" if day else "Rate"

    columns = [
        *(
            Column(day.isoformat(), dated(day), [rate], CENTS, "", "Earlier rates")
            for day, rate in sorted(risk.earlier_rates.items())
        ),
        Column("present", dated(risk.present_since), [risk.present_rate], CENTS, "", "Present"),
    ]
    if rule:
        columns.append(
            Column(
                "minimum",
                "Minimum premium",
                [minimum_premium(risk.present_rate, rule)],
                DOLLARS,
                "",
                "Present",
            )
        )
    columns += [
        Column("multiplier", "Multiplier", [composite], FACTOR, "", "Indicated"),
        Column("exact", "(11) × multiplier", [page.exact_rate], Format(3), "", "Indicated"),
        Column("indicated", "Rate", [page.rate], CENTS, "", "Indicated"),
    ]
    return Table(name, "Per $100", [Row("rate", "Manual rate", True)], columns, "Rates", None)


def _workings(name: str, page: Page) -> list[Table]:
    o, fine = page.observed, Format(6)
    grid = {
        Row(f"expected-{year}", f"Expected losses, {year}"): row
        for year, row in o.expected_by_year.items()
    }
    for key, label, each in [
        ("on-level", "On level", page.on_level),
        ("proposed", "Proposed", page.proposal.proposed),
    ]:
        grid[Row(f"{key}-exact", f"{label}, unrounded", format=fine)] = each.exact
        grid[
            Row(
                f"{key}-remainder",
                f"{label}: remainder after cutting (total: units to share)",
                format=fine,
            )
        ] = each.remainders
    grid |= {
        Row(f"{key}-losses", f"Payroll × {key} pure premium"): row
        for key, row in page.losses.items()
    }
    lines = [
        Line("hundreds", "Payroll in hundreds", o.hundreds, WHOLE),
        Line("present", "Premium at the present rate", page.present_premium, WHOLE),
    ]
    if page.swing:
        lines += [
            Line("lowest", "Lowest rate allowed", page.swing[0], CENTS),
            Line("highest", "Highest rate allowed", page.swing[1], CENTS),
            Line("limited", "Rate within the swing limits", page.limited_rate, CENTS),
        ]
    lines.append(Line("formula", "Premium at the formula rate", page.limited_premium, WHOLE))
    dollars = [Column("dollars", "Payroll in dollars", _payrolls(page), WHOLE)]
    years = rows_of(o.risk.years, "Total")
    return [
        Table(f"{name}.payroll", "Year", years, dollars, first_number=None, printed=False),
        _by_category(f"{name}.workings", "Workings", "Item", grid, printed=False),
        listing(f"{name}.premium", lines, "Premium", printed=False),
    ]


def exhibit(
    page: Page,
    composite: Figure,
    settings: ClassSettings,
    unlimited: Mapping[int, Mapping[Part, Figure]],
    excess: Mapping[int, Excess] | None,
) -> Exhibit:
    """Where there is an `excess`, the page's translated losses are `unlimited` less that."""
    risk = page.observed.risk
    name, rows = page_name(risk.code), rows_of(risk.years, "Total")
    tables = [
        *_experience(name, page, rows, settings.places),
        _derivation(name, page, settings.places),
        _rates(name, page, composite, settings.present_minimum_premium),
        *_workings(name, page),
    ]
    if excess:
        before = part_columns(list(unlimited.values()), SPARSE)
        over = part_columns([each.parts for each in excess.values()], SPARSE)
        over.append(Column("all", "All", [each.total for each in excess.values()], SPARSE))
        tables += [
            Table(
                f"{name}.unlimited", "Year", rows[:-1], before, "Before limits", None, printed=False
            ),
            Table(
                f"{name}.excess", "Year", rows[:-1], over, "Above the limits", None, printed=False
            ),
        ]
    title = f"Class {risk.code}" + (f": {risk.name}" if risk.name else "")
    notes = (
        [f"Hazard group {risk.hazard_group}. A blank is zero."]
        if risk.hazard_group
        else ["A blank is zero."]
    )
    return Exhibit(name, "class-book", title, tables, notes, series=SERIES, undefined="No payroll.")


def index(pages: Sequence[Page]) -> Exhibit:
    risks = [page.observed.risk for page in pages]
    rows = [Row(risk.code.lower(), risk.code) for risk in risks]
    columns = [Column("name", "Name", [risk.name for risk in risks])]
    links = {row.key: page_name(row.key) for row in rows}
    return Exhibit(
        SERIES, "class-book", "Class book", [Table(SERIES, "Class", rows, columns, links=links)]
    )
