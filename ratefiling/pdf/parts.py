"""The PDF: parts typeset apart from each other, then the index and running heads that join them.

Only an index knows page numbers, so a change to one part leaves the others in the cache.
"""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from calc.exhibits.model import Exhibit
from ratefiling.cache import Cache
from ratefiling.paths import BOOK
from ratefiling.pdf import attached, binding, flow, printer
from ratefiling.pdf.binding import Bookmark
from ratefiling.pool import Job, Pool
from ratefiling.progress import Progress
from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.markup import IN_PDF, PAGE_NUMBER
from ratefiling.typeset.sections import Stretch
from ratefiling.typeset.templating import fill

HEADS_PER_PART = 60
LONGEST_VARIATION = 240  # characters that two lines above the running head will hold
_PAGE_OF_ROW = re.compile(rf'(href="{IN_PDF}([^"]*)".*?){PAGE_NUMBER}')


class Typeset(NamedTuple):
    """`anchors` are those on each page, in order."""

    anchors: list[list[str]]
    pdf: bytes


class _RunningHead(NamedTuple):
    number: int
    landscape: bool
    place: str
    subject: str


def _result(job: Job) -> Typeset:
    anchors, _, pdf = job().partition(b"\n")
    return Typeset(json.loads(anchors), pdf)


