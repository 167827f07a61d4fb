"""The live workbook: a sheet for each exhibit, whose computed cells are formulas.

Sheets are written separately, so that those which a change does not affect come from the cache.
"""

from __future__ import annotations

import io
import zipfile
from collections.abc import Collection, Mapping
from datetime import datetime

from ratefiling.typeset.book import Book
from ratefiling.workbook import solved_checks
from ratefiling.workbook.cell_formulas import sheet_name
from ratefiling.workbook.cell_map import FIRST_ROW, CellMap
from ratefiling.workbook.styles import KINDS, Styled
from ratefiling.workbook.worksheets import Worksheet

MORE_THAN_A_PAGE = 40  # rows


def _add_contents_sheet(styled: Styled, book: Book, flagged: Collection[str]) -> None:
    """`flagged` names the exhibits that have solved values."""
    sheet = styled.sheet("Contents")
    styled.write_title(sheet, book.about.filer, solved_checks.flag_of_workbook() if flagged else "")
    sheet.set_column(0, 0, 90)
    sheet.set_column(1, 1, 16)
    for row, (meaning, style) in enumerate(KINDS.values(), FIRST_ROW):
        sheet.write_string(row, 0, meaning, styled.workbook.add_format(style))
    rest = "Every other figure is a formula. Workings are below each sheet's print area."
    sheet.write_string(FIRST_ROW + len(KINDS), 0, rest)
    first = FIRST_ROW + len(KINDS) + 2
    for row, exhibit in enumerate(book.printed, first):
        address = f"internal:{sheet_name(exhibit.name)}!A1"
        sheet.write_url(row, 0, address, styled.styles["link"], book.heading(exhibit))
        if exhibit.name in flagged:
            mark = solved_checks.mark_of_sheet(sheet_name(exhibit.name))
            sheet.write_formula(row, 1, mark, styled.styles["warning"], "")
    if flagged:
        end, address = first + len(book.printed), f"internal:{solved_checks.SHEET}!A1"
        sheet.write_url(end, 0, address, styled.styles["link"], "Checks of the solved values")
        styled.highlight(sheet, (styled.flag_row, 0), (styled.flag_row, 1))
        styled.highlight(sheet, (first, 1), (end, 1))


def package(cells: CellMap, sheets: Mapping[str, Worksheet]) -> bytes:
    """Put the finished sheets together, and return the bytes of the .xlsx file.

    XlsxWriter writes a workbook with a blank sheet for each exhibit. That is a zip file, and it is
    copied with the XML of each blank sheet replaced by the exhibit's.
    """
    book, styled, sheet_xml = cells.book, Styled(cells.settings, to_save=True), {}
    day = book.about.effective  # in place of the time of the build, so that the bytes repeat
    created = datetime(day.year, day.month, day.day)
    styled.workbook.set_properties(
        {"title": book.title, "company": book.about.filer, "created": created}
    )
    checks = solved_checks.Checks(cells, {x.name: sheets[x.name][3] for x in book.printed})
    _add_contents_sheet(styled, book, checks.watched)
    for n, exhibit in enumerate(book.printed, 2):
        sheet_xml[f"xl/worksheets/sheet{n}.xml"], last_row, last_column, _ = sheets[exhibit.name]
        blank = styled.workbook.add_worksheet(sheet_name(exhibit.name))
        blank.print_area(0, 0, last_row, last_column)
        longest = max(exhibit.printed, key=lambda table: len(table.rows))
        if len(longest.rows) > MORE_THAN_A_PAGE:
            head = cells.placements[longest].rows[0] - 1
            blank.repeat_rows(head - 1, head)
    if checks.watched:
        sheet_xml[f"xl/worksheets/sheet{len(book.printed) + 2}.xml"] = checks.xml()
        blank = styled.workbook.add_worksheet(solved_checks.SHEET)
        blank.print_area(0, 0, FIRST_ROW + len(checks.watched), 1)
    with styled.close() as shell, zipfile.ZipFile(file := io.BytesIO(), "w") as whole:
        for name in shell.namelist():
            member = zipfile.ZipInfo(name)  # dated 1980
            member.create_system = 0
            whole.writestr(member, sheet_xml.get(name) or shell.read(name), zipfile.ZIP_DEFLATED, 3)
    return file.getvalue()
