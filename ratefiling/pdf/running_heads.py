"""The running heads and feet: a transparent page to lay over each page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from ratefiling.typeset import fonts
from ratefiling.typeset.markup import FLUSH_RIGHT, escape, variable
from ratefiling.typeset.plan import Plan
from ratefiling.typeset.templating import fill

LONGEST_VARIATION = 240  # characters that two lines above the running head will hold
ROOM = 28  # ems, at the top right


def _subjects(book: Plan, anchors: Sequence[Collection[str]]) -> Iterator[tuple[str, str]]:
    """The two lines at the top right of each page."""
    chapters, exhibits, seen = (
        {x.key: x for x in book.chapters},
        book.exhibits,
        Counter[str](),
    )
    for names in anchors:
        shown = [exhibits[exhibits[x].series or x] for x in names if x in exhibits]
        seen.update({each.name for each in shown})
        prose = [chapters[x].heading for x in names if x in chapters]
        if not shown:
            yield prose[-1] if prose else "Index of exhibits", ""
        elif (first := shown[0]) is shown[-1]:
            yield f"{book.number(first)}, page {seen[first.name]}", first.title
        else:
            low, high = book.numbers[first.name], book.numbers[shown[-1].name]
            span = f"Exhibits {low} {'and' if high == low + 1 else 'to'} {high}"
            yield span, chapters[shown[-1].chapter].heading


def _at_right(text: str) -> str:
    return variable(FLUSH_RIGHT, escape(text)) if fonts.width(text) < ROOM else escape(text)


def of_pages(
    book: Plan, anchors: Sequence[Collection[str]], is_landscape: Callable[[int], bool]
) -> Iterator[str]:
    shared = {"book": book, "variation": book.variation.notice(LONGEST_VARIATION)}
    for n, lines in enumerate(_subjects(book, anchors)):
        yield fill(
            "pdf/heads",
            is_cover=not n,
            landscape=is_landscape(n),
            subject="\n".join(map(_at_right, lines)),
            number=_at_right(f"Page {n + 1} of {len(anchors)}"),
            **shared,
        )
