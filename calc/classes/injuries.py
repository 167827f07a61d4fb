"""How a class's experience is divided: by injury type, and by the categories that group them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from calc.figures.figure import Figure

INJURIES = ("death", "permanent_total", "major", "minor", "temporary", "medical_only")
LOST_TIME = INJURIES[:-1]
INJURIES_OF = {
    "serious": LOST_TIME[:3],
    "non_serious": LOST_TIME[3:],
    "medical_only": ("medical_only",),
}
CATEGORIES = tuple(INJURIES_OF)

# A kind of loss and an injury type. Medical only claims have no indemnity.
Part = tuple[str, str]
PARTS: tuple[Part, ...] = (
    *(("indemnity", injury) for injury in LOST_TIME),
    *(("medical", injury) for injury in INJURIES),
)
PARTS_OF = {c: tuple(p for p in PARTS if p[1] in injuries) for c, injuries in INJURIES_OF.items()}
ByCategory = Mapping[str, Figure]


def in_words(key: str) -> str:
    """A category or an injury type, as a message speaks of it."""
    return key.replace("non_", "non-").replace("_", " ")


@dataclass(frozen=True)
class ClassYear:
    """One class in one year. `translated` is `None` where factors are to derive it."""

    payroll: Figure
    cases: Mapping[str, Figure]
    reported: Mapping[Part, Figure]
    translated: Mapping[Part, Figure] | None = None
