"""The sections of a filing, and the order in which its chapters are calculated.

`SECTIONS`, near the end, is the one list of the sections that filing.yml may have. The reader, the
calculation, the exhibits, the list of judgments and `compare` all follow it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from calc.about import About as About
from calc.carrier.companies import loss_cost_change
from calc.carrier.inputs import MultiplierSettings
from calc.classes.inputs import ClassSettings
from calc.classes.multiplier import IN_THE_WAY
from calc.classes.ratemaking import make_rates
from calc.excess.inputs import ExcessSettings
from calc.expenses.inputs import ExpenseSettings
from calc.expenses.levels import PremiumLevels
from calc.expenses.study import Study, study
from calc.experience.analysis import Experience, analyse, periods_of
from calc.experience.experience_settings import ExperienceSettings
from calc.figures.attempts import Attempts
from calc.figures.choices import Settings, changed
from calc.figures.figure import Figure, MethodError, given, standing_in
from calc.figures.reuse import Reuse
from calc.indication.benefits import benefits
from calc.indication.inputs import IndicationSettings
from calc.indication.sources import indicate, proposed_allowance
from calc.last_filing.inputs import LastFilingSettings
from calc.links import link_faults, study_faults
from calc.manual.miscellaneous import MiscellaneousSettings
from calc.order.inputs import OrderSettings
from calc.profit.inputs import ProfitSettings
from calc.profit.irr import Profit, model, with_study
from calc.rating_plan.inputs import RatingPlanSettings
from calc.steps.classes import with_classes
from calc.steps.excess import with_excess
from calc.steps.last_filing import with_last_filing
from calc.steps.miscellaneous import with_miscellaneous
from calc.steps.multiplier import with_multiplier
from calc.steps.order import with_order
from calc.steps.rating_plan import with_rating_plan
from calc.whole import Chapters as Chapters
from calc.whole import Inputs as Inputs


def _study(inputs: Inputs) -> Study:
    """The expense study, which takes its premium levels and periods from the experience."""
    assert inputs.expenses
    experience = inputs.experience
    settings = experience.settings if experience else ExperienceSettings()
    periods = periods_of(settings, inputs.about.effective, None)
    return study(inputs.expenses, PremiumLevels(inputs.expenses.settings, experience, periods))


def _profit(inputs: Inputs, expenses: Study | None) -> Profit:
    """The profit model, with the expense study's provisions and the experience's policy term."""
    assert inputs.profit
    profit = with_study(inputs.profit, expenses) if expenses else inputs.profit
    if inputs.experience:
        profit = replace(profit, policy_months=inputs.experience.settings.policy_months)
    return model(profit)


def _class_faults(inputs: Inputs, experience: Experience | None) -> list[MethodError]:
    """The faults of the classes chapter itself, for when an earlier chapter has failed.

    It is calculated with placeholders for what the earlier chapters would give, so that one run
    reports every fault. Faults that a placeholder could have caused are left out.
    """
    assert inputs.classes
    is_typed = inputs.classes.settings.multiplier.permissible_loss_ratio is not None
    permissible: Figure | None = None if is_typed else given("0.7")
    target: Figure | None = given(0) if inputs.indication else None
    attempts = Attempts()
    attempts.of(make_rates, inputs.classes, experience, permissible, target)
    doubtful = [*IN_THE_WAY, "classes.rating_values.experience_rating"]
    if inputs.of("excess") is not None:
        doubtful.append("classes.rating_values.experience_rating.excess")
    if inputs.experience and not experience:
        doubtful.append("translation")
    return [each for each in attempts.errors if each.setting not in doubtful]


def _permissible_for_indication(c: Chapters) -> Figure | None:
    """The share of premium that losses and their loadings may take, unless it is typed.

    For rates it is the permissible loss ratio. Loss costs hold no expenses or profit, so for them
    it is 1. An insurer's experience is compared with the loss costs that it adopts, so for it the
    ratio is 1 + the bureau's change in loss costs.
    """
    kind, multiplier = c.inputs.kind, c.inputs.multiplier
    if kind.includes_expenses:
        return c.permissible
    bureau_change = loss_cost_change(multiplier) if multiplier else None
    if kind.adopts_loss_costs and bureau_change is not None:
        return 1 + bureau_change
    return standing_in(1)


def _with_indication(c: Chapters) -> Chapters:
    """Add the benefit changes and the indication to the experience, expenses and profit."""
    inputs, settings = c.inputs, c.inputs.indication
    if settings is None or c.experience is None:
        return c
    permissible = _permissible_for_indication(c)
    if inputs.kind.adopts_loss_costs and settings.credibility:
        # The adopted loss costs have the new benefits in them already.
        settings = changed(settings, {"credibility.applies_to": "whole_change"})
    law = benefits(settings, c.experience, inputs.about.effective, inputs.wages)
    off_balance = inputs.classes.settings.multiplier.off_balance if inputs.classes else None
    proposed = proposed_allowance(settings, c.experience, c.expenses, permissible, off_balance)
    if not inputs.kind.includes_expenses:
        proposed = replace(proposed, fixed=None)
    return replace(c, benefits=law, indication=indicate(law, c.experience, proposed))


@dataclass(frozen=True)
class Section:
    """A section of filing.yml, and the chapter that is calculated from it."""

    key: str
    """Its key in filing.yml. This also names its module in `calc.exhibits.outlines` and, if it
    has tables, its modules in the reader's packages `schema` and `inputs`."""

    title: str
    """The heading under which `compare` lists changes to its settings."""

    settings: type[Settings]

    calculate: Callable[[Chapters, Any], Chapters] | None
    """Its step, from `calc.steps`, which adds its result to the chapters before it.
    It is `None` for the chapters up to the indication, which `chapters` calculates together."""


