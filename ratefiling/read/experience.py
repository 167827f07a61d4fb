"""The tables of the analysis of experience."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from calc.classes.records import Records
from calc.core.figure import Figure
from calc.experience.inputs import KINDS, ExperienceInputs, ExperienceSettings, Triangle
from calc.onlevel import LevelChange
from ratefiling.read import limits
from ratefiling.read.fields import Field
from ratefiling.read.folder import Folder, Record
from ratefiling.read.triangles import YEAR, read_triangle

SUBJECTS = ("premium", *KINDS)
PREMIUM = Field(
    "premium", "amount", ("standard_earned_premium", "earned_premium", "standard_premium")
)
ON_LEVEL = [
    Field(
        f"{s}_on_level",
        "number",
        (f"{s}_on_level_factor",),
        "0.01",
        "100",
        optional=True,
        blank=True,
    )
    for s in SUBJECTS
]
EFFECTIVE = Field("effective", "date", ("effective_date", "date"))
RATE_CHANGES = [EFFECTIVE, Field("change", "percent", ("rate_change",), "-0.99", "10")]
_REACH = {"accidents": "accidents", "injuries": "accidents", "policies": "policies"}
BENEFIT_CHANGES = [
    EFFECTIVE,
    *(Field(kind, "percent", (), "-0.99", "10") for kind in KINDS),
    Field("applies_to", "choice", choices=_REACH, optional=True),
]


def _changes(folder: Folder, effective: date | None) -> dict[str, list[LevelChange]]:
    rates = folder.optional("rate_changes", RATE_CHANGES, ["effective"], limits.YEARS)
    benefits = folder.optional("benefit_changes", BENEFIT_CHANGES, ["effective"], limits.YEARS)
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


def read_experience(
    folder: Folder,
    settings: ExperienceSettings | None,
    records: Records | None,
    effective: date | None,
) -> ExperienceInputs | None:
    """Triangles and premium are tables of their own, or else are summed from the unit records."""
    changes = _changes(folder, effective)
    summed = folder.has("claims") and not any(folder.has(kind) for kind in KINDS)
    triangles: dict[str, Triangle | None] = {
        kind: (records.triangle(kind) if records else None)
        if summed
        else read_triangle(folder, kind)
        for kind in KINDS
    }
    rows: list[Record] | None = []
    if (
        folder.has("premium")
        or not folder.has("exposure")
        or (records and "premium" not in records.exposure)
    ):
        rows = folder.table("premium", [YEAR, PREMIUM, *ON_LEVEL], ["year"], most=limits.YEARS)
        premium = rows and {row["year"]: row["premium"] for row in rows}
    else:
        premium = records and records.exposure_by_year("premium")  # type: ignore[assignment]
    factors = _given_factors(folder, rows or [], changes, settings.years if settings else 1)
    if not premium:
        return None
    if len(premium) > limits.YEARS:
        folder.fault(
            folder.place("exposure"), f"there are {len(premium)} years; the limit is {limits.YEARS}"
        )
    for kind, triangle in triangles.items():
        table = "claims" if summed else kind
        for year in sorted(set(premium) ^ set(triangle or premium)):
            if year in premium:
                folder.fault(
                    folder.place(table),
                    f"there is premium for {year} but no row here; "
                    "add it, with 0 if it is loss-free",
                )
            else:
                folder.fault(
                    folder.place("premium"),
                    f"{folder.file_name(table)} has {year} but there is no row here; "
                    "add its premium",
                )
    sound = {kind: triangle for kind, triangle in triangles.items() if triangle}
    if not settings or len(sound) < len(KINDS):
        return None
    return ExperienceInputs(settings, dict(sorted(premium.items())), sound, factors, changes)
