"""Assemble the PDF from parts that are typeset separately, in parallel.

A part is a run of pages: some prose and exhibits, one page of a long table, or an attachment. No
part is laid out with its page number, so a change to one leaves the others in the cache. The index
and the running heads, which do need page numbers, are made last.

Each part is laid out as a *shape*, which is its HTML with placeholders for the figures. The module
`variable` explains how the figures are put back.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from calc.figures.operations import DASH
from ratefiling.cache import Cache
from ratefiling.pdf import (
    attached,
    binding,
    characters,
    flow,
    front,
    printer,
    running_heads,
    variable,
)
from ratefiling.pdf.binding import Bookmark
from ratefiling.pdf.gathering import FilledPage, Pages
from ratefiling.pool import Job, Pool
from ratefiling.progress import Progress
from ratefiling.typeset import charts
from ratefiling.typeset.markup import IN_PDF, PAGE_NUMBER
from ratefiling.typeset.plan import Chapter, Plan
from ratefiling.typeset.sections import PrintSection, chart_anchor

# A table's row that links to an exhibit (group 2), up to the placeholder for that exhibit's page.
_PAGE_OF_ROW = re.compile(rf'(href="{IN_PDF}([^"]*)".*?){PAGE_NUMBER}')


class Part(NamedTuple):
    """A run of finished pages.

    `anchors` has a dictionary for each page, from the name of each chapter, exhibit or chart on it
    to its box. `pages` are the filled-in pages or, for an attachment, the bytes of its PDF.
    """

    anchors: list[dict[str, list[float]]]
    pages: list[FilledPage] | bytes


class Pdf:
    """One filing's PDF in the making.

    Call `add_exhibit` and `add_narrative` as the HTML becomes ready, `start` to set the workers
    going, and `write` to wait for them and save the file.
    """

    has_front = True  # a cover and an index

    def __init__(self, book: Plan, printers: Pool, cache: Cache) -> None:
        self.book, self._printers, self._cache = book, printers, cache
        self._css = printer.stylesheet()
        self._sections: dict[str, Sequence[PrintSection]] = {}  # by chapter or exhibit
        self._jobs: dict[str, Job] = {}  # by the HTML that is being typeset
        self._shapes: dict[str, variable.Shape] = {}  # by the HTML of a part

    def share_with(self, other: Pdf) -> None:
        """Use what `other` typesets, so that a page which is in both is laid out once."""
        self._jobs, self._shapes = other._jobs, other._shapes

    def _job(self, html: str) -> Job:
        """The job that typesets this HTML, which is submitted on the first call."""
        if html not in self._jobs:
            self._jobs[html] = self._printers.submit(self._cache, printer.typeset, html, self._css)
        return self._jobs[html]

    def _start(self, html: str, shape: variable.Shape | None = None) -> variable.Shape:
        """Start to typeset a part's shape, and return it. Pass `shape` if it is already known."""
        if html not in self._shapes:
            self._shapes[html] = shape or variable.shape_of(html)
            self._job(self._shapes[html].html)
        return self._shapes[html]

    def add_exhibit(
        self, name: str, sections: Sequence[PrintSection], shapes: Mapping[str, tuple[Any, ...]]
    ) -> None:
        """Add an exhibit's sections, and start on those that have a page to themselves.

        `shapes` maps the HTML of each such section to the fields of its `variable.Shape`.
        """
        self._sections[name] = sections
        for html in (each["html"] for each in sections if each["alone"]):
            self._start(html, variable.Shape(*shapes[html]))

    def add_narrative(self, chapter: Chapter, html: str) -> None:
        """Add a chapter's prose, which its exhibits will follow. Raises `InputError` if a character
        in it cannot be printed.
        """
        characters.check_prose(self.book, {chapter.key: html})
        self._sections[chapter.key] = [flow.prose_section(self.book, chapter, html)]

    def _sources(self) -> list[flow.PartSource]:
        return list(flow.part_sources(self.book, self._sections))

    def start(self) -> None:
        """Start to typeset every part, the longest first.

        Call this once the prose and exhibits have been added. Only the pages of a series, such as
        the class pages, may be added later.
        """
        parts = [each.html for each in self._sources() if each.html]
        if self.has_front:  # its shape seldom depends on the page numbers
            parts.append(front.html(self.book, defaultdict(lambda: 10)))
        for html in sorted(parts, key=lambda each: each.count("<"), reverse=True):
            self._start(html)

    def _part(self, html: str, pages: Pages, name: str = "") -> Part:
        """Wait for a part to be typeset, and fill in its texts.

        If the layout does not have one slot for each text, the part is typeset again with its
        texts in place. A `name` is added to the anchors of every page.
        """
        shape = self._start(html)
        anchors_json, _, pdf = self._job(shape.html)().partition(b"\n")
        if not pages.fits(pdf, shape.texts):
            shape = variable.ordinary(html)
            anchors_json, _, pdf = self._job(shape.html)().partition(b"\n")
        named = {name: list[float]()} if name else {}
        anchors = [named | each for each in json.loads(anchors_json)]
        return Part(anchors, pages.filled(pdf, shape.texts))

    def _attachment(self, chapter: Chapter) -> Part:
        content = self.book.files.read(chapter.attached)
        count, pdf = self._cache.remember(attached.fitted, content)
        return Part([{chapter.key: []}] * count, pdf)

    def _parts(
        self, sources: Sequence[flow.PartSource], pages: Pages, progress: Progress
    ) -> list[Part]:
        """Finish every part, and return them in the book's order.

        Parts with pages to themselves are taken first. Their shapes are usually in the cache, so
        they can be filled in while the workers typeset the rest.
        """
        made: dict[int, Part] = {}
        for n, (chapter, html, name) in sorted(enumerate(sources), key=lambda x: not x[1].name):
            made[n] = self._part(html, pages, name) if html else self._attachment(chapter)
            progress.count("typesetting part", len(made), len(sources))
        return [made[n] for n in range(len(sources))]

    def _front(self, first_pages: Mapping[str, int], pages: Pages) -> Part:
        """The cover and the index. `first_pages` are numbered from the page after them.

        The page numbers in the index depend on its own length, so it is typeset from an estimate
        of that, and again if the estimate was wrong.
        """
        length = front.likely_pages(self.book)
        while True:
            numbers = {name: length + page for name, page in first_pages.items()}
            part = self._part(front.html(self.book, numbers), pages)
            if len(part.anchors) == length:
                return part
            length = len(part.anchors)

    def _paginated(self, pages: Pages, progress: Progress) -> tuple[list[Part], dict[str, int]]:
        """Return all the parts, the cover and index first, and each anchor's page number from 1."""
        sources = self._sources()
        parts = self._parts(sources, pages, progress)
        body_pages = list(enumerate((page for part in parts for page in part.anchors), 1))
        # Going backward leaves each anchor with the first page that it is on.
        first_pages = {name: n for n, names in reversed(body_pages) for name in names}
        front_part = self._front(first_pages, pages) if self.has_front else Part([], [])
        numbers = {name: len(front_part.anchors) + page for name, page in first_pages.items()}

        # Tables with a column of page numbers can now be given them.
        for n, (_, html, name) in enumerate(sources):
            if PAGE_NUMBER in html:
                numbered = _PAGE_OF_ROW.sub(lambda x: f"{x[1]}{numbers.get(x[2], DASH)}", html)
                parts[n] = self._part(numbered, pages, name)
        return [front_part, *parts], numbers

    def _bookmarks(self, pages: Mapping[str, int]) -> list[Bookmark]:
        """The tree of bookmarks. `pages` gives each chapter's and exhibit's page number from 1."""
        marks = [Bookmark("Cover", 0, []), Bookmark(self.book.index_title, 1, [])]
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

    def _add_charts(
        self,
        pages: Pages,
        drawings: Mapping[str, Sequence[Job]],
        numbers: Mapping[str, int],
        anchors: Sequence[Mapping[str, list[float]]],
    ) -> None:
        """Draw each chart in the empty box that its exhibit was typeset with."""
        for exhibit in self.book.numbers:
            for n, drawing in enumerate(drawings[exhibit]):
                name = chart_anchor(exhibit, n)
                page = numbers[name] - 1
                pages.add_chart(page, charts.as_pdf(drawing()), anchors[page][name])

    def _heads(self, pages: Pages, anchors: Sequence[Mapping[str, list[float]]]) -> Iterator[str]:
        return running_heads.of_pages(self.book, anchors, pages.is_landscape)

    def _add_running_heads(
        self, pages: Pages, anchors: Sequence[Mapping[str, list[float]]]
    ) -> None:
        heads = list(self._heads(pages, anchors))
        for html in heads:  # all are started before any is waited for
            self._start(html)
        for page, html in enumerate(heads):
            filled = self._part(html, pages).pages
            assert isinstance(filled, list)
            pages.add_heads(page, filled)

    def write(
        self,
        path: Path,
        drawings: Mapping[str, Sequence[Job]],
        progress: Progress,
    ) -> binding.Outline:
        """Save the PDF at `path`, and return its outline.

        `drawings` maps each exhibit's name to the jobs that draw its charts.
        """
        book = self.book
        with Pages() as pages:
            parts, numbers = self._paginated(pages, progress)
            for part in parts:
                if isinstance(part.pages, bytes):
                    pages.attach(part.pages)
                else:
                    pages.add(part.pages)
            anchors = [page for part in parts for page in part.anchors]
            self._add_charts(pages, drawings, numbers, anchors)
            self._add_running_heads(pages, anchors)
            pages.share_fonts(self._cache)
            targets = {name: page - 1 for name, page in numbers.items()}
            title = ": ".join(filter(None, (book.document, book.title)))
            outline = binding.Outline(title, book.cover.filer, self._bookmarks(numbers), targets)
            binding.save(pages.pdf, path, outline)
        return outline
