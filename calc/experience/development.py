"""Loss development: link ratios, their averages, selected factors and factors to ultimate."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from calc.experience.curves import Fit, Tail, fit, fit_tail
from calc.experience.inputs import Average, ExperienceSettings, SelectedAtReport, Triangle
from calc.figures.attempts import Attempts
from calc.figures.choices import Selection, select
from calc.figures.figure import UNDEFINED, Figure, lift
from calc.figures.functions import (
    above,
    at_least,
    choose,
    count,
    equals,
    greatest,
    least,
    mean,
    optional,
    otherwise,
    rounded,
    total,
)

ByReport = dict[int, Figure]


@dataclass(frozen=True)
class Development:
    """Factors are keyed by the report they start from; the one at the last report is the tail."""

    kind: str
    triangle: Triangle
    last: int
    ratios: dict[int, ByReport]  # by report, then by year
    excluded: dict[tuple[int, int], str]
    recent: ByReport
    average: ByReport
    curve: Fit | None
    tail: Tail | None
    indicated: ByReport
    selected: ByReport
    average_to_ultimate: ByReport
    computed_to_ultimate: ByReport
    to_ultimate: ByReport


def link_ratios(triangle: Triangle, report: int, places: int) -> dict[int, Figure]:
    """Next report ÷ this one, for each year that has reached the next. Undefined over zero."""
    return {
        year: optional(rounded(row[report + 1] / row[report], places))
        if report in row and report + 1 in row
        else UNDEFINED
        for year, row in sorted(triangle.items())
        if max(row) > report
    }


def _extreme_amount(ratios: Mapping[int, Figure], extreme: Figure, amounts: ByReport) -> Figure:
    """The amount of the one year whose ratio is `extreme`: the first such in `ratios`."""
    found = lift(0)
    for year, ratio in reversed(list(ratios.items())):
        found = choose(otherwise(1 * equals(ratio, extreme), 0), amounts[year], found)
    return found


def average_ratio(
    triangle: Triangle,
    report: int,
    ratios: Mapping[int, Figure],
    excluded: Iterable[tuple[int, int]],
    choice: Average,
) -> Figure:
    """Take the latest years, drop exclusions without reaching further back, then high and low.

    The high and the low are dropped only where three or more ratios remain.
    """
    years = list(ratios)[-choice.latest :] if choice.latest else list(ratios)
    kept = {
        year: ratios[year]
        for year in years
        if (year, report) not in excluded and ratios[year] is not UNDEFINED
    }
    if not kept:
        return UNDEFINED
    values = list(kept.values())
    enough, high, low = above(count(values), 2), greatest(*values), least(*values)
    if choice.method == "simple":
        if not choice.drop_high_low:
            return mean(values)
        return choose(enough, (total(values) - high - low) / (count(values) - 2), mean(values))

    def volume(at: int) -> Figure:
        amounts = {year: triangle[year][at] for year in kept}
        if not choice.drop_high_low:
            return total(amounts.values())
        backwards = dict(reversed(kept.items()))
        extremes = _extreme_amount(kept, high, amounts) + _extreme_amount(backwards, low, amounts)
        return total(amounts.values()) - choose(enough, extremes, 0)

    return volume(report + 1) / volume(report)


def compound(
    factors: ByReport, places: int, selections: Mapping[int, Selection] | None = None
) -> ByReport:
    """Factors to ultimate, from the tail back, rounded at each step."""
    result: ByReport = {}
    for report in sorted(factors, reverse=True):
        step = factors[report] * result[report + 1] if result else factors[report]
        result[report] = select(optional(rounded(step, places)), (selections or {}).get(report))
    return dict(sorted(result.items()))


def _by_report(
    selections: Iterable[SelectedAtReport], last: int, key: str, attempts: Attempts
) -> dict[int, Selection]:
    found: dict[int, Selection] = {}
    for each in selections:
        if each.report > last:
            attempts.fault(key, f"there is no report {each.report}; the last is {last}")
        elif found.setdefault(each.report, each) is not each:
            attempts.fault(key, f"report {each.report} is selected twice; keep one")
    return found


def develop(kind: str, triangle: Triangle, settings: ExperienceSettings) -> Development:
    choices, places, key = settings.losses(kind), settings.places, f"experience.{kind}"
    last = max(max(row) for row in triangle.values())
    ratios = {report: link_ratios(triangle, report, places) for report in range(1, last)}
    excluded, attempts = settings.excluded(kind), Attempts()
    for year, report in excluded:
        if year not in ratios.get(report, {}):
            own = any((each.year, each.report) == (year, report) for each in choices.exclude)
            attempts.fault(
                f"{key}.exclude" if own else "experience.exclude",
                f"{kind} has no link ratio for {year} from report {report}; remove the exclusion",
            )

    average, recent = {}, {}
    for report, column in ratios.items():
        chosen = average_ratio(triangle, report, column, excluded, choices.average)
        average[report] = optional(rounded(chosen, places))
        latest = [
            column[year]
            for year in list(column)[-settings.recent_years :]
            if (year, report) not in excluded and column[year] is not UNDEFINED
        ]
        recent[report] = UNDEFINED
        if len(latest) > 1:
            enough = at_least(count(latest), 2)
            recent[report] = choose(enough, rounded(mean(latest), places), UNDEFINED)

    curve, tail, exact = None, None, dict(average)
    if choices.tail != "none":
        tail = attempts.of(fit_tail, choices.tail, average, choices.tail_reports, f"{key}.tail")
    exact[last] = tail.factor if tail else lift(1)
    if choices.curve != "none":
        points = {report: optional(factor - 1) for report, factor in average.items()}
        if tail is None:  # development is taken to have ended at the last report
            points[last] = lift(0)
        curve = attempts.of(fit, choices.curve, points, range(1, max(points) + 1), f"{key}.curve")
        exact |= {report: 1 + value for report, value in curve.fitted.items()} if curve else {}

    indicated = {report: optional(rounded(factor, places)) for report, factor in exact.items()}
    selections = _by_report(choices.selected_factors, last, f"{key}.selected_factors", attempts)
    selected = {r: select(factor, selections.get(r)) for r, factor in indicated.items()}
    if missing := [str(r) for r, f in selected.items() if f.value is None or f.value <= 0]:
        attempts.fault(
            f"{key}.selected_factors",
            f"{kind} has no usable link ratio from report {', '.join(missing)}; "
            "select a factor there, with a reason",
        )
    overrides = _by_report(
        choices.selected_to_ultimate, last, f"{key}.selected_to_ultimate", attempts
    )
    attempts.settle()
    chain = selected
    if choices.compound == "unrounded":
        chain = {r: selected[r] if r in selections else exact[r] for r in selected}
    computed = compound(chain, places)
    return Development(
        kind=kind,
        triangle=triangle,
        last=last,
        ratios=ratios,
        excluded=excluded,
        recent=recent,
        average=average,
        curve=curve,
        tail=tail,
        indicated=indicated,
        selected=selected,
        average_to_ultimate=compound({**average, last: selected[last]}, places),
        computed_to_ultimate=computed,
        to_ultimate=compound(chain, places, overrides) if overrides else computed,
    )
