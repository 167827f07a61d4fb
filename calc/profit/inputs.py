"""What the profit provision starts from. Percentages are held as fractions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from calc.figures.choices import (
    Change,
    Day,
    Positive,
    Reason,
    SelectedShare,
    Selection,
    Settings,
    Share,
    default,
)
from calc.figures.figure import UNDEFINED, Figure

Timing = Literal["yearly", "midpoint"]
TREATMENTS = ("taxable", "exempt", "dividends", "stock", "affiliated_stock")
MEASURES = (
    "beta",
    "dividend_yield",
    "past_dividends",
    "past_earnings",
    "forecast_earnings",
    "forecast_dividends",
    "forecast_retained",
)
REQUIRED_PROVISIONS = ("commission", "other_acquisition", "general", "premium_tax")
RESERVES = ("losses", "lae", "unearned")


class Provisions(Settings):
    """Those that have no default are given here, or come from the expense study."""

    commission: Share = UNDEFINED
    other_acquisition: Share = UNDEFINED
    general: Share = UNDEFINED
    other_tax: Share = default("0", "profit.provisions.other_tax")
    premium_tax: Share = UNDEFINED
    uncollectible: Share = default("0", "profit.provisions.uncollectible")
    tax_3: Share = default("0", "profit.provisions.tax_3")
    premium_discount: Share = default("0", "profit.provisions.premium_discount")
    deviations: Change = default("0", "profit.provisions.deviations")
    dividends: Share = default("0", "profit.provisions.dividends")


class TaxOverrides(Settings):
    rate: Share | None = None
    proration: Share | None = None
    dividends_deduction: Share | None = None
    unearned_share: Share | None = None
    prorate_affiliates: bool = False


@dataclass(frozen=True)
class TaxLaw:
    rate: Figure
    proration: Figure
    dividends_deduction: Figure
    unearned_share: Figure


class Market(Settings):
    date: Day | None = None
    risk_free: Change
    equity_premium: Share
    capital_gains_share: Share
    investment_expense: Share = default("0", "profit.market.investment_expense")


class Sources(Settings):
    patterns: Reason | None = None
    assets: Reason | None = None
    companies: Reason | None = None
    reserves: Reason | None = None


class ProfitSettings(Settings):
    provisions: Provisions = Field(default_factory=Provisions)
    market: Market
    premium: Positive = default("1000000", "profit.premium")
    general_earned_share: Share = default("0.5", "profit.general_earned_share")
    overdue_after: Annotated[int, Field(ge=1, le=100)] = 2
    timing: Timing = "yearly"
    places: Annotated[int, Field(ge=2, le=10)] = 4
    tax: TaxOverrides = Field(default_factory=TaxOverrides)
    tax_discount_rate: Share | None = None
    selected_cost_of_capital: SelectedShare | None = None
    selected_reserve_to_surplus: Selection | None = None
    sources: Sources = Field(default_factory=Sources)


@dataclass(frozen=True)
class Asset:
    """Its yield is given, or is a spread over the risk-free rate: for stock, the market's."""

    name: str
    value: Figure
    treatment: str
    given_yield: Figure | None = None
    spread: Figure | None = None


@dataclass(frozen=True)
class ProfitInputs:
    """Tables are held by column. `patterns` has `from` and `to`, in years from inception.

    `later_rates` are the income tax rates on file for dates after the filing's.
    """

    settings: ProfitSettings
    law: TaxLaw
    patterns: Mapping[str, Sequence[Figure]]
    assets: Sequence[Asset]
    companies: Mapping[str, Mapping[str, Figure]]
    reserves: Mapping[int, Mapping[str, Figure]]
    accident_years: tuple[Sequence[Figure], Sequence[Figure]] | None = None
    discount_factors: Sequence[Figure] | None = None
    later_rates: Mapping[date, Figure] = field(default_factory=dict)
    policy_months: int = 12
