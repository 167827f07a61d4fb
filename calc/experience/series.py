"""The kinds of loss, and the triangles that a filing may have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from calc.figures.figure import Figure

KINDS = ("indemnity", "medical")
COMBINED = "combined"  # the one kind of a filing that does not keep the two apart
EVERY_KIND = (*KINDS, COMBINED)
INCURRED, PAID = "incurred", "paid"


class Series(NamedTuple):
    """What a triangle of losses holds: a kind of loss, measured as incurred or as paid."""

    kind: str
    measure: str

    @property
    def name(self) -> str:
        return self.kind if self.measure == INCURRED else f"{self.measure}_{self.kind}"


# By the name of their table.
LOSS_TRIANGLES = {
    each.name: each for each in (Series(k, m) for m in (INCURRED, PAID) for k in EVERY_KIND)
}
PREMIUM_TRIANGLE, CLAIM_COUNTS = "premium_triangle", "claim_counts"
TRIANGLES = (*LOSS_TRIANGLES, PREMIUM_TRIANGLE, CLAIM_COUNTS)

# Amounts by year and report. A cell that is absent was not reported; a zero is a real amount.
Triangle = Mapping[int, Mapping[int, Figure]]


def settings_key(triangle: str) -> str:
    """Where the choices for a triangle stand.

    >>> settings_key("paid_medical"), settings_key("premium_triangle")
    ('experience.medical.paid', 'experience.premium')
    """
    if series := LOSS_TRIANGLES.get(triangle):
        return f"experience.{series.kind}" + ".paid" * (series.measure == PAID)
    return f"experience.{triangle.removesuffix('_triangle')}"


def triangle_words(triangle: str) -> str:
    return triangle.removesuffix("_triangle").replace("_", " ").replace("counts", "count")


def latest(triangle: Triangle, year: int) -> Figure:
    return triangle[year][max(triangle[year])]
