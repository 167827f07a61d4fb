"""The synthetic filings that the benchmark builds."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from ratefiling.synthetic.sample import write_sample

# The sections that `sample` leaves out.
RATING_PLANS = """
excess:
  limits: [100000, 250000, 500000, 1000000]
  deductibles: {amounts: [500, 1000, 5000], safety_factor: 90%}
rating_plan: {form: ncci, g: 10, split_point: 18500, per_claim_limit: 250000}
"""
# Both sides change the experience or the profit model, so no case is a copy of another.
SCENARIO_TABLE = """
scenario_tables:
  trend-and-profit:
    figure: {figure}
    rows:
      setting: [experience.indemnity.selected_trend, experience.medical.selected_trend]
      values: [0%, 1.5%, 3%]
    columns: {{setting: profit.selected_cost_of_capital, values: [9%, 10%, 11%]}}
"""


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype={"class": str})


def _with_letters(prefix: str, numbers: pd.Series[int]) -> pd.Series[str]:
    return prefix + numbers.astype(str).str.zfill(8)


def plain(scratch: Path, classes: int, records: int = 0) -> Path:
    """What `sample` writes, but with letters in its claim and accident numbers, as is usual."""
    folder = scratch / f"classes-{classes}"
    write_sample(folder, classes, 1, records)
    claims = _read(folder / "claims.csv")
    claims["claim"] = _with_letters("WC", claims["claim"])
    claims["accident"] = _with_letters("AC", claims["accident"])
    claims.to_csv(folder / "claims.csv", index=False)
    return folder


def a_rate(filing: Path) -> str:
    """The name of the figure that is the first class's proposed rate."""
    return f"rates.comparison.{_read(filing / 'classes.csv')['class'][0]}.proposed"


def with_rating_plans(scratch: Path, classes: int) -> Path:
    """A filing that also has excess losses, a rating plan, and each risk's modification.

    For those, a policy keeps its number from year to year, and each claim is given to a policy.
    """
    folder = plain(scratch, classes)
    exposure, claims = _read(folder / "exposure.csv"), _read(folder / "claims.csv")
    within_class = exposure.groupby(["policy_year", "class"]).cumcount()
    of_claim = claims["accident"].factorize()[0] % (within_class.max() + 1)
    for name, table, numbers in (
        ("exposure", exposure, within_class),
        ("claims", claims, of_claim),
    ):
        table["policy"] = "P" + table["class"] + "-" + pd.Series(numbers).astype(str)
        table.to_csv(folder / f"{name}.csv", index=False)
    with (folder / "filing.yml").open("a", encoding="utf-8") as settings:
        settings.write(RATING_PLANS)
    return folder
