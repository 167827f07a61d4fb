"""The class, rate and multiplier chapters say what is true of the filing in hand."""

import re

import pytest
from test_multiplier import CARRIER, EXCEPTIONS, MINIMUMS
from test_order import HELD, ORDER
from test_order_prose import pages
from test_prose import write_prose
from worked import CLASSES, LOSS_FREE, LOSSES, STEADY, chosen, near, table

from ratefiling.cache import Cache
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load
from ratefiling.site.search_index import plain
from ratefiling.typeset import glossary, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.requested import exhibits_named
from ratefiling.typeset.sections import ExhibitHtml
from ratefiling.typeset.table_html import Tables

INDICATED = (LOSS_FREE + STEADY).but(
    {
        "classes.target_change": None,
        "classes.multiplier.permissible_loss_ratio": None,
        "indication.loss_adjustment_expense": "0%",
        "indication.permissible_loss_ratio": "69.94%",
    }
)
# Rates of 2.00 × 1.5, 0.50 × 1.5 and 100 × 1.5 for A, and nine tenths of those for B.
TWO = CARRIER.but(
    {"multiplier.companies": "{A: {present: 1.2}, B: {present: 1.5, deviation: -10%}}"}
)


def on_page(exhibit, tmp_path):
    html = ExhibitHtml(exhibit, "", Tables(Cache(tmp_path / "cache", ""))).for_site(None)
    return " ".join(plain(html).split())


def exhibits(example, tmp_path, settings=(), **tables):
    return load(example.write(tmp_path, settings, **tables)).ledger.exhibits


def test_a_class_page_ends_with_the_rate_that_the_bureau_proposed(filings):
    ledger = filings["2020-12-01"].ledger
    code = next(name for name in ledger.exhibits if name.startswith("class.6824"))
    found = [ledger.find(f"{code}.final.{key}").figure for key in ("indicated", "proposed")]
    assert list(map(float, found)) == [7.38, 9.08]
    assert ledger.exhibits[code].printed[-1].rows[0].key == "final"
    assert "is selected" in ledger.exhibits[code].notes[0]


def test_class_pages_keep_one_shape_whatever_sets_their_rates(tmp_path):
    # Class 1001 indicates 4.00 × 20,000 ÷ 20,200 or so, and is held to 2.00 × 1.1.
    classes = table(CLASSES, "1001,2,0,0", "2002,50,0,0", "3003,0.5,0,0")
    limits = {"classes.swing": "{below: 10%, above: 10%}"}
    held = table("class,rate,reason", "2002,95.00,Held.")
    f = LOSS_FREE.work(tmp_path, limits, classes=classes, rate_selections=held)
    assert f("class.1001.final.{present,lowest,highest,proposed,change}") == near(
        [2, 1.8, 2.2, 2.2, 0.1]
    )
    assert f("class.2002.final.{selected,proposed,change}") == near([95, 95, -0.05])
    assert not f.has("class.2002.final.offset")
    made = exhibits(LOSS_FREE, tmp_path, limits, classes=classes, rate_selections=held)
    limited, selected, offset = found = [made[f"class.{x}"] for x in (1001, 2002, 3003)]
    assert limited.notes[0] == "The proposed rate is at the upper swing limit."
    assert "is selected" in selected.notes[0]
    assert "× the offset for other classes’ selections" in offset.notes[0]
    assert len({len(each.footnotes()[1]) for each in found}) == 1
    assert len({tuple(x.key for t in each.printed for x in t.columns) for each in found}) == 1


def test_a_class_page_shows_the_order(tmp_path):
    f = LOSS_FREE.work(tmp_path, ORDER)
    assert f("class.2002.final.{indicated,proposed,change}") == near([100, 90, -0.1], 0.011)
    note = exhibits(LOSS_FREE, tmp_path, ORDER)["class.2002"].notes[0]
    assert note == "The ordered rate is the indicated rate × the order factor."


def test_summaries_are_not_said_to_be_limited_and_backed_out_pure_premiums_are_disclosed(tmp_path):
    said = pages(LOSS_FREE, tmp_path)
    assert "applies no limit to any claim" in said["classes"]
    assert "Claims are limited" not in said["classes"]
    assert "for 2023 is" in said["classes"]
    assert not re.search("back(ed)? (them )?out", said["classes"] + said["class-book"])
    partly = INDICATED.but(
        classes=table(CLASSES, "1001,,,", "2002,50,0,0", "3003,0.5,0,0"),
        losses=table(LOSSES, "1001,2023,minor,1,100,100"),
    )
    said = pages(partly, tmp_path)
    assert "Some classes’ underlying pure premiums were not supplied" in said["classes"]
    made = exhibits(partly, tmp_path)
    assert "Line (9) is backed out of the present rate." in made["class.1001"].notes[1]
    assert "backed out" not in made["class.2002"].notes[1]


def test_a_missed_target_is_said_to_be_missed(tmp_path):
    assert "do not meet" not in pages(LOSS_FREE, tmp_path)["rates"]
    # A given rate test factor leaves every rate a tenth above a target of no change.
    said = pages(LOSS_FREE, tmp_path, {"classes.multiplier.rate_test": 1.1})
    assert "The difference is +10.000%" in said["rates"]
    assert "do not meet that change" in said["rates"]
    assert "is taken as given" in said["classes"]


