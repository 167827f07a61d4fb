"""Two rating values that no class has to itself: the tax multiplier, and longshore coverage."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.figures.attempts import Attempts
from calc.figures.choices import Positive, Settings, Share, between
from calc.figures.figure import Figure, standing_in
from calc.figures.functions import carry, rounded, total
from calc.indication.change import Indication

KEY = "miscellaneous"
EXPENSE_ALLOWANCE = Decimal("0.2")  # of premium, which bears no loss-based assessment
Loading = Annotated[Figure, between("1", "3")]


class TaxSettings(Settings):
    """What is not given comes from the other chapters."""

    loss_ratio: Share | None = None  # permissible, before assessments
    assessments: Share | None = None  # to that
    premium_taxes: Annotated[Figure, between("0", "0.5", percentage=True)] | None = None


class InjuryCost(Settings):
    """`weight` is its share of losses under the state's law. The costs are in any one unit."""

    weight: Share
    federal: Positive
    state: Positive


class LongshoreSettings(Settings):
    injuries: Annotated[dict[str, InjuryCost], Field(min_length=1, max_length=20)]
    federal_loading: Loading
    state_loading: Loading

    @model_validator(mode="after")
    def _whole(self) -> Self:
        whole = sum(each.weight.value for each in self.injuries.values())
        if abs(whole - 1) * 1000 > 1:
            raise ValueError(f"the injuries' weights add up to {whole:.1%}; they must make 100%")
        return self


class MiscellaneousSettings(Settings):
    tax_multiplier: TaxSettings | None = None
    longshore: LongshoreSettings | None = None

    @model_validator(mode="after")
    def _any(self) -> Self:
        if not (self.tax_multiplier or self.longshore):
            raise ValueError("give longshore, or tax_multiplier; `tax_multiplier: {}` will do")
        return self


@dataclass(frozen=True)
class TaxMultiplier:
    loss_ratio: Figure | None  # needed only with assessments
    assessments: Figure
    premium_taxes: Figure

    @cached_property
    def for_assessments(self) -> Figure:
        if self.loss_ratio is None:
            return standing_in(1)
        loaded = EXPENSE_ALLOWANCE + self.loss_ratio * (1 + self.assessments)
        return loaded / (EXPENSE_ALLOWANCE + self.loss_ratio)

    @cached_property
    def multiplier(self) -> Figure:
        return rounded(self.for_assessments / (1 - self.premium_taxes), 3)


@dataclass(frozen=True)
class Longshore:
    """Each dictionary is by injury type."""

    settings: LongshoreSettings

    @cached_property
    def ratios(self) -> dict[str, Figure]:
        return {key: each.federal / each.state for key, each in self.settings.injuries.items()}

    @cached_property
    def weighted(self) -> dict[str, Figure]:
        return {key: each.weight * self.ratios[key] for key, each in self.settings.injuries.items()}

    @cached_property
    def benefits(self) -> Figure:
        return total(self.weighted.values())

    @cached_property
    def loadings(self) -> Figure:
        return self.settings.federal_loading / self.settings.state_loading

    @cached_property
    def percentage(self) -> Figure:
        return rounded(self.benefits * self.loadings - 1, 3)


@dataclass(frozen=True)
class Miscellaneous:
    tax: TaxMultiplier | None
    longshore: Longshore | None


def _tax(
    own: TaxSettings, change: Indication | None, permissible: Figure | None, taxes: Figure | None
) -> TaxMultiplier:
    """The permissible loss ratio holds the assessments, which are taken out of it again."""
    assessments, attempts = own.assessments, Attempts()
    if change and not assessments:
        now = change.as_proposed
        assessments = now.assessments / (now.losses + now.adjustment_expense)
    ratio = own.loss_ratio
    if assessments and permissible and not ratio:
        ratio = carry(permissible) / (1 + assessments)
    if not (assessments and assessments.value is not None):
        attempts.fault(f"{KEY}.tax_multiplier.assessments", "no indication gives these; give them")
    elif assessments.value and not ratio:
        attempts.fault(f"{KEY}.tax_multiplier.loss_ratio", "no chapter gives this; give it")
    if not (taxes := own.premium_taxes or taxes):
        attempts.fault(f"{KEY}.tax_multiplier.premium_taxes", "no chapter gives these; give them")
    attempts.settle()
    assert assessments and taxes
    return TaxMultiplier(ratio, assessments, taxes)


def miscellaneous(
    settings: MiscellaneousSettings,
    change: Indication | None,
    permissible: Figure | None,
    taxes: Figure | None,
) -> Miscellaneous:
    """`permissible` and `taxes` are those in the filing's rates, where it has any."""
    tax, longshore = settings.tax_multiplier, settings.longshore
    return Miscellaneous(
        _tax(tax, change, permissible, taxes) if tax else None,
        Longshore(longshore) if longshore else None,
    )
