"""A group of exhibits in every form: page, traces, CSV, printed sections and sheets.

`make` is cached, so it never sees the book: only an excerpt, and what is said here of its place.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

from calc.exhibits.model import Exhibit
from ratefiling.cache import Cache
from ratefiling.exhibit_csv import exhibit_download
from ratefiling.pdf.variable import shape_of
from ratefiling.review import trace
from ratefiling.review.excerpt import Excerpt, Packed
from ratefiling.typeset.plan import Plan
from ratefiling.typeset.sections import ExhibitHtml, PrintSection
from ratefiling.typeset.table_html import Tables
from ratefiling.workbook.cell_map import Surroundings
from ratefiling.workbook.worksheets import Worksheet, sheets


class InBook(NamedTuple):
    """An exhibit's place in the book."""

    heading: str
    page: str
    level: int  # of its heading on that page
    addresses: Mapping[str, str]  # of the exhibits that its rows link to
    numbers: Mapping[str, str]  # likewise
    is_in_print: bool


def in_book(book: Plan, exhibit: Exhibit) -> InBook:
    linked = [to for table in exhibit.printed for to in table.links.values()]
    return InBook(
        book.heading(exhibit),
        book.pages[exhibit.name],
        1 if book.has_own_page(exhibit) else 2,
        {to: book.address(to) for to in linked},
        {to: book.number(book.exhibits[to]) for to in linked},
        book.is_in_print(exhibit),
    )


class Forms(TypedDict):
    """The lists have an item for each exhibit."""

    names: list[str]
    fragments: list[str]
    traces: list[bytes]
    tables: list[bytes]
    sections: list[list[PrintSection]]
    shapes: dict[str, tuple[Any, ...]]  # of the sections that stand alone, by their HTML
    sheets: list[Worksheet]


def make(
    cache: Cache, packed: Packed, places: Sequence[InBook], around: Surroundings | None
) -> Forms:
    """Without a workbook `around` them, the exhibits are made for the site alone."""
    excerpt, tables = Excerpt(packed), Tables(cache)
    made = Forms(
        names=[each.name for each in excerpt.exhibits],
        fragments=[],
        traces=[],
        tables=[],
        sections=[],
        shapes={},
        sheets=sheets(excerpt, around) if around else [],
    )
    for exhibit, at in zip(excerpt.exhibits, places, strict=True):
        html = ExhibitHtml(exhibit, at.heading, tables, at.numbers)
        made["fragments"].append(html.for_site(at.addresses.__getitem__, at.level))
        made["traces"].append(trace.script(exhibit.name, excerpt, at.heading, at.page).encode())
        made["tables"].append(exhibit_download(exhibit))
        made["sections"].append(html.for_print() if at.is_in_print else [])
    alone = (each["html"] for own in made["sections"] for each in own if each["alone"])
    made["shapes"] = {each: tuple(shape_of(each)) for each in alone}
    return made
