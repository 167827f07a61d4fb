"""A filing's site, held in memory. A page, its traces and its charts are made when asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

from calc.exhibits.model import Chart
from calc.filing import Chapters
from ratefiling.build import forms
from ratefiling.build.changes import Reading
from ratefiling.build.figure_values import with_values
from ratefiling.build.letters import Correspondence, Letter, notes_on
from ratefiling.build.preview import Early, Whole, preview
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.exhibit_csv import exhibit_download
from ratefiling.export import beside_tables
from ratefiling.paths import RATES_FILE
from ratefiling.read.filing import load
from ratefiling.read.inputs.record_cache import RecordCache
from ratefiling.review import trace
from ratefiling.site import search_hits, search_index
from ratefiling.site.pages import Files, Site
from ratefiling.site.responses import ResponseSite, withheld_page
from ratefiling.typeset import charts, glossary
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.markup import ROOT
from ratefiling.typeset.narrative import Narrative
from ratefiling.typeset.sections import ExhibitHtml, with_charts
from ratefiling.typeset.table_html import Tables

_RATES = f"csv/{RATES_FILE}"


def _search_index(book: Book, bodies: Mapping[str, str], letters: Sequence[Letter]) -> str:
    hits = [*search_hits.entries(book), *(x for each in letters for x in each.hits)]
    return search_index.index(book, bodies, hits)


class Live:
    """`files` are those of the last inputs that had no fault."""

    def __init__(self, filing: Path, cache: Cache, workers: Workers) -> None:
        self._filing, self._cache, self._workers = filing, cache, workers
        self._kept, self._tables = RecordCache(), Tables(cache)
        self.files: Files = {}
        self.reading: Reading | None = None  # the last, even if it found a fault
        self._last: Whole | None = None
        self._letters: list[Letter] = []

    def _chart_address(self, chart: Chart) -> str:
        """Named for its points, so that a browser keeps one that has not changed."""
        return f"charts/{self._cache.key(repr(chart))}.svg"

    def _svg(self, chart: Chart) -> bytes:
        return charts.as_svg(self._workers.draw(self._cache, charts.order(chart))())

    def _shown(self, book: Book, name: str) -> str:
        at = forms.in_book(book, exhibit := book.ledger.exhibits[name])
        html = ExhibitHtml(exhibit, at.heading, self._tables, at.numbers)
        sources = [ROOT + self._chart_address(each) for each in exhibit.charts]
        return with_charts(html.for_site(at.addresses.__getitem__, at.level), sources)

    def _with_charts_and_values(self, book: Book, pages: Files, exhibits: Iterable[str]) -> Files:
        """These pages with their figures' values, and the charts of these exhibits."""
        made = dict(pages)
        for page in [name for name in made if name.endswith(".html")]:
            made[page] = partial(with_values, made[page], book.ledger)
        drawn = (chart for name in exhibits for chart in book.ledger.exhibits[name].charts)
        return made | {self._chart_address(each): partial(self._svg, each) for each in drawn}

    def _of_exhibits(self, book: Book, pages: Files, folder: str = "") -> Files:
        """A book's pages with their figures' values, and its traces, CSV files and charts."""
        made = self._with_charts_and_values(book, pages, book.exhibits)
        for name in book.exhibits:
            each = book.ledger.exhibits[name]
            place = book.heading(each), book.pages[name]
            made[f"{folder}traces/{name}.js"] = partial(trace.script, name, book.ledger, *place)
            made[f"{folder}csv/{name}.csv"] = partial(exhibit_download, each)
        return made

    def _of_letter(self, letter: Letter, site: Site) -> Files:
        if letter.book is None:
            return withheld_page(site, letter.listed, letter.why)
        own = ResponseSite(letter.book, site, [], partial(self._shown, letter.book))
        return self._of_exhibits(letter.book, own.pages(letter.bodies), letter.book.folder)

    def _site(self, book: Book, shown: Book, letters: Sequence[Letter]) -> Site:
        """The site of `book`, with the exhibits of `shown`."""
        downloads = [_RATES] if book.filing.chapters.schedules else []
        return Site(book, downloads, partial(self._shown, shown), [x.listed for x in letters])

    def _early_files(self, early: Early) -> Files:
        """The pages that can be shown before the class rates are made, and their charts."""
        if self._last is None or (found := preview(self._last, early)) is None:
            return {}
        site = self._site(self._last.book, found.book, self._letters)
        chapters = [each for each in found.book.chapters if each.key in found.bodies]
        pages: Files = {
            x.page: partial(site.chapter_page, x, found.bodies[x.key]) for x in chapters
        }
        names = (each.name for chapter in chapters for each in chapter.exhibits)
        return self._with_charts_and_values(found.book, pages, names)

    def refresh(self, show_early: Callable[[Files], None] = lambda _: None) -> list[str]:
        """Returns the warnings. Raises `FilingError`.

        `show_early` is given any files that are ready before the whole filing has been calculated.
        """
        early: list[Early] = []

        def on_indication(chapters: Chapters) -> None:
            early.append(Early(chapters))
            if ready := self._early_files(early[0]):
                show_early(ready)

        self.reading = Reading(self._filing)
        filing = load(self.reading.files, records=self._kept.read, on_indication=on_indication)
        book = Book(filing, Edition(filing.about.status == "draft"))
        prose = Narrative(book, glossary.terms(book), self._cache)
        bodies, letters = prose.bodies(), Correspondence(book, self._cache).letters()
        site = self._site(book, book, letters)
        made = self._of_exhibits(book, site.files(bodies, (), self._cache))
        made[search_index.FILE] = partial(_search_index, book, bodies, letters)
        for letter in letters:
            made |= self._of_letter(letter, site)
        made[_RATES] = lambda: beside_tables(filing).get(RATES_FILE, "")
        self.files, self._last, self._letters = made, Whole(book, prose, early[0]), letters
        return [*notes_on(letters), *book.warnings]
