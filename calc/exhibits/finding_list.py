"""The findings as an exhibit, and those that only the exhibits' labels can put into words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal

from calc.audit.finding import Finding
from calc.exhibits.memorandum import selections
from calc.exhibits.model import Column, Exhibit, Row, Table
from calc.figures.formats import CHANGE, FACTOR, PERCENT

FAR_FROM_COMPUTED = Decimal("0.10")  # of the computed value
FAR_IN_POINTS = Decimal("0.02")  # for a selected change or trend
TREND_PERIOD = "experience.selected-trend.period.months"  # has a finding of its own


def far_selections(exhibits: Sequence[Exhibit]) -> Iterator[Finding]:
    for label, entry in selections(exhibits):
        chosen, computed, shown = entry.figure, entry.figure.operands[0], entry.format
        if computed.value is None or entry.name == TREND_PERIOD:
            continue
        allowed = FAR_IN_POINTS if shown.percent else FAR_FROM_COMPUTED * abs(computed.value)
        if abs(chosen.value - computed.value) > allowed:
            text = (
                f"{label}: {shown.text(chosen.value)} is selected against a computed "
                f"{shown.text(computed.value)}."
            )
            yield Finding("Selections far from the computed value", text, chosen, computed, shown)


def exhibits(found: Sequence[Finding]) -> list[Exhibit]:
    if not found:
        return []
    name = "findings.list"
    rows = [
        Row(str(n), str(n), group=each.topic, format=each.format, bare=True)
        for n, each in enumerate(found, 1)
    ]
    columns = [
        Column("finding", "Finding", list(map(str, found))),
        Column("figure", "Figure", [each.figure for each in found], FACTOR),
        Column("against", "Against", [each.against for each in found], FACTOR),
    ]
    tables = [Table(name, "No.", rows, columns, first_number=None)]
    if effects := {
        row.key: each.effect for row, each in zip(rows, found, strict=True) if each.effect
    }:
        columns = [
            Column("measure", "Measure", [each.measure for each in effects.values()]),
            Column("filed", "As it stands", [each.as_filed for each in effects.values()], PERCENT),
            Column("without", "Otherwise", [each.without for each in effects.values()], PERCENT),
            Column(
                "effect",
                "Effect",
                [each.as_filed - each.without for each in effects.values()],
                CHANGE,
            ),
        ]
        tables.append(
            Table(
                f"{name}.effects",
                "Finding",
                [Row(key, key, bare=True) for key in effects],
                columns,
                "Effects",
                None,
            )
        )
    return [Exhibit(name, "findings", "Findings", tables)]
