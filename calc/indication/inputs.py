"""What the indication starts from, besides the experience."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from calc.figures.choices import (
    Amount,
    Change,
    Positive,
    Reason,
    SelectedChange,
    Settings,
    Share,
    default,
)


class Weighting(Settings):
    """The credibility: either `value`, or `claims` and the `full_standard`."""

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
    credibility: Weighting | None = None
    selected_change: SelectedChange | None = None
