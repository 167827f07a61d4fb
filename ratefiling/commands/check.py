"""Check a filing without typesetting it."""

from __future__ import annotations

import tempfile
from itertools import groupby
from pathlib import Path

from ratefiling.cache import Cache
from ratefiling.read.filing import load
from ratefiling.review import received
from ratefiling.typeset import glossary, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.variation import AS_FILED, Variation


def check(folder: Path, variation: Variation = AS_FILED) -> list[str]:
    """The data received and the findings, as lines. Faults raise `FilingError`."""
    book = Book(load(folder, variation), Edition(draft=False))
    if book.texts.own.passages:
        with tempfile.TemporaryDirectory() as scratch:
            terms, cache = glossary.terms(book), Cache(Path(scratch), "")
            narrative.render(book, terms, cache)
            if narrative.differs_in_print(book):
                narrative.render(book, terms, cache, "pdf")
    lines = [
        *filter(None, [variation.notice()]),
        f"no faults in the inputs; {len(book.findings)} finding{'s' * (len(book.findings) != 1)}"
        + ", at the end" * bool(book.findings),
        *received.lines(book.received, book.unread),
    ]
    for topic, found in groupby(book.findings, lambda each: each.topic):
        lines += [topic, *(f"  - {each}" for each in found)]
    return lines
