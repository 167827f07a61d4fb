"""The most that one claim, or one accident, may add to a class's experience."""

from __future__ import annotations

from dataclasses import dataclass

from calc.classes.inputs import ClassSettings
from calc.exhibits.model import Column, Exhibit, Line, Table, listing, rows_of
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError
from calc.figures.formats import CENTS, DOLLARS, WHOLE, Format
from calc.figures.functions import rounded


@dataclass(frozen=True)
class ClaimLimits:
    by_group: dict[str, tuple[Figure, Figure]]  # per claim, per accident
    exhibit: Exhibit


def limits(settings: ClassSettings, average_in_hundreds: Figure) -> ClaimLimits:
    """Per claim = average serious claim × multiple × relativity; per accident, a multiple of it."""
    rules = settings.limits
    computed = average_in_hundreds * 100
    average = select(computed, rules.selected_average_claim)
    if not average.value:
        raise MethodError(
            "classes.limits.selected_average_claim",
            "there is no serious claim to average; select a value",
        )
    claim = [average * rules.multiple * relativity for relativity in rules.relativities.values()]
    if settings.carry == "rounded":
        claim = [rounded(limit) for limit in claim]
    accident = [limit * rules.accident_multiple for limit in claim]

    name = "classes.limits"
    basis = [
        Line("computed", "Average serious claim, from Table V", computed, DOLLARS),
        Line("selected", "Average serious claim, selected", average, DOLLARS, total=True),
        Line("multiple", "Claim multiple", rules.multiple, CENTS),
        Line("accident-multiple", "Accident multiple", rules.accident_multiple, CENTS),
    ]
    columns = [
        Column("relativity", "Relativity", list(rules.relativities.values()), Format(3)),
        Column("claim", "Per claim limit", claim, WHOLE, "selected × multiple × (1)"),
        Column("accident", "Per accident limit", accident, WHOLE, "(2) × accident multiple"),
    ]
    tables = [
        listing(f"{name}.basis", basis, numbered=False),
        Table(name, "Hazard group", rows_of(rules.relativities), columns, "Limits"),
    ]
    note = f"Column (3) is worked from column (2) {settings.carry}."
    exhibit = Exhibit(name, "classes", "Per claim and per accident limits", tables, [note])
    return ClaimLimits(
        dict(zip(rules.relativities, zip(claim, accident, strict=True), strict=True)), exhibit
    )
