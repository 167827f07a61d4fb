"""The labels and notes of the class, rate and multiplier exhibits name what their figures are."""

import re
from dataclasses import replace

import pytest
from support import DATA
from test_class_prose import TWO, exhibits, on_page
from test_multiplier import CARRIER, MINIMUMS, POLICIES
from test_order import HELD
from test_order_prose import pages
from worked import LOSS_FREE, near

import calc
import ratefiling
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.typeset.layout import fit
from ratefiling.typeset.shown import show

BY_POLICY = CARRIER.but(MINIMUMS, policies=POLICIES, payroll=None)


def rules(present, proposed):
    return {"multiplier.present_minimum_premium": present, "multiplier.minimum_premium": proposed}


def test_the_present_rule_is_printed_only_where_it_differs(tmp_path):
    f = BY_POLICY.work(tmp_path)
    assert f("rates.rules.{constant,multiplier,cap}.present") == [50, 100, 300]
    assert f("rates.rules.{constant,multiplier,cap}.proposed") == [100, 200, 500]
    same = "{multiplier: 200, constant: 100}"
    assert "rates.rules" not in exhibits(BY_POLICY, tmp_path, rules(same, same))


def test_a_higher_expense_constant_is_not_called_a_minimum_premium(tmp_path):
    # No policy is at a minimum of one times its rate, so three policies each pay $20 more.
    settings = rules("{multiplier: 1, constant: 200}", "{multiplier: 2, constant: 220}")
    said = on_page(exhibits(BY_POLICY, tmp_path, settings)["rates.impact"], tmp_path)
    assert "due to the new expense constant +$60" in said
    said = on_page(exhibits(BY_POLICY, tmp_path)["rates.impact"], tmp_path)
    assert "due to the new expense constant and minimum premiums" in said


def test_premium_with_constants_is_not_called_manual_premium(tmp_path):
    said = pages(BY_POLICY, tmp_path)["rates"]
    # From 10,164 to 12,442.50.
    assert "Premium with expense constants and minimums changes by +22.42%" in said
    assert "affects all 3 policies" in said
    assert "compares the present and proposed expense constant" in said
    said = pages(CARRIER, tmp_path)["rates"]
    assert "Manual premium changes by" in said
    assert "affects 2 of the 3 classes" in said


def test_the_form_reconciles_its_loss_ratio_and_the_chapter_names_a_deviation(tmp_path):
    settings = {"multiplier.size_discount_factor": 0.92}
    f = CARRIER.work(tmp_path, settings)
    assert f("multiplier.form.permissible") == near(f("multiplier.form.expected") - 0.08)
    assert "We apply a deviation to B" in pages(TWO, tmp_path)["multiplier"]
    assert "deviation" not in pages(CARRIER, tmp_path)["multiplier"]


def test_a_class_page_has_no_idle_line_and_repeats_no_rate(tmp_path):
    made = exhibits(LOSS_FREE, tmp_path, rate_selections=HELD)
    said = on_page(made["class.1001"], tmp_path)
    assert not re.search("IBNR|greatest|n/a", said)
    assert "(2) Total losses = (1)" in said
    last = made["class.1001"].on_page[-1].on_page()
    assert not {"indicated", "present"} & {each.key for each in last.columns}
    assert "IBNR" not in on_page(made["table-v.total"], tmp_path)


def test_the_example_says_what_its_factors_and_rating_values_are(filings, tmp_path):
    made = filings["example"].ledger.exhibits

    def said(name):
        return on_page(made[name], tmp_path)

    shown = made["classes.translation"].tables[0].on_page()
    assert [each.label for each in shown.columns] == ["Indemnity", "Medical"]
    assert "medical-death" in exhibit_csv(made["classes.translation"])
    assert "the implied one" in said("classes.translation")
    assert "Accident limit $250,000" in said("values.expected-losses")
    assert "as a share of losses and LAE" in said("values.tax")
    assert "Permissible loss ratio × (1 + indicated change)" in said("rates.values")
    assert "Proposed benefits, average for all losses" in said("classes.tests")
    assert all(all(x.cells[:3]) for x in made["classes.tests"].tables[0].on_page().columns)
    for words in ("Expense constant, per policy", "USL&HW coverage percentage", "Tax multiplier"):
        assert words in said("rates.manual")


def test_the_rating_rules_stand_beside_neither_company(tmp_path):
    manual = exhibits(TWO, tmp_path, MINIMUMS)["rates.manual"]
    tables = [show(replace(each, lines=()), {}) for each in manual.on_page]
    panels = fit(tables, manual.title, [], series=False).panels
    assert not panels[-1].beside
    assert panels[-1].shown.table.title == "Rating rules for all companies"


def test_an_expected_loss_factor_follows_from_the_figures_that_the_prose_names():
    changes = {"classes.rating_values.experience_rating.accident_limit": None}
    results = calc.calculate(ratefiling.load(DATA / "example", changes=changes))
    pure_premium, ratio, factor, published = (
        float(results.figure(name))
        for name in (
            "class.1300.proposed.total",
            "rates.values.factor",
            "values.expected-losses.factors.all.1",
            "rates.manual.1300.expected-loss",
        )
    )
    assert published == pytest.approx(pure_premium * ratio * factor, abs=0.01)
