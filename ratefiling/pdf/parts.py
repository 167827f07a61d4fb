"""The PDF: parts typeset apart from each other, then the index and running heads that join them.

No part knows its page number, so a change to one leaves the others as they are in the cache.
"""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from calc.exhibits.model import Exhibit
from ratefiling.cache import Cache
from ratefiling.paths import BOOK
from ratefiling.pdf import binding, printer
from ratefiling.pdf.binding import Bookmark
from ratefiling.pool import Job, Pool
from ratefiling.progress import Progress
from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.markup import IN_PDF
from ratefiling.typeset.templating import fill

HEADS_PER_PART = 60
LONGEST_VARIATION = 240  # characters that two lines above the running head will hold


@dataclass(frozen=True)
class PdfPart:
    owner: Chapter | Exhibit | None
    job: Job

    def result(self) -> tuple[list[list[str]], bytes]:
        anchors, _, pdf = self.job().partition(b"\n")
        return json.loads(anchors), pdf


class _RunningHead(NamedTuple):
    number: int
    landscape: bool
    place: str
    subject: str


class Pdf:
    def __init__(self, book: Book, printers: Pool, cache: Cache) -> None:
        self.book, self._printers, self._cache = book, printers, cache
        self._css = (BOOK / "print.css").read_text("utf-8")
        self._parts: dict[str, list[PdfPart]] = {}

    def _part(self, owner: Chapter | Exhibit | None, html: str) -> PdfPart:
        return PdfPart(owner, self._printers.submit(self._cache, printer.typeset, html, self._css))

    def add_exhibits(self, exhibits: Sequence[Exhibit], sections: Sequence[str]) -> None:
        """One exhibit, or some pages of a series, which share a part to share its fonts."""
        first = exhibits[0]
        owner = self.book.ledger.exhibits[first.series or first.name]
        parts = ["".join(sections)] if first.series else sections
        self._parts[first.name] = [self._part(owner, html) for html in parts]

    def add_narrative(self, chapter: Chapter, html: str) -> None:
        """In print a chapter's exhibits follow its prose, and its figures are not links."""
        html = re.sub(
            r'<span class="figure"><a [^>]*>([^<]*)</a></span>',
            r'<span class="figure">\1</span>',
            html,
        )
        html = re.sub(
            r'<a class="ref" data-to="([^"]*)" href="[^"]*"', rf'<a href="{IN_PDF}\1"', html
        )
        section = fill("pdf/narrative", chapter=chapter, body=html)
        self._parts[chapter.key] = [self._part(chapter, section)]

    def _front(self, pages: Mapping[str, int]) -> PdfPart:
        return self._part(None, fill("pdf/front", book=self.book, pages=pages))

    def _heads(
        self, owners: Sequence[Chapter | Exhibit | None], landscape: Sequence[bool]
    ) -> list[PdfPart]:
        """A transparent page to lay over each page."""
        book, seen, heads = self.book, Counter[str](), []
        for n, (owner, wide) in enumerate(zip(owners, landscape, strict=True), 1):
            subject, place = "", "Index of exhibits"
            if isinstance(owner, Exhibit):
                seen[owner.name] += 1
                subject, place = owner.title, f"{book.number(owner)}, page {seen[owner.name]}"
            elif owner:
                place = owner.title
            heads.append(_RunningHead(n, wide, place, subject))
        variation = book.filing.variation.notice(LONGEST_VARIATION)
        batches = (heads[n : n + HEADS_PER_PART] for n in range(0, len(heads), HEADS_PER_PART))
        return [
            self._part(
                None,
                fill("pdf/heads", book=book, pages=each, count=len(heads), variation=variation),
            )
            for each in batches
        ]

    def _bookmarks(self, pages: Mapping[str, int]) -> list[Bookmark]:
        marks = [Bookmark("Cover", 0, []), Bookmark("Index of exhibits", 1, [])]
        for chapter in (each for each in self.book.chapters if each.printed):
            marks.append(Bookmark(chapter.title, pages[chapter.key] - 1, []))
            for exhibit in chapter.exhibits:
                parent = marks[-1].children[-1] if exhibit.series else marks[-1]
                parent.children.append(
                    Bookmark(self.book.heading(exhibit), pages[exhibit.name] - 1, [])
                )
        return marks

    def write(self, path: Path, progress: Progress, volume_bytes: int | None) -> None:
        names = [
            name
            for c in self.book.chapters
            if c.printed
            for name in (c.key, *(e.name for e in c.exhibits))
        ]
        parts = [part for name in names for part in self._parts.get(name, ())]
        owners: list[Chapter | Exhibit | None] = []
        starts, documents, wanted = {}, [], set(names)
        for n, part in enumerate(parts, 1):
            anchors, pdf = part.result()
            progress.count("typesetting part", n, len(parts))
            documents.append(pdf)
            for page in anchors:
                owners.append(part.owner)
                for name in wanted.intersection(page):
                    # A heading in the prose may have the same name as a chapter.
                    if not isinstance(part.owner, Chapter) or name == part.owner.key:
                        starts[name] = len(owners)

        # The index gives page numbers, which depend on its own length.
        length, anchors, pdf = 0, [[], []], b""
        while length != len(anchors):
            length = len(anchors)
            pages = {name: length + page for name, page in starts.items()}
            anchors, pdf = self._front(pages).result()
        with binding.Binder([pdf, *documents]) as binder:
            heads = self._heads([None] * length + owners, binder.landscape())
            binder.overlay([part.result()[1] for part in heads])
            outline = binding.Outline(
                self.book.title,
                self.book.about.filer,
                self._bookmarks(pages),
                {n: p - 1 for n, p in pages.items()},
            )
            binder.save(path, outline)
        if volume_bytes:
            binding.split(path, outline, volume_bytes)
