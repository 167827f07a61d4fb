"""Table I of the internal rate of return model, and the expense loading."""

from __future__ import annotations

from calc.exhibits.model import Exhibit, Line, listing, slug
from calc.figures.figure import Figure
from calc.figures.formats import CENTS, DOLLARS, FACTOR, PERCENT, percent
from calc.profit.flows import Assumptions

STANDARD, NET = "Of standard premium", "Of net premium"
PROVISIONS = {
    "commission": ("Commission", STANDARD),
    "other_acquisition": ("Other acquisition", STANDARD),
    "general": ("General expense", STANDARD),
    "other_tax": ("Other tax", NET),
    "premium_tax": ("Premium tax (Tax 1)", NET),
    "uncollectible": ("Uncollectible premium", NET),
    "tax_3": ("Fund assessment (Tax 3)", NET),
    "premium_discount": ("Premium discount", "Of standard premium after deviations"),
    "deviations": ("Deviations", STANDARD),
    "dividends": ("Dividends to policyholders", NET),
}


def _provisions(a: Assumptions) -> list[Line]:
    return [
        Line(slug(key), label, getattr(a.settings.provisions, key), PERCENT, base)
        for key, (label, base) in PROVISIONS.items()
    ]


def table_1(
    a: Assumptions,
    post_tax: Figure,
    solution: Figure,
    loss_ratio: Figure,
    losses: Figure,
    profit: Figure,
) -> Exhibit:
    name, rate = "irr.table-1", a.settings.provisions
    other = rate.other_acquisition + rate.general + rate.other_tax
    lines = _provisions(a)
    lines.insert(4, Line("other-expenses", "Other expenses", other, PERCENT, "(2) + (3) + (4)"))
    lines += [
        Line("premium", "Standard premium", a.settings.premium, DOLLARS),
        Line("net-premium", "Net premium", a.net_premium, DOLLARS, "(12) × (1 − (10)) × (1 − (9))"),
        Line("pre-tax", "Pre-tax return on assets", a.pre_tax, PERCENT, "Portfolio yield"),
        Line("yield-tax", "Tax on investment income", a.tax_on_yield, PERCENT, "(14) − (16)"),
        Line("post-tax", "Post-tax return on assets", post_tax, PERCENT, "Portfolio yield"),
        Line("leverage", "Reserve-to-surplus ratio", a.leverage, CENTS),
        Line("target", "Target rate of return", a.target, PERCENT, "Cost of capital"),
    ]
    outputs = [
        Line("solution", "Loss ratio that earns the target", solution, percent(4), "Solved"),
        Line(
            "loss-ratio",
            "Permissible loss ratio",
            loss_ratio,
            PERCENT,
            "Rounded; includes LAE and loss-based assessments",
            True,
        ),
        Line("losses", "Losses", losses, DOLLARS, "Loss ratio × (12)"),
        Line(
            "profit",
            "Profit and contingencies",
            profit,
            PERCENT,
            "100% − loss ratio − the provisions",
            True,
        ),
    ]
    tables = [
        listing(name, lines, "Inputs and assumptions"),
        listing(f"{name}.outputs", outputs, "Outputs", numbered=False),
    ]
    headlines = {
        "irr.loss-ratio": loss_ratio,
        "irr.profit": profit,
        "irr.cost-of-capital": a.target,
    }
    return Exhibit(
        name, "profit", "IRR Table I: Inputs, assumptions and outputs", tables, headlines=headlines
    )


def expense_loading(
    a: Assumptions, expenses: Figure, profit: Figure, loss_ratio: Figure
) -> Exhibit:
    name, loading = "profit.loading", expenses + profit
    lines = [
        *_provisions(a),
        Line(
            "expenses",
            "Expenses, taxes and discounts",
            expenses,
            PERCENT,
            "Sum of (1) to (10)",
            True,
        ),
        Line("profit", "Profit and contingencies", profit, PERCENT, "IRR Table I"),
        Line("loading", "Total loading", loading, PERCENT, "(11) + (12)"),
        Line("loss-ratio", "Permissible loss ratio", 1 - loading, PERCENT, "100% − (13)", True),
        Line("multiplier", "Expense provision", 1 / loss_ratio, FACTOR, "1 ÷ (14)"),
    ]
    note = (
        "The provisions are added as they stand, though their bases differ. "
        "The cash flows apply each to its own base."
    )
    return Exhibit(name, "profit", "Expense loading", [listing(name, lines)], [note])
