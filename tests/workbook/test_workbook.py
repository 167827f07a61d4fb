"""LibreOffice works each workbook out from its formulas alone."""

from functools import cache

import openpyxl
import pytest
from every_method import EVERY_METHOD
from support import DATA, FILINGS, build, convert_in_office, copy, edit
from test_bureau_manual import LOSS_COSTS
from test_multiplier import CARRIER, EXCEPTIONS, MINIMUMS, POLICIES

from calc.figures import operations as op
from calc.figures.replay import ancestry
from ratefiling.read.filing import load
from ratefiling.typeset.book import Book, Edition
from ratefiling.workbook.cell_formulas import sheet_name
from ratefiling.workbook.cell_map import CellMap

OTHER_KINDS = {
    "carrier": CARRIER.but(
        MINIMUMS | {"multiplier.companies": "{Main: {}, Select: {deviation: -10%}}"},
        policies=POLICIES,
        class_exceptions=f"{EXCEPTIONS}\n1001,,2,,Judgment.\n2002,Main,,0.9,Judgment.\n",
    ),
    "loss costs": LOSS_COSTS.but(
        {
            "classes.industry_groups.full_standard": 100,
            "classes.rating_values": "{}",
            "multiplier.provisions": "{production: 30%, general: 10%, taxes: 5%, profit: 5%}",
            "miscellaneous.tax_multiplier": "{}",
        },
        classes="class,industry_group\n1001,A\n2002,A\n3003,B\n",
        losses="class,year,injury,cases,indemnity,medical\n1001,2023,major,1,15000,0\n",
    ),
}
WARNED = {
    "triangles": "",  # capped losses take unlimited factors
    "carrier": "Select has no payroll",
    "loss costs": "Class 2002 stands at 100.00",
}


def cells(folder):
    """Each figure's entry, with its sheet, row and column, by name."""
    book = Book(load(folder), Edition(draft=False))
    plan = CellMap(book)
    return {
        entry.name: (
            entry,
            sheet_name(exhibit.name),
            *(n + 1 for n in plan.address(entry)[1:]),
        )
        for exhibit in book.printed
        for entry in book.ledger.entries[exhibit.name]
    }


@cache
def cells_of(name):
    """The `cells` of a filing in data."""
    return cells(DATA / name)


def recomputed(workbook, scratch):
    """openpyxl saves no results, so none can be taken on trust."""
    workbook.save(scratch / "formulas.xlsx")
    convert_in_office(scratch / "formulas.xlsx", "xlsx", scratch / "out", scratch)
    return openpyxl.load_workbook(scratch / "out" / "formulas.xlsx", data_only=True)


def mismatches(workbook, places, expected):
    wrong = []
    for name, figure in expected.items():
        _, sheet, row, column = places[name]
        found = workbook[sheet].cell(row, column).value
        wanted = (
            op.DASH if figure.value is None else pytest.approx(float(figure), rel=1e-9, abs=1e-7)
        )
        if found != wanted:
            wrong.append((name, found, figure.value))
    return wrong


@pytest.mark.parametrize("name", FILINGS)
def test_the_stored_results_and_the_formulas_both_give_calcs_figures(built, tmp_path, name):
    path, places = built / name / "filing.xlsx", cells_of(name)
    expected = {key: place[0].figure for key, place in places.items()}
    assert mismatches(openpyxl.load_workbook(path, data_only=True), places, expected) == []
    assert mismatches(recomputed(openpyxl.load_workbook(path), tmp_path), places, expected) == []


@pytest.mark.parametrize("name", EVERY_METHOD | OTHER_KINDS)
def test_each_optional_method_builds_and_is_worked_by_formulas(tmp_path, name):
    folder = (EVERY_METHOD | OTHER_KINDS)[name].write(tmp_path)
    said = build(folder, tmp_path / "built")
    assert said.count("warning: ") == (name in WARNED) and WARNED.get(name, "") in said
    places = cells(folder)
    workbook = openpyxl.load_workbook(tmp_path / "built" / folder.name / "filing.xlsx")
    typed = [
        key
        for key, (entry, sheet, row, column) in places.items()
        if entry.figure.operation.apply and workbook[sheet].cell(row, column).data_type != "f"
    ]
    assert typed == []
    expected = {key: place[0].figure for key, place in places.items()}
    assert mismatches(recomputed(workbook, tmp_path), places, expected) == []


@pytest.mark.parametrize("name", FILINGS)
def test_computed_cells_are_formulas_and_the_rest_are_marked(built, name):
    workbook, computed, formulas = openpyxl.load_workbook(built / name / "filing.xlsx"), 0, 0
    for entry, sheet, row, column in cells_of(name).values():
        cell, operation = workbook[sheet].cell(row, column), entry.figure.operation
        if operation.apply or operation is op.SOLVED:
            computed, formulas = computed + 1, formulas + (cell.data_type == "f")
        assert cell.data_type == "f" or not operation.apply, entry.name
        assert (cell.fill.patternType == "solid") == (
            cell.data_type != "f" and operation is not op.CONSTANT
        )
    assert formulas / computed >= 0.99
    assert all(sheet.print_area for sheet in workbook.worksheets[1:])


def test_formulas_are_readable(built):
    def formula(name, figure):
        _, sheet, row, column = cells_of(name)[figure]
        return openpyxl.load_workbook(built / name / "filing.xlsx")[sheet].cell(row, column).value

    assert formula("2017-12-01", "irr.proof.result.achieved").startswith("=IFERROR(IRR(B")
    assert (
        formula("2020-12-01", "table-v.total.a.2013.major-cases")
        == "=SUM(class_6824:class_8726!G8)"
    )


@pytest.mark.parametrize(
    ("name", "figure", "file", "old", "new", "typed"),
    [
        (
            "2006-12-01",
            "indemnity.triangle.1999.2",
            "indemnity.csv",
            "255451,0",
            "255451,9000",
            9000,
        ),
        (
            "2006-12-01",
            "medical.triangle.1994.10",
            "medical.csv",
            "1994,0,0,0,0,0,0,0,0,0,0",
            "1994,0,0,0,0,0,0,0,0,0,70",
            70,
        ),
        ("2017-12-01", "irr.table-1.commission", "filing.yml", "5.38%", "7%", 0.07),
        (
            "2020-12-01",
            "class.7309.payroll.2013.dollars",
            "payroll.csv",
            "1203000",
            "91203000",
            91203000,
        ),
        (
            "example",
            "profit.capital.companies.synthetic-insurer-a.beta",
            "companies.csv",
            None,
            None,
            1.9,
        ),
    ],
)
def test_a_changed_input_gives_what_a_fresh_calculation_does(
    built, tmp_path, name, figure, file, old, new, typed
):
    places, workbook = cells_of(name), openpyxl.load_workbook(built / name / "filing.xlsx")
    entry, sheet, row, column = places[figure]
    workbook[sheet].cell(row, column).value = typed
    folder = copy(name, tmp_path)
    edit(folder / file, old or f"A,{entry.figure.value},", new or f"A,{typed},")
    fresh = {key: place[0].figure for key, place in cells(folder).items() if key in places}
    hanging = set()
    for each in ancestry(fresh.values()):
        if each.operation is op.SOLVED or not hanging.isdisjoint(each.operands):
            hanging.add(each)
    expected = {key: each for key, each in fresh.items() if each not in hanging}
    assert sum(each.value != places[key][0].figure.value for key, each in expected.items()) > 3
    assert mismatches(recomputed(workbook, tmp_path), places, expected) == []
