"""Make one filing's outputs in an empty folder: the site, the workbook and the PDF."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from calc.exhibits.model import Exhibit
from calc.results import bulk
from ratefiling import files
from ratefiling.build import forms
from ratefiling.build.request import Request
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.export import RATES_FILE, beside_tables
from ratefiling.pdf import printer
from ratefiling.pdf.parts import Pdf
from ratefiling.progress import Progress
from ratefiling.read.contents import FINDINGS
from ratefiling.review import excerpt
from ratefiling.site import quarto
from ratefiling.site.pages import PDF, WORKBOOK, Site
from ratefiling.typeset import charts, narrative
from ratefiling.typeset.book import Book
from ratefiling.workbook import assembly
from ratefiling.workbook.cell_map import CellMap
from ratefiling.workbook.worksheets import Worksheet

CLASSES_PER_GROUP = 12


def _groups(book: Book) -> Iterator[list[Exhibit]]:
    exhibits = book.ledger.exhibits.values()
    yield from ([each] for each in exhibits if not each.series)
    pages = [each for each in exhibits if each.series]
    yield from (pages[n : n + CLASSES_PER_GROUP] for n in range(0, len(pages), CLASSES_PER_GROUP))


class Publisher:
    """Parts of the PDF go to the workers as soon as they are ready; the rest is done meanwhile."""

    def __init__(
        self, book: Book, folder: Path, workers: Workers, cache: Cache, request: Request
    ) -> None:
        self.book, self._folder, self._cache, self._request = book, folder, cache, request
        self.lacking = "" if request.site_only else workers.printers.ask(printer.lacking)
        made = () if request.site_only else (WORKBOOK,) if self.lacking else (PDF, WORKBOOK)
        self._downloads, self.site = made, Site(book, folder / "site", made)
        self._pdf, self._plan = Pdf(book, workers.printers, cache), CellMap(book)
        self._sheets: dict[str, Worksheet] = {}
        self._drawings = {
            chart: workers.plotter.submit(
                cache, charts.draw, chart.kind, chart.x_label, chart.y_label, chart.points
            )
            for exhibit in book.printed
            for chart in exhibit.charts
        }

    def _printed(self, group: Sequence[Exhibit]) -> bool:
        return group[0].chapter != FINDINGS and not self._request.site_only

    def _in_book(self, exhibit: Exhibit) -> forms.InBook:
        book, linked = self.book, [to for table in exhibit.printed for to in table.links.values()]
        return forms.InBook(
            book.heading(exhibit),
            book.pages[exhibit.name],
            1 if self.site.has_own_page(exhibit) else 2,
            {to: book.address(to) for to in linked},
            {to: book.number(book.ledger.exhibits[to]) for to in linked},
            {chart: self._drawings[chart]() for chart in exhibit.charts},
        )

    def _make(self, group: Sequence[Exhibit]) -> forms.Forms:
        packed, cited = excerpt.pack(group, self.book.ledger)
        around = self._plan.around(group, cited) if self._printed(group) else None
        places = [self._in_book(each) for each in group]
        return self._cache.remember(forms.make, packed, places, around, nested=True)

    def _place(self, group: Sequence[Exhibit], made: forms.Forms) -> None:
        if PDF in self._downloads and self.book.number(group[0]):
            self._pdf.add_exhibits(group, made["sections"])
        if self._printed(group):
            self._sheets |= zip((each.name for each in group), made["sheets"], strict=True)
        for n, exhibit in enumerate(group):
            self.site.add_exhibit(exhibit, made["fragments"][n])
            files.write(self.site.folder / "traces" / f"{exhibit.name}.js", made["traces"][n])
            files.write(self.site.folder / "csv" / f"{exhibit.name}.csv", made["tables"][n])

    def publish(self, progress: Progress) -> None:
        book, request, cache = self.book, self._request, self._cache
        with bulk():
            with progress.stage("prose"):
                self.narrative = narrative.Narrative(book, cache)
                bodies = self.narrative.bodies()
                in_print = (
                    narrative.render(book, cache, "pdf")
                    if narrative.differs_in_print(book)
                    else bodies
                )
                for chapter in book.chapters:
                    self._pdf.add_narrative(chapter, in_print[chapter.key])
            with progress.stage("exhibits"):
                # A series is long and seldom changes, so the workers need not wait behind it.
                # What waits for a chart goes last.
                groups = sorted(_groups(book), key=lambda g: (bool(g[0].charts), bool(g[0].series)))
                for n, group in enumerate(groups, 1):
                    self._place(group, self._make(group))
                    progress.count("exhibits, part", n, len(groups))
                if PDF in self._downloads:
                    self._pdf.start()
                for name, text in beside_tables(book.filing).items():
                    files.write(self.site.folder / "csv" / name, text)
                    if name == RATES_FILE:
                        files.write(self._folder / name, text)
                if request.quarto:
                    bodies = quarto.render(book, self.narrative, cache, request.quarto)
                self.site.finish(bodies, cache)
            if request.site_only:
                return
            with progress.stage("workbook"):
                assembly.write(self._folder / WORKBOOK, self._plan, self._sheets)
            if not self.lacking:
                with progress.stage("PDF"):
                    self._pdf.write(self._folder / PDF, progress, request.volume_bytes)
        for name in self._downloads:  # so that the site is whole wherever it is copied
            shutil.copyfile(self._folder / name, self.site.folder / name)
