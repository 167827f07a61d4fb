"""The cells that differ in a filing's own tables, and in the figures that it published."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from calc.exhibits.model import Column, Table
from calc.figures.figure import Figure
from calc.figures.formats import Format
from ratefiling.compare.change import ABSENT, InputChange
from ratefiling.compare.rows import (
    WHOLE_TABLE,
    Cell,
    Difference,
    Row,
    differing_order,
    differing_rows,
)
from ratefiling.read.cells.sheets import Unreadable
from ratefiling.read.cells.text import decode
from ratefiling.read.filing import Filing, book_settings
from ratefiling.read.prose.own_tables import PREFIX
from ratefiling.words import counted


def _own_cell(column: Column, row: int) -> Cell | None:
    """A figure is shown as it is printed, and then in full if that hides some of its digits."""
    cell, shown = column.cells[row], column.format
    if not isinstance(cell, Figure) or shown is None:
        return Cell(column.label, str(cell), str(cell)) if cell else None
    text = shown.text(cell.value)
    places = -int(cell.value.normalize().as_tuple().exponent) - shown.shift
    if places > shown.places:
        text = f"{text} (given as {Format(places, shown.shift).text(cell.value)})"
    return Cell(column.label, cell.value, text)


def _own_rows(table: Table) -> list[Row]:
    return [
        Row(
            row.label,
            row.label,
            {each.key: cell for each in table.columns if (cell := _own_cell(each, n)) is not None},
        )
        for n, row in enumerate(table.rows)
    ]


def _style(shown: Format) -> str:
    return f"like {shown.text(Decimal(1000).scaleb(-shown.shift))}"


def _differing_own(old: Table | None, new: Table | None) -> Iterator[Difference]:
    if old is None or new is None:
        before, after = (counted(len(x.rows), "row") if x else ABSENT for x in (old, new))
        yield WHOLE_TABLE, before, after
        return
    before, after = ("; ".join([x.stub, *(each.label for each in x.columns)]) for x in (old, new))
    if before != after:
        yield "The heads", before, after
    formats = {each.key: each.format for each in old.columns}
    for column in new.columns:
        if (a := formats.get(column.key)) and (b := column.format) and a != b:
            yield f"{column.label}: how its figures are printed", _style(a), _style(b)
    rows = _own_rows(old), _own_rows(new)
    yield from differing_rows(*rows)
    yield from differing_order(*rows)


def own_files(filing: Filing) -> dict[str, str]:
    """The file of each of its own tables."""
    folder = filing.folder
    return {
        key: folder.name_of(folder.named_file(own.file))
        for key, own in book_settings(folder).exhibits.items()
    }


def own_table_changes(old: Filing, new: Filing) -> Iterator[InputChange]:
    before, after = ({x.name: x.tables[0] for x in each.writing.exhibits} for each in (old, new))
    named = own_files(old), own_files(new)
    for key, file in (named[0] | named[1]).items():
        files = frozenset(each[key] for each in named if key in each)
        for each in _differing_own(before.get(f"{PREFIX}.{key}"), after.get(f"{PREFIX}.{key}")):
            yield InputChange(f"Own table {key} ({file})", *each, files)


def _published_rows(filing: Filing, name: str) -> list[Row]:
    lines = csv.DictReader(io.StringIO(decode(filing.files.read(name)), newline=""))
    return [
        Row(
            figure,
            figure,
            {head: Cell(head, text, text) for head, text in line.items() if head and text},
        )
        for line in lines
        if (figure := line.pop("figure", None))
    ]


def published_changes(old: Filing, new: Filing) -> tuple[list[InputChange], set[str]]:
    """The changes within the files of published figures that both filings have.

    Also returns the names of the files that could be compared row by row.
    """
    changes, compared = list[InputChange](), set[str]()
    before = old.files.digests
    for name, digest in new.files.digests.items():
        if not name.startswith("published/") or before.get(name) in (None, digest):
            continue
        with suppress(Unreadable, csv.Error):  # the file is then listed whole
            rows = _published_rows(old, name), _published_rows(new, name)
            if all(rows):
                section, files = f"Published figures ({name})", frozenset([name])
                changes += (InputChange(section, *each, files) for each in differing_rows(*rows))
                compared.add(name)
    return changes, compared
