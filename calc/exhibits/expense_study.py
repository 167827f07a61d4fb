"""The expenses chapter."""

from __future__ import annotations

from collections.abc import Iterator

from calc.exhibits.model import Column, Exhibit, Exhibits, Line, Row, Table, listing, rows_of, slug
from calc.expenses.discount import Discounts
from calc.expenses.inputs import DISCOUNT, LAE
from calc.expenses.study import Study
from calc.figures.formats import CENTS, DOLLARS, MONEY, PERCENT, WHOLE, Format, percent

CHAPTER = "expenses"
LABELS = {
    "premium": "Earned premium",
    "written_premium": "Written premium",
    "commission": "Commission",
    "other_acquisition": "Other acquisition",
    "general": "General expense",
    "other_tax": "Other tax",
    "premium_tax": "Premium tax",
    "losses": "Losses",
    LAE: "Loss adjustment expense",
    DISCOUNT: "Premium discount",
}


def by_year(s: Study) -> Exhibit | None:
    if not s.ratios:
        return None
    name = "expenses.study"
    dollars = [
        Column(slug(key), LABELS[key], [*amounts.values(), s.totals[key]], MONEY)
        for key, amounts in s.columns.items()
    ]
    ratios = [
        Column(slug(key), LABELS[key], [*each.values(), s.averages[key]], PERCENT)
        for key, each in s.ratios.items()
    ]
    average = Row(
        "average", f"{'Weighted' if s.settings.average == 'volume' else 'Simple'} average", True
    )
    tables = [
        Table(f"{name}.dollars", "Year", rows_of(s.years, "Total"), dollars, "Dollars"),
        Table(name, "Year", [*rows_of(s.years), average], ratios, "Ratios", len(dollars) + 1),
    ]
    return Exhibit(name, CHAPTER, "Expenses by year", tables, ["Premium is standard premium."])


def discounts(d: Discounts) -> Exhibit:
    name, columns = "expenses.discount", [Column("from", "From", [b.start for b in d.bands], MONEY)]
    notes = []
    if d.bands[0].policies:
        columns += [
            Column(
                "policies", "Number", [b.policies for b in d.bands], WHOLE, "Policies of this size"
            ),
            Column(
                "whole", "Premium", [b.premium for b in d.bands], MONEY, "Policies of this size"
            ),
        ]
        notes.append(
            "The premium in a band is what its own policies have above its start, and its full "
            "width for every larger policy."
        )
    columns += [
        Column("premium", "Premium in the band", [*d.premiums, d.premium], MONEY),
        Column("discount", "Discount", [*(b.discount for b in d.bands), d.average], PERCENT),
        Column("amount", "Amount of discount", [*d.amounts, d.amount], MONEY),
    ]
    table = Table(name, "Band", rows_of(range(1, len(d.bands) + 1), "Total"), columns)
    return Exhibit(name, CHAPTER, "Premium discount", [table], notes)


def _constant(s: Study) -> Iterator[Line]:
    constant = s.settings.expense_constant
    if not (constant and s.policy_premium and s.credit):
        return
    yield Line("amount", "Expense constant", constant.amount, Format(2, dollars=True))
    yield Line("policies", "Policies", constant.policies, WHOLE)
    yield Line("premium", "Their standard premium", s.policy_premium, DOLLARS)
    left = "1 less variable expenses" + " and profit" * bool(s.settings.profit)
    yield Line("kept", "Share of it left for fixed expense", s.kept, PERCENT, left)
    yield Line("credit", "Expenses that it pays, to premium", s.credit, PERCENT, total=True)
    if s.full_constant:
        label = "Constant that would pay all fixed expense"
        yield Line("full", label, s.full_constant, CENTS)


def _others(s: Study) -> Iterator[Line]:
    for key, base in ((DISCOUNT, "To standard premium"), (LAE, "To losses")):
        if key in s.selected:
            yield Line(slug(key), LABELS[key], s.selected[key], PERCENT, base)
    if s.fixed_in_rates and s.credit:
        label = "Fixed expense left in the rates"
        yield Line(
            "fixed", label, s.fixed_in_rates, percent(3), "Fixed ratio less the constant’s part"
        )
    if s.permissible and s.settings.profit:
        yield Line("profit", "Profit and contingencies", s.settings.profit, PERCENT)
        basis = "1 less the provisions" + ", discount" * (DISCOUNT in s.selected) + " and profit"
        yield Line("permissible", "Permissible loss ratio", s.permissible, PERCENT, basis, True)


def provisions(s: Study) -> Exhibit:
    name, tables = "expenses.provisions", []
    columns = [
        Column("selected", "Selected ratio", [*s.expenses.values(), s.expense_ratio], PERCENT)
    ]
    if s.settings.fixed.made:
        columns += [
            Column("share", "Share that is fixed", list(s.fixed_shares.values()), percent(1)),
            Column("fixed", "Fixed", [*s.fixed_parts.values(), s.fixed], percent(3)),
            Column("variable", "Variable", [*s.variable_parts.values(), s.variable], percent(3)),
        ]
    if s.credit:
        cells = [*s.provisions.values(), s.provision]
        columns.append(Column("provision", "Left for the rates to pay", cells, PERCENT))
    if s.expenses:
        rows = [*(Row(slug(key), LABELS[key]) for key in s.expenses), Row("total", "Total", True)]
        tables.append(Table(name, "Expense", rows, columns, "To standard premium"))
    if lines := list(_constant(s)):
        tables.append(
            listing(f"{name}.constant", lines, "Expense constant", names={s.fixed: "fixed ratio"})
        )
    if lines := list(_others(s)):
        tables.append(listing(f"{name}.other", lines, "Other provisions", numbered=False))
    headlines = {f"expenses.{slug(k)}": s.selected[k] for k in (DISCOUNT, LAE) if k in s.selected}
    headlines |= {"expenses.ratio": s.expense_ratio} if s.expenses else {}
    return Exhibit(name, CHAPTER, "Expense provisions", tables, headlines=headlines)


def exhibits(s: Study) -> Exhibits:
    yield by_year(s)
    yield discounts(s.discounts) if s.discounts else None
    yield provisions(s)
