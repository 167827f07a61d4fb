"""Which prose and exhibits run on from each other, and so are typeset together as one part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ratefiling.typeset.cross_references import anchor
from ratefiling.typeset.markup import DIGITS, IN_PDF, variable
from ratefiling.typeset.plan import Chapter, Plan
from ratefiling.typeset.sections import Stretch
from ratefiling.typeset.templating import fill

SHORT_CHAPTER = 4  # pages, up to which a chapter may start on the last page of the one before
LETTER = "letter"  # which has a page to itself
LETTERS_TO_A_PAGE = 3_300


class Piece(NamedTuple):
    """One part: HTML to typeset, or else its chapter's attachment.

    One that has its pages to itself has its exhibit's `name` here, and not in its shape.
    """

    chapter: Chapter
    html: str
    name: str = ""


def _for_print(key: str, html: str) -> str:
    """Figures are not links; and each anchor gains its chapter, since chapters share pages."""

    def tag(found: re.Match[str]) -> str:
        text = re.sub(
            r' class="ref" data-to="([^"]*)" href="[^"]*"', rf' href="{IN_PDF}\1"', found[0]
        )
        text = text.replace(' href="#', f' href="{IN_PDF}{anchor(key, "")}')
        return text.replace(' id="', f' id="{anchor(key, "")}')

    html = re.sub(
        r'(<span class="figure">)<a [^>]*>([^<]*)</a>', r"\1" + variable(DIGITS, r"\2"), html
    )
    # WeasyPrint leaves one word on a line if a run of text would fill it but for its last space.
    html = re.sub(r"(?<=[^>\s]) (?=<(?:a|span|em|strong|img)\b)", "<span> </span>", html)
    return re.sub(r"<\w[^>]*>", tag, html)


def narrative(book: Plan, chapter: Chapter, body: str) -> Stretch:
    body = _for_print(chapter.key, body)
    html = fill("pdf/narrative", chapter=chapter, part=book.opens_part(chapter), body=body)
    height = len(re.sub(r"<[^>]*>", "", body)) / LETTERS_TO_A_PAGE + body.count("<img src") / 3
    return Stretch(html=html, landscape=False, alone="", height=height + 0.1)


def _of_chapter(chapter: Chapter, known: Mapping[str, Sequence[Stretch]]) -> Iterator[Stretch]:
    """An attachment, or a page of a series that has yet to be made, only holds its place."""
    for name in (chapter.key, *(each.name for each in chapter.exhibits)):
        held = Stretch(html="", landscape=False, alone=name, height=1)
        yield from known[name] if name in known and not chapter.attached else [held]


def _piece(chapter: Chapter, run: Sequence[Stretch]) -> Piece:
    return Piece(chapter, "".join(each["html"] for each in run), run[0]["alone"])


def pieces(book: Plan, stretches: Mapping[str, Sequence[Stretch]]) -> Iterator[Piece]:
    """`stretches` are by chapter, for its prose, and by exhibit."""
    run: list[Stretch] = []
    start = book.chapters[0]
    for chapter in (each for each in book.chapters if each.printed):
        own = list(_of_chapter(chapter, stretches))
        is_long = sum(each["height"] for each in own) > SHORT_CHAPTER
        apart = is_long or book.opens_part(chapter) or LETTER in (start.key, chapter.key)
        for n, each in enumerate(own):
            turns = run and run[-1]["landscape"] != each["landscape"]
            if run and (turns or run[-1]["alone"] or each["alone"] or (apart and not n)):
                yield _piece(start, run)
                run = []
            start = start if run else chapter
            run.append(each)
    if run:
        yield _piece(start, run)
