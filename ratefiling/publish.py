"""Make one filing's outputs in an empty folder: the site, the workbook and the PDF."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from calc.core.exhibit import Chart, Exhibit
from calc.results import bulk
from ratefiling import files
from ratefiling.build import Request
from ratefiling.cache import Cache
from ratefiling.export import exhibit_csv
from ratefiling.progress import Progress
from ratefiling.review import trace
from ratefiling.review.workbook import workbook
from ratefiling.typeset import charts, narrative, quarto
from ratefiling.typeset.book import Book
from ratefiling.typeset.exhibits import Setting
from ratefiling.typeset.pdf import CLASSES_PER_PART, Pdf
from ratefiling.typeset.site import DOWNLOADS, Site
from ratefiling.typeset.tables import Tables
from ratefiling.typeset.workers import Workers


class Publisher:
    """Parts of the PDF go to the workers first; the site and workbook are made while they run."""

    def __init__(
        self, book: Book, folder: Path, workers: Workers, cache: Cache, options: Request
    ) -> None:
        self.book, self.folder, self._cache, self._options = book, folder, cache, options
        self.site = Site(book, folder / "site", downloads=not options.site_only)
        self._pdf = Pdf(book, workers, cache)
        self._tables = Tables(cache)
        self._drawings = {
            chart: workers.submit(
                cache, charts.draw, chart.kind, chart.x_label, chart.y_label, chart.points
            )
            for exhibit in book.printed
            for chart in exhibit.charts
        }

    def _drawing(self, chart: Chart) -> bytes:
        return self._drawings[chart]()

    def _set(self, exhibit: Exhibit) -> list[str]:
        """Add an exhibit to the site, and return its sections for print."""
        book = self.book
        setting = Setting(exhibit, book.heading(exhibit), self._tables, self._drawing)
        self.site.add_exhibit(
            exhibit, setting.for_site(book.address, 1 if self.site.has_own_page(exhibit) else 2)
        )
        return setting.for_print() if book.number(exhibit) and not self._options.site_only else []

    def _set_all(self, exhibits: Sequence[Exhibit]) -> None:
        for exhibit in exhibits:
            self._pdf.add_exhibit(exhibit, self._set(exhibit))

    def _set_series(self, pages: Sequence[Exhibit]) -> None:
        for start in range(0, len(pages), CLASSES_PER_PART):
            some = pages[start : start + CLASSES_PER_PART]
            if sections := [section for page in some for section in self._set(page)]:
                self._pdf.add_series(some, sections)

    def _traces(self, exhibit: Exhibit) -> None:
        book, name = self.book, exhibit.name
        files.write(
            self.site.folder / "traces" / f"{name}.js",
            trace.script(name, book.ledger, book.heading(exhibit), book.pages[name]),
        )
        files.write(self.site.folder / "csv" / f"{name}.csv", exhibit_csv(exhibit))

    def publish(self, progress: Progress) -> None:
        book, options, exhibits = self.book, self._options, list(self.book.ledger.exhibits.values())
        with bulk():
            with progress.stage("prose and tables"):
                bodies = narrative.render(book, self._cache)
                for chapter in book.chapters:
                    if chapter.printed and not options.site_only:
                        self._pdf.add_narrative(chapter, bodies[chapter.key])
                self._set_all([each for each in exhibits if not each.series and not each.charts])
                self._set_series([each for each in exhibits if each.series])
                self._set_all([each for each in exhibits if each.charts])
            with progress.stage("site"):
                for exhibit in exhibits:
                    self._traces(exhibit)
                self.site.finish(
                    quarto.render(book, self._cache, options.quarto) if options.quarto else bodies
                )
            if options.site_only:
                return
            with progress.stage("workbook"):
                files.write(self.folder / "filing.xlsx", workbook(book))
            with progress.stage("PDF"):
                self._pdf.write(self.folder / "filing.pdf", progress, options.volume_bytes)
        for name in DOWNLOADS:  # so that the site is whole wherever it is copied
            shutil.copyfile(self.folder / name, self.site.folder / name)
