"""The class book: every class's pure premiums, tested against each other and turned into rates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.classes import multiplier
from calc.classes.credibility import CredibilityTable
from calc.classes.inputs import CATEGORIES, ByCategory, ClassSettings, RiskClass
from calc.classes.multiplier import Loading, balancing_factor, indicated_rate
from calc.classes.pure_premiums import (
    TOTAL,
    Apportioned,
    Observed,
    Parts,
    Proposal,
    extended,
    on_rate_level,
    propose,
)
from calc.exhibits.model import Column, Exhibit, Line, Table, listing, rows_of
from calc.figures.figure import Figure, MethodError
from calc.figures.formats import CHANGE, FACTOR, WHOLE, Format
from calc.figures.functions import cut, middle, otherwise, rounded, rounded_up, total


@dataclass(frozen=True)
class Page:
    """All that a class's page shows. `losses` are its payroll × each of its pure premiums."""

    observed: Observed
    on_level: Apportioned
    proposal: Proposal
    losses: dict[str, Parts]
    present_premium: Figure
    exact_rate: Figure
    rate: Figure
    swing: tuple[Figure, Figure] | None
    limited_rate: Figure
    limited_premium: Figure


@dataclass(frozen=True)
class Book:
    pages: dict[str, Page]
    target: Figure | None
    balanced: bool
    on_level: Figure
    tests: ByCategory
    pure_premium_test: Figure
    rate_test: Figure
    composite: Figure
    present_premium: Figure
    target_premium: Figure | None
    formula_change: Figure
    exhibits: list[Exhibit]


def swing_limits(
    risk: RiskClass, target: Figure | None, settings: ClassSettings
) -> tuple[Figure, Figure] | None:
    """The lowest and highest rate allowed, rounded inward so that neither limit is passed."""
    if settings.swing is None:
        return None
    if target is None:
        raise MethodError(
            "classes.swing",
            "swing limits stand around an overall change; give classes.target_change",
        )
    low = rounded_up(risk.present_rate * (1 + target - settings.swing.below), 2)
    return low, cut(risk.present_rate * (1 + target + settings.swing.above), 2)


def within(rate: Figure, swing: tuple[Figure, Figure] | None) -> Figure:
    return middle(swing[0], rate, swing[1]) if swing else rate


def _needed(target_premium: Figure | None, setting: str) -> Figure:
    if target_premium is None:
        raise MethodError(
            setting,
            "give this factor, or a change to solve it from: "
            "an indication section or classes.target_change",
        )
    return target_premium


def _all_classes(losses: Sequence[Mapping[str, Parts]], row: str) -> Parts:
    return {key: total(each[row][key] for each in losses) for key in losses[0][row]}


