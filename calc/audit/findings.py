"""The questions that a reviewer would raise. None stops a build."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

from calc.audit import plausibility
from calc.audit.finding import Effect, Finding
from calc.experience.analysis import Experience, analyse, months_to_target
from calc.experience.inputs import KINDS, ExperienceSettings
from calc.figures.figure import Figure, MethodError, solved
from calc.figures.formats import CHANGE, FACTOR, PERCENT, WHOLE, percent
from calc.figures.functions import rounded, total
from calc.filing import Chapters
from calc.profit.patterns import by_year

# What counts as worth a question.
POOR_CURVE = Decimal("0.8")  # adjusted R²
POOR_TREND = Decimal("0.5")  # R²
LARGE_SWING = Decimal("0.25")
PATTERNS_APART = Decimal("0.001")
STALE_DAYS = 365
STALE_YEARS = 3
MOST_OF_A_KIND = 25


def _effect(
    c: Chapters, kind: str, settings: ExperienceSettings, because: Sequence[Figure]
) -> Effect | None:
    """The average loss ratio, worked again under other settings."""
    assert c.experience and c.inputs.experience
    try:
        again = analyse(replace(c.inputs.experience, settings=settings), c.inputs.about.effective)
    except MethodError:
        return None
    filed = c.experience.ratios[kind].average
    without = solved(
        again.ratios[kind].average.value,
        "The analysis worked again without these choices.",
        filed,
        *because,
    )
    years = len(settings.averaged(again.premium.earned))
    return Effect(f"{years}-year {kind} loss ratio", filed, without)


def _borrowed_factors(
    c: Chapters, e: Experience, settings: ExperienceSettings
) -> Iterator[Finding]:
    """Selections that equal the other kind's factors, as when a formula is copied across."""
    for kind, other in permutations(KINDS, 2):
        own, theirs, choices = (
            e.development[kind],
            e.development[other].to_ultimate,
            settings.losses(kind),
        )

        def borrowed(chosen: Figure, from_other: Figure | None) -> bool:
            return bool(
                from_other
                and chosen.value == from_other.value
                and chosen.value not in (1, chosen.operands[0].value)
            )

        years = {
            s.year: e.ratios[kind].factor[s.year]
            for s in choices.selected_for_year
            if borrowed(e.ratios[kind].factor[s.year], theirs.get(e.ratios[kind].report[s.year]))
        }
        reports = {
            r: own.to_ultimate[r]
            for r in (s.report for s in choices.selected_to_ultimate)
            if borrowed(own.to_ultimate[r], theirs.get(r))
            or (
                r + 1 in theirs
                and borrowed(
                    own.to_ultimate[r], rounded(own.selected[r] * theirs[r + 1], settings.places)
                )
            )
        }
        places = {f"for {y}": f for y, f in years.items()} | {
            f"from report {r} to ultimate": f for r, f in reports.items()
        }
        if not places:
            continue
        kept = {
            "selected_for_year": tuple(s for s in choices.selected_for_year if s.year not in years),
            "selected_to_ultimate": tuple(
                s for s in choices.selected_to_ultimate if s.report not in reports
            ),
        }
        figures = list(places.values())
        effect = _effect(
            c, kind, settings.model_copy(update={kind: choices.model_copy(update=kept)}), figures
        )
        listed = "; ".join(
            f"{FACTOR.text(f.value)} {where}, not {FACTOR.text(f.operands[0].value)}"
            for where, f in places.items()
        )
        text = f"{other.capitalize()} factors are used for {kind}: {listed}."
        yield Finding(
            "Inputs that disagree", text, figures[0], figures[0].operands[0], effect=effect
        )


