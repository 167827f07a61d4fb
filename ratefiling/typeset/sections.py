"""An exhibit as HTML: whole for the site, and fitted to pages for the PDF."""

from __future__ import annotations

import base64
from collections.abc import Callable

from calc.exhibits.model import Chart, Exhibit
from ratefiling.typeset import layout
from ratefiling.typeset.markup import IN_PDF, ROOT, escape
from ratefiling.typeset.table_html import Tables, show

KEPT_WHOLE = 24  # rows of a table that is not broken across pages
# Gives a chart's SVG.
Drawings = Callable[[Chart], bytes]


class ExhibitHtml:
    """One exhibit, ready to be set either way."""

    def __init__(self, exhibit: Exhibit, heading: str, tables: Tables, drawings: Drawings) -> None:
        self.exhibit, self.heading = exhibit, heading
        self._tables, self._drawings = tables, drawings
        marks, self._notes = exhibit.footnotes()
        self._shown = [show(table, marks) for table in exhibit.printed]

    def _closing(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes)
        charts = "".join(
            f'<figure><figcaption>{escape(chart.title)}</figcaption><img alt="Chart: '
            f'{escape(chart.title)}. Its figures are in the tables." '
            f'src="data:image/svg+xml;base64,{base64.b64encode(self._drawings(chart)).decode()}"></figure>'
            for chart in self.exhibit.charts
        )
        return (f'<div class="notes">{notes}</div>' if notes else "") + charts

    def for_site(self, address: Callable[[str], str] | None, level: int = 2) -> str:
        """Without `address` it stands alone: no traces, links or download."""
        name, parts = self.exhibit.name, []
        for shown in self._shown:
            title = shown.table.title
            body = self._tables.html(
                shown, lambda to: ROOT + address(to) if address else "", traced=bool(address)
            )
            label = escape(f"{self.exhibit.title}: {title}" if title else self.exhibit.title)
            parts.append(f'<p class="caption">{escape(title)}</p>' * bool(title))
            parts.append(
                f'<div class="scroll" tabindex="0" role="group" aria-label="{label}"><table>'
                f"{body}</table></div>"
            )
        download = f'<a class="download" href="{ROOT}csv/{name}.csv" download>CSV</a>' * bool(
            address
        )
        heading = f"<h{level}>{escape(self.heading)}</h{level}>"
        return (
            f'<section class="exhibit" id="{name}"><div class="heading">{heading}{download}</div>'
            f"{''.join(parts)}{self._closing()}</section>"
        )

    def _printed_table(self, panel: layout.Panel, rows: range) -> str:
        table = panel.shown.table
        title = (
            f"{table.title or self.exhibit.title}, continued" if panel.columns[0] else table.title
        )
        caption = f"<h3>{escape(title)}</h3>" if title and not rows.start else ""
        cols = "".join(
            f'<col style="width:{100 * each / sum(panel.widths):.2f}%">' for each in panel.widths
        )
        body = self._tables.html(
            panel.shown, lambda to: IN_PDF + to, traced=False, rows=rows, columns=panel.columns
        )
        html = f"{caption}<table><colgroup>{cols}</colgroup>{body}</table>"
        whole = len(table.rows) <= KEPT_WHOLE and all(each.format for each in table.columns[1:])
        return f'<div class="whole">{html}</div>' if whole and not self.exhibit.series else html

    def for_print(self) -> list[str]:
        """Sections that each start a page: one, unless a long table is set a page at a time."""
        exhibit = self.exhibit
        fit = layout.fit(self._shown, self.heading, self._notes, series=bool(exhibit.series))
        sections = [f'<h2 id="{exhibit.name}">{escape(self.heading)}</h2>']
        for n, panel in enumerate(fit.panels):
            pages = fit.pages(panel)
            for rows in pages:
                if len(pages) > 1 and (n or rows.start):
                    sections.append("")
                sections[-1] += self._printed_table(panel, rows)
        sections[-1] += self._closing()
        roomy = not (exhibit.series or exhibit.charts) and len(sections) == 1 and fit.roomy
        classes = "exhibit" + " landscape" * fit.landscape + " roomy" * roomy
        opening = f'<section class="{classes}" style="font-size:{fit.size}pt">'
        return [f"{opening}{section}</section>" for section in sections]
