"""An exhibit as HTML: whole for the site, and fitted to pages for the PDF."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypedDict

from calc.exhibits.model import Chart, Column, Exhibit, Table
from calc.figures.formats import WHOLE
from ratefiling.typeset import layout
from ratefiling.typeset.markup import IN_PDF, PAGE_NUMBER, ROOT
from ratefiling.typeset.shown import show
from ratefiling.typeset.table_html import Tables
from ratefiling.typeset.templating import fill

SHORT, CHART = 0.45, 0.3  # of a page: an exhibit that is never broken across two, and a chart
KEPT_WHOLE = 24  # rows of a table that is not broken across pages
# Gives a chart's SVG.
Drawings = Callable[[Chart], bytes]


class Stretch(TypedDict):
    """A stretch of the PDF, about `height` pages long. One that is `alone` shares no page."""

    html: str
    landscape: bool
    alone: bool
    height: float


class _Printed(NamedTuple):
    """A table, or a part of one, on a page. Its widths are percentages."""

    caption: str
    widths: list[float]
    body: str
    whole: bool
    share: float  # of the page's width


def _with_sources(table: Table, numbers: Mapping[str, str]) -> Table:
    """Its first column names the exhibits that its rows come from."""
    if table.refers != "exhibit":
        return table
    titles, *others = table.columns
    cells = [
        ". ".join(filter(None, (numbers[table.links[row.key]], str(title))))
        for row, title in zip(table.rows, titles.cells, strict=True)
    ]
    return replace(table, columns=[titles._replace(label="Source", cells=cells), *others])


def _with_pages(table: Table) -> Table:
    pages = Column("page", "Page", [PAGE_NUMBER] * len(table.rows), WHOLE)
    return replace(table, columns=[*table.columns, pages], first_number=None)


class ExhibitHtml:
    """One exhibit, ready to be set either way."""

    def __init__(
        self,
        exhibit: Exhibit,
        heading: str,
        tables: Tables,
        drawings: Drawings,
        numbers: Mapping[str, str] | None = None,
    ) -> None:
        """`numbers` are those of the exhibits that its rows link to."""
        self.exhibit, self.heading = exhibit, heading
        self._tables, self._drawings = tables, drawings
        marks, self._notes = exhibit.footnotes()
        self._shown = [
            show(_with_sources(table, numbers or {}), marks) for table in exhibit.printed
        ]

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

    def _printed(self, panel: layout.Panel, rows: range, ems: float) -> _Printed:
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
            100 * sum(panel.widths) / ems,
        )

    def for_print(self) -> list[Stretch]:
        """One section, unless a long table is set a page at a time."""
        exhibit = self.exhibit
        shown = [
            show(_with_pages(x.table), {}) if x.table.refers == "page" else x for x in self._shown
        ]
        fit = layout.fit(shown, self.heading, self._notes, series=bool(exhibit.series))
        sections: list[list[list[_Printed]]] = [[]]
        for n, panel in enumerate(fit.panels):
            pages = fit.pages(panel)
            for rows in pages:
                if len(pages) > 1 and (n or rows.start):
                    sections.append([])
                sections[-1] += [] if panel.beside else [[]]
                ems = layout.PAGE[fit.landscape][0] / fit.size
                sections[-1][-1].append(self._printed(panel, rows, ems))
        height = (1 if exhibit.series else fit.height + CHART * len(exhibit.charts)) / len(sections)
        alone = bool(exhibit.series) or len(sections) > 1
        roomy = not (alone or exhibit.charts) and fit.roomy
        is_one = exhibit.charts or len(fit.panels) == 1
        whole = height < SHORT or (is_one and height < 0.97)
        shared = {"fit": fit, "roomy": roomy, "alone": alone, "short": not alone and whole}
        return [
            Stretch(
                html=self._fill(
                    "exhibit/print", bands=bands, first=n == 1, last=n == len(sections), **shared
                ),
                landscape=fit.landscape,
                alone=alone,
                height=height,
            )
            for n, bands in enumerate(sections, 1)
        ]