def book(
    observed: Sequence[Observed], table: CredibilityTable, load: Loading, target: Figure | None
) -> Book:
    settings, places = load.settings, load.settings.places
    premiums = [o.hundreds * o.risk.present_rate for o in observed]
    present = total(premiums)
    if not present.value:
        raise MethodError("payroll", "no class has payroll; give the payroll of at least one")
    target_premium = target and present * (1 + target)
    losses = [
        {
            "underlying": {TOTAL: o.hundreds * o.underlying[TOTAL]},
            "pre-test": extended(o, o.pre_test),
        }
        for o in observed
    ]
    sums = {row: _all_classes(losses, row) for row in losses[0]}

    # The on-level factor makes the underlying pure premiums, once loaded, give the target premium.
    factor = settings.on_level or rounded(
        _needed(target_premium, "classes.on_level") / (sums["underlying"][TOTAL] * load.factor), 4
    )
    levels = [on_rate_level(o, factor, places) for o in observed]
    for o, level, each in zip(observed, levels, losses, strict=True):
        each["on-level"] = extended(o, level.parts)
    sums["on-level"] = _all_classes(losses, "on-level")

    tests = {
        c: otherwise(rounded(sums["on-level"][c] / sums["pre-test"][c], 3), 1) for c in CATEGORIES
    }
    proposals = [
        propose(o, level.parts, tests, table, places)
        for o, level in zip(observed, levels, strict=True)
    ]
    proposed = [proposal.proposed.parts[TOTAL] for proposal in proposals]
    for o, amount, each in zip(observed, proposed, losses, strict=True):
        each["proposed"] = {TOTAL: o.hundreds * amount}
    sums["proposed"] = _all_classes(losses, "proposed")
    if not sums["proposed"][TOTAL].value:
        raise MethodError(
            "classes", "every proposed pure premium is zero; check the underlying pure premiums"
        )
    first_test = settings.multiplier.pure_premium_test or rounded(
        sums["on-level"][TOTAL] / sums["proposed"][TOTAL], 4
    )

    swings = [swing_limits(o.risk, target, settings) for o in observed]

    def premium_at(rate_test: Figure) -> Figure:
        composite = load.composite(first_test, rate_test)
        return total(
            o.hundreds * within(indicated_rate(amount, composite)[1], swing)
            for o, amount, swing in zip(observed, proposed, swings, strict=True)
        )

    rate_test = settings.multiplier.rate_test or balancing_factor(
        premium_at,
        _needed(target_premium, "classes.multiplier.rate_test"),
        [first_test, load.provision, settings.multiplier.off_balance, *proposed],
        "The factor that brings the rates, within any swing limits, nearest the target premium.",
        "classes.swing" if settings.swing else "classes.multiplier",
    )
    composite = load.composite(first_test, rate_test)
    pages = {}
    for n, o in enumerate(observed):
        exact, rate = indicated_rate(proposed[n], composite)
        limited = within(rate, swings[n])
        pages[o.risk.code] = Page(
            o,
            levels[n],
            proposals[n],
            losses[n],
            premiums[n],
            exact,
            rate,
            swings[n],
            limited,
            o.hundreds * limited,
        )
    achieved = total(page.limited_premium for page in pages.values())
    change = achieved / present - 1

    lines = [
        Line(
            "present",
            "Premium at present rates",
            present,
            WHOLE,
            "Payroll of the experience period",
        )
    ]
    if target and target_premium:
        lines.append(Line("target-change", "Target change", target, CHANGE))
        lines.append(
            Line("target", "Target premium", target_premium, WHOLE, "Present × (1 + target change)")
        )
    lines += [
        Line(
            "on-level",
            "On-level factor",
            factor,
            FACTOR,
            "Given"
            if settings.on_level
            else "Target ÷ (underlying × off-balance × expense provision)",
        ),
        Line(
            "achieved",
            "Premium at the formula rates",
            achieved,
            WHOLE,
            "Within the swing limits" if settings.swing else "Before selections",
        ),
        Line(
            "change", "Change at the formula rates", change, CHANGE, "Formula ÷ present − 1", True
        ),
    ]
    exhibits = [
        multiplier.exhibit(load, first_test, rate_test, composite),
        _tests_exhibit(sums, tests, lines),
    ]
    balanced = target is not None and settings.multiplier.rate_test is None
    return Book(
        pages,
        target,
        balanced,
        factor,
        tests,
        first_test,
        rate_test,
        composite,
        present,
        target_premium,
        change,
        exhibits,
    )


def _tests_exhibit(sums: Mapping[str, Parts], tests: ByCategory, lines: list[Line]) -> Exhibit:
    name, keys = "classes.tests", [*CATEGORIES, TOTAL]
    columns = [
        Column(
            row,
            row.capitalize(),
            [parts.get(key) for key in keys],
            WHOLE,
            "",
            "Payroll × pure premium, all classes",
        )
        for row, parts in sums.items()
    ]
    columns.append(
        Column("factor", "Post-test factor", list(tests.values()), Format(3), "(3) ÷ (2)")
    )
    tables = [
        Table(
            name, "Category", rows_of(CATEGORIES.values(), "Total"), columns, "Pure premium test"
        ),
        listing(f"{name}.rates", lines, "Rate test", numbered=False),
    ]
    return Exhibit(name, "classes", "Tests of the pure premiums and rates", tables)
