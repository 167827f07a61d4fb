"""Exhibits: titled tables of figures, with their formats, notes and charts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

from calc.figures.figure import Figure
from calc.figures.formats import Format
from calc.figures.operations import DASH, SELECTION

if TYPE_CHECKING:
    import pandas as pd

# A figure, words, or nothing.
Cell = Figure | str | None
Place = tuple[str, str]
Point = tuple[str, str | float, float]
# In place of a chapter, for an exhibit that is printed only if the filing's own prose embeds it.
WORKINGS = "scenario-workings"


class Row(NamedTuple):
    """A `bare` label, such as a year, means nothing without the table's stub.

    A row that is not `on_page`, such as a step of 0.00%, is left out of the PDF and the site. It
    stays in the CSV file and the workbook, and its figures keep their names.
    """

    key: str
    label: str
    total: bool = False
    group: str = ""
    format: Format | None = None  # in place of the columns' formats
    bare: bool = False
    number: int = 0
    formula: str = ""
    on_page: bool = True

    @property
    def text(self) -> str:
        """As it is printed."""
        number = f"({self.number}) " if self.number else ""
        return f"{number}{self.label} = {self.formula}" if self.formula else number + self.label


class Column(NamedTuple):
    """A column without a format holds words. It may end above the last row.

    Its `formula` is never typed: `printed_formulas` writes it from the cells. A column without a
    number may have words `beneath` its label, which are no part of its figures' labels.
    """

    key: str
    label: str
    cells: Sequence[Cell]
    format: Format | None = None
    spanner: str = ""
    formula: str = ""
    beneath: str = ""
    on_page: bool = True  # as for a row, in a table whose columns have no numbers

    @property
    def head(self) -> str:
        """Its label, with its unit."""
        unit = self.format.unit if self.format else ""
        return f"{self.label} ({unit})" if unit else self.label


class Line(NamedTuple):
    """`basis` is in words, and takes the place of a formula. Formulas call it `symbol`.

    `proves` lists the solved values of which its figure is a proof. `on_page` is as for a `Row`.
    """

    key: str
    label: str
    figure: Figure
    format: Format
    basis: str = ""
    total: bool = False
    symbol: str = ""
    proves: Sequence[Figure] = ()
    on_page: bool = True


class Entry(NamedTuple):
    """One figure of a table, under its stable name."""

    name: str
    figure: Figure
    format: Format
    table: Table
    row: int
    column: int

    @property
    def label(self) -> str:
        """The cell's name in words, within its exhibit."""
        row, column = self.table.row_labels[self.row], self.table.column_labels[self.column]
        return f"{row}, {column}" if row and column else row or column


@dataclass(frozen=True, eq=False)
class Table:
    """A table that is not `printed` holds workings: traces and the workbook show them."""

    name: str
    stub: str
    rows: Sequence[Row]
    columns: Sequence[Column]
    title: str = ""
    first_number: int | None = 1  # of the numbered columns
    marks: Mapping[Place, str] = field(default_factory=dict)  # footnotes, by row and column key
    edits: Mapping[Place, str] = field(default_factory=dict)  # "del" or "ins", likewise
    links: Mapping[str, str] = field(default_factory=dict)  # exhibit names, by row key
    refers: Literal["", "exhibit", "page"] = ""  # what is printed of where a link leads
    printed: bool = True
    names: Mapping[Figure, str] = field(default_factory=dict)  # for formulas to refer to
    lines: Sequence[Line] = ()  # of a listing
    rows_recur: bool = True  # in other tables, so that they need its title to stand alone

    def cell_name(self, row: Row, column: Column) -> str:
        if column.key == "value":
            return f"{self.name}.{row.key}"
        return f"{self.name}.{row.key}.{column.key}"

    def entries(self) -> Iterator[Entry]:
        for c, column in enumerate(self.columns):
            if column.format is None:
                continue
            for r, (row, cell) in enumerate(zip(self.rows, column.cells, strict=False)):
                if isinstance(cell, Figure):
                    yield Entry(
                        self.cell_name(row, column), cell, row.format or column.format, self, r, c
                    )

    def on_page(self) -> Table:
        """The rows that the PDF and the site show, without any column of words left blank."""
        kept = [r for r, row in enumerate(self.rows) if row.on_page]
        if len(kept) == len(self.rows) and all(each.on_page for each in self.columns):
            return self
        columns = [
            column._replace(cells=[column.cells[r] for r in kept if r < len(column.cells)])
            for column in self.columns
            if column.on_page
        ]
        columns = [each for each in columns if each.format or any(each.cells)]
        return replace(self, rows=[self.rows[r] for r in kept], columns=columns)

    @property
    def numbers(self) -> list[int]:
        """Each column's number, or 0 if it has none."""
        following = count(self.first_number or 0)
        return [
            next(following) if self.first_number and each.format else 0 for each in self.columns
        ]

    def heads(self) -> list[tuple[str, str]]:
        """Each column's label, and the line beneath it that gives its number and formula."""
        return [
            (
                column.head,
                " = ".join(filter(None, (f"({n})" if n else column.beneath, column.formula))),
            )
            for n, column in zip(self.numbers, self.columns, strict=True)
        ]

    @cached_property
    def column_labels(self) -> list[str]:
        return [
            ""
            if column.key == "value"
            else " ".join(
                filter(
                    None,
                    (
                        column.spanner,
                        column.label.lower()
                        if column.spanner and column.label[1:].islower()
                        else column.label,
                    ),
                )
            )
            for column in self.columns
        ]

    @cached_property
    def row_labels(self) -> list[str]:
        """Each row in words that stand alone: with the table's title where rows recur by table."""
        labels = []
        for row in self.rows:
            label = f"{self.stub} {row.label}" if row.bare else row.label
            group = row.group or (self.title if self.rows_recur else "")
            labels.append(f"{group}: {label}" if group else label)
        return labels


