"""What the analysis of experience starts from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple, TypeVar

from pydantic import Field

from calc.experience.on_level import Basis, LevelChange
from calc.figures.choices import (
    Factor,
    Reason,
    Report,
    SelectedChange,
    Selection,
    Settings,
    Year,
    between,
)
from calc.figures.figure import Figure, Source

T = TypeVar("T")

KINDS = ("indemnity", "medical")


class Series(NamedTuple):
    """What a triangle holds: a kind of loss, measured as paid or as incurred."""

    kind: str
    measure: str


# By the name of their table, their settings and their exhibits.
TRIANGLES = {kind: Series(kind, "incurred") for kind in KINDS}

# Amounts by year and report. A cell that is absent was not reported; a zero is a real amount.
Triangle = Mapping[int, Mapping[int, Figure]]


class Exclusion(Settings):
    """The link ratio from `report` to the next, left out by judgment."""

    year: Year
    report: Report
    reason: Reason


class SelectedAtReport(Selection):
    report: Report
    value: Factor


class SelectedForYear(Selection):
    year: Year
    value: Factor


class Average(Settings):
    """Applied in this order: the latest years, then exclusions, then the high and the low."""

    method: Literal["simple", "volume"] = "simple"
    latest: Annotated[int, Field(ge=1, le=100)] | None = None
    drop_high_low: bool = False


class Losses(Settings):
    """The choices made for one triangle."""

    average: Average = Field(default_factory=Average)
    exclude: tuple[Exclusion, ...] = ()
    curve: Literal["none", "power", "log"] = "none"
    tail: Literal["none", "exponential", "inverse_power"] = "none"
    tail_reports: Annotated[int, Field(ge=1, le=200)] = 50
    compound: Literal["rounded", "unrounded"] = "rounded"
    selected_factors: tuple[SelectedAtReport, ...] = ()
    selected_to_ultimate: tuple[SelectedAtReport, ...] = ()
    selected_for_year: tuple[SelectedForYear, ...] = ()
    selected_trend: SelectedChange | None = None


class Trend(Settings):
    method: Literal["linear", "exponential"] = "linear"
    points: Annotated[int, Field(ge=2, le=100)] | None = None
    fewest_points: Annotated[int, Field(ge=2, le=100)] = 3
    months: Annotated[Figure, between("0", "240")] | None = None
    span: Literal["from_mean", "from_origin"] = "from_mean"


class ExperienceSettings(Settings):
    basis: Basis = "policy"
    years: Annotated[int, Field(ge=1, le=100)] = 10
    average_years: Annotated[int, Field(ge=1, le=100)] = 3
    recent_years: Annotated[int, Field(ge=2, le=100)] = 3
    places: Annotated[int, Field(ge=2, le=10)] = 4
    mack: bool = True
    exclude: tuple[Exclusion, ...] = ()
    indemnity: Losses = Field(default_factory=Losses)
    medical: Losses = Field(default_factory=Losses)
    trend: Trend = Field(default_factory=Trend)

    def averaged(self, by_year: Iterable[T]) -> list[T]:
        """Those of the latest years, which enter the average loss ratio."""
        return list(by_year)[-self.average_years :]

    def losses(self, triangle: str) -> Losses:
        return getattr(self, triangle)

    def excluded(self, triangle: str) -> dict[tuple[int, int], str]:
        """The reasons for the exclusions, by year and report."""
        both = (*self.exclude, *self.losses(triangle).exclude)
        return {(each.year, each.report): each.reason for each in both}


@dataclass(frozen=True)
class ExperienceInputs:
    """`on_level` and `changes` are keyed by "premium" or a kind of loss. Given factors prevail."""

    settings: ExperienceSettings
    premium: Mapping[int, Figure]
    triangles: Mapping[str, Triangle]
    on_level: Mapping[str, Mapping[int, Figure]] = field(default_factory=dict)
    changes: Mapping[str, Sequence[LevelChange]] = field(default_factory=dict)
    date_source: Source | None = None  # of the effective date, where that is not the file
