"""A setting given in Python or by --set does what it would do in the file, and says so."""

import json
import shutil
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from support import DATA, ROOT, build, cli, contents, copy, edit, pdf_pages, tables

import calc
import ratefiling
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load
from ratefiling.variation import Variation

EXAMPLE, PROFIT = DATA / "example", DATA / "2017-12-01"
TREND, COMMISSION = "experience.indemnity.selected_trend", "profit.provisions.commission"
NO_REASON = "Set for this variation, with no reason given."
SET = ("--set", f"{COMMISSION}=7.15%")
NOTICE = f"VARIATION, not the filing: {COMMISSION}=7.15%"


def refusal(changes):
    with pytest.raises(ratefiling.FilingError) as caught:
        calc.calculate(ratefiling.load(EXAMPLE, changes))
    return str(caught.value)


def flagged(*flags):
    return load(EXAMPLE, Variation.of_flags(flags))


def test_changes_give_the_figures_and_names_of_the_same_edits_to_the_file(tmp_path):
    folder = copy("example", tmp_path)
    for old, new in [
        ("commission: 5.50%", "commission: 7.15%"),
        ("average_years: 5", "average_years: 4"),
        ("drop_high_low: true", "drop_high_low: false"),
        ("effective: 2027-12-01", "effective: 2028-01-01"),
        ("off_balance: 1.0100", "off_balance: 1.02"),
        ("  swing: {below: 15%, above: 15%}", ""),
        ("{method: volume}", "{method: simple, latest: 3}"),
    ]:
        edit(folder / "filing.yml", old, new)
    changes = {
        COMMISSION: "7.15%",
        "experience.average_years": 4,
        "experience.medical.average.drop_high_low": False,
        "effective": date(2028, 1, 1),
        "classes.multiplier.off_balance": 1.02,
        "classes.swing": None,
        "experience.indemnity.average": {"method": "simple", "latest": 3},
    }
    varied = load(EXAMPLE, Variation.of_changes(changes))
    assert {each.name: exhibit_csv(each) for each in varied.exhibits} == tables(folder)
    names = [
        [entry.name for entries in each.ledger.entries.values() for entry in entries]
        for each in (varied, load(folder))
    ]
    assert names[0] == names[1]


@pytest.mark.parametrize("key", [TREND, f"{TREND}.value"])
@pytest.mark.parametrize("selected", [True, False])
def test_a_selection_needs_only_its_value_and_drops_the_old_reason(tmp_path, key, selected):
    folder = copy("example", tmp_path)
    if not selected:
        text = (folder / "filing.yml").read_text("utf-8")
        edit(
            folder / "filing.yml",
            text[text.index("    selected_trend") : text.index("  medical:")],
            "",
        )
    trend = calc.calculate(ratefiling.load(folder, {key: "2%"})).figure("indemnity.annual-trend")
    assert (trend.value, trend.note) == (Decimal("0.02"), NO_REASON)


@pytest.mark.parametrize("order", [1, -1])
def test_a_reason_given_with_the_value_is_kept(order):
    flags = [f"{TREND}=2%", f"{TREND}.reason=Objection #3: a=b, as asked."][::order]
    ledger = flagged(*flags).ledger
    assert ledger.find("indemnity.annual-trend").figure.note == "Objection #3: a=b, as asked."
    assert "outpace wages" in ledger.find("medical.annual-trend").figure.note


def test_list_items_are_changed_added_and_removed_by_index():
    def excluded(*flags):
        settings = flagged(*flags).chapters.inputs.experience.settings
        return [(each.year, each.report, each.reason) for each in settings.exclude]

    added = "experience.exclude.1={year: 2018, report: 2, reason: Odd.}"
    assert excluded("experience.exclude.0.year=2019") == [(2019, 1, NO_REASON)]
    assert excluded("experience.exclude.0=", added) == [(2018, 2, "Odd.")]
    assert excluded("experience.exclude=[]") == []


def test_a_table_s_options_can_be_changed(tmp_path):
    folder = copy("2017-12-01", tmp_path)
    (folder / "reserves.csv").rename(folder / "ours.csv")
    edit(folder / "filing.yml", "format: 1\n", "format: 1\ntables: {reserves: ours.csv}\n")
    said = cli("check", "--filing", folder, "--set", "tables.reserves.scale=1000")
    assert "VARIATION, not the filing: tables.reserves.scale=1000" in said
    assert "reserves: ours.csv" in said
    assert "× 1,000, as --set tables.reserves.scale=1000 says" in said


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (COMMISSION, 0.0715, "needs a percent sign"),
        (COMMISSION, "150%", "150% is out of range"),
        (COMMISSION, None, "this setting is required"),
        (COMMISSION, {1, 2}, "give text, a number"),
        ("profit.provisions.comission", "7%", "did you mean commission?"),
        ("profit.provisions.comission", None, "did you mean commission?"),
        ("profit..commission", "7%", "give a setting's dotted key"),
        ("profit.commission", "7%", "check the keys before it"),
        ("experience.exclude.5.year", 2019, "is a list of 1"),
        ("experience.exclude.1", None, "has no item 1"),
        ("indication.credibility.claims", 5, "give either value"),
        ("tables.assets", "../assets.csv", "outside the filing's folder"),
        ("commission", "7%", "or profit.provisions.commission"),
        ("indication.selected_change.reason", "Why.", "selected_change.value is required too"),
        ("status", "filed", "'draft' or 'final'"),
    ],
)
def test_a_fault_names_the_change_and_no_line(key, value, message):
    said = refusal({key: value})
    assert f"the change {key}=" in said
    assert message in said
    assert "filing.yml" not in said


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["commission"], "give KEY=VALUE"),
        (["status=final", "status=draft"], "given twice"),
        (["classes.swing={below: 1%"], "--set classes.swing={below: 1%: this is not a valid YAML"),
        (["classes.target_change=2%"], "--set classes.target_change=2%: the indication selects"),
        (["profit=null"], "This is with --set profit=null"),
    ],
)
def test_a_faulty_flag_is_named(flags, message):
    with pytest.raises(ratefiling.FilingError) as caught:
        flagged(*flags)
    assert message in str(caught.value)


