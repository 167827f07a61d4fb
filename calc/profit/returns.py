"""The portfolio's yield before and after tax."""

from __future__ import annotations

from dataclasses import dataclass

from calc.exhibits.model import Column, Exhibit, Line, Table, listing, rows_of
from calc.figures.figure import Figure, MethodError
from calc.figures.formats import PERCENT, WHOLE, Format, percent
from calc.figures.functions import rounded, total
from calc.profit.inputs import Asset, Market, ProfitInputs, TaxLaw


@dataclass(frozen=True)
class Returns:
    pre_tax: Figure
    post_tax: Figure
    exhibit: Exhibit


def asset_yield(asset: Asset, market: Market) -> Figure:
    return asset.given_yield or market.risk_free + (asset.spread or market.equity_premium)


def tax_rate(treatment: str, law: TaxLaw, gains: Figure) -> Figure:
    """Rate × (taxable share + proration × the rest). The two stock rates are rounded."""
    if treatment == "taxable":
        return law.rate
    if treatment == "exempt":
        return law.rate * law.proration
    taxable = {
        "dividends": 1 - law.dividends_deduction,
        "stock": gains + (1 - gains) * (1 - law.dividends_deduction),
        "affiliated_stock": gains,
    }[treatment]
    rate = law.rate * (taxable + law.proration * (1 - taxable))
    return rate if treatment == "dividends" else rounded(rate, 4)


def returns(inputs: ProfitInputs) -> Returns:
    """Yields are weighted by market value, and are net of investment expense."""
    assets, market, law = inputs.assets, inputs.settings.market, inputs.law
    values = [asset.value for asset in assets]
    yields = [asset_yield(asset, market) for asset in assets]
    gains = [value * rate for value, rate in zip(values, yields, strict=True)]
    taxes = [tax_rate(asset.treatment, law, market.capital_gains_share) for asset in assets]
    after = [rate * (1 - tax) for rate, tax in zip(yields, taxes, strict=True)]
    invested, gain = total(values), total(gains)
    if not invested.value:
        raise MethodError("assets", "the assets add up to zero; give their market values")
    gross = gain / invested
    gross_after = total(v * rate for v, rate in zip(values, after, strict=True)) / invested
    pre_tax = gross - market.investment_expense
    post_tax = gross_after - market.investment_expense * (1 - law.rate)

    name = "profit.returns"
    columns = [
        Column("assets", "Market value", [*values, invested], WHOLE),
        Column("pre-tax", "Pre-tax return", [*yields, gross], PERCENT),
        Column("gain", "Investment gain", [*gains, gain], WHOLE, "(1) × (2)"),
        Column("tax", "Tax rate", taxes, Format(5)),
        Column("post-tax", "Post-tax return", [*after, gross_after], percent(6), "(2) × (1 − (4))"),
    ]
    net = [
        Line("expense", "Investment expense", market.investment_expense, PERCENT),
        Line("pre-tax", "Pre-tax yield", pre_tax, percent(7), "Total (2) − expense", True),
        Line(
            "post-tax",
            "Post-tax yield",
            post_tax,
            percent(7),
            "Total (5) − expense × (1 − tax rate)",
            True,
        ),
    ]
    basis = [
        Line("rate", "Income tax rate", law.rate, PERCENT),
        Line("proration", "Proration of untaxed income", law.proration, PERCENT),
        Line("deduction", "Dividends received deduction", law.dividends_deduction, PERCENT),
        Line("unearned", "Share of unearned premium deducted", law.unearned_share, PERCENT),
        Line(
            "gains",
            "Capital gains, as a share of stock returns",
            market.capital_gains_share,
            PERCENT,
        ),
    ]
    tables = [
        Table(name, "Invested assets", rows_of((a.name for a in assets), "Total"), columns),
        listing(f"{name}.net", net, "Portfolio yield", numbered=False),
        listing(f"{name}.law", basis, "Tax basis", numbered=False),
    ]
    notes = source_note(inputs.settings.sources.assets)
    return Returns(
        pre_tax, post_tax, Exhibit(name, "profit", "Pre-tax and post-tax returns", tables, notes)
    )


def source_note(source: str | None) -> list[str]:
    return [f"Source: {source}"] if source else []
