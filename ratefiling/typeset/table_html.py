"""Tables as lean HTML.

great-tables lays out each shape of table once, with tokens for its text. The result, less its
style block, is a template for every table of that shape: the 700 pages of a class book need five.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from html.parser import HTMLParser
from itertools import count

from calc.figures.figure import Figure
from ratefiling.cache import Cache
from ratefiling.typeset.gt import Grid, GridColumn, great_table
from ratefiling.typeset.markup import column_head, escape, figure_link
from ratefiling.typeset.shown import Shown, runs


class _Lean(HTMLParser):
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
        self._within, self._rows = "", count()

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
            kept += _field("r", next(self._rows))
        self.pieces.append(f"<{tag}{kept}>")

    def handle_endtag(self, tag: str) -> None:
        if tag in self.TAGS:
            self.pieces.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if self._within:
            self.pieces.append(data.strip())


def _field(kind: str, number: int) -> str:
    return f"{{{kind}[{number}]}}"


def _template(
    numeric: Sequence[bool], spanners: Sequence[tuple[bool, int]], groups: Sequence[int], rows: int
) -> str:
    """Fields: `h` heads, the stub's first; `s` spanners; `g` groups; `r` rows; `c` cells."""
    width = len(numeric) + 1
    cells = [[_field("c", r * width + c) for r in range(rows)] for c in range(width)]
    grid = Grid(
        _field("h", 0),
        cells[0],
        [
            GridColumn(str(c), (_field("h", c), ""), is_number, cells[c])
            for c, is_number in enumerate(numeric, 1)
        ],
        [(_field("s", n) * labelled, size) for n, (labelled, size) in enumerate(spanners)],
        [(_field("g", n), size) for n, size in enumerate(groups)],
    )
    parser = _Lean()
    parser.feed(great_table(grid).as_raw_html())
    return "".join(parser.pieces)


class Tables:
    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self._templates: dict[str, str] = {}

    def html(
        self,
        shown: Shown,
        link: Callable[[str], str],
        *,
        traced: bool,
        rows: Sequence[int] | None = None,
        columns: Sequence[int] | None = None,
    ) -> str:
        """The head and body of the table, or of some of its rows and columns.

        `link` gives an exhibit's address. If `traced`, each figure links to its trace.
        """
        table = shown.table
        rows = range(len(table.rows)) if rows is None else rows
        columns = range(len(table.columns)) if columns is None else columns
        spanners = runs(table.columns[c].spanner for c in columns)
        groups = [run for run in runs(table.rows[r].group for r in rows) if run[0]]
        numeric = [table.columns[c].format is not None for c in columns]
        shape = (
            numeric,
            [(bool(label), n) for label, n in spanners],
            [n for _, n in groups],
            len(rows),
        )
        if (key := json.dumps(shape)) not in self._templates:
            self._templates[key] = self._cache.remember(_template, *shape)

        cells = []
        for r in rows:
            row = table.rows[r]
            label = escape(row.text)
            cells.append(
                f'<a href="{link(table.links[row.key])}">{label}</a>'
                if row.key in table.links
                else label
            )
            for c in columns:
                column, text = table.columns[c], shown.texts[c][r]
                if text and not isinstance(column.cells[r], Figure):
                    text = escape(text)
                elif text and traced:
                    text = figure_link(table.cell_name(row, column), text)
                if text and (edit := table.edits.get((row.key, column.key))):
                    text = f"<{edit}>{text}</{edit}>"
                if mark := shown.marks.get((r, c)):
                    text = f"<i>{mark}</i>\u00a0{text}"
                cells.append(text)
        heads = [escape(table.stub), *(column_head(*shown.heads[c]) for c in columns)]
        return self._templates[key].format(
            h=heads,
            s=[escape(label) for label, _ in spanners],
            g=[escape(label) for label, _ in groups],
            r=[' class="t"' if table.rows[r].total else "" for r in rows],
            c=cells,
        )
