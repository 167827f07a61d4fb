"""Check a filing without typesetting it."""

from __future__ import annotations

import tempfile
from itertools import groupby
from pathlib import Path

from ratefiling.build.letters import Correspondence, notes_on
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.pdf import book_characters, characters
from ratefiling.read.filing import load
from ratefiling.review import answering, received
from ratefiling.scenarios import checking
from ratefiling.typeset import glossary, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.variation import AS_FILED, Variation
from ratefiling.words import counted


def checked_book(folder: Path, variation: Variation = AS_FILED) -> Book:
    """Read and calculate a filing. Raises `FilingError` for a fault in its inputs or prose."""
    filing = load(folder, variation)
    checking.check(filing)
    book = Book(filing, Edition(draft=False))
    book_characters.check(book)
    if book.texts.own.passages:
        with tempfile.TemporaryDirectory() as scratch:
            terms, cache = glossary.terms(book), Cache(Path(scratch), "")
            in_print = narrative.render(book, terms, cache)
            if narrative.differs_in_print(book):
                in_print = narrative.render(book, terms, cache, "pdf")
        characters.check_prose(book, in_print)
    return book


def _of_responses(book: Book) -> list[str]:
    """Lines on the responses, if there are any. Raises `FilingError` for a fault in one."""
    with tempfile.TemporaryDirectory() as scratch:
        letters = Correspondence(book, Cache(Path(scratch), "")).letters()
    lines = [f"{each.response.file}: no faults" for each in letters if each.book]
    return ["Responses", *(f"  - {x}" for x in [*lines, *notes_on(letters)])] if letters else []


def report(book: Book) -> list[str]:
    """The data received, the responses and the findings, as lines.

    Answered warnings are only counted. Raises `FilingError` for a fault in a response.
    """
    shown = [each for each in book.findings if not each.answer]
    summary = f"no faults in the inputs; {counted(len(shown), 'finding')}"
    if shown:
        summary += ", at the end"
    if answered := len(book.findings) - len(shown):
        summary += f"; {counted(answered, 'warning')} answered"
    lines = [
        *filter(None, [book.filing.variation.notice()]),
        summary,
        *received.lines(book.received, book.unread),
        *_of_responses(book),
    ]
    for topic, found in groupby(shown, lambda each: each.topic):
        lines += [topic, *(f"  - {each.with_key}" for each in found)]
    lines += answering.unmatched(book.findings, book.filing.answers)
    return [*lines, *answering.how_to_answer(shown, book.filing)]


def require_answers(book: Book) -> None:
    """Raises `FilingError` while any warning is unanswered."""
    if count := sum(each.is_unanswered for each in book.findings):
        raise FilingError(f"--strict fails on {counted(count, 'unanswered warning')}")


def check(folder: Path, variation: Variation = AS_FILED) -> list[str]:
    """The report on a filing's folder. Faults raise `FilingError`."""
    return report(checked_book(folder, variation))
