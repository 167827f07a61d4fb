"""Check a filing without typesetting it."""

from __future__ import annotations

import tempfile
from itertools import groupby
from pathlib import Path

from ratefiling.cache import Cache
from ratefiling.read.filing import load
from ratefiling.typeset import narrative
from ratefiling.typeset.book import Book, Edition


def check(folder: Path) -> list[str]:
    """The findings, as lines. Faults in the inputs or the prose raise `FilingError`."""
    book = Book(load(folder), Edition(draft=False))
    if own := [chapter for chapter in book.chapters if book.prose.of(chapter.key)]:
        with tempfile.TemporaryDirectory() as scratch:
            narrative.render(book, Cache(Path(scratch), ""), own)
    lines = [
        f"no faults in the inputs; {len(book.findings)} finding{'s' * (len(book.findings) != 1)}"
    ]
    for topic, found in groupby(book.findings, lambda each: each.topic):
        lines += [topic, *(f"  - {each}" for each in found)]
    return lines
