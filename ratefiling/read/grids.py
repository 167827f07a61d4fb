"""A table's file as rows of text: decoded and split, or taken from a workbook's sheets."""

from __future__ import annotations

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ratefiling.read import limits
from ratefiling.read.values import Exact, clean, shifted

# A row's number in the file, and its cells.
Line = tuple[int, list[str]]
DELIMITERS = ",;\t|"
# A run of letters outside ASCII, or UTF-8 among other bytes: code page 1252 would garble either.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{3}|[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xe2\x80")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Unreadable(ValueError):
    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class Grid(NamedTuple):
    """One way to read a file: a sheet, or a delimiter. Calling `lines` starts from the top."""

    lines: Callable[[], Iterator[Line]]
    sheet: str = ""
    delimiter: str = ""


def check_size(path: Path, most: int) -> None:
    if (size := path.stat().st_size) > most:
        raise Unreadable(
            f"the file is {size / limits.MB:,.2f} MB; the limit is {most / limits.MB:,g} MB"
        )


def encodings(head: bytes, declared: str | None = None) -> list[str]:
    """The encodings to try in turn. A byte-order mark settles it; a code page comes last."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return [name]
    if declared:
        return [declared]
    sample = head[:400]
    if sample.count(0) > len(sample) // 4:
        return ["utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode(data: bytes, declared: str | None = None, *, whole: bool = True) -> str:
    for name in encodings(data, declared):
        try:
            text = codecs.getincrementaldecoder(name)().decode(data, whole)
        except UnicodeError:
            continue
        if name == "cp1252" and not declared and (odd := _NOT_WESTERN.search(data)):
            raise Unreadable(
                "the text here is neither UTF-8 nor the Western Windows code page; save the file "
                "as UTF-8, or name its encoding (such as cp1251) under tables in filing.yml",
                data.count(b"\n", 0, odd.start()) + 1,
            )
        if "\0" not in text.rstrip("\0"):
            return text.rstrip("\0\x1a").lstrip("\ufeff")
    raise Unreadable(
        "this is not text in UTF-8, UTF-16 or the Windows code page; "
        "save it as UTF-8, or name its encoding under tables"
    )


def text_grids(text: str) -> list[Grid]:
    def split(delimiter: str) -> Iterator[Line]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for row, cells in enumerate(reader, 1):
                if (
                    any(
                        "\n" in cell and cell.count(delimiter) > 1 and cell.count("\n") > 1
                        for cell in cells
                    )
                    and text.count('"') % 2
                ):
                    raise Unreadable("a quotation mark opens here and is not closed", row)
                yield row, [clean(cell) for cell in cells]
        except csv.Error as error:
            raise Unreadable(
                f"the row cannot be split ({error}); look for an unclosed quotation mark",
                reader.line_num,
            ) from None

    return [Grid(lambda d=d: split(d), delimiter=d) for d in DELIMITERS]  # type: ignore[misc]


def _cell(value: Any, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean(str(value))
    amount = Decimal(f"{value:.15g}")
    if '"%"' in number_format or "\\%" in number_format:
        return Exact(f"{amount:f}%")  # a sign put on for show: the cell holds the points
    return Exact(f"{shifted(amount, 2):f}%" if "%" in number_format else f"{amount:f}")


def _xlsx(data: bytes) -> list[Grid]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        if sum(each.file_size for each in packed.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            raise Unreadable(
                f"the workbook unpacks to over {limits.UNPACKED_WORKBOOK_BYTES // limits.MB} MB; "
                "save it as CSV"
            )
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=x) for x in (True, False)
    )

    def lines(name: str) -> Iterator[Line]:
        for book in (values, formulas):
            book[name].reset_dimensions()
        for row, (cells, written) in enumerate(
            zip(values[name].rows, formulas[name].rows, strict=True), 1
        ):
            for cell, source in zip(cells, written, strict=True):
                if cell.value is None and source.data_type == "f" and cell.data_type == "n":
                    raise Unreadable(
                        f"cell {source.coordinate} is a formula with no saved result; "
                        "open the workbook and save it",
                        row,
                    )
            yield row, [_cell(cell.value, cell.number_format or "") for cell in cells]

    visible = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return [Grid(lambda name=name: lines(name), name) for name in visible]  # type: ignore[misc]


def _xls(data: bytes) -> list[Grid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _cell(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)

    def lines(sheet: Any) -> Iterator[Line]:
        for row in range(sheet.nrows):
            yield row + 1, [text(cell) for cell in sheet.row(row)]

    return [Grid(lambda s=s: lines(s), s.name) for s in book.sheets() if not s.visibility]  # type: ignore[misc]


def is_workbook(head: bytes) -> bool:
    """By content, not by name: exports often call text `.xls`."""
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _guarded(lines: Callable[[], Iterator[Line]]) -> Iterator[Line]:
    try:
        yield from lines()
    except Unreadable:
        raise
    except Exception as error:  # the workbook libraries raise many kinds on a damaged sheet
        raise Unreadable(
            f"the workbook is damaged ({type(error).__name__}); save it again"
        ) from None


def grids(data: bytes, encoding: str | None = None) -> list[Grid]:
    if not is_workbook(data):
        return text_grids(decode(data, encoding))
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _xlsx(data) if data.startswith(b"PK") else _xls(data)
    except Unreadable:
        raise
    except Exception:  # as in _guarded
        raise Unreadable(
            "the workbook is damaged or has a password; save it again as .xlsx or CSV"
        ) from None
    return [Grid(lambda g=g: _guarded(g.lines), g.sheet) for g in sheets]  # type: ignore[misc]
