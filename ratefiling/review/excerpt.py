"""Some exhibits cut loose from their filing, with all that their pages, traces and sheets can read.

Every figure leads back through the whole calculation, so an exhibit has no bytes of its own to key
a cache on. An excerpt has: it follows each figure only as far as the cells of other exhibits, and
keeps of those their names, labels, formats and values.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from calc.exhibits.ledger import Ledger
from calc.exhibits.model import Column, Entry, Exhibit, Row, Table
from calc.figures import operations as op
from calc.figures.figure import Figure
from calc.figures.formats import Format

_NAMES = {each: name for name, each in vars(op).items() if isinstance(each, op.Operation)}


class Packed(NamedTuple):
    """An excerpt as data. Figures are numbered, and a cell holds its figure's number."""

    exhibits: list[Exhibit]
    # Each is an operation's name and a value; then, unless it is only cited, its operands' numbers,
    # its source and its note.
    figures: list[tuple[Any, ...]]
    # Of each cell cited from another exhibit: its figure's number, name, labels and format.
    cited: list[tuple[int, str, str, str, Format]]


def _with_cells(exhibit: Exhibit, kind: type, swap: Callable[[Any], Any]) -> Exhibit:
    def column(old: Column) -> Column:
        return old._replace(cells=[swap(c) if isinstance(c, kind) else c for c in old.cells])

    tables = [replace(each, columns=[*map(column, each.columns)]) for each in exhibit.tables]
    return replace(exhibit, tables=tables, headlines={})


def pack(exhibits: Sequence[Exhibit], ledger: Ledger) -> tuple[Packed, list[Entry]]:
    """The excerpt, and the cells of other exhibits that it cites."""
    numbers: dict[Figure, int] = {}
    queue: list[Figure] = []

    def number(figure: Figure) -> int:
        if (found := numbers.get(figure)) is None:
            found = numbers[figure] = len(queue)
            queue.append(figure)
        return found

    numbered = [_with_cells(each, Figure, number) for each in exhibits]
    shown, own = len(queue), {table for each in exhibits for table in each.tables}
    figures: list[tuple[Any, ...]] = []
    cited: dict[int, Entry] = {}
    for n, figure in enumerate(queue):  # which grows meanwhile
        name, value, home = _NAMES[figure.operation], figure.value, ledger.homes.get(figure)
        value = str(value) if type(value) is Decimal else value  # text is quicker to pickle
        if home and home.table not in own:
            cited[n] = home
            if n >= shown:
                figures.append((name, value))
                continue
        operands = tuple(map(number, figure.operands))
        figures.append((name, value, operands, figure.source, figure.note))
    described = [(n, e.name, e.label, ledger.full_label(e), e.format) for n, e in cited.items()]
    return Packed(numbered, figures, described), list(cited.values())


def _figures(packed: Sequence[tuple[Any, ...]]) -> list[Figure]:
    """What was left out of a cited figure is not set at all, so that reading it is an error."""
    figures: list[Any] = [Figure.__new__(Figure) for _ in packed]
    for figure, (name, value, *rest) in zip(figures, packed, strict=True):
        figure.operation = getattr(op, name)
        figure.value = Decimal(value) if type(value) is str else value
        if rest:
            operands, figure.source, figure.note = rest
            figure.operands = tuple([figures[n] for n in operands])
    return figures


class Excerpt:
    """Answers for its exhibits as the filing's `Ledger` would."""

    def __init__(self, packed: Packed) -> None:
        figures = _figures(packed.figures)
        self.exhibits = [_with_cells(each, int, figures.__getitem__) for each in packed.exhibits]
        self.entries = {
            each.name: [entry for table in each.tables for entry in table.entries()]
            for each in self.exhibits
        }
        self._full_labels = {name: full for _, name, _, full, _ in packed.cited}
        rows = [Row(name, label) for _, name, label, _, _ in packed.cited]
        elsewhere = Table("", "Item", rows, [Column("value", "", ())])
        self.homes = {
            figures[n]: Entry(name, figures[n], shown, elsewhere, row, 0)
            for row, (n, name, _, _, shown) in enumerate(packed.cited)
        }
        for entry in (each for entries in self.entries.values() for each in entries):
            if entry.figure.operation is not op.CONSTANT:
                self.homes.setdefault(entry.figure, entry)
        self._titles = Ledger([replace(each, tables=()) for each in self.exhibits])

    def full_label(self, entry: Entry) -> str:
        return self._full_labels.get(entry.name) or self._titles.full_label(entry)
