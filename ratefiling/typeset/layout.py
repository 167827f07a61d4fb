"""Fit an exhibit to the page, from the widths of its text.

WeasyPrint lets a wide table run off the page in silence, and is slow to size columns itself. So
the type size, the orientation and every column's width are settled here. Lengths are in points,
or in ems where they scale with the type; they agree with book/print.css.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ratefiling.typeset.fonts import width
from ratefiling.typeset.tables import Shown

PAGE = {False: (525.6, 676.8), True: (705.6, 496.8)}  # the text area, by whether it is landscape
CHOICES = (
    *((size, False) for size in (9, 8.5, 8, 7.5)),
    *((size, True) for size in (9, 8.5, 8, 7.5, 7)),
)
ONE_PAGE_CHOICES = ((8.5, False), (8, False), (7.5, False), (7, False), *CHOICES[4:])
PADDING = 0.85  # both sides of a cell, and a little to spare
LINE, ROW_PADDING = 1.2, 0.24
WORDS_AT_LEAST, WORDS_AT_MOST = 13.0, 34.0  # for a column of words that may wrap
HEADING = 56  # an exhibit's title and a table's, above the first rows
LONG = 120  # rows, past which a table is typeset a page at a time


@dataclass(frozen=True)
class Needs:
    """For the stub and then each column: the least width it can have, and that which it would like."""

    least: list[float]
    wanted: list[float]


@dataclass(frozen=True)
class Layout:
    size: float
    landscape: bool

    @property
    def ems(self) -> float:
        return PAGE[self.landscape][0] / self.size


def _longest_word(text: str) -> float:
    return max(map(width, text.split()), default=0)


def needs(shown: Shown) -> Needs:
    table, least, wanted = shown.table, [], []
    columns = [([row.label for row in table.rows], (table.stub, ""), False)]
    for c, column in enumerate(table.columns):
        marked = [f"{mark} {shown.texts[c][r]}" for (r, at), mark in shown.marks.items() if at == c]
        columns.append((shown.texts[c] + marked, shown.heads[c], column.format is not None))
    for texts, (label, below), numeric in columns:
        head = max(_longest_word(label), min(width(below), 5.0), _longest_word(below))
        if numeric:  # digits are of one width, so the longest texts are the widest
            longest = max(map(len, texts), default=0)
            full = max((width(text) for text in set(texts) if len(text) >= longest - 2), default=0)
        else:
            full = max(map(width, set(texts)), default=0)
        least.append(PADDING + max(head, full if numeric else min(full, WORDS_AT_LEAST)))
        wanted.append(max(least[-1], PADDING + min(full, WORDS_AT_MOST)))
    start = 1
    for label, run in groupby(column.spanner for column in table.columns):
        span = range(start, start := start + len(list(run)))
        if (short := PADDING + _longest_word(label) - sum(least[c] for c in span)) > 0:
            least[span[0]] += short
            wanted[span[0]] += short
    return Needs(least, wanted)


def choose(tables: Sequence[Needs], *, one_page: bool = False) -> Layout:
    """The largest type that fits, upright if that needs nothing too small."""
    widest = max((sum(each.least) for each in tables), default=0)
    layouts = [Layout(*choice) for choice in (ONE_PAGE_CHOICES if one_page else CHOICES)]
    return next((each for each in layouts if widest <= each.ems), Layout(8, True))


def panels(need: Needs, layout: Layout) -> list[list[int]]:
    """The columns to print together. A table too wide for any page goes on below, its stub repeated."""
    found: list[list[int]] = [[]]
    room = layout.ems - need.least[0]
    for c, least in enumerate(need.least[1:]):
        if found[-1] and sum(need.least[each + 1] for each in found[-1]) + least > room:
            found.append([])
        found[-1].append(c)
    return found


def widths(need: Needs, columns: Sequence[int], layout: Layout) -> list[float]:
    """Spare room goes first to words that would wrap, and then to all columns alike."""
    picked = [0, *(c + 1 for c in columns)]
    least, extra = [need.least[c] for c in picked], [need.wanted[c] - need.least[c] for c in picked]
    spare = max(layout.ems - sum(least), 0)
    share = min(1, spare / sum(extra)) if any(extra) else 0
    rest = (spare - share * sum(extra)) / len(picked)
    return [base + share * more + rest for base, more in zip(least, extra, strict=True)]


def _lines(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for word in text.split():
        size = width(word)
        if used and used + size > room:
            lines, used = lines + 1, 0
        lines += int(size // room)
        used += size % room + 0.21
    return lines


def pages(
    shown: Shown, columns: Sequence[int], ems: Sequence[float], layout: Layout
) -> list[range]:
    """The rows of each page of a long table."""
    table, rooms = shown.table, [each - PADDING for each in ems]
    heads = [(table.stub, ""), *(shown.heads[c] for c in columns)]
    head = max(
        _lines(label, room) + bool(below) * _lines(below, room)
        for (label, below), room in zip(heads, rooms, strict=True)
    )
    body = PAGE[layout.landscape][1] / layout.size - (head + 2) * LINE
    words = [
        (c, room)
        for c, room in zip(columns, rooms[1:], strict=True)
        if table.columns[c].format is None
    ]
    found, start, left = [], 0, body - HEADING / layout.size
    for r, row in enumerate(table.rows):
        height = ROW_PADDING + LINE * max(
            [_lines(row.label, rooms[0]), *(_lines(shown.texts[c][r], room) for c, room in words)]
        )
        if height > left and r > start:
            found.append(range(start, r))
            start, left = r, body
        left -= height
    return [*found, range(start, len(table.rows))]
