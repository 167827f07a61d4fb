"""The live workbook: a sheet for each exhibit, whose computed cells are formulas."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from itertools import groupby
from typing import Any

import xlsxwriter

from calc.core import operations as op
from calc.core.exhibit import Entry, Exhibit, Table
from calc.core.formats import Format
from ratefiling.review.formulas import Formulas, Placement, TooLong
from ratefiling.typeset.book import Book

FIRST_ROW = 3
HEAD_ROWS = 3  # a table's title, its spanners and its column heads
KINDS = {
    op.INPUT: (
        "Input: change it, and the formulas follow",
        {"font_color": "#0000C0", "bg_color": "#EEF3FB"},
    ),
    op.SELECTION: (
        "Selection: chosen in place of a computed figure",
        {"font_color": "#0000C0", "bg_color": "#FFF2C6"},
    ),
    op.SOLVED: (
        "Solved: found by search or fit; it stays as it is until the filing is built again",
        {"italic": True, "bg_color": "#E4F1DF"},
    ),
}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": "#1F4E79"},
    "small": {"font_color": "#555555", "font_size": 9},
    "bold": {"bold": True},
    "head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom", "align": "right"},
    "left head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "spanner": {"bold": True, "bottom": 4, "align": "center"},
    "words": {"text_wrap": True, "valign": "top"},
    "right": {"align": "right"},
    "total": {"bold": True, "top": 4, "text_wrap": True, "valign": "top"},
    "notes": {"text_wrap": True, "valign": "top", "font_size": 9},
    "link": {"font_color": "#1F4E79", "underline": 1},
}


def number_format(shown: Format) -> str:
    digits = "#,##0" + ("." + "0" * shown.places) * bool(shown.places) + "," * (shown.shift == -3)
    plain = '"$"' * shown.dollars + digits + "%" * shown.percent
    return f"{'+' * shown.signed}{plain};-{plain};{'' if shown.blank_zero else plain}"


def _place(exhibit: Exhibit, sheet: int) -> tuple[dict[Table, Placement], int]:
    """Each table's rows, and the row of the notes. Workings go below that, outside the print area."""
    placements, row, notes = {}, FIRST_ROW, 0
    for table in [*exhibit.printed, *(each for each in exhibit.tables if not each.printed)]:
        if not table.printed and not notes:
            notes, row = row, row + 3
        row, group, rows = row + HEAD_ROWS, "", []
        for each in table.rows:
            row += each.group != group
            rows.append(row)
            row, group = row + 1, each.group
        placements[table] = Placement(sheet, rows)
        row += 1
    return placements, notes or row