class Pdf:
    def __init__(self, book: Book, printers: Pool, cache: Cache) -> None:
        self.book, self._printers, self._cache = book, printers, cache
        self._css = (BOOK / "print.css").read_text("utf-8")
        self._sections: dict[str, Sequence[Stretch]] = {}  # by chapter or first exhibit
        self._jobs: dict[str, Job] = {}

    def _job(self, html: str) -> Job:
        if html not in self._jobs:
            self._jobs[html] = self._printers.submit(self._cache, printer.typeset, html, self._css)
        return self._jobs[html]

    def add_exhibits(self, exhibits: Sequence[Exhibit], sections: Sequence[Stretch]) -> None:
        """One exhibit, or some pages of a series. What has pages to itself is started at once."""
        if exhibits[0].series:
            sections = [sections[0] | {"html": "".join(each["html"] for each in sections)}]
        self._sections[exhibits[0].name] = sections
        for each in (x for x in sections if x["alone"] and PAGE_NUMBER not in x["html"]):
            self._job(each["html"])

    def add_narrative(self, chapter: Chapter, html: str) -> None:
        """In print a chapter's exhibits follow its prose."""
        self._sections[chapter.key] = [flow.narrative(self.book, chapter, html)]

    def start(self) -> None:
        """Once every exhibit has been added."""
        by_chapter = {
            c.key: [
                s
                for name in (c.key, *(e.name for e in c.exhibits))
                for s in self._sections.get(name, ())
            ]
            for c in self.book.chapters
        }
        self._pieces = list(flow.pieces(self.book, by_chapter))
        for each in (x for x in self._pieces if x.html and PAGE_NUMBER not in x.html):
            self._job(each.html)

    def _parts(self, progress: Progress) -> Iterator[Typeset]:
        """One that gives page numbers is taken, for now, to be a page long."""
        for n, (chapter, html) in enumerate(self._pieces, 1):
            if PAGE_NUMBER in html:
                yield Typeset([re.findall(r'<section [^>]*?id="([^"]*)"', html)], b"")
            elif html:
                yield _result(self._job(html))
            else:
                content = (self.book.filing.folder.path / chapter.attached).read_bytes()
                count, pdf = self._cache.remember(attached.fitted, content)
                yield Typeset([[chapter.key]] * count, pdf)
            progress.count("typesetting part", n, len(self._pieces))

    def _paginated(self, parts: Sequence[Typeset]) -> tuple[list[Typeset], dict[str, int]]:
        """With the front and the indexes, whose page numbers depend on their own lengths."""
        parts = [Typeset([[], []], b""), *parts]
        for _ in range(8):
            on_pages = list(enumerate((page for part in parts for page in part.anchors), 1))
            pages = {name: n for n, names in reversed(on_pages) for name in names}
            numbered = {0: fill("pdf/front", book=self.book, pages=pages)} | {
                n: _PAGE_OF_ROW.sub(lambda row, at=pages: f"{row[1]}{at[row[2]]}", each.html)  # type: ignore[misc]
                for n, each in enumerate(self._pieces, 1)
                if PAGE_NUMBER in each.html
            }
            jobs = {n: self._job(html) for n, html in numbered.items()}
            parts = [_result(jobs[n]) if n in jobs else each for n, each in enumerate(parts)]
            found = list(enumerate((page for part in parts for page in part.anchors), 1))
            settled = {name: n for n, names in reversed(found) for name in names}
            if pages.items() <= settled.items():
                break
        return parts, settled

    def _subjects(self, anchors: Sequence[Sequence[str]]) -> Iterator[tuple[str, str]]:
        """The two lines at the top right of each page."""
        book, seen = self.book, Counter[str]()
        chapters, exhibits = {each.key: each for each in book.chapters}, book.ledger.exhibits
        for names in anchors:
            shown = [exhibits[exhibits[x].series or x] for x in names if x in exhibits]
            seen.update({each.name for each in shown})
            prose = [chapters[x].heading for x in names if x in chapters]
            if not shown:
                yield prose[-1] if prose else "Index of exhibits", ""
            elif (first := shown[0]) is shown[-1]:
                yield f"{book.number(first)}, page {seen[first.name]}", first.title
            else:
                low, high = book.numbers[first.name], book.numbers[shown[-1].name]
                span = f"Exhibits {low} {'and' if high == low + 1 else 'to'} {high}"
                yield span, chapters[shown[-1].chapter].heading

    def _heads(self, anchors: Sequence[Sequence[str]], landscape: Sequence[bool]) -> list[Job]:
        """A transparent page to lay over each page."""
        subjects = zip(landscape, self._subjects(anchors), strict=True)
        heads = [_RunningHead(n, wide, *lines) for n, (wide, lines) in enumerate(subjects, 1)]
        variation = self.book.filing.variation.notice(LONGEST_VARIATION)
        batches = (heads[n : n + HEADS_PER_PART] for n in range(0, len(heads), HEADS_PER_PART))
        shared = {"book": self.book, "count": len(heads), "variation": variation}
        return [self._job(fill("pdf/heads", pages=each, **shared)) for each in batches]

    def _bookmarks(self, pages: Mapping[str, int]) -> list[Bookmark]:
        marks = [Bookmark("Cover", 0, []), Bookmark("Index of exhibits", 1, [])]
        for chapter in (each for each in self.book.chapters if each.printed):
            own = Bookmark(chapter.heading, pages[chapter.key] - 1, [])
            if part := self.book.opens_part(chapter):
                marks.append(Bookmark(part, own.page, []))
            (marks[-1].children if chapter.part else marks).append(own)
            for exhibit in chapter.exhibits:
                parent = own.children[-1] if exhibit.series else own
                page = pages[exhibit.name] - 1
                parent.children.append(Bookmark(self.book.heading(exhibit), page, []))
        return marks

    def write(self, path: Path, progress: Progress, volume_bytes: int | None) -> None:
        parts, pages = self._paginated(list(self._parts(progress)))
        anchors = [page for part in parts for page in part.anchors]
        foreign = {each.key for each in self.book.chapters if each.attached}
        with binding.Binder([each.pdf for each in parts]) as binder:
            heads = self._heads(anchors, binder.landscape())
            binder.overlay([_result(job).pdf for job in heads])
            binder.share_fonts([not foreign.intersection(each) for each in anchors], self._cache)
            outline = binding.Outline(
                self.book.title,
                self.book.about.filer,
                self._bookmarks(pages),
                {n: p - 1 for n, p in pages.items()},
            )
            binder.save(path, outline)
        if volume_bytes:
            binding.split(path, outline, volume_bytes)