def _development(c: Chapters, e: Experience, settings: ExperienceSettings) -> Iterator[Finding]:
    for kind, d in e.development.items():
        if d.excluded:
            cleared = {
                "exclude": (),
                kind: settings.losses(kind).model_copy(update={"exclude": ()}),
            }
            ratios = {place: d.ratios[place[1]][place[0]] for place in sorted(d.excluded)}
            listed = "; ".join(
                f"{y} at {r}–{r + 1} ({FACTOR.text(f.value)})" for (y, r), f in ratios.items()
            )
            effect = _effect(c, kind, settings.model_copy(update=cleared), list(ratios.values()))
            yield Finding(
                "Excluded ratios", f"The {kind} averages leave out {listed}.", effect=effect
            )
        for name, fit in (("curve", d.curve), ("tail", d.tail and d.tail.fit)):
            if fit and (r2 := fit.adjusted_r_squared).value is not None and r2.value < POOR_CURVE:
                yield Finding(
                    "Poor fits",
                    f"The {kind} {name} has an adjusted R² of {FACTOR.text(r2.value)}.",
                    r2,
                )
        trend = e.trends[kind]
        line = trend.lines.get(trend.points)
        if line and trend.annual is trend.computed and (line.r_squared.value or 0) < POOR_TREND:
            text = (
                f"The {kind} trend is taken as fitted, though the line's R² is "
                f"{FACTOR.text(line.r_squared.value)}."
            )
            yield Finding("Poor fits", text, line.r_squared)
        valued = max(year + max(row) for year, row in d.triangle.items())
        for year, row in d.triangle.items():
            if gaps := [str(r) for r in range(1, min(d.last, valued - year) + 1) if r not in row]:
                yield Finding(
                    "Gaps in the data",
                    f"The {kind} triangle lacks report {', '.join(gaps)} of {year}.",
                )
    years = sorted({year for d in e.development.values() for year in d.triangle})
    if missing := [str(year) for year in range(years[0], years[-1]) if year not in years]:
        yield Finding(
            "Gaps in the data",
            f"The experience has no {', '.join(missing)}. "
            "The trend keeps the true spacing of the years.",
        )
    dated = months_to_target(years[-1], c.inputs.about.effective, settings.basis)
    if abs(dated - e.timeline.months.value) > 1:
        text = (
            f"The trend runs {WHOLE.text(e.timeline.months.value)} months from {years[-1]}; "
            f"the effective date implies {WHOLE.text(dated)}."
        )
        yield Finding("Inputs that disagree", text, e.timeline.months, format=WHOLE)


def _profit(c: Chapters) -> Iterator[Finding]:
    assert c.profit and c.inputs.profit
    inputs, effective = c.inputs.profit, c.inputs.about.effective
    day = inputs.settings.market.date
    if day is None:
        yield Finding("Stale market data", "The market data bear no date: give profit.market.date.")
    elif day > effective:
        yield Finding("Inputs that disagree", f"The market data are of {day}, after the filing.")
    elif (effective - day).days > STALE_DAYS:
        yield Finding(
            "Stale market data",
            f"The market data are of {day}, {(effective - day).days:,} days before the "
            "effective date.",
        )
    if effective.year - max(inputs.reserves) > STALE_YEARS:
        yield Finding(
            "Stale market data", f"The reserves and surplus end in {max(inputs.reserves)}."
        )
    p, years = c.profit.patterns.intervals, c.profit.patterns.years
    patterns = {"accident year split": total([*years["first"], *years["second"]])}
    patterns |= {
        f"{key.replace('_', ' ')} pattern": total(p[key])
        for key in ("premium_collected", "loss_payout")
    }
    for name, whole in patterns.items():
        if abs(whole.value - 1) >= Decimal("0.000005"):
            yield Finding(
                "Unbalanced totals",
                f"The {name} adds up to {percent(3).text(whole.value)}.",
                whole,
                format=percent(3),
            )
    paid = by_year(p["loss_payout"], p)
    split = {year: years["first"][year] + years["second"][year] for year in years.index}
    year = max(split, key=lambda each: abs(split[each].value - paid[each].value))
    if abs(split[year].value - paid[year].value) > PATTERNS_APART:
        both, payout = (PERCENT.text(each.value) for each in (split[year], paid[year]))
        text = f"The accident years pay {both} in year {year}; the loss payout pattern, {payout}."
        yield Finding("Inputs that disagree", text, split[year], paid[year], PERCENT)


