"""Which prose and exhibits run on from each other, and so are typeset together as one part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.cross_references import anchor
from ratefiling.typeset.markup import IN_PDF
from ratefiling.typeset.sections import Stretch
from ratefiling.typeset.templating import fill

SHORT_CHAPTER = 2.5  # pages, up to which a chapter may start on the last page of the one before
LETTERS_TO_A_PAGE = 3_300


class Piece(NamedTuple):
    """One part: HTML to typeset, or else its chapter's attachment."""

    chapter: Chapter
    html: str


def _for_print(key: str, html: str) -> str:
    """Figures are not links; and each anchor gains its chapter, since chapters share pages."""

    def tag(found: re.Match[str]) -> str:
        text = re.sub(
            r' class="ref" data-to="([^"]*)" href="[^"]*"', rf' href="{IN_PDF}\1"', found[0]
        )
        text = text.replace(' href="#', f' href="{IN_PDF}{anchor(key, "")}')
        return text.replace(' id="', f' id="{anchor(key, "")}')

    html = re.sub(r'(<span class="figure">)<a [^>]*>([^<]*)</a>', r"\1\2", html)
    return re.sub(r"<\w[^>]*>", tag, html)


def narrative(book: Book, chapter: Chapter, body: str) -> Stretch:
    body = _for_print(chapter.key, body)
    html = fill("pdf/narrative", chapter=chapter, part=book.opens_part(chapter), body=body)
    height = len(re.sub(r"<[^>]*>", "", body)) / LETTERS_TO_A_PAGE + body.count("<img src") / 3
    return Stretch(html=html, landscape=False, alone=False, height=height + 0.1)


def pieces(book: Book, sections: Mapping[str, Sequence[Stretch]]) -> Iterator[Piece]:
    """`sections` are by chapter: its prose, and then its exhibits."""
    run: list[Stretch] = []
    start = book.chapters[0]
    for chapter in (each for each in book.chapters if each.printed):
        own = (
            [Stretch(html="", landscape=False, alone=True, height=0)]
            if chapter.attached
            else sections[chapter.key]
        )
        is_long = sum(each["height"] for each in own) > SHORT_CHAPTER
        apart = (
            is_long or book.opens_part(chapter) or start.key == "letter" or chapter.key == "letter"
        )
        for n, section in enumerate(own):
            turns = run and run[-1]["landscape"] != section["landscape"]
            if run and (turns or run[-1]["alone"] or section["alone"] or (apart and not n)):
                yield Piece(start, "".join(each["html"] for each in run))
                run = []
            start = start if run else chapter
            run.append(section)
    if run:
        yield Piece(start, "".join(each["html"] for each in run))
