"""Tables III to VII: the cash flows of a year's policies at a given loss ratio."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from calc.figures.figure import Figure, lift, standing_in
from calc.figures.functions import carry, total
from calc.profit.inputs import ProfitSettings, TaxLaw
from calc.profit.patterns import Patterns, at_year_end, by_year, change, opening, running


@dataclass(frozen=True)
class Assumptions:
    """Table I, but for the loss ratio."""

    settings: ProfitSettings
    law: TaxLaw
    net_premium: Figure
    pre_tax: Figure
    tax_on_yield: Figure
    leverage: Figure
    target: Figure


@dataclass(frozen=True)
class Flows:
    """`t` has a row an interval and `y` a row a year; `expenses` is by interval and item."""

    t: pd.DataFrame
    y: pd.DataFrame
    expenses: pd.DataFrame
    incurred: tuple[Figure, Figure]


def net_premium(settings: ProfitSettings) -> Figure:
    """Standard premium less deviations, then less premium discount."""
    p = settings.provisions
    return settings.premium * (1 - p.deviations) * (1 - p.premium_discount)


def _premium(a: Assumptions, p: pd.DataFrame, losses: Figure) -> pd.DataFrame:
    """Table III. Agents' balances take writing to be even; overdue ones are not assets."""
    t = pd.DataFrame({"collected": running(p["premium_collected"] * a.net_premium)})
    t["agents"] = p["even"] * a.net_premium - t["collected"]
    t["overdue"] = [
        carry(balance) if year > a.settings.overdue_after else standing_in(0)
        for year, balance in zip(p["year"], t["agents"], strict=True)
    ]
    t["admitted"] = t["agents"] - t["overdue"]
    t["incurred"] = p["earned"] * losses
    t["written"] = p["written"] * a.net_premium
    t["earned"] = p["earned"] * a.net_premium
    t["unearned"] = t["written"] - t["earned"]
    t["net_of_reserves"] = t["collected"] + t["admitted"] - t["incurred"] - t["unearned"]
    t["premium_flow"] = change(t["net_of_reserves"])
    return t


def _expenses(a: Assumptions, p: pd.DataFrame) -> pd.DataFrame:
    """Each provision × its premium base × its pattern."""
    rate, standard, net = a.settings.provisions, a.settings.premium, a.net_premium
    earned = a.settings.general_earned_share
    general = p["earned_expense"] * earned + p["written_expense"] * (1 - earned)
    return pd.DataFrame(
        {
            "commission": p["premium_collected"] * rate.commission * standard,
            "general": general * rate.general * standard,
            "other_acquisition": p["written_expense"] * rate.other_acquisition * standard,
            "other_tax": p["written_expense"] * rate.other_tax * net,
            "uncollectible": p["premium_collected"] * rate.uncollectible * net,
            "premium_tax": p["premium_tax"] * rate.premium_tax * net,
            "tax_3": p["tax_3"] * rate.tax_3 * net,
        }
    )


def _tax(
    a: Assumptions, patterns: Patterns, t: pd.DataFrame, losses: Figure
) -> tuple[pd.DataFrame, list[Figure]]:
    """Table IV. Accident year 2 starts a year late, and takes its discount factors a year late."""
    p, shares = patterns.intervals, patterns.years
    y = pd.DataFrame({"written": change(at_year_end(t["written"], p))})
    y["unearned"] = change(at_year_end(t["unearned"], p))
    y["expenses"] = by_year(t["expenses"], p) + by_year(t["dividends"], p)
    incurred = []
    for start, key, factors in [
        (1, "first", shares["discount"]),
        (2, "second", opening(shares["discount"])),
    ]:
        y[f"paid_{key}"] = shares[key] * losses
        incurred.append(total(y[f"paid_{key}"]))
        y[f"unpaid_{key}"] = incurred[-1] - running(y[f"paid_{key}"])
        y[f"reserve_{key}"] = [
            unpaid * factor if year >= start else lift(0)
            for year, unpaid, factor in zip(y.index, y[f"unpaid_{key}"], factors, strict=True)
        ]
        y[f"discounted_{key}"] = change(y[f"reserve_{key}"])
    deductions = (
        y["unearned"] * a.law.unearned_share
        + y["expenses"]
        + y["paid_first"]
        + y["paid_second"]
        + y["discounted_first"]
        + y["discounted_second"]
    )
    y["credit"] = (deductions - y["written"]) * a.law.rate
    return y, incurred


def flows(a: Assumptions, patterns: Patterns, losses: Figure) -> Flows:
    """`losses` is the loss ratio × standard premium."""
    p = patterns.intervals
    t = _premium(a, p, losses)
    expenses = _expenses(a, p)
    t["expenses"] = [total(row) for row in expenses.to_numpy()]
    t["dividends"] = p["dividends"] * a.settings.provisions.dividends * a.net_premium
    y, incurred = _tax(a, patterns, t, losses)

    # Table V: a year's tax credit is spread evenly over it.
    t["credit"] = y["credit"].reindex(p["year"]).to_numpy() * p["length"]
    t["underwriting"] = t["premium_flow"] + t["credit"] - t["expenses"] - t["dividends"]

    # Table VI
    t["paid"] = running(p["loss_payout"] * losses)
    t["reserves"] = t["incurred"] - t["paid"]
    t["cash"] = t["reserves"] + t["unearned"] - t["admitted"]
    t["surplus"] = (t["reserves"] + t["unearned"]) / a.leverage

    # Table VII: income is the mean balance × the yearly rate × the interval's length.
    for fund in ("cash", "surplus"):
        invested = (opening(t[fund]) + t[fund]) / 2 * p["length"]
        t[f"{fund}_income"] = invested * a.pre_tax
        t[f"{fund}_tax"] = [-amount for amount in invested * a.tax_on_yield]
    t["surplus_flow"] = opening(t["surplus"]) - t["surplus"]
    parts = [
        "underwriting",
        "cash_income",
        "cash_tax",
        "surplus_flow",
        "surplus_income",
        "surplus_tax",
    ]
    t["net"] = [total(row) for row in t[parts].to_numpy()]
    y["net"] = by_year(t["net"], p)
    return Flows(t, y, expenses, (incurred[0], incurred[1]))


def present_values(f: Flows, patterns: Patterns, rate: Figure, timing: str) -> list[Figure]:
    """The flows to investors, discounted by whole years or from each interval's midpoint."""
    if timing == "yearly":
        return [
            flow / (1 + rate) ** max(year, 0)
            for year, flow in zip(f.y.index, f.y["net"], strict=True)
        ]
    p = patterns.intervals
    return [
        flow / (1 + rate) ** ((start + end) / 2)
        for flow, start, end in zip(f.t["net"], p["from"], p["to"], strict=True)
    ]
