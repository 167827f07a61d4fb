"""The words for what the method knows by key, and the columns that several exhibits share."""

from __future__ import annotations

from calendar import month_name
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from calc.classes.injuries import PARTS, Part
from calc.exhibits.model import Column, Row, slug
from calc.experience.experience_settings import ExperienceSettings
from calc.figures.figure import Figure
from calc.figures.formats import CHANGE, PERCENT, Format
from calc.manual.entries import ClassEntry, Kind, some_codes
from calc.manual.schedule import Schedule

CATEGORY = {"serious": "Serious", "non_serious": "Non-serious", "medical_only": "Medical only"}
INJURY = {
    "death": "Death",
    "permanent_total": "Permanent total",
    "major": "Major",
    "minor": "Minor",
    "temporary": "Temporary",
    "medical_only": "Medical only",
}
ESTIMATE = {
    "incurred": "Incurred development",
    "paid": "Paid development",
    "bornhuetter_ferguson": "Bornhuetter-Ferguson",
    "paid_bornhuetter_ferguson": "Paid Bornhuetter-Ferguson",
    "cape_cod": "Cape Cod",
    "paid_cape_cod": "Paid Cape Cod",
}
RESULTS = {
    "trended": ("Trended loss ratio", PERCENT),
    "permissible": ("Permissible loss ratio", PERCENT),
    "indicated": ("Indicated change", CHANGE),
}
SHORT = INJURY | {
    "permanent_total": "Perm. total",
    "temporary": "Temp.",
    "medical_only": "Med. only",
}


class Wording(NamedTuple):
    """How one kind of filing speaks of its indication: its subject, and what losses may be."""

    change: str
    allowed: str


WORDING = {
    "rates": Wording("change in rate level", "Permissible loss ratio"),
    "loss_costs": Wording("change in loss costs", "Ratio that present loss costs provide for"),
    "multiplier": Wording(
        "departure from the bureau’s loss costs", "Loss costs adopted, to those of the premium"
    ),
}


def year_stub(settings: ExperienceSettings) -> str:
    if not (fiscal := settings.fiscal_year) or fiscal.starts == 1:
        return f"{settings.basis.capitalize()} year"
    kind = "Policy" if settings.basis == "policy" else "Accident"
    if fiscal.named_for == "start":
        return f"{kind} year from {month_name[fiscal.starts]}"
    return f"{kind} year to {month_name[fiscal.starts - 1]}"


def triangle_key(name: str) -> str:
    """How the names of a triangle's exhibits begin."""
    return slug(name.removesuffix("_triangle"))


def entry_rows(entries: Sequence[ClassEntry]) -> list[Row]:
    return [Row(each.code.lower(), each.label, bare=True) for each in entries]


def rate_format(entries: Sequence[ClassEntry]) -> Format:
    return Format(max([2, *(each.places for each in entries)]))


def rate_word(kind: Kind) -> str:
    """What the filing proposes for each class."""
    return "loss cost" if kind == "loss_costs" else "rate"


def table_name(exhibit: str, company: str, alone: bool) -> str:
    return exhibit if alone else f"{exhibit}.{slug(company)}"


def source_note(source: str | None) -> list[str]:
    return [f"Source: {source}"] if source else []


_PART_KEYS = {p: slug(p[1] if p[1] == "medical_only" else " ".join(p)) for p in PARTS}


def part_columns(rows: Sequence[Mapping[Part, Figure]], shown: Format) -> list[Column]:
    """Losses by kind and injury type."""
    return [
        Column(key, SHORT[part[1]], [row.get(part) for row in rows], shown, part[0].capitalize())
        for part, key in _PART_KEYS.items()
    ]


def left_out(schedules: Iterable[Schedule]) -> list[str]:
    """A note on the payroll that a change is not measured on."""
    codes = sorted({code for each in schedules for code in each.unpriced})
    said = f"The payroll of {some_codes(codes)} is left out, having no present or no proposed rate."
    return [said] * bool(codes)
