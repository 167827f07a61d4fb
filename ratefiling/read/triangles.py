"""Loss triangles, wide or long, with ages in reports or in months."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from calc.core.figure import Figure, Source
from ratefiling.read import limits, values
from ratefiling.read.fields import Field, Header, find_header
from ratefiling.read.folder import Folder
from ratefiling.read.grids import Unreadable

YEAR = Field(
    "year", "year", ("policy_year", "manual_year", "accident_year", "calendar_year", "origin", "py")
)
AGE = Field(
    "report",
    "whole",
    ("report_level", "report_number", "age", "months", "age_months", "development"),
    "1",
    "800",
)
NOT_REPORTED = ("n/a", "na", "#n/a", "nan", "null")
AMOUNT = Field("amount", "amount", low="-1e15", blank=True, no_value=NOT_REPORTED)

Cells = dict[int, dict[int, Figure]]


def as_reports(ages: Iterable[int]) -> dict[int, int]:
    """Ages count reports if they start at 1, and otherwise months, a year apart.

    >>> as_reports([18, 30, 42])
    {18: 1, 30: 2, 42: 3}
    """
    ordered = sorted(set(ages))
    first = ordered[0]
    if first == 1:
        reports = {age: age for age in ordered}
    elif 6 <= first < 24 and all((age - first) % 12 == 0 for age in ordered):
        reports = {age: (age - first) // 12 + 1 for age in ordered}
    else:
        shown = ", ".join(map(str, ordered[:4]))
        raise Unreadable(
            f"the ages {shown} are neither reports from 1 nor months a year apart from the "
            "first report"
        )
    if reports[ordered[-1]] > limits.REPORTS:
        raise Unreadable(f"there are {reports[ordered[-1]]} reports; the limit is {limits.REPORTS}")
    return reports


def _wide(folder: Folder, name: str, header: Header) -> tuple[Cells, dict[int, int]] | None:
    ages: dict[int, int] = {}
    for position, cell in enumerate(header.cells):
        try:
            age = values.whole(cell)
        except ValueError:
            if any(c.isdigit() for c in cell):
                raise Unreadable(
                    f"column {values.quoted(cell)} is not a report or an age in months", header.row
                ) from None
            continue
        if ages.setdefault(age, position) != position:
            raise Unreadable(f"there are two columns for age {age}; keep one", header.row)
    if not ages:
        raise Unreadable(
            "give a column for each report (1, 2, 3 …), or the columns year, report and amount",
            header.row,
        )
    reports = as_reports(ages)
    header = replace(header, positions=header.positions | {str(age): n for age, n in ages.items()})
    fields = [YEAR, *(replace(AMOUNT, key=str(age)) for age in ages)]
    rows = folder.rows(name, header, fields, ["year"], limits.YEARS)
    if rows is None:
        return None
    cells = {
        r["year"]: {report: r[str(age)] for age, report in reports.items() if str(age) in r}
        for r in rows
    }
    return cells, {r["year"]: r.row for r in rows}


def _long(folder: Folder, name: str, header: Header) -> tuple[Cells, dict[int, int]] | None:
    fields = [YEAR, AGE, replace(AMOUNT, aliases=(name, "losses", "loss", "incurred", "value"))]
    header = find_header([header.grid], fields, name)
    rows = folder.rows(name, header, fields, ["year", "report"], limits.YEARS * limits.REPORTS)
    if rows is None:
        return None
    reports = as_reports(r["report"] for r in rows)
    cells: Cells = {r["year"]: {} for r in rows}
    for r in rows:
        if "amount" in r:
            cells[r["year"]][reports[r["report"]]] = r["amount"]
    return cells, {r["year"]: r.row for r in rows}


def _check_shape(folder: Folder, name: str, cells: Cells, rows: dict[int, int]) -> None:
    """No year may be empty, or run past the valuation that the other years share."""
    file = folder.file_name(name)
    ends = {year: year + max(row) for year, row in cells.items() if row}
    latest = max(cells)
    shared = max((end for end, n in Counter(ends.values()).items() if n > 1), default=0)
    for year, row in cells.items():
        if not row:
            folder.fault(
                Source(file, rows[year]),
                f"{year} has no amount; write 0 for a loss-free year, or remove the row",
            )
        elif (
            len(row) > 1
            and shared > latest
            and ends[year] > shared
            and len({len(r) for r in cells.values()}) > 1
        ):
            folder.fault(
                row[max(row)].source or Source(file),
                f"{year} cannot have reached report {max(row)} yet; "
                "leave a cell that is not yet reported empty",
            )
    # Zeros typed below the diagonal would read as losses that vanish.
    last = max((max(row) for row in cells.values() if row), default=0)
    future = [
        f for year, row in cells.items() for report, f in row.items() if year + report > latest + 1
    ]
    if (
        len(cells) > 2
        and len(future) > 2
        and len(cells[latest]) == last
        and not any(f.value for f in future)
    ):
        folder.fault(
            future[0].source or Source(file),
            "zeros or dashes fill the reports still to come; leave those cells empty",
        )


def read_triangle(folder: Folder, name: str) -> Cells | None:
    if folder.require(name):
        with folder.reading(name):
            header = find_header(folder.grids(name), [YEAR, replace(AGE, optional=True)], name)
            if found := (_long if "report" in header.positions else _wide)(folder, name, header):
                before = len(folder.faults)
                _check_shape(folder, name, *found)
                if len(folder.faults) == before:
                    return {
                        year: dict(sorted(row.items())) for year, row in sorted(found[0].items())
                    }
    return None
