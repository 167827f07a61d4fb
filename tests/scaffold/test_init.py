"""From the user's own files to a filing, and from that to next year's."""

import shutil

import pytest
from ruamel.yaml import YAML
from small import (
    RATE_CHANGE,
    SETTINGS,
    TRUTH,
    amounts,
    as_csv,
    claims,
    exposure,
    indicated,
    long,
    premium,
    wide,
    workbook,
)  # fmt: skip
from support import DATA, FILINGS, build, cli, contents, edit, faults, pdf_pages, tables

import ratefiling
from ratefiling.scaffold.roll_forward import roll_forward
from ratefiling.scaffold.start import start


def titled(title, kind, scale=1):
    return [[title], *wide(kind, scale, "Policy Year", range(18, 79, 12)), [], ["* Preliminary."]]


@pytest.fixture
def review(tmp_path):
    workbook(
        Cover=[["Synthetic Mutual: rate review"]],
        Premium={
            "A1": [["Earned premium (000s)"], *premium(1, ("Policy Yr", "Std Earned Premium"))],
            "E1": [["Rate history"], *RATE_CHANGE],
        },
        Triangles={
            "A1": titled("Incurred Indemnity (in thousands)", "indemnity"),
            "A13": titled("Incurred Medical (in thousands)", "medical"),
            "J1": titled("Paid Indemnity", "indemnity", 400),
        },
    ).save(tmp_path / "review.xlsx")
    return tmp_path / "review.xlsx"


def settled(folder, settings=SETTINGS):
    """With these settings, and the tables that init found."""
    yaml = YAML()
    whole = yaml.load(settings)
    whole["tables"] = dict(yaml.load(folder / "filing.yml")["tables"])
    yaml.dump(whole, folder / "filing.yml")
    return folder


def test_a_workbook_goes_unedited_to_a_pdf_with_the_right_indication(review, tmp_path):
    folder = tmp_path / "filing"
    said = cli("init", "--from", review, "--out", folder)
    assert "rate_changes: review.xlsx, sheet Premium, E2:F3" in said
    assert "cells J1:P8, starting “Paid Indemnity”" in said  # its scale is in doubt
    assert "paid_indemnity could be review.xlsx sheet 'Triangles' J2:P8" in said
    assert contents(folder).keys() == {"filing.yml", "review.xlsx"}
    assert (folder / "review.xlsx").read_bytes() == review.read_bytes()
    assert "6 faults" in faults(folder), "nothing is assumed"

    for key, given in {
        "filer": "A Mutual",
        "state": "A State",
        "title": "Rate Filing",
        "effective": "1/1/2026",
        "loss_adjustment_expense": "15%",
        "permissible_loss_ratio": "70%",
    }.items():
        edit(folder / "filing.yml", f"{key}: ", f"{key}: {given}  ")
    text = (
        (folder / "filing.yml")
        .read_text()
        .replace("average:\n      method:", "average:\n      method: volume")
    )
    text = text.replace("# selected_trend:\n    #   value:", "selected_trend:\n      value: 0%")
    (folder / "filing.yml").write_text(
        text.replace("    #   reason:\n", "      reason: None seen.\n")
    )
    assert amounts(folder) == TRUTH
    assert build(folder, tmp_path / "out").endswith("; no open warnings\n")
    assert "a change of −10.49%" in " ".join(
        "".join(pdf_pages(tmp_path / "out/filing/filing.pdf")).split()
    )


@pytest.mark.parametrize("name", FILINGS)
def test_every_table_of_a_filing_is_found_whatever_its_file_is_called(tmp_path, name):
    (tmp_path / "mine").mkdir()
    for n, path in enumerate(sorted((DATA / name).glob("*.csv"))):
        title = f"{path.stem}\n" * (path.stem in ("indemnity", "medical", "discount_factors"))
        (tmp_path / "mine" / f"file {n}.csv").write_text(title + path.read_text("utf-8"), "utf-8")
    start([str(tmp_path / "mine")], tmp_path / "filing")
    assert tables(settled(tmp_path / "filing", DATA / name / "filing.yml")) == tables(DATA / name)


def test_several_files_may_be_given(tmp_path):
    pairs = zip(long("indemnity"), long("medical"), strict=True)
    (tmp_path / "a: #1.csv").write_text(
        as_csv([["PY", "Lag", "Ind", "Med"], *([*a, b[2]] for a, b in pairs)])
    )
    (tmp_path / "b.csv").write_text(as_csv(premium()))
    (tmp_path / "c.pdf").write_text("A letter")
    said = cli(
        "init", "--from", "a: #1.csv", "b.csv", "--from", "c.*", "--out", "new", cwd=tmp_path
    )
    assert "c.pdf: the whole file" in said
    assert amounts(settled(tmp_path / "new")) == TRUTH


def test_triangles_are_told_apart_by_a_column_of_their_kind(tmp_path):
    rows = [[kind.title(), *row] for kind in ("indemnity", "medical") for row in long(kind)]
    book = workbook(A=premium(), B=[["Type", "PY", "Lag", "Incurred"], *rows])
    book.save(tmp_path / "review.xlsx")
    start([str(tmp_path / "review.xlsx")], tmp_path / "new")
    assert amounts(settled(tmp_path / "new")) == TRUTH


