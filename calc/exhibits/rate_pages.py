"""The rates chapter."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from calc.classes.ratemaking import Classes
from calc.classes.rates import Rates, minimum_premium
from calc.exhibits.labels import class_rows
from calc.exhibits.model import Chart, Column, Exhibit, Exhibits, Line, Row, Table, listing
from calc.figures.figure import Figure
from calc.figures.formats import CENTS, CHANGE, FACTOR, WHOLE, Format, percent

MOST_BARS = 30
NO_PAGE = (
    "No payroll and no pure premiums: the present rate moves by the other classes' average change."
)


def selections(rates: Rates) -> Exhibit | None:
    name, chosen = "rates.selections", rates.inputs.selections
    codes = [code for code in rates.proposed if code in chosen]
    columns = [
        Column("indicated", "Indicated rate", [rates.indicated[code] for code in codes], CENTS),
        Column("selected", "Selected rate", [rates.proposed[code] for code in codes], CENTS),
        Column("reason", "Reason", [chosen[code].reason for code in codes]),
    ]
    table = Table(name, "Class", class_rows(codes), columns)
    return Exhibit(name, "rates", "Rate selections", [table]) if codes else None


def _balance_lines(rates: Rates) -> Iterator[Line]:
    book = rates.book
    yield Line("present", "Premium at present rates", book.present_premium, WHOLE)
    yield Line("proposed", "Premium at proposed rates", rates.premium, WHOLE)
    yield Line("change", "Change in rate level", rates.change, CHANGE, total=True)
    if book.target and rates.off_target:
        rounding = "Half a cent on each rate, and 0.0001 on a factor"
        yield Line("target", "Target change", book.target, CHANGE)
        yield Line(
            "difference", "Difference", rates.off_target, Format(3, 2, signed=True), total=True
        )
        yield Line(
            "tolerance", "Most that rounding can cause", rates.tolerance, percent(3), rounding
        )
    if rates.offset:
        basis = "Solved; applies to unselected classes"
        yield Line("offset", "Offset for the selections", rates.offset, FACTOR, basis)
    for side, points in book.settings.swing or ():
        yield Line(side, f"Swing limit {side} the target", points, percent(1))


def _chart(changes: Mapping[str, Figure]) -> Chart:
    title = "Proposed against present rates"
    if len(changes) <= MOST_BARS:
        bars = tuple(("", code, round(100 * float(change), 2)) for code, change in changes.items())
        return Chart("bars", title, "Class", "Change in rate (%)", bars)
    bands = Counter(5 * round(20 * float(change)) for change in changes.values())
    counts = tuple(("", float(band), float(n)) for band, n in sorted(bands.items()))
    return Chart("bars", title, "Change in rate, to the nearest 5%", "Classes", counts)


def balance(rates: Rates) -> Exhibit:
    name, names = "rates.balance", dict[Figure, str]()
    for code, o in rates.book.observed.items():
        names |= {o.hundreds: "payroll (00s)", o.risk.present_rate: "present rate"}
        names[rates.proposed[code]] = "proposed rate"
    workings = [
        Column("proposed", "Premium at the proposed rate", list(rates.premiums.values()), WHOLE)
    ]
    rows = class_rows(list(rates.premiums))
    tables = [
        listing(name, list(_balance_lines(rates)), names=names),
        Table(f"{name}.classes", "Class", rows, workings, "Premium", None, printed=False),
    ]
    return Exhibit(
        name,
        "rates",
        "Balance of the proposed rates",
        tables,
        charts=[_chart(rates.changes)],
        headlines={"rates.change": rates.change},
    )


def comparison(rates: Rates) -> Exhibit:
    name, codes, observed = "rates.comparison", list(rates.proposed), rates.book.observed
    payrolls = [observed[code].hundreds if code in observed else None for code in codes]
    columns = [
        Column("payroll", "Payroll (00s)", [*payrolls, rates.hundreds], WHOLE),
        Column(
            "present", "Present rate", [each.present_rate for each in rates.inputs.classes], CENTS
        ),
        Column("indicated", "Indicated rate", list(rates.indicated.values()), CENTS),
        Column("proposed", "Proposed rate", list(rates.proposed.values()), CENTS),
        Column("change", "Change", [*rates.changes.values(), rates.change], CHANGE),
    ]
    marks = {(code.lower(), "indicated"): NO_PAGE for code in codes if code not in observed}
    limited = filter(rates.is_at_swing_limit, observed)
    marks |= {(code.lower(), "proposed"): "At the swing limit." for code in limited}
    note = (
        "The change for all classes is weighted by payroll. The proposed rate is the indicated "
        "rate after any selection, offset and swing limit."
    )
    rows = [*class_rows(codes), Row("all", "All classes", True)]
    table = Table(name, "Class", rows, columns, marks=marks)
    return Exhibit(name, "rates", "Present and proposed rates", [table], [note])


def manual(rates: Rates) -> Exhibit | None:
    if (values := rates.inputs.settings.rating_values) is None:
        return None
    name, classes, rule = "rates.manual", rates.inputs.classes, values.minimum_premium
    proposed = list(rates.proposed.values())
    columns = [
        Column("name", "Name", [each.name for each in classes]),
        Column("rate", "Manual rate", proposed, CENTS),
        Column("loss-cost", "Loss cost", list(rates.shares(values.loss_cost).values()), CENTS),
        Column(
            "expected-loss",
            "Expected loss factor",
            list(rates.shares(values.expected_loss).values()),
            CENTS,
        ),
        Column(
            "minimum", "Minimum premium", [minimum_premium(rate, rule) for rate in proposed], WHOLE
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
        Table(name, "Class", class_rows(list(rates.proposed)), columns),
        listing(f"{name}.rules", lines, "Rating rules", numbered=False),
    ]
    note = "Rates, loss costs and expected loss factors are per $100 of payroll."
    return Exhibit(name, "rates", "Manual rates and rating values", tables, [note])


def exhibits(classes: Classes) -> Exhibits:
    if classes.rates:
        for show in (selections, balance, comparison, manual):
            yield show(classes.rates)
