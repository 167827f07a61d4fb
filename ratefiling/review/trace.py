"""A figure's trace: its formula in words and in numbers, and the figures that it came from."""

from __future__ import annotations

import json
from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from calc.exhibits.ledger import Ledger, Notation, exhibit_of
from calc.exhibits.model import Entry
from calc.figures import operations as op
from calc.figures.figure import Figure
from ratefiling.errors import FilingError
from ratefiling.review.excerpt import Excerpt

# A sum with more terms than this counts its zeros instead of listing them.
LONG_SUM = 12
# These stand for brackets that a formula needs in numbers, but not in words.
OPEN, CLOSE = "⟨", "⟩"
IN_WORDS, IN_NUMBERS = str.maketrans("", "", OPEN + CLOSE), str.maketrans(OPEN + CLOSE, "()")
# The words of these have no bracket to show where they end.
OPEN_ENDED = (op.LOOK_UP, op.FORECAST, op.RATE_OF_RETURN, op.NORMAL_QUANTILE, op.STUDENT_BOUND)
KINDS = {
    op.SELECTION: "Selection",
    op.SOLVED: "Solved",
    op.CONSTANT: "Fixed by the method",
}


class Step(NamedTuple):
    """How one figure was obtained: its `kind`, such as Input or Computed, and what it came from.

    `formula` has the field `{n}` for the nth of `operands`. `note` gives a source or a reason.
    `numbers` is the formula again, with the brackets that its negative numbers need.
    """

    kind: str
    formula: str
    operands: list[Entry]
    note: str
    numbers: str = ""


def exact(value: Decimal | None, thousands_mark: str = ",") -> str:
    """A value with enough digits to check the arithmetic: ten significant ones, in general."""
    if value is None:
        return "undefined"
    if not value.same_quantum(op.ONE):
        value = op.round_decimal(
            value, max(2, 9 - value.adjusted()) if abs(value) > 1e-9 else 9
        ).normalize(op.WIDE)
    return format(value or op.ZERO, f"{thousands_mark}f").replace("-", "−")


def _in_full(entry: Entry) -> str:
    return exact(entry.figure.value, entry.format.thousands_mark)


class _StepWriter(Notation):
    """Writes `{n}` for the nth cell that a step cites."""

    def __init__(self, homes: dict[Figure, Entry]) -> None:
        super().__init__(homes)
        self._found: list[Entry] = []
        self._fields: dict[str, str] = {}
        self._own: Entry | None = None  # the cell whose step is being written

    def template(self, operation: op.Operation) -> str:
        return operation.words

    def _nearest(self, home: Entry, own: Entry) -> Entry:
        """Where a table repeats a figure, its cell in the row or column of the one that uses it."""
        table = home.table
        for r, c in ((own.row, home.column), (home.row, own.column)):
            row, column = table.rows[r], table.columns[c]
            if (r, c) == (home.row, home.column):
                return home
            if r < len(column.cells) and column.cells[r] is home.figure:
                shown = row.format or column.format or home.format
                return Entry(table.cell_name(row, column), home.figure, shown, table, r, c)
        return home

    def cell(self, entry: Entry) -> str:
        if self._own is not None and self._own.table is entry.table:
            entry = self._nearest(entry, self._own)
        if (field := self._fields.get(entry.name)) is None:
            field = self._fields[entry.name] = f"{{{len(self._found)}}}"
            self._found.append(entry)
        return field

    def constant(self, figure: Figure) -> str:
        """One of four digits has no comma, since it may be a year."""
        return exact(figure.value, "," if abs(figure.value or 0) >= 10_000 else "")

    def operand(self, figure: Figure, binds: int = 0) -> str:
        """A negative number binds as loosely as a difference: (−2) ^ 2 is not −2 ^ 2."""
        home = self.homes.get(figure)
        text = self.cell(home) if home else super().operand(figure, binds)
        if home or figure.operation is op.CONSTANT:
            if binds > op.ADDS and (figure.value or 0) < 0:
                return f"{OPEN}{text}{CLOSE}" if home else f"({text})"
        elif binds and figure.operation in OPEN_ENDED:
            return f"({text})"
        return text

    def members(self, parent: Figure, listed: Figure) -> str:
        terms = listed.operands
        if parent.operation is op.LOOK_UP:
            x, thresholds, _ = parent.operands
            return self.operand(op.look_up(x.value, thresholds.value, terms))
        if parent.operation is op.SUM and len(terms) > LONG_SUM:
            kept = [each for each in terms if each.value] or list(terms[:1])
            if zeros := len(terms) - len(kept):
                return "; ".join([*map(self.operand, kept), f"and {zeros:,} that are zero"])
        return "; ".join(map(self.operand, terms))

    def step(self, entry: Entry) -> Step:
        figure = entry.figure
        if (home := self.homes.get(figure, entry)).name != entry.name:
            return Step("Carried forward", "{0}", [home], "", "{0}")
        if figure.operation is op.INPUT:
            return Step("Input", "", [], str(figure.source))
        self._found, self._fields, self._own = [], {}, entry
        if figure.operation.apply:
            text = self.formula(figure).replace(", to 1 places)", ", to 1 place)")
            words = numbers = text
            if OPEN in text:
                words, numbers = text.translate(IN_WORDS), text.translate(IN_NUMBERS)
            return Step("Computed", words, self._found, "", numbers)
        for each in figure.operands:
            self.operand(each)
        note = f"{figure.note} ({figure.source})" if figure.source else figure.note
        return Step(KINDS[figure.operation], "", self._found, note)


