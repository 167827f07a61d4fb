"""A page that stands alone, with its style inside it: a front page or a comparison."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ratefiling.paths import BOOK
from ratefiling.typeset.templating import fill


class Card(NamedTuple):
    """A filing or a version on a front page. `links` are each a label and an address."""

    heading: str
    lines: Sequence[str]
    links: Sequence[tuple[str, str]]


def page(template: str, title: str, **values: object) -> str:
    style = (BOOK / "site.css").read_text("utf-8")
    return fill(f"alone/{template}", title=title, style=style, **values)
