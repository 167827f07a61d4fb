"""What each chapter adds to the book: its exhibits, and the terms that its prose may use.

Every section in `calc.filing.SECTIONS` has a module of the same name here, which defines `OUTLINE`.
The rate pages and the sensitivity tests draw on several sections, and have modules of their own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from importlib import import_module

from calc.exhibits.model import Exhibit
from calc.exhibits.terms import Outline
from calc.filing import SECTIONS, Chapters


def _outline_names() -> Iterator[str]:
    """The sections of filing.yml, and in their places the two chapters that have no section."""
    for section in SECTIONS:
        yield section.key
        if section.key == "multiplier":
            yield "rates"
    yield "sensitivity"


# The modules are found by name, so a section that has no outline fails here, on import.
OUTLINES: dict[str, Outline] = {
    name: import_module(f"calc.exhibits.outlines.{name}").OUTLINE for name in _outline_names()
}
# The outlines of the sections that are calculated by the time of the indication.
UP_TO_INDICATION = tuple(each.key for each in SECTIONS if each.calculate is None)


def exhibits_of(c: Chapters, outlines: Iterable[str]) -> list[Exhibit]:
    """The exhibits of the outlines with these names, without their printed formulas."""
    return [each for name in outlines for each in OUTLINES[name].exhibits(c) if each is not None]
