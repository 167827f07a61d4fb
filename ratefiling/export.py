"""An exhibit as a CSV file of plain numbers."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path

from calc.exhibits.model import Column, Exhibit, Row, Table
from calc.figures.figure import Figure
from ratefiling import outputs


def as_text(words: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{words}" if words[:1] in ("=", "+", "-", "@") and words else words


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _heads(table: Table) -> list[str]:
    by_column = not all(row.format for row in table.rows)
    return [
        column.key + " (%)" * bool(by_column and column.format and column.format.percent)
        for column in table.columns
    ]


def _label(row: Row) -> str:
    return as_text(row.text) + " (%)" * bool(row.format and row.format.percent)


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


def exhibit_csv(exhibit: Exhibit) -> str:
    """The digits as printed, without separators. `table.row.column` is each figure's name.

    A percentage is in points, and `(%)` ends its column's head or its row's label. An empty cell
    is undefined, or is empty in the exhibit too.
    """
    heads = {"table": 0, "row": 1, "label": 2}
    tables = [(table, _heads(table)) for table in exhibit.printed]
    for _, own in tables:
        for head in own:
            heads.setdefault(head, len(heads))
    rows: list[Iterable[object]] = [heads]
    for table, own in tables:
        columns: list[Iterable[str]] = [()] * len(heads)
        columns[:3] = (
            [table.name] * len(table.rows),
            [r.key for r in table.rows],
            map(_label, table.rows),
        )
        for head, column in zip(own, table.columns, strict=True):
            columns[heads[head]] = _cells(table.rows, column)
        rows += zip_longest(*columns)
    return csv_text(rows)


def beside_tables(notice: str) -> dict[str, str]:
    """A variation's notice goes in a file of its own, so that the tables stay plain."""
    return {"VARIATION.txt": f"{notice}\n"} if notice else {}


def write_tables(
    exhibits: Iterable[Exhibit], folder: Path, say: outputs.Say, notice: str = ""
) -> int:
    """Write a CSV for each exhibit, and remove those of an earlier run that no longer apply."""
    outputs.check_place(folder)
    made = {f"{exhibit.name}.csv": exhibit_csv(exhibit) for exhibit in exhibits}
    outputs.write_set(folder, "tables", made | beside_tables(notice), say)
    return len(made)
