"""The workbook's cell styles, and a blank workbook that has them all."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from calc.figures import operations as op
from calc.figures.formats import Format
from ratefiling.variation import Variation

# Excel's limits, in characters, less room for the header's own codes.
LONGEST_HEADER, LONGEST_CELL = 240, 32_000
KINDS: dict[op.Operation, tuple[str, dict[str, Any]]] = {
    op.INPUT: (
        "Input: change it, and the formulas follow",
        {"font_color": "#0000C0", "bg_color": "#EEF3FB"},
    ),
    op.SELECTION: (
        "Selection: chosen in place of a computed figure",
        {"font_color": "#0000C0", "bg_color": "#FFF2C6"},
    ),
    op.SOLVED: (
        "Solved: found by search or fit; it stays as it is, and a flag shows if it no longer holds",
        {"italic": True, "bg_color": "#E4F1DF"},
    ),
}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": "#1F4E79"},
    "small": {"font_color": "#555555", "font_size": 9},
    "bold": {"bold": True},
    "warning": {"bold": True, "font_color": "#9C2F14", "font_size": 9},
    "head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom", "align": "right"},
    "left head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "spanner": {"bold": True, "bottom": 4, "align": "center"},
    "words": {"text_wrap": True, "valign": "top"},
    "beside": {"text_wrap": True, "valign": "top", "indent": 1},
    "beside head": {"bold": True, "bottom": 1, "text_wrap": True, "indent": 1},
    "right": {"align": "right"},
    "total": {"bold": True, "top": 4, "text_wrap": True, "valign": "top"},
    "notes": {"text_wrap": True, "valign": "top", "font_size": 9},
    "link": {"font_color": "#1F4E79", "underline": 1},
}
ALARM = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#B3261E"}


def number_format(shown: Format) -> str:
    """Excel's format code, whose three sections are for positive numbers, negative and zero."""
    unsigned = "#,##0" if shown.thousands_mark else "0"
    if shown.places:
        unsigned += "." + "0" * shown.places
    if shown.dollars:
        unsigned = '"$"' + unsigned
    if shown.percent:
        unsigned += "%"
    positive = f"+{unsigned}" if shown.signed else unsigned
    zero = "" if shown.blank_zero else unsigned
    return f"{positive};-{unsigned};{zero}"


class SheetSettings(NamedTuple):
    """What all the sheets of a workbook share: the words at their top and foot, and their formats.

    `standing` is the notice that says that a filing is a draft, synthetic or an archived version.
    `formats` lists every number format that any sheet uses.
    """

    title: str
    filer: str
    standing: str
    variation: Variation
    formats: Sequence[Format]


class Styles:
    """Every cell style, added to a workbook and given its number there.

    The same formats always give the same numbers. So a sheet can be written in one workbook,
    cached, and later put into another.
    """

    def __init__(self, workbook: Any, formats: Sequence[Format]) -> None:
        self._workbook = workbook
        self._numbered: dict[int, Any] = {}
        self.named = {name: self._add(style) for name, style in STYLES.items()}
        self.alarm = workbook.add_format(ALARM)
        self.alarm._get_dxf_index()  # numbered at once, like the styles
        self.figures = {
            (shown, kind, total): self._add(
                {"num_format": number_format(shown), "align": "right", "valign": "top"}
                | (KINDS[kind][1] if kind else {})
                | ({"bold": True, "top": 4} if total else {})
            )
            for shown in formats
            for kind in (None, *KINDS)
            for total in (False, True)
        }

    def _add(self, style: dict[str, Any]) -> Any:
        """Add a style and number it at once, where XlsxWriter would wait for its first use.

        If an equal style was added before, that one is returned, since only it holds the number.
        """
        added = self._workbook.add_format(style)
        return self._numbered.setdefault(added._get_xf_index(), added)


@lru_cache(maxsize=1)
def _shared_styles(formats: tuple[Format, ...]) -> Styles:
    return Styles(xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True}), formats)


class Styled:
    """An empty workbook, with the styles for its cells.

    One that is `to_save` holds the styles itself. The others only give the XML of their sheets, and
    share one set of styles, which are slow to make.
    """

    def __init__(self, settings: SheetSettings, *, to_save: bool = False) -> None:
        self._settings, self._file = settings, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._file, {"in_memory": True})
        formats = tuple(settings.formats)
        styles = Styles(self.workbook, formats) if to_save else _shared_styles(formats)
        self.styles, self.figures, self._alarm = styles.named, styles.figures, styles.alarm

    def sheet(self, name: str, number: str = "") -> Any:
        """Add a sheet that is set up for printing. `number` is the exhibit's, for the header."""
        sheet, settings = self.workbook.add_worksheet(name), self._settings
        sheet.hide_gridlines(2)
        sheet.set_paper(1)
        sheet.set_margins(0.45, 0.45)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&8 {settings.standing.replace('&', '&&')}&R&8 Page &P of &N")
        room = LONGEST_HEADER - len(number) - settings.variation.notice().count("&")
        header = ""
        if settings.variation:
            header += f"&L&8 {settings.variation.notice(room).replace('&', '&&')}"
        if number:
            header += f"&R&8 {number}"
        if header:
            sheet.set_header(header)
        return sheet

    def highlight(self, sheet: Any, first: tuple[int, int], last: tuple[int, int]) -> None:
        """Color each row of these cells while the first cell of that row has any text."""
        has_text = f'={xl_rowcol_to_cell(*first, col_abs=True)}<>""'
        rule = {"type": "formula", "criteria": has_text, "format": self._alarm}
        sheet.conditional_format(*first, *last, rule)

    @property
    def flag_row(self) -> int:
        """Where a sheet's flag goes: below its title's lines or, in a variation, among them."""
        return 1 if self._settings.variation else 3

    def write_title(self, sheet: Any, title: str, flag: str = "") -> None:
        """`flag` is a formula, whose text is empty in the workbook as it is built."""
        settings = self._settings
        sheet.write_string(0, 0, title, self.styles["title"])
        if not (flag and settings.variation):
            sheet.write_string(1, 0, settings.title, self.styles["small"])
        if flag:
            sheet.write_formula(self.flag_row, 0, flag, self.styles["warning"], "")
        sheet.write_string(2, 0, settings.standing or settings.filer, self.styles["small"])
        if settings.variation:
            sheet.write_string(
                3, 0, settings.variation.notice(LONGEST_CELL), self.styles["warning"]
            )

    def close(self) -> zipfile.ZipFile:
        self.workbook.close()
        return zipfile.ZipFile(self._file)
