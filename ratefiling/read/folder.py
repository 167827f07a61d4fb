"""A filing folder while it is read: its tables, and the faults found so far."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from calc.core.figure import Source, given
from ratefiling.errors import Fault
from ratefiling.files import OUTPUT_MARK
from ratefiling.read import grids, limits, values
from ratefiling.read.fields import NUMERIC, Field, Header, cell_reader, find_header, is_aside
from ratefiling.read.settings import Document, TableOptions

MOST_FAULTS_OF_A_KIND = 20
TOO_WIDE = (
    "the row has more cells than the header; put quotes around a value that holds the separator"
)
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
TABLES = (
    "premium", "indemnity", "medical", "rate_changes", "benefit_changes",
    "patterns", "accident_years", "discount_factors", "assets", "companies", "reserves",
    "classes", "present_rates", "rate_history", "payroll", "losses", "table_v",
    "translation", "adjustment_factors", "rate_selections", "exposure", "claims",
)  # fmt: skip


class Record(dict[str, Any]):
    """A row's values by field. An empty or absent cell is left out."""

    file = ""
    row = 0

    def place(self, column: str = "") -> Source:
        return Source(self.file, self.row, column)


def inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


class Folder:
    def __init__(self, path: Path, document: Document, options: Mapping[str, TableOptions]) -> None:
        self.path, self.document, self.options = path, document, options
        self.faults = document.faults
        self.files: dict[str, Path] = {}
        self._refused: set[str] = set()
        self._used: set[str] = set()
        self._find_files()

    def _find_files(self) -> None:
        for name, option in self.options.items():
            place = self.document.place(f"tables.{name}")
            if name not in TABLES:
                self.fault(place, f"there is no such table; the tables are {', '.join(TABLES)}")
            elif option.file:
                self._accept(name, self.path / option.file.replace("\\", "/"), place)
        named = set(self.files.values())
        loose = [
            p
            for p in sorted(self.path.iterdir())
            if p.suffix.lower() in SUFFIXES and p not in named and p.name[0] not in ".~"
        ]
        for path in loose:
            name = values.key(path.stem)
            if name in self.options and self.options[name].file:
                continue
            if name in self.files:
                self.fault(
                    Source(path.name), f"{self.files[name].name} is the same table; keep one"
                )
            elif name in TABLES:
                self._accept(name, path, Source(path.name))
        for path in loose:
            absent = [name for name in TABLES if not self.has(name)]
            if values.key(path.stem) not in TABLES and (
                near := get_close_matches(values.key(path.stem), absent, 1, 0.88)
            ):
                self.fault(
                    Source(path.name),
                    f"this file is not read; did you mean {near[0]}{path.suffix}?",
                )

    def _accept(self, name: str, path: Path, place: Source) -> None:
        if not inside(path, self.path):
            self.fault(place, "the file lies outside the filing's folder; copy it in")
        elif not path.is_file():
            self.fault(place, f"there is no file {path.name}")
        elif not self._holds_inputs(path):
            self.fault(place, "hidden files, outputs and published/ are not inputs; move the file")
        else:
            self.files[name] = path
            return
        self._refused.add(name)

    def _holds_inputs(self, path: Path) -> bool:
        within = path.resolve().relative_to(self.path.resolve())
        marked = any((self.path / each / OUTPUT_MARK).exists() for each in within.parents[:-1])
        hidden = any(part.startswith((".", "~$")) for part in within.parts)
        return not (marked or hidden or within.parts[0] == "published")

    def fault(self, place: Source, message: str) -> None:
        self.faults.append(Fault(place, message))

    def faults_at(self, name: str, rows: Sequence[int], column: str, message: str) -> None:
        """One fault in many rows: the first are named, and the rest counted."""
        for row in rows[:MOST_FAULTS_OF_A_KIND]:
            self.fault(Source(self.file_name(name), int(row), column), message)
        if (more := len(rows) - MOST_FAULTS_OF_A_KIND) > 0:
            self.fault(self.place(name, column), f"and {more:,} more rows: {message}")

    def has(self, name: str) -> bool:
        return name in self.files or name in self._refused

    def file_name(self, name: str) -> str:
        return (
            self.files[name].relative_to(self.path).as_posix()
            if name in self.files
            else f"{name}.csv"
        )

    def place(self, name: str, column: str = "") -> Source:
        return Source(self.file_name(name), 0, column)

    def option(self, name: str) -> TableOptions:
        return self.options.get(name) or TableOptions()

    def unused(self) -> list[str]:
        return [name for name in self.files if name not in self._used]

    def require(self, name: str) -> bool:
        self._used.add(name)
        if not self.has(name):
            self.fault(self.place(name), "this table is missing; add it as CSV, TSV, .xlsx or .xls")
        return name in self.files

    @contextmanager
    def reading(self, name: str) -> Iterator[None]:
        """Record a file that cannot be read as a fault, and go on."""
        try:
            yield
        except grids.Unreadable as error:
            self.fault(Source(self.file_name(name), error.row), str(error))
        except OSError as error:
            self.fault(
                self.place(name),
                f"the file cannot be read ({error.strerror}); close it if it is open elsewhere",
            )

    def grids(self, name: str, most_bytes: int = limits.TABLE_BYTES) -> list[grids.Grid]:
        grids.check_size(self.files[name], most_bytes)
        option = self.option(name)
        found = grids.grids(self.files[name].read_bytes(), option.encoding)
        if option.sheet and not (
            found := [g for g in found if g.sheet.casefold() == option.sheet.casefold()]
        ):
            raise grids.Unreadable(f"there is no sheet named {option.sheet!r}")
        return found

    def table(
        self,
        name: str,
        fields: Sequence[Field],
        unique: Sequence[str],
        *,
        most: int = limits.TABLE_ROWS,
        may_be_empty: bool = False,
    ) -> list[Record] | None:
        """The table's sound rows, or `None` if it is missing or any row has a fault."""
        if self.require(name):
            with self.reading(name):
                header = find_header(self.grids(name), fields, name)
                return self.rows(name, header, fields, unique, most, may_be_empty)
        return None

    def optional(
        self,
        name: str,
        fields: Sequence[Field],
        unique: Sequence[str],
        most: int = limits.TABLE_ROWS,
    ) -> list[Record]:
        return (
            (self.table(name, fields, unique, most=most, may_be_empty=True) or [])
            if self.has(name)
            else []
        )

    def rows(
        self,
        name: str,
        header: Header,
        fields: Sequence[Field],
        unique: Sequence[str],
        most: int,
        may_be_empty: bool = False,
    ) -> list[Record] | None:
        file, before = self.file_name(name), len(self.faults)
        lines = list(body(header, most, lambda row, why: self.fault(Source(file, row), why)))
        present = [
            (each, header.positions[each.key]) for each in fields if each.key in header.positions
        ]
        numbers = {
            cells[n]
            for _, cells in lines
            for each, n in present
            if each.kind in NUMERIC and not isinstance(cells[n], values.Exact)
        }
        reader = cell_reader(header, numbers, self.option(name).decimal)
        records, seen = [], dict[tuple[Any, ...], int]()
        for row, cells in lines:
            record, sound = Record(), len(self.faults)
            record.file, record.row = file, row
            for each, n in present:
                source = Source(file, row, header.cells[n])
                try:
                    value = reader.read(cells[n], each)
                except ValueError as error:
                    self.fault(source, str(error))
                    continue
                if value is not None:
                    record[each.key] = given(value, source) if each.kind in NUMERIC else value
            identity = tuple(getattr(record.get(key), "value", record.get(key)) for key in unique)
            if len(self.faults) == sound and seen.setdefault(identity, row) != row:
                self.fault(
                    record.place(header.cells[header.positions[unique[0]]]),
                    f"repeats the {' and '.join(unique)} of row {seen[identity]}; keep one",
                )
            records.append(record)
        if not lines and not may_be_empty and len(self.faults) == before:
            self.fault(Source(file, header.row), "there are no rows under the header")
        return records if len(self.faults) == before else None


def body(header: Header, most: int, fault: Callable[[int, str], None]) -> Iterator[grids.Line]:
    """The rows of data under the header, each as wide as it."""
    width, count = len(header.cells), 0
    for row, cells in header.grid.lines():
        if row > max(most * 2, 2 * limits.TABLE_ROWS):
            raise grids.Unreadable(f"the table has too many rows; the limit is {most:,}", row)
        if row <= header.row or is_aside(cells, header):
            continue
        if (count := count + 1) > most:
            raise grids.Unreadable(f"the table has too many rows; the limit is {most:,}", row)
        if header.grid.delimiter and any(cells[header.width :]):
            fault(
                row,
                TOO_WIDE,
            )
        else:
            yield row, cells + [""] * (width - len(cells))
