"""Each kind of filing, through the commands: sample, init, tables, new, compare and archive."""

import csv

import openpyxl
import pytest
from support import cli, edit, value
from test_bureau_manual import GROUPS, LOSS_COSTS
from test_multiplier import CARRIER, EXCEPTIONS, MINIMUMS, NO_FORMULA
from worked import chosen, table

from ratefiling.read.filing import load
from ratefiling.scaffold.roll_forward import roll_forward
from ratefiling.scaffold.start import start
from ratefiling.site import search_hits, search_index
from ratefiling.typeset.book import Book, Edition


def rolled(folder, tmp_path):
    roll_forward(folder, "2026-07-01", str(tmp_path / "next"))
    return load(tmp_path / "next")


@pytest.mark.parametrize("kind", ["loss-costs", "multiplier"])
def test_a_sample_is_rolled_forward_and_compared(tmp_path, kind):
    cli("sample", "--kind", kind, "--classes", 3, "--records", 2500, "--out", "old", cwd=tmp_path)
    roll_forward(tmp_path / "old", "2027-12-31", str(tmp_path / "next"))
    said = cli("compare", "--filing", "next", "--against", "old", cwd=tmp_path)
    assert "Loss cost multiplier" in said


def test_a_carriers_filing_is_traced_and_archived(tmp_path):
    filing = ("--filing", CARRIER.write(tmp_path, MINIMUMS))
    trace = cli("explain", *filing, "--figure", "rates.manual.1001.rate", "--depth", 4)
    assert "loss_costs.csv, row 3" in trace
    assert "multiplier.modification" in trace
    assert "1 or more" in cli("explain", *filing, "--figure", "x", "--depth", 0, fails=True)
    cli("archive", *filing, cwd=tmp_path)
    assert list(tmp_path.glob("archive/**/rates.csv"))
    assert "sound" in cli("verify", "--recompute", cwd=tmp_path)


def test_an_unknown_kind_is_refused(tmp_path):
    assert "rates, loss-costs or" in cli("sample", "--kind", "lcm", "--out", tmp_path, fails=True)


def test_the_rates_are_written_for_a_policy_system(tmp_path):
    cli("tables", "--filing", CARRIER.write(tmp_path, MINIMUMS), "--out", tmp_path / "out")
    text = next(tmp_path.glob("out/**/rates.csv")).read_text("utf-8-sig")
    keys = ("class", "mark", "basis", "rate", "minimum_premium")
    assert [[row[key] for key in keys] for row in csv.DictReader(text.splitlines())] == [
        ["0908", "P", "per_capita", "150.00", "250"],
        ["1001", "", "payroll", "3.00", "500"],
        ["2002", "", "payroll", "0.75", "250"],
    ]


def test_a_carriers_next_filing_starts_from_the_rates_that_it_proposed(tmp_path):
    own = table(EXCEPTIONS, "1001,,2,,Judgment.", "2002,,,0.90,Judgment.")
    settings = MINIMUMS | {"multiplier.selected": chosen(1.4)}
    filing = rolled(CARRIER.write(tmp_path, settings, class_exceptions=own), tmp_path)

    def each(column):
        codes = ("0908p", "1001", "2002")
        return [float(value(filing, f"rates.comparison.{code}.{column}")) for code in codes]

    assert each("present") == [140, 4, 0.9]
    assert each("proposed") == [150, 4, 0.75]
    assert value(filing, "rates.bureau-change") == 0
    assert value(filing, "rates.marked.2002.minimum-deleted") == 280


def test_a_selected_multiplier_is_kept_where_there_is_no_formula(tmp_path):
    settings = NO_FORMULA | {"multiplier.selected": chosen(1.4)}
    settings["multiplier.companies"] = "{A Co.: null, B Co.: {deviation: 25%}}"
    filing = rolled(CARRIER.write(tmp_path, settings), tmp_path)
    assert float(value(filing, "multiplier.form.b-co.present")) == 1.75
    assert value(filing, "rates.change") == 0


def test_the_next_loss_cost_filing_keeps_each_class_as_it_is_listed(tmp_path):
    head = "class,underlying_serious,underlying_non_serious,underlying_medical_only,basis"
    folder = LOSS_COSTS.write(
        tmp_path,
        {"multiplier.selected": chosen(2)},
        classes=table(head, "1001M*,2,0,0,", "2002,100,0,0,per capita", "3003,1,0,0,", "9985,,,,"),
        present_rates=LOSS_COSTS.tables["present_rates"] + "9985,a,a\n",
        payroll=LOSS_COSTS.tables["payroll"].replace("2002,2023,10000", "2002,2023,100"),
    )
    old, new = load(folder), rolled(folder, tmp_path)
    entries = new.chapters.schedules[0].entries
    assert [each.label for each in entries] == ["1001M*", "2002", "3003", "9985"]
    assert [each.code for each in entries if each.per_capita] == ["2002"]
    assert [each.code for each in entries if each.individually_rated] == ["9985"]
    for name in ("rates.comparison.2002", "residual.comparison.1001m"):
        assert value(new, f"{name}.present") == value(old, f"{name}.proposed")


def bureau_workbook(path, year, rows):
    book = openpyxl.Workbook()
    book.active.append([f"Synthetic loss costs, effective April 1, {year}"])
    book.active.append(["CLASS CODE", None, "LOSS COST", "RATE", "ELR"])
    for row in rows:
        book.active.append(row)
    book.save(path)
    return str(path)


def test_a_carrier_starts_from_two_of_the_bureaus_workbooks(tmp_path):
    files = [
        bureau_workbook(
            tmp_path / "a.xlsx", 2026, [[908, "P", 100, 300, 9], [7016, "M*", 2, 6, 1]]
        ),
        bureau_workbook(
            tmp_path / "b.xlsx", 2025, [[908, "P", 80, 240, 9], [7016, "M", 2.5, 7, 1]]
        ),
    ]
    said = "\n".join(start(files, tmp_path / "filing", "multiplier"))
    assert "those of 2025 as now in force" in said
    assert "present_rates" not in said  # the bureau's rates are not the carrier's
    settings = tmp_path / "filing" / "filing.yml"
    answers = {
        "filer": "A",
        "state": "B",
        "title": "C",
        "effective": "2026-04-01",
        "  present": 1.2,
    }
    answers |= {"    production": "10%", "    general": "5%", "    taxes": "3%", "    profit": "2%"}
    for key, answer in answers.items():
        edit(settings, f"\n{key}:", f"\n{key}: {answer}")
    filing = load(tmp_path / "filing")
    assert value(filing, "rates.comparison.0908p.present") == 96
    assert float(value(filing, "rates.manual.7016m.rate")) == 2.5


def test_underlying_pure_premiums_keep_one_share_of_the_rate_in_every_group(tmp_path):
    """The groups' rates were held alike, against their experience, which must show again."""
    held = {"classes.industry_groups.selected.Making": chosen(0.8)}
    roll_forward(GROUPS.write(tmp_path, held), "2026-07-01", str(tmp_path / "next"))
    edit(tmp_path / "next" / "filing.yml", "classes:\n", "classes:\n  target_change: 0%\n")
    filing = load(tmp_path / "next")
    assert float(value(filing, "classes.groups.making.indicated")) == pytest.approx(1.6, abs=0.002)


def test_a_carriers_classes_can_be_searched_for(tmp_path):
    book = Book(load(CARRIER.write(tmp_path)), Edition(draft=False))
    bodies = dict.fromkeys((each.key for each in book.chapters), "")
    index = search_index.index(book, bodies, search_hits.entries(book))
    assert '["Class 0908P", "book/rates.html#rates.comparison"' in index
