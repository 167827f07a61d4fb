"""Tiny filings for the examples worked by hand, and ways to calculate them."""

import re
import tempfile
from decimal import ROUND_HALF_UP, Decimal
from itertools import product
from pathlib import Path

import pytest

import calc
import ratefiling
from ratefiling.read.filing import load
from ratefiling.typeset.book import Book, Edition

ABOUT = {
    "format": 2,
    "filer": "Synthetic Bureau",
    "state": "Example State",
    "title": "Worked example",
    "effective": "2026-01-01",
}


def rnd(number, places=0):
    """Half away from zero, on 15 significant digits."""
    return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))


def near(expected, within=1e-9):
    return pytest.approx(expected, rel=1e-9, abs=within)


def floats(figures):
    return [float(each) for each in (figures.values() if hasattr(figures, "values") else figures)]


def chosen(value, **place):
    """A selection, as it is written in the settings."""
    parts = {**place, "value": value, "reason": "Judgment."}
    return "{" + ", ".join(f"{key}: {text}" for key, text in parts.items()) + "}"


def table(head, *rows):
    return "\n".join([head, *rows]) + "\n"


def triangle(rows):
    last = max(map(len, rows.values()))
    lines = [["year", *range(1, last + 1)]]
    lines += [[year, *row, *[""] * (last - len(row))] for year, row in rows.items()]
    return table(*(",".join(map(str, line)) for line in lines))


def settled(amounts):
    """A triangle of two reports, with no development between them."""
    return triangle({y: [x] if y == max(amounts) else [x, x] for y, x in amounts.items()})


def premium(years, amount=10_000):
    return table("year,premium", *(f"{year},{amount}" for year in years))


