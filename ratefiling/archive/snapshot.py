"""A version's figures as a file, to hold a later calculation against."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from ratefiling.read.filing import Filing

FILE = "figures.csv"
# Fits and roots are found in floating point, whose last digits differ between machines.
TOLERANCE = Decimal("1e-8")


def _values(filing: Filing) -> dict[str, Decimal | None]:
    return {
        entry.name: entry.figure.value
        for each in filing.exhibits
        for table in each.printed
        for entry in table.entries()
    }


def write(filing: Filing, folder: Path) -> None:
    with (folder / FILE).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["figure", "value"])
        writer.writerows(
            (name, "" if value is None else f"{value:f}") for name, value in _values(filing).items()
        )


def differences(filing: Filing, folder: Path) -> Iterator[str]:
    """Figures that a later release adds are no difference."""
    now = _values(filing)
    with (folder / FILE).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            name, then = row["figure"], Decimal(row["value"]) if row["value"] else None
            if name not in now:
                yield f"{name} was {then}, and is no longer computed"
            elif (value := now[name]) != then and (
                value is None or then is None or abs(value - then) > TOLERANCE * (1 + abs(then))
            ):
                yield f"{name} was {then}, and recomputes as {value}"
