"""The analysis of experience, from triangles to trended loss ratios."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from calc.experience.development import Development, develop
from calc.experience.inputs import KINDS, TRIANGLES, ExperienceInputs
from calc.experience.mack import Mack, mack
from calc.experience.on_level import OnLevel, time_of
from calc.experience.ratios import AllKinds, LossRatios, Premium, adjust_premium, loss_ratios
from calc.experience.trend import Timeline, Trended, trend
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, MethodError, Source, given, standing_in
from calc.figures.functions import added, optional
from calc.figures.operations import EXACT

# What a trend line gives that can be added over the kinds of loss.
ADDITIVE = ("average", "linear", "exponential")


@dataclass(frozen=True)
class Experience:
    """`development` is by triangle, `levels` by what is brought on level, the rest by kind."""

    inputs: ExperienceInputs
    development: dict[str, Development]
    levels: dict[str, OnLevel]
    premium: Premium
    ratios: dict[str, LossRatios]
    timeline: Timeline
    trends: dict[str, Trended]

    @cached_property
    def all_kinds(self) -> AllKinds:
        return AllKinds(list(self.ratios.values()))

    @cached_property
    def trended_ratio(self) -> Figure:
        return added(each.ratio for each in self.trends.values())

    @cached_property
    def total_lines(self) -> dict[str, dict[int, Figure]]:
        """By quantity, then by number of points."""
        return {
            quantity: {
                n: optional(
                    added(getattr(each.lines[n], quantity) for each in self.trends.values())
                )
                for n in self.timeline.spans
            }
            for quantity in ADDITIVE
        }

    @cached_property
    def uncertainty(self) -> dict[str, Mack]:
        """By triangle, for those that develop."""
        wanted = self.development.items() if self.inputs.settings.mack else ()
        return {name: mack(each.triangle) for name, each in wanted if each.last > 1}


def months_to_target(latest: int, effective: date, basis: str) -> Decimal:
    """From the latest year's average accident date to that of a year of new policies."""
    years = EXACT.subtract(time_of(effective), latest)
    months = EXACT.fma(years, 12, 0 if basis == "policy" else 6)
    return months.quantize(Decimal("0.0001"), context=EXACT)


def _months(inputs: ExperienceInputs, latest: int, effective: date) -> Figure:
    remark = f"the months between average accident dates, from {latest}"
    dated = months_to_target(latest, effective, inputs.settings.basis)
    source = Source("filing.yml", 0, "effective", remark)
    if other := inputs.date_source:
        source = other._replace(remark=f"{other.remark} ({remark})")
    return inputs.settings.trend.months or given(dated, source)


def _levels(inputs: ExperienceInputs, years: list[int]) -> dict[str, OnLevel]:
    """From each history of changes, unless its factors are given."""
    return {
        subject: OnLevel(
            sorted(changes, key=lambda each: each.effective), years, inputs.settings.basis
        )
        for subject, changes in inputs.changes.items()
        if changes and subject not in inputs.on_level
    }


def analyse(inputs: ExperienceInputs, effective: date) -> Experience:
    settings, attempts = inputs.settings, Attempts()
    years = sorted(inputs.premium)[-settings.years :]
    if years[-1] > effective.year:
        raise MethodError(
            "effective", f"the experience reaches {years[-1]}, past the effective date"
        )
    developed = attempts.each(
        lambda name: develop(name, inputs.triangles[name], settings), TRIANGLES
    )
    levels = _levels(inputs, years)

    def factors(subject: str) -> Mapping[int, Figure]:
        if subject in levels:
            return levels[subject].factors
        return inputs.on_level.get(subject) or dict.fromkeys(years, standing_in(1))

    earned = {year: inputs.premium[year] for year in years}
    premium = attempts.needed(attempts.of(adjust_premium, earned, factors("premium")))
    incurred = {d.kind: d for d in developed.values() if d.measure == "incurred"}
    ratios = attempts.each(
        lambda kind: loss_ratios(incurred[kind], premium, factors(kind), settings),
        (kind for kind in KINDS if kind in incurred),
    )
    time = Timeline(years, _months(inputs, years[-1], effective), settings)
    trends = attempts.each(lambda kind: trend(kind, ratios[kind], time, settings), ratios)
    attempts.settle()
    return Experience(inputs, developed, levels, premium, ratios, time, trends)
