"""A class as the manual lists it, and the rules for rounding its rate and its minimum premium."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from calc.figures.choices import Amount, Positive, Settings, default
from calc.figures.figure import Figure
from calc.figures.functions import least, rounded

Kind = Literal["rates", "loss_costs", "multiplier"]
ByClass = dict[str, Figure]
Code = Annotated[str, Field(min_length=1, max_length=20)]


class MinimumPremium(Settings):
    """The `constant` is the expense constant, which every policy pays."""

    multiplier: Amount
    constant: Amount
    nearest: Positive = default("1", "minimum_premium.nearest")
    cap: Positive | None = None
    per_capita_multiplier: Amount = default("1", "minimum_premium.per_capita_multiplier")


class ManualRules(Settings):
    """Places that are not given are those of the rates or loss costs that are read."""

    rate_places: Annotated[int, Field(ge=2, le=4)] | None = None
    per_capita: tuple[Code, ...] = ()
    per_capita_places: Annotated[int, Field(ge=0, le=2)] | None = None
    individually_rated: tuple[Code, ...] = ()
    companions: dict[Code, Code] = Field(default_factory=dict)
    no_minimum: tuple[Code, ...] = ()
    present_minimum_premium: MinimumPremium | None = None


@dataclass(frozen=True, kw_only=True)
class ClassEntry:
    """`companion` is the non-ratable code that is charged with it; such a code is not `ratable`."""

    code: str
    name: str = ""
    starred: bool = False
    hazard_group: str = ""
    industry_group: str = ""
    per_capita: bool = False
    places: int = 2
    individually_rated: bool = False
    ratable: bool = True
    companion: str = ""
    has_minimum: bool = True

    @property
    def label(self) -> str:
        return self.code + "*" * self.starred

    def units(self, exposure: Figure) -> Figure:
        """What the rate is charged on: hundreds of payroll, or persons."""
        return exposure / (1 if self.per_capita else 100)


def minimum_premium(entry: ClassEntry, rates: ByClass, rule: MinimumPremium) -> Figure | None:
    """Multiplier × rate + constant, to the nearest step, and no more than the cap.

    A companion's rate is added to the class's own. A per-capita minimum is to the dollar.
    """
    if not (entry.has_minimum and entry.ratable and entry.code in rates):
        return None
    rate = rates[entry.code]
    if entry.companion in rates:
        rate += rates[entry.companion]
    if entry.per_capita:
        amount = rounded(rule.per_capita_multiplier * rate + rule.constant)
    else:
        amount = rounded((rule.multiplier * rate + rule.constant) / rule.nearest) * rule.nearest
    return least(amount, rule.cap) if rule.cap else amount


def some_codes(codes: Sequence[str]) -> str:
    """
    >>> some_codes(list("ABCDEFGHIJ"))
    'A, B, C, D, E, F, G, H and 2 more'
    """
    return ", ".join(codes[:8]) + f" and {len(codes) - 8:,} more" * (len(codes) > 8)
