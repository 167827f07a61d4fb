"""Tables II to VII of the internal rate of return model, and its proof."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from calc.exhibits.model import Column, Exhibit, Line, Row, Table, listing, rows_of, slug
from calc.figures.figure import Figure
from calc.figures.formats import CENTS, FACTOR, FINE, Format, percent
from calc.figures.functions import carry, optional, otherwise, rate_of_return, total
from calc.profit.flows import Assumptions, Flows, present_values
from calc.profit.inputs import ProfitInputs
from calc.profit.patterns import Patterns
from calc.profit.returns import source_note
from calc.profit.summary import PROVISIONS

INTERVAL = "Interval (years)"

# A frame's column, its label and its formula.
Layout = Sequence[tuple[str, str, str]]


def _interval_rows(p: Patterns) -> list[Row]:
    """Keyed by where the interval ends."""
    return [
        Row(
            f"{end.value:.2f}".replace("-", "minus-"),
            f"{CENTS.text(start.value)} to {CENTS.text(end.value)}",
        )
        for start, end in zip(p.intervals["from"], p.intervals["to"], strict=True)
    ]


def _year_rows(p: Patterns) -> list[Row]:
    return rows_of(str(year).replace("-", "−") for year in p.years.index)


def _columns(
    frame: pd.DataFrame, layout: Layout, totals: Sequence[str] = (), shown: Format = CENTS
) -> list[Column]:
    return [
        Column(
            slug(key),
            label,
            [*frame[key], *([total(frame[key])] if key in totals else [])],
            shown,
            formula,
        )
        for key, label, formula in layout
    ]


def _exhibit(
    number: int,
    title: str,
    stub: str,
    rows: list[Row],
    columns: list[Column],
    workings: list[Column],
) -> Exhibit:
    name = f"irr.table-{number}"
    footed = any(len(column.cells) > len(rows) for column in columns)
    tables = [Table(name, stub, rows + rows_of([], "Total") * footed, columns)]
    if workings:
        tables.append(
            Table(f"{name}.workings", stub, rows, workings, "Workings", None, printed=False)
        )
    return Exhibit(name, "profit", f"IRR Table {title}", tables)


def table_2(
    a: Assumptions, patterns: Patterns, inputs: ProfitInputs
) -> tuple[Exhibit, list[Figure]]:
    """The exhibit, and totals that between them take in every cell of the patterns."""
    p, rate = patterns.intervals.copy(), a.settings.provisions
    earned = rate.general * a.settings.general_earned_share
    weight = otherwise(earned / (rate.general + rate.other_acquisition + rate.other_tax), 0)
    p["other"] = p["earned_expense"] * weight + p["written_expense"] * (1 - weight)
    p["uncollectible"] = p["premium_collected"].map(carry)
    shares = [
        ("premium_collected", "Premium collected", ""),
        ("loss_payout", "Loss payout", ""),
        ("other", "Other expenses", ""),
        ("premium_tax", "Tax 1", ""),
        ("uncollectible", "Uncollectible premium", "(1)"),
        ("tax_3", "Tax 3", ""),
        ("dividends", "Dividends paid", ""),
    ]
    footed = _columns(p, shares, [key for key, _, _ in shares], percent(4))
    to_date = [("written", "Written to date", ""), ("earned", "Earned to date", "")]
    times = [
        ("from", "From", ""),
        ("to", "To", ""),
        ("length", "Length", ""),
        ("even", "Evenly written to date", ""),
    ]
    bases = [
        ("earned_expense", "Expenses that follow earning", ""),
        ("written_expense", "Expenses that follow writing", ""),
    ]
    workings = _columns(p, times) + _columns(p, bases, shown=percent(4))
    columns = footed + _columns(p, to_date, shown=FACTOR)
    plain = _exhibit(
        2, "II: Cash flow patterns", INTERVAL, _interval_rows(patterns), columns, workings
    )

    by_year = [
        ("first", "Accident year 1's share of payments", ""),
        ("second", "Accident year 2's share of payments", ""),
        ("unpaid", "Accident year 1 unpaid", ""),
        ("present", "Present value of accident year 1 unpaid", ""),
        ("discount", "Tax discount factor", ""),
    ]
    yearly = _columns(
        patterns.years,
        [c for c in by_year if c[0] in patterns.years],
        ["first", "second", "discount"],
        FINE,
    )
    yearly += [
        Column(
            "earned", "Earned to date", [None] * len(patterns.years) + [total(p["earned"])], FINE
        )
    ]
    yearly += [
        Column(
            "written", "Written to date", [None] * len(patterns.years) + [total(p["written"])], FINE
        )
    ]
    rows = _year_rows(patterns) + rows_of([], "Check total")
    years = Table(
        f"{plain.name}.years", "Year", rows, yearly, "Patterns by year", None, printed=False
    )
    totals = [c.cells[-1] for c in footed] + [
        c.cells[-1] for c in yearly if len(c.cells) == len(rows)
    ]
    notes = source_note(inputs.settings.sources.patterns)
    exhibit = Exhibit(plain.name, plain.chapter, plain.title, [*plain.tables, years], notes)
    return exhibit, [each for each in totals if isinstance(each, Figure)]


def tables_3_to_7(f: Flows, p: Patterns, a: Assumptions) -> list[Exhibit]:
    rows, t, y = _interval_rows(p), f.t, f.y
    three = [
        ("collected", "Premium collected", ""),
        ("agents", "Agents’ balances", ""),
        ("overdue", "Overdue balances", ""),
        ("admitted", "Admitted balances", "(2) − (3)"),
        ("incurred", "Losses incurred", ""),
        ("unearned", "Unearned premium", "(9) − (10)"),
        ("net_of_reserves", "Premium net of reserves", "(1) + (4) − (5) − (6)"),
        ("premium_flow", "Flow net of reserves", "change in (7)"),
        ("written", "Written to date", ""),
        ("earned", "Earned to date", ""),
    ]
    four = [
        *_columns(
            y,
            [
                ("written", "Premium written", ""),
                ("unearned", "Change in unearned premium", ""),
                ("expenses", "Expenses and dividends", ""),
            ],
            ["written", "expenses"],
        ),
        Column(
            "paid-first",
            "Accident year 1",
            [*y["paid_first"], f.incurred[0]],
            CENTS,
            "",
            "Losses paid",
        ),
        Column(
            "paid-second",
            "Accident year 2",
            [*y["paid_second"], f.incurred[1]],
            CENTS,
            "",
            "Losses paid",
        ),
        Column(
            "discount", "Discount factor", [carry(each) for each in p.years["discount"]], FACTOR
        ),
        Column(
            "discounted-first",
            "Accident year 1",
            list(y["discounted_first"]),
            CENTS,
            "",
            "Change in discounted reserve",
        ),
        Column(
            "discounted-second",
            "Accident year 2",
            list(y["discounted_second"]),
            CENTS,
            "",
            "Change in discounted reserve",
        ),
        Column("credit", "Tax credit", list(y["credit"]), CENTS),
    ]
    reserves = [
        ("unpaid_first", "Accident year 1 unpaid", ""),
        ("reserve_first", "Accident year 1 discounted reserve", ""),
        ("unpaid_second", "Accident year 2 unpaid", ""),
        ("reserve_second", "Accident year 2 discounted reserve", ""),
    ]
    five = [
        ("premium_flow", "Premium flow net of reserves", ""),
        ("credit", "Tax credits", ""),
        ("expenses", "Expenses", ""),
        ("dividends", "Dividends", ""),
        ("underwriting", "Net flow from underwriting", "(1) + (2) − (3) − (4)"),
    ]
    items = [(str(key), PROVISIONS[str(key)][0], "") for key in f.expenses]
    six = [
        ("reserves", "Loss and LAE reserves", ""),
        ("unearned", "Unearned premium", ""),
        ("admitted", "Admitted agents’ balances", ""),
        ("cash", "Cash level", "(1) + (2) − (3)"),
        ("surplus", "Funds in surplus", f"((1) + (2)) ÷ {CENTS.text(a.leverage.value)}"),
    ]
    seven = [
        ("underwriting", "Net flow from underwriting", ""),
        ("cash_income", "Income on cash", ""),
        ("cash_tax", "Tax on cash income", ""),
        ("surplus_flow", "Flow from surplus", ""),
        ("surplus_income", "Income on surplus", ""),
        ("surplus_tax", "Tax on surplus income", ""),
        ("net", "Net flow to investors", "sum of (1) to (6)"),
    ]
    paid = _columns(t, [("paid", "Losses paid to date", "")])
    return [
        _exhibit(
            3,
            "III: Cash flow for loss and unearned premium reserves",
            INTERVAL,
            rows,
            _columns(t, three),
            [],
        ),
        _exhibit(
            4,
            "IV: Tax credits from underwriting",
            "Year",
            _year_rows(p),
            four,
            _columns(y, reserves),
        ),
        _exhibit(
            5,
            "V: Net cash flow from underwriting",
            INTERVAL,
            rows,
            _columns(t, five, ["expenses", "underwriting"]),
            _columns(f.expenses, items),
        ),
        _exhibit(6, "VI: Funds in the surplus account", INTERVAL, rows, _columns(t, six), paid),
        _exhibit(7, "VII: Cash flows to investors", INTERVAL, rows, _columns(t, seven), []),
    ]


def proof(f: Flows, p: Patterns, a: Assumptions) -> Exhibit:
    """The flows at the rounded loss ratio, discounted at the target, and their rate of return."""
    name, yearly = "irr.proof", a.settings.timing == "yearly"
    flows = list(f.y["net"] if yearly else f.t["net"])
    values = present_values(f, p, a.target, a.settings.timing)
    present = total(values)
    columns = [
        Column("flow", "Net flow to investors", [*flows, total(flows)], CENTS),
        Column("present", "Present value at the target", [*values, present], CENTS),
    ]
    rows = (_year_rows(p) if yearly else _interval_rows(p)) + rows_of([], "Total")
    lines = [
        Line("target", "Target rate of return", a.target, percent(3)),
        Line(
            "present",
            "Present value at the target",
            present,
            CENTS,
            "Zero but for rounding the loss ratio",
        ),
    ]
    if yearly:
        achieved = optional(rate_of_return(flows, a.target))
        lines.append(
            Line(
                "achieved",
                "Rate of return achieved",
                achieved,
                percent(3),
                "IRR of the yearly flows",
                True,
            )
        )
    tables = [
        listing(f"{name}.result", lines, numbered=False),
        Table(name, "Year" if yearly else INTERVAL, rows, columns, "Discounted flows"),
    ]
    return Exhibit(
        name,
        "profit",
        "Proof of the rate of return",
        tables,
        undefined="The flows have no rate of return.",
    )
