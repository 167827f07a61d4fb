"""Fit an exhibit to the page, from the widths of its text.

WeasyPrint lets a wide table run off the page in silence, and is slow to size columns itself. So
the type size, the orientation and every column's width are settled here. Lengths are in points,
or in ems where they scale with the type; they agree with book/print.css.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

from ratefiling.typeset.fonts import width
from ratefiling.typeset.shown import Shown

PAGE = {False: (525.6, 676.8), True: (705.6, 496.8)}  # the text area, by whether it is landscape
SIZES = (9, 8.5, 8, 7.5, 7)  # the type sizes to try
# A table that would need smaller type than this is set in landscape, unless it is in a series.
SMALLEST_UPRIGHT = 8.5
SMALLEST_TO_SAVE_A_PAGE = 8
SMALLEST_TO_STAY_WHOLE = 7.5  # upright on one page, where landscape would take two
PADDING = 0.85  # both sides of a cell, and a little to spare
INDENT = 0.8  # sets a column of words off from the figures before it
LINE, ROW_PADDING, ROOMY_PADDING = 1.2, 0.24, 0.44
WORDS_AT_LEAST, WORDS_AT_MOST = 13.0, 34.0  # for a column of words that may wrap
TITLE_SIZE, TITLE_GAP, CAPTION, NOTE_SIZE, NOTE_GAP = 13, 8, 26.5, 8, 2
# A series, such as the class pages, has room for 99,999,999 in every column, so that all its pages
# have the same widths.
SERIES_COLUMN_WIDTH = 4.7
GROUP_HEADING = 1.9  # the height of the line that names a group of rows
ROOM = 3.5  # the most that a column is given beyond its text, unless its table then fills the page
NARROWEST, NEARLY_FULL = 0.4, 0.85  # of the page's width: a table's least, and one that fills it
AIR = 0.6  # between columns of figures, which comes before keeping a formula on one line
GAP = 2.0  # between tables that stand side by side
FOLD_AFTER = 30  # rows, past which a narrow table is set in two halves, side by side
LONG = 120  # rows, past which a table is typeset a page at a time
NO_BREAK = "\u00a0"
# In a formula, a space after an operator, or before a column's number or a constant.
_BINDS_IN_FORMULA = re.compile(r"(?<=[=+−×÷^]) | (?=[(\[]*\d)")
_BEFORE_UNIT = re.compile(r" (?=\([$%][^ ()]*\)$)")


class ColumnWidths(NamedTuple):
    """The widths in ems of a table's stub (its row labels) and then of each column.

    `least` is the narrowest that each can be if its words wrap. `wanted` is its width with little
    or no wrapping.
    """

    least: list[float]
    wanted: list[float]


def _with_bound_heads(shown: Shown, *, units: bool) -> Shown:
    """Join the words of the column heads that a line must not end between.

    A formula then breaks before an operator, so that its last line cannot be taken for the
    column's number, and with `units` one such as "($)" stays with the word before it.
    """
    heads = [
        (
            _BEFORE_UNIT.sub(NO_BREAK, label) if units else label,
            _BINDS_IN_FORMULA.sub(NO_BREAK, below),
        )
        for label, below in shown.heads
    ]
    return shown._replace(heads=heads)


def _word_widths(text: str) -> Iterator[float]:
    """The width of each piece of a text between the spaces at which a line may end."""
    return map(width, re.findall(rf"[\S{NO_BREAK}]+", text))


@lru_cache(maxsize=1 << 12)
def _longest_word(text: str) -> float:
    return max(_word_widths(text), default=0)


@lru_cache(maxsize=1 << 12)
def _line_count(text: str, room: float) -> int:
    """Estimate how many lines a text takes when it is wrapped to `room` ems."""
    if width(text) <= room:
        return 1
    lines, used = 1, 0.0
    for size in _word_widths(text):
        if used and used + size > room:
            lines, used = lines + 1, 0
        lines += int(size // room)
        used += size % room + 0.21  # and a space
    return lines


def _column_widths(shown: Shown, figures_at_least: float) -> ColumnWidths:
    """Measure a table's columns. One of figures is given at least `figures_at_least` ems."""
    table, least, wanted = shown.table, list[float](), list[float]()
    columns = [([row.text for row in table.rows], (table.stub, ""), False)]
    for c, column in enumerate(table.columns):
        marked = [f"{mark} {shown.texts[c][r]}" for (r, at), mark in shown.marks.items() if at == c]
        columns.append((shown.texts[c] + marked, shown.heads[c], column.format is not None))
    for texts, (label, below), numeric in columns:
        head = max(_longest_word(label), min(width(below), 5.0), _longest_word(below))
        full = max(figures_at_least if numeric else 0.0, *map(width, texts))
        is_stub = not least
        padding = PADDING if is_stub or numeric else PADDING + INDENT
        least.append(padding + max(head, full if numeric else min(full, WORDS_AT_LEAST)))
        wanted.append(max(least[-1], padding + min(max(full, min(width(below), 9)), WORDS_AT_MOST)))
    # A heading that spans columns widens the first of them if its longest word would not fit.
    start = 1
    for label, run in groupby(column.spanner for column in table.columns):
        span = range(start, start + len(list(run)))
        start = span.stop
        if (shortfall := 2 * PADDING + _longest_word(label) - sum(least[c] for c in span)) > 0:
            least[span[0]] += shortfall
            wanted[span[0]] += shortfall
    return ColumnWidths(least, wanted)