def _classes(c: Chapters) -> Iterator[Finding]:
    assert c.classes and c.inputs.classes
    inputs, book, rates = c.inputs.classes, c.classes.book, c.classes.rates
    for key, section in c.classes.sections.items():
        for year, row in section.years.items():
            if row.medical_in_total.value != row.dollars["medical"].value:
                a, b = row.medical_in_total, row.dollars["medical"]
                text = (
                    f"Table V section {key.upper()} has medical of {WHOLE.text(a.value)} for "
                    f"{year} in the total table, and {WHOLE.text(b.value)} in the medical table."
                )
                yield Finding("Inputs that disagree", text, a, b, WHOLE)
            for kind, exact in row.dollars.items():
                parts = [amount for (k, _), amount in row.amounts.items() if k == kind]
                if abs((added := total(parts)).value - exact.value) > 50 * len(parts):
                    text = (
                        f"Table V section {key.upper()}'s {kind} for {year} is "
                        f"{WHOLE.text(exact.value)}, but its injury types add up to "
                        f"{WHOLE.text(added.value)}."
                    )
                    yield Finding("Unbalanced totals", text, exact, added, WHOLE)
    for year, given in inputs.table_v.get("excess", {}).items():
        over = total(given.amounts.values())
        yield Finding(
            "Inputs that disagree",
            f"Table V section B holds {WHOLE.text(over.value)} more for {year} than the class "
            "book does.",
            over,
            format=WHOLE,
        )
    if c.experience and (last := max(c.experience.premium.earned)) != inputs.years[-1]:
        text = f"The class experience ends in {inputs.years[-1]}, and the triangles in {last}."
        yield Finding("Gaps in the data", text)
    if c.experience:
        for year, row in c.classes.sections["a"].years.items():
            for kind, d in c.experience.development.items():
                if (
                    year in d.triangle
                    and (latest := d.triangle[year][max(d.triangle[year])]).value
                    != row.dollars[kind].value
                ):
                    text = (
                        f"Reported {kind} for {year} is {WHOLE.text(latest.value)} in the triangle "
                        f"and {WHOLE.text(row.dollars[kind].value)} in Table V."
                    )
                    yield Finding("Inputs that disagree", text, latest, row.dollars[kind], WHOLE)
    if not (book and rates):
        return
    aim, what = (
        (book.target, "the target is")
        if book.target
        else (book.formula_change, "the class book indicates")
    )
    if abs(rates.change.value - aim.value) > rates.tolerance.value:
        text = (
            f"The proposed rates change the level by {CHANGE.text(rates.change.value)}; "
            f"{what} {CHANGE.text(aim.value)}."
        )
        yield Finding("Unbalanced totals", text, rates.change, aim, CHANGE)
    for code, change in sorted(rates.changes.items(), key=lambda pair: -abs(pair[1].value)):
        if abs(change.value) > LARGE_SWING:
            yield Finding(
                "Large swings",
                f"Class {code} changes by {CHANGE.text(change.value)}.",
                change,
                rates.change,
                CHANGE,
            )


def doubts(c: Chapters) -> Iterator[Finding]:
    """Those that suggest a wrong input."""
    yield from plausibility.of_inputs(c.inputs)
    yield from plausibility.of_results(c)
    yield from plausibility.of_disclosures(c.inputs)


def find(
    c: Chapters, of_reading: Iterable[Finding] = (), of_selections: Iterable[Finding] = ()
) -> list[Finding]:
    """By topic, with those that are made from the files and from the exhibits."""
    found = [*doubts(c), *of_reading]
    if c.experience and c.inputs.experience:
        found += _borrowed_factors(c, c.experience, c.inputs.experience.settings)
        found += _development(c, c.experience, c.inputs.experience.settings)
    found += of_selections
    found += _profit(c) if c.profit else ()
    found += _classes(c) if c.classes else ()
    return by_topic(found)


def by_topic(found: Sequence[Finding]) -> list[Finding]:
    """A long topic keeps its first findings and counts the rest."""
    topics: dict[str, list[Finding]] = {}
    for each in found:
        topics.setdefault(each.topic, []).append(each)
    for topic, some in topics.items():
        if len(some) > MOST_OF_A_KIND:
            some[MOST_OF_A_KIND:] = [
                Finding(topic, f"And {len(some) - MOST_OF_A_KIND} more of this kind.")
            ]
    return [each for some in topics.values() for each in some]
