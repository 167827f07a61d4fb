"""Table V: all classes together, as reported (A), translated (B) and adjusted (C)."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from calc.classes.columns import part_columns
from calc.classes.inputs import (
    CATEGORIES,
    INJURIES,
    INJURIES_OF,
    LOST_TIME,
    PARTS,
    PARTS_OF,
    ByCategory,
    ClassInputs,
    GivenYear,
    Part,
)
from calc.exhibits.model import Column, Exhibit, Row, Table, rows_of
from calc.experience.inputs import KINDS
from calc.figures.figure import Figure, MethodError, lift
from calc.figures.formats import SPARSE, WHOLE, Format
from calc.figures.functions import greatest, optional, otherwise, rounded, total

TITLES = {
    "a": "A. Experience as reported",
    "b": "B. Translated losses, before IBNR and frequency adjustment",
    "c": "C. Translated losses, after IBNR and frequency adjustment",
}


@dataclass(frozen=True)
class Year:
    payroll: Figure
    cases: Mapping[str, Figure]
    amounts: Mapping[Part, Figure]
    dollars: Mapping[str, Figure]  # by kind of loss
    medical_in_total: Figure  # differs only where a filing's two tables were adjusted apart


@dataclass(frozen=True)
class Section:
    """Each list has the years, then all years. That last is the sum of the rounded years."""

    years: Mapping[int, Year]
    payroll: list[Figure]
    cases: dict[str, list[Figure]]
    hundreds: dict[Part, list[Figure]]


def _footed(figures: Sequence[Figure]) -> list[Figure]:
    return [*figures, total(figures)]


def _year(
    payroll: Figure,
    cases: Mapping[str, Figure],
    amounts: Mapping[Part, Figure],
    exact: Mapping[str, Figure],
) -> Year:
    dollars = {k: exact.get(k) or total(amounts[p] for p in PARTS if p[0] == k) for k in KINDS}
    return Year(
        payroll, cases, amounts, dollars, exact.get("medical_in_total") or dollars["medical"]
    )


def _section(years: Mapping[int, Year]) -> Section:
    rows = years.values()
    return Section(
        years,
        _footed([row.payroll for row in rows]),
        {injury: _footed([row.cases[injury] for row in rows]) for injury in LOST_TIME},
        {part: _footed([rounded(row.amounts[part] / 100) for row in rows]) for part in PARTS},
    )


def _given(inputs: ClassInputs, key: str, payroll: Mapping[int, Figure]) -> Section:
    years = {}
    for year in inputs.years:
        data = inputs.table_v[key].get(year, GivenYear())
        cases = {injury: data.cases.get(injury, lift(0)) for injury in LOST_TIME}
        amounts = {part: data.amounts.get(part, lift(0)) for part in PARTS}
        years[year] = _year(payroll[year], cases, amounts, data.exact)
    return _section(years)


def reported_and_translated(
    inputs: ClassInputs,
    paged: Collection[str],
    translated: Mapping[str, Mapping[int, Mapping[Part, Figure]]],
) -> tuple[Section, Section]:
    """Sections A and B. B holds losses above the limits too, and takes any counts given for it."""
    if not inputs.classes:
        found = {y: data.payroll for y, data in inputs.table_v.get("a", {}).items() if data.payroll}
        if set(found) != set(inputs.years) or "b" not in inputs.table_v:
            raise MethodError(
                "table_v", "without classes, give sections A and B, with each year's payroll in A"
            )
        return _given(inputs, "a", found), _given(inputs, "b", found)
    a, b, classes = {}, {}, [each for each in inputs.classes if each.code in paged]
    for year in inputs.years:
        rows = [each.years[year] for each in classes]
        payroll = total(row.payroll for row in rows)
        cases = {injury: total(row.cases[injury] for row in rows) for injury in LOST_TIME}
        a[year] = _year(
            payroll, cases, {p: total(row.reported[p] for row in rows) for p in PARTS}, {}
        )
        amounts = {p: total(translated[each.code][year][p] for each in classes) for p in PARTS}
        for part, amount in inputs.table_v.get("excess", {}).get(year, GivenYear()).amounts.items():
            amounts[part] += amount
        if "b" in inputs.table_v:
            counts = inputs.table_v["b"].get(year, GivenYear()).cases
            cases = {injury: counts.get(injury, lift(0)) for injury in LOST_TIME}
        b[year] = _year(payroll, cases, amounts, {})
    return _section(a), _section(b)


def adjusted(
    inputs: ClassInputs, b: Section, adjustments: Mapping[int, ByCategory] | None
) -> Section | None:
    """Section C: as given, or B with each year's adjustment spread as the category's losses are."""
    if "c" in inputs.table_v:
        return _given(inputs, "c", {year: row.payroll for year, row in b.years.items()})
    if adjustments is None:
        return None
    years = {}
    for year, row in b.years.items():
        amounts: dict[Part, Figure] = {}
        cases: dict[str, Figure] = {}
        for category in CATEGORIES:
            parts = PARTS_OF[category]
            whole = total(b.hundreds[part][-1] for part in parts)
            for part in parts:
                share = otherwise(b.hundreds[part][-1] / whole, lift(1) / len(parts))
                amounts[part] = greatest(
                    0, row.amounts[part] + rounded(adjustments[year][category] * share)
                )
            growth = total(amounts[p] for p in parts) / total(row.amounts[p] for p in parts)
            cases |= {
                i: rounded(row.cases[i] * otherwise(growth, 1))
                for i in INJURIES_OF[category]
                if i in LOST_TIME
            }
        years[year] = _year(row.payroll, cases, amounts, {})
    return _section(years)


def _table(name: str, key: str, s: Section, kind: str, places: int) -> Table:
    rows, shown = list(s.years.values()), Format(places)
    if kind == "indemnity":
        losses = _footed([row.dollars["indemnity"] + row.medical_in_total for row in rows])
        last = ("Medical (00s)", _footed([rounded(row.medical_in_total / 100) for row in rows]))
    else:
        losses = _footed([row.dollars["medical"] for row in rows])
        last = ("Medical only (00s)", s.hundreds["medical", "medical_only"])

    def pure_premium(dollars: Figure, payroll: Figure) -> Figure:
        return optional(rounded(dollars / (payroll / 100), places))

    def closed(hundreds: list[Figure], scale: int = 100) -> list[Figure]:
        return [
            *hundreds,
            pure_premium(hundreds[-1] * scale if scale > 1 else hundreds[-1], s.payroll[-1]),
        ]

    columns = [
        Column("payroll", "Payroll (000s)", [each / 1000 for each in s.payroll], WHOLE),
        Column("losses", "All losses", closed(losses, 1), WHOLE),
    ]
    for injury in LOST_TIME:
        slug, label = injury.replace("_", "-"), INJURIES[injury]
        columns.append(Column(f"{slug}-cases", "No.", s.cases[injury], SPARSE, "", label))
        columns.append(
            Column(slug, "Amount (00s)", closed(s.hundreds[kind, injury]), WHOLE, "", label)
        )
    columns.append(Column("medical", last[0], closed(last[1]), WHOLE))
    premiums = [
        pure_premium(loss, payroll) for loss, payroll in zip(losses, s.payroll, strict=True)
    ]
    columns.append(Column("pure-premium", "Pure premium", premiums, shown))
    labels = [*rows_of(s.years, "All"), Row("pure-premium", "Pure premium", format=shown)]
    return Table(f"{name}.{key}", "Year", labels, columns, TITLES[key])


def _in_dollars(key: str, s: Section) -> Table:
    years = s.years.values()
    columns = [
        Column("payroll", "Payroll", s.payroll, WHOLE),
        *part_columns([year.amounts for year in years], WHOLE),
        *(Column(k, f"All {k}", [year.dollars[k] for year in years], WHOLE) for k in KINDS),
    ]
    name, title = f"table-v.total.{key}-dollars", f"Section {key.upper()} in dollars"
    return Table(name, "Year", rows_of(s.years, "All"), columns, title, None, printed=False)


def exhibits(sections: Mapping[str, Section], places: int) -> list[Exhibit]:
    made = []
    for which, kind in (("total", "indemnity"), ("medical", "medical")):
        name = f"table-v.{which}"
        tables = [_table(name, key, s, kind, places) for key, s in sections.items()]
        if which == "total":
            tables += [_in_dollars(key, s) for key, s in sections.items()]
        note = (
            f"Amounts by injury type are {kind}. Pure premiums are per $100 of payroll. "
            "The row for all years adds the rounded years."
        )
        title = f"Table V: {which.capitalize()} experience, all classes"
        made.append(Exhibit(name, "classes", title, tables, [note], undefined="No payroll."))
    return made
