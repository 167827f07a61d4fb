"""How wide a sheet's columns are, and how a text that is too tall for one row takes several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from calc.exhibits.model import Entry, Exhibit, Table

TALLEST_ROW, WIDEST_COLUMN = 409, 255  # Excel's limits, in points and in characters
LINE_HEIGHT, NOTE_LINE_HEIGHT = 15, 13  # points
# A full row keeps a few lines spare, since the number of lines is an estimate.
MOST_LINES = 24
_CHARACTER_WIDTH = 1.05  # allows for the room that is lost at the end of each line


@lru_cache(maxsize=1 << 12)
def line_count(text: str, width: float) -> int:
    """An estimate of the lines that the text takes when it is wrapped in a cell."""
    return sum(1 + int(len(line) * _CHARACTER_WIDTH // width) for line in text.split("\n"))


def row_height(lines: int, line_height: int = LINE_HEIGHT) -> int:
    return min(lines * line_height, TALLEST_ROW)


def split_text(text: str, width: float) -> list[str]:
    """The text in pieces that each fit one row. It is cut between words where it has any."""
    if line_count(text, width) <= MOST_LINES:
        return [text]
    pieces = [""]
    for word in re.findall(rf"\S{{1,{int(width)}}}|\s", text):
        if line_count(pieces[-1] + word, width) > MOST_LINES:
            pieces.append("")
        pieces[-1] += word
    return [each.strip() for each in pieces]


def text_widths(exhibit: Exhibit) -> list[float]:
    """The columns' widths in characters, for their words alone. A sheet's tables share them."""
    widths = [10.5] * (2 + max(len(table.columns) for table in exhibit.tables))
    widest_label = 32 if exhibit.series else 46
    for table in exhibit.printed:
        widths[0] = max([widths[0], *(min(len(row.text) + 3, widest_label) for row in table.rows)])
        for c, column in enumerate(table.columns, 1):
            if column.format is None:
                widths[c] = max([widths[c], *(min(len(str(x)) + 3, 52) for x in column.cells)])
    return widths


def column_widths(exhibit: Exhibit, entries: Sequence[Entry]) -> list[float]:
    """Also wide enough for the figures, and for each column's head to fit in one row."""
    widths = text_widths(exhibit)
    for entry in entries:
        if value := entry.figure.value:
            digits = max(value.adjusted() + entry.format.shift, 0) + 1
            widths[entry.column + 1] = max(
                widths[entry.column + 1], digits * 4 // 3 + entry.format.places + 3
            )
    for table in exhibit.tables:
        for c, head in enumerate(column_heads(table)):
            while line_count(head, widths[c]) > MOST_LINES and widths[c] < WIDEST_COLUMN:
                widths[c] = min(widths[c] + 10, WIDEST_COLUMN)
    return widths


def column_heads(table: Table) -> list[str]:
    """The stub's comes first."""
    return [table.stub, *("\n".join(filter(None, parts)) for parts in table.heads())]


def rows_taken(table: Table, widths: Sequence[float]) -> list[int]:
    """For each row of the table, the rows of the sheet that its longest text takes."""
    taken = [1] * len(table.rows)
    columns = [[row.text for row in table.rows], *(column.cells for column in table.columns)]
    for cells, width in zip(columns, widths, strict=False):
        for r, cell in enumerate(cells):
            if isinstance(cell, str) and len(cell) >= MOST_LINES:
                taken[r] = max(taken[r], len(split_text(cell, width)))
    return taken


def split_notes(exhibit: Exhibit, notes: Sequence[str], widths: Sequence[float]) -> list[str]:
    """The notes' text for each of their rows, which are merged across the printed columns."""
    across = sum(widths[: 1 + max(len(table.columns) for table in exhibit.printed)])
    return split_text("\n".join(notes), min(across, WIDEST_COLUMN)) if notes else []
