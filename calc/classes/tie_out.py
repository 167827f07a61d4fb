"""The exhibit that ties the unit records to the totals made from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal

from calc.classes.pure_premiums import Observed
from calc.classes.records import Records, dollars
from calc.classes.table_v import Section
from calc.classes.translation import Excess
from calc.exhibits.model import Column, Exhibit, Table, rows_of
from calc.figures.figure import Figure
from calc.figures.formats import WHOLE
from calc.figures.functions import total


def exhibit(
    records: Records,
    a: Section,
    b: Section,
    observed: Sequence[Observed],
    excess: Mapping[str, Mapping[int, Excess]],
) -> Exhibit:
    """The records are summed by year here, and by class for the book: the two must agree."""
    name, years = "classes.records", list(a.years)
    latest = [records.by_report[year, records.latest_report[year]] for year in years]

    def summed(values: Sequence[Decimal | int], what: str) -> list[Figure]:
        return [
            records.of_claims(Decimal(value), "", f"{what} of {year} at its latest report")
            for year, value in zip(years, values, strict=True)
        ]

    def column(
        key: str, label: str, cells: list[Figure], spanner: str = "", formula: str = ""
    ) -> Column:
        return Column(key, label, [*cells, total(cells)], WHOLE, formula, spanner)

    def compared(key: str, one: list[Figure], other: list[Figure], n: int) -> list[Column]:
        spanner, gaps = key.capitalize(), [x - y for x, y in zip(one, other, strict=True)]
        return [
            column(f"{key}-records", "Records", one, spanner),
            column(f"{key}-table-v", "Table V", other, spanner),
            column(f"{key}-gap", "Difference", gaps, spanner, f"({n}) − ({n + 1})"),
        ]

    payroll = records.exposure_by_year("payroll")
    losses = summed([dollars(row[1] + row[2]) for row in latest], "indemnity and medical")
    reported = [
        column(
            "claims", "Claim records", summed([row[0] for row in latest], "the number of records")
        ),
        *compared("payroll", [payroll[year] for year in years], a.payroll[:-1], 2),
        *compared("losses", losses, [total(row.dollars.values()) for row in a.years.values()], 5),
    ]
    translated = [total(row.dollars.values()) for row in b.years.values()]
    over = [total(excess[o.risk.code][year].total for o in observed) for year in years]
    by_part = [
        [total(o.limited[year][part] for o in observed) for part in a.hundreds] for year in years
    ]
    in_book = [total(row) for row in by_part]
    gaps = [t - x - kept for t, x, kept in zip(translated, over, in_book, strict=True)]
    limited = [
        column("translated", "Table V section B", translated),
        column("excess", "Above the limits", over),
        column("book", "In the class book", in_book),
        column("gap", "Difference", gaps, formula="(8) − (9) − (10)"),
    ]
    rows = rows_of(years, "Total")
    tables = [
        Table(name, "Year", rows, reported, "As reported"),
        Table(f"{name}.limited", "Year", rows, limited, "Translated and limited", 8),
    ]
    return Exhibit(
        name,
        "classes",
        "Unit records tied to the totals",
        tables,
        ["Claims are at each year's latest report."],
    )
