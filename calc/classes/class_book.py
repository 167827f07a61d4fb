"""The class book: every class's pure premiums, tested against each other and turned into rates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.classes.credibility import CredibilityTable
from calc.classes.injuries import CATEGORIES
from calc.classes.inputs import ClassSettings, RiskClass
from calc.classes.multiplier import Loading, balancing_factor, indicated_rate
from calc.classes.pure_premiums import (
    TOTAL,
    Apportioned,
    Observed,
    Parts,
    Proposal,
    extended,
    on_rate_level,
    propose,
)
from calc.figures.figure import Figure, MethodError
from calc.figures.functions import cut, middle, otherwise, rounded, rounded_up, total

Bounds = tuple[Figure, Figure] | None


def swing_limits(risk: RiskClass, target: Figure | None, settings: ClassSettings) -> Bounds:
    """The lowest and highest rate allowed, rounded inward so that neither limit is passed."""
    if settings.swing is None:
        return None
    if target is None:
        raise MethodError(
            "classes.swing",
            "swing limits stand around an overall change; give classes.target_change",
        )
    low = rounded_up(risk.present_rate * (1 + target - settings.swing.below), 2)
    return low, cut(risk.present_rate * (1 + target + settings.swing.above), 2)


def within(rate: Figure, swing: Bounds) -> Figure:
    return middle(swing[0], rate, swing[1]) if swing else rate


@dataclass(frozen=True)
class ClassRate:
    """One class, from its experience to its formula rate."""

    observed: Observed
    on_level: Apportioned
    proposal: Proposal
    losses: dict[str, Parts]  # its payroll × each stage of its pure premiums
    present_premium: Figure
    exact_rate: Figure
    swing: Bounds

    @cached_property
    def rate(self) -> Figure:
        return rounded(self.exact_rate, 2)

    @cached_property
    def limited_rate(self) -> Figure:
        return within(self.rate, self.swing)

    @cached_property
    def limited_premium(self) -> Figure:
        return self.observed.hundreds * self.limited_rate


def _all_classes(by_class: Iterable[Parts]) -> Parts:
    rows = list(by_class)
    return {key: total(row[key] for row in rows) for key in rows[0]}


@dataclass(frozen=True)
class ClassBook:
    """Each dictionary is by class code. `target` is the overall change, if there is one."""

    observed: dict[str, Observed]
    table: CredibilityTable
    load: Loading
    target: Figure | None

    @property
    def settings(self) -> ClassSettings:
        return self.load.settings

    @property
    def balanced(self) -> bool:
        return self.target is not None and self.settings.multiplier.rate_test is None

    @cached_property
    def present_premiums(self) -> dict[str, Figure]:
        return {code: o.hundreds * o.risk.present_rate for code, o in self.observed.items()}

    @cached_property
    def present_premium(self) -> Figure:
        return total(self.present_premiums.values())

    @cached_property
    def target_premium(self) -> Figure | None:
        return self.present_premium * (1 + self.target) if self.target else None

    def _aim(self, setting: str) -> Figure:
        if self.target_premium is None:
            raise MethodError(
                setting,
                "give this factor, or a change to solve it from: "
                "an indication section or classes.target_change",
            )
        return self.target_premium

    @cached_property
    def underlying_losses(self) -> Parts:
        return _all_classes(o.underlying_losses for o in self.observed.values())

    @cached_property
    def pre_test_losses(self) -> Parts:
        return _all_classes(o.pre_test_losses for o in self.observed.values())

    @cached_property
    def on_level(self) -> Figure:
        """The factor that makes the underlying pure premiums, once loaded, meet the target."""
        loaded = self.underlying_losses[TOTAL] * self.load.factor
        return self.settings.on_level or rounded(self._aim("classes.on_level") / loaded, 4)

    @cached_property
    def on_level_pure_premiums(self) -> dict[str, Apportioned]:
        places = self.settings.places
        return {code: on_rate_level(o, self.on_level, places) for code, o in self.observed.items()}

    @cached_property
    def _on_level_losses(self) -> dict[str, Parts]:
        levels = self.on_level_pure_premiums
        return {code: extended(o, levels[code].parts) for code, o in self.observed.items()}

    @cached_property
    def on_level_losses(self) -> Parts:
        return _all_classes(self._on_level_losses.values())

    @cached_property
    def tests(self) -> Parts:
        """The post-test factors, by category: 1 where there are no losses."""
        wanted, found = self.on_level_losses, self.pre_test_losses
        return {c: otherwise(rounded(wanted[c] / found[c], 3), 1) for c in CATEGORIES}

    @cached_property
    def proposals(self) -> dict[str, Proposal]:
        levels, places = self.on_level_pure_premiums, self.settings.places
        return {
            code: propose(o, levels[code].parts, self.tests, self.table, places)
            for code, o in self.observed.items()
        }

    @cached_property
    def pure_premiums(self) -> dict[str, Figure]:
        """As proposed."""
        return {code: each.proposed.parts[TOTAL] for code, each in self.proposals.items()}

    @cached_property
    def _proposed_losses(self) -> dict[str, Parts]:
        proposed = self.pure_premiums
        return {code: extended(o, {TOTAL: proposed[code]}) for code, o in self.observed.items()}

    @cached_property
    def proposed_losses(self) -> Parts:
        return _all_classes(self._proposed_losses.values())

    @cached_property
    def pure_premium_test(self) -> Figure:
        solution = rounded(self.on_level_losses[TOTAL] / self.proposed_losses[TOTAL], 4)
        return self.settings.multiplier.pure_premium_test or solution

    @cached_property
    def swings(self) -> dict[str, Bounds]:
        return {
            c: swing_limits(o.risk, self.target, self.settings) for c, o in self.observed.items()
        }

    def _premium_at(self, rate_test: Figure) -> Figure:
        composite = self.load.composite(self.pure_premium_test, rate_test)
        rates = {c: rounded(indicated_rate(x, composite), 2) for c, x in self.pure_premiums.items()}
        return total(
            o.hundreds * within(rates[c], self.swings[c]) for c, o in self.observed.items()
        )

    @cached_property
    def rate_test(self) -> Figure:
        given = self.settings.multiplier
        held = [self.pure_premium_test, self.load.provision, given.off_balance]
        return given.rate_test or balancing_factor(
            self._premium_at,
            self._aim("classes.multiplier.rate_test"),
            [*held, *self.pure_premiums.values()],
            "The factor that brings the rates, within any swing limits, nearest the target "
            "premium.",
            "classes.swing" if self.settings.swing else "classes.multiplier",
        )

    @cached_property
    def composite(self) -> Figure:
        return self.load.composite(self.pure_premium_test, self.rate_test)

    @cached_property
    def pages(self) -> dict[str, ClassRate]:
        return {
            code: ClassRate(
                observed=o,
                on_level=self.on_level_pure_premiums[code],
                proposal=self.proposals[code],
                losses={
                    "underlying": o.underlying_losses,
                    "pre-test": o.pre_test_losses,
                    "on-level": self._on_level_losses[code],
                    "proposed": self._proposed_losses[code],
                },
                present_premium=self.present_premiums[code],
                exact_rate=indicated_rate(self.pure_premiums[code], self.composite),
                swing=self.swings[code],
            )
            for code, o in self.observed.items()
        }

    @cached_property
    def formula_premium(self) -> Figure:
        return total(page.limited_premium for page in self.pages.values())

    @cached_property
    def formula_change(self) -> Figure:
        return self.formula_premium / self.present_premium - 1


def class_book(
    observed: Sequence[Observed], table: CredibilityTable, load: Loading, target: Figure | None
) -> ClassBook:
    book = ClassBook({o.risk.code: o for o in observed}, table, load, target)
    if not book.present_premium.value:
        raise MethodError("payroll", "no class has payroll; give the payroll of at least one")
    if not book.proposed_losses[TOTAL].value:
        raise MethodError(
            "classes", "every proposed pure premium is zero; check the underlying pure premiums"
        )
    _ = book.swings  # their fault is the cause of any that the rate test would then report
    return book
