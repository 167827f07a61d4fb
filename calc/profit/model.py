"""The loss ratio at which investors earn exactly their cost of capital."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from calc.core.attempts import Attempts
from calc.core.exhibit import Exhibit
from calc.core.figure import Figure, MethodError, given, solved
from calc.core.functions import carry, rounded, total
from calc.core.replay import Replay, find_root
from calc.profit import exhibits as show
from calc.profit.capital import cost_of_capital, reserve_to_surplus
from calc.profit.flows import Assumptions, Flows, flows, net_premium, present_values
from calc.profit.inputs import ProfitInputs
from calc.profit.patterns import Patterns, patterns
from calc.profit.returns import returns
from calc.profit.summary import expense_loading, table_1

HIGHEST_LOSS_RATIO = 3


@dataclass(frozen=True)
class Profit:
    assumptions: Assumptions
    patterns: Patterns
    solution: Figure
    loss_ratio: Figure
    profit: Figure
    flows: Flows
    exhibits: list[Exhibit]

    def solve_again(
        self, changes: Mapping[Figure, Decimal], timing: str | None = None
    ) -> Decimal | None:
        """The rounded loss ratio with these figures changed, or `None` if there is none."""
        a = self.assumptions
        values = present_values(self.flows, self.patterns, a.target, timing or a.settings.timing)
        root = _root(total(values), self.loss_ratio, changes)
        return None if root is None else rounded(solved(root, ""), a.settings.places).value


def _root(
    present_value: Figure, loss_ratio: Figure, changes: Mapping[Figure, Decimal]
) -> float | None:
    """Present value is linear in the loss ratio, so two trials give the whole line to search."""
    replay = Replay(present_value, [loss_ratio, *changes], [loss_ratio])
    at_0, at_1 = (float(replay({**changes, loss_ratio: Decimal(x)})) for x in (0, 1))
    return find_root(lambda x: at_0 + (at_1 - at_0) * float(x), 0.0001, HIGHEST_LOSS_RATIO)


def expense_ratio(a: Assumptions) -> Figure:
    """The plain sum of the provisions, whatever their bases."""
    return total(figure for _, figure in a.settings.provisions)


def model(inputs: ProfitInputs) -> Profit:
    settings = inputs.settings
    attempts = Attempts()
    yields, p = attempts.of(returns, inputs), attempts.of(patterns, inputs)
    required, held = attempts.of(cost_of_capital, inputs), attempts.of(reserve_to_surplus, inputs)
    if (share := total(figure for _, figure in settings.provisions).value) >= 1:
        attempts.fault(
            "profit.provisions",
            f"the provisions add up to {share:.2%}, so no loss ratio from 0% to "
            f"{HIGHEST_LOSS_RATIO:.0%} earns the target return; lower them",
        )
    attempts.settle()
    assert yields and p and required and held
    (target, capital), (leverage, reserves) = required, held
    pre_tax, post_tax = carry(yields.pre_tax), carry(yields.post_tax)
    a = Assumptions(
        settings,
        inputs.law,
        net_premium(settings),
        pre_tax,
        pre_tax - post_tax,
        carry(leverage),
        carry(target),
    )

    trial = given(1)
    trial_flows = flows(a, p, trial * settings.premium)
    root = _root(total(present_values(trial_flows, p, a.target, settings.timing)), trial, {})
    if root is None:
        raise MethodError(
            "profit.selected_cost_of_capital" if settings.selected_cost_of_capital else "profit",
            f"no loss ratio from 0% to {HIGHEST_LOSS_RATIO:.0%} earns the target return of "
            f"{target.value:.2%}; check the target, the provisions and the yields",
        )
    table_2, pattern_totals = show.table_2(a, p, inputs)
    solution = solved(
        root,
        "The loss ratio at which the flows to investors, discounted at the target return, add "
        "up to zero.",
        *(a.target, a.pre_tax, a.tax_on_yield, a.leverage, a.law.rate, a.law.unearned_share),
        *(figure for _, figure in settings.provisions),
        *(settings.premium, settings.general_earned_share, *pattern_totals),
    )
    loss_ratio = rounded(solution, settings.places)
    losses = loss_ratio * settings.premium
    f = flows(a, p, losses)
    expenses = expense_ratio(a)
    profit = 1 - loss_ratio - expenses
    exhibits = [
        table_1(a, post_tax, solution, loss_ratio, losses, profit),
        table_2,
        *show.tables_3_to_7(f, p, a),
        show.proof(f, p, a),
        yields.exhibit,
        capital,
        reserves,
        expense_loading(a, expenses, profit, loss_ratio),
    ]
    return Profit(a, p, solution, loss_ratio, profit, f, exhibits)
