"""Make one filing's outputs in an empty folder: the site, the workbook and the PDFs."""

from __future__ import annotations

import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path

from ratefiling import files
from ratefiling.build.document import Document
from ratefiling.build.request import Request
from ratefiling.build.work import Work
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.paths import RATES_FILE
from ratefiling.pdf import printer
from ratefiling.pdf.documents import Documents
from ratefiling.progress import Progress
from ratefiling.read.files.filing_files import FilingFiles
from ratefiling.site import quarto
from ratefiling.site.pages import WORKBOOK, Site
from ratefiling.typeset import narrative
from ratefiling.typeset.plan import Plan


class Publisher:
    """Parts of the PDF go to the workers as soon as they are ready; the rest is done meanwhile."""

    def __init__(
        self, work: Work, own: FilingFiles, workers: Workers, cache: Cache, request: Request
    ) -> None:
        self._work, self._cache, self._request, self.facts = work, cache, request, work.facts
        self.book = Plan(self.facts["skeleton"], work.texts, own, request.variation)
        self.letters, self._workers = work.letters, workers
        self._pdf = Documents(self.book, workers.printers, cache)
        self._document = Document(self._pdf, self.facts["charts"], workers, cache)
        self._lacking = workers.printers.ask(printer.lacking)

    @property
    def lacking(self) -> str:
        """Why there is no PDF, if there is none."""
        return self._lacking()

    @property
    def _downloads(self) -> list[str]:
        return [WORKBOOK] if self.lacking else [*self._pdf.by_file, WORKBOOK]

    @cached_property
    def site(self) -> Site:
        beside = (f"csv/{name}" for name in self.facts["beside"])
        listed = [each.listed for each in self.letters]
        return Site(self.book, [*self._downloads, *beside], self._document.shown, listed)

    def _prose(self) -> dict[str, str]:
        book, terms = self.book, self.facts["terms"]
        self.narrative = narrative.Narrative(book, terms, self._cache)
        bodies = in_print = self.narrative.bodies()
        if narrative.differs_in_print(book):
            in_print = narrative.render(book, terms, self._cache, "pdf")
        for chapter in book.chapters:
            self._pdf.add_narrative(chapter, in_print[chapter.key])
        return bodies

    def _responses(self, folder: Path, progress: Progress) -> None:
        from ratefiling.build.publish_letter import publish_letter

        for letter in self.letters:
            with progress.stage(f"response {letter.response.name}"):
                publish_letter(
                    letter, folder, self._workers, self._cache, self.site, self._request.quarto
                )

    def publish(self, folder: Path, progress: Progress) -> None:
        book, request, cache, site = self.book, self._request, self._cache, folder / "site"
        with progress.stage("prose and exhibits", 0.6), ThreadPoolExecutor(1) as thread:
            prose = thread.submit(self._prose)  # which mostly waits for Pandoc
            self._document.add_exhibits(self._work, book, site, progress, prose)
            bodies = prose.result()
        with progress.stage("workbook", 0.62):
            files.write(folder / WORKBOOK, self._work.workbook())
        with progress.stage("site", 0.72):
            for name, text in self.facts["beside"].items():
                files.write(site / "csv" / name, text)
                if name == RATES_FILE:
                    files.write(folder / name, text)
            if request.quarto:
                bodies = quarto.render(book, self.narrative, cache, request.quarto)
            hits = [*self.facts["search"], *(x for each in self.letters for x in each.hits)]
            for name, make in self.site.files(bodies, hits, cache).items():
                files.write(site / name, make())
        if not self.lacking:
            with progress.stage("PDF", 0.95):
                drawings = self._document.drawings
                self._pdf.write(folder, drawings, progress, request.volume_bytes)
        for name in self._downloads:  # so that the site is whole wherever it is copied
            shutil.copyfile(folder / name, site / name)
        if self.letters:
            self._responses(folder, progress)