@dataclass(frozen=True)
class Chart:
    """`points` are (series, x, y). A `waterfall` gives each bar's start and end as two points."""

    kind: str
    title: str
    x_label: str
    y_label: str
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Exhibit:
    """`name` has two parts, such as `irr.table-3`, and begins the name of each of its figures.

    `headlines` gives short names to figures that prose quotes. Exhibits with the same `series`
    are pages of the exhibit of that name. `undefined` is the footnote for a dash. A `public`
    exhibit is issued to the public: it has pages to itself, which also make up the manual's PDF.
    """

    name: str
    chapter: str
    title: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    headlines: Mapping[str, Figure] = field(default_factory=dict)
    series: str = ""
    undefined: str = "Undefined: the divisor is zero."
    public: bool = False

    @property
    def printed(self) -> list[Table]:
        return [table for table in self.tables if table.printed]

    @property
    def on_page(self) -> list[Table]:
        """The printed tables, but for any whose rows are all off the page."""
        return [x for x in self.printed if not x.rows or any(row.on_page for row in x.rows)]

    def footnotes(self) -> tuple[dict[tuple[str, str, str], str], list[str]]:
        """The mark of each footnoted cell, by table, row and column; and all the notes."""
        return self._footnotes

    @cached_property
    def _footnotes(self) -> tuple[dict[tuple[str, str, str], str], list[str]]:
        letters: dict[str, str] = {}
        marks, any_undefined = {}, False
        for table in self.printed:
            notes = dict(table.marks)
            gives_reasons = table.columns[-1].key == "reason"
            for column in table.columns:
                for row, cell in zip(table.rows, column.cells, strict=False):
                    if isinstance(cell, Figure):
                        any_undefined |= cell.value is None
                        if cell.operation is SELECTION and not gives_reasons:
                            computed = (row.format or column.format or Format()).text(
                                cell.operands[0].value
                            )
                            instead = ""
                            if cell.operands[0].value is not None:
                                instead = f" in place of {computed}"
                            notes[row.key, column.key] = f"Selected{instead}. {cell.note}"
            for (row_key, column_key), note in notes.items():
                times, letter = divmod(len(letters), 26)
                marks[table.name, row_key, column_key] = letters.setdefault(
                    note, f"({chr(97 + letter) * (times + 1)})"
                )
        marked = [f"{letter} {note}" for note, letter in letters.items()]
        if any_undefined:
            marked.append(f"{DASH} {self.undefined}")
        return marks, [*marked, *self.notes]

    def to_frame(self) -> pd.DataFrame:
        """The printed figures as floats, indexed by table and row; NaN where empty or undefined."""
        import pandas as pd

        rows: dict[Place, dict[str, float]] = {
            (table.name, row.key): {} for table in self.printed for row in table.rows
        }
        for table in self.printed:
            for entry in table.entries():
                place = (table.name, table.rows[entry.row].key)
                rows[place][table.columns[entry.column].key] = float(entry.figure)
        index = pd.MultiIndex.from_tuples(list(rows), names=["table", "row"])
        return pd.DataFrame(list(rows.values()), index=index, dtype=float)


# The exhibits of a module, in order. `None` stands for one that this filing has no use for.
Exhibits = Iterator[Exhibit | None]


def listing(
    name: str,
    lines: Sequence[Line],
    title: str = "",
    *,
    printed: bool = True,
    numbered: bool = True,
    first_number: int = 1,
    names: Mapping[Figure, str] | None = None,
) -> Table:
    """A table of one figure to a line, to which `printed_formulas` adds the basis."""
    rows = [
        Row(
            line.key,
            line.label,
            line.total,
            format=line.format,
            number=n if numbered and printed else 0,
            on_page=line.on_page,
        )
        for n, line in enumerate(lines, first_number)
    ]
    columns = [Column("value", "Value", [line.figure for line in lines], lines[0].format)]
    return Table(
        name,
        "Item",
        rows,
        columns,
        title,
        None,
        printed=printed,
        names=names or {},
        lines=lines,
        rows_recur=False,
    )


def rows_of(labels: Iterable[object], *totals: str) -> list[Row]:
    """A row for each label, then any total rows. Keys are the labels made fit for a name."""
    rows: dict[str, Row] = {}
    for each, is_total in [(each, False) for each in labels] + [(t, True) for t in totals]:
        label = str(each).replace("-", "−") if isinstance(each, int) else str(each)
        key = slug(label)
        while key in rows:
            key += "-again"
        rows[key] = Row(key, label, is_total, bare=isinstance(each, int))
    return list(rows.values())


@lru_cache(maxsize=1 << 10)
def slug(label: str) -> str:
    """
    >>> slug("Bonds (unaffiliated)"), slug("-1")
    ('bonds-unaffiliated', 'minus-1')
    """
    words = re.sub(r"^[-−](?=\d)", "minus-", label.lower())
    return re.sub(r"[^a-z0-9]+", "-", words).strip("-")[:48] or "row"
