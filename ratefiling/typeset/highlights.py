"""Find what stands out in a filing, and put it in words for the chapters' opening sentences."""

from __future__ import annotations

from collections.abc import Mapping

from calc.exhibits.model import slug
from calc.figures.figure import Figure
from calc.filing import Chapters
from calc.manual.schedule import Schedule
from ratefiling.words import counted

MOST_CHANGES = 5


def direction(change: Figure, up: str, down: str, level: str) -> str:
    """Choose the word for a change that is positive, negative or zero."""
    return up if change.value > 0 else down if change.value < 0 else level


def _changed_schedules(c: Chapters) -> list[Schedule]:
    """The bureau's schedule, or else each company's, if it has present rates to compare."""
    return [each for each in (c.schedules[:1] if c.classes else c.schedules) if each.changes]


def largest_changes(c: Chapters) -> dict[str, str]:
    """The classes whose rates change most, up or down, of all the companies.

    Each is keyed by its row in the exhibit, and described as in "Class 8810 (Clerical)".
    """
    moved = [
        (s, e)
        for s in _changed_schedules(c)
        for e in s.entries
        if e.code in s.changes and s.changes[e.code].value
    ]
    moved.sort(key=lambda each: -abs(each[0].changes[each[1].code].value))
    largest = {}
    for s, e in moved[:MOST_CHANGES]:
        company = "" if c.classes or len(c.schedules) == 1 else s.company
        prefix = f"{slug(company)}." if company else ""
        described = f"Class {e.label} ({e.name})" if e.name else f"Class {e.label}"
        largest[prefix + e.code.lower()] = f"{described}, {company}" if company else described
    return largest


def _movement_in(by_class: Mapping[str, Figure], unmatched: bool) -> str:
    """`unmatched` is true if some classes are new, and so have no change."""
    changes = [each.value for each in by_class.values() if each.value is not None]
    ways = {
        ("rises", "rise"): sum(x > 0 for x in changes),
        ("falls", "fall"): sum(x < 0 for x in changes),
        ("is unchanged", "are unchanged"): changes.count(0),
    }
    *most, last = [counted(n, *verbs) for verbs, n in ways.items() if n] or [""]
    whole = counted(len(changes), *(f"{'existing ' * unmatched}{x}" for x in ("class", "classes")))
    return f"{whole}, {' and '.join(filter(None, (', '.join(most), last)))}"


def _movement(c: Chapters) -> str:
    """Count the classes that move each way, as in "Of 12 classes, 9 rise and 3 fall".

    Where there are several companies, each is named and counted.
    """
    counts = {
        s.company: _movement_in(s.changes, len(s.changes) < len(s.proposed))
        for s in _changed_schedules(c)
    }
    if c.classes or len(c.schedules) < 2 or not counts:
        return f"Of {next(iter(counts.values()), '0 classes')}"
    return "For " + "; for ".join(f"{company}, of {each}" for company, each in counts.items())


def words(c: Chapters) -> dict[str, str]:
    """The phrases that the prose can quote, by name."""
    found = {f"class-{key}": text for key, text in largest_changes(c).items()}
    found["movement"] = _movement(c)
    if e := c.experience:
        moved = e.trended_ratio - sum((x.average for x in e.ratios.values()), 0)
        found["trend-effect"] = direction(moved, "raises", "lowers", "leaves")
    if change := c.indication:
        found["adequacy"] = direction(change.by_experience, "too low", "too high", "right")
    if profit := c.profit:
        found["underwriting"] = direction(profit.profit, "a profit", "a loss", "no profit")
    return found
