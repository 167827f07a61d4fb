"""A filing's PDFs: the filing itself, its workpapers, and its manual pages."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ratefiling.cache import Cache
from ratefiling.paths import FILING_PDF, MANUAL_PDF, WORKPAPERS_PDF
from ratefiling.pdf import binding, flow, running_heads
from ratefiling.pdf.binding import Bookmark
from ratefiling.pdf.gathering import Pages
from ratefiling.pdf.parts import Pdf
from ratefiling.pool import Job, Pool
from ratefiling.progress import Progress
from ratefiling.typeset.plan import Chapter, Plan
from ratefiling.typeset.sections import PrintSection


class ManualPdf(Pdf):
    """The public exhibits alone, with no cover, no index and no exhibit numbers.

    A heading is filled in after layout, so these pages use the layouts of the filing's.
    """

    has_front = False

    def _sources(self) -> list[flow.PartSource]:
        sources: list[flow.PartSource] = []
        for chapter in self.book.chapters:
            for exhibit in chapter.exhibits:
                first, *others = (each["html"] for each in self._sections[exhibit.name])
                unnumbered = first.replace(f"{self.book.number(exhibit)}. ", "", 1)
                sources += (
                    flow.PartSource(chapter, x, exhibit.name) for x in (unnumbered, *others)
                )
        return sources

    def _bookmarks(self, pages: Mapping[str, int]) -> list[Bookmark]:
        return [Bookmark(self.book.exhibits[x].title, pages[x] - 1, []) for x in self.book.numbers]

    def _heads(self, pages: Pages, anchors: Sequence[Mapping[str, list[float]]]) -> Iterator[str]:
        book = self.book
        titles = (next(book.exhibits[x].title for x in book.numbers if x in on) for on in anchors)
        subjects = [(book.document, title) for title in titles]
        continued = running_heads.continuations(book, anchors, numbered=False)
        return running_heads.with_subjects(
            book, subjects, continued, pages.is_landscape, book.title, has_cover=False
        )


class Documents:
    """The PDFs of one filing in the making, which share all that is typeset. It is used as a `Pdf`.

    `by_file` has only those that the filing has something for.
    """

    def __init__(self, book: Plan, printers: Pool, cache: Cache) -> None:
        self._filed = Pdf(book.as_filed(), printers, cache)
        self.by_file = {FILING_PDF: self._filed}
        for file, kind, own in (
            (WORKPAPERS_PDF, Pdf, book.as_workpapers()),
            (MANUAL_PDF, ManualPdf, book.as_manual()),
        ):
            if own.chapters:
                self.by_file[file] = kind(own, printers, cache)
                self.by_file[file].share_with(self._filed)

    def add_exhibit(
        self, name: str, sections: Sequence[PrintSection], shapes: Mapping[str, tuple[Any, ...]]
    ) -> None:
        for pdf in self.by_file.values():
            pdf.add_exhibit(name, sections, shapes)

    def add_narrative(self, chapter: Chapter, html: str) -> None:
        """The workpapers have only the heading of a chapter whose prose is filed."""
        if own := self._filed.book.chapter(chapter.key):
            self._filed.add_narrative(own, html)
        workpapers = self.by_file.get(WORKPAPERS_PDF)
        if workpapers and (own := workpapers.book.chapter(chapter.key)):
            workpapers.add_narrative(own, html if chapter.workpaper else "")

    def start(self) -> None:
        for pdf in self.by_file.values():
            pdf.start()

    def write(
        self,
        folder: Path,
        drawings: Mapping[str, Sequence[Job]],
        progress: Progress,
        volume_bytes: int | None,
    ) -> None:
        """The filing always has volumes if they are asked for, and the others if they need them."""
        for file, pdf in self.by_file.items():
            outline = pdf.write(folder / file, drawings, progress)
            if volume_bytes and (
                pdf is self._filed or (folder / file).stat().st_size > volume_bytes
            ):
                binding.split(folder / file, outline, volume_bytes)
