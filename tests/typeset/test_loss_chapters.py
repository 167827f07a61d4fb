"""The chapters on experience, expenses, profit and sensitivity are true for each option."""

import re

import pytest
from every_method import DIAGONAL, TRIANGLES
from worked import STEADY, TWO_YEARS, chosen, losses, table

from ratefiling.cache import Cache
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load
from ratefiling.site.search_index import plain
from ratefiling.typeset import glossary, layout, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.shown import show

# Link ratios of 1.5 and 1.5, and then of 1.1.
GROWING = losses({2021: [100, 150, 165], 2022: [200, 300], 2023: [300]})
NEW_BENEFITS = table("effective,indemnity,medical", "2024-01-01,10%,0%")


def book_of(folder):
    return Book(load(folder), Edition(draft=False))


def words(book, tmp_path, chapter="experience"):
    html = narrative.render(book, glossary.terms(book), Cache(tmp_path / "cache", ""))[chapter]
    return " ".join(plain(re.sub("</t[dh]>", " | ", html)).split())


def rows_on_page(exhibit, n=0):
    return [row.label for row in show(exhibit.printed[n], {}).table.rows]


def test_the_opening_names_only_the_years_that_are_averaged(tmp_path):
    said = words(book_of(STEADY.write(tmp_path, {"experience.average_years": 1})), tmp_path)
    assert said.startswith(
        "We project a loss ratio of 69.94% at present rates. It is the loss ratio for policy year "
        "2023 (indemnity 41.23%, medical 28.71%)"
    )
    assert "No change in premium level or benefits is recorded" in said
    assert "We bring premium" not in said
    said = words(book_of(TRIANGLES.write(tmp_path)), tmp_path)
    assert "the weighted average for policy years 2019, 2021, 2022 and 2023" in said
    assert "Each year begins in July, and is named for the calendar year in which it starts" in said


def test_factors_of_one_are_not_printed_but_keep_their_names(tmp_path):
    book = book_of(GROWING.write(tmp_path, benefit_changes=NEW_BENEFITS))
    assert {"indemnity.on-level", "indemnity.factors"} <= set(book.numbers)
    assert not {"medical.on-level", "medical.factors"} & set(book.numbers)
    assert {"medical.on-level", "medical.factors"} <= {each.name for each in book.printed}
    assert book.ledger.find("medical.on-level.2023.factor").figure.value == 1
    said = words(book, tmp_path)
    assert "No change in premium level or medical benefits is recorded" in said
    assert "Indemnity | Parallelogram method | 1.1000 |" in said
    assert "Medical | No development | None | 1.0000 | 1.0000 |" in said


def test_own_prose_may_still_name_an_exhibit_that_is_not_printed(tmp_path):
    folder = GROWING.write(tmp_path, benefit_changes=NEW_BENEFITS)
    (folder / "prose").mkdir()
    (folder / "prose" / "experience.after.md").write_text(
        'See []{ref="medical.factors"}.\n\n::: {exhibit="medical.on-level"}\n:::\n', "utf-8"
    )
    book = book_of(folder)
    assert "See “Medical loss development factors”, in the workbook." in words(book, tmp_path)
    assert any(name.endswith("medical.on-level") for name in book.numbers)


@pytest.mark.parametrize(
    ("key", "report", "row"),
    [
        (
            "selected_factors",
            2,
            "Simple average, all years; selected at report 2–3 | None | 1.0000 | 1.8000",
        ),
        ("selected_factors", "last", "Simple average, all years | Selected | 1.2000 | 1.9800"),
        ("selected_to_ultimate", "last", "Simple average, all years | Selected | 1.2000 | 1.9800"),
        ("selected_to_ultimate", 1, "Selected | None | 1.0000 | 1.2000"),
    ],
)
def test_the_table_of_development_says_what_is_selected(tmp_path, key, report, row):
    settings = {f"experience.indemnity.{key}": f"[{chosen(1.2, report=report)}]"}
    assert f"Indemnity | {row} |" in words(book_of(GROWING.write(tmp_path, settings)), tmp_path)


