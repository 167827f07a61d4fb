"""The manual rates: selections, the balance to the target change, and the rate pages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from calc.classes.class_book import Book, swing_limits, within
from calc.classes.inputs import ClassInputs, MinimumPremium, RatingValues, RiskClass
from calc.classes.multiplier import balancing_factor
from calc.exhibits.model import Chart, Column, Exhibit, Line, Row, Table, listing
from calc.figures.choices import select
from calc.figures.figure import Figure
from calc.figures.formats import CENTS, CHANGE, FACTOR, WHOLE, Format, percent
from calc.figures.functions import least, rounded, total

MOST_BARS = 30
# Selections that leave the level this near the target, and within rounding, move no other rate.
IMMATERIAL = Decimal("0.0005")


@dataclass(frozen=True)
class Rates:
    """By class code."""

    indicated: dict[str, Figure]
    proposed: dict[str, Figure]
    changes: dict[str, Figure]
    change: Figure
    tolerance: Figure
    exhibits: list[Exhibit]


def minimum_premium(rate: Figure, rule: MinimumPremium) -> Figure:
    """Multiplier × rate + constant, to the nearest step, and no more than the cap."""
    return least(
        rounded((rule.multiplier * rate + rule.constant) / rule.nearest) * rule.nearest, rule.cap
    )


def _rows(classes: Sequence[RiskClass]) -> list[Row]:
    return [Row(each.code.lower(), each.code) for each in classes]


def rates(inputs: ClassInputs, book: Book) -> Rates:
    """A class without a page moves with the others. In a balanced filing, one offset on the
    unselected classes makes up for what the selections add or take away.
    """
    indicated, swings = {}, {}
    for each in inputs.classes:
        page = book.pages.get(each.code)
        indicated[each.code] = (
            page.rate if page else rounded(each.present_rate * (1 + book.formula_change), 2)
        )
        swings[each.code] = page.swing if page else swing_limits(each, book.target, inputs.settings)

    def rates_at(offset: Figure | None) -> dict[str, Figure]:
        return {
            code: select(rate, inputs.selections[code])
            if code in inputs.selections
            else within(rounded(rate * offset, 2) if offset else rate, swings[code])
            for code, rate in indicated.items()
        }

    def premiums(by_class: Mapping[str, Figure]) -> dict[str, Figure]:
        return {code: page.observed.hundreds * by_class[code] for code, page in book.pages.items()}

    hundreds = total(page.observed.hundreds for page in book.pages.values())
    offset = None
    free = any(
        p.observed.payroll.value for code, p in book.pages.items() if code not in inputs.selections
    )
    if book.balanced and book.target_premium and inputs.selections and free:
        unchanged = rates_at(None)
        offset = balancing_factor(
            lambda trial: total(premiums(rates_at(trial)).values()),
            book.target_premium,
            [*indicated.values(), *(unchanged[code] for code in inputs.selections)],
            "The factor on the unselected rates that brings all rates nearest the target premium; "
            "1 where they are within rounding of it already.",
            "rate_selections",
            min(IMMATERIAL * book.present_premium.value, hundreds.value / 200),
        )
    proposed = rates_at(offset)
    by_class = premiums(proposed)
    premium = total(by_class.values())
    change = premium / book.present_premium - 1
    changes = {each.code: proposed[each.code] / each.present_rate - 1 for each in inputs.classes}
    # Half a cent on every rate, and one step of a four-place factor.
    tolerance = hundreds / 200 / book.present_premium + (1 + change) / 10000

    lines = [
        Line(
            "present",
            "Premium at present rates",
            book.present_premium,
            WHOLE,
            "Σ payroll (00s) × present rate",
        ),
        Line(
            "proposed",
            "Premium at proposed rates",
            premium,
            WHOLE,
            "Σ payroll (00s) × proposed rate",
        ),
        Line("change", "Change in rate level", change, CHANGE, "(2) ÷ (1) − 1", True),
    ]
    if book.target:
        lines += [
            Line("target", "Target change", book.target, CHANGE),
            Line(
                "difference",
                "Difference",
                change - book.target,
                Format(3, 2, signed=True),
                "(3) − (4)",
                True,
            ),
            Line(
                "tolerance",
                "Most that rounding can cause",
                tolerance,
                percent(3),
                "Half a cent on each rate, and 0.0001 on a factor",
            ),
        ]
    if offset:
        lines.append(
            Line(
                "offset",
                "Offset for the selections",
                offset,
                FACTOR,
                "Solved; applies to unselected classes",
            )
        )
    if swing := inputs.settings.swing:
        lines.append(Line("below", "Swing limit below the target", swing.below, percent(1)))
        lines.append(Line("above", "Swing limit above the target", swing.above, percent(1)))
    name = "rates.balance"
    paged = [each for each in inputs.classes if each.code in book.pages]
    workings = [Column("proposed", "Premium at the proposed rate", list(by_class.values()), WHOLE)]
    balance = Exhibit(
        name,
        "rates",
        "Balance of the proposed rates",
        [
            listing(name, lines),
            Table(
                f"{name}.classes", "Class", _rows(paged), workings, "Premium", None, printed=False
            ),
        ],
        charts=[_chart(changes)],
        headlines={"rates.change": change},
    )
    exhibits = [balance, _comparison(inputs, book, indicated, proposed, changes, hundreds, change)]
    if inputs.selections:
        exhibits.insert(0, _selections(inputs, indicated, proposed))
    if inputs.settings.rating_values:
        exhibits.append(_rate_pages(inputs.classes, proposed, inputs.settings.rating_values))
    return Rates(indicated, proposed, changes, change, tolerance, exhibits)


def _chart(changes: Mapping[str, Figure]) -> Chart:
    title = "Proposed against present rates"
    if len(changes) <= MOST_BARS:
        bars = tuple(("", code, round(100 * float(change), 2)) for code, change in changes.items())
        return Chart("bars", title, "Class", "Change in rate (%)", bars)
    bands = Counter(5 * round(20 * float(change)) for change in changes.values())
    counts = tuple(("", float(band), float(n)) for band, n in sorted(bands.items()))
    return Chart("bars", title, "Change in rate, to the nearest 5%", "Classes", counts)


def _selections(
    inputs: ClassInputs, indicated: Mapping[str, Figure], proposed: Mapping[str, Figure]
) -> Exhibit:
    name, chosen = (
        "rates.selections",
        [each for each in inputs.classes if each.code in inputs.selections],
    )
    columns = [
        Column("indicated", "Indicated rate", [indicated[each.code] for each in chosen], CENTS),
        Column("selected", "Selected rate", [proposed[each.code] for each in chosen], CENTS),
        Column("reason", "Reason", [inputs.selections[each.code].reason for each in chosen]),
    ]
    return Exhibit(name, "rates", "Rate selections", [Table(name, "Class", _rows(chosen), columns)])


def _comparison(
    inputs: ClassInputs,
    book: Book,
    indicated: Mapping[str, Figure],
    proposed: Mapping[str, Figure],
    changes: Mapping[str, Figure],
    hundreds: Figure,
    change: Figure,
) -> Exhibit:
    name, pages = "rates.comparison", [book.pages.get(each.code) for each in inputs.classes]
    columns = [
        Column(
            "payroll",
            "Payroll (00s)",
            [*(page.observed.hundreds if page else None for page in pages), hundreds],
            WHOLE,
        ),
        Column("present", "Present rate", [each.present_rate for each in inputs.classes], CENTS),
        Column("indicated", "Indicated rate", list(indicated.values()), CENTS),
        Column("proposed", "Proposed rate", list(proposed.values()), CENTS),
        Column("change", "Change", [*changes.values(), change], CHANGE, "(4) ÷ (2) − 1"),
    ]
    rows = [*_rows(inputs.classes), Row("all", "All classes", True)]
    marks = {
        (
            row.key,
            "indicated",
        ): (
            "No payroll and no pure premiums: "
            "the present rate moves by the other classes' average change."
        )
        for row, page in zip(rows, pages, strict=False)
        if page is None
    }
    for row, each, page in zip(rows, inputs.classes, pages, strict=False):
        bounds = [bound.value for bound in page.swing] if page and page.swing else []
        if proposed[each.code].value in bounds and each.code not in inputs.selections:
            marks[row.key, "proposed"] = "At the swing limit."
    note = (
        "The change for all classes is weighted by payroll. "
        "Column (4) is column (3) after any selection, offset and swing limit."
    )
    return Exhibit(
        name,
        "rates",
        "Present and proposed rates",
        [Table(name, "Class", rows, columns, marks=marks)],
        [note],
    )


def _rate_pages(
    classes: Sequence[RiskClass], proposed: Mapping[str, Figure], values: RatingValues
) -> Exhibit:
    name, manual, rule = "rates.manual", list(proposed.values()), values.minimum_premium
    columns = [
        Column("name", "Name", [each.name for each in classes]),
        Column("rate", "Manual rate", manual, CENTS),
        Column(
            "loss-cost",
            "Loss cost",
            [rounded(rate * values.loss_cost, 2) for rate in manual],
            CENTS,
        ),
        Column(
            "expected-loss",
            "Expected loss factor",
            [rounded(rate * values.expected_loss, 2) for rate in manual],
            CENTS,
        ),
        Column(
            "minimum", "Minimum premium", [minimum_premium(rate, rule) for rate in manual], WHOLE
        ),
        Column("hazard-group", "Hazard group", [each.hazard_group for each in classes]),
    ]
    lines = [
        Line("loss-cost", "Loss cost, as a share of the rate", values.loss_cost, FACTOR),
        Line(
            "expected-loss",
            "Expected loss factor, as a share of the rate",
            values.expected_loss,
            FACTOR,
        ),
        Line("multiplier", "Minimum premium: multiplier of the rate", rule.multiplier, WHOLE),
        Line("constant", "Minimum premium: constant added", rule.constant, WHOLE),
        Line("nearest", "Minimum premium: rounded to the nearest", rule.nearest, WHOLE),
        Line("cap", "Minimum premium: cap", rule.cap, WHOLE),
    ]
    tables = [
        Table(name, "Class", _rows(classes), columns),
        listing(f"{name}.rules", lines, "Rating rules", numbered=False),
    ]
    note = "Rates, loss costs and expected loss factors are per $100 of payroll."
    return Exhibit(name, "rates", "Manual rates and rating values", tables, [note])
