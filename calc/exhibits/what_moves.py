"""The sensitivity chapter."""

from __future__ import annotations

from calc.audit.sensitivity import Sensitivity
from calc.exhibits.labels import RESULTS
from calc.exhibits.model import Chart, Column, Exhibit, Row, Table, slug
from calc.figures.formats import CHANGE


def exhibit(found: Sensitivity) -> Exhibit | None:
    if not found.scenarios:
        return None
    columns = []
    for key, figures in found.results.items():
        label, shown = RESULTS[key]
        columns.append(Column(key, "Result", figures, shown, label))
        columns.append(Column(f"{key}-move", "Move", [None, *found.moves[key]], CHANGE, label))
    labels = [f"{each.driver}: {each.step}" for each in found.scenarios]
    rows = [Row("filed", "Base case", True), *(Row(slug(label), label) for label in labels)]
    *_, last = found.results
    points = tuple(
        ("", label, round(100 * float(move), 2))
        for label, move in zip(labels, found.moves[last], strict=True)
        if move.value is not None
    )
    name, title = "sensitivity.results", f"Move in the {RESULTS[last][0].lower()}"
    return Exhibit(
        name,
        "sensitivity",
        "Sensitivity of the results",
        [Table(name, "Assumption", rows, columns)],
        charts=[Chart("across", title, "Assumption", "Percentage points", points)],
        undefined="No loss ratio earns the target return.",
    )