def _lines(tree, indent=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield f"{indent}{key}:"
            yield from _lines(value, indent + "  ")
        else:
            yield f"{indent}{key}: {value}"


class Worked:
    """Call it with a figure's name for its value; `a.{1,2}.b` gives a list of values."""

    def __init__(self, results):
        self.results, self.exhibits = results, results.exhibits

    def __call__(self, name):
        parts = [part.split(",") for part in re.split("[{}]", name)]
        values = [self.results.figure("".join(each)).value for each in product(*parts)]
        numbers = [None if value is None else float(value) for value in values]
        return numbers if "{" in name else numbers[0]

    def has(self, name):
        try:
            self.results.figure(name)
        except KeyError:
            return False
        return True


class Example:
    """Settings by dotted key and tables as text. In a variation, `None` takes either away."""

    def __init__(self, settings, **tables):
        self.settings, self.tables = settings, tables

    def but(self, settings=(), **tables):
        return Example(self.settings | dict(settings), **(self.tables | tables))

    def __add__(self, other):
        return self.but(other.settings, **other.tables)

    def write(self, parent, settings=(), **tables):
        varied, tree = self.but(settings, **tables), {}
        for key, value in (ABOUT | varied.settings).items():
            if value is not None:
                *path, last = key.split(".")
                branch = tree
                for part in path:
                    branch = branch.setdefault(part, {})
                branch[last] = value
        folder = Path(tempfile.mkdtemp(dir=parent))
        (folder / "filing.yml").write_text(table(*_lines(tree)), "utf-8")
        for name, text in varied.tables.items():
            if text is not None:
                (folder / f"{name}.csv").write_text(text, "utf-8")
        return folder

    def work(self, parent, settings=(), **tables):
        return Worked(calc.calculate(ratefiling.load(self.write(parent, settings, **tables))))

    def chapters(self, parent, settings=(), **tables):
        """The method's own quantities, for steps that no exhibit prints alone."""
        return load(self.write(parent, settings, **tables)).chapters

    def findings(self, parent, settings=(), **tables):
        book = Book(load(self.write(parent, settings, **tables)), Edition(draft=False))
        return "\n".join(map(str, book.findings))

    def unreadable(self, parent, words, settings=(), **tables):
        with pytest.raises(ratefiling.FilingError, match=words):
            ratefiling.load(self.write(parent, settings, **tables))

    def refused(self, parent, faults, settings=(), **tables):
        """The method finds just these faults: pairs of a setting and words of its message."""
        with pytest.raises(calc.MethodError) as caught:
            self.work(parent, settings, **tables)
        found = caught.value.each
        assert [each.setting for each in found] == [setting for setting, _ in faults]
        assert caught.value.setting == faults[0][0]
        for each, (_, words) in zip(found, faults, strict=True):
            assert words in str(each)
            assert words in str(caught.value)


NO_TREND = {f"experience.{kind}.selected_trend": chosen("0%") for kind in ("indemnity", "medical")}


def losses(rows):
    """These indemnity losses, beside medical losses that do not develop."""
    medical = settled(dict.fromkeys(rows, 100))
    return Example(NO_TREND, premium=premium(rows), indemnity=triangle(rows), medical=medical)


# Loss ratios of 41.23% and 28.71% in every year, with no development and no trend.
STEADY = Example(
    NO_TREND,
    premium=premium([2021, 2022, 2023]),
    indemnity=settled(dict.fromkeys([2021, 2022, 2023], 4123)),
    medical=settled(dict.fromkeys([2021, 2022, 2023], 2871)),
)

COMPANIES = (
    "company,beta,dividend_yield,past_dividends,past_earnings,"
    "forecast_earnings,forecast_dividends,forecast_retained"
)
RESERVES = "year,unpaid_losses,unpaid_lae,unearned_premium,surplus"

# With no tax and no yield, investors hold surplus of 250 + L ÷ 4 through year 2, on premium of
# 1,000 and losses of L, and pay expenses of 200 in year 1. Their flows are
#   year 1: 500 − L ÷ 2 − 200 − (250 + L ÷ 4) = 50 − 0.75 L
#   year 2: 500 − L ÷ 2 + (250 + L ÷ 4) = 750 − 0.25 L
# At 25%, 1.25 × (50 − 0.75 L) + 750 − 0.25 L = 0, and L = 812.5 ÷ 1.1875 = 684.21.
TWO_YEARS = Example(
    {
        "profit.premium": 1000,
        "profit.provisions.commission": "0%",
        "profit.provisions.other_acquisition": "20%",
        "profit.provisions.general": "0%",
        "profit.provisions.premium_tax": "0%",
        "profit.market.risk_free": "3%",
        "profit.market.equity_premium": "7%",
        "profit.market.capital_gains_share": "60%",
        "profit.tax.rate": "0%",
        "profit.tax_discount_rate": "21%",
        "profit.selected_cost_of_capital": chosen("25%"),
    },
    patterns=table("from,to,premium_collected,loss_payout", "0,1,100%,0%", "1,2,0%,100%"),
    assets=table("asset,value,tax,yield", "Cash,100,taxable,0%"),
    companies=table(COMPANIES, "Alpha,1,2%,3%,4%,5%,6%,7%"),
    reserves=table(RESERVES, "2023,120,30,50,100"),
)

# Three classes with no losses and no credibility, whose underlying pure premiums are half their
# rates. Premium at present rates is 100 × 2 + 100 × 100 + 9,800 × 1 = 20,000.
CLASSES = "class,underlying_serious,underlying_non_serious,underlying_medical_only"
LOSSES = "class,year,injury,cases,indemnity,medical"
LOSS_FREE = Example(
    {
        "classes.target_change": "0%",
        "classes.multiplier.permissible_loss_ratio": "50%",
        "classes.limits.relativities": "{A: 1}",
        "classes.limits.selected_average_claim": chosen(10_000),
        "classes.credibility.serious_cases": 6,
        "classes.credibility.non_serious_cases": 7,
        "classes.credibility.medical_share": "30%",
        "classes.credibility.exponent": 1,
        "classes.credibility.steps": 1,
        "classes.credibility.selected_serious": chosen(1_000_000),
        "classes.credibility.selected_non_serious": chosen(1_000_000),
        "classes.credibility.conversion.payroll": 100_000,
        "classes.credibility.conversion.expected_losses": (
            "{serious: 1000, non_serious: 1000, medical_only: 1000}"
        ),
    },
    classes=table(CLASSES, "1001,1,0,0", "2002,50,0,0", "3003,0.5,0,0"),
    present_rates=table("class,rate", "1001,2.00", "2002,100.00", "3003,1.00"),
    payroll=table("class,year,payroll", "1001,2023,10000", "2002,2023,10000", "3003,2023,980000"),
    losses=table(LOSSES),
)
