"""A filing's site, held in memory. A page, its traces and its charts are made when asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from calc.exhibits.model import Chart
from ratefiling.build import forms
from ratefiling.build.changes import Reading
from ratefiling.build.figure_values import with_values
from ratefiling.build.letters import Correspondence, Letter, notes_on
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
from ratefiling.typeset import charts, glossary, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.markup import ROOT
from ratefiling.typeset.sections import ExhibitHtml, with_charts
from ratefiling.typeset.table_html import Tables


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

    def _of_exhibits(self, book: Book, pages: Files, folder: str = "") -> Files:
        """A book's pages with their figures' values, and its traces, CSV files and charts."""
        made = dict(pages)
        for page in [name for name in made if name.endswith(".html")]:
            made[page] = partial(with_values, made[page], book.ledger)
        for name in book.exhibits:
            each = book.ledger.exhibits[name]
            place = book.heading(each), book.pages[name]
            made[f"{folder}traces/{name}.js"] = partial(trace.script, name, book.ledger, *place)
            made[f"{folder}csv/{name}.csv"] = partial(exhibit_download, each)
            made |= {self._chart_address(x): partial(self._svg, x) for x in each.charts}
        return made

    def _of_letter(self, letter: Letter, site: Site) -> Files:
        if letter.book is None:
            return withheld_page(site, letter.listed, letter.why)
        own = ResponseSite(letter.book, site, [], partial(self._shown, letter.book))
        return self._of_exhibits(letter.book, own.pages(letter.bodies), letter.book.folder)

    def refresh(self) -> list[str]:
        """Returns the warnings. Raises `FilingError`."""
        self.reading = Reading(self._filing)
        filing = load(self.reading.files, records=self._kept.read)
        book = Book(filing, Edition(filing.about.status == "draft"))
        bodies = narrative.render(book, glossary.terms(book), self._cache)
        letters = Correspondence(book, self._cache).letters()
        rates = f"csv/{RATES_FILE}"
        downloads = [rates] if filing.chapters.schedules else []
        site = Site(book, downloads, partial(self._shown, book), [x.listed for x in letters])
        made = self._of_exhibits(book, site.files(bodies, (), self._cache))
        made[search_index.FILE] = partial(_search_index, book, bodies, letters)
        for letter in letters:
            made |= self._of_letter(letter, site)
        made[rates] = lambda: beside_tables(filing).get(RATES_FILE, "")
        self.files = made
        return [*notes_on(letters), *book.warnings]
