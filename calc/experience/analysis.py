"""The analysis of experience, from triangles to trended loss ratios."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from calc.exhibits.model import Exhibit
from calc.experience import development_exhibits as show
from calc.experience import mack, ratios, trend
from calc.experience.development import Development, develop
from calc.experience.inputs import KINDS, ExperienceInputs
from calc.figures.attempts import Attempts
from calc.figures.figure import Figure, MethodError, Source, given, lift
from calc.figures.operations import EXACT
from calc.onlevel import on_level, time_of


@dataclass(frozen=True)
class Experience:
    development: dict[str, Development]
    on_level: dict[str, Mapping[int, Figure]]
    premium: ratios.Premium
    ratios: dict[str, ratios.LossRatios]
    timeline: trend.Timeline
    trends: dict[str, trend.Trended]
    trended_ratio: Figure
    exhibits: list[Exhibit]


def months_to_target(latest: int, effective: date, basis: str) -> Decimal:
    """From the latest year's average accident date to that of a year of new policies."""
    years = EXACT.subtract(time_of(effective), latest)
    months = EXACT.fma(years, 12, 0 if basis == "policy" else 6)
    return months.quantize(Decimal("0.0001"), context=EXACT)


def _on_level(
    inputs: ExperienceInputs, years: list[int]
) -> tuple[dict[str, Mapping[int, Figure]], list[Exhibit]]:
    factors: dict[str, Mapping[int, Figure]] = {}
    exhibits = []
    for subject in ("premium", *KINDS):
        if subject in inputs.on_level:
            factors[subject] = inputs.on_level[subject]
        elif changes := inputs.changes.get(subject):
            title = "Premium" if subject == "premium" else f"{subject.capitalize()} benefit"
            factors[subject], exhibit = on_level(
                f"{subject}.on-level",
                f"{title} on-level factors",
                changes,
                years,
                inputs.settings.basis,
            )
            exhibits.append(exhibit)
        else:
            factors[subject] = dict.fromkeys(years, lift(1))
    return factors, exhibits


def analyse(inputs: ExperienceInputs, effective: date) -> Experience:
    settings = inputs.settings
    years = sorted(inputs.premium)[-settings.years :]
    if years[-1] > effective.year:
        raise MethodError(
            "effective", f"the experience reaches {years[-1]}, past the effective date"
        )
    attempts = Attempts()
    developed = attempts.each(lambda kind: develop(kind, inputs.triangles[kind], settings), KINDS)
    factors, on_level_exhibits = _on_level(inputs, years)
    earned = {year: inputs.premium[year] for year in years}
    premium = attempts.needed(attempts.of(ratios.adjust_premium, earned, factors["premium"]))
    by_kind = attempts.each(
        lambda kind: ratios.loss_ratios(developed[kind], premium, factors[kind], settings),
        developed,
    )
    months = settings.trend.months or given(
        months_to_target(years[-1], effective, settings.basis),
        Source(
            "filing.yml",
            0,
            "effective",
            f"the months between average accident dates, from {years[-1]}",
        ),
    )
    time = trend.timeline(years, months, settings)
    trends = attempts.each(lambda kind: trend.trend(kind, by_kind[kind], time, settings), by_kind)
    attempts.settle()
    both = trends["indemnity"].ratio + trends["medical"].ratio

    each = developed.values()
    exhibits = [show.triangle(d, inputs.premium, settings) for d in each]
    exhibits += [show.factors(d, settings) for d in each]
    exhibits += [show.curve(d, d.curve, settings) for d in each if d.curve]
    exhibits += [show.tail(d, settings) for d in each if d.tail]
    if settings.mack:
        stub = show.year_stub(settings)
        exhibits += [mack.exhibit(d.kind, mack.mack(d.triangle), stub) for d in each if d.last > 1]
    exhibits += [*on_level_exhibits, *ratios.exhibits(premium, by_kind, settings)]
    if time.spans:
        exhibits.append(trend.summary(trends, time, settings))
    exhibits.append(trend.selected(trends, by_kind, both, time, settings))
    return Experience(developed, factors, premium, by_kind, time, trends, both, exhibits)
