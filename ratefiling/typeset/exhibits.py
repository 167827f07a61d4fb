"""An exhibit as HTML: whole for the site, and fitted to pages for the PDF."""

from __future__ import annotations

import base64
from collections.abc import Callable, Sequence

from calc.core.exhibit import Chart, Exhibit
from ratefiling.typeset import layout
from ratefiling.typeset.markup import IN_PDF, ROOT, escape
from ratefiling.typeset.tables import Shown, Tables, show

# Gives a chart's SVG.
Drawings = Callable[[Chart], bytes]


class Setting:
    """One exhibit, ready to be set either way."""

    def __init__(self, exhibit: Exhibit, heading: str, tables: Tables, drawings: Drawings) -> None:
        self.exhibit, self.heading = exhibit, escape(heading)
        self._tables, self._drawings = tables, drawings
        marks, self._notes = exhibit.footnotes()
        self._shown = [show(table, marks) for table in exhibit.printed]

    def _closing(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes)
        charts = "".join(
            f'<figure><figcaption>{escape(chart.title)}</figcaption><img alt="Chart: {escape(chart.title)}. Its figures are in the tables." '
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
                f'<div class="scroll" tabindex="0" role="group" aria-label="{label}"><table>{body}</table></div>'
            )
        download = f'<a class="download" href="{ROOT}csv/{name}.csv" download>CSV</a>' * bool(
            address
        )
        heading = f"<h{level}>{self.heading}</h{level}>"
        return f'<section class="exhibit" id="{name}"><div class="heading">{heading}{download}</div>{"".join(parts)}{self._closing()}</section>'

    def _printed_table(
        self,
        shown: Shown,
        rows: Sequence[int],
        columns: Sequence[int],
        ems: Sequence[float],
        title: str,
    ) -> str:
        cols = "".join(f'<col style="width:{100 * each / sum(ems):.2f}%">' for each in ems)
        body = self._tables.html(
            shown, lambda to: IN_PDF + to, traced=False, rows=rows, columns=columns
        )
        caption = f"<h3>{escape(title)}</h3>" * bool(title)
        table = f"{caption}<table><colgroup>{cols}</colgroup>{body}</table>"
        return (
            f'<div class="whole">{table}</div>'
            if len(rows) <= 24 and not self.exhibit.series
            else table
        )

    def for_print(self) -> list[str]:
        """Sections that each start a page: one, unless a long table is set a page at a time."""
        needs = [layout.needs(shown) for shown in self._shown]
        fit = layout.choose(needs, one_page=bool(self.exhibit.series))
        sections = [f'<h2 id="{self.exhibit.name}">{self.heading}</h2>']
        for n, (shown, need) in enumerate(zip(self._shown, needs, strict=True)):
            table = shown.table
            for panel, columns in enumerate(layout.panels(need, fit)):
                ems = layout.widths(need, columns, fit)
                title = f"{table.title or self.exhibit.title}, continued" if panel else table.title
                long = len(table.rows) > layout.LONG
                for page, rows in enumerate(
                    layout.pages(shown, columns, ems, fit) if long else [range(len(table.rows))]
                ):
                    if long and (page or panel or n):
                        sections.append("")
                    sections[-1] += self._printed_table(
                        shown, rows, columns, ems, "" if page else title
                    )
        sections[-1] += self._closing()
        style = f'class="exhibit{" landscape" * fit.landscape}{" series" * bool(self.exhibit.series)}" style="font-size:{fit.size}pt"'
        return [f"<section {style}>{section}</section>" for section in sections]
