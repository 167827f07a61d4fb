"""The portfolio's yield before and after tax."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calc.figures.figure import Figure, MethodError
from calc.figures.functions import least, otherwise, rounded, total
from calc.profit.inputs import Asset, Market, ProfitInputs, TaxLaw


def asset_yield(asset: Asset, market: Market) -> Figure:
    return asset.given_yield or market.risk_free + (asset.spread or market.equity_premium)


def proration_at(rate: Figure, tax_on_untaxed: Figure) -> Figure:
    """Since 2018 the law fixes rate × proration, so that the one follows the other."""
    return least(1, otherwise(tax_on_untaxed / rate, 1))


def tax_rate(treatment: str, law: TaxLaw, gains: Figure, *, prorate_affiliates: bool) -> Figure:
    """Rate × (taxable share + proration × the rest). The two stock rates are rounded.

    Dividends that are wholly deducted, as an affiliate's are, are not prorated in law.
    """
    if treatment == "taxable":
        return law.rate
    if treatment == "exempt":
        return law.rate * law.proration
    if treatment == "affiliated_stock" and not prorate_affiliates:
        return rounded(law.rate * gains, 4)
    taxable = {
        "dividends": 1 - law.dividends_deduction,
        "stock": gains + (1 - gains) * (1 - law.dividends_deduction),
        "affiliated_stock": gains,
    }[treatment]
    rate = law.rate * (taxable + law.proration * (1 - taxable))
    return rate if treatment == "dividends" else rounded(rate, 4)


@dataclass(frozen=True)
class Returns:
    """Each list follows the assets. The portfolio's yields are weighted by market value."""

    inputs: ProfitInputs

    @cached_property
    def values(self) -> list[Figure]:
        return [asset.value for asset in self.inputs.assets]

    @cached_property
    def invested(self) -> Figure:
        return total(self.values)

    @cached_property
    def yields(self) -> list[Figure]:
        return [asset_yield(asset, self.inputs.settings.market) for asset in self.inputs.assets]

    @cached_property
    def gains(self) -> list[Figure]:
        return [value * rate for value, rate in zip(self.values, self.yields, strict=True)]

    @cached_property
    def gain(self) -> Figure:
        return total(self.gains)

    @cached_property
    def tax_rates(self) -> list[Figure]:
        settings, law = self.inputs.settings, self.inputs.law
        gains, prorate = settings.market.capital_gains_share, settings.tax.prorate_affiliates
        return [
            tax_rate(asset.treatment, law, gains, prorate_affiliates=prorate)
            for asset in self.inputs.assets
        ]

    @cached_property
    def yields_after_tax(self) -> list[Figure]:
        return [rate * (1 - tax) for rate, tax in zip(self.yields, self.tax_rates, strict=True)]

    @cached_property
    def gross(self) -> Figure:
        return self.gain / self.invested

    @cached_property
    def gross_after_tax(self) -> Figure:
        pairs = zip(self.values, self.yields_after_tax, strict=True)
        return total(value * rate for value, rate in pairs) / self.invested

    @cached_property
    def pre_tax(self) -> Figure:
        return self.gross - self.inputs.settings.market.investment_expense

    @cached_property
    def post_tax(self) -> Figure:
        """The investment expense is deducted for tax."""
        expense = self.inputs.settings.market.investment_expense
        return self.gross_after_tax - expense * (1 - self.inputs.law.rate)


def returns(inputs: ProfitInputs) -> Returns:
    portfolio = Returns(inputs)
    if not portfolio.invested.value:
        raise MethodError("assets", "the assets add up to zero; give their market values")
    return portfolio
