"""What a search can find among a book's exhibits and classes."""

from __future__ import annotations

from collections.abc import Iterator

from calc.exhibits.labels import rate_format, standing, table_name
from calc.exhibits.model import Exhibit
from calc.figures.formats import CHANGE, Format
from calc.manual.entries import ClassEntry
from calc.manual.schedule import LOSS_COST, Schedule
from ratefiling.site.search_index import Hit
from ratefiling.typeset.book import Book

APART = " · "  # between texts, so that no phrase runs from one into the next
MANY_CLASSES = 60  # a table of so many is not found by their codes and names, as each has a hit


def _words(exhibit: Exhibit) -> Iterator[str]:
    """The words of an exhibit's tables and charts."""
    for table in exhibit.printed:
        is_long = table.stub == "Class" and len(table.rows) >= MANY_CLASSES
        yield from (table.title, table.stub)
        yield from (words for column in table.columns for words in (column.spanner, column.head))
        yield from (x for row in table.rows for x in (row.group, "" if row.bare else row.label))
        for column in (each for each in table.columns if each.key == "reason" or not is_long):
            yield from (cell for cell in column.cells if isinstance(cell, str))
    yield from (chart.title for chart in exhibit.charts)


def of_exhibit(book: Book, name: str, said: set[str] | None = None) -> tuple[int, str, str, str]:
    """`said` gathers the words of a series, each of which finds only the first page that has it."""
    exhibit = book.ledger.exhibits[name]
    title, words = book.heading(exhibit), [*_words(exhibit), *exhibit.footnotes()[1]]
    if exhibit.series and said is not None:
        title, words = f"{title} (class book)", [each for each in words if each not in said]
        said.update(words)
    text = APART.join(filter(None, dict.fromkeys(words)))
    return book.numbers.get(name, 0), title, book.address(name), text


def _rows(book: Book, prefix: str, company: str) -> dict[str, tuple[str, int]]:
    """By a class's label, the address of the exhibit that best shows it, and its table there."""
    found: dict[str, tuple[str, int]] = {}
    for name in (f"{prefix}.{each}" for each in ("comparison", "manual", "marked")):
        tables = book.ledger.exhibits[name].printed if name in book.exhibits else []
        for n, table in enumerate(tables):
            if table.name in (name, table_name(name, company, False)):
                found = {row.label: (book.address(name), n) for row in table.rows} | found
    return found


def _rate_words(s: Schedule, entry: ClassEntry, new: str, shown: Format) -> str:
    word, code = "loss cost" if s.holds == LOSS_COST else "rate", entry.code
    if entry.individually_rated:
        return "Rated individually."
    per = " per person" if entry.per_capita else ""
    parts = [
        f"{new} {word} {shown.text(s.proposed[code].value)}{per}"
        if code in s.proposed
        else "withdrawn"
    ]
    if code in s.present:
        parts.append(f"present {word} {shown.text(s.present[code].value)}")
    if code in s.changes:
        parts.append(f"change {CHANGE.text(s.changes[code].value)}")
    return f"{'; '.join(parts).capitalize()}."


def _of_classes(book: Book) -> Iterator[Hit]:
    """A hit for each class of each schedule, which leads to its row."""
    c = book.filing.chapters
    for s in c.schedules:
        is_residual = c.classes and c.classes.values and s is not c.classes.values.schedule
        rows = _rows(book, "residual" if is_residual else "rates", s.company)
        whose = s.company or ("residual market" if is_residual else "")
        shown = rate_format(s.entries)
        for entry in (each for each in (*s.entries, *s.withdrawn) if each.label in rows):
            title = ": ".join(filter(None, (f"Class {entry.label}", entry.name)))
            address, table = rows[entry.label]
            words = _rate_words(s, entry, standing(c), shown)
            yield 0, f"{title} ({whose})" if whose else title, address, words, table, entry.label


def entries(book: Book) -> Iterator[Hit]:
    """A hit for each exhibit and each class."""
    said: set[str] = set()
    yield from (of_exhibit(book, name, said) for name in book.exhibits)
    yield from _of_classes(book)
