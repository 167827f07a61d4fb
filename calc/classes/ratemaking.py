"""Classification ratemaking, in the order that its parts depend on each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from calc.classes import credibility, multiplier, table_v, translation
from calc.classes.claim_limits import ClaimLimits
from calc.classes.class_book import ClassBook, class_book
from calc.classes.injuries import CATEGORIES, PARTS_OF, ByCategory, in_words
from calc.classes.inputs import ClassInputs, RiskClass
from calc.classes.pure_premiums import Observed, observe
from calc.classes.rates import Rates
from calc.classes.tie_out import TieOut
from calc.experience.analysis import Experience
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, MethodError
from calc.figures.functions import carry, rounded, total
from calc.indication.sources import permissible_ratio


@dataclass(frozen=True)
class Classes:
    """`target` is the overall change, if there is one."""

    inputs: ClassInputs
    experience: Experience | None
    loading: multiplier.Loading
    target: Figure | None

    @cached_property
    def rated(self) -> dict[str, RiskClass]:
        """The classes that have pure premiums or payroll to be rated on."""
        return {
            each.code: each
            for each in self.inputs.classes
            if each.underlying or any(year.payroll.value for year in each.years.values())
        }

    @cached_property
    def factors(self) -> translation.Factors | None:
        return translation.factors(self.inputs, self.experience)

    @cached_property
    def translated(self) -> translation.ClassLosses:
        return translation.translate(self.inputs, self.factors)

    @cached_property
    def _unadjusted(self) -> dict[str, table_v.Section]:
        return table_v.reported_and_translated(self.inputs, self.rated, self.translated)

    @cached_property
    def standards(self) -> credibility.Standards:
        return credibility.Standards(self.inputs.settings.credibility, self._unadjusted["b"])

    @cached_property
    def limits(self) -> ClaimLimits:
        return ClaimLimits(self.inputs.settings, self.standards.by_category["serious"].average)

    @cached_property
    def excess(self) -> dict[str, dict[int, translation.Excess]]:
        return translation.above_limits(self.inputs, self.factors, self.limits)

    def _limited(self, code: str) -> dict[int, translation.ByPart]:
        if not self.excess:
            return self.translated[code]
        return {y: self.excess[code][y].taken_from(row) for y, row in self.translated[code].items()}

    def _underlying(self, risk: RiskClass) -> ByCategory:
        """As given, or else the present rate less its loading, shared as all losses are."""
        if risk.underlying:
            return risk.underlying
        b, places = self._unadjusted["b"], self.inputs.settings.places
        losses = {c: total(b.hundreds[part][-1] for part in PARTS_OF[c]) for c in CATEGORIES}
        whole = total(losses.values())
        if not whole.value:
            raise MethodError(
                "classes",
                f"there are no losses to split class {risk.code}'s rate by; "
                "give its underlying pure premiums",
            )
        return {
            c: rounded(risk.present_rate / self.loading.factor * losses[c] / whole, places)
            for c in CATEGORIES
        }

    @cached_property
    def observed(self) -> list[Observed]:
        factors, places = self.inputs.adjustment_factors, self.inputs.settings.places
        return [
            observe(risk, self._underlying(risk), self._limited(code), factors, places)
            for code, risk in self.rated.items()
        ]

    @cached_property
    def credibility(self) -> credibility.CredibilityTable:
        expected = {c: total(o.expected[c] for o in self.observed) for c in CATEGORIES}
        payroll, rules = self._unadjusted["a"].payroll[-1], self.inputs.settings.credibility
        return credibility.tables(rules, self.standards.full, payroll, expected)

    @cached_property
    def adjustments(self) -> Mapping[int, ByCategory] | None:
        """Each year's, for all classes: their expected losses × the year's factor."""
        if not ((factors := self.inputs.adjustment_factors) and self.observed):
            return None
        return {
            year: {
                c: rounded(
                    total(o.expected_by_year[year][c] for o in self.observed) * factors[year][c]
                )
                for c in CATEGORIES
            }
            for year in self.inputs.years
        }

    @cached_property
    def sections(self) -> dict[str, table_v.Section]:
        """Of Table V."""
        adjusted = table_v.adjusted(self.inputs, self._unadjusted["b"], self.adjustments)
        return self._unadjusted | ({"c": adjusted} if adjusted else {})

    @cached_property
    def tie_out(self) -> TieOut | None:
        if self.inputs.records is None:
            return None
        a, b = self.sections["a"], self.sections["b"]
        return TieOut(self.inputs.records, a, b, self.observed, self.excess)

    @cached_property
    def book(self) -> ClassBook | None:
        if not self.observed:
            return None
        return class_book(self.observed, self.credibility, self.loading, self.target)

    @cached_property
    def corrections(self) -> tuple[Figure, Figure]:
        """The pure premium test factor and the rate test factor."""
        given = self.inputs.settings.multiplier
        if self.book:
            return self.book.pure_premium_test, self.book.rate_test
        if not (given.pure_premium_test and given.rate_test):
            raise MethodError(
                "classes.multiplier",
                "without classes to solve them from, give pure_premium_test and rate_test",
            )
        return given.pure_premium_test, given.rate_test

    @cached_property
    def composite(self) -> Figure:
        return self.book.composite if self.book else self.loading.composite(*self.corrections)

    @cached_property
    def rates(self) -> Rates | None:
        return Rates(self.inputs, self.book) if self.book else None


def _check(classes: Classes) -> None:
    """Work through to the rates, so that any fault shows now."""
    if classes.inputs.classes and not classes.rated:
        raise MethodError("payroll", "no class has payroll; give the payroll of at least one")
    attempts = Attempts()
    for category in credibility.BY_CASES:
        if not classes.standards.full[category].value:
            attempts.fault(
                f"classes.credibility.selected_{category}",
                f"Table V has no {in_words(category)} case to average; select the standard",
            )
    if not classes.limits.average.value:
        attempts.fault(
            "classes.limits.selected_average_claim",
            "there is no serious claim to average; select a value",
        )
    attempts.settle()
    _ = classes.credibility, classes.composite, classes.rates and classes.rates.proposed


def make_rates(
    inputs: ClassInputs,
    experience: Experience | None,
    permissible: Figure | None,
    change: Figure | None,
) -> Classes:
    """`permissible` and `change` come from earlier chapters, where the filing has them."""
    settings, setting = inputs.settings, "classes.multiplier.permissible_loss_ratio"
    ratio = permissible_ratio(settings.multiplier.permissible_loss_ratio, permissible, setting)
    target = carry(change) if change else settings.target_change
    classes = Classes(inputs, experience, multiplier.loading(settings, ratio), target)
    _check(classes)
    return classes
