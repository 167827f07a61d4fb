"""An exhibit as a CSV file of plain numbers."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest

from calc.exhibits.model import Column, Exhibit, Row, Table
from calc.figures.figure import Figure
from calc.figures.formats import Format

Naming = tuple[list[str], list[str]]  # a table's heads, and the labels of its rows
PRINTED_UNIT = re.compile(r"\((\$0*)\)")


def as_text(words: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would otherwise run as a formula."""
    return f"'{words}" if words[:1] in ("=", "+", "-", "@") else words


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _with_percentages(table: Table) -> Naming:
    by_column = not all(row.format for row in table.rows)
    heads = [
        f"{column.key} (%)" if by_column and column.format and column.format.percent else column.key
        for column in table.columns
    ]
    return heads, [f"{x.text} (%)" if x.format and x.format.percent else x.text for x in table.rows]


def _unit(shown: Format, *labels: str) -> str:
    """The unit that a format has, or else the first that these labels print. A factor has none."""
    if shown.percent or shown.dollars:
        return "%" if shown.percent else "$"
    printed = (found[1] for each in labels if (found := PRINTED_UNIT.search(each)))
    return shown.measure or shown.unit or next(printed, "")


def _with_units(table: Table) -> Naming:
    """Units go in the heads. Where only the rows differ in unit, they go in the labels instead."""

    def with_unit(words: str, unit: str | None) -> str:
        return f"{words} ({unit})" if unit and not words.endswith(f"({unit})") else words

    rows, columns = table.rows, table.columns
    units = [_unit(x.format, x.label, x.spanner, table.title) if x.format else "" for x in columns]
    own = [_unit(row.format, row.label) if row.format else None for row in rows]
    shared = {unit for unit, column in zip(units, columns, strict=True) if column.format}
    if None not in own or (len(shared) == 1 and set(own) - shared != {None}):
        own = [min(shared) if each is None else each for each in own]
        units = [""] * len(columns)
    elif any(units):
        own = ["number" if each == "" else each for each in own]
    return (
        [with_unit(column.key, unit) for column, unit in zip(columns, units, strict=True)],
        [with_unit(row.text, unit) for row, unit in zip(rows, own, strict=True)],
    )


def _cells(rows: Sequence[Row], column: Column) -> list[str]:
    cells = []
    for row, cell in zip(rows, column.cells, strict=False):
        if not isinstance(cell, Figure):
            cells.append(as_text(cell) if cell else "")
        elif cell.value is None or not (shown := row.format or column.format):
            cells.append("")
        else:
            cells.append(f"{shown.number(cell.value):f}")
    return cells


def exhibit_csv(exhibit: Exhibit, naming: Callable[[Table], Naming] = _with_percentages) -> str:
    """The digits as printed, without separators. `table.row.column` is each figure's name.

    A percentage is in points, and `(%)` ends its column's head or its row's label. An empty cell
    is undefined, or is empty in the exhibit too.
    """
    heads = {"table": 0, "row": 1, "label": 2}
    tables = [(table, *naming(table)) for table in exhibit.printed]
    for _, own, _ in tables:
        for head in own:
            heads.setdefault(head, len(heads))
    rows: list[Iterable[object]] = [heads]
    for table, own, labels in tables:
        columns: list[Iterable[str]] = [()] * len(heads)
        columns[:3] = (
            [table.name] * len(table.rows),
            [r.key for r in table.rows],
            map(as_text, labels),
        )
        for head, column in zip(own, table.columns, strict=True):
            columns[heads[head]] = _cells(table.rows, column)
        rows += zip_longest(*columns)
    return csv_text(rows)


def exhibit_download(exhibit: Exhibit) -> bytes:
    """The site's copy of an exhibit's CSV, which people open in Excel. It states every unit.

    Excel reads a CSV as UTF-8 only if it starts with a byte-order mark. The files that programs
    load, `rates.csv` and those of `tables`, have none.
    """
    return exhibit_csv(exhibit, _with_units).encode("utf-8-sig")
