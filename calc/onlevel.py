"""On-level factors from a history of changes, by the parallelogram method.

Policies run for a year and are written evenly. Time is in years, each month being a twelfth.
"""

from __future__ import annotations

import calendar
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from calc.exhibits.model import Column, Exhibit, Row, Table, rows_of
from calc.figures.figure import Figure, given, lift
from calc.figures.formats import CHANGE, FACTOR, FINE, Format
from calc.figures.functions import above, choose, middle, rounded, total
from calc.figures.operations import EXACT

Basis = Literal["policy", "calendar"]
Reach = Literal["policies", "accidents"]


@dataclass(frozen=True)
class LevelChange:
    """A change that applies to the policies written, or accidents that happen, from a date on."""

    effective: date
    change: Figure
    applies_to: Reach = "policies"


def time_of(day: date) -> Decimal:
    """
    >>> time_of(date(2010, 7, 1))
    Decimal('2010.5')
    """
    days = calendar.monthrange(day.year, day.month)[1]
    months = EXACT.add(day.month - 1, EXACT.divide(day.day - 1, days))
    return EXACT.add(day.year, EXACT.divide(months, 12))


def share_before(offset: Figure) -> Figure:
    """The part of a parallelogram two years wide that lies before `offset` years from its start."""
    t = middle(0, offset, 2)
    return choose(above(t, 1), 1 - (2 - t) ** 2 / 2, t**2 / 2)


def share_affected(time: Figure, year: int, applies_to: Reach, basis: Basis) -> Figure:
    """The part of a year's exposure that a change at `time` reaches."""
    if (applies_to == "policies") == (basis == "policy"):
        return middle(0, year + 1 - time, 1)
    return 1 - share_before(time - (year if basis == "policy" else year - 1))


def on_level(
    name: str, title: str, changes: Sequence[LevelChange], years: Sequence[int], basis: Basis
) -> tuple[dict[int, Figure], Exhibit]:
    """Factor = current level ÷ the year's average level, and the exhibit that derives it.

    Average level = 1 + Σ (rise in the level index at each change × share of the year it reaches).
    """
    changes = sorted(changes, key=lambda each: each.effective)
    times = [given(time_of(each.effective), each.change.source) for each in changes]
    levels = [lift(1)]
    for each in changes:
        levels.append(levels[-1] * (1 + each.change))
    rises = [after - before for before, after in pairwise(levels)]
    shares = [
        [share_affected(time, year, each.applies_to, basis) for year in years]
        for each, time in zip(changes, times, strict=True)
    ]
    averages = [
        1 + total(rise * column[y] for rise, column in zip(rises, shares, strict=True))
        for y in range(len(years))
    ]
    factors = [rounded(levels[-1] / average, 4) for average in averages]

    dates = [each.effective.isoformat() for each in changes]
    stub = f"{basis.capitalize()} year"
    history = [
        Column("applies-to", "Applies to", [each.applies_to.capitalize() for each in changes]),
        Column("time", "Date in years", times, Format(4, thousands_mark="")),
        Column("change", "Change", [each.change for each in changes], CHANGE),
        Column("level", "Level index", levels[1:], FINE, "prior × (1 + (2))"),
        Column("rise", "Rise in index", rises, FINE, "(3) − prior"),
    ]
    by_year = [
        Column("average", "Average level", averages, FINE, "1 + Σ (4) × share"),
        Column("factor", "On-level factor", factors, FACTOR, "last (3) ÷ (5)"),
    ]
    reached = [
        Column(day, f"Share reached by the change of {day}", column, FINE)
        for day, column in zip(dates, shares, strict=True)
    ]
    tables = [
        Table(f"{name}.history", "Effective", [Row(d, d) for d in dates], history, "Changes"),
        Table(name, stub, rows_of(years), by_year, "Factors", first_number=5),
        Table(f"{name}.shares", stub, rows_of(years), reached, "Shares", printed=False),
    ]
    note = (
        "The share is the part of the year's exposure that a change reaches, with annual policies "
        "written evenly."
    )
    exhibit = Exhibit(name, "experience", title, tables, [note])
    return dict(zip(years, factors, strict=True)), exhibit
