"""What investors require, and how much surplus they must put up."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError
from calc.figures.functions import mean, rounded, total
from calc.profit.inputs import MEASURES, RESERVES, ProfitInputs

# The growth rates that each form of the discounted cash flow averages.
GROWTH = {
    "forecast": ("forecast_earnings", "forecast_dividends", "forecast_retained"),
    "historical": ("past_earnings", "past_dividends"),
    "dividends_only": ("past_dividends", "forecast_dividends"),
}


@dataclass(frozen=True)
class CostOfCapital:
    inputs: ProfitInputs

    @cached_property
    def measures(self) -> dict[str, list[Figure | None]]:
        """Each company's, or `None` where it has none."""
        companies = self.inputs.companies.values()
        return {key: [company.get(key) for company in companies] for key in MEASURES}

    @cached_property
    def means(self) -> dict[str, Figure]:
        """A company's blank measure is left out."""
        return {key: mean(filter(None, column)) for key, column in self.measures.items()}

    @cached_property
    def beta(self) -> Figure:
        return rounded(self.means["beta"], 2)

    @cached_property
    def capm(self) -> Figure:
        market = self.inputs.settings.market
        return market.risk_free + self.beta * market.equity_premium

    @cached_property
    def growth(self) -> dict[str, Figure]:
        return {form: mean(self.means[key] for key in keys) for form, keys in GROWTH.items()}

    @cached_property
    def discounted_cash_flow(self) -> dict[str, Figure]:
        """K = Y × (1 + G ÷ 2) + G, by form."""
        dividend_yield = self.means["dividend_yield"]
        return {form: dividend_yield * (1 + g / 2) + g for form, g in self.growth.items()}

    @cached_property
    def indicated(self) -> Figure:
        both = [self.capm, self.discounted_cash_flow["forecast"]]
        return rounded(mean(both), self.inputs.settings.places)

    @cached_property
    def target(self) -> Figure:
        return select(self.indicated, self.inputs.settings.selected_cost_of_capital)


def cost_of_capital(inputs: ProfitInputs) -> CostOfCapital:
    capital = CostOfCapital(inputs)
    if empty := [key for key, column in capital.measures.items() if not any(column)]:
        raise MethodError("companies", f"no company has {', '.join(empty)}; give at least one")
    return capital


@dataclass(frozen=True)
class Leverage:
    """Each list has the years, the latest first, and then all years."""

    inputs: ProfitInputs

    @cached_property
    def years(self) -> list[int]:
        return sorted(self.inputs.reserves, reverse=True)

    @cached_property
    def amounts(self) -> dict[str, list[Figure]]:
        given = {
            k: [self.inputs.reserves[y][k] for y in self.years] for k in (*RESERVES, "surplus")
        }
        return {key: [*column, total(column)] for key, column in given.items()}

    @cached_property
    def reserves(self) -> list[Figure]:
        return [total(row) for row in zip(*(self.amounts[key] for key in RESERVES), strict=True)]

    @cached_property
    def ratios(self) -> list[Figure]:
        pairs = zip(self.reserves, self.amounts["surplus"], strict=True)
        return [rounded(reserves / surplus, 2) for reserves, surplus in pairs]

    @cached_property
    def selected(self) -> Figure:
        return select(self.ratios[-1], self.inputs.settings.selected_reserve_to_surplus)


def reserve_to_surplus(inputs: ProfitInputs) -> Leverage:
    leverage = Leverage(inputs)
    if not leverage.selected.value:
        raise MethodError(
            "reserves", "the reserve-to-surplus ratio is zero; check the table's units"
        )
    return leverage
