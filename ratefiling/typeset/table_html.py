"""Render tables as compact HTML, quickly.

great-tables is slow, so it lays out each arrangement of columns only once, with one row, and with a
format field in place of each text. The result, without its styles, is a template for every table
with such columns.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from html.parser import HTMLParser

from calc.figures.figure import Figure
from ratefiling.cache import Cache
from ratefiling.typeset.fonts import is_simple, width
from ratefiling.typeset.gt import Grid, GridColumn, great_table
from ratefiling.typeset.layout import INDENT, LONG, PADDING
from ratefiling.typeset.markup import (
    END,
    FLUSH_LEFT,
    FLUSH_RIGHT,
    ROOM,
    column_head,
    escape,
    figure_link,
    variable,
)
from ratefiling.typeset.shown import Shown, runs


class _MarkupStripper(HTMLParser):
    """Keeps a table's head and body, with no more attributes than the book's styles need."""

    TAGS = ("thead", "tbody", "tr", "th", "td")
    STYLES = (
        ("gt_stub", ""),
        ("gt_left", "l"),
        ("gt_column_spanner_outer", "s"),
        ("gt_group_heading", "g"),
    )

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._within = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in self.TAGS:
            return
        self._within = tag if tag in ("thead", "tbody") else self._within
        classes = (dict(attrs).get("class") or "").split()
        kept = "".join(
            f' {name}="{value}"'
            for name, value in attrs
            if name in ("scope", "rowspan", "colspan") and value != "1"
        )
        if style := next((short for name, short in self.STYLES if name in classes), ""):
            kept += f' class="{style}"'
        if (self._within, tag) == ("tbody", "tr") and "gt_group_heading_row" not in classes:
            kept += "{r}"
        self.pieces.append(f"<{tag}{kept}>")

    def handle_endtag(self, tag: str) -> None:
        if tag in self.TAGS:
            self.pieces.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if self._within:
            self.pieces.append(data.strip())


def _field(kind: str, number: int) -> str:
    """A field for `str.format`, such as {c[3]}."""
    return f"{{{kind}[{number}]}}"


def _template(
    numeric: Sequence[bool], spanners: Sequence[tuple[bool, int]], grouped: bool
) -> tuple[str, str, str]:
    """Format strings for the head, a group's heading and a row of any table with these columns.

    `numeric` says which columns hold figures. Each of `spanners` says whether a run of columns has
    a heading over it, and how many they are. Unless the rows are `grouped`, the second is empty.

    The fields are `h` for the column headings, the stub's first; `s` for the spanners; `g` for a
    group's name; `r` for a row's attributes; and `c` for its cells. All but `g` and `r` are lists.
    """
    grid = Grid(
        _field("h", 0),
        [_field("c", 0)],
        [
            GridColumn(str(c), (_field("h", c), ""), is_number, [_field("c", c)])
            for c, is_number in enumerate(numeric, 1)
        ],
        [(_field("s", n) if labelled else "", size) for n, (labelled, size) in enumerate(spanners)],
        [("{g}", 1)] if grouped else [],
    )
    parser = _MarkupStripper()
    parser.feed(great_table(grid).as_raw_html())
    head, _, body = "".join(parser.pieces).removesuffix("</tbody>").partition("<tbody>")
    row_start = body.index("<tr{r}>")
    return head, body[:row_start], body[row_start:]


def _variable_if_it_fits(text: str, room: float) -> str:
    """Escape a text, and mark it as variable if it fits on one line of `room` ems."""
    return variable(FLUSH_LEFT, escape(text)) if width(text) < room - PADDING else escape(text)


def _label_before_figures(text: str, room: float) -> str:
    """Escape a row's label, and mark it if it can be set together with the figures beside it."""
    if escape(text) == text and is_simple(text) and width(text) < room - PADDING:
        return f"{ROOM}{room:.3f}{variable(FLUSH_LEFT, text)}"
    return escape(text)


class Tables:
    """Renders tables, and keeps each template that it has used."""

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._templates: dict[str, tuple[str, str, str]] = {}

    def html(
        self,
        shown: Shown,
        link: Callable[[str], str],
        *,
        traced: bool,
        rows: Sequence[int] | None = None,
        columns: Sequence[int] | None = None,
        rooms: Sequence[float] = (),
    ) -> str:
        """The head and body of the table, or of some of its rows and columns.

        `link` gives an exhibit's address. If `traced`, each figure links to its trace. In
        print, where text is variable, `rooms` are the widths of the stub and the columns, in ems.
        """
        table = shown.table
        # With their words variable too, the pages of a long table can share one layout.
        words_are_variable = bool(rooms) and len(table.rows) > LONG
        opening = [f"{ROOM}{each:.3f}{FLUSH_RIGHT}" for each in rooms]
        rows = range(len(table.rows)) if rows is None else rows
        columns = range(len(table.columns)) if columns is None else columns
        spanners = runs(table.columns[c].spanner for c in columns)
        numeric = [table.columns[c].format is not None for c in columns]
        grouped = any(table.rows[r].group for r in rows)
        shape = numeric, [(bool(label), n) for label, n in spanners], grouped
        if (key := json.dumps(shape)) not in self._templates:
            self._templates[key] = self._cache.remember(_template, *shape)
        head, group_heading, line = self._templates[key]

        body, group = [], ""
        for r in rows:
            row, cells = table.rows[r], []
            if row.group != group:
                group = row.group
                body.append(group_heading.format(g=escape(group)))
            if row.key in table.links:
                cells.append(f'<a href="{link(table.links[row.key])}">{escape(row.text)}</a>')
            elif rooms and any(numeric[:1]):
                cells.append(_label_before_figures(row.text, rooms[0]))
            elif words_are_variable:
                cells.append(_variable_if_it_fits(row.text, rooms[0]))
            else:
                cells.append(escape(row.text))
            for at, c in enumerate(columns, 1):
                column, text = table.columns[c], shown.texts[c][r]
                is_figure = bool(text) and isinstance(column.cells[r], Figure)
                edit = text and table.edits and table.edits.get((row.key, column.key))
                mark = shown.marks.get((r, c))
                text = text if is_figure else escape(text)
                if traced and is_figure:
                    text = figure_link(table.cell_name(row, column), text)
                text = f"<{edit}>{text}</{edit}>" if edit else text
                if rooms and column.format:
                    text = opening[at] + (f"{mark}\u00a0{text}" if mark else text) + END
                elif mark:
                    text = f"<i>{mark}</i>\u00a0{text}"
                elif words_are_variable:
                    text = _variable_if_it_fits(shown.texts[c][r], rooms[at] - INDENT)
                cells.append(text)
            body.append(line.format(r=' class="t"' if row.total else "", c=cells))
        heads = [escape(table.stub), *(column_head(*shown.heads[c]) for c in columns)]
        spanned = [escape(label) for label, _ in spanners]
        return f"{head.format(h=heads, s=spanned)}<tbody>{''.join(body)}</tbody>"