class _Writer:
    def __init__(self, book: Book, file: io.BytesIO) -> None:
        self.book = book
        self.workbook = xlsxwriter.Workbook(file, {"in_memory": True})
        self.styles = {name: self.workbook.add_format(style) for name, style in STYLES.items()}
        self.figure_style = cache(self._figure_style)
        self.placements: dict[Table, Placement] = {}
        self.notes_rows = {}
        for n, exhibit in enumerate(book.printed):
            placed, self.notes_rows[exhibit.name] = _place(exhibit, n)
            self.placements |= placed
        self.formulas = Formulas(
            [each.name for each in book.printed], self.placements, book.ledger.homes
        )

    def _figure_style(self, shown: Format, kind: op.Operation | None, total: bool) -> Any:
        style = {"num_format": number_format(shown), "align": "right", "valign": "top"}
        return self.workbook.add_format(
            style
            | (KINDS[kind][1] if kind in KINDS else {})
            | ({"bold": True, "top": 4} if total else {})
        )

    def _sheet(self, name: str, title: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(1)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&8 {self.book.notice.replace('&', '&&')}&R&8 Page &P of &N")
        sheet.write_string(0, 0, title, self.styles["title"])
        sheet.write_string(
            1, 0, f"{self.book.title}. {self.book.notice}".strip(), self.styles["small"]
        )
        return sheet

    def contents(self) -> None:
        sheet = self._sheet("Contents", self.book.about.filer)
        sheet.set_column(0, 0, 90)
        for row, (meaning, style) in enumerate(KINDS.values(), FIRST_ROW):
            sheet.write_string(row, 0, meaning, self.workbook.add_format(style))
        sheet.write_string(
            FIRST_ROW + len(KINDS),
            0,
            "Every other figure is a formula. Workings are below each sheet's print area.",
        )
        for row, exhibit in enumerate(self.book.printed, FIRST_ROW + len(KINDS) + 2):
            sheet.write_url(
                row,
                0,
                f"internal:'{exhibit.name}'!A1",
                self.styles["link"],
                self.book.heading(exhibit),
            )

    def _frame(
        self,
        sheet: Any,
        table: Table,
        widths: Sequence[float],
        marks: dict[tuple[str, str, str], str],
    ) -> None:
        """All of a table but its figures."""
        styles, rows = self.styles, self.placements[table].rows
        if not rows:
            return
        head = rows[0] - 1 - bool(table.rows[0].group)
        sheet.write_string(
            head - 2,
            0,
            table.title if table.printed else f"Workings: {table.title}".removesuffix(": Workings"),
            styles["bold"],
        )
        first = 1
        for label, run in groupby(column.spanner for column in table.columns):
            last = first + len(list(run)) - 1
            if label:
                if last > first:
                    sheet.merge_range(head - 1, first, head - 1, last, "", styles["spanner"])
                sheet.write_string(head - 1, first, label, styles["spanner"])
            first = last + 1
        sheet.write_string(head, 0, table.stub, styles["left head"])
        lines = 1
        for c, (column, parts) in enumerate(zip(table.columns, table.heads(), strict=True), 1):
            sheet.write_string(
                head,
                c,
                "\n".join(filter(None, parts)),
                styles["head" if column.format else "left head"],
            )
            lines = max(lines, sum(_lines(part, widths[c]) for part in parts if part))
        sheet.set_row(head, 15 * lines)
        if table.printed and len(table.rows) > 40:
            sheet.repeat_rows(head - 1, head)
        group, noted = "", {}
        for (name, row_key, column_key), mark in marks.items():
            if name == table.name:
                label = next(column.label for column in table.columns if column.key == column_key)
                noted.setdefault(row_key, []).append(
                    mark if column_key == "value" else f"{label} {mark}"
                )
        for r, (row, each) in enumerate(zip(rows, table.rows, strict=True)):
            if each.group != group:
                sheet.write_string(row - 1, 0, group := each.group, styles["bold"])
            sheet.write_string(row, 0, each.label, styles["total" if each.total else "words"])
            lines = _lines(each.label, widths[0])
            for c, column in enumerate(table.columns, 1):
                if r < len(column.cells) and isinstance(words := column.cells[r], str):
                    sheet.write_string(row, c, words, styles["right" if column.format else "words"])
                    lines = max(lines, _lines(words, widths[c]))
            if each.key in noted:
                sheet.write_string(
                    row, len(table.columns) + 1, "; ".join(noted[each.key]), styles["small"]
                )
            if lines > 1:
                sheet.set_row(row, 15 * lines)

    def _figure(self, sheet: Any, entry: Entry) -> None:
        figure, (_, row, column) = entry.figure, self.formulas.address(entry)
        try:
            text, kind = self.formulas.of(entry), figure.operation
        except TooLong:
            text, kind = None, op.SOLVED
        style = self.figure_style(
            entry.format, None if text else kind, entry.table.rows[entry.row].total
        )
        value = op.DASH if figure.value is None else float(figure.value)
        if text:
            sheet.write_formula(row, column, text, style, value)
        elif figure.value is None:
            sheet.write_string(row, column, value, style)
        else:
            sheet.write_number(row, column, value, style)

    def exhibit(self, exhibit: Exhibit) -> None:
        sheet = self._sheet(exhibit.name, self.book.heading(exhibit))
        sheet.set_header(f"&R&8 {self.book.number(exhibit)}")
        entries, (marks, notes) = self.book.ledger.entries[exhibit.name], exhibit.footnotes()
        widths = _widths(exhibit, entries)
        for c, width in enumerate(widths):
            sheet.set_column(c, c, width)
        for table in exhibit.tables:
            self._frame(sheet, table, widths, marks)
        for entry in entries:
            self._figure(sheet, entry)
        row, last = (
            self.notes_rows[exhibit.name],
            max(len(table.columns) for table in exhibit.printed) + bool(marks),
        )
        across = sum(widths[: last + 1])
        if notes:
            sheet.merge_range(row, 0, row, last, "", self.styles["notes"])
            sheet.write_string(row, 0, "\n".join(notes)[:32_000], self.styles["notes"])
            sheet.set_row(row, min(409, 13 * sum(_lines(note, across) for note in notes)))
        sheet.print_area(0, 0, row, last)
        if across > 110 and not exhibit.series:
            sheet.set_landscape()


def _lines(text: str, width: float) -> int:
    return 1 + int(len(text) * 1.05 // width)


def _widths(exhibit: Exhibit, entries: Sequence[Entry]) -> list[float]:
    """In characters. The tables of a sheet share its columns."""
    widths = [12.0] * (2 + max(len(table.columns) for table in exhibit.tables))
    for table in exhibit.printed:
        widths[0] = max(widths[0], *(min(len(row.label) + 3, 48) for row in table.rows), 0)
        for c, column in enumerate(table.columns, 1):
            if column.format is None:
                widths[c] = max(widths[c], *(min(len(str(cell)) + 3, 52) for cell in column.cells))
    for entry in entries:
        if value := entry.figure.value:
            digits = max(value.adjusted() + entry.format.shift, 0) + 1
            widths[entry.column + 1] = max(
                widths[entry.column + 1], digits * 4 // 3 + entry.format.places + 5
            )
    return widths


def workbook(book: Book) -> bytes:
    file = io.BytesIO()
    writer = _Writer(book, file)
    day = book.about.effective  # in place of the time of the build, so that the bytes repeat
    created = datetime(day.year, day.month, day.day)
    writer.workbook.set_properties(
        {"title": book.title, "company": book.about.filer, "created": created}
    )
    writer.contents()
    for exhibit in book.printed:
        writer.exhibit(exhibit)
    writer.workbook.close()
    return file.getvalue()
