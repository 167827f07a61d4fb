"""The columns of a table of losses by kind and injury type."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from calc.classes.inputs import INJURIES, PARTS, Part
from calc.exhibits.model import Column
from calc.figures.figure import Figure
from calc.figures.formats import Format

SHORT = {
    **INJURIES,
    "permanent_total": "Perm. total",
    "temporary": "Temp.",
    "medical_only": "Med. only",
}


def _key(part: Part) -> str:
    return "medical-only" if part[1] == "medical_only" else "-".join(part).replace("_", "-")


def part_columns(rows: Sequence[Mapping[Part, Figure]], shown: Format) -> list[Column]:
    return [
        Column(
            _key(part),
            SHORT[part[1]],
            [row.get(part) for row in rows],
            shown,
            "",
            part[0].capitalize(),
        )
        for part in PARTS
    ]
