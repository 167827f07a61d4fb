"""Decide which figures each response is printed with, and whether it is printed at all.

A response is a letter of a certain day. It takes the figures as filed, without any order, unless
it answers for the ordered version. Once it has been archived, it is printed again only while its
figures are still those that were sent.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from calc.order.inputs import OrderSettings
from ratefiling.cache import Cache, key_of
from ratefiling.errors import Fault, FilingError, InputError
from ratefiling.pdf import book_characters, characters
from ratefiling.read.filing import varied
from ratefiling.read.prose.responses import CHAPTER, FILED, ORDERED, Response, read_responses
from ratefiling.read.prose.sent import Sent, SentRecord, read_record
from ratefiling.site import search_hits, search_index
from ratefiling.site.pages import Listed
from ratefiling.typeset import narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.markup import long_date
from ratefiling.typeset.response_book import ResponseBook, page_of
from ratefiling.variation import Variation

_FOR_THE_ORDER = f"For the ordered figures, give it `version: {ORDERED}` in its front matter."


@dataclass
class Letter:
    """A response that is ready to publish, with its prose as HTML for the site and for print.

    One that is not printed has no `book`, and `why` gives the reason. `notes` are for the terminal.
    """

    response: Response
    book: ResponseBook | None = None
    bodies: dict[str, str] = field(default_factory=dict)
    in_print: dict[str, str] = field(default_factory=dict)
    why: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def listed(self) -> Listed:
        return Listed(self.response.title, page_of(self.response))

    @property
    def hits(self) -> Iterator[search_index.Hit]:
        """Its entries in the site's search."""
        title, page = self.listed
        yield 0, title, page, search_index.plain(self.bodies.get(CHAPTER, ""))
        if self.book:
            for name in self.book.numbers:
                _, heading, address, words = search_hits.of_exhibit(self.book, name)
                yield 0, f"{title}: {heading}", address, words


def notes_on(letters: Iterable[Letter]) -> list[str]:
    return [line for each in letters for line in each.notes]


def wording_digest(response: Response) -> str:
    """Of its questions and answers. The front matter and the spacing do not count."""
    return key_of(" ".join(response.passage.text.split()))


