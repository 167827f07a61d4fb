"""Class credibility: the standards for 100%, and the tables by expected losses and by payroll."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from calc.classes.inputs import CATEGORIES, INJURIES, INJURIES_OF, ByCategory, Credibility
from calc.classes.table_v import Section
from calc.exhibits.model import Column, Exhibit, Line, Row, Table, listing, rows_of
from calc.figures.attempts import Attempts
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError, lift
from calc.figures.formats import CENTS, FACTOR, WHOLE, Format
from calc.figures.functions import (
    carry,
    listed,
    look_up,
    otherwise,
    rounded,
    rounded_up,
    total,
)


@dataclass(frozen=True)
class Standards:
    average_serious: Figure  # in hundreds
    full: dict[str, Figure]  # in dollars
    exhibit: Exhibit


@dataclass(frozen=True)
class CredibilityTable:
    levels: Figure  # a list, from 1 down to 0
    payroll: dict[str, Figure]  # lists, in hundreds
    exhibits: list[Exhibit]

    def credibility(self, payroll: Figure, category: str) -> Figure:
        """That of the highest row which the payroll, in hundreds, reaches."""
        return look_up(payroll, self.payroll[category], self.levels)


def standards(rules: Credibility, b: Section) -> Standards:
    """Standard = a number of cases × their average cost in Table V section B."""
    rows, grid, averages = [], [], {}
    for category in ("serious", "non_serious"):
        block = [
            [
                carry(b.cases[i][-1]),
                carry(b.hundreds["indemnity", i][-1]),
                carry(b.hundreds["medical", i][-1]),
            ]
            for i in INJURIES_OF[category]
        ]
        block.append([total(column) for column in zip(*block, strict=True)])
        for cases, indemnity, medical in block:
            amount = indemnity + medical
            grid.append([cases, indemnity, medical, amount, otherwise(rounded(amount / cases), 0)])
        averages[category] = grid[-1][-1]
        rows += rows_of(
            (INJURIES[i] for i in INJURIES_OF[category]), f"Total {CATEGORIES[category].lower()}"
        )

    serious = rules.serious_cases * averages["serious"]
    non_serious = rules.non_serious_cases * averages["non_serious"]
    hundreds = [serious, non_serious, rules.medical_share * non_serious]
    computed = [standard * 100 for standard in hundreds]
    full = {
        "serious": select(computed[0], rules.selected_serious),
        "non_serious": select(computed[1], rules.selected_non_serious),
    }
    attempts = Attempts()
    for category, standard in full.items():
        if not standard.value:
            message = (
                f"Table V has no {CATEGORIES[category].lower()} case to average; "
                "select the standard"
            )
            attempts.fault(f"classes.credibility.selected_{category}", message)
    attempts.settle()
    full["medical_only"] = rules.medical_share * full["non_serious"]

    name = "credibility.standards"
    heads = [
        ("cases", "Cases", ""),
        ("indemnity", "Indemnity (00s)", ""),
        ("medical", "Medical (00s)", ""),
        ("total", "Total (00s)", "(2) + (3)"),
        ("average", "Average cost (00s)", "(4) ÷ (1)"),
    ]
    costs = [
        Column(key, label, [row[n] for row in grid], WHOLE, formula)
        for n, (key, label, formula) in enumerate(heads)
    ]
    columns = [
        Column(
            "multiple",
            "Multiple",
            [rules.serious_cases, rules.non_serious_cases, rules.medical_share],
            CENTS,
        ),
        Column("base", "Base (00s)", [*averages.values(), non_serious], WHOLE),
        Column("computed", "Computed (00s)", hundreds, WHOLE, "(6) × (7)"),
        Column("dollars", "Computed ($)", computed, WHOLE, "(8) × 100"),
        Column("selected", "Selected ($)", list(full.values()), WHOLE),
    ]
    tables = [
        Table(f"{name}.costs", "Injury type", rows, costs, "Average cost of a case"),
        Table(
            name,
            "Category",
            rows_of(CATEGORIES.values()),
            columns,
            "Expected losses for 100% credibility",
            6,
        ),
    ]
    note = (
        "The base is the average cost of a case, or for medical only the non-serious standard. "
        "With no case, the average is 0."
    )
    exhibit = Exhibit(name, "classes", "Standards for 100% credibility", tables, [note])
    return Standards(averages["serious"], full, exhibit)


def _by_level(
    name: str,
    title: str,
    levels: list[Figure],
    cells: Mapping[str, list[Figure]],
    note: str,
    more: list[Table],
) -> Exhibit:
    rows = [Row(text, text) for text in (CENTS.text(z.value) for z in levels)]
    columns = [
        Column(c.replace("_", "-"), label, cells[c], WHOLE) for c, label in CATEGORIES.items()
    ]
    workings = [
        Table(t.name, t.stub, t.rows or rows, t.columns, t.title, None, printed=False) for t in more
    ]
    return Exhibit(
        name, "classes", title, [Table(name, "Credibility", rows, columns), *workings], [note]
    )


def tables(
    rules: Credibility, full: ByCategory, payroll: Figure | None, expected: ByCategory | None
) -> CredibilityTable:
    """Expected losses at Z = standard × (Z − half a step) ^ (1 ÷ exponent), rounded up.

    `payroll` and `expected` are the filing's own, used where the settings give no conversion.
    """
    levels = [lift(step) / rules.steps for step in range(rules.steps, -1, -1)]
    half_step = lift(1) / rules.steps / 2
    shares = [(z - half_step) ** (1 / rules.exponent) for z in levels[:-1]]
    losses = {
        c: [*(rounded_up(full[c] * share) for share in shares), lift(0)]
        for c in ("serious", "non_serious")
    }
    losses["medical_only"] = [
        rounded(amount * rules.medical_share) for amount in losses["non_serious"]
    ]

    if rules.conversion:
        payroll, expected = rules.conversion.payroll, dict(rules.conversion.expected_losses)
    if not payroll or not expected or not all(amount.value for amount in expected.values()):
        raise MethodError(
            "classes.credibility.conversion",
            "the filing has no expected losses of its own in some category; give these",
        )
    hundreds = payroll / 100
    ratios = {c: rounded(hundreds / expected[c], 4) for c in CATEGORIES}
    payrolls = {c: [rounded(amount * ratios[c]) for amount in losses[c]] for c in CATEGORIES}

    name = "credibility.conversion"
    conversion = [
        Column("payroll", "Payroll (00s)", [hundreds] * len(CATEGORIES), WHOLE),
        Column("expected", "Expected losses", [expected[c] for c in CATEGORIES], WHOLE),
        Column("ratio", "Conversion factor", list(ratios.values()), FACTOR, "(1) ÷ (2)"),
    ]
    workings = [
        Table(
            "credibility.losses.levels",
            "Credibility",
            [],
            [
                Column("z", "Credibility", levels, CENTS),
                Column("share", "Share of the standard", shares, Format(8)),
            ],
            "Levels",
        ),
        listing(
            "credibility.losses.rule",
            [
                Line("exponent", "Exponent", rules.exponent, FACTOR),
                Line("half-step", "Half a step", half_step, Format(3)),
            ],
            "Rule",
            printed=False,
        ),
    ]
    exhibits = [
        _by_level(
            "credibility.losses",
            "Expected loss credibility table",
            levels,
            losses,
            "Each amount is the least expected loss, in dollars, that earns its credibility.",
            workings,
        ),
        Exhibit(
            name,
            "classes",
            "Payroll conversion factors",
            [Table(name, "Category", rows_of(CATEGORIES.values()), conversion)],
        ),
        _by_level(
            "credibility.payroll",
            "Payroll credibility table",
            levels,
            payrolls,
            "Each amount is the least payroll, in hundreds of dollars, that earns its credibility.",
            [],
        ),
    ]
    return CredibilityTable(
        listed(levels), {c: listed(column) for c, column in payrolls.items()}, exhibits
    )
