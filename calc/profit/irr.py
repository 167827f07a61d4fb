"""The loss ratio at which investors earn exactly their cost of capital."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import pandas as pd

from calc.expenses.inputs import DISCOUNT
from calc.expenses.study import Study
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, MethodError, given, solved
from calc.figures.functions import carry, optional, otherwise, rate_of_return, rounded, total
from calc.figures.replay import Replay, find_root
from calc.profit.capital import CostOfCapital, Leverage, cost_of_capital, reserve_to_surplus
from calc.profit.flows import Assumptions, Flows, flows, net_premium, present_values
from calc.profit.inputs import ProfitInputs, ProfitSettings
from calc.profit.patterns import Patterns, patterns
from calc.profit.returns import Returns, returns

HIGHEST_LOSS_RATIO = 3
# Table II's flows, each of which adds up to the whole.
SHARES = (
    "premium_collected",
    "loss_payout",
    "other",
    "premium_tax",
    "uncollectible",
    "tax_3",
    "dividends",
)


def _root(
    present_value: Figure, loss_ratio: Figure, changes: Mapping[Figure, Decimal]
) -> float | None:
    """Present value is linear in the loss ratio, so two trials give the whole line to search."""
    replay = Replay(present_value, [loss_ratio, *changes], [loss_ratio])
    at_0, at_1 = (float(replay({**changes, loss_ratio: Decimal(x)})) for x in (0, 1))
    return find_root(lambda x: at_0 + (at_1 - at_0) * float(x), 0.0001, HIGHEST_LOSS_RATIO)


def expense_ratio(settings: ProfitSettings) -> Figure:
    """The plain sum of the provisions, whatever their bases."""
    return total(figure for _, figure in settings.provisions)


@dataclass(frozen=True)
class Profit:
    inputs: ProfitInputs
    returns: Returns
    capital: CostOfCapital
    leverage: Leverage
    patterns: Patterns

    @property
    def settings(self) -> ProfitSettings:
        return self.inputs.settings

    @cached_property
    def post_tax(self) -> Figure:
        return carry(self.returns.post_tax)

    @cached_property
    def assumptions(self) -> Assumptions:
        pre_tax = carry(self.returns.pre_tax)
        return Assumptions(
            settings=self.settings,
            law=self.inputs.law,
            net_premium=net_premium(self.settings),
            pre_tax=pre_tax,
            tax_on_yield=pre_tax - self.post_tax,
            leverage=carry(self.leverage.selected),
            target=carry(self.capital.target),
        )

    @cached_property
    def other_expenses(self) -> Figure:
        rate = self.settings.provisions
        return rate.other_acquisition + rate.general + rate.other_tax

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Table II: the patterns, with those that follow from them and the provisions."""
        p = self.patterns.intervals.copy()
        earned = self.settings.provisions.general * self.settings.general_earned_share
        weight = otherwise(earned / self.other_expenses, 0)
        p["other"] = p["earned_expense"] * weight + p["written_expense"] * (1 - weight)
        p["uncollectible"] = p["premium_collected"].map(carry)
        return p

    @cached_property
    def pattern_totals(self) -> dict[str, Figure]:
        """Between them these take in every cell of the patterns."""
        by_year = {key: total(self.patterns.years[key]) for key in ("first", "second", "discount")}
        to_date = {key: total(self.shares[key]) for key in ("earned", "written")}
        return {key: total(self.shares[key]) for key in SHARES} | by_year | to_date

    def _present_value(self, of: Flows, timing: str) -> Figure:
        return total(present_values(of, self.patterns, self.assumptions.target, timing))

    @cached_property
    def solution(self) -> Figure:
        a, settings, trial = self.assumptions, self.settings, given(1)
        trial_flows = flows(a, self.patterns, trial * settings.premium)
        if (root := _root(self._present_value(trial_flows, settings.timing), trial, {})) is None:
            raise MethodError(
                "profit.selected_cost_of_capital"
                if settings.selected_cost_of_capital
                else "profit",
                f"no loss ratio from 0% to {HIGHEST_LOSS_RATIO:.0%} earns the target return of "
                f"{a.target.value:.2%}; check the target, the provisions and the yields",
            )
        return solved(
            root,
            "The loss ratio at which the flows to investors, discounted at the target return, add "
            "up to zero.",
            *(a.target, a.pre_tax, a.tax_on_yield, a.leverage, a.law.rate, a.law.unearned_share),
            *(figure for _, figure in settings.provisions),
            *(settings.premium, settings.general_earned_share, *self.pattern_totals.values()),
        )

    @cached_property
    def loss_ratio(self) -> Figure:
        return rounded(self.solution, self.settings.places)

    @cached_property
    def losses(self) -> Figure:
        return self.loss_ratio * self.settings.premium

    @cached_property
    def flows(self) -> Flows:
        return flows(self.assumptions, self.patterns, self.losses)

    @cached_property
    def expenses(self) -> Figure:
        return expense_ratio(self.settings)

    @cached_property
    def profit(self) -> Figure:
        """Profit and contingencies."""
        return 1 - self.loss_ratio - self.expenses

    @cached_property
    def profit_in_flows(self) -> Figure:
        """What the cash flows leave of standard premium, each provision being on its own base."""
        paid_out = total(self.flows.t["expenses"]) + total(self.flows.t["dividends"])
        left = self.assumptions.net_premium - paid_out - self.losses
        return rounded(left / self.settings.premium, self.settings.places)

    @cached_property
    def loading(self) -> Figure:
        return self.expenses + self.profit

    @cached_property
    def left_for_losses(self) -> Figure:
        return 1 - self.loading

    @cached_property
    def expense_provision(self) -> Figure:
        return 1 / self.left_for_losses

    @cached_property
    def net_flows(self) -> list[Figure]:
        """To investors, as they are timed."""
        return list((self.flows.y if self.settings.timing == "yearly" else self.flows.t)["net"])

    @cached_property
    def present_values(self) -> list[Figure]:
        return present_values(
            self.flows, self.patterns, self.assumptions.target, self.settings.timing
        )

    @cached_property
    def achieved_return(self) -> Figure | None:
        """Only flows a year apart have a rate of return that a spreadsheet can find."""
        if self.settings.timing != "yearly":
            return None
        return optional(rate_of_return(self.net_flows, self.assumptions.target))

    def solve_again(
        self, changes: Mapping[Figure, Decimal], timing: str | None = None
    ) -> Decimal | None:
        """The rounded loss ratio with these figures changed, or `None` if there is none."""
        value = self._present_value(self.flows, timing or self.settings.timing)
        root = _root(value, self.loss_ratio, changes)
        return None if root is None else rounded(solved(root, ""), self.settings.places).value


