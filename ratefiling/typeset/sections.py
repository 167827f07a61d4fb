"""An exhibit as HTML: whole for the site, and fitted to pages for the PDF."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import NamedTuple

from calc.exhibits.model import Chart, Exhibit
from ratefiling.typeset import layout
from ratefiling.typeset.markup import IN_PDF, ROOT
from ratefiling.typeset.shown import show
from ratefiling.typeset.table_html import Tables
from ratefiling.typeset.templating import fill

KEPT_WHOLE = 24  # rows of a table that is not broken across pages
# Gives a chart's SVG.
Drawings = Callable[[Chart], bytes]


class _Printed(NamedTuple):
    """A table, or a part of one, on a page. Its widths are percentages."""

    caption: str
    widths: list[float]
    body: str
    whole: bool


class ExhibitHtml:
    """One exhibit, ready to be set either way."""

    def __init__(self, exhibit: Exhibit, heading: str, tables: Tables, drawings: Drawings) -> None:
        self.exhibit, self.heading = exhibit, heading
        self._tables, self._drawings = tables, drawings
        marks, self._notes = exhibit.footnotes()
        self._shown = [show(table, marks) for table in exhibit.printed]

    def _fill(self, template: str, **values: object) -> str:
        charts = [
            (chart.title, base64.b64encode(self._drawings(chart)).decode())
            for chart in self.exhibit.charts
        ]
        shared = {"exhibit": self.exhibit, "heading": self.heading, "notes": self._notes}
        return fill(template, charts=charts, **shared, **values)

    def for_site(self, address: Callable[[str], str] | None, level: int = 2) -> str:
        """Without `address` it stands alone: no traces, links or download."""

        def link(to: str) -> str:
            return ROOT + address(to) if address else ""

        tables = [
            (shown.table.title, self._tables.html(shown, link, traced=bool(address)))
            for shown in self._shown
        ]
        return self._fill("exhibit/screen", tables=tables, level=level, download=bool(address))

    def _printed(self, panel: layout.Panel, rows: range) -> _Printed:
        table = panel.shown.table
        title = (
            f"{table.title or self.exhibit.title}, continued" if panel.columns[0] else table.title
        )
        body = self._tables.html(
            panel.shown, lambda to: IN_PDF + to, traced=False, rows=rows, columns=panel.columns
        )
        whole = len(table.rows) <= KEPT_WHOLE and all(each.format for each in table.columns[1:])
        return _Printed(
            "" if rows.start else title,
            [100 * each / sum(panel.widths) for each in panel.widths],
            body,
            whole and not self.exhibit.series,
        )

    def for_print(self) -> list[str]:
        """Sections that each start a page: one, unless a long table is set a page at a time."""
        exhibit = self.exhibit
        fit = layout.fit(self._shown, self.heading, self._notes, series=bool(exhibit.series))
        sections: list[list[_Printed]] = [[]]
        for n, panel in enumerate(fit.panels):
            pages = fit.pages(panel)
            for rows in pages:
                if len(pages) > 1 and (n or rows.start):
                    sections.append([])
                sections[-1].append(self._printed(panel, rows))
        roomy = not (exhibit.series or exhibit.charts) and len(sections) == 1 and fit.roomy
        return [
            self._fill(
                "exhibit/print",
                tables=tables,
                fit=fit,
                roomy=roomy,
                first=n == 1,
                last=n == len(sections),
            )
            for n, tables in enumerate(sections, 1)
        ]