def test_explain_names_the_flag_as_the_source():
    said = cli("explain", "--filing", PROFIT, "--figure", "irr.loss-ratio", *SET)
    assert said.startswith(NOTICE)
    assert f"Input: --set {COMMISSION}=7.15%\n" in said


def test_the_months_of_trend_are_traced_to_a_changed_date():
    months = flagged("effective=2028-01-01").ledger.find("experience.selected-trend.period.months")
    assert str(months.figure.source).startswith("--set effective=2028-01-01 (the months")


def test_python_takes_a_list_or_a_group_as_the_flag_does():
    changes = {"experience.exclude": "[]", "classes.swing": "{below: 10%, above: 20%}"}
    inputs = ratefiling.load(EXAMPLE, changes)
    assert inputs.experience.settings.exclude == ()
    assert inputs.classes.settings.swing.above.value == Decimal("0.2")
    with pytest.raises(TypeError, match="as a dict"):
        ratefiling.load(EXAMPLE, list(changes.items()))


def test_taking_away_what_the_file_does_not_give_is_warned_of(tmp_path):
    flags = ("--set", "experience.indemnity.exclude=[]", "--set", "experience.exclude.0=null")
    said = cli("tables", "--filing", EXAMPLE, "--out", tmp_path, *flags)
    assert said.count("nothing is taken away") == 1
    assert "--set experience.indemnity.exclude=[]: filing.yml does not give this" in said


def test_a_variation_is_not_written_among_the_inputs(tmp_path):
    folder = copy("2017-12-01", tmp_path)
    before = contents(folder)
    for task in ("tables", "build", "compare"):
        assert "own folder" in cli(task, "--filing", folder, "--out", folder, *SET, fails=True)
    assert contents(folder) == before


def test_a_built_variation_says_so_everywhere_and_leaves_the_filing_s_output(tmp_path):
    own = build(PROFIT, tmp_path).splitlines()[0]
    before = contents(tmp_path / own)
    folder = tmp_path / build(PROFIT, tmp_path, *SET).splitlines()[0]
    assert folder.name.startswith("2017-12-01-with-commission-7-15-")
    assert contents(tmp_path / own) == before
    assert all(NOTICE in " ".join(page.split()) for page in pdf_pages(folder / "filing.pdf"))
    assert all(NOTICE in path.read_text("utf-8") for path in folder.rglob("*.html"))
    for sheet in openpyxl.load_workbook(folder / "filing.xlsx"):
        assert sheet["A4"].value == sheet.oddHeader.left.text.strip() == NOTICE
    assert any(" ".join(SET) in path.read_text("utf-8") for path in folder.glob("site/traces/*"))
    assert (folder / "site/csv/VARIATION.txt").read_text("utf-8") == f"{NOTICE}\n"
    assert NOTICE in (tmp_path / "index.html").read_text("utf-8")


def test_tables_of_a_variation_have_a_folder_of_their_own(tmp_path):
    cli("tables", "--filing", PROFIT, "--out", tmp_path)
    before = contents(tmp_path)
    cli("tables", "--filing", PROFIT, "--out", tmp_path, *SET)
    assert before.items() <= contents(tmp_path).items()
    [folder] = tmp_path.glob("2017-12-01-with-*")
    assert (folder / "VARIATION.txt").read_text("utf-8") == f"{NOTICE}\n"
    assert any(",7.15" in path.read_text("utf-8") for path in folder.glob("*.csv"))


def test_compare_sets_a_variation_beside_the_filing(tmp_path):
    folder = shutil.copytree(PROFIT, tmp_path / ("a long name " * 5).strip())
    cli("compare", "--filing", folder, "--against", folder, "--out", tmp_path / "out")
    before = contents(tmp_path / "out")
    said = cli("compare", "--filing", folder, "--out", tmp_path / "out", *SET)
    assert "1 input differs" in said
    assert "74.80%" in said
    assert before.items() <= contents(tmp_path / "out").items()
    assert NOTICE in (tmp_path / said.splitlines()[-1]).read_text("utf-8")
    assert "give --against, or --set" in cli("compare", "--filing", folder, fails=True)


def test_variations_that_read_alike_have_different_names():
    one, other = (Variation.of_flags([f"{TREND}={value}"]) for value in ("2%", "-2%"))
    assert one.suffix != other.suffix


def test_changes_that_do_not_fit_are_counted():
    variation = Variation.of_flags([f"key{n}=1" for n in range(9)])
    assert variation.notice(55) == "VARIATION, not the filing: key0=1; key1=1; and 7 more"


def test_the_notebook_runs(monkeypatch):
    monkeypatch.chdir(ROOT / "docs")
    names = {}
    for cell in json.loads((ROOT / "docs" / "what-if.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["filed"].figure("indemnity.annual-trend").value == Decimal("0.01")
    assert names["varied"].figure("indemnity.annual-trend").value == Decimal("0.02")
    assert NO_REASON in names["tables"][0].as_raw_html()
