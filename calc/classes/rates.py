"""The manual rates: selections, the balance to the target change, and the rating values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from calc.classes.class_book import Bounds, ClassBook, swing_limits, within
from calc.classes.inputs import ClassInputs, MinimumPremium
from calc.classes.multiplier import balancing_factor
from calc.figures.choices import select
from calc.figures.figure import Figure
from calc.figures.functions import least, rounded, total

# Selections that leave the level this near the target, and within rounding, move no other rate.
IMMATERIAL = Decimal("0.0005")
ByClass = dict[str, Figure]


def minimum_premium(rate: Figure, rule: MinimumPremium) -> Figure:
    """Multiplier × rate + constant, to the nearest step, and no more than the cap."""
    return least(
        rounded((rule.multiplier * rate + rule.constant) / rule.nearest) * rule.nearest, rule.cap
    )


@dataclass(frozen=True)
class Rates:
    inputs: ClassInputs
    book: ClassBook

    @cached_property
    def indicated(self) -> ByClass:
        """A class without a page moves with the others."""
        pages, change = self.book.pages, self.book.formula_change
        return {
            each.code: pages[each.code].rate
            if each.code in pages
            else rounded(each.present_rate * (1 + change), 2)
            for each in self.inputs.classes
        }

    @cached_property
    def swings(self) -> dict[str, Bounds]:
        others = (each for each in self.inputs.classes if each.code not in self.book.pages)
        own = {r.code: swing_limits(r, self.book.target, self.inputs.settings) for r in others}
        return self.book.swings | own

    def _rates_at(self, offset: Figure | None) -> ByClass:
        """A selected rate is neither offset nor limited."""
        chosen = self.inputs.selections
        return {
            code: select(rate, chosen[code])
            if code in chosen
            else within(rounded(rate * offset, 2) if offset else rate, self.swings[code])
            for code, rate in self.indicated.items()
        }

    def _premiums_at(self, rates: Mapping[str, Figure]) -> ByClass:
        return {code: o.hundreds * rates[code] for code, o in self.book.observed.items()}

    @cached_property
    def hundreds(self) -> Figure:
        """The payroll of all classes."""
        return total(o.hundreds for o in self.book.observed.values())

    @cached_property
    def offset(self) -> Figure | None:
        """In a balanced filing, one factor on the other classes makes up for the selections."""
        book, chosen = self.book, self.inputs.selections
        free = any(o.payroll.value for code, o in book.observed.items() if code not in chosen)
        if not (book.balanced and book.target_premium and chosen and free):
            return None
        unchanged = self._rates_at(None)
        return balancing_factor(
            lambda trial: total(self._premiums_at(self._rates_at(trial)).values()),
            book.target_premium,
            [*self.indicated.values(), *(unchanged[code] for code in chosen)],
            "The factor on the unselected rates that brings all rates nearest the target premium; "
            "1 where they are within rounding of it already.",
            "rate_selections",
            min(IMMATERIAL * book.present_premium.value, self.hundreds.value / 200),
        )

    @cached_property
    def proposed(self) -> ByClass:
        return self._rates_at(self.offset)

    @cached_property
    def premiums(self) -> ByClass:
        return self._premiums_at(self.proposed)

    @cached_property
    def premium(self) -> Figure:
        return total(self.premiums.values())

    @cached_property
    def change(self) -> Figure:
        return self.premium / self.book.present_premium - 1

    @cached_property
    def changes(self) -> ByClass:
        return {r.code: self.proposed[r.code] / r.present_rate - 1 for r in self.inputs.classes}

    @cached_property
    def off_target(self) -> Figure | None:
        return self.change - self.book.target if self.book.target else None

    @cached_property
    def tolerance(self) -> Figure:
        """Half a cent on every rate, and one step of a four-place factor."""
        return self.hundreds / 200 / self.book.present_premium + (1 + self.change) / 10000

    def is_at_swing_limit(self, code: str) -> bool:
        bounds = [bound.value for bound in self.swings[code] or ()]
        return self.proposed[code].value in bounds and code not in self.inputs.selections

    def shares(self, share: Figure) -> ByClass:
        """A rating value that is a share of the rate, such as the loss cost."""
        return {code: rounded(rate * share, 2) for code, rate in self.proposed.items()}
