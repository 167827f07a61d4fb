"""Compare every printed figure with the computed one. Nothing else reads `published/`."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from calc.core import operations as op
from calc.core.exhibit import Column, Entry, Exhibit, Row, Table
from calc.core.figure import Source
from calc.core.formats import WHOLE
from calc.core.ledger import Ledger, exhibit_of
from ratefiling.errors import Fault, InputError
from ratefiling.read import grids, limits, values
from ratefiling.read.folder import inside

DIFFERENCES = "differences.csv"
MOST_UNEXPLAINED = 100  # in the appendix
UNDEFINED_MARKS = ("*", "#NUM!")


class Difference(NamedTuple):
    """`reason` is empty where the difference is unexplained."""

    name: str
    printed: str
    computed: str
    reason: str
    entry: Entry | None


@dataclass(frozen=True)
class Reconciliation:
    compared: Counter[str]  # by exhibit
    differences: list[Difference]
    reproduced: list[Difference]  # printed errors that a selection reproduces

    @property
    def unexplained(self) -> list[Difference]:
        return [each for each in self.differences if not each.reason]


def _rows(path: Path, folder: Path, *columns: str) -> Iterator[dict[str, str]]:
    def refuse(row: int, message: str) -> InputError:
        return InputError(folder.name, [Fault(Source(f"published/{path.name}", row), message)])

    try:
        if not inside(path, folder):
            raise grids.Unreadable("the file lies outside the filing's folder; copy it in")
        grids.check_size(path, limits.TABLE_BYTES)
        reader = csv.DictReader(
            io.StringIO(grids.decode(path.read_bytes()), newline=""), restval=""
        )
        if not set(columns) <= set(reader.fieldnames or ()):
            raise grids.Unreadable(f"the header needs {', '.join(columns)}, with commas between")
        for row in reader:
            values.number(row.get("within") or "0")
            if row["figure"]:
                yield row
    except (ValueError, csv.Error) as error:
        raise refuse(getattr(error, "row", 0), str(error)) from None


def agrees(printed: str, entry: Entry, within: Decimal = Decimal(0)) -> bool:
    """To the printed digit. A blank or a dash is zero; stars mark a ratio undefined or left out."""
    value, table = entry.figure.value, entry.table
    if printed in UNDEFINED_MARKS:
        return value is None
    if printed.startswith("**"):
        return (table.rows[entry.row].key, table.columns[entry.column].key) in table.marks
    if value is None:
        return not printed
    if not printed.strip("-"):
        return not entry.format.number(value)
    try:
        number, percentage = values.number(printed)
    except ValueError:
        return False
    if not percentage:
        value = values.shifted(value, entry.format.shift)
    places = -int(number.as_tuple().exponent)
    return bool(abs(op.round_decimal(value, places) - number) <= within)


def reconcile(folder: Path, ledger: Ledger) -> Reconciliation | None:
    """`None` where nothing was published. A known difference holds only for the value it names."""
    files = sorted((folder / "published").glob("*.csv"))
    known = {
        row["figure"]: row
        for path in files
        if path.name == DIFFERENCES
        for row in _rows(path, folder, "figure", "computed", "reason")
    }
    result = Reconciliation(Counter(), [], [])
    for row in (
        r
        for path in files
        if path.name != DIFFERENCES
        for r in _rows(path, folder, "figure", "printed")
    ):
        name, printed = row["figure"], row["printed"].strip()
        try:
            entry = ledger.find(name)
        except KeyError:
            result.compared[""] += 1
            result.differences.append(Difference(name, printed, "no such figure", "", None))
            continue
        exhibit = ledger.exhibits[exhibit_of(entry.name)]
        result.compared[exhibit.series or exhibit.name] += 1
        note = known.get(name)
        if not agrees(printed, entry, values.number(row.get("within") or "0")[0]):
            reason = note["reason"] if note and agrees(note["computed"], entry) else ""
            result.differences.append(
                Difference(name, printed, entry.format.text(entry.figure.value), reason, entry)
            )
        elif note:
            result.reproduced.append(
                Difference(name, printed, note["computed"], note["reason"], entry)
            )
    return result if result.compared else None


def exhibits(result: Reconciliation, ledger: Ledger) -> list[Exhibit]:
    """The appendix. Its counts are words about the filing, not figures of it."""

    def owner(each: Difference) -> str:
        exhibit = each.entry and ledger.exhibits[exhibit_of(each.entry.name)]
        return (exhibit.series or exhibit.name) if exhibit else ""

    known = Counter(owner(each) for each in result.differences if each.reason)
    unknown = Counter(owner(each) for each in result.unexplained)
    names = [name for name in (*ledger.exhibits, "") if name in result.compared]
    rows = [
        Row(name or "unknown", ledger.exhibits[name].title if name else "Not in this filing")
        for name in names
    ]
    counts = {
        "Compared": result.compared,
        "Agree": result.compared - known - unknown,
        "Known differences": known,
        "Unexplained": unknown,
    }
    columns = [
        Column(
            values.key(label),
            label,
            [str(n) for n in (*(count[x] for x in names), count.total())],
            WHOLE,
        )
        for label, count in counts.items()
    ]
    name, chapter = "reconciliation.summary", "reconciliation"
    table = Table(name, "Exhibit", [*rows, Row("total", "Total", True)], columns, first_number=None)
    made = [Exhibit(name, chapter, "Printed cells compared with computed ones", [table])]

    name, tables = "reconciliation.differences", []
    omitted = {each.name for each in result.unexplained[MOST_UNEXPLAINED:]}
    listed = [each for each in result.differences if each.name not in omitted]
    notes = [f"{len(omitted):,} more are unexplained; `reconcile` lists them all."] * bool(omitted)
    for key, title, found in [
        ("cells", "Cells that differ", listed),
        ("reproduced", "Printed errors reproduced by selections", result.reproduced),
    ]:
        if found:
            labels = [ledger.full_label(each.entry) if each.entry else each.name for each in found]
            keys = [str(n) for n in range(1, len(found) + 1)]
            computed = [
                each.entry.figure if each.entry and key == "cells" else each.computed
                for each in found
            ]
            columns = [
                Column("printed", "Printed", [each.printed or "blank" for each in found], WHOLE),
                Column(
                    "computed",
                    "Computed" if key == "cells" else "Without the error",
                    computed,
                    WHOLE,
                ),
            ]
            rows = [
                Row(k, label, format=each.entry and each.entry.format)
                for k, label, each in zip(keys, labels, found, strict=True)
            ]
            marks = {
                (k, "printed"): each.reason or "UNEXPLAINED."
                for k, each in zip(keys, found, strict=True)
            }
            tables.append(Table(f"{name}.{key}", "Cell", rows, columns, title, None, marks))
    if tables:
        made.append(Exhibit(name, chapter, "Differences from the printed figures", tables, notes))
    return made


def report(result: Reconciliation) -> Iterator[str]:
    """For the terminal: a summary, and then each difference."""
    compared, differing, unexplained = (
        result.compared.total(),
        len(result.differences),
        len(result.unexplained),
    )
    yield f"{compared:,} cells compared; {compared - differing:,} agree, {differing - unexplained:,} known differences, {unexplained:,} unexplained"
    for each in result.differences:
        yield f"{each.name}: printed {each.printed or 'blank'}, computed {each.computed}. {each.reason or 'UNEXPLAINED'}"
    for each in result.reproduced:
        yield f"{each.name}: printed and reproduced as {each.printed}; without the error, {each.computed}. {each.reason}"
