"""All the exhibits of a filing, in order, gathered from the outline of each chapter."""

from __future__ import annotations

from calc.exhibits.model import Exhibit
from calc.exhibits.outlines import OUTLINES, exhibits_of
from calc.exhibits.printed_formulas import with_formulas
from calc.exhibits.summary import memorandum
from calc.filing import Chapters


def all_exhibits(c: Chapters) -> list[Exhibit]:
    """The memorandum's exhibits come last, because they summarise the others.

    Those that other outlines place in the memorandum follow its own.
    """
    exhibits = [each if each.series else with_formulas(each) for each in exhibits_of(c, OUTLINES)]
    own = [with_formulas(each) for each in memorandum.exhibits(c, exhibits)]
    placed = [each for each in exhibits if each.chapter == "memorandum"]
    return [*(each for each in exhibits if each not in placed), *own, *placed]
