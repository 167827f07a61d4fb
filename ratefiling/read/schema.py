"""The tables that a filing may hold: their columns, and the heads that these go by."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from calc.classes.injuries import CATEGORIES
from calc.classes.records import PERMANENT_PARTIAL
from calc.expenses.inputs import LAE
from calc.experience.series import KINDS
from calc.profit.inputs import MEASURES, TREATMENTS
from ratefiling.read import limits
from ratefiling.read.experience_schema import EXPERIENCE_SPECS
from ratefiling.read.fields import Field
from ratefiling.read.multiplier_schema import COMPANY, LOSS_COST, MULTIPLIER_SPECS
from ratefiling.read.specs import (
    AGE,
    CLASS,
    CLASS_FACTS,
    EFFECTIVE,
    LOSS_WORDS,
    MARK,
    NOT_REPORTED,
    PAYROLL,
    POLICY,
    PREMIUM,
    RATE,
    YEAR,
    Spec,
)

LARGEST = "1e11"
FLOWS = (
    "premium_collected",
    "loss_payout",
    "premium_tax",
    "tax_3",
    "dividends",
    "earned_expense",
    "written_expense",
)
_INJURY_NAMES = {
    "death": "1 fatal fatality",
    "permanent_total": "2 pt p_t ptd perm_total permanent_total_disability",
    "major": "3 major_pp major_ppd major_perm major_permanent_partial",
    "minor": "4 minor_pp minor_ppd minor_perm minor_permanent_partial",
    "temporary": "5 temp tt ttd temp_total temporary_total temporary_total_disability",
    "medical_only": "6 7 med_only mo medical_claims_only contract_medical",
    PERMANENT_PARTIAL: "9 pp ppd perm_partial permanent_partial_disability",
}

INJURY = Field(
    "injury",
    "choice",
    ("injury_type", "type_of_injury"),
    choices={
        name: injury for injury, names in _INJURY_NAMES.items() for name in (injury, *names.split())
    },
    usual=("injury", "claim type"),
    beside="type code kind",
)
CASES = Field(
    "cases",
    "count",
    ("claims", "count", "number_of_cases"),
    blank=True,
    usual=("cases", "claims", "claim count", "case count"),
    beside="number reported",
)
AMOUNTS = [
    Field(kind, "amount", (f"reported_{kind}",), blank=True, usual=(kind,), beside=LOSS_WORDS)
    for kind in KINDS
]
CARRIER = Field(
    "carrier",
    "id",
    optional=True,
    blank=True,
    usual=("carrier", "insurer", "company", "naic"),
    beside="code id number name naic",
)
CORRECTION = Field(
    "correction",
    "whole",
    high="99",
    optional=True,
    blank=True,
    usual=("correction", "revision"),
    beside="number sequence seq",
)
_COUNTED_YEAR = Field("year", "whole", (), "1", "200")
_NO_FIGURE = (*NOT_REPORTED, "nmf")


_EXPENSE_HEADS = {
    "commission": ("commission", "commissions"),
    "other_acquisition": ("other acquisition",),
    "general": ("general",),
    "other_tax": ("other tax", "other taxes"),
    "premium_tax": ("premium tax", "taxes", "tax"),
    "losses": ("loss",),
    LAE: ("lae", "loss adjustment"),
}
_EXPENSE_WORDS = "expense expenses incurred amount total direct and brokerage licenses fees"

_SPECS = [
    Spec(
        "expenses",
        "expenses",
        [
            YEAR,
            replace(PREMIUM, low="0.01"),
            Field(
                "written_premium",
                "amount",
                low="0.01",
                optional=True,
                usual=("written premium",),
                beside="standard direct",
            ),
            *(
                Field(key, "amount", optional=True, usual=heads, beside=_EXPENSE_WORDS)
                for key, heads in _EXPENSE_HEADS.items()
            ),
        ],
        ("year",),
        "expense",
        limits.YEARS,
        since=2,
    ),
    Spec(
        "premium_discounts",
        "expenses",
        [
            Field("from", "amount", ("over", "start", "lower_bound", "size")),
            Field("discount", "percent", ("premium_discount", "discount_rate"), "0", "0.99"),
            PREMIUM,
            Field("policies", "count", ("number_of_policies", "policy_count"), optional=True),
        ],
        ("from",),
        "discount",
        limits.LIST_ROWS,
        since=2,
    ),
    Spec(
        "wage_distribution",
        "indication",
        [
            Field(
                "workers",
                "amount or share",
                ("share", "share_of_workers", "number_of_workers"),
                usual=("workers", "employees", "claimants"),
                beside="share number count",
            ),
            Field(
                "wage",
                "amount or share",
                ("average_wage", "weekly_wage", "ratio", "wage_ratio"),
                optional=True,
                usual=("wage",),
                beside="average weekly ratio to state saww",
            ),
            Field("total_wages", "amount or share", ("total_weekly_wages",), optional=True),
        ],
        ("workers",),
        "wage",
        limits.LIST_ROWS,
        since=2,
        may_repeat=True,
    ),
    Spec(
        "patterns",
        "profit",
        [
            Field("from", "number", ("start",), "-1", "200"),
            Field("to", "number", ("end",), "-1", "200"),
            *(Field(key, "percent", (), "-1", "1", optional=n > 1) for n, key in enumerate(FLOWS)),
            *(
                Field(key, "number", (f"cumulative_{key}",), "0", "1", optional=True)
                for key in ("written", "earned")
            ),
        ],
        ("from",),
        "pattern",
        limits.LIST_ROWS,
    ),
    Spec(
        "accident_years",
        "profit",
        [
            _COUNTED_YEAR,
            *(
                Field(key, "percent", (f"accident_year_{n}",), "-1", "1")
                for n, key in enumerate(("first", "second"), 1)
            ),
        ],
        ("year",),
        "accident year",
        limits.LIST_ROWS,
    ),
    Spec(
        "discount_factors",
        "profit",
        [_COUNTED_YEAR, Field("factor", "number", ("discount_factor",), "0.01", "1")],
        ("year",),
        "discount",
        limits.LIST_ROWS,
    ),
    Spec(
        "assets",
        "profit",
        [
            Field(
                "asset", "name", ("name", "invested_assets"), usual=("asset class", "asset type")
            ),
            Field("value", "amount", ("market_value", "assets")),
            Field("tax", "choice", ("tax_treatment",), choices={each: each for each in TREATMENTS}),
            Field("yield", "percent", ("pre_tax_return",), "-1", "1", blank=True),
            Field("spread", "percent", (), "-1", "1", optional=True, blank=True),
        ],
        ("asset",),
        "asset|portfolio",
        limits.LIST_ROWS,
        relative=True,
    ),
    Spec(
        "companies",
        "profit",
        [
            Field("company", "name", ("name",)),
            Field("beta", "number", (), "-5", "10", blank=True, no_value=_NO_FIGURE),
            *(
                Field(key, "percent", (), "-1", "5", blank=True, no_value=_NO_FIGURE)
                for key in MEASURES
                if key != "beta"
            ),
        ],
        ("company",),
        "compan",
        limits.LIST_ROWS,
    ),
    Spec(
        "reserves",
        "profit",
        [
            YEAR,
            Field("losses", "amount", ("unpaid_losses",), usual=("loss reserves",)),
            Field("lae", "amount", ("unpaid_lae",), usual=("lae reserves",)),
            Field("unearned", "amount", ("unearned_premium",), usual=("upr", "uepr")),
            Field("surplus", "amount", ("policyholder_surplus", "policyholders_surplus"), "0.01"),
        ],
        ("year",),
        "reserve|surplus",
        limits.YEARS,
        relative=True,
    ),
    Spec(
        "classes",
        "classes",
        [
            CLASS,
            *CLASS_FACTS,
            *(
                Field(f"underlying_{c}", "number", (), "0", "10000", optional=True, blank=True)
                for c in CATEGORIES
            ),
            *(
                Field(f"adjustment_{c}", "amount", (), "-1e15", optional=True, blank=True)
                for c in CATEGORIES
            ),
        ],
        ("class",),
        r"^class( list)?$|list class",
        limits.CLASSES,
    ),
    Spec(
        "present_rates",
        "classes",
        [
            CLASS,
            # A bureau prints "A" for a class that is rated risk by risk.
            replace(RATE, low="0", blank=True, no_value=("a", "(a)")),
            replace(EFFECTIVE, optional=True, blank=True),
            *CLASS_FACTS,
        ],
        ("class",),
        "(present|current|manual) rate",
        10 * limits.CLASSES,
        [("proposed|selected|selection|history|prior", "present|current|manual")],
    ),
    Spec(
        "rate_history",
        "classes",
        [CLASS, EFFECTIVE, RATE],
        ("class", "effective"),
        "history|prior rate|earlier rate",
    ),
    Spec(
        "payroll",
        "classes",
        [CLASS, YEAR, PAYROLL],
        ("class", "year"),
        "payroll|exposure",
        across="payroll",
    ),
    Spec(
        "losses",
        "classes",
        [
            CLASS,
            YEAR,
            INJURY,
            CASES,
            *AMOUNTS,
            *(Field(f"translated_{k}", "amount", optional=True, blank=True) for k in KINDS),
        ],
        ("class", "year", "injury"),
        "loss",
    ),
    Spec(
        "table_v",
        "classes",
        [
            Field("section", "choice", choices={each: each for each in ("a", "b", "c", "excess")}),
            YEAR,
            replace(INJURY, choices={**INJURY.choices, "all": "all"}),
            CASES,
            *AMOUNTS,
            replace(PAYROLL, optional=True, blank=True),
            Field("medical_in_total", "amount", optional=True, blank=True),
        ],
        ("section", "year", "injury"),
        "table v",
    ),
    Spec(
        "translation",
        "classes",
        [
            YEAR,
            replace(INJURY, optional=True),
            *(Field(k, "number", (), "0", "1000", blank=k == "indemnity") for k in KINDS),
        ],
        ("year", "injury"),
        "translation",
    ),
    Spec(
        "adjustment_factors",
        "classes",
        [YEAR, *(Field(c, "number", (), "-10", "100") for c in CATEGORIES)],
        ("year",),
        "adjustment|ibnr",
    ),
    Spec(
        "rate_selections",
        "classes",
        [
            CLASS,
            replace(RATE, aliases=("selection", "selected_rate"), usual=()),
            Field("reason", "text", ("basis",)),
        ],
        ("class",),
        "select",
    ),
    Spec(
        "exposure",
        "records",
        [
            YEAR,
            CLASS,
            replace(PAYROLL, low=f"-{LARGEST}", high=LARGEST),
            replace(PREMIUM, low=f"-{LARGEST}", high=LARGEST, optional=True),
            replace(AGE, optional=True, usual=("report",), beside="number level unit"),
            POLICY,
            CARRIER,
            CORRECTION,
        ],
        ("year",),
        "exposure|polic",
        limits.RECORD_ROWS,
    ),
    Spec(
        "claims",
        "records",
        [
            YEAR,
            AGE,
            CLASS,
            INJURY,
            Field(
                "accident",
                "id",
                ("accident_id", "accident_number"),
                optional=True,
                blank=True,
                usual=("occurrence", "catastrophe"),
                beside="id number",
            ),
            Field("claim", "id", ("claim_number", "claim_id"), optional=True),
            replace(POLICY, blank=True),
            CARRIER,
            CORRECTION,
            *(
                replace(
                    each,
                    aliases=(f"incurred_{each.key}", f"{each.key}_incurred"),
                    high=LARGEST,
                    blank=False,
                )
                for each in AMOUNTS
            ),
            *(
                Field(
                    f"paid_{kind}",
                    "amount",
                    (f"{kind}_paid",),
                    high=LARGEST,
                    optional=True,
                    usual=(f"paid {kind}",),
                    beside="total cumulative amount loss to date",
                    since=2,
                )
                for kind in KINDS
            ),
        ],
        ("year",),
        "claim",
        limits.RECORD_ROWS,
    ),
]
TABLES = {each.name: each for each in (*EXPERIENCE_SPECS, *_SPECS, *MULTIPLIER_SPECS)}


def _with_loss_costs() -> Iterator[Spec]:
    """A present rate beside the loss cost is the residual market's."""
    present = TABLES["present_rates"]
    fields = [replace(f, optional=True) if f.key == "rate" else f for f in present.fields]
    yield replace(present, fields=[fields[0], LOSS_COST, *fields[1:]], titled="loss cost|rate")
    for spec in (TABLES["rate_selections"], TABLES["rate_history"]):
        cost = replace(
            LOSS_COST, aliases=("selected_loss_cost",), low="0.0001", blank=False, no_value=()
        )
        yield replace(spec, fields=[cost if f.key == "rate" else f for f in spec.fields])


def _of_a_carrier() -> Iterator[Spec]:
    payroll, present = TABLES["payroll"], TABLES["present_rates"]
    fields = [CLASS, replace(YEAR, optional=True), PAYROLL, COMPANY]
    yield replace(payroll, fields=fields, unique=("class", "year", "company"))
    yield replace(present, fields=[*present.fields[:2], COMPANY, MARK], unique=("class", "company"))


# As each kind of filing reads them.
TABLES_OF = {
    "rates": TABLES,
    "loss_costs": TABLES | {each.name: each for each in _with_loss_costs()},
    "multiplier": TABLES | {each.name: each for each in _of_a_carrier()},
}