def step(entry: Entry, ledger: Ledger | Excerpt) -> Step:
    return _StepWriter(ledger.homes).step(entry)


def script(name: str, ledger: Ledger | Excerpt, heading: str, page: str) -> str:
    """One exhibit's traces, as a script that the site loads when one is first opened.

    Each cell is [name, label, shown, exact]; this exhibit's own go on with [kind, formula,
    operands, note, printed], and then the formula for numbers if that has more brackets. Operands
    are positions in the list, and names drop the exhibit's.
    """
    entries = ledger.entries[name]
    position = {entry.name: n for n, entry in enumerate(entries)}
    others: list[Entry] = []

    def place(entry: Entry) -> int:
        if entry.name not in position:
            position[entry.name] = len(position)
            others.append(entry)
        return position[entry.name]

    def brief(entry: Entry, short: str, label: str) -> list[object]:
        shown, full = entry.format.text(entry.figure.value) or "0", _in_full(entry)
        return [short, label, shown, "" if full == shown else full]

    cells, step_of, start = [], _StepWriter(ledger.homes).step, len(name)
    for entry in entries:
        kind, words, operands, note, numbers = step_of(entry)
        cells.append(cell := brief(entry, entry.name[start:], entry.label))
        row, column = entry.table.rows[entry.row], entry.table.columns[entry.column]
        is_printed = entry.table.printed and row.on_page and column.on_page
        cell += kind, words, list(map(place, operands)), note, int(is_printed)
        if numbers != words:
            cell.append(numbers)
    cells += [brief(entry, entry.name, ledger.full_label(entry)) for entry in others]
    data = {"name": name, "heading": heading, "page": page, "cells": cells}
    return f"addTraces({json.dumps(data, separators=(',', ':'), check_circular=False)});\n"


def find(name: str, ledger: Ledger) -> Entry:
    """The cell with this name. Raises `FilingError`, listing near names, if there is none."""
    try:
        return ledger.find(name.strip().lower())
    except KeyError:
        pass
    name = name.strip().lower()
    exhibits = get_close_matches(exhibit_of(name), ledger.entries, 3, 0.5)
    names = [
        *ledger.headlines,
        *(entry.name for each in exhibits for entry in ledger.entries[each]),
    ]
    near = (
        [each for each in names if each.startswith(name)][:6]
        or get_close_matches(name, names, 6, 0.4)
        or list(ledger.headlines)[:6]
    )
    raise FilingError("\n  ".join([f"there is no figure named {name}; near names are", *near]))


def explain(entry: Entry, ledger: Ledger, depth: int | None = None) -> Iterator[str]:
    """The figure's own step, then each step behind it once, nearest first, down to the inputs."""
    level, seen, reached = [entry], {entry.name}, 0
    while level and (depth is None or reached < depth):
        next_level = []
        for each in level:
            kind, words, operands, note, numbers = step(each, ledger)
            yield f"{each.name} = {each.format.text(each.figure.value) or 0}"
            yield f"    {ledger.full_label(each)}"
            if words:
                near = exhibit_of(each.name)
                yield f"    {kind}: " + words.format(
                    *(
                        f"[{o.label if exhibit_of(o.name) == near else ledger.full_label(o)}]"
                        for o in operands
                    )
                )
                yield "    = " + numbers.format(*map(_in_full, operands))
            else:
                yield f"    {kind}: {note}" if note else f"    {kind}"
            if operands:
                yield (
                    f"    {'In place of' if kind == 'Selection' else 'From'}: "
                    f"{', '.join(o.name for o in operands)}"
                )
            yield ""
            next_level += [o for o in operands if o.name not in seen]
            seen.update(o.name for o in operands)
        level, reached = next_level, reached + 1
