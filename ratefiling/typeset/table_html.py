"""Tables as lean HTML.

great-tables lays out each shape of table once, with tokens for its text. The result, less its
style block, is a template for every table of that shape: the 700 pages of a class book need five.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from calc.exhibits.model import Table
from calc.figures.figure import Figure
from ratefiling.cache import Cache
from ratefiling.typeset.markup import escape, figure_link

Marks = Mapping[tuple[str, str, str], str]


class Shown(NamedTuple):
    """A table with its cells as the text to print, by column."""

    table: Table
    heads: list[tuple[str, str]]
    texts: list[list[str]]
    marks: dict[tuple[int, int], str]  # by row and column


def show(table: Table, marks: Marks) -> Shown:
    texts = []
    for column in table.columns:
        cells = [
            (row.format or column.format).text(cell.value)
            if isinstance(cell, Figure) and column.format
            else cell or ""
            for row, cell in zip(table.rows, column.cells, strict=False)
        ]
        texts.append([*map(str, cells), *[""] * (len(table.rows) - len(cells))])
    placed = {}
    if own := {
        (row, column): mark for (name, row, column), mark in marks.items() if name == table.name
    }:
        rows = {row.key: r for r, row in enumerate(table.rows)}
        columns = {column.key: c for c, column in enumerate(table.columns)}
        placed = {(rows[row], columns[column]): mark for (row, column), mark in own.items()}
    return Shown(table, table.heads(), texts, placed)


def _runs(labels: Iterable[str]) -> list[tuple[str, int]]:
    return [(label, len(list(run))) for label, run in groupby(labels)]


def _template(
    numeric: Sequence[bool], spanners: Sequence[tuple[bool, int]], groups: Sequence[int], rows: int
) -> str:
    """Fields: `h` heads, the stub's first; `s` spanners; `g` groups; `r` rows; `c` cells."""
    import pandas as pd
    from great_tables import GT

    width = len(numeric) + 1
    frame = pd.DataFrame(
        {f"@h[{c}]@": [f"@c[{r * width + c}]@" for r in range(rows)] for c in range(width)}
    )
    heads = list(frame.columns)
    if groups:
        frame["group"] = [f"@g[{g}]@" for g, size in enumerate(groups) for _ in range(size)]
    table = GT(frame, rowname_col=heads[0], groupname_col="group" if groups else None, id="t")
    table = table.tab_stubhead(heads[0]).cols_align("left", heads[1:])
    if figures := [head for head, is_number in zip(heads[1:], numeric, strict=True) if is_number]:
        table = table.cols_align("right", figures)
    start = 1
    for n, (labelled, size) in enumerate(spanners):
        if labelled:
            table = table.tab_spanner(f"@s[{n}]@", heads[start : start + size], id=f"s{n}")
        start += size

    def lean(tag: re.Match[str]) -> str:
        kept = "".join(re.findall(r' (?:scope="\w+"|(?:row|col)span="(?!1")\d+")', tag[2]))
        styles = {"gt_left": "l", "gt_column_spanner_outer": "s", "gt_group_heading": "g"}
        style = next(
            (short for name, short in styles.items() if re.search(rf"\b{name}\b", tag[2])), ""
        )
        return f"<{tag[1]}{kept}" + (
            f' class="{style}">' if style and "gt_stub" not in tag[2] else ">"
        )

    html = table.as_raw_html()
    html = html[html.index("<thead") : html.rindex("</table>")]
    html = re.sub(r"\s*\n\s*|</?span[^>]*>", "", html)
    html = re.sub(r"<(t[hdr]|tbody|thead)\b([^>]*)>", lean, html)
    html = re.sub(
        r'<tr>(?=<th scope="row">@c\[(\d+)\])', lambda row: f"<tr@r[{int(row[1]) // width}]@>", html
    )
    return re.sub(r"@(\w\[\d+\])@", r"{\1}", html)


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
        spanners = _runs(table.columns[c].spanner for c in columns)
        groups = [run for run in _runs(table.rows[r].group for r in rows) if run[0]]
        numeric = [table.columns[c].format is not None for c in columns]
        shape = (
            numeric,
            [(bool(label), n) for label, n in spanners],
            [n for _, n in groups],
            len(rows),
        )
        if (key := json.dumps(shape)) not in self._templates:
            self._templates[key] = self._cache.remember(lambda: _template(*shape), "table", key)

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
                if mark := shown.marks.get((r, c)):
                    text = f"<i>{mark}</i>\u00a0{text}"
                cells.append(text)
        heads = [escape(table.stub)]
        for label, below in (shown.heads[c] for c in columns):
            heads.append(escape(label) + (f"<br><i>{escape(below)}</i>" if below else ""))
        return self._templates[key].format(
            h=heads,
            s=[escape(label) for label, _ in spanners],
            g=[escape(label) for label, _ in groups],
            r=[' class="t"' if table.rows[r].total else "" for r in rows],
            c=cells,
        )