def test_a_table_of_other_changes_is_not_taken_for_the_rate_history(tmp_path):
    workbook(A=[["Average weekly wage"], ["Date", "Change"], RATE_CHANGE[1]]).save(
        tmp_path / "a.xlsx"
    )
    assert "rate_changes could be" in "".join(start([str(tmp_path / "a.xlsx")], tmp_path / "new"))


def test_paid_triangles_are_placed_beside_incurred_ones(tmp_path):
    workbook(
        Premium=premium(),
        Incurred={
            "A1": titled("Incurred indemnity", "indemnity", 1000),
            "A13": titled("Incurred medical", "medical", 1000),
        },
        Paid={
            "A1": titled("Paid indemnity", "indemnity", 600),
            "A13": titled("Paid medical", "medical", 800),
        },
    ).save(tmp_path / "review.xlsx")
    start([str(tmp_path / "review.xlsx")], tmp_path / "new")
    assert "\n    paid:\n      average:" in (tmp_path / "new" / "filing.yml").read_text()
    read = ratefiling.load(settled(tmp_path / "new")).experience.triangles
    assert {name: each[2018][1].value for name, each in read.items()} == {
        "indemnity": 100_000,
        "medical": 120_000,
        "paid_indemnity": 60_000,
        "paid_medical": 96_000,
    }


def test_one_triangle_of_total_losses_is_taken_as_combined(tmp_path):
    book = workbook(Premium=premium(), Data=titled("Total incurred losses", "medical", 2000))
    book.save(tmp_path / "review.xlsx")
    start([str(tmp_path / "review.xlsx")], tmp_path / "new")
    written = YAML().load(tmp_path / "new" / "filing.yml")
    assert written["tables"]["combined"]["sheet"] == "Data"
    assert "combined" in written["experience"] and "medical" not in written["experience"]


def test_unit_records_are_found(tmp_path):
    workbook(One=exposure(), Two=claims(False)).save(tmp_path / "units.xlsx")
    start([str(tmp_path / "units.xlsx")], tmp_path / "new")
    assert "\nexperience:" in (tmp_path / "new" / "filing.yml").read_text()
    assert indicated(settled(tmp_path / "new")) == pytest.approx(-0.002, abs=0.0001)


def test_init_does_not_choose_between_two_tables_and_says_what_it_guessed(tmp_path):
    book = workbook(Ours=premium(), Theirs=premium(2000), Losses=wide("medical"))
    book.save(tmp_path / "review.xlsx")
    said = "\n".join(start([str(tmp_path / "review.xlsx")], tmp_path / "new"))
    assert "premium could be review.xlsx sheet 'Ours' A1:B7 or review.xlsx sheet 'Theirs'" in said
    assert "sheet 'Losses' A1:G7 is taken as the incurred losses" in said
    assert list(YAML().load(tmp_path / "new" / "filing.yml")["tables"]) == ["combined"]


def test_init_overwrites_nothing(review, tmp_path):
    before = contents(tmp_path)
    assert "never overwritten" in cli("init", "--from", review, "--out", tmp_path, fails=True)
    assert contents(tmp_path) == before


def test_new_keeps_the_workbook_and_lists_every_judgment(review, tmp_path):
    start([str(review)], folder := tmp_path / "filing")
    said = roll_forward(settled(folder), "2026-07-01", str(following := tmp_path / "next"))
    assert sorted(contents(following)) == ["TO-SUPPLY.md", "filing.yml", "review.xlsx"]
    assert amounts(following) == TRUTH
    assert "has no such change" in said
    assert indicated(following) == pytest.approx(0, abs=0.0005)
    for line in (
        "experience.indemnity.average: averaging method = volume",
        "experience.medical.selected_trend: 0%",
        "indication.loss_adjustment_expense: 15%",
        "indication.permissible_loss_ratio: 70%",
    ):
        assert f"- {line}\n" in (following / "TO-SUPPLY.md").read_text()


def test_new_names_the_sheets_of_a_workbook_that_it_keeps(review, tmp_path):
    start([str(review)], folder := tmp_path / "filing")
    settled(folder, SETTINGS.partition("indication:")[0])
    said = roll_forward(folder, "2027-01-01", str(tmp_path / "next"))
    assert "review.xlsx, sheet Triangles, A14:G20 (medical): add the years through 2024" in said
    assert (tmp_path / "next" / "review.xlsx").read_bytes() == review.read_bytes()


def test_new_keeps_a_workbook_of_unit_records(tmp_path):
    workbook(One=exposure(), Two=claims(False), Three=RATE_CHANGE).save(tmp_path / "units.xlsx")
    start([str(tmp_path / "units.xlsx")], folder := tmp_path / "filing")
    edit(folder / "filing.yml", "sheet: Two", "sheet: Two\n    where: {class: 5403}")
    roll_forward(settled(folder), "2026-07-01", str(tmp_path / "next"))
    shutil.rmtree(folder)
    assert indicated(tmp_path / "next") == pytest.approx(0, abs=0.0005)
