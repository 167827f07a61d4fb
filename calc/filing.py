"""A whole filing: its inputs, and the chapters calculated from them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from calc.classes.inputs import ClassInputs
from calc.classes.ratemaking import Classes, make_rates
from calc.core.exhibit import Exhibit
from calc.core.figure import MethodError
from calc.core.settings import Day, Settings, Year
from calc.experience.analysis import Experience, analyse
from calc.experience.inputs import ExperienceInputs
from calc.indication import Indication, IndicationSettings, indicate
from calc.profit.inputs import ProfitInputs
from calc.profit.model import Profit, model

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


@dataclass(frozen=True)
class Chapters:
    inputs: Inputs
    experience: Experience | None
    profit: Profit | None
    indication: Indication | None
    classes: Classes | None

    @property
    def exhibits(self) -> list[Exhibit]:
        parts = (self.experience, self.profit, self.indication, self.classes)
        return [exhibit for part in parts if part for exhibit in part.exhibits]


def chapters(inputs: Inputs) -> Chapters:
    """Each chapter takes what it needs from those before it, so that nothing is typed twice."""
    experience = analyse(inputs.experience, inputs.about.effective) if inputs.experience else None
    profit = model(inputs.profit) if inputs.profit else None
    permissible = profit.loss_ratio if profit else None
    indication = None
    if inputs.indication:
        if experience is None:
            raise MethodError("indication", "an indication needs an experience section")
        indication = indicate(inputs.indication, experience, permissible)
        permissible = indication.permissible
    change = indication.selected if indication else None
    classes = (
        make_rates(inputs.classes, experience, permissible, change) if inputs.classes else None
    )
    return Chapters(inputs, experience, profit, indication, classes)
