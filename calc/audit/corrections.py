"""Rules that earlier releases got wrong, and the figures of a filing that each of them touches."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from calc.figures.figure import Figure
from calc.figures.replay import ancestry
from calc.filing import Chapters


def _straight_lines(c: Chapters) -> Iterator[Figure]:
    for each in c.experience.trends.values() if c.experience else ():
        if each.is_straight:
            yield each.computed


def _exponential_rates(c: Chapters) -> Iterator[Figure]:
    for each in c.experience.trends.values() if c.experience else ():
        yield from (line.exponential_annual for line in each.lines.values())


def _ended_tails(c: Chapters) -> Iterator[Figure]:
    for d in c.experience.development.values() if c.experience else ():
        if d.tail and d.tail.ended:
            yield d.tail.factor
            yield from (d.curve.a, d.curve.b) if d.curve else ()


def _reach_of_changes(c: Chapters) -> Iterator[Figure]:
    for subject, level in c.experience.levels.items() if c.experience else ():
        yield from [level.target] * bool(level.new_shares)
        for n, each in enumerate(level.changes):
            if level.overlapping(n) or (subject, each.applies_to) == ("premium", "accidents"):
                yield from level.shares[n].values()


def _repeated_laws(c: Chapters) -> Iterator[Figure]:
    yield from (c.benefits.changes[kind] for kind in c.benefits.repeated) if c.benefits else ()


def _proration(c: Chapters) -> Iterator[Figure]:
    if c.profit and c.profit.settings.tax.rate and c.profit.inputs.law.proration.operands:
        yield c.profit.inputs.law.proration


def _per_capita(c: Chapters) -> Iterator[Figure]:
    """Table V's payroll and the credibility tables change too, so all that rests on them does."""
    if c.classes and (persons := [o for o in c.classes.observed if o.risk.per_capita]):
        yield from (year.payroll for each in persons for year in each.risk.years.values())
        yield from c.classes.sections["a"].payroll


class Correction(NamedTuple):
    """It also touches the figures whose names begin with `also`."""

    words: str
    touches: Callable[[Chapters], Iterable[Figure]]
    also: tuple[str, ...] = ()


# Archives record these keys, so none is ever renamed or removed.
CORRECTIONS = {
    "straight-line": Correction("a straight-line trend is not compounded again", _straight_lines),
    "exponential-rate": Correction(
        "the exponential annual factor is the curve’s slope", _exponential_rates
    ),
    "ended-tail": Correction("development that has ended takes no tail", _ended_tails),
    "reach": Correction(
        "a change in law or rates counts for the exposure that it reaches", _reach_of_changes
    ),
    "law-once": Correction("a benefit change that is given twice counts once", _repeated_laws),
    "per-capita": Correction("a class marked P is rated by the person", _per_capita),
    "proration": Correction(
        "proration follows the tax rate", _proration, ("sensitivity.results.income-tax-rate",)
    ),
}


def causes(
    c: Chapters, differing: dict[str, Figure], known: Collection[str]
) -> dict[str, list[str]]:
    """For each figure by name, the corrections that it rests on, but for those `known`."""
    found: dict[str, list[str]] = {name: [] for name in differing}
    steps = list(ancestry(differing.values()))
    for key, correction in CORRECTIONS.items():
        if key in known:
            continue
        moved = set(correction.touches(c))
        for figure in steps:
            if not (figure.is_selection or moved.isdisjoint(figure.operands)):
                moved.add(figure)
        for name, figure in differing.items():
            if figure in moved or name.startswith(correction.also):
                found[name].append(correction.words)
    return found
