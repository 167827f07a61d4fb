"""Each figure that passes between chapters has one source. `has` tells if a key is given."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from calc.expenses.inputs import DISCOUNT, ITEMS, LAE, ExpenseInputs
from calc.figures.attempts import Attempts
from calc.indication.sources import check_one_source
from calc.manual.entries import Kind, ManualRules
from calc.profit.inputs import REQUIRED_PROVISIONS

RATIOS = {
    "indication": "indication.permissible_loss_ratio",
    "classes": "classes.multiplier.permissible_loss_ratio",
}
# The settings that an expense study may stand in for, by the study's name for each.
FROM_STUDY = {key: f"profit.provisions.{key}" for key in (*ITEMS, DISCOUNT)} | {
    LAE: f"indication.{LAE}"
}


def check_study(
    has: Callable[[str], bool], study: ExpenseInputs | None, attempts: Attempts
) -> None:
    """A provision is given in its own chapter or by the expense study, and never by both."""
    for name, key in FROM_STUDY.items():
        studied = study and study.gives(name)
        if has(key) and studied:
            attempts.fault(key, "the expense study gives this too; select it there, or remove it")
        needed = name in (*REQUIRED_PROVISIONS, LAE) and has(key.partition(".")[0])
        if needed and not (has(key) or studied):
            attempts.fault(key, "this setting is required; give it a value")


def _of_kind(has: Callable[[str], bool], kind: Kind) -> Iterator[tuple[str, str]]:
    if kind == "rates":
        if has("multiplier"):
            yield "multiplier", "this needs `kind: multiplier`, or `kind: loss-costs`"
        return
    own = ("fixed_expense", "present.permissible_loss_ratio", "present.fixed_expense")
    for key in filter(has, (*RATIOS.values(), *(f"indication.{each}" for each in own))):
        yield key, "premium is at loss costs, which hold no expenses; remove this setting"
    if has("profit") and not has("multiplier"):
        yield "profit", "loss costs hold no profit; add a multiplier section for it, or remove it"
    if kind == "loss_costs" and has("multiplier"):
        if not has("classes"):
            yield "multiplier", "this applies to the filing's own loss costs; add a classes section"
        shared = (f"multiplier.{key}" for key in ManualRules.model_fields)
        for key in (each for each in shared if has(each) and "minimum_premium" not in each):
            yield key, "the classes section has the rules for classes; move this there"
    if kind == "multiplier":
        if not has("multiplier"):
            yield "multiplier", "a multiplier filing needs this section; add it"
        if has("classes"):
            yield "classes", "a multiplier filing adopts the bureau's classes; remove this section"
        for key in filter(has, ("indication.off_balance", "indication.credibility.last_filing")):
            yield key, "the bureau's loss costs allow for this; remove this setting"


def check_links(has: Callable[[str], bool], kind: Kind, attempts: Attempts) -> None:
    for key, message in _of_kind(has, kind):
        attempts.fault(key, message)
    ratio = has("profit") or has("expenses.profit")
    for chapter, key in RATIOS.items() if kind == "rates" else ():
        if has(chapter):
            attempts.of(check_one_source, has(key), ratio, key)
            ratio = True
    if has("indication") and not has("experience"):
        attempts.fault("indication", "an indication needs an experience section")
    for key, other, message in (
        ("classes.target_change", "indication", "the indication selects the change"),
        ("expenses.profit", "profit", "the profit section solves for this"),
        ("indication.fixed_expense", "expenses.fixed", "the expense study gives this"),
        ("indication.off_balance", "classes", "classes.multiplier.off_balance gives this"),
        (
            "indication.present.off_balance",
            "experience.future_mod",
            "experience.future_mod allows for the change in modifications already",
        ),
    ):
        if has(key) and has(other):
            attempts.fault(key, f"{message}; remove this setting")
    if has("indication.off_balance") and not has("indication.present.off_balance"):
        attempts.fault("indication.present.off_balance", "give the present off-balance too")