def _aligned_widths(tables: Sequence[Shown], figures_at_least: float) -> list[ColumnWidths]:
    """Measure each table. Those with the same columns get the same widths, so they line up."""
    keys = [tuple(column.key for column in shown.table.columns) for shown in tables]
    alike: dict[tuple[str, ...], ColumnWidths] = {}
    for key, own in zip(
        keys, (_column_widths(each, figures_at_least) for each in tables), strict=True
    ):
        other = alike.get(key, own)
        alike[key] = ColumnWidths(
            list(map(max, own.least, other.least)), list(map(max, own.wanted, other.wanted))
        )
    return [alike[key] for key in keys]


class Panel(NamedTuple):
    """The columns of a table that are printed together, with their widths in ems.

    Most tables are one panel. One that is too wide for any page continues in another below, which
    repeats the stub. A tall, narrow one is folded into two panels that stand side by side.
    """

    shown: Shown
    columns: list[int]
    widths: list[float]  # the stub's first
    rows: range | None = None  # of a table that is folded in two
    beside: bool = False  # True if it stands to the right of the panel before it

    def head_height(self) -> float:
        """The height of the column headings, in ems."""
        table = self.shown.table
        heads = [(table.stub, ""), *(self.shown.heads[c] for c in self.columns)]
        lines = max(
            sum(_line_count(part, room - PADDING) for part in head if part)
            for head, room in zip(heads, self.widths, strict=True)
        )
        spanner_rows = 1 if any(table.columns[c].spanner for c in self.columns) else 0
        return (lines + spanner_rows) * LINE + (1 + spanner_rows) * ROW_PADDING

    def row_heights(self) -> Iterator[float]:
        """The height of each row in ems, including the heading of a group that it starts."""
        table, group = self.shown.table, ""
        words = [
            (self.shown.texts[c], room - INDENT)
            for c, room in zip(self.columns, self.widths[1:], strict=True)
            if table.columns[c].format is None
        ]
        words.append(([row.text for row in table.rows], self.widths[0]))
        for r in self.rows or range(len(table.rows)):
            row = table.rows[r]
            lines = max(_line_count(texts[r], room - PADDING) for texts, room in words)
            heading = GROUP_HEADING if row.group != group else 0
            yield ROW_PADDING + LINE * lines + heading
            group = row.group


