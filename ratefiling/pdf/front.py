"""Write the HTML of the PDF's first pages: the cover and the index of exhibits.

The lengths here must agree with book/print.css.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from markupsafe import Markup

from ratefiling.typeset import fonts, markup
from ratefiling.typeset.plan import Plan
from ratefiling.typeset.templating import fill

LINE_WIDTH = 460  # of a line of the index, in points
NUMBER_ROOM = 3.3  # for the digits of an exhibit's number and the space after them, in ems
GAP = 0.8  # between a title and its dots, in ems
FEWEST_DOTS = 3
# By the type size in points and the height of a line in ems, from the most open to the closest.
LINES_PER_PAGE = {(9, 1.17): 61, (8, 1.17): 68, (8, 1.08): 74}


def _index_lines(book: Plan) -> float:
    """The length of the index in lines. A chapter's line, with its spacing, counts as 1.4."""
    return len(book.numbers) + 1.4 * sum(each.printed for each in book.chapters)


def _setting(book: Plan) -> tuple[int, float]:
    """The index's type size and line height: the most open that takes the fewest pages."""
    return min(LINES_PER_PAGE, key=lambda each: _index_lines(book) // LINES_PER_PAGE[each])


def likely_pages(book: Plan) -> int:
    """Estimate how many pages the cover and the index take together."""
    return 2 + int(_index_lines(book) // LINES_PER_PAGE[_setting(book)])


def _dot_leader(ems: float, number_width: float, title: str, numbered: bool, page: int) -> Markup:
    """The row of dots and the page number that end a line of the index.

    The dots are counted here because WeasyPrint takes seconds to draw its own. `ems` is the width
    of the line. An exhibit's line is `numbered`; a chapter's is not, and is semibold.
    """
    weight = 400 if numbered else 600
    indent = number_width if numbered else 0
    room = ems - indent - GAP - fonts.width(f"{title} {page}", weight)
    dots = int(room / fonts.width(".", weight))
    if dots >= FEWEST_DOTS:  # they need no room in the layout, which then serves any page number
        return Markup(markup.variable(markup.FLUSH_RIGHT, f"{'.' * dots} {page}"))
    return Markup(f"{'.' * FEWEST_DOTS} {markup.variable(markup.DIGITS, str(page))}")


def html(book: Plan, pages: Mapping[str, int]) -> str:
    """The cover and the index. `pages` gives the page number of each chapter and exhibit."""
    size, line_height = _setting(book)
    nouns = (book.noun(book.exhibits[name]) for name in book.numbers)
    number_width = round(max(map(fonts.width, nouns), default=0) + NUMBER_ROOM, 1)
    leading = partial(_dot_leader, LINE_WIDTH / size, number_width)
    return fill(
        "pdf/front",
        book=book,
        pages=pages,
        size=size,
        line_height=line_height,
        leading=leading,
        number_width=number_width,
    )
