"""Check that a book's cover, headings, exhibits and charts can be printed. See `characters`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from calc.exhibits.model import Exhibit
from calc.figures.figure import Source
from ratefiling.pdf.characters import (
    InputText,
    input_error,
    unprintable_in_drawings,
    unprintable_in_text,
)
from ratefiling.pdf.unprintable import CHART_FONT
from ratefiling.read.cells.sheets import Tab, Unreadable, letters
from ratefiling.read.detect.discover import open_tabs
from ratefiling.read.filing import Filing, book_settings
from ratefiling.typeset import fonts, vocabulary
from ratefiling.typeset.book import Book


def _exhibit_texts(exhibit: Exhibit) -> Iterator[str]:
    """All the words that an exhibit prints, except those drawn inside its charts."""
    yield from (exhibit.title, *exhibit.footnotes()[1], *(each.title for each in exhibit.charts))
    for table in exhibit.printed:
        yield from (table.title, table.stub)
        for row in table.rows:
            yield from (row.text, row.group)
        for column in table.columns:
            yield from (column.head, column.spanner, column.formula)
            yield from (each for each in column.cells if isinstance(each, str))


def _chart_labels(exhibit: Exhibit) -> Iterator[str]:
    for chart in exhibit.charts:
        yield from (chart.x_label, chart.y_label)
        yield from (each for point in chart.points for each in point if isinstance(each, str))


def _plan_texts(book: Book) -> Iterator[str]:
    """The words of the cover and the headings, and the settings that the printed prose quotes."""
    yield from (book.cover.filer, book.cover.state, book.cover.title, book.notice)
    yield book.cover.order
    chapters = [each for each in book.chapters if each.printed]
    for chapter in chapters:
        yield from (chapter.title, chapter.part)
    prose = "".join(each.text for chapter in chapters for each in chapter.passages)
    quoted = set(re.findall(r"""text\s*=\s*["']?([\w.-]+)""", prose))
    yield from (words for name, words in vocabulary.texts(book).items() if name in quoted)


def _setting_texts(filing: Filing, value: Any, key: str = "") -> Iterator[InputText]:
    """Each key and each text within `value`, which is the part of filing.yml at `key`."""
    if isinstance(value, dict | list):
        children = value.items() if isinstance(value, dict) else enumerate(value)
        for name, inner in children:
            inner_key = f"{key}.{name}".removeprefix(".")
            yield filing.folder.document.place(inner_key), str(name)
            yield from _setting_texts(filing, inner, inner_key)
    elif isinstance(value, str):
        yield filing.folder.document.place(key), value


def _cell_texts(file: str, tabs: Sequence[Tab]) -> Iterator[InputText]:
    """The cells of a file that are not plain ASCII.

    Every sheet of a workbook is searched. A text file has one unnamed tab for each delimiter that
    it might use, and only the first, which is the likeliest, is searched.
    """
    for tab in (each for each in tabs if each.name or each is tabs[0]):
        with suppress(Unreadable):
            for row, texts in tab.sheet.rows.items():
                for column, text in enumerate(texts):
                    if not text.isascii():
                        yield Source(file, row, letters(column), sheet=tab.name), text


def _input_texts(filing: Filing) -> Iterator[InputText]:
    """The texts of the settings, the input tables and the user's own exhibits."""
    folder = filing.folder
    yield from _setting_texts(filing, folder.document.data)
    for (path, _), tabs in folder.tabs.items():
        yield from _cell_texts(folder.name_of(path), tabs)
    for own in book_settings(folder).exhibits.values():
        yield from _cell_texts(own.file, open_tabs(folder.named_file(own.file)))


def check(book: Book) -> None:
    """Raise `InputError` if the cover, a heading, an exhibit or a chart cannot be printed."""
    exhibits = [each for each in book.printed if book.is_in_print(each)]
    texts = [*_plan_texts(book), *(x for each in exhibits for x in _exhibit_texts(each))]
    labels = (x for each in exhibits for x in _chart_labels(each))
    chart_font = fonts.FACES["Filing Sans", 400, "normal"]
    # The charts come first, since installing a font would not mend them.
    found = unprintable_in_drawings(labels, chart_font, CHART_FONT) + unprintable_in_text(texts)
    if found:
        raise input_error(book, found, _input_texts(book.filing))
