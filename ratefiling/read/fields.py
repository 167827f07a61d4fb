"""A table's columns: how each is recognised in a header, and how its cells are read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from itertools import islice
from typing import Any

from calc.core.settings import check_range
from ratefiling.read import limits, values
from ratefiling.read.grids import Grid, Unreadable

NUMERIC = ("amount", "number", "percent", "count")
HEADER_WITHIN = 40
_SCALED = re.compile(r"(^|_)(in_)?(000_?s?|00_?s?|thous(ands)?|hundreds|millions)(_|$)")


@dataclass(frozen=True, eq=False)
class Field:
    """`optional` columns may be absent; `blank` ones may have empty cells.

    `kind` is one of `NUMERIC`, or year, whole, date, code, choice, name or text. `no_value` lists
    words that stand for an empty cell.
    """

    key: str
    kind: str
    aliases: tuple[str, ...] = ()
    low: str = "0"
    high: str = "1e15"
    optional: bool = False
    blank: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    no_value: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    grid: Grid
    row: int
    cells: list[str]
    positions: dict[str, int]  # by field key

    @cached_property
    def width(self) -> int:
        """Up to the last column that has a name."""
        return max(n for n, cell in enumerate(self.cells) if cell) + 1

    def in_percent(self, key: str) -> bool:
        return bool(
            re.search(r"%|(pct|percent)\W*$", self.cells[self.positions[key]], re.IGNORECASE)
        )


def _head_key(cell: str) -> str:
    return re.sub(r"_(in_)?(pct|percent|usd|dollars)$", "", values.key(cell))


def _positions(cells: Sequence[str], fields: Sequence[Field], row: int) -> dict[str, int]:
    keys, found = [_head_key(cell).replace("_", "") for cell in cells], {}
    for each in fields:
        for name in (each.key, *each.aliases):
            if (bare := name.replace("_", "")) in keys:
                found[each.key] = keys.index(bare)
                break
    complete = all(each.optional or each.key in found for each in fields)
    for position in found.values():
        if complete and keys.count(keys[position]) > 1:
            raise Unreadable(
                f"there are two columns named {values.quoted(cells[position])}; keep one", row
            )
    return found


def _check_strays(header: Header, fields: Sequence[Field]) -> None:
    """Other columns are passed over, unless one looks meant for a field that is absent."""
    absent = {
        name: each.key
        for each in fields
        if each.key not in header.positions
        for name in (each.key, *each.aliases)
    }
    for position, cell in enumerate(header.cells):
        if position in header.positions.values():
            continue
        name = _head_key(cell)
        if _SCALED.search(name) and _SCALED.sub("", name) in absent:
            raise Unreadable(
                f"column {values.quoted(cell)} is scaled; give the amounts in dollars", header.row
            )
        if near := get_close_matches(name, absent, 1, 0.85):
            raise Unreadable(
                f"column {values.quoted(cell)} is not known; did you mean {absent[near[0]]}?",
                header.row,
            )


def find_header(candidates: Iterable[Grid], fields: Sequence[Field], table: str) -> Header:
    """The first row, under any titles, that names every required column."""
    required = [each.key for each in fields if not each.optional]
    complete, nearest = [], None
    for grid in candidates:
        for row, cells in islice(grid.lines(), HEADER_WITHIN):
            if cells and cells[0].startswith("# "):
                continue
            header = Header(
                grid, row, cells, _positions(cells[: limits.TABLE_COLUMNS], fields, row)
            )
            if all(key in header.positions for key in required) and sum(map(bool, cells)) > 1:
                complete.append(header)
                break
            if header.positions and (
                nearest is None or len(header.positions) > len(nearest.positions)
            ):
                nearest = header
        if complete and grid.delimiter:
            break
    if not complete and nearest and nearest.positions.keys() >= set(required):
        complete = [nearest]  # a table of one column, which could not be told from a title till now
    if len(complete) > 1:
        complete = [each for each in complete if values.key(each.grid.sheet) == table] or complete
    if len(complete) > 1:
        sheets = ", ".join(repr(each.grid.sheet) for each in complete)
        raise Unreadable(
            f"sheets {sheets} could each be the table; "
            f"name one as tables.{table}.sheet in filing.yml"
        )
    if best := (complete[0] if complete else nearest):
        _check_strays(best, fields)
    if not complete:
        missing = [
            key for key in required if not nearest or key not in nearest.positions
        ] or required
        raise Unreadable(
            f"no column named {', '.join(missing)}; the header needs {', '.join(required)}",
            nearest.row if nearest else 0,
        )
    return complete[0]


def is_aside(cells: Sequence[str], header: Header) -> bool:
    """An empty row, a comment, a footnote, a row of totals, or the header again."""
    filled = [cell for cell in cells if cell]
    if not filled or list(cells) == header.cells:
        return True
    first = filled[0].lower()
    comment = first[:2] in ("#", "# ", "##") and filled[0] == cells[0]
    footnote = len(filled) == 1 and first.startswith(("source", "note", "*", "#"))
    return comment or footnote or first.rstrip(":") in ("total", "totals", "grand total")


@dataclass(frozen=True)
class CellReader:
    """`mark` is the file's decimal mark, or empty where nothing settles it."""

    header: Header
    mark: str

    def read(self, text: str, spec: Field) -> Any:
        """The cell's value, or `None` if it may be and is empty. Raises `ValueError`."""
        if not text or (spec.no_value and text.lower() in spec.no_value):
            if spec.blank:
                return None
            raise ValueError(
                "the cell is empty; give its value" + ", or 0 for none" * (spec.kind in NUMERIC)
            )
        if spec.kind in NUMERIC:
            return self._number(text, spec)
        if spec.kind == "choice":
            if (choice := spec.choices.get(values.key(text))) is None:
                raise ValueError(
                    f"{values.quoted(text)} is not known; "
                    f"give one of {', '.join(dict.fromkeys(spec.choices.values()))}"
                )
            return choice
        if spec.kind in ("name", "text"):
            most = limits.NAME_LENGTH if spec.kind == "name" else limits.TEXT_LENGTH
            if len(text) > most:
                raise ValueError(
                    f"the text is {len(text):,} characters long; the limit is {most:,}"
                )
            # A spreadsheet's user writes an apostrophe before text that would run as a formula.
            return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else str(text)
        value = {
            "year": values.year,
            "whole": values.whole,
            "date": values.day,
            "code": values.class_code,
        }[spec.kind](text)
        by_numbers = spec.kind == "date" and re.match(r"(\d\d?)[/-](\d\d?)[/-]", text)
        if by_numbers and self.mark == "," and int(by_numbers[1]) != int(by_numbers[2]) <= 12:
            raise ValueError(
                f"{values.quoted(text)} is ambiguous in a file with decimal commas, where the "
                "day may come first; write the date as 2020-12-01"
            )
        if isinstance(value, int) and spec.kind == "whole":
            check_range(Decimal(value), Decimal(spec.low), Decimal(spec.high), False)
        return value

    def _mark(self, text: str, spec: Field) -> str:
        if self.mark or isinstance(text, values.Exact) or not re.search(r"\d[.,]\d{3}", text):
            return self.mark or "."
        # Only 1,234 and 1.234 come this far. A small number has no thousands; an amount may.
        semicolons, small = self.header.grid.delimiter == ";", spec.kind in ("number", "percent")
        if small and (semicolons or "." in text):
            return "." if "." in text else ","
        if small or semicolons or ("." in text and self.header.grid.delimiter != ","):
            raise ValueError(
                f"{values.quoted(text)} is ambiguous: "
                "its mark may be decimal or set off thousands; "
                "retype it, or give the table `decimal: point` or `decimal: "
                "comma` under tables in filing.yml"
            )
        return "."

    def _number(self, text: str, spec: Field) -> Decimal:
        mark = self._mark(text, spec)
        value, signed = values.number(text, mark)
        if spec.kind == "number" and abs(value) >= 1000 and ("," if mark == "." else ".") in text:
            raise ValueError(
                f"{values.quoted(text)} reads as thousands; "
                f"write it with {mark!r} as the decimal mark"
            )
        if spec.kind in ("percent", "number") and not signed and self.header.in_percent(spec.key):
            value = values.shifted(value, -2)
        elif spec.kind == "percent":
            values.percentage(value, signed, text, ", here or in the column's head")
        elif signed and spec.kind != "number":
            raise ValueError(f"{values.quoted(text)} is a percentage; give an amount")
        if spec.kind == "count" and value != value.to_integral_value():
            raise ValueError(f"{values.quoted(text)} is not a whole number")
        check_range(value, Decimal(spec.low), Decimal(spec.high), spec.kind == "percent")
        return value


def cell_reader(header: Header, numbers: Iterable[str], declared: str | None) -> CellReader:
    """Settle the decimal mark: as declared, or as the file's own numbers prove it."""
    if declared:
        return CellReader(header, "." if declared == "point" else ",")
    marks = values.decimal_marks(numbers)
    if len(marks) > 1:  # the delimiter decides, and each number of the other kind is then a fault
        marks = {"," if header.grid.delimiter == ";" else "."}
    return CellReader(header, "".join(marks))
