"""The data that differ, by table, row and column. The form of a file makes no difference."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ratefiling.compare import records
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
from ratefiling.read.filing import Filing
from ratefiling.read.schema import ages
from ratefiling.read.schema.fields import NUMERIC
from ratefiling.read.tables.changed_cells import ChangedFolder
from ratefiling.read.tables.input_table import InputTable
from ratefiling.words import counted


def files_of(filing: Filing, name: str) -> list[str]:
    table = filing.folder.tables.get(name)
    return list(dict.fromkeys(part.file for part in table.parts)) if table else []


def _cells(part: InputTable) -> Iterator[dict[str, Cell]]:
    """The cells of each line, by field. A cell that cannot be parsed is compared as text."""
    numeric = [each for each in part.fields if each.kind in NUMERIC]
    reader = part.reader({part.text(line, each) for line in part.lines for each in numeric})
    for line in part.lines:
        cells = {}
        for each in part.fields:
            text = part.text(line, each)
            try:
                value = reader.read(text, each)
            except ValueError:
                value = str(text) or None
            if value is not None:
                scale = reader.scales.get(each.key)
                shown = f"{text} × {scale:,f}" if scale else str(text)
                cells[each.key] = Cell(part.head(each.key), value, shown)
        yield cells


def _is_dated(cells: dict[str, Cell]) -> bool:
    return all(key in cells and not isinstance(cells[key].value, str) for key in ("year", "report"))


def _with_reports(lines: list[dict[str, Cell]]) -> None:
    """Number a triangle's ages or valuations from 1, so that any two layouts of it match."""
    dated = [each for each in lines if _is_dated(each)]
    if not dated:
        return
    with suppress(Unreadable):  # the ages are then matched as written
        months = [ages.of(each["year"].value, each["report"].value) for each in dated]
        reports = ages.as_reports(sorted(set(months)))
        for cells, age in zip(dated, months, strict=True):
            cells["report"] = cells["report"]._replace(value=reports[age])


def _rows(table: InputTable) -> list[Row]:
    spec, rows = table.block.spec, []
    lines = [cells for part in table.parts for cells in _cells(part)]
    if "report" in spec.unique:
        _with_reports(lines)
    for cells in lines:
        keys = [cells.pop(key) for key in spec.unique if key in cells]
        if cells or not spec.across:  # the empty corner of a triangle is no row
            label = ", ".join(f"{each.head} {each.text}" for each in keys)
            rows.append(Row(tuple(each.value for each in keys), label, cells))
    return rows


def _first_age(table: InputTable) -> str:
    first = table.first_age
    return f"{first.age}, from valuation years" if first.by_year else str(first.age)


def _differing(old: Filing, new: Filing, name: str) -> Iterator[Difference]:
    tables = [each.folder.tables.get(name) for each in (old, new)]
    a, b = tables
    if a is None or b is None:
        before, after = (
            counted(sum(part.count for part in each.parts), "row") if each else ABSENT
            for each in tables
        )
        yield WHOLE_TABLE, before, after
        return
    if _first_age(a) != _first_age(b):
        yield "The age of the first report", _first_age(a), _first_age(b)
    if name in records.KEYS:
        yield from records.differing_records(old.folder, new.folder, name)
        return
    rows = _rows(a), _rows(b)
    yield from differing_rows(*rows)
    if b.block.spec.field(b.block.spec.unique[0]).kind == "name":
        yield from differing_order(*rows)


def _basis(filing: Filing, name: str) -> object:
    """Everything that decides how a table is read. If it is unchanged, so is the table."""
    folder = filing.folder
    digests = [filing.files.digest(each) for each in files_of(filing, name)]
    document = folder.document
    return digests, folder.option(name), folder.fiscal_year, document.format, document.kind


def _changed_cells(filing: Filing) -> Iterator[InputChange]:
    """The cells that `--set` or a scenario has changed, which no file shows."""
    if isinstance(folder := filing.folder, ChangedFolder):
        for each in folder.changes:
            key = each.source.column
            before, after = folder.replaced.get(key) or ABSENT, each.text or ABSENT
            yield InputChange(f"Table {each.table}, as varied", key, before, after)


def table_changes(old: Filing, new: Filing) -> Iterator[InputChange]:
    yield from _changed_cells(new)
    for name in old.folder.tables | new.folder.tables:
        if _basis(old, name) == _basis(new, name):
            continue
        before, after = files_of(old, name), files_of(new, name)
        section = f"Table {name} ({', '.join(after or before)})"
        for each in _differing(old, new, name):
            yield InputChange(section, *each, frozenset([*before, *after]))
