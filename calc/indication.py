"""The indicated change in rate level, by the loss ratio method."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, model_validator

from calc.exhibits.model import Exhibit, Line, listing
from calc.experience.analysis import Experience
from calc.figures.choices import (
    Amount,
    Change,
    Positive,
    Reason,
    SelectedChange,
    Settings,
    Share,
    default,
    select,
)
from calc.figures.figure import Figure, MethodError
from calc.figures.formats import CHANGE, PERCENT, WHOLE, Format
from calc.figures.functions import carry, least, rounded, sqrt


class Credibility(Settings):
    """Either `value`, or `claims` and the `full_standard` for the square root rule."""

    complement: Change
    reason: Reason
    value: Share | None = None
    claims: Amount | None = None
    full_standard: Positive | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = (bool(self.value), bool(self.claims), bool(self.full_standard))
        if given not in {(True, False, False), (False, True, True)}:
            raise ValueError("give either value, or both claims and full_standard")
        return self


class BenefitChange(Settings):
    """Changes that come with this filing and are not in the history of benefit changes."""

    indemnity: Change = default("0", "indication.benefit_change.indemnity")
    medical: Change = default("0", "indication.benefit_change.medical")


class IndicationSettings(Settings):
    loss_adjustment_expense: Share
    assessments: Share = default("0", "indication.assessments")
    assessments_on: Literal["losses", "indemnity"] = "losses"
    benefit_change: BenefitChange = Field(default_factory=BenefitChange)
    permissible_loss_ratio: Share | None = None
    credibility: Credibility | None = None
    selected_change: SelectedChange | None = None


@dataclass(frozen=True)
class Indication:
    losses: Figure
    loaded: Figure
    permissible: Figure
    by_experience: Figure
    indicated: Figure
    selected: Figure
    exhibits: list[Exhibit]


def check_one_source(typed: bool, derived: bool, setting: str) -> None:
    if typed and derived:
        raise MethodError(
            setting, "an earlier chapter gives the permissible loss ratio; remove this setting"
        )
    if not (typed or derived):
        raise MethodError(
            setting, "give the permissible loss ratio, or a profit section to solve it"
        )


def permissible_ratio(typed: Figure | None, derived: Figure | None, setting: str) -> Figure:
    """The permissible loss ratio has one source: an earlier chapter, or else the setting."""
    check_one_source(bool(typed and (typed.value or derived)), bool(derived), setting)
    ratio = carry(derived) if derived else typed
    assert ratio
    return ratio


def indicate(
    settings: IndicationSettings, experience: Experience, solved_ratio: Figure | None
) -> Indication:
    """Change = trended losses, with LAE and assessments, ÷ the permissible loss ratio − 1."""
    permissible = permissible_ratio(
        settings.permissible_loss_ratio, solved_ratio, "indication.permissible_loss_ratio"
    )
    benefits, on_indemnity = settings.benefit_change, settings.assessments_on == "indemnity"
    indemnity, medical = (carry(trend.ratio) for trend in experience.trends.values())
    new_indemnity = rounded(indemnity * (1 + benefits.indemnity), 4)
    losses = new_indemnity + rounded(medical * (1 + benefits.medical), 4)
    adjustment = rounded(losses * settings.loss_adjustment_expense, 4)
    assessments = rounded((new_indemnity if on_indemnity else losses) * settings.assessments, 4)
    loaded = losses + adjustment + assessments
    indicated = by_experience = rounded(loaded / permissible - 1, 4)
    lines = [
        Line("indemnity", "Trended indemnity loss ratio", indemnity, PERCENT),
        Line(
            "indemnity-benefits",
            "Proposed change in indemnity benefits",
            benefits.indemnity,
            CHANGE,
        ),
        Line("medical", "Trended medical loss ratio", medical, PERCENT),
        Line("medical-benefits", "Proposed change in medical benefits", benefits.medical, CHANGE),
        Line(
            "losses",
            "Loss ratio at proposed benefits",
            losses,
            PERCENT,
            "(1) × (1 + (2)) + (3) × (1 + (4))",
        ),
        Line(
            "lae-rate",
            "Loss adjustment expense, to losses",
            settings.loss_adjustment_expense,
            PERCENT,
        ),
        Line("lae", "Loss adjustment expense, to premium", adjustment, PERCENT, "(5) × (6)"),
        Line(
            "assessment-rate",
            f"Loss-based assessments, to {settings.assessments_on}",
            settings.assessments,
            PERCENT,
        ),
        Line(
            "assessments",
            "Loss-based assessments, to premium",
            assessments,
            PERCENT,
            "(1) × (1 + (2)) × (8)" if on_indemnity else "(5) × (8)",
        ),
        Line("loaded", "Loss, LAE and assessment ratio", loaded, PERCENT, "(5) + (7) + (9)", True),
        Line("permissible", "Permissible loss ratio", permissible, PERCENT),
        Line(
            "experience",
            "Change indicated by the experience",
            by_experience,
            CHANGE,
            "(10) ÷ (11) − 1",
        ),
    ]
    name, notes, basis, workings = "indication.change", [], "(12)", []
    if c := settings.credibility:
        z, rule = c.value, ""
        if c.claims and c.full_standard:
            z, rule = (
                rounded(least(1, sqrt(c.claims / c.full_standard)), 2),
                "√(claims ÷ full standard), at most 1",
            )
            counts = [
                Line("claims", "Claims", c.claims, WHOLE),
                Line("standard", "Claims for full credibility", c.full_standard, WHOLE),
            ]
            workings.append(
                listing(f"{name}.standard", counts, "Credibility standard", numbered=False)
            )
        assert z
        indicated = rounded(z * by_experience + (1 - z) * c.complement, 4)
        lines += [
            Line("credibility", "Credibility", z, Format(2), rule),
            Line("complement", "Complement of credibility", c.complement, CHANGE),
        ]
        basis = "(13) × (12) + (1 − (13)) × (14)"
        notes.append(f"Complement of credibility: {c.reason}")
    indicated = carry(indicated) if indicated is by_experience else indicated
    selected = select(indicated, settings.selected_change)
    lines += [
        Line("indicated", "Indicated change in rate level", indicated, CHANGE, basis, True),
        Line("selected", "Selected change in rate level", selected, CHANGE, total=True),
    ]
    headlines = {"indication.indicated": indicated, "indication.selected": selected}
    tables = [listing(name, lines), *workings]
    exhibit = Exhibit(
        name, "indication", "Indicated change in rate level", tables, notes, headlines=headlines
    )
    return Indication(losses, loaded, permissible, by_experience, indicated, selected, [exhibit])
