"""The formula multiplier, as the NAIC's workers' compensation loss cost filing document has it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from calc.carrier.inputs import CompanyChoices, Loads, MultiplierSettings
from calc.expenses.inputs import DISCOUNT
from calc.expenses.study import Study
from calc.figures.choices import select
from calc.figures.figure import UNDEFINED, Figure, standing_in
from calc.figures.functions import added, carry, multiplied, rounded
from calc.profit.irr import Profit

KEY = "multiplier"
# The profit model's and the expense study's provisions, by the line of the form that takes them.
LINES = {
    "production": ("commission", "other_acquisition"),
    "general": ("general",),
    "taxes": ("other_tax", "premium_tax", "tax_3"),
    "other": ("uncollectible", "dividends"),
}
NEEDED = ("production", "general", "taxes", "profit")


@dataclass(frozen=True)
class Derived:
    """What earlier chapters give. With `constant_credited`, expenses are net of the constant."""

    loads: dict[str, Figure] = field(default_factory=dict)
    size_discount_factor: Figure | None = None
    modification: Figure | None = None
    constant_credited: bool = False


def derived(profit: Profit | None, study: Study | None, modification: Figure | None) -> Derived:
    provisions, size, margin = dict(study.provisions) if study else {}, None, None
    if profit:
        provisions, margin = dict(profit.settings.provisions), profit.profit
        size = 1 - provisions[DISCOUNT] - provisions["deviations"]
    elif study:
        size = 1 - study.selected[DISCOUNT] if DISCOUNT in study.selected else None
        margin = study.settings.profit
    loads = {
        line: carry(added(provisions[key] for key in keys if key in provisions))
        for line, keys in LINES.items()
        if provisions.keys() & keys
    }
    loads |= {"profit": carry(margin)} if margin else {}
    return Derived(loads, size, modification, bool(study and study.credit))


@dataclass(frozen=True)
class LossCostMultiplier:
    """One company's."""

    settings: MultiplierSettings
    own: CompanyChoices
    earlier: Derived

    @cached_property
    def common_modification(self) -> Figure:
        return self.settings.modification or self.earlier.modification or standing_in(1)

    @cached_property
    def modification(self) -> Figure:
        deviation = self.own.deviation and 1 + self.own.deviation
        factors = (*self.settings.loss_factors.values(), deviation)
        return carry(multiplied(self.common_modification, *factors))

    @cached_property
    def given_loads(self) -> dict[str, Figure]:
        typed = (*self.settings.provisions, *self.own.provisions)
        return self.earlier.loads | {line: share for line, share in typed if share}

    @property
    def has_formula(self) -> bool:
        return bool(self.given_loads)

    @cached_property
    def loads(self) -> dict[str, Figure]:
        return {line: self.given_loads.get(line) or standing_in(0) for line in Loads.model_fields}

    @cached_property
    def load(self) -> Figure:
        return added(self.loads.values())

    @cached_property
    def expected_loss_ratio(self) -> Figure:
        return 1 - self.load

    @cached_property
    def expense_constant_factor(self) -> Figure:
        return self.settings.expense_constant_factor or standing_in(1)

    @cached_property
    def size_discount_factor(self) -> Figure:
        size = self.settings.size_discount_factor or self.earlier.size_discount_factor
        return size or standing_in(1)

    @cached_property
    def permissible(self) -> Figure:
        """What standard premium leaves for losses."""
        return self.size_discount_factor - self.load

    @cached_property
    def formula(self) -> Figure:
        if not self.has_formula:
            return UNDEFINED
        divisor = (self.size_discount_factor - self.load) * self.expense_constant_factor
        return rounded(self.modification / divisor, self.settings.places)

    @cached_property
    def common_selection(self) -> Figure | None:
        """The multiplier selected for all companies, where this one deviates from it."""
        deviates = self.settings.selected and self.own.deviation and not self.own.selected
        return select(UNDEFINED, self.settings.selected) if deviates else None

    @cached_property
    def selected(self) -> Figure:
        if self.common_selection and self.own.deviation:
            return rounded(self.common_selection * (1 + self.own.deviation), self.settings.places)
        return select(self.formula, self.own.selected or self.settings.selected)

    @property
    def present(self) -> Figure | None:
        return self.own.present or self.settings.present


def faults(company: str, m: LossCostMultiplier) -> Iterator[tuple[str, str]]:
    settings, earlier = m.settings, m.earlier
    twice = [f"provisions.{line}" for line in settings.provisions.made if line in earlier.loads]
    twice += [key for key in ("size_discount_factor", "modification") if getattr(earlier, key)]
    twice += ["expense_constant_factor"] * earlier.constant_credited
    for key in (each for each in twice if "." in each or getattr(settings, each)):
        yield f"{KEY}.{key}", "an earlier chapter gives this; remove this setting"
    for key, chosen in ((KEY, settings.selected), (f"{KEY}.companies.{company}", m.own.selected)):
        if chosen and chosen.value.value != round(chosen.value.value, settings.places):
            yield f"{key}.selected", f"give it to {settings.places} places, or raise {KEY}.places"
    if not (m.has_formula or m.own.selected or settings.selected):
        yield f"{KEY}.provisions", "give the expense and profit provisions, or select a multiplier"
    elif m.has_formula:
        for line in (each for each in NEEDED if each not in m.given_loads):
            yield f"{KEY}.provisions.{line}", "this setting is required; give it, if only 0%"
        if m.permissible.value * 10 < 1:
            place = f"{KEY}.companies.{company}" if m.own.provisions.made else KEY
            yield f"{place}.provisions", f"these leave {m.permissible.value:.1%} for losses"
    elif m.own.deviation and not settings.selected:
        yield (
            f"{KEY}.companies.{company}.deviation",
            "its selected multiplier overrules this; remove it",
        )
    elif idle := [
        k
        for k in ("modification", "loss_factors", "size_discount_factor", "expense_constant_factor")
        if getattr(settings, k)
    ]:
        yield (
            f"{KEY}.{idle[0]}",
            "this enters only the formula; give the provisions too, or remove it",
        )