def test_the_link_ratios_show_ages_and_repeat_no_row(tmp_path):
    by_age = GROWING.tables["indemnity"].replace("year,1,2,3", "year,18,30,42")
    by_report, aged = (
        load(GROWING.write(tmp_path, **tables)).ledger.exhibits["indemnity.factors"]
        for tables in ({}, {"indemnity": by_age})
    )
    assert aged.tables[0].heads() == [("1–2", "18–30"), ("2–3", "30–42"), ("3–Ult", "42–Ult")]
    assert by_report.tables[0].heads()[0] == ("1–2", "")
    assert exhibit_csv(aged) == exhibit_csv(by_report)
    assert rows_on_page(aged)[-2:] == ["Average used", "Selected"]
    assert rows_on_page(aged, 1) == ["Selected"]
    assert "indemnity.factors,indicated,Indicated,1.5000,1.1000" in exhibit_csv(aged)
    assert aged.footnotes()[1][0].endswith(
        "3 years is shown only where there are two or more ratios."
    )


def test_a_trend_in_frequency_or_severity_that_is_not_known_is_not_quoted(tmp_path):
    settings = {"experience.medical.severity.selected_trend": chosen("5%")}
    said = words(book_of(STEADY.write(tmp_path, settings)), tmp_path)
    assert "Losses | Past severity trend | Medical | +5.00% |" in said


def test_macks_errors_are_not_quoted_from_the_workpapers(tmp_path):
    assert "Standard error |" in words(book_of(GROWING.write(tmp_path)), tmp_path)
    said = words(book_of(GROWING.write(tmp_path, {"book.workpapers": "[mack]"})), tmp_path)
    assert "Workpaper 1 has the results for the indemnity triangle." in said
    assert "Standard error" not in said


def test_a_range_that_is_a_workpaper_is_not_quoted_in_the_filing(tmp_path):
    book = book_of(DIAGONAL.write(tmp_path, {"book.workpapers": "[range]"}))
    said = words(book, tmp_path, "sensitivity")
    assert "Workpaper 1 estimates the sampling error" in said
    assert "runs from" not in said


def test_fourteen_reports_stay_on_one_page_with_their_notes_and_chart(tmp_path):
    rows = {y: [1000 + 100 * n for n in range(2024 - y)] for y in range(2010, 2024)}
    exhibit = load(losses(rows).write(tmp_path)).ledger.exhibits["indemnity.factors"]
    marks, notes = exhibit.footnotes()
    tables = [show(each, marks) for each in exhibit.printed]
    assert layout.fit(tables, exhibit.title, notes, series=False).landscape
    assert not layout.fit(tables, exhibit.title, notes, series=False, charts=180).landscape


def test_no_tail_is_spoken_of_where_factors_are_given(tmp_path):
    book = book_of(DIAGONAL.write(tmp_path))
    assert "A change in the tail" not in words(book, tmp_path, "sensitivity")
    assert "Mack" not in words(book, tmp_path)


def test_a_selected_target_and_leverage_are_told_apart_from_the_computed(tmp_path):
    # CAPM is 3% + 1 × 7%, and DCF is 2% × 1.03 + 6%. Reserves are 200, against surplus of 100.
    settings = {"profit.selected_reserve_to_surplus": chosen(2.5)}
    said = words(book_of(TWO_YEARS.write(tmp_path, settings)), tmp_path, "profit")
    assert "We estimate a cost of capital of 9.03%" in said
    assert "We select a target return of 25.00% in its place" in said
    assert "is 2.00. We select 2.50 in its place" in said
    assert "The cash flows show an underwriting result" not in said


# The loss ratio is 69.94%, and the model permits 68.42%, so that +2.22% is indicated.
PRICED = (STEADY + TWO_YEARS).but(
    {"indication.loss_adjustment_expense": "0%", "indication.permissible_loss_ratio": None}
)
INSURER = PRICED.but({"kind": "multiplier", "multiplier.present": 1.5})
LOSS_COSTS = {
    "loss_costs": table("class,loss_cost", "1001,2.20"),
    "present_loss_costs": table("class,loss_cost", "1001,2.20"),
    "payroll": table("class,payroll", "1001,100000"),
}


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        (
            {},
            "each year separately, over periods from 30.0 months for 2023 to 54.0 months for 2021",
        ),
        ({"experience.trend.applied_to": "average"}, "the average loss ratio over 3.5000 years"),
        ({"experience.average_years": 1}, "the loss ratio of 2023 over 2.5000 years"),
        (
            {"experience.exclude_years": "[{year: 2023, reason: Distorted.}]"},
            "each year separately, over periods from 42.0 months for 2022 to 54.0 months for 2021",
        ),
    ],
)
def test_the_trend_period_is_that_of_the_years_trended(tmp_path, settings, sentence):
    settings = {"experience.trend.months": 30, "experience.trend.reason": "Chosen.", **settings}
    assert f"We trend {sentence}" in words(book_of(STEADY.write(tmp_path, settings)), tmp_path)


