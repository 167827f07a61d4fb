"""Set a response as a letter: its head, its questions and answers, and a signature.

An exhibit stands where the prose embeds it. One that needs pages of its own, or a page turned on
its side, follows the signature instead, and a line in its place says so.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from ratefiling.cache import Cache
from ratefiling.pdf import characters, flow, running_heads
from ratefiling.pdf.binding import Bookmark
from ratefiling.pdf.gathering import Pages
from ratefiling.pdf.parts import Pdf
from ratefiling.pool import Pool
from ratefiling.typeset.plan import Chapter
from ratefiling.typeset.response_book import ResponseBook
from ratefiling.typeset.sections import PrintSection
from ratefiling.typeset.templating import fill

# An exhibit's marker (group 1), or a tag that opens or closes (group 2) a block that may hold one.
_STRUCTURE = re.compile(
    r"<!--exhibit (\S+)-->|<(/?)(?:div|blockquote|ol|ul|dl|section|aside)\b[^>]*>"
)


def _runs(html: str) -> Iterator[tuple[str, list[str]]]:
    """Each run of prose, with the exhibits that follow it. A block is never cut in two."""
    start, depth, names = 0, 0, list[str]()
    for found in _STRUCTURE.finditer(html):
        if found[1]:
            names.append(found[1])
        else:
            depth += -1 if found[2] else 1
        if names and depth == 0:
            yield html[start : found.end()], names
            start, names = found.end(), []
    yield html[start:], names


class LetterPdf(Pdf):
    """One response's PDF in the making. It has no cover and no index."""

    has_front = False

    def __init__(self, book: ResponseBook, printers: Pool, cache: Cache) -> None:
        super().__init__(book, printers, cache)
        self._response, self._prose = book, ""

    def add_narrative(self, chapter: Chapter, html: str) -> None:
        characters.check_prose(self.book, {chapter.key: html})
        self._prose = flow.for_print(chapter.key, html)

    def _is_attached(self, name: str) -> bool:
        """A page of a series, which has not been made yet when typesetting starts, always is."""
        sections = self._sections.get(name)
        return not sections or any(each["alone"] or each["landscape"] for each in sections)

    def _letter(self) -> str:
        book = self._response
        head, close = book.around_prose(f"{book.notice} {book.remark}".strip())
        pieces: list[tuple[bool, str]] = [(False, head)]  # whether each is an exhibit, and its HTML
        for prose, names in _runs(self._prose):
            pieces.append((False, prose))
            for name in names:
                if self._is_attached(name):
                    heading = book.heading(book.exhibits[name])
                    pieces.append((False, fill("response/attached", name=name, heading=heading)))
                else:
                    pieces += ((True, each["html"]) for each in self._sections[name])
        return fill("response/print", pieces=[*pieces, (False, close)])

    def _sources(self) -> list[flow.PartSource]:
        (chapter,) = self.book.chapters
        runs: list[list[PrintSection]] = []
        for name in filter(self._is_attached, self.book.numbers):
            for section in self._sections.get(name, ()):
                if not runs or not flow.can_share_a_page(runs[-1][-1], section):
                    runs.append([])
                runs[-1].append(section)
        return [flow.PartSource(chapter, self._letter()), *(flow.joined(chapter, x) for x in runs)]

    def _bookmarks(self, pages: Mapping[str, int]) -> list[Bookmark]:
        book = self.book
        return [
            Bookmark(self._response.response.title, 0, []),
            *(Bookmark(book.heading(x), pages[x.name] - 1, []) for x in book.chapters[0].exhibits),
        ]

    def _heads(self, pages: Pages, anchors: Sequence[Mapping[str, list[float]]]) -> Iterator[str]:
        """The filing is named at the left, and the response at the right."""
        book, response = self._response, self._response.response
        reference = " ".join(response.details.get("reference", "").split())
        subjects = []
        for names in anchors:
            attached = [
                book.exhibits[x] for x in book.numbers if x in names and self._is_attached(x)
            ]
            subjects.append((response.title, ", ".join(map(book.number, attached)) or reference))
        continued = running_heads.continuations(book, anchors)
        return running_heads.with_subjects(
            book, subjects, continued, pages.is_landscape, book.filed.title
        )