SECTIONS = (
    Section("experience", "Experience", ExperienceSettings, None),
    Section("expenses", "Expenses", ExpenseSettings, None),
    Section("profit", "Profit", ProfitSettings, None),
    Section("indication", "Indication", IndicationSettings, None),
    Section("classes", "Classes", ClassSettings, with_classes),
    Section("multiplier", "Multiplier", MultiplierSettings, with_multiplier),
    Section("miscellaneous", "Other rating values", MiscellaneousSettings, with_miscellaneous),
    Section("excess", "Excess losses and deductibles", ExcessSettings, with_excess),
    Section("order", "Order", OrderSettings, with_order),
    Section("rating_plan", "Experience rating", RatingPlanSettings, with_rating_plan),
    Section("last_filing", "Last filing", LastFilingSettings, with_last_filing),
)


def recalculate(c: Chapters, inputs: Inputs) -> Chapters:
    """Recalculate as far as the indication, from changed inputs.

    A chapter is reused if its inputs are the same objects as before.
    """
    experience, expenses, profit = c.experience, c.expenses, c.profit
    experience_changed = inputs.experience is not c.inputs.experience
    if inputs.experience and experience_changed:
        experience = analyse(inputs.experience, inputs.about.effective)
    if expenses and expenses.level_factors and experience_changed:
        restated = _study(inputs)
        if restated.provision.value != expenses.provision.value:
            expenses = restated
            profit = _profit(inputs, expenses) if profit else None
    if inputs.profit is not c.inputs.profit:
        profit = _profit(inputs, expenses)
    return _with_indication(Chapters(inputs, experience, expenses, profit))


def _reworked(inputs: Inputs, reuse: Reuse | None) -> Chapters:
    """The filing on an order's assumptions. Its faults are laid at their door."""
    attempts = Attempts()
    found = attempts.of(chapters, inputs, None, reuse)
    attempts.errors[:] = [
        MethodError("order.assumptions", f"with these, {each.setting} has a fault: {each}")
        for each in attempts.errors
    ]
    attempts.settle()
    assert found
    return found


def chapters(
    inputs: Inputs,
    faults_of_links: Sequence[MethodError] | None = None,
    reuse: Reuse | None = None,
    *,
    whole: bool = True,
) -> Chapters:
    """Calculate a filing. Each chapter takes what it needs from those before it.

    Raises one `MethodError` with all the faults that do not depend on each other. A caller that
    has made the checks of `calc.links` already passes what it found, and they are not made again.
    `reuse` has the chapters of other copies of the filing. Unless `whole`, it stops at the
    indication.
    """
    faults_of_study: list[MethodError] = []
    if faults_of_links is None:
        faults_of_links = link_faults(inputs.has, inputs.about.kind)
        faults_of_study = study_faults(inputs.has, inputs.expenses)
    attempts = Attempts()
    attempts.errors += [*faults_of_links, *faults_of_study]

    experience = expenses = profit = None
    reused, history = (reuse or Reuse()).of, (inputs.experience, inputs.about.effective)
    if inputs.experience:
        experience = attempts.of(
            reused, history, analyse, inputs.experience, inputs.about.effective
        )
    if inputs.expenses:
        expenses = attempts.of(reused, (inputs.expenses, *history), _study, inputs)
    study_failed = inputs.expenses is not None and expenses is None
    if inputs.profit and not faults_of_study and not study_failed:
        term = inputs.experience.settings.policy_months if inputs.experience else None
        profit = attempts.of(reused, (inputs.profit, expenses, term), _profit, inputs, expenses)
    if attempts.errors and inputs.classes:
        attempts.errors += _class_faults(inputs, experience)
    attempts.settle()

    c = _with_indication(Chapters(inputs, experience, expenses, profit))
    if not whole:
        return c
    if inputs.reworked is not None:
        c = replace(c, reworked=_reworked(inputs.reworked, reuse))
    for section in SECTIONS:
        section_inputs = inputs.of(section.key)
        if section.calculate is not None and section_inputs is not None:
            c = section.calculate(c, section_inputs)
    return c