def _panels(shown: Shown, need: ColumnWidths, ems: float) -> Iterator[Panel]:
    """Split a table into as many panels as are needed to fit a width of `ems`.

    Spare room goes first to columns whose words would wrap, and then to all columns equally.
    """
    groups: list[list[int]] = [[0]]
    for c in range(1, len(need.least)):
        if (
            len(groups[-1]) > 1
            and sum(need.least[each] for each in groups[-1]) + need.least[c] > ems
        ):
            groups.append([0])
        groups[-1].append(c)
    for picked in groups:
        least, extra = (
            [need.least[c] for c in picked],
            [need.wanted[c] - need.least[c] for c in picked],
        )
        if not any(column.format for column in shown.table.columns):
            extra[-1] = ems  # words alone read best close to their stub
        spare = max(ems - sum(least), 0)
        if spare < sum(extra) and not extra[0] and all(x.format for x in shown.table.columns):
            air = min(AIR, spare / len(picked))
            least = [each + air for each in least]
            extra = [max(each - air, 0) for each in extra]
            spare -= air * len(picked)
        share = min(1, spare / sum(extra)) if any(extra) else 0
        rest = (spare - share * sum(extra)) / len(picked)
        yield Panel(
            shown,
            [c - 1 for c in picked[1:]],
            [a + share * b + rest for a, b in zip(least, extra, strict=True)],
        )


def _natural_width(shown: Shown, need: ColumnWidths, ems: float) -> float:
    """The width of a table that stands by itself on a page of `ems`: its text's, with room."""
    words = [[row.text for row in shown.table.rows]]
    words += (x for x, c in zip(shown.texts, shown.table.columns, strict=True) if not c.format)
    if any(width(text) > WORDS_AT_MOST for texts in words for text in texts):
        return ems
    natural = sum(need.wanted) + ROOM * len(need.wanted)
    return ems if natural > NEARLY_FULL * ems else max(natural, NARROWEST * ems)


def _arranged(
    tables: Sequence[Shown], needs: Sequence[ColumnWidths], ems: float
) -> Iterator[Panel]:
    """Make the panels of all the tables. Two narrow tables, or the halves of a tall one, go side by
    side. A list of values is never set beside the last of several like tables.
    """
    waiting = list(zip(tables, needs, strict=True))
    stood_alone: list[str] = []  # the column keys of the table before, if it did
    while waiting:
        shown, need = waiting.pop(0)
        rows, own = shown.table.rows, sum(need.wanted)
        other = (
            sum(waiting[0][1].wanted)
            if waiting and len(waiting[0][0].table.rows) <= FOLD_AFTER
            else ems
        )
        keys = [each.key for each in shown.table.columns]
        is_list_next = bool(waiting) and waiting[0][0].table.columns[-1].key == "value"
        if keys == stood_alone and is_list_next and keys[-1] != "value":
            other = ems
        stood_alone = []
        if FOLD_AFTER < len(rows) <= LONG and 2 * own + GAP <= ems and not rows[0].group:
            (half,), middle = _panels(shown, need, (ems - GAP) / 2), (len(rows) + 1) // 2
            yield half._replace(rows=range(middle))
            yield half._replace(rows=range(middle, len(rows)), beside=True)
        elif len(rows) <= FOLD_AFTER and own + other + GAP <= ems:
            share = (ems - GAP) / (own + other)
            yield from _panels(shown, need, own * share)
            yield from (x._replace(beside=True) for x in _panels(*waiting.pop(0), other * share))
        else:
            stood_alone = keys
            yield from _panels(shown, need, _natural_width(shown, need, ems))