def test_two_standards_are_told_apart_only_where_there_are_two(tmp_path):
    assert "These standards differ" not in pages(INDICATED, tmp_path)["classes"]
    credibility = "{claims: 100, full_standard: 400, complement: 0%, reason: Judgment.}"
    settings = {"indication.credibility": credibility}
    assert "These standards differ" in pages(INDICATED, tmp_path, settings)["classes"]


def test_the_effect_on_premium_is_given_net_of_the_off_balance(tmp_path):
    # Losses are just as permitted, so the whole change is the off-balance's 1.1 ÷ 1.
    settings = {"classes.multiplier.off_balance": 1.1, "indication.present.off_balance": 1}
    f = INDICATED.work(tmp_path, settings)
    assert f("rates.impact.standard.{manual,off-balance,net}") == near([0.1, 1.1, 0], 0.0001)
    said = pages(INDICATED, tmp_path, settings)["rates"]
    assert "Manual premium changes by +10.00%" in said
    assert "standard premium changes by 0.00%" in said
    assert "off-balance" not in pages(INDICATED, tmp_path)["rates"]


def test_every_company_has_its_count_and_its_largest_changes(tmp_path):
    # A goes from 96, 3.00 and 0.60 to 150, 3.00 and 0.75; B from 120, 3.75 and 0.75 to 135, 2.70
    # and 0.68.
    f = TWO.work(tmp_path)
    assert f("rates.movement.a.{increased,decreased,unchanged}") == [2, 0, 1]
    assert f("rates.movement.b.{increased,decreased,unchanged}") == [1, 2, 0]
    assert f("rates.movement.{a,b}.increase") == near([150 / 96 - 1, 135 / 120 - 1])
    assert f("rates.movement.b.decrease") == near(2.70 / 3.75 - 1)
    assert f("multiplier.companies.{a,b}.selected") == [1.5, 1.35]
    assert "Of 3 classes" not in pages(TWO, tmp_path)["rates"]
    assert "Of 3 classes" in pages(CARRIER, tmp_path)["rates"]


def test_a_modification_that_no_rate_uses_is_called_support(tmp_path):
    assert "do not enter" not in pages(CARRIER, tmp_path)["multiplier"]
    said = pages(CARRIER, tmp_path, {"multiplier.selected": chosen(1.4)})["multiplier"]
    assert "do not enter any rate" in said


@pytest.mark.parametrize(
    ("example", "with_reasons"),
    [
        (
            LOSS_FREE.but({"classes.rating_values.expected_loss": "40%"}, rate_selections=HELD),
            "rates.selections",
        ),
        (
            CARRIER.but(MINIMUMS, class_exceptions=table(EXCEPTIONS, "2002,,,0.70,Held.")),
            "multiplier.exceptions",
        ),
    ],
    ids=["bureau", "carrier"],
)
def test_the_manual_stands_alone_and_gives_no_reasons(example, with_reasons, tmp_path):
    filing = load(example.write(tmp_path))
    made, about = filing.ledger.exhibits, filing.about
    manual = on_page(made["rates.manual"], tmp_path)
    for words in (about.filer, about.state, f", {about.effective.year}", "per $100 of payroll"):
        assert words in manual
    assert not re.search("Held|Selected|indicated|Basis", manual)
    assert ("Rating rules" in manual) == ("Minimum premium" in manual)
    assert "Held" not in on_page(made["rates.marked"], tmp_path)
    assert "Held." in on_page(made[with_reasons], tmp_path)


def test_the_support_for_the_rating_values_is_printed_apart_and_keeps_its_names(filings):
    made = filings["example"].ledger.exhibits
    assert "rates.manual.rules,level," in exhibit_csv(made["rates.manual"])
    assert "rates.values,level," in exhibit_csv(made["rates.values"])


def test_translation_factors_of_one_are_printed_only_if_prose_embeds_them(tmp_path):
    folder = INDICATED.write(tmp_path, losses=table(LOSSES, "1001,2023,minor,1,100,100"))
    book = Book(load(folder), Edition(draft=False))
    assert "classes.translation" in book.ledger.exhibits
    assert "classes.translation" not in book.numbers
    text = 'See []{ref="classes.translation"}.\n\n::: {exhibit="classes.translation"}\n:::\n'
    write_prose(folder, "classes.after.md", text)
    book = Book(load(folder), Edition(draft=False))
    html = narrative.render(book, glossary.terms(book), Cache(tmp_path / "cache", ""))["classes"]
    assert f"Exhibit&nbsp;{book.numbers['classes.translation']}" in html


def test_a_class_change_lists_only_the_causes_that_move_it(tmp_path):
    filing = load(LOSS_FREE.write(tmp_path, {"classes.target_change": "10%"}))
    (exhibit,) = exhibits_named(filing, ["class-change.2002"])
    steps = exhibit.tables[0]
    # With no losses and no credibility, its own experience takes all and credibility gives it back.
    causes = ["present", "overall", "experience", "credibility", "total"]
    assert [row.key for row in steps.on_page().rows] == causes
    assert "class-change.2002.swing.change" in {each.name for each in steps.entries()}
