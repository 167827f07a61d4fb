"""An exhibit as HTML: whole for the site, and fitted to pages for the PDF."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypedDict

from markupsafe import Markup

from calc.exhibits.model import Column, Exhibit, Table
from calc.figures.formats import WHOLE
from ratefiling.typeset import charts, fonts, layout
from ratefiling.typeset.markup import FLUSH_LEFT, IN_PDF, PAGE_NUMBER, ROOT, escape, variable
from ratefiling.typeset.shown import show
from ratefiling.typeset.table_html import Tables
from ratefiling.typeset.templating import fill

SHORT = 0.85  # of a page: an exhibit that is never broken across two
KEPT_WHOLE = 24  # rows of a table that is not broken across pages
_CHART_SOURCE = "{chart}"  # text cannot hold it: braces are escaped


class PrintSection(TypedDict):
    """Some prose, an exhibit, or one page of a long exhibit, as HTML for the PDF.

    `height` is an estimate, in pages. `alone` is the exhibit's name if the section must have a page
    to itself, and is empty if it may share one.
    """

    html: str
    landscape: bool
    alone: str
    height: float


class _PrintedTable(NamedTuple):
    """A table, or a part of one, ready for the template. Widths are percentages."""

    caption: str
    widths: list[float]
    body: str
    whole: bool  # True if it must not be broken across pages
    share: float  # of the page's width


def _with_sources(table: Table, numbers: Mapping[str, str]) -> Table:
    """If a table's rows refer to exhibits, put each exhibit's number before its title."""
    if table.refers != "exhibit":
        return table
    titles, *others = table.columns
    cells = [
        ". ".join(filter(None, (numbers[table.links[row.key]], str(title))))
        for row, title in zip(table.rows, titles.cells, strict=True)
    ]
    return replace(table, columns=[titles._replace(label="Source", cells=cells), *others])


def _with_pages(table: Table) -> Table:
    """Add a column of placeholders for the page that each row links to."""
    pages = Column("page", "Page", [PAGE_NUMBER] * len(table.rows), WHOLE)
    return replace(table, columns=[*table.columns, pages], first_number=None)


def _on_one_line(text: str, ems: float) -> str:
    """Mark a text as variable if it fits on one line, so that similar pages share a layout."""
    return Markup(variable(FLUSH_LEFT, escape(text))) if fonts.width(text) < ems - 1 else text


def chart_anchor(exhibit: str, number: int) -> str:
    """The name of the empty box in the PDF that an exhibit's chart is later drawn into."""
    return f"chart:{exhibit}:{number}"


def with_charts(fragment: str, sources: Iterable[str]) -> str:
    """An exhibit's HTML for the site, with the addresses of its charts."""
    for source in sources:
        fragment = fragment.replace(_CHART_SOURCE, source, 1)
    return fragment


class ExhibitHtml:
    """One exhibit with its cells formatted, which can be rendered for the site or for print."""

    def __init__(
        self,
        exhibit: Exhibit,
        heading: str,
        tables: Tables,
        numbers: Mapping[str, str] | None = None,
    ) -> None:
        """`numbers` are those of the exhibits that its rows link to."""
        self.exhibit, self.heading = exhibit, heading
        self._tables = tables
        marks, self._notes = exhibit.footnotes()
        self._shown = [
            show(_with_sources(table, numbers or {}), marks) for table in exhibit.on_page
        ]

    def _fill(self, template: str, **values: object) -> str:
        drawn = [
            (each.title, chart_anchor(self.exhibit.name, n), charts.height(each.kind, each.points))
            for n, each in enumerate(self.exhibit.charts)
        ]
        shared = {"exhibit": self.exhibit, "heading": self.heading, "notes": self._notes}
        return fill(template, charts=drawn, **shared | values)

    def for_site(self, address: Callable[[str], str] | None, level: int = 2) -> str:
        """The exhibit's HTML for the screen, with a heading of this `level`.

        `address` gives the link to another exhibit. Without it the HTML is for a page outside the
        site, and has no traces, links or download.
        """

        def link(to: str) -> str:
            return ROOT + address(to) if address else ""

        tables = [
            (shown.table.title, self._tables.html(shown, link, traced=bool(address)))
            for shown in self._shown
        ]
        return self._fill(
            "exhibit/screen",
            tables=tables,
            level=level,
            download=bool(address),
            source=Markup(_CHART_SOURCE),
        )

    def _printed_table(self, panel: layout.Panel, rows: range, ems: float) -> _PrintedTable:
        """Render some rows of a panel. `ems` is the width of the page."""
        table = panel.shown.table
        title = (
            f"{table.title or self.exhibit.title}, continued" if panel.columns[0] else table.title
        )
        share = sum(panel.widths) / ems
        fills_page = share >= 0.99
        body = self._tables.html(
            panel.shown,
            lambda to: IN_PDF + to,
            traced=False,
            rows=rows,
            columns=panel.columns,
            rooms=[each / share for each in panel.widths] if fills_page else panel.widths,
        )
        whole = len(table.rows) <= KEPT_WHOLE and all(each.format for each in table.columns[1:])
        return _PrintedTable(
            "" if rows.start else title,
            [100 * each / sum(panel.widths) for each in panel.widths],
            body,
            whole and not self.exhibit.series,
            100 if fills_page else 100 * share,
        )

    def for_print(self) -> list[PrintSection]:
        """The exhibit's HTML for the PDF: one section, or one for each page of a long table."""
        exhibit = self.exhibit
        shown = [
            show(_with_pages(x.table), {}) if x.table.refers == "page" else x for x in self._shown
        ]
        drawn = 72 * sum(charts.height(x.kind, x.points) + 0.4 for x in exhibit.charts)
        fit = layout.fit(
            shown, self.heading, self._notes, series=bool(exhibit.series), charts=drawn
        )
        # A section is a list of bands, and a band is one table, or two side by side.
        sections: list[list[list[_PrintedTable]]] = [[]]
        for n, panel in enumerate(fit.panels):
            pages = fit.pages(panel)
            for rows in pages:
                if len(pages) > 1 and (n or rows.start):
                    sections.append([])
                if not panel.beside:
                    sections[-1].append([])
                ems = layout.PAGE[fit.landscape][0] / fit.size
                sections[-1][-1].append(self._printed_table(panel, rows, ems))
        page_width, page_height = layout.PAGE[fit.landscape]
        pages_in_all = 1.0 if exhibit.series else fit.height + drawn / page_height
        height = pages_in_all / len(sections)
        is_paged = bool(exhibit.series) or len(sections) > 1
        alone = is_paged or exhibit.public
        roomy = not (is_paged or exhibit.charts) and fit.roomy
        is_one_block = exhibit.charts or len(fit.panels) == 1
        whole = height < SHORT or (is_one_block and height < 0.97)
        shared: dict[str, object] = {
            "fit": fit,
            "roomy": roomy,
            "alone": alone,
            "short": not alone and whole,
        }
        if exhibit.series or exhibit.public:
            shared["heading"] = _on_one_line(self.heading, page_width / layout.TITLE_SIZE)
        if exhibit.series:
            shared["notes"] = [
                _on_one_line(each, page_width / layout.NOTE_SIZE) for each in self._notes
            ]
        return [
            PrintSection(
                html=self._fill(
                    "exhibit/print", bands=bands, first=n == 1, last=n == len(sections), **shared
                ),
                landscape=fit.landscape,
                alone=exhibit.name if alone else "",
                height=height,
            )
            for n, bands in enumerate(sections, 1)
        ]
