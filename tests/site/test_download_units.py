"""The units that a CSV from the site states."""

import csv

import pytest
from every_method import EVERY_METHOD
from support import FILINGS
from test_multiplier import CARRIER, MINIMUMS

from ratefiling.exhibit_csv import exhibit_csv, exhibit_download
from ratefiling.read.filing import load

SMALL = EVERY_METHOD | {"carrier": CARRIER.but(MINIMUMS)}
PER_100 = "($ per $100 of payroll)"
# Words that mark a large number as something other than money.
NOT_MONEY = ("cases", "claim", "count", "polic", "time", "variance", "data.received")


def rows(exhibit):
    return list(csv.reader(exhibit_download(exhibit).decode("utf-8-sig").splitlines(True)))


def downloaded(filing, name):
    heads, *body = rows(filing.ledger.exhibits[name])
    return {
        f"{row[0]}.{row[1]}": {head: x for head, x in zip(heads, row, strict=True) if x}
        for row in body
    }


def test_table_v_tells_dollars_from_hundreds_and_thousands(filings):
    table = downloaded(filings["example"], "table-v.total")
    year = next(iter(table.values()))
    assert {"payroll ($000)", "losses ($)", "major ($00)", "major-cases"} <= set(year)
    assert f"pure-premium {PER_100}" in year
    assert list(table.values())[-1]["label"] == f"Pure premium {PER_100}"
    heads = exhibit_csv(filings["example"].ledger.exhibits["table-v.total"]).partition("\n")[0]
    assert heads.startswith("table,row,label,payroll,losses,death-cases,death,")


def test_units_that_go_by_row_are_in_the_labels(filings):
    page = downloaded(filings["2020-12-01"], "class.7309")
    steps = {row["row"]: row for row in page.values() if "serious" in row}
    assert steps["expected"]["label"].endswith("Expected losses ($)")
    assert steps["credibility"]["label"].endswith("Credibility")
    assert steps["proposed"]["label"].endswith(PER_100)


def test_a_per_capita_class_is_allowed_for(tmp_path):
    row = downloaded(load(CARRIER.write(tmp_path)), "rates.comparison")["rates.comparison.0908p"]
    assert row["payroll ($00, or persons if per capita)"] == "10"
    assert row["present ($ per $100 of payroll, or per person if per capita)"] == "96.00"
    assert "change (%)" in row


@pytest.mark.parametrize("name", [*FILINGS, *SMALL])
def test_every_amount_has_a_unit_and_the_numbers_are_those_of_tables(filings, tmp_path, name):
    filing, lacking = filings.get(name) or load(SMALL[name].write(tmp_path)), set()
    for exhibit in filing.exhibits:
        heads, *body = rows(exhibit)
        _, *plain = csv.reader(exhibit_csv(exhibit).splitlines(True))
        assert [sorted(filter(None, x[3:])) for x in body] == [
            sorted(filter(None, x[3:])) for x in plain
        ]
        words = {each.key for x in exhibit.printed for each in x.columns if not each.format}
        for row in body:
            for head, cell in zip(heads[3:], row[3:], strict=True):
                said = f"{row[0]} {head} {row[2]}".lower()
                is_large = head not in words and cell.isdigit() and int(cell) > 2100
                if is_large and not any(each in said for each in ("($", "(%)", *NOT_MONEY)):
                    lacking.add(f"{row[0]} {head}")
    assert lacking == set()
