"""Make one filing's outputs in an empty folder: the site, the workbook and the PDF."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from calc.exhibits.model import Exhibit
from calc.results import bulk
from ratefiling import files
from ratefiling.build import forms
from ratefiling.build.request import Request
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache, call_of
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
from ratefiling.typeset.sections import with_charts
from ratefiling.workbook import assembly
from ratefiling.workbook.cell_map import CellMap
from ratefiling.workbook.worksheets import Worksheet

CLASSES_PER_GROUP = 16


class Publisher:
    """Parts of the PDF go to the workers as soon as they are ready; the rest is done meanwhile."""

    def __init__(
        self, book: Book, folder: Path, workers: Workers, cache: Cache, request: Request
    ) -> None:
        self.book, self._folder, self._cache, self._request = book, folder, cache, request
        self._drawings = {
            chart: workers.draw(cache, chart) for each in book.printed for chart in each.charts
        }
        self._helper = workers.plotter  # which has loaded most of what exhibits need
        self.lacking = workers.printers.ask(printer.lacking)
        self._downloads = (WORKBOOK,) if self.lacking else (PDF, WORKBOOK)
        self.site = Site(book, self._downloads, self._shown)
        self._pdf, self._plan = Pdf(book, workers.printers, cache), CellMap(book)
        self._sheets: dict[str, Worksheet] = {}
        self._fragments: dict[str, str] = {}

    def _shown(self, exhibit: Exhibit) -> str:
        sources = [charts.as_address(self._drawings[each]()) for each in exhibit.charts]
        return with_charts(self._fragments[exhibit.name], sources)

    def _write(self, name: str, content: str | bytes) -> None:
        files.write(self._folder / "site" / name, content)

    def _call(self, group: Sequence[Exhibit]) -> bytes:
        packed, cited = excerpt.pack(group, self.book.ledger)
        around = self._plan.around(group, cited) if group[0].chapter != FINDINGS else None
        return call_of(forms.make, packed, [forms.in_book(self.book, x) for x in group], around)

    def _add(self, group: Sequence[Exhibit], made: forms.Forms) -> None:
        book = self.book
        for n, exhibit in enumerate(group):
            self._fragments[exhibit.name] = made["fragments"][n]
            self._write(f"traces/{exhibit.name}.js", made["traces"][n])
            self._write(f"csv/{exhibit.name}.csv", made["tables"][n])
            if made["sheets"]:
                self._sheets[exhibit.name] = made["sheets"][n]
            if book.number(exhibit) and not self.lacking:
                self._pdf.add_exhibit(exhibit, made["stretches"][n])

    def _prose(self) -> dict[str, str]:
        book = self.book
        self.narrative = narrative.Narrative(book, self._cache)
        bodies = in_print = self.narrative.bodies()
        if narrative.differs_in_print(book):
            in_print = narrative.render(book, self._cache, "pdf")
        for chapter in book.chapters:
            self._pdf.add_narrative(chapter, in_print[chapter.key])
        return bodies

    def _exhibits(self, progress: Progress) -> None:
        """A series goes last, so that the workers have the rest to typeset meanwhile."""
        exhibits, cache = self.book.ledger.exhibits.values(), self._cache
        for each in (each for each in exhibits if not each.series):
            self._add([each], cache.recall(self._call([each]), nested=True))
        if not self.lacking:
            self._pdf.start()
        pages = [each for each in exhibits if each.series]
        groups = [pages[n : n + CLASSES_PER_GROUP] for n in range(0, len(pages), CLASSES_PER_GROUP)]
        made = self._helper.share(cache, map(self._call, groups))
        for n, pair in enumerate(zip(groups, made, strict=True), 1):
            self._add(*pair)
            progress.count("class pages, part", n, len(groups))

    def publish(self, progress: Progress) -> None:
        book, request, cache = self.book, self._request, self._cache
        with bulk():
            with progress.stage("prose"):
                bodies = self._prose()
            with progress.stage("exhibits"):
                self._exhibits(progress)
            with progress.stage("workbook"):
                assembly.write(self._folder / WORKBOOK, self._plan, self._sheets)
            with progress.stage("site"):
                for name, text in beside_tables(book.filing).items():
                    self._write(f"csv/{name}", text)
                    if name == RATES_FILE:
                        files.write(self._folder / name, text)
                if request.quarto:
                    bodies = quarto.render(book, self.narrative, cache, request.quarto)
                for name, make in self.site.files(bodies, cache).items():
                    self._write(name, make())
            if not self.lacking:
                with progress.stage("PDF"):
                    self._pdf.write(
                        self._folder / PDF, self._drawings, progress, request.volume_bytes
                    )
        for name in self._downloads:  # so that the site is whole wherever it is copied
            shutil.copyfile(self._folder / name, self._folder / "site" / name)
