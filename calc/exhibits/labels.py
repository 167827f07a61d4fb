"""The words for what the method knows by key, and the columns that several exhibits share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from calc.classes.injuries import PARTS, Part
from calc.exhibits.model import Column, Row, slug
from calc.figures.figure import Figure
from calc.figures.formats import Format

CATEGORY = {"serious": "Serious", "non_serious": "Non-serious", "medical_only": "Medical only"}
INJURY = {
    "death": "Death",
    "permanent_total": "Permanent total",
    "major": "Major",
    "minor": "Minor",
    "temporary": "Temporary",
    "medical_only": "Medical only",
}
SHORT = INJURY | {
    "permanent_total": "Perm. total",
    "temporary": "Temp.",
    "medical_only": "Med. only",
}


def year_stub(basis: str) -> str:
    return f"{basis.capitalize()} year"


def class_rows(codes: Sequence[str]) -> list[Row]:
    return [Row(code.lower(), code, bare=True) for code in codes]


def source_note(source: str | None) -> list[str]:
    return [f"Source: {source}"] if source else []


_PART_KEYS = {p: slug(p[1] if p[1] == "medical_only" else " ".join(p)) for p in PARTS}


def part_columns(rows: Sequence[Mapping[Part, Figure]], shown: Format) -> list[Column]:
    """Losses by kind and injury type."""
    return [
        Column(key, SHORT[part[1]], [row.get(part) for row in rows], shown, part[0].capitalize())
        for part, key in _PART_KEYS.items()
    ]
