"""What classification ratemaking starts from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from calc.classes.injuries import (
    ByCategory,
    ClassYear,
    Part,
)
from calc.classes.records import Records
from calc.figures.choices import (
    Amount,
    Change,
    Factor,
    Positive,
    Selection,
    Settings,
    Share,
    between,
    default,
)
from calc.figures.figure import Figure


class Multiplier(Settings):
    """A correction factor that is not given is solved."""

    off_balance: Factor = default("1", "classes.multiplier.off_balance")
    permissible_loss_ratio: Share | None = None
    pure_premium_test: Factor | None = None
    rate_test: Factor | None = None


class Limits(Settings):
    relativities: Annotated[dict[str, Factor], Field(min_length=1, max_length=50)]
    multiple: Factor = default("1", "classes.limits.multiple")
    accident_multiple: Factor = default("2", "classes.limits.accident_multiple")
    selected_average_claim: Selection | None = None


class ByCategorySettings(Settings):
    serious: Positive
    non_serious: Positive
    medical_only: Positive


class Conversion(Settings):
    """A larger body of experience than the filing's own, to turn expected losses into payroll."""

    payroll: Positive
    expected_losses: ByCategorySettings


class Credibility(Settings):
    serious_cases: Positive
    non_serious_cases: Positive
    medical_share: Share
    exponent: Annotated[Figure, between("0.1", "5")]
    steps: Annotated[int, Field(ge=1, le=100)] = 100
    selected_serious: Selection | None = None
    selected_non_serious: Selection | None = None
    conversion: Conversion | None = None


class MinimumPremium(Settings):
    multiplier: Amount
    constant: Amount
    nearest: Positive
    cap: Positive


class RatingValues(Settings):
    loss_cost: Share
    expected_loss: Share
    minimum_premium: MinimumPremium


class Swing(Settings):
    """How far a class's change may fall below or rise above the overall change."""

    below: Share
    above: Share


class ClassSettings(Settings):
    limits: Limits
    credibility: Credibility
    multiplier: Multiplier = Field(default_factory=Multiplier)
    years: Annotated[int, Field(ge=1, le=20)] = 5
    carry: Literal["rounded", "unrounded"] = "unrounded"
    places: Annotated[int, Field(ge=2, le=5)] = 3
    major_threshold: Positive | None = None
    major_threshold_on: Literal["indemnity", "losses"] = "indemnity"
    on_level: Factor | None = None
    target_change: Change | None = None
    swing: Swing | None = None
    present_minimum_premium: MinimumPremium | None = None
    rating_values: RatingValues | None = None


@dataclass(frozen=True)
class RiskClass:
    code: str
    name: str
    present_rate: Figure
    years: Mapping[int, ClassYear]
    hazard_group: str = ""
    present_since: date | None = None
    earlier_rates: Mapping[date, Figure] = field(default_factory=dict)
    underlying: ByCategory | None = None
    adjustment: ByCategory | None = None


@dataclass(frozen=True)
class GivenYear:
    """One year of a section of Table V, as given. `exact` totals are by kind of loss."""

    cases: Mapping[str, Figure] = field(default_factory=dict)
    amounts: Mapping[Part, Figure] = field(default_factory=dict)
    exact: Mapping[str, Figure] = field(default_factory=dict)
    payroll: Figure | None = None


@dataclass(frozen=True)
class ClassInputs:
    """`table_v` is by section (a, b, c, or excess for losses above the limits), then by year."""

    settings: ClassSettings
    years: Sequence[int]
    classes: Sequence[RiskClass]
    table_v: Mapping[str, Mapping[int, GivenYear]] = field(default_factory=dict)
    translation: Mapping[int, Mapping[Part, Figure]] | None = None
    adjustment_factors: Mapping[int, ByCategory] | None = None
    selections: Mapping[str, Selection] = field(default_factory=dict)
    records: Records | None = None