@pytest.mark.parametrize(
    ("example", "tables", "settings", "cause"),
    [
        (PRICED, {}, {"indication.selected_change": chosen("0%")}, "a change other than"),
        (INSURER, LOSS_COSTS, {"multiplier.selected": chosen(1.6)}, "a multiplier other than"),
    ],
)
def test_rates_that_depart_have_a_cause_and_an_exhibit(tmp_path, example, tables, settings, cause):
    book = book_of(example.write(tmp_path, settings, **tables))
    assert f"because we select {cause}" in words(book, tmp_path, "profit")
    assert "order.return" in book.numbers
    assert book.ledger.find("earned.filed-profit").table.printed
    former = book.ledger.find("profit.loading.earned.profit.filed")
    assert former.figure is book.ledger.find("earned.filed-profit").figure


def test_the_cost_of_capital_moves_an_insurers_multiplier(tmp_path):
    # The modification is 0.6994. At 24%, 1.24 × (50 − 0.75 L) + 750 − 0.25 L = 0, and L = 688.1.
    book = book_of(INSURER.write(tmp_path, **LOSS_COSTS))
    for row, permissible in (("filed", 0.6842), ("cost-of-capital-down-1-point", 0.6881)):
        found = book.ledger.find(f"sensitivity.results.multiplier.{row}.multiplier")
        assert float(found.figure) == round(0.6994 / permissible, 3)
    said = words(book, tmp_path, "sensitivity")
    assert "These tests move the formula multiplier" in said
    assert "indicated change" not in said
    assert "Expense multiplier" not in str(rows_on_page(book.ledger.exhibits["profit.loading"]))


def test_a_tail_below_one_is_noted_and_a_selection_spoken_of_only_if_made(tmp_path):
    book = book_of(GROWING.write(tmp_path))
    assert "below 1" in book.ledger.exhibits["sensitivity.results"].notes[0]
    assert "A change in the tail" not in words(book, tmp_path, "sensitivity")
    settings = {
        f"experience.{kind}.selected_factors": f"[{chosen(1.02, report='last')}]"
        for kind in ("indemnity", "medical")
    }
    settings["experience.indemnity.selected_to_ultimate"] = f"[{chosen(1.2, report=1)}]"
    book = book_of(GROWING.write(tmp_path, settings))
    assert not book.ledger.exhibits["sensitivity.results"].notes
    assert "A change in the tail" in words(book, tmp_path, "sensitivity")


def test_the_proofs_of_a_tail_are_of_the_logarithm_and_off_the_page(tmp_path):
    folder = GROWING.write(tmp_path, {"experience.indemnity.tail": "exponential"})
    exhibit = load(folder).ledger.exhibits["indemnity.tail"]
    assert "Σ residual × ∂ln(y)/∂a" in exhibit_csv(exhibit)
    assert "Proof of a" not in rows_on_page(exhibit)


def test_cases_that_do_not_arise_are_not_spoken_of(tmp_path):
    book = book_of(PRICED.write(tmp_path))
    said = words(book, tmp_path) + words(book, tmp_path, "profit")
    for case in (
        "change in benefits",
        "inception",
        "that spread",
        "affiliates",
        "fund ass",
        "dividends to",
    ):
        assert case not in said
    assets = table("asset,value,tax,yield,spread", "Subsidiary,100,affiliated_stock,,1%")
    book = book_of(PRICED.write(tmp_path, {"profit.provisions.tax_3": "1%"}, assets=assets))
    said = words(book, tmp_path, "profit")
    for case in ("plus that spread", "Dividends from affiliates", "that of the fund assessment"):
        assert case in said
