"""Read and calculate a filing, and make of its figures what the outputs take."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from calc.exhibits.model import Exhibit
from ratefiling.build import forms, result
from ratefiling.build.forms import Forms
from ratefiling.build.letters import Correspondence, notes_on
from ratefiling.build.request import Request
from ratefiling.build.work import Facts
from ratefiling.cache import Cache, call_of
from ratefiling.export import beside_tables
from ratefiling.pdf import book_characters
from ratefiling.pool import Pool
from ratefiling.read.files.filing_files import FilingFiles
from ratefiling.read.files.freshness import sources_of
from ratefiling.read.filing import load
from ratefiling.review import excerpt
from ratefiling.site import search_hits
from ratefiling.typeset import charts, glossary
from ratefiling.typeset.book import Book, Edition
from ratefiling.workbook import assembly
from ratefiling.workbook.cell_map import CellMap
from ratefiling.workbook.worksheets import Worksheet

CLASSES_PER_GROUP = 8


def _facts(book: Book, listed: Collection[str], notes: list[str]) -> Facts:
    """`notes` are the lines on its responses."""
    return Facts(
        skeleton=book.skeleton,
        terms=glossary.terms(book),
        charts={each.name: [*map(charts.order, each.charts)] for each in book.printed},
        search=list(search_hits.entries(book)),
        beside=beside_tables(book.filing),
        identity=book.about.identity,
        effective=str(book.about.effective),
        sources=sources_of(book.filing.files, listed),
        unexplained=len(book.reconciliation.unexplained) if book.reconciliation else 0,
        warnings=[*notes, *book.warnings],
        result=result.in_words(book, notes),
        final=book.about.status == "final",
    )


class Exhibits:
    """Makes a book's exhibits in every form, and then its workbook.

    `keys` are those of the forms in the cache: of what stands alone, and of the series.
    """

    def __init__(self, book: Book, cache: Cache, helper: Pool) -> None:
        self.keys: tuple[list[str], list[str]] = [], []
        self._book, self._cache, self._helper, self._cells = book, cache, helper, CellMap(book)
        self._sheets: dict[str, Worksheet] = {}

    def _call(self, group: Sequence[Exhibit]) -> bytes:
        book = self._book
        packed, cited = excerpt.pack(group, book.ledger)
        around = self._cells.around(group, cited) if self._cells.has(group[0]) else None
        call = call_of(forms.make, packed, [forms.in_book(book, x) for x in group], around)
        self.keys[bool(group[0].series)].append(self._cache.key(call))
        return call

    def forms(self, *, series: bool) -> Iterator[Forms]:
        cache, size = self._cache, CLASSES_PER_GROUP if series else 1
        exhibits = (self._book.ledger.exhibits[name] for name in self._book.exhibits)
        wanted = [each for each in exhibits if bool(each.series) == series]
        calls = (self._call(wanted[n : n + size]) for n in range(0, len(wanted), size))
        is_shared = series and len(wanted) > size
        alone = (cache.recall(call, nested=True) for call in calls)
        return map(self._keep_sheets, self._helper.share(cache, calls) if is_shared else alone)

    def _keep_sheets(self, made: Forms) -> Forms:
        self._sheets |= zip(made["names"], made["sheets"], strict=False)
        return made

    def workbook(self) -> bytes:
        return assembly.package(self._cells, self._sheets)


class Calculated(Exhibits):
    """The work of a filing that is read and calculated now."""

    def __init__(
        self,
        own: FilingFiles,
        listed: Collection[str],
        request: Request,
        cache: Cache,
        helper: Pool,
    ) -> None:
        filing = load(own, request.variation)
        draft = filing.about.status == "draft" if request.draft is None else request.draft
        book = Book(filing, Edition(draft, request.version))
        filing.read_all()
        book_characters.check(book)
        # An archived version's responses are kept beside it, and not in it.
        self.letters = [] if request.version else Correspondence(book, cache).letters()
        self.facts = _facts(book, listed, list(notes_on(self.letters)))
        self.texts, self.sought = book.texts, book.writing.sought
        super().__init__(book, cache, helper)
