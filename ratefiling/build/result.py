"""The line that a build ends with: the change that the filing asks for, and its open warnings."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from calc.exhibits.model import Entry
from ratefiling.typeset.book import Book
from ratefiling.words import counted


def _first_of(book: Book, names: Iterable[str]) -> Entry | None:
    for name in names:
        with suppress(KeyError):
            return book.ledger.find(name)
    return None


def _change(book: Book) -> str:
    """The overall change, from the cell that the filing's letter quotes.

    An insurer selects only its departure from the loss costs, so its change is that of its rates.
    """
    c = book.filing.chapters
    if c.filed is not None:
        label, names = "ordered change", ["order.change", "rates.change"]
    elif c.inputs.kind.adopts_loss_costs:
        label, names = "requested change", ["multiplier.change.all.whole"]
    else:
        label, names = "requested change", ["indication.selected", "rates.change"]
    entry = _first_of(book, names)
    if entry is None or entry.figure.value is None:
        return "no overall change is calculated"
    whose = " in this variation" if book.variation else ""
    return f"{label}{whose} {entry.format.text(entry.figure.value)}"


def in_words(book: Book, notes: Iterable[str]) -> str:
    """`notes` are the lines on its responses, of which some may be warnings."""
    count = sum(each.is_unanswered for each in book.findings)
    count += sum(each.startswith("warning:") for each in notes)
    warnings = counted(count, "open warning") if count else "no open warnings"
    return f"{_change(book)}; {warnings}"