class Correspondence:
    """The responses in a filing's folder. `book` is the filing as it stands."""

    def __init__(self, book: Book, cache: Cache, record: SentRecord | None = None) -> None:
        """Without a `record` of what has been archived, that in the folder is read."""
        self._book, self._cache = book, cache
        self.responses = read_responses(book.files, book.writing)
        self._record = record or (read_record(book.files) if self.responses else SentRecord())
        self._order: OrderSettings | None = book.filing.chapters.inputs.of("order")

    @cached_property
    def _as_filed(self) -> Book:
        book = self._book
        filed = Book(varied(book.filing, Variation.of_changes({"order": None})), book.edition)
        filed.variation = book.variation  # the filing without its order is no variation
        return filed

    def sent(self, response: Response) -> Sent | None:
        """How it was archived, unless it has been rewritten since."""
        sent = self._record.responses.get(response.name)
        return sent if sent and sent.wording == wording_digest(response) else None

    def _version_named(self, response: Response) -> str:
        return self._record.version_named(response.version, response.of_date)

    def is_of_order(self, response: Response) -> bool:
        """True if it answers for the filing as ordered."""
        if response.version in (FILED, ORDERED):
            return response.version == ORDERED
        if sent := self.sent(response):
            return sent.ordered
        if named := self._version_named(response):
            return self._record.versions[named]
        return bool(self._order and response.date and response.date > self._order.date)

    def answered_for(self, response: Response) -> Book:
        """The filing whose figures a response takes."""
        return self._as_filed if self._order and not self.is_of_order(response) else self._book

    def _predates_order(self, response: Response) -> bool:
        return bool(self._order and response.date and response.date < self._order.date)

    def _may_cite_order(self, response: Response) -> bool:
        """A letter says nothing of an order that came after its date, or after it was archived.

        One that was archived with the filed figures is taken to be the earlier of the two, unless
        it asks for those figures by its `version` and has a date that shows otherwise.
        """
        if (sent := self.sent(response)) and not sent.ordered:
            return bool(response.version and response.date) and not self._predates_order(response)
        return not self._predates_order(response)

    def _remark(self, response: Response) -> str:
        if self._order is None or not self._may_cite_order(response):
            return ""
        order = f"the order of {long_date(self._order.date)} ({self._order.reference})"
        if self.is_of_order(response):
            return (
                f"The figures in this response are those of the filing as it complies with {order}."
            )
        return f"The figures in this response are those of the filing as filed, before {order}."

    def printed(self, response: Response, edition: Edition | None = None) -> Letter:
        """Pass an `edition` for a response that is archived apart. Raises `FilingError`."""
        faults = list(response.faults)
        if self.is_of_order(response) and self._order is None:
            faults.append(Fault(response.place_of("version"), "the filing has no order"))
        elif self.is_of_order(response) and self._predates_order(response):
            message = "the letter takes the ordered figures, but is dated before the order"
            if not self.sent(response):
                faults.append(Fault(response.place_of("date"), message))
        if faults:
            raise InputError(self._book.files.root.name, faults)
        filed = self.answered_for(response)
        remark = self._remark(response)
        is_linked = filed is self._book and edition is None
        book = ResponseBook(filed, response, edition or filed.edition, remark, is_linked=is_linked)
        bodies = in_print = narrative.render(book, book.terms, self._cache)
        if narrative.differs_in_print(book):
            in_print = narrative.render(book, book.terms, self._cache, "pdf")
        characters.check_prose(book, {CHAPTER: in_print[CHAPTER] + "".join(book.around_prose(""))})
        book_characters.check(book)
        return Letter(response, book, bodies, in_print)

    def _as_sent(self, response: Response, sent: Sent) -> Letter:
        """An archived response. The filing may since have lost a figure that it names."""
        try:
            letter = self.printed(response)
            if letter.book and letter.book.figures_digest == sent.figures:
                return letter
        except FilingError:
            pass
        why = (
            f"It was sent for {sent.version}, and what it takes from the filing has changed since. "
            "The archive keeps it, as it was sent, with that version."
        )
        letter = _withheld(response, "note", why)
        letter.notes[0] += " For a new letter with today's figures, copy it under another name."
        return letter

    def _notes(self, response: Response) -> Iterator[str]:
        """On a response that has not been archived as it is."""
        if earlier := self._record.responses.get(response.name):
            yield (
                f"warning: {response.file} has been rewritten since it was archived with "
                f"{earlier.version}. It is printed as a new letter, with today's figures."
            )
        else:
            yield (
                f"note: {response.file} is not archived, so its figures change whenever the "
                "filing's do. When you send it, run `archive`, which keeps it as it was sent."
            )
        if self._order and not self.is_of_order(response) and response.version != FILED:
            yield f"note: {response.file} has the figures as filed. {_FOR_THE_ORDER}"

    def letter(self, response: Response) -> Letter:
        """Raises `FilingError` for a fault, unless the file may not be meant as a response."""
        if (sent := self.sent(response)) and not response.faults:
            return self._as_sent(response, sent)
        if (named := self._version_named(response)) and self._record.is_amended_since(named):
            why = f"It answers for {named}, and the filing has been amended since."
            return _withheld(response, "warning", why)
        try:
            letter = self.printed(response)
        except FilingError as error:
            if not response.is_surely_a_response:
                faults = " ".join(str(error).partition("\n")[2].split()) or str(error)
                return _withheld(response, "warning", f"It has faults: {faults}")
            if self._order and not self.is_of_order(response):
                hint = f"{response.file} takes the figures as filed. {_FOR_THE_ORDER}"
                raise FilingError(f"{error}\n  {hint}") from None
            raise
        letter.notes += self._notes(response)
        return letter

    def letters(self) -> list[Letter]:
        """Raises one `FilingError` with the faults of all the responses."""
        made, errors = [], []
        for response in self.responses:
            try:
                made.append(self.letter(response))
            except FilingError as error:
                errors.append(str(error))
        if errors:
            raise FilingError("\n".join(errors))
        return made


def _withheld(response: Response, level: str, why: str) -> Letter:
    note = f"{level}: {response.file} is not printed. {why}"
    return Letter(response, why=why, notes=[note])
