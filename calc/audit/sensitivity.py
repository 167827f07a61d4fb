"""How the results move when one assumption does, all others and all selections staying put."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from calc.exhibits.model import Cell, Chart, Column, Exhibit, Row, Table, slug
from calc.figures.figure import UNDEFINED, Figure, solved
from calc.figures.formats import CHANGE, PERCENT
from calc.figures.functions import optional
from calc.figures.replay import Replay
from calc.filing import Chapters


class Scenario(NamedTuple):
    driver: str
    step: str
    changes: dict[Figure, Decimal]
    moves_profit: bool
    timing: str | None = None


def _both_ways(
    driver: str, figures: list[Figure], step: str, unit: str, profit: bool
) -> Iterator[Scenario]:
    """`step` is in percentage points if `unit` says so, and otherwise a plain amount."""
    size = Decimal(step).scaleb(-2 if unit else 0)
    for word, move in (("down", -size), ("up", size)):
        yield Scenario(driver, f"{word} {step}{unit}", {f: f.value + move for f in figures}, profit)


def scenarios(calculated: Chapters) -> Iterator[Scenario]:
    if profit := calculated.profit:
        a = profit.assumptions
        yield from _both_ways("Cost of capital", [a.target], "1", " point", True)
        for each in _both_ways("Pre-tax yield", [a.pre_tax], "0.5", " points", True):
            if a.pre_tax.value:  # the extra yield is taxed as the rest is
                each.changes[a.tax_on_yield] = (
                    a.tax_on_yield.value * each.changes[a.pre_tax] / a.pre_tax.value
                )
            yield each
        leverage = _both_ways("Reserve-to-surplus ratio", [a.leverage], "0.25", "", True)
        yield from (each for each in leverage if each.changes[a.leverage] > 0)
        yield from _both_ways("Income tax rate", [a.law.rate], "5", " points", True)
        other = "midpoint" if a.settings.timing == "yearly" else "yearly"
        yield Scenario("Timing of flows", other, {}, True, other)
    if experience := calculated.experience:
        yield from _both_ways(
            "Annual trend", [t.annual for t in experience.trends.values()], "1", " point", False
        )
        # The factor to ultimate at the last report is the tail, however the chain is compounded.
        tails = [d.to_ultimate[d.last] for d in experience.development.values()]
        yield from _both_ways("Tail factor", tails, "0.02", "", False)


def exhibits(calculated: Chapters) -> list[Exhibit]:
    profit, experience, indication = calculated.profit, calculated.experience, calculated.indication
    cases = list(scenarios(calculated))
    if not cases:
        return []

    def worked_again(result: Figure, case: Scenario, value: Decimal | None) -> Figure:
        note = f"The calculation worked again with this change: {case.driver.lower()} {case.step}."
        return UNDEFINED if value is None else solved(value, note, result, *case.changes)

    def replayed(result: Figure, case: Scenario, changes: dict[Figure, Decimal]) -> Figure:
        return worked_again(result, case, Replay(result, changes, changes)(changes))

    results: dict[str, tuple[str, list[Figure]]] = {}
    if experience:
        base = experience.trended_ratio
        cells = [base if c.moves_profit else replayed(base, c, c.changes) for c in cases]
        results["trended"] = ("Trended loss ratio", [base, *cells])
    if profit:
        base = profit.loss_ratio
        cells = [
            worked_again(base, c, profit.solve_again(c.changes, c.timing))
            if c.moves_profit
            else base
            for c in cases
        ]
        results["permissible"] = ("Permissible loss ratio", [base, *cells])
    if indication:
        cells = []
        for n, case in enumerate(cases, 1):
            changes = case.changes
            if case.moves_profit:
                changes = {indication.permissible: results["permissible"][1][n].value}
            cells.append(replayed(indication.indicated, case, changes))
        results["indicated"] = ("Indicated change", [indication.indicated, *cells])

    columns, moves = [], []
    for key, (label, figures) in results.items():
        moves = [optional(each - figures[0]) for each in figures[1:]]
        shifts: list[Cell] = [None, *moves]
        columns.append(
            Column(key, "Result", figures, CHANGE if key == "indicated" else PERCENT, "", label)
        )
        columns.append(Column(f"{key}-move", "Move", shifts, CHANGE, "", label))
    labels = [f"{case.driver}: {case.step}" for case in cases]
    rows = [Row("filed", "As filed", True), *(Row(slug(label), label) for label in labels)]
    points = tuple(
        ("", label, round(100 * float(move), 2))
        for label, move in zip(labels, moves, strict=True)
        if move.value is not None
    )
    name, measure = "sensitivity.results", columns[-1].spanner.lower()
    chart = Chart("across", f"Move in the {measure}", "Assumption", "Percentage points", points)
    table = Table(name, "Assumption", rows, columns)
    undefined = "No loss ratio earns the target return."
    return [
        Exhibit(
            name,
            "sensitivity",
            "Sensitivity of the results",
            [table],
            charts=[chart],
            undefined=undefined,
        )
    ]
