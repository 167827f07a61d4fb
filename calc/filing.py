"""A whole filing: its inputs, and the chapters calculated from them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Annotated, Literal

from pydantic import Field

from calc.classes.inputs import ClassInputs
from calc.classes.multiplier import IN_THE_WAY
from calc.classes.ratemaking import Classes, make_rates
from calc.classes.records import Records
from calc.experience.analysis import Experience, analyse
from calc.experience.inputs import ExperienceInputs
from calc.figures.attempts import Attempts
from calc.figures.choices import Day, Settings, Year
from calc.figures.figure import Figure, given
from calc.indication.change import Indication, check_one_source, indicate
from calc.indication.inputs import IndicationSettings
from calc.profit.inputs import ProfitInputs
from calc.profit.irr import Profit, model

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


@dataclass(frozen=True)
class Chapters:
    inputs: Inputs
    experience: Experience | None
    profit: Profit | None
    indication: Indication | None
    classes: Classes | None


def check_links(has: Callable[[str], bool], attempts: Attempts) -> None:
    """Each figure that passes between chapters has one source. `has` tells if a key is given."""
    ratio = "profit" if has("profit") else ""
    for chapter, key in (
        ("indication", "indication.permissible_loss_ratio"),
        ("classes", "classes.multiplier.permissible_loss_ratio"),
    ):
        if has(chapter):
            attempts.of(check_one_source, has(key), bool(ratio), key)
            ratio = chapter
    if has("indication") and not has("experience"):
        attempts.fault("indication", "an indication needs an experience section")
    if has("indication") and has("classes.target_change"):
        attempts.fault(
            "classes.target_change", "the indication selects the change; remove this setting"
        )


def _has(inputs: Inputs, key: str) -> bool:
    chapter, *path = key.split(".")
    part = getattr(inputs, chapter)
    return bool(part and reduce(getattr, path, getattr(part, "settings", part)))


def _try_classes(inputs: Inputs, experience: Experience | None, attempts: Attempts) -> None:
    """With stand-ins for what earlier chapters failed to give, to find the faults of its own."""
    assert inputs.classes
    typed = inputs.classes.settings.multiplier.permissible_loss_ratio
    ratio: Figure | None = None if typed else given("0.7")
    own = Attempts()
    own.of(make_rates, inputs.classes, experience, ratio, given(0) if inputs.indication else None)
    depend = (*IN_THE_WAY, *["translation"] * bool(inputs.experience and not experience))
    attempts.errors += [each for each in own.errors if each.setting not in depend]


def chapters(inputs: Inputs) -> Chapters:
    """Each chapter takes what it needs from those before it, so that nothing is typed twice."""
    attempts, effective = Attempts(), inputs.about.effective
    check_links(partial(_has, inputs), attempts)
    experience = attempts.of(analyse, inputs.experience, effective) if inputs.experience else None
    profit = attempts.of(model, inputs.profit) if inputs.profit else None
    if attempts.errors and inputs.classes:
        _try_classes(inputs, experience, attempts)
    attempts.settle()
    permissible, indication = profit.loss_ratio if profit else None, None
    if inputs.indication and experience:
        indication = indicate(inputs.indication, experience, permissible)
        permissible = indication.permissible
    change = indication.selected if indication else None
    classes = (
        make_rates(inputs.classes, experience, permissible, change) if inputs.classes else None
    )
    return Chapters(inputs, experience, profit, indication, classes)
