"""A page that stands alone, with its style inside it: a front page or a comparison."""

from __future__ import annotations

from collections.abc import Sequence

from ratefiling.paths import BOOK
from ratefiling.typeset.markup import escape


def page(title: str, body: str) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" '
        'href="data:,">'
        f"<title>{escape(title)}</title><style>"
        f"{(BOOK / 'site.css').read_text('utf-8')}</style></head>"
        f'<body><main class="alone"><h1>{escape(title)}</h1>{body}</main></body></html>\n'
    )


def card(
    heading: str, lines: Sequence[str], links: Sequence[tuple[str, str]], level: int = 2
) -> str:
    """`links` are each a label and an address."""
    words = "".join(f"<p>{escape(line)}</p>" for line in lines if line)
    anchors = " ".join(
        f'<a href="{escape(address)}">{escape(label)}</a>' for label, address in links
    )
    return (
        f'<section class="card"><h{level}>{escape(heading)}</h{level}>{words}<p class="links">'
        f"{anchors}</p></section>"
    )
