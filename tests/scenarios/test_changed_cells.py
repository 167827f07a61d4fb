"""A change to one cell, or one more item of a list, does what the same edit to the files does."""

from decimal import Decimal

import pytest
import small
from support import DATA, cli, copy, edit, tables, value

import ratefiling
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load, varied
from ratefiling.variation import Variation

MONTHS = range(18, 79, 12)
IN_THOUSANDS = "tables:\n  premium: {scale: 1000}\n"


def exhibits(filing):
    return {each.name: exhibit_csv(each) for each in filing.exhibits}


def flagged(folder, *flags):
    return load(folder, Variation.of_flags(flags))


def refusal(folder, *flags):
    with pytest.raises(ratefiling.FilingError) as caught:
        flagged(folder, *flags)
    return str(caught.value)


@pytest.fixture
def folder(tmp_path):
    """Premium is in thousands, and the ages of indemnity are in months."""
    files = {"premium": small.premium(scale=1), "indemnity": small.wide("indemnity", ages=MONTHS)}
    return small.write(tmp_path / "small", IN_THOUSANDS, **files)


@pytest.mark.parametrize("age", ["30", "2", "report-2", "30-months", "30.amount"])
def test_a_triangles_cell_is_named_by_its_age_or_its_report(folder, age):
    changed = ratefiling.load(folder, {f"tables.indemnity.2021.{age}": 180_000}).experience
    assert [x.value for x in changed.triangles["indemnity"][2021].values()] == [120e3, 180e3, 200e3]


def test_a_value_is_in_the_units_of_its_table_and_its_trace_names_the_change(folder):
    premium = flagged(folder, "tables.premium.2023=770").chapters.inputs.experience.premium
    assert (premium[2022].value, premium[2023].value) == (680_000, 770_000)
    assert str(premium[2023].source) == "--set tables.premium.2023=770 (× 1,000)"
    assert "this one has 700; give the value in those units" in refusal(
        folder, "tables.premium.2023=770000"
    )


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("tables.premium.2031=1", "no row that the filing uses is 2031"),
        ("tables.indemnity.2021=1", "give its year, then its report"),
        ("tables.indemnity.2023=1", "give its year, then its report"),
        ("tables.indemnity.2023.2=1", "no row that the filing uses is 2023.2"),
        ("tables.premium.2023.premum=1", "end the key with a column: premium"),
        ("tables.premium.2023.year=2024", "the year names the row"),
        ("tables.premium.2023=much", "'much'"),
        ("tables.premium.2023=", "give the cell's new value"),
        ("tables.payroll.8810.2023=1", "the filing has no table payroll"),
        ("tables.rate_selections.8810=1", "the filing has no classes section"),
        ("tables.claims.2023.medical=1", "put a changed copy in the folder"),
        ("premium.2023=1", "give the whole key: tables.premium.2023"),
        ("tables.premium.scael=1", "did you mean scale?"),
        ("indication.assessments+=1%", "is not a list"),
        ("experience.exclude_years+=", "give the item to add"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused_by_name(folder, flag, message):
    said = refusal(folder, flag)
    assert message in said and f"--set {flag}" in said


def test_an_age_that_is_also_another_reports_number_is_refused(tmp_path):
    folder = small.write(tmp_path, indemnity=small.wide("indemnity", ages=range(6)))
    assert "write report-2, or report-3" in refusal(folder, "tables.indemnity.2020.2=1")


def test_items_are_added_to_a_list_without_restating_it(tmp_path):
    """The last five years are averaged. The file leaves out one, and two more are added."""
    listed = "experience:\n  exclude_years: [{year: 2019, reason: A fire.}]\n"
    folder = small.write(tmp_path)
    edit(folder / "filing.yml", "experience:\n", listed)
    key = "experience.exclude_years"
    changed = flagged(folder, f"{key}+=2020", f"{key}+={{year: 2021, reason: Asked.}}")
    left_out = changed.chapters.inputs.experience.settings.exclude_years
    assert [each.year for each in left_out] == [2019, 2020, 2021]
    assert [each.reason[:7] for each in left_out] == ["A fire.", "Set for", "Asked."]


def test_cells_of_the_class_and_profit_tables_give_what_edits_to_the_files_give(tmp_path):
    edited = copy("example", tmp_path)
    edit(edited / "present_rates.csv", "1300,2.99", "1300,3.10")
    edit(edited / "assets.csv", "taxable,3.9", "taxable,4.5")
    (edited / "rate_selections.csv").write_text("class,rate,reason\n0691,7.25,As asked.\n")
    changes = {
        "tables.present_rates.1300": "3.10",
        "tables.assets.treasuries.yield": 4.5,
        "tables.rate_selections.6650": None,
        "tables.rate_selections.691": {"reason": "As asked.", "rate": "7.25"},
    }
    changed = varied(load(DATA / "example"), Variation.of_changes(changes))
    assert changed.chapters.schedules[0].proposed["0691"].value == Decimal("7.25")
    assert exhibits(changed) == tables(edited)


def test_compare_lists_a_changed_cell(folder, tmp_path):
    out = tmp_path / "out"
    cli("compare", "--filing", folder, "--set", "tables.premium.2023=770", "--out", out)
    (listed,) = out.glob("*.csv")
    assert "tables.premium.2023,700,770" in listed.read_text("utf-8")


def test_a_copy_shares_what_it_does_not_change_and_leaves_the_filing_as_it_was(folder):
    filing = load(folder)
    before = exhibits(filing), list(filing.folder.tables["premium"].remarks)
    for each in folder.iterdir():
        each.write_text("spoilt")
    expenses = varied(filing, Variation.of_flags(["indication.loss_adjustment_expense=20%"]))
    assert expenses.chapters.experience is filing.chapters.experience
    premium = varied(filing, Variation.of_flags(["tables.premium.2023=770"]))
    assert value(premium, "indication.indicated") < value(filing, "indication.indicated")
    again = varied(filing, Variation())
    assert (exhibits(again), filing.folder.tables["premium"].remarks) == before
