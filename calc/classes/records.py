"""Unit statistical records, summed with plain pandas. Tracing starts at the sums.

Amounts are whole cents, so that sums are exact whatever the order of the records.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.inputs import INJURIES, LOST_TIME, PARTS, ClassYear, Part
from calc.core.figure import Figure, Source, given
from calc.experience.inputs import KINDS, Triangle


def dollars(cents: Any) -> Decimal:
    whole, part = divmod(int(cents), 100)
    return Decimal(f"{int(cents)}e-2") if part else Decimal(whole)


def _rows(sums: pd.DataFrame) -> dict[Any, Any]:
    return dict(zip(sums.index, sums.to_numpy().tolist(), strict=True))


@dataclass(frozen=True)
class Records:
    """`exposure`: year, class, payroll, premium. `claims`: year, report, class, injury, accident,
    indemnity, medical. Each report restates every claim of its year.
    """

    exposure: pd.DataFrame
    claims: pd.DataFrame
    exposure_file: str = "exposure"
    claims_file: str = "claims"

    @cached_property
    def latest_report(self) -> dict[int, int]:
        """The report each year has reached, whether or not it has claims."""
        years = sorted(self.exposure["year"].unique().tolist())
        if self.claims.empty:
            return {year: years[-1] - year + 1 for year in years}
        valued = max(
            years[-1],
            *(year + report - 1 for year, report in self.by_report if year <= years[-1]),
            0,
        )
        last = max(report for _, report in self.by_report)
        return {year: min(last, valued - year + 1) for year in years}

    @cached_property
    def latest(self) -> pd.DataFrame:
        """The claims as they stand at their year's latest report."""
        reached = np.zeros(10_000, np.int8)
        reached[list(self.latest_report)] = list(self.latest_report.values())
        return self.claims[
            self.claims["report"].to_numpy() == reached[self.claims["year"].to_numpy()]
        ]

    @cached_property
    def by_report(self) -> dict[tuple[int, int], list[int]]:
        """The count, indemnity and medical of each year's reports."""
        groups = self.claims.groupby(["year", "report"])
        return _rows(groups.size().to_frame("n").join(groups[list(KINDS)].sum()))

    def exposure_by_year(self, column: str) -> dict[int, Figure]:
        sums = self.exposure.groupby("year")[[column]].sum()
        return {
            year: given(dollars(cents), Source(self.exposure_file, 0, column, f"sum for {year}"))
            for year, (cents,) in _rows(sums).items()
        }

    def triangle(self, kind: str) -> Triangle:
        def cell(year: int, report: int) -> Figure:
            n, *amounts = self.by_report.get((year, report), (0, 0, 0))
            remark = f"sum of the {n:,} records of {year} at report {report}"
            return given(
                dollars(amounts[KINDS.index(kind)]), Source(self.claims_file, 0, kind, remark)
            )

        return {
            year: {report: cell(year, report) for report in range(1, last + 1)}
            for year, last in self.latest_report.items()
        }

    def class_years(
        self, codes: Sequence[str], years: Sequence[int]
    ) -> dict[str, dict[int, ClassYear]]:
        payrolls = _rows(self.exposure.groupby(["class", "year"], observed=True)[["payroll"]].sum())
        groups = self.latest[self.latest["year"].isin(years)].groupby(
            ["class", "year", "injury"], observed=True
        )
        sums = _rows(groups.size().to_frame("n").join(groups[list(KINDS)].sum()))

        def class_year(code: str, year: int) -> ClassYear:
            cases, reported = {}, {}
            for injury, label in INJURIES.items():
                n, *amounts = sums.get((code, year, injury), (0, 0, 0))
                which = (
                    f"the {label.lower()} claims of class {code} in {year}, at the latest report"
                )
                if injury in LOST_TIME:
                    cases[injury] = given(
                        Decimal(n), Source(self.claims_file, 0, "", f"count of {which}")
                    )
                for kind, cents in zip(KINDS, amounts, strict=True):
                    reported[kind, injury] = given(
                        dollars(cents), Source(self.claims_file, 0, kind, f"sum of {which}")
                    )
            source = Source(self.exposure_file, 0, "payroll", f"sum for class {code} in {year}")
            payroll = given(dollars(payrolls.get((code, year), [0])[0]), source)
            return ClassYear(payroll, cases, {part: reported[part] for part in PARTS})

        return {code: {year: class_year(code, year) for year in years} for code in codes}

    def excess(
        self,
        factors: Mapping[int, Mapping[Part, Figure]],
        limits: Mapping[str, tuple[Figure, Figure]],
    ) -> dict[tuple[str, int, Part], int]:
        """Whole dollars of translated losses above each class's per claim and per accident limits.

        A claim over its limit is cut back, indemnity and medical alike. So are all the claims of
        an accident that is still over its limit: the highest among the classes in it.
        """
        claims = self.latest[self.latest["year"].isin(list(factors))]
        year = pd.Index(list(factors)).get_indexer(claims["year"])
        injury = pd.Categorical(claims["injury"], categories=list(INJURIES)).codes
        code = pd.Index(list(limits)).get_indexer(claims["class"])
        translated = {}
        for kind in KINDS:
            grid = np.array(
                [[float(f.get((kind, i), 0)) for i in INJURIES] for f in factors.values()]
            )
            translated[kind] = claims[kind].to_numpy() / 100 * grid[year, injury]
        cost = translated["indemnity"] + translated["medical"]
        per_claim, per_accident = np.array([[float(x) for x in pair] for pair in limits.values()])[
            code
        ].T
        limited = np.minimum(cost, per_claim)
        accidents = pd.DataFrame({"cost": limited, "limit": per_accident}).groupby(
            [year, claims["accident"].to_numpy()], sort=False
        )
        limit = accidents["limit"].transform("max").to_numpy()
        limited = limited * limit / np.maximum(accidents["cost"].transform("sum").to_numpy(), limit)
        over = cost - limited > 1e-6
        cut_back = claims.loc[over, ["class", "year", "injury"]].assign(
            **{kind: translated[kind][over] * (1 - limited[over] / cost[over]) for kind in KINDS}
        )
        sums = _rows(cut_back.groupby(["class", "year", "injury"], observed=True).sum())
        return {
            (c, y, (kind, i)): int(amount + 0.5)
            for (c, y, i), amounts in sums.items()
            for kind, amount in zip(KINDS, amounts, strict=True)
            if amount >= 0.5
        }
