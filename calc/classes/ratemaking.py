"""Classification ratemaking, in the order that its parts depend on each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.classes import credibility, multiplier, pages, table_v, tie_out, translation
from calc.classes.class_book import Book, book
from calc.classes.inputs import (
    CATEGORIES,
    INJURIES_OF,
    PARTS_OF,
    ByCategory,
    ClassInputs,
    RiskClass,
)
from calc.classes.limits import limits
from calc.classes.multiplier import Loading
from calc.classes.pure_premiums import Observed, observe
from calc.classes.rates import Rates, rates
from calc.exhibits.model import Column, Exhibit, Table, rows_of
from calc.experience.analysis import Experience
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, MethodError, lift
from calc.figures.formats import FACTOR, WHOLE
from calc.figures.functions import carry, rounded, total
from calc.indication import permissible_ratio


@dataclass(frozen=True)
class Classes:
    sections: dict[str, table_v.Section]
    loading: Loading
    book: Book | None
    rates: Rates | None
    exhibits: list[Exhibit]


def _has_page(risk: RiskClass) -> bool:
    return bool(risk.underlying) or any(year.payroll.value for year in risk.years.values())


def _underlying(risk: RiskClass, load: Loading, b: table_v.Section) -> ByCategory:
    """As given, or else the present rate without its loading, shared as all classes' losses are."""
    if risk.underlying:
        return risk.underlying
    losses = {c: total(b.hundreds[part][-1] for part in PARTS_OF[c]) for c in CATEGORIES}
    whole = total(losses.values())
    if not whole.value:
        raise MethodError(
            "classes",
            f"there are no losses to split class {risk.code}'s rate by; "
            "give its underlying pure premiums",
        )
    return {
        c: rounded(risk.present_rate / load.factor * losses[c] / whole, load.settings.places)
        for c in CATEGORIES
    }


def _adjustments(
    factors: Mapping[int, ByCategory], observed: Sequence[Observed]
) -> tuple[dict[int, ByCategory], Exhibit]:
    """Each year's adjustment for all classes = their expected losses × the year's factor."""
    years = list(observed[0].expected_by_year)
    amounts: dict[int, ByCategory] = {
        year: {
            c: rounded(total(o.expected_by_year[year][c] for o in observed) * factors[year][c])
            for c in CATEGORIES
        }
        for year in years
    }
    columns = [
        Column(
            f"{key}-{c.replace('_', '-')}",
            label,
            [grid[year][c] for year in years],
            shown,
            "",
            spanner,
        )
        for key, spanner, grid, shown in [
            ("factor", "Factor on expected losses", factors, FACTOR),
            ("amount", "Adjustment, all classes", amounts, WHOLE),
        ]
        for c, label in CATEGORIES.items()
    ]
    name = "classes.adjustment"
    return amounts, Exhibit(
        name,
        "classes",
        "IBNR and frequency adjustment",
        [Table(name, "Year", rows_of(years), columns)],
    )


def make_rates(
    inputs: ClassInputs,
    experience: Experience | None,
    permissible: Figure | None,
    change: Figure | None,
) -> Classes:
    """`permissible` and `change` come from earlier chapters, where the filing has them."""
    settings, given = inputs.settings, inputs.settings.multiplier
    target = carry(change) if change else settings.target_change
    ratio = permissible_ratio(
        given.permissible_loss_ratio, permissible, "classes.multiplier.permissible_loss_ratio"
    )
    load = multiplier.loading(settings, ratio)

    paged = {each.code: each for each in inputs.classes if _has_page(each)}
    if inputs.classes and not paged:
        raise MethodError("payroll", "no class has payroll; give the payroll of at least one")
    factors = translation.factors(inputs, experience)
    translated = translation.translate(inputs, factors)
    a, b = table_v.reported_and_translated(inputs, paged, translated)
    attempts = Attempts()
    standards = attempts.of(credibility.standards, settings.credibility, b)
    any_serious = any(b.cases[injury][-1].value for injury in INJURIES_OF["serious"])
    average = standards.average_serious if standards else lift(int(any_serious))
    claim_limits = attempts.of(limits, settings, average)
    attempts.settle()
    assert standards and claim_limits
    excess = translation.above_limits(inputs, factors, claim_limits)

    observed = []
    for code, risk in paged.items():
        limited = translated[code]
        if excess:
            limited = {year: excess[code][year].taken_from(row) for year, row in limited.items()}
        observed.append(
            observe(
                risk,
                _underlying(risk, load, b),
                limited,
                inputs.adjustment_factors,
                settings.places,
            )
        )
    expected = {c: total(o.expected[c] for o in observed) for c in CATEGORIES} if observed else None
    table = credibility.tables(settings.credibility, standards.full, a.payroll[-1], expected)

    supporting, adjustments = [], None
    if factors:
        supporting.append(translation.exhibit(factors, derived=not inputs.translation))
    if inputs.adjustment_factors and observed:
        adjustments, shown = _adjustments(inputs.adjustment_factors, observed)
        supporting.append(shown)
    sections = {"a": a, "b": b}
    if c := table_v.adjusted(inputs, b, adjustments):
        sections["c"] = c
    if inputs.records:
        supporting.append(tie_out.exhibit(inputs.records, a, b, observed, excess))
    common = [
        claim_limits.exhibit,
        standards.exhibit,
        *table.exhibits,
        *table_v.exhibits(sections, settings.places),
        *supporting,
    ]

    if not observed:
        if not (given.pure_premium_test and given.rate_test):
            raise MethodError(
                "classes.multiplier",
                "without classes to solve them from, give pure_premium_test and rate_test",
            )
        composite = load.composite(given.pure_premium_test, given.rate_test)
        first = multiplier.exhibit(load, given.pure_premium_test, given.rate_test, composite)
        return Classes(sections, load, None, None, [first, *common])
    made = book(observed, table, load, target)
    final = rates(inputs, made)
    class_pages = [
        pages.exhibit(page, made.composite, settings, translated[code], excess.get(code))
        for code, page in made.pages.items()
    ]
    index = pages.index(list(made.pages.values()))
    exhibits = [made.exhibits[0], *common, made.exhibits[1], index, *class_pages, *final.exhibits]
    return Classes(sections, load, made, final, exhibits)