@dataclass(frozen=True)
class Layout:
    """How an exhibit is set: its type size in points, its orientation, and its panels in order."""

    size: float
    landscape: bool
    panels: list[Panel]
    title: str
    notes: Sequence[str]

    @property
    def _title_height(self) -> float:
        return (
            _line_count(self.title, PAGE[self.landscape][0] / TITLE_SIZE) * TITLE_SIZE * LINE
            + TITLE_GAP
        )

    @cached_property
    def height(self) -> float:
        """The estimated height of the exhibit in pages, with the headings that repeat on each."""
        across, down = PAGE[self.landscape]
        notes = sum(
            _line_count(note, across / NOTE_SIZE) * NOTE_SIZE * LINE + NOTE_GAP
            for note in self.notes
        )
        bands: list[float] = []
        for panel in self.panels:
            own = (panel.head_height() + sum(panel.row_heights())) * self.size
            if panel.shown.table.title:
                own += CAPTION
            bands.append(max(own, bands.pop()) if panel.beside else own)
        whole = self._title_height + sum(bands) + notes + TITLE_GAP
        head = max(panel.head_height() for panel in self.panels) + LINE
        return (whole + whole // down * head * self.size) / down

    @property
    def roomy(self) -> bool:
        """Whether the exhibit is short enough for its rows to be spaced out."""
        return self.height * (LINE + ROOMY_PADDING) / (LINE + ROW_PADDING) < 0.45

    def pages(self, panel: Panel) -> list[range]:
        """The rows on each page of a long table. Any other table has a single range of rows."""
        count = len(panel.shown.table.rows)
        if count <= LONG:
            return [panel.rows or range(count)]
        body = PAGE[self.landscape][1] / self.size - panel.head_height() - LINE
        found, start, left = [], 0, body - (self._title_height + CAPTION) / self.size
        for r, height in enumerate(panel.row_heights()):
            if height > left and r > start:
                found.append(range(start, r))
                start, left = r, body
            left -= height
        return [*found, range(start, count)]


def fit(
    tables: Sequence[Shown], title: str, notes: Sequence[str], *, series: bool, charts: float = 0
) -> Layout:
    """Lay out an exhibit in the largest type that fits the width, or smaller if that saves a page.

    `series` is true for one of many similar pages, such as a class page. `charts` is the height of
    the exhibit's charts, in points. A column's unit may part from its label only where that keeps
    the page upright or the type from being very small.
    """
    large_enough = SMALLEST_TO_STAY_WHOLE if series else SMALLEST_TO_SAVE_A_PAGE

    def attempt(*, units: bool) -> Layout:
        bound = [_with_bound_heads(each, units=units) for each in tables]
        return _fit(bound, title, notes, series=series, charts=charts)

    def merit(each: Layout) -> tuple[bool, float]:
        return not each.landscape, min(each.size, large_enough)

    found = attempt(units=True)
    if merit(found) == (True, large_enough):
        return found
    return max(found, attempt(units=False), key=merit)


def _fit(
    tables: Sequence[Shown], title: str, notes: Sequence[str], *, series: bool, charts: float
) -> Layout:
    needs = _aligned_widths(tables, SERIES_COLUMN_WIDTH if series else 0.0)
    found = _by_width(tables, needs, title, notes, series=series)
    if series or not found.landscape or found.height + charts / PAGE[True][1] <= 1:
        return found
    widest, (across, down) = max(sum(each.least) for each in needs), PAGE[False]
    for size in (x for x in SIZES if x >= SMALLEST_TO_STAY_WHOLE and widest * x <= across):
        upright = Layout(size, False, list(_arranged(tables, needs, across / size)), title, notes)
        if upright.height + charts / down <= 1:
            return upright
    return found


def _by_width(
    tables: Sequence[Shown],
    needs: Sequence[ColumnWidths],
    title: str,
    notes: Sequence[str],
    *,
    series: bool,
) -> Layout:
    """The layout whose orientation follows from the tables' width alone."""
    widest = max(sum(each.least) for each in needs)
    landscape = widest * (SIZES[-1] if series else SMALLEST_UPRIGHT) > PAGE[False][0]
    sizes = [size for size in SIZES if widest * size <= PAGE[landscape][0]] or [
        SMALLEST_TO_SAVE_A_PAGE
    ]
    if series:  # its pages should look alike, and each must stay one page
        sizes = [size for size in sizes if size <= SMALLEST_TO_SAVE_A_PAGE]
    elif any(len(shown.table.rows) > LONG for shown in tables):
        sizes = [size for size in sizes if size <= SMALLEST_UPRIGHT][:1]
    else:
        sizes = [size for size in sizes if size >= SMALLEST_TO_SAVE_A_PAGE] or sizes[:1]
    layouts = []
    for size in sizes:
        ems = PAGE[landscape][0] / size
        stacked = (x for pair in zip(tables, needs, strict=True) for x in _panels(*pair, ems))
        panels = list(stacked if series else _arranged(tables, needs, ems))
        layouts.append(Layout(size, landscape, panels, title, notes))
        if len(sizes) == 1 or layouts[-1].height <= 1:
            return layouts[-1]
    return min(layouts, key=lambda each: math.ceil(each.height))
