"""A whole filing: its inputs, and the chapters calculated from them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from calc.classes.inputs import ClassInputs
from calc.classes.multiplier import IN_THE_WAY
from calc.classes.ratemaking import Classes, make_rates
from calc.classes.records import Records
from calc.expenses.inputs import DISCOUNT, ITEMS, LAE, ExpenseInputs
from calc.expenses.study import Study, study
from calc.experience.analysis import Experience, analyse
from calc.experience.inputs import ExperienceInputs
from calc.figures.attempts import Attempts
from calc.figures.choices import Day, Settings, Year
from calc.figures.figure import Figure, given
from calc.indication.benefits import Benefits, benefits
from calc.indication.change import Indication
from calc.indication.inputs import IndicationSettings, WageDistribution
from calc.indication.sources import check_one_source, indicate, proposed_allowance
from calc.profit.inputs import REQUIRED_PROVISIONS, ProfitInputs
from calc.profit.irr import Profit, model, with_study

Name = Annotated[str, Field(min_length=1, max_length=120)]
Words = Annotated[str, Field(max_length=10_000)]


class Memorandum(Settings):
    """The disclosures of ASOP 41. What is not given is printed as a blank to fill in."""

    responsible_actuary: Words | None = None
    qualifications: Words | None = None
    information_date: Day | None = None
    intended_users: Words | None = None
    reliance: Words | None = None
    uncertainty: Words | None = None
    conflicts: Words | None = None
    subsequent_events: Words | None = None
    deviations: Words | None = None


class About(Settings):
    """Whose filing this is, and what kind."""

    filer: Name
    state: Name
    title: Name
    effective: Day
    status: Literal["draft", "final"] = "draft"
    nature: Literal["original", "reconstruction", "synthetic"] = "original"
    credit: Words | None = None
    latest_year: Year | None = None
    memorandum: Memorandum = Field(default_factory=Memorandum)

    @property
    def identity(self) -> str:
        """Which series of filings this belongs to, whatever its date."""
        return f"{self.state} {self.title}, {self.filer}"


@dataclass(frozen=True)
class Inputs:
    """A filing has the chapters that it has inputs for."""

    about: About
    experience: ExperienceInputs | None = None
    profit: ProfitInputs | None = None
    indication: IndicationSettings | None = None
    classes: ClassInputs | None = None
    records: Records | None = None  # as they were read, whichever chapters sum them
    expenses: ExpenseInputs | None = None
    wages: WageDistribution = ()


@dataclass(frozen=True)
class Chapters:
    inputs: Inputs
    experience: Experience | None
    profit: Profit | None
    indication: Indication | None
    classes: Classes | None
    expenses: Study | None
    benefits: Benefits | None

    @property
    def permissible(self) -> Figure | None:
        """The permissible loss ratio, where it is derived and not typed."""
        if self.profit:
            return self.profit.loss_ratio
        return self.expenses.permissible if self.expenses else None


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


def check_links(has: Callable[[str], bool], attempts: Attempts) -> None:
    """Each figure that passes between chapters has one source. `has` tells if a key is given."""
    ratio = has("profit") or has("expenses.profit")
    for chapter, key in (
        ("indication", "indication.permissible_loss_ratio"),
        ("classes", "classes.multiplier.permissible_loss_ratio"),
    ):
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


def _has(inputs: Inputs, key: str) -> bool:
    chapter, *path = key.split(".")
    part = getattr(inputs, chapter)
    found = getattr(part, "settings", part)
    for name in path:
        if found is None or name not in found.made:
            return False
        found = getattr(found, name)
    return found is not None


def _profit(inputs: Inputs, expenses: Study | None) -> Profit:
    assert inputs.profit
    own = with_study(inputs.profit, expenses) if expenses else inputs.profit
    if inputs.experience:
        own = replace(own, policy_months=inputs.experience.settings.policy_months)
    return model(own)


def _try_classes(inputs: Inputs, experience: Experience | None, attempts: Attempts) -> None:
    """With stand-ins for what earlier chapters failed to give, to find the faults of its own."""
    assert inputs.classes
    typed = inputs.classes.settings.multiplier.permissible_loss_ratio
    ratio: Figure | None = None if typed else given("0.7")
    own = Attempts()
    own.of(make_rates, inputs.classes, experience, ratio, given(0) if inputs.indication else None)
    depend = (*IN_THE_WAY, *["translation"] * bool(inputs.experience and not experience))
    attempts.errors += [each for each in own.errors if each.setting not in depend]


def _through_indication(
    inputs: Inputs, experience: Experience | None, before: Chapters
) -> Chapters:
    """`before` gives the expenses and the profit."""
    law, indication = None, None
    if inputs.indication and experience:
        law = benefits(inputs.indication, experience, inputs.about.effective, inputs.wages)
        off_balance = inputs.classes.settings.multiplier.off_balance if inputs.classes else None
        proposed = proposed_allowance(
            inputs.indication, before.expenses, before.permissible, off_balance
        )
        indication = indicate(law, experience, proposed)
    return Chapters(inputs, experience, before.profit, indication, None, before.expenses, law)


def work_again(c: Chapters, inputs: Inputs) -> Chapters:
    """As far as the indication, from other inputs. A chapter whose own are the same is kept."""
    experience = c.experience
    if inputs.experience and inputs.experience is not c.inputs.experience:
        experience = analyse(inputs.experience, inputs.about.effective)
    if inputs.profit is not c.inputs.profit:
        c = replace(c, profit=_profit(inputs, c.expenses))
    return _through_indication(inputs, experience, c)


def chapters(inputs: Inputs) -> Chapters:
    """Each chapter takes what it needs from those before it, so that nothing is typed twice."""
    attempts, effective, has = Attempts(), inputs.about.effective, partial(_has, inputs)
    check_links(has, attempts)
    check_study(has, inputs.expenses, wanting := Attempts())
    attempts.errors += wanting.errors
    experience = attempts.of(analyse, inputs.experience, effective) if inputs.experience else None
    expenses = attempts.of(study, inputs.expenses) if inputs.expenses else None
    provided = not wanting.errors and bool(expenses) == bool(inputs.expenses)
    profit = attempts.of(_profit, inputs, expenses) if inputs.profit and provided else None
    if attempts.errors and inputs.classes:
        _try_classes(inputs, experience, attempts)
    attempts.settle()
    made = _through_indication(
        inputs, experience, Chapters(inputs, experience, profit, None, None, expenses, None)
    )
    if not inputs.classes:
        return made
    change = made.indication
    ratio = change.permissible if change else made.permissible
    return replace(
        made,
        classes=make_rates(inputs.classes, experience, ratio, change.selected if change else None),
    )
