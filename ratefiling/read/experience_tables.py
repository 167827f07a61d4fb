"""The tables of the analysis of experience."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from calc.classes.records import Records
from calc.experience.inputs import KINDS, ExperienceInputs, ExperienceSettings, Triangle
from calc.experience.on_level import LevelChange, time_of
from calc.figures.figure import Figure
from ratefiling.read import limits
from ratefiling.read.folder import Folder
from ratefiling.read.input_table import Record
from ratefiling.read.schema import SUBJECTS, TABLES
from ratefiling.read.triangles import read_triangle

# A year's new policies are written within one year of the effective date, and expire within two.
YEARS_REACHED = {"policies": 1, "accidents": 2}


def _check_reach(folder: Folder, row: Record, effective: date) -> None:
    reach = row.get("applies_to", "accidents")
    if time_of(row["effective"]) >= time_of(effective) + YEARS_REACHED[reach]:
        folder.fault(
            row.place("effective"),
            f"a change of {row['effective']} comes after all the {reach} that the new rates "
            "cover; remove it, or correct the date",
        )
    elif row["effective"] > effective:
        folder.tables["benefit_changes"].doubts.append(
            f"The change of {row['effective']} is counted in full, though it follows the effective "
            f"date and reaches only some of the new {reach}."
        )


def _changes(folder: Folder, effective: date | None) -> dict[str, list[LevelChange]]:
    rates = folder.optional(TABLES["rate_changes"])
    benefits = folder.optional(TABLES["benefit_changes"])
    for row in benefits if effective else ():
        _check_reach(folder, row, effective or date.max)
    for row in rates:
        if effective and row["effective"] >= effective:
            folder.fault(
                row.place("effective"),
                "this change is not before the filing's effective date, so is no part of present "
                "rates; remove it",
            )
    changes = {"premium": [LevelChange(row["effective"], row["change"]) for row in rates]}
    for kind in KINDS:
        changes[kind] = [
            LevelChange(r["effective"], r[kind], r.get("applies_to", "accidents")) for r in benefits
        ]
    return changes


def _given_factors(
    folder: Folder, rows: list[Record], changes: Mapping[str, object], years: int
) -> dict[str, dict[int, Figure]]:
    factors = {}
    for subject in SUBJECTS:
        column = f"{subject}_on_level"
        if not any(column in row for row in rows):
            continue
        if changes[subject]:
            folder.fault(
                folder.place("premium", column),
                "a history of changes gives these factors too; keep one of the two",
            )
        for row in sorted(rows, key=lambda row: row["year"])[-years:]:
            if column not in row:
                folder.fault(
                    row.place(column), "the cell is empty; give the factor, or 1 for no change"
                )
        factors[subject] = {row["year"]: row[column] for row in rows if column in row}
    return factors


def _premium_rows(
    folder: Folder, changes: Mapping[str, object], used: Sequence[int]
) -> list[Record] | None:
    """Beside a history of changes, only a column that bears the field's own name is a factor."""
    spec = TABLES["premium"]
    fields = [
        replace(each, usual=())
        if changes.get(each.key.removesuffix("_on_level")) and each.optional
        else each
        for each in spec.fields
    ]

    def spare(rows: Sequence[Record]) -> Iterable[Record]:
        return (row for row in rows if used and row.get("year", used[0]) not in used)

    return folder.table(replace(spec, fields=fields), spare)


def _check_years(
    folder: Folder, premium: Mapping[int, Figure], triangle: Triangle, table: str, count: int
) -> None:
    """Either may go back further than the years with a loss ratio."""
    first = sorted({*premium, *triangle})[-count:][0]
    for year in sorted(set(premium) - set(triangle)):
        if year >= min(first, *triangle):
            folder.fault(
                folder.place(table),
                f"there is premium for {year} but no row here; add it, with 0 if it is loss-free"
                + ", or lower experience.years" * (year < min(triangle))
                + "; but first see whether `where` leaves it out"
                * bool(folder.option(table).where),
            )
    for year in (each for each in sorted(set(triangle) - set(premium)) if each >= first):
        folder.fault(
            folder.place("premium"),
            f"{folder.file_name(table)} has {year} but there is no row here; add its premium"
            + ", or lower experience.years" * (year < min(premium)),
        )


def read_experience(
    folder: Folder,
    settings: ExperienceSettings | None,
    records: Records | None,
    effective: date | None,
) -> ExperienceInputs | None:
    """Triangles and premium are tables of their own, or else are summed from the unit records."""
    changes, count = _changes(folder, effective), settings.years if settings else 1
    summed = folder.has("claims") and not any(folder.has(kind) for kind in KINDS)
    triangles: dict[str, Triangle | None] = {
        kind: (records.triangle(kind) if records else None)
        if summed
        else read_triangle(folder, kind, effective)
        for kind in KINDS
    }
    sound = {kind: triangle for kind, triangle in triangles.items() if triangle}
    rows: list[Record] | None = []
    if (
        folder.has("premium")
        or not folder.has("exposure")
        or (records and "premium" not in records.exposure)
    ):
        rows = _premium_rows(folder, changes, sorted(set().union(*sound.values()))[-count:])
        premium = rows and {row["year"]: row["premium"] for row in rows}
    else:
        premium = records and records.exposure_by_year("premium")  # type: ignore[assignment]
    factors = _given_factors(folder, rows or [], changes, count)
    if not premium:
        return None
    if len(premium) > limits.YEARS:
        folder.fault(
            folder.place("exposure"), f"there are {len(premium)} years; the limit is {limits.YEARS}"
        )
    for kind, triangle in sound.items():
        _check_years(folder, premium, triangle, "claims" if summed else kind, count)
    if not settings or len(sound) < len(KINDS):
        return None
    dated = folder.document.override_within("effective")
    return ExperienceInputs(settings, dict(sorted(premium.items())), sound, factors, changes, dated)
