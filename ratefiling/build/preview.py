"""The pages up to the indication, which `watch` can show before the class rates are made.

Such a page has new figures and exhibits. Its words and its exhibits' numbers are those of the last
whole book. It is held back if the new figures change either, and it says that the later chapters
still may.
"""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from calc.exhibits.ledger import Ledger
from calc.exhibits.model import Exhibit
from calc.exhibits.outlines import UP_TO_INDICATION, exhibits_of
from calc.exhibits.printed_formulas import with_formulas
from calc.filing import Chapters
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.typeset import glossary, vocabulary
from ratefiling.typeset.book import Book
from ratefiling.typeset.narrative import Narrative
from ratefiling.typeset.plan import Chapter

FEWEST_CLASSES = 50  # with fewer, the whole filing is ready about as soon


class Early:
    """A filing's chapters up to the indication, and what a page takes from them."""

    def __init__(self, chapters: Chapters) -> None:
        self.chapters = chapters

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(map(with_formulas, exhibits_of(self.chapters, UP_TO_INDICATION)))

    @cached_property
    def values(self) -> list[Decimal | None]:
        return [each.figure.value for own in self.ledger.entries.values() for each in own]

    @cached_property
    def terms(self) -> set[tuple[str, object]]:
        """Each condition, word and list that prose may name, with its value."""
        found = vocabulary.of_chapters(self.chapters)
        lists = ((name, tuple(members)) for name, members in found.lists.items())
        return {*found.conditions.items(), *found.words.items(), *lists}


def _as_printed(exhibit: Exhibit) -> tuple[object, ...]:
    heads = [(table.title, table.heads()) for table in exhibit.printed]
    return exhibit.title, heads, exhibit_csv(exhibit), exhibit.footnotes(), exhibit.charts


class Whole(NamedTuple):
    """The last book that had no fault, with its prose as rendered."""

    book: Book
    narrative: Narrative
    early: Early

    def needs_nothing_later(self, chapter: Chapter) -> bool:
        """True if the chapter's exhibits were already as they are in the whole book.

        Some are not, such as factors that are printed beside those of the last filing.
        """
        early, whole = self.early.ledger.exhibits, self.book.ledger.exhibits
        names = [each.name for each in chapter.exhibits]
        return bool(names) and all(
            name in early and _as_printed(early[name]) == _as_printed(whole[name]) for name in names
        )


class Preview(NamedTuple):
    """`book` has the new figures in the last book's plan. `bodies` is the prose, by chapter."""

    book: Book
    bodies: dict[str, str]


def preview(last: Whole, new: Early) -> Preview | None:
    """The chapters that can be shown now, or `None` if it is better to wait for the whole."""
    old, filing = last.early, last.book.filing
    if sum(len(each.entries) for each in filing.chapters.schedules) < FEWEST_CLASSES:
        return None
    if any(each.chapters.inputs.of("order") for each in (old, new)):
        return None  # an order bears on the chapters before it
    if list(new.ledger.exhibits) != list(old.ledger.exhibits) or new.values == old.values:
        return None
    book = copy(last.book)
    book.ledger, book.filing = new.ledger, replace(filing, chapters=new.chapters, looks_back=False)
    changed, bodies = {name for name, _ in new.terms ^ old.terms}, {}
    for chapter in book.chapters:
        if last.needs_nothing_later(chapter) and not last.narrative.mentions(chapter, changed):
            figures, _ = glossary.quoted_figures(book, chapter)
            if (body := last.narrative.with_other_figures(chapter.key, figures)) is not None:
                bodies[chapter.key] = body
    return Preview(book, bodies) if bodies else None
