"""The tables that a filing may hold: their columns, and the heads that these go by."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.classes.injuries import CATEGORIES
from calc.classes.records import PERMANENT_PARTIAL
from calc.experience.inputs import KINDS
from calc.profit.inputs import MEASURES, TREATMENTS
from ratefiling.read import limits
from ratefiling.read.fields import Field


@dataclass(frozen=True)
class Spec:
    """`unique` tells the rows apart, and its first field tells a row of data from a note.

    `titled` is a pattern for the titles and sheet names that mean this table. Each pair in `unlike`
    is one for those that mean another, and one for those that settle the point. If years or ages
    may run across the top, `across` is the field beneath them. A `relative` table may be in any
    one unit.
    """

    name: str
    chapter: str
    fields: Sequence[Field]
    unique: tuple[str, ...]
    titled: str
    most: int = limits.TABLE_ROWS
    unlike: Sequence[tuple[str, str]] = ()
    across: str = ""
    relative: bool = False

    def field(self, key: str) -> Field:
        return next(each for each in self.fields if each.key == key)


PAID = (
    r"\b(paid|payments|outstanding|reserves?)\b",
    r"incurred|reported|paid (plus |and )?(case|outstanding|os|o s|reserve)",
)
NOT_REPORTED = ("n/a", "na", "#n/a", "nan", "null")
LARGEST = "1e11"
SUBJECTS = ("premium", *KINDS)
FLOWS = (
    "premium_collected",
    "loss_payout",
    "premium_tax",
    "tax_3",
    "dividends",
    "earned_expense",
    "written_expense",
)
_NOT_LOSSES = "factor|ratios?|link|age to age|ldfs?|ata|count|number claims?|severity"
_LOSS_WORDS = "incurred reported case total cumulative amount loss"
_INJURY_NAMES = {
    "death": "1 fatal fatality",
    "permanent_total": "2 pt p_t ptd perm_total permanent_total_disability",
    "major": "3 major_pp major_ppd major_perm major_permanent_partial",
    "minor": "4 minor_pp minor_ppd minor_perm minor_permanent_partial",
    "temporary": "5 temp tt ttd temp_total temporary_total temporary_total_disability",
    "medical_only": "6 7 med_only mo medical_claims_only contract_medical",
    PERMANENT_PARTIAL: "9 pp ppd perm_partial permanent_partial_disability",
}

YEAR = Field(
    "year",
    "year",
    ("policy_year", "manual_year", "accident_year", "calendar_year", "origin", "py"),
    usual=("year", "origin", "policy period", "accident period"),
    beside="policy accident calendar manual origin exposure experience effective period loss",
)
AGE = Field(
    "report",
    "age",
    ("report_level", "report_number", "age", "months", "age_months", "development"),
    "0",
    "800",
    usual=("report", "age", "months", "lag", "maturity", "development", "valuation"),
    beside="development months age number level unit year period lag date",
)
CLASS = Field(
    "class",
    "code",
    ("class_code", "code", "classification"),
    usual=("class",),
    beside="code number manual",
)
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
PAYROLL = Field(
    "payroll",
    "amount",
    ("exposure",),
    usual=("payroll", "exposure", "remuneration"),
    beside="amount audited reported total earned exposure",
)
PREMIUM = Field(
    "premium",
    "amount",
    ("standard_earned_premium", "earned_premium", "standard_premium"),
    usual=("standard premium", "earned premium", "premium"),
    beside="standard earned amount total direct",
)
EFFECTIVE = Field(
    "effective",
    "date",
    ("effective_date", "date"),
    usual=("effective", "date"),
    beside="date rate change benefit law level",
)
RATE = Field(
    "rate",
    "number",
    ("present_rate", "manual_rate", "assigned_risk_manual_rate"),
    "0.01",
    "10000",
    usual=("current rate", "rate"),
    beside="present current approved manual class assigned risk force",
)
NAME = Field(
    "name",
    "name",
    ("class_name", "description", "class_description"),
    optional=True,
    blank=True,
    usual=("phraseology", "class title"),
    beside="class",
)
HAZARD_GROUP = Field(
    "hazard_group",
    "name",
    ("hazard",),
    optional=True,
    blank=True,
    no_value=("0",),
    usual=("hazard group",),
    beside="current code",
)
ON_LEVEL = [
    Field(
        f"{subject}_on_level",
        "number",
        (f"{subject}_on_level_factor",),
        "0.01",
        "100",
        optional=True,
        blank=True,
        usual=("on level factor", "rate level factor", "crl factor")
        if subject == "premium"
        else (f"{subject} level factor", f"{subject} benefit factor"),
        beside="premium current rate" if subject == "premium" else "on benefit loss current",
    )
    for subject in SUBJECTS
]
CASES = Field(
    "cases",
    "count",
    ("claims", "count", "number_of_cases"),
    blank=True,
    usual=("cases", "claims", "claim count", "case count"),
    beside="number reported",
)
AMOUNTS = [
    Field(kind, "amount", (f"reported_{kind}",), blank=True, usual=(kind,), beside=_LOSS_WORDS)
    for kind in KINDS
]
POLICY = Field("policy", "id", ("policy_number", "policy_id"), optional=True)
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


def _triangle(kind: str, other: str) -> Spec:
    amount = Field(
        "amount",
        "amount",
        (kind, "losses", "loss", "incurred", "value"),
        "-1e15",
        blank=True,
        no_value=NOT_REPORTED,
        usual=(kind, "incurred", "loss"),
        beside=_LOSS_WORDS,
    )
    valuation = replace(
        AGE, aliases=(*AGE.aliases, "as_of", "as_of_date"), usual=(*AGE.usual, "calendar year")
    )
    return Spec(
        kind,
        "experience",
        [YEAR, valuation, amount],
        ("year", "report"),
        kind,
        limits.YEARS * limits.REPORTS,
        [
            (other, kind),
            (rf"\b({_NOT_LOSSES})\b", rf"^(?!.*\b({_NOT_LOSSES})\b).*{kind}"),
            (r"(?<!including )(?<!excluding )(?<!incl )(?<!and )medical only", "^$"),
            PAID,
        ],
        "amount",
    )


_SPECS = [
    Spec(
        "premium",
        "experience",
        [YEAR, PREMIUM, *ON_LEVEL],
        ("year",),
        "premium",
        limits.YEARS,
        [("written", "earned")],
    ),
    _triangle(*KINDS),
    _triangle(*reversed(KINDS)),
    Spec(
        "rate_changes",
        "experience",
        [
            EFFECTIVE,
            Field(
                "change",
                "percent",
                ("rate_change",),
                "-0.99",
                "10",
                usual=("change",),
                beside="rate level approved overall average percentage manual",
            ),
        ],
        ("effective",),
        "rate",
        limits.YEARS,
        [("benefit|law", "rate")],
    ),
    Spec(
        "benefit_changes",
        "experience",
        [
            EFFECTIVE,
            *(
                Field(k, "percent", (), "-0.99", "10", usual=(k,), beside="change benefit level")
                for k in KINDS
            ),
            Field(
                "applies_to",
                "choice",
                choices={"accidents": "accidents", "injuries": "accidents", "policies": "policies"},
                optional=True,
            ),
        ],
        ("effective",),
        "benefit|law",
        limits.YEARS,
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
            NAME,
            HAZARD_GROUP,
            *(
                Field(f"underlying_{c}", "number", (), "0", "999", optional=True, blank=True)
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
            NAME,
            HAZARD_GROUP,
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
        ],
        ("year",),
        "claim",
        limits.RECORD_ROWS,
    ),
]
TABLES = {each.name: each for each in _SPECS}