def with_study(inputs: ProfitInputs, study: Study) -> ProfitInputs:
    """The study's taxes are to standard premium, and the model's to net."""
    found = {key: carry(each) for key, each in study.provisions.items()}
    if DISCOUNT in study.selected:
        found[DISCOUNT] = carry(study.selected[DISCOUNT])
    rates = inputs.settings.provisions.model_copy(update=found)
    if rates.premium_discount.value or rates.deviations.value:
        net = (1 - rates.deviations) * (1 - rates.premium_discount)
        taxes = (key for key in ("other_tax", "premium_tax") if key in found)
        found |= {key: otherwise(rounded(found[key] / net, 4), 1) for key in taxes}
    provisions = rates.model_copy(update=found)
    return replace(inputs, settings=inputs.settings.model_copy(update={"provisions": provisions}))


def model(inputs: ProfitInputs) -> Profit:
    attempts = Attempts()
    yields, timed = attempts.of(returns, inputs), attempts.of(patterns, inputs)
    capital, leverage = (
        attempts.of(cost_of_capital, inputs),
        attempts.of(reserve_to_surplus, inputs),
    )
    if (share := expense_ratio(inputs.settings).value) >= 1:
        attempts.fault(
            "profit.provisions",
            f"the provisions add up to {share:.2%}, so no loss ratio from 0% to "
            f"{HIGHEST_LOSS_RATIO:.0%} earns the target return; lower them",
        )
    attempts.settle()
    assert yields and timed and capital and leverage
    profit = Profit(inputs, yields, capital, leverage, timed)
    _ = profit.solution  # so that any fault shows now
    return profit
