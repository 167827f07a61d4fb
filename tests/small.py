"""Two small synthetic filings whose answers were worked in a spreadsheet, and ways to save them."""

import csv
import io
from datetime import date

import openpyxl

import ratefiling
from calc.audit.finding import WARNINGS
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load
from ratefiling.typeset.book import Book, Edition

SETTINGS = """\
format: 1
filer: Synthetic Bureau
state: Example State
title: Test case
effective: 2026-01-01
nature: synthetic
experience:
  indemnity:
    average: {method: volume}
    selected_trend: {value: 0%, reason: No trend.}
  medical:
    average: {method: volume}
    selected_trend: {value: 0%, reason: No trend.}
indication:
  loss_adjustment_expense: 15%
  permissible_loss_ratio: 70%
"""
# In thousands. These indicate −1.55%, and −10.5% after a rate change of 10% in 2024.
PREMIUM = {2018: 600, 2019: 620, 2020: 640, 2021: 660, 2022: 680, 2023: 700}
LOSSES = {
    "indemnity": {
        2018: [100, 150, 170, 178, 181, 182],
        2019: [110, 160, 185, 193, 197],
        2020: [90, 140, 155, 163],
        2021: [120, 175, 200],
        2022: [130, 200],
        2023: [125],
    },
    "medical": {
        2018: [120, 144, 153, 157, 159, 160],
        2019: [115, 141, 149, 154, 156],
        2020: [131, 155, 166, 170],
        2021: [126, 153, 161],
        2022: [140, 166],
        2023: [137],
    },
}
TRUTH = (
    {year: 1000 * amount for year, amount in PREMIUM.items()},
    {k: {y: [1000 * x for x in row] for y, row in t.items()} for k, t in LOSSES.items()},
)
RATE_CHANGE = [["Eff Date", "Rate Change"], [date(2024, 1, 1), "10%"]]
# Each year has one claim that grows, and three that close at once at 20,000 and 20,000. With
# premium of 400,000, the loss ratio is 243 ÷ 400, and 0.6075 × 1.15 ÷ 0.70 − 1 = −0.2%.
YEARS = range(2019, 2024)
GROWING = [(40, 30), (60, 40), (70, 45), (74, 47), (75, 48)]


def premium(scale=1000, heads=("year", "premium")):
    return [list(heads), *([year, amount * scale] for year, amount in PREMIUM.items())]


def wide(kind, scale=1000, corner="year", ages=range(1, 7)):
    return [[corner, *ages], *([y, *(x * scale for x in r)] for y, r in LOSSES[kind].items())]


def long(kind, age=lambda year, report: report, scale=1000):
    rows = LOSSES[kind].items()
    return [[y, age(y, n), x * scale] for y, row in rows for n, x in enumerate(row, 1)]


def exposure():
    rows = [[year, f"P{n}", 1, 5403, 1_000_000, 100_000] for year in YEARS for n in range(1, 5)]
    return [["year", "policy", "report", "class", "payroll", "premium"], *rows]


def claims(restated=True):
    rows = [["year", "report", "class", "injury", "claim", "indemnity", "medical"]]
    for year in YEARS:
        for report, (indemnity, medical) in enumerate(GROWING[: 2024 - year], 1):
            rows.append([year, report, 5403, "major", "C1", 1000 * indemnity, 1000 * medical])
            if restated or report == 1:
                rows += [
                    [year, report, 5403, "temporary", f"C{n}", 20000, 20000] for n in (2, 3, 4)
                ]
    return rows


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    """A sheet is its rows, or several tables by the cell where each starts."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for start, rows in (content if isinstance(content, dict) else {"A1": content}).items():
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    cell = sheet[start].offset(r, c)
                    cell.value = value
                    if isinstance(value, str) and value[:-1].isdigit() and value[-1] == "%":
                        cell.value, cell.number_format = int(value[:-1]) / 100, "0.0%"
    return book


def write(folder, more="", records=False, **files):
    """The clean filing, but for these files: rows for a CSV, a workbook, or `None` for none."""
    clean = {"premium": premium(), "indemnity": wide("indemnity"), "medical": wide("medical")}
    if records:
        clean = {"exposure": exposure(), "claims": claims()}
    folder.mkdir(exist_ok=True)
    (folder / "filing.yml").write_text(SETTINGS + more, "utf-8")
    for name, content in (clean | files).items():
        if isinstance(content, openpyxl.Workbook):
            content.save(folder / f"{name}.xlsx")
        elif content is not None:
            text = content if isinstance(content, str) else as_csv(content)
            (folder / f"{name}.csv").write_text(text, "utf-8", newline="")
    return folder


def amounts(folder):
    """What was read, to hold against `TRUTH`."""
    read = ratefiling.load(folder).experience
    return (
        {year: each.value for year, each in read.premium.items()},
        {
            kind: {year: [cell.value for cell in row.values()] for year, row in triangle.items()}
            for kind, triangle in read.triangles.items()
        },
    )


def indicated(folder):
    return float(load(folder).ledger.find("indication.indicated").figure)


def warnings(folder):
    return warnings_of(load(folder))


def warnings_of(filing):
    found = Book(filing, Edition(draft=False)).findings
    return "\n".join(str(each) for each in found if each.topic in WARNINGS)


def tables_and_warnings(folder):
    """Both from one calculation."""
    filing = load(folder)
    return {each.name: exhibit_csv(each) for each in filing.exhibits}, warnings_of(filing)
