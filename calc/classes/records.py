"""Unit statistical records, summed with plain pandas. Tracing starts at the sums.

Amounts are whole cents, so that sums are exact whatever the order of the records.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from operator import add
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.injuries import INJURIES, LOST_TIME, PARTS, ClassYear, in_words
from calc.experience.series import CLAIM_COUNTS, KINDS, LOSS_TRIANGLES, Triangle
from calc.figures.figure import Figure, Source, given
from calc.figures.reuse import Reuse

# An injury type of the unit plan, which class rates need split into major and minor.
PERMANENT_PARTIAL = "permanent_partial"
NEVER = 127  # the `until` of a record that nothing replaces


def dollars(cents: Any) -> Decimal:
    """Convert whole cents to exact dollars, with no decimal places if there are no cents."""
    whole, part = divmod(int(cents), 100)
    return Decimal(f"{int(cents)}e-2") if part else Decimal(whole)


def _rows(sums: pd.DataFrame) -> dict[Any, Any]:
    return dict(zip(sums.index, sums.to_numpy().tolist(), strict=True))


def _by_span(claims: pd.DataFrame, columns: list[str]) -> dict[tuple[int, int, int], list[int]]:
    """The count and sums by year, report and `until`. `groupby` takes twice as long."""
    if claims.empty:
        return {}
    keys = [claims[key].to_numpy() for key in ("year", "report", "until")]
    lowest = [int(each.min()) for each in keys]
    sizes = [int(each.max()) - low + 1 for each, low in zip(keys, lowest, strict=True)]
    place = np.ravel_multi_index([x - low for x, low in zip(keys, lowest, strict=True)], sizes)
    counts = np.bincount(place)
    sums = [counts, *(np.zeros(len(counts), np.int64) for _ in columns)]
    for into, column in zip(sums[1:], columns, strict=True):
        np.add.at(into, place, claims[column].to_numpy())
    found = np.flatnonzero(counts)
    spans = (np.transpose(np.unravel_index(found, sizes)) + lowest).tolist()
    rows = np.transpose([each[found] for each in sums]).tolist()
    return dict(zip(map(tuple, spans), rows, strict=True))


@dataclass(frozen=True)
class Records:
    """`exposure`: year, class, payroll, premium. `claims`: year, report, until, class, injury,
    accident, indemnity, medical, and maybe paid amounts.

    A claim record stands from its `report` to the one before `until`. Each table numbers its
    identifiers, such as policies, in its own way, with −1 for an empty cell. `names` has the texts
    that the numbers stand for, by table and column.
    """

    exposure: pd.DataFrame
    claims: pd.DataFrame
    exposure_source: Source
    claims_source: Source
    place_of_claim: Callable[[int], Source] | None = None  # by its index, if that is not its row
    heads: Mapping[str, str] = field(default_factory=dict)  # of the amounts, as the files have them
    names: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    def claim_source(self, index: int) -> Source:
        """The file and row that a claim record was read from."""
        if self.place_of_claim is None:
            return self.claims_source._replace(row=index)
        return self.place_of_claim(index)

    @cached_property
    def amounts(self) -> list[str]:
        """The claims' columns of losses, which go by the names of their triangles."""
        return [name for name in LOSS_TRIANGLES if name in self.claims]

    @cached_property
    def _spans(self) -> dict[tuple[int, int, int], list[int]]:
        """The count and sums of the claim records, by year, report and `until`."""
        return _by_span(self.claims, self.amounts)

    @cached_property
    def listed(self) -> Counter[tuple[int, int]]:
        """How many records each year has at each report."""
        counts = Counter[tuple[int, int]]()
        for (year, report, _), (n, *_) in self._spans.items():
            counts[year, report] += n
        return counts

    @cached_property
    def latest_report(self) -> dict[int, int]:
        """The report each year has reached, whether or not it has claims."""
        years = sorted(self.exposure["year"].unique().tolist())
        if self.claims.empty:
            return {year: years[-1] - year + 1 for year in years}
        valued = max(
            years[-1],
            *(year + report - 1 for year, report in self.listed if year <= years[-1]),
            0,
        )
        last = max(report for _, report in self.listed)
        return {year: min(last, valued - year + 1) for year in years}

    @cached_property
    def latest(self) -> pd.DataFrame:
        """The claims as they stand at their year's latest report."""
        reached = np.zeros(10_000, np.int8)
        reached[list(self.latest_report)] = list(self.latest_report.values())
        at = reached[self.claims["year"].to_numpy()]
        return self.claims[(self.claims["report"] <= at) & (at < self.claims["until"])]

    def _standing(
        self, spans: Mapping[tuple[int, int, int], list[int]], width: int
    ) -> dict[tuple[int, int], list[int]]:
        sums = {
            (year, report): [0] * width
            for year, last in self.latest_report.items()
            for report in range(1, last + 1)
        }
        for (year, first, until), amounts in spans.items():
            for report in range(first, min(until, self.latest_report.get(year, 0) + 1)):
                sums[year, report] = list(map(add, sums[year, report], amounts))
        return sums

    @cached_property
    def by_report(self) -> dict[tuple[int, int], list[int]]:
        """The count and the `amounts` of the claims that stand at each year's reports."""
        return self._standing(self._spans, 1 + len(self.amounts))

    def summed(self, some: pd.DataFrame) -> dict[tuple[int, int], list[int]]:
        """As `by_report`, for some of the claim records."""
        return self._standing(_by_span(some, self.amounts), 1 + len(self.amounts))

    def cases(self, claims: pd.DataFrame, *, lost_time: bool) -> pd.DataFrame:
        """The claims that count as cases. One with no indemnity and no medical does not."""
        counted = claims[list(KINDS)].any(axis=1)
        return claims[counted & (claims["injury"] != "medical_only") if lost_time else counted]

    def split(self, threshold: Figure, kinds: Sequence[str]) -> Records:
        """A permanent partial claim is major if these kinds of its loss reach the threshold."""
        claims = self.claims
        unsplit = (claims["injury"] == PERMANENT_PARTIAL).to_numpy()
        major = (claims[list(kinds)].sum(axis=1) >= float(threshold) * 100).to_numpy()
        injury = claims["injury"].cat.set_categories(list(INJURIES))
        injury = injury.mask(unsplit & major, "major").mask(unsplit & ~major, "minor")
        return replace(self, claims=claims.assign(injury=injury))

    def of_claims(self, value: Decimal, column: str, remark: str) -> Figure:
        """A figure summed from the claim records, whose trace cites their file and `remark`."""
        file, row, _, _, *rest = self.claims_source  # `_replace` is slow, and these are many
        return given(value, Source(file, row, column, remark, *rest).under(self.heads.get(column)))

    def _of_exposure(self, cents: int, column: str, remark: str) -> Figure:
        source = self.exposure_source._replace(column=column, remark=remark)
        return given(dollars(cents), source.under(self.heads.get(column)))

    def exposure_by_year(self, column: str) -> dict[int, Figure]:
        """The sum of a column of the exposure records, payroll or premium, for each year."""
        sums = self.exposure.groupby("year")[[column]].sum()
        return {
            year: self._of_exposure(cents, column, f"sum for {year}")
            for year, (cents,) in _rows(sums).items()
        }

    def triangle(self, cell: Callable[[int, int], Figure]) -> Triangle:
        """A triangle of `cell(year, report)`, for each report that a year has reached."""
        return {
            year: {report: cell(year, report) for report in range(1, last + 1)}
            for year, last in self.latest_report.items()
        }

    @cached_property
    def _reuse(self) -> Reuse:
        """Keeps slow sums, since the same records may serve many calculations of a filing."""
        return Reuse()

    def _case_sums(self, lost_time: bool) -> dict[tuple[int, int], list[int]]:
        return self.summed(self.cases(self.claims, lost_time=lost_time))

    def counts(self, *, lost_time: bool) -> dict[str, Triangle]:
        """The triangle of claim counts, of lost-time claims or of all, under its name."""
        sums = self._reuse.of((lost_time,), self._case_sums, lost_time)

        def cell(year: int, report: int) -> Figure:
            claims = "lost-time claims" if lost_time else "claims"
            which = f"{claims} of {year} at report {report}"
            return self.of_claims(Decimal(sums[year, report][0]), "", f"count of the {which}")

        return {CLAIM_COUNTS: self.triangle(cell)}

    def class_years(
        self, codes: Sequence[str], years: Sequence[int]
    ) -> dict[str, dict[int, ClassYear]]:
        """Each class's payroll, cases and losses by year, at the year's latest report."""
        payrolls = _rows(self.exposure.groupby(["class", "year"], observed=True)[["payroll"]].sum())
        claims = self.latest[self.latest["year"].isin(years)]
        paid = self.cases(claims, lost_time=False)
        groups = paid.groupby(["class", "year", "injury"], observed=True)
        sums = _rows(groups.size().to_frame("n").join(groups[list(KINDS)].sum()))

        def class_year(code: str, year: int) -> ClassYear:
            cases, reported = {}, {}
            for injury in INJURIES:
                n, *amounts = sums.get((code, year, injury), (0, 0, 0))
                which = (
                    f"the {in_words(injury)} claims of class {code} in {year}, at the latest report"
                )
                if injury in LOST_TIME:
                    cases[injury] = self.of_claims(Decimal(n), "", f"count of {which}")
                for kind, cents in zip(KINDS, amounts, strict=True):
                    reported[kind, injury] = self.of_claims(dollars(cents), kind, f"sum of {which}")
            whole = payrolls.get((code, year), [0])[0]
            payroll = self._of_exposure(whole, "payroll", f"sum for class {code} in {year}")
            return ClassYear(payroll, cases, {part: reported[part] for part in PARTS})

        return {code: {year: class_year(code, year) for year in years} for code in codes}
