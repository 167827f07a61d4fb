"""Read each policy's modification, schedule rating, discount, constant, minimum and premium.

A listing has a line for each class of a policy. A value of the whole policy may stand on all its
lines or on only one.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from calc.kinds import kind_of
from calc.manual.written_premium import DiscountBand
from ratefiling.read.cells import values
from ratefiling.read.inputs.records import identity
from ratefiling.read.schema import heads
from ratefiling.read.schema.policy_terms import TERMS
from ratefiling.read.schema.tables import TABLES
from ratefiling.read.tables.bulk import cell_text
from ratefiling.read.tables.folder import Folder
from ratefiling.read.tables.record_columns import Columns

TABLE, BANDS = "policies", "discount_bands"
COLUMNS = f"tables.{TABLE}.columns"
# The columns that `with_terms` may add, as `Policies.terms` has them.
PRICING = (
    "name", "modification", "schedule", "discount", "discount_dollars", "expense_constant",
    "minimum", "written",
)  # fmt: skip
# A plain number between these is a factor. Nearer zero, it is a credit or a debit.
LEAST_FACTOR, GREATEST_FACTOR = 0.5, 2
LEAST_MODIFICATION = 0.1
_DIFFERS = "another line of this policy has a different value; give the policy one value"


@dataclass(frozen=True)
class _Listing:
    """The lines of a listing. Each method gives a value for each line: that of its policy."""

    folder: Folder
    read: Columns

    @cached_property
    def companies(self) -> Any:
        """Each line's company. A blank is that of the policy's other lines, if they name one."""
        frame = self.read.frame
        named = frame["company"].astype(object)
        codes = pd.Series(frame["company"].cat.codes, frame.index).where(named.notna())
        by_policy = codes.groupby(frame["policy"])
        only = by_policy.transform("min").where(lambda x: x == by_policy.transform("max"))
        filled = codes.fillna(only).fillna(-1).astype(int)
        return pd.Series(
            pd.Categorical.from_codes(filled, dtype=frame["company"].dtype), frame.index
        )

    @cached_property
    def policy(self) -> Any:
        """A number for each policy. Two companies may use the same policy number."""
        frame = self.read.frame[["policy"]]
        if "company" in self.read.frame:
            spelt = {each: values.key(each) for each in self.companies.cat.categories}
            frame = frame.assign(company=pd.factorize(self.companies.astype(object).map(spelt))[0])
        return pd.Series(identity(frame, ["company", "policy"]), frame.index)

    def refuse(self, key: str, lines: Any, message: str) -> None:
        self.folder.faults_at(TABLE, self.read.frame.index[lines], key, message)

    def numbers(self, key: str) -> Any:
        return self.read.frame[key].astype(float)

    def written(self, key: str, test: Callable[[str], bool]) -> Any:
        """True for each cell whose text passes the test."""
        cells = self.read.raw[self.read.table.block.match.positions[key]]
        return cells.isin([each for each in cells.dropna().unique() if test(cell_text(each))])

    def has_mark(self, key: str, mark: str) -> Any:
        """True for each cell that is written with this character."""
        return self.written(key, lambda text: mark in text)

    def remark(self, key: str, text: str) -> None:
        self.read.table.remarks.append(f"{values.quoted(self.read.table.head(key))} {text}")

    def in_percent(self, key: str) -> Any:
        """True for each cell that is a percentage, by its own sign or by its head's."""
        signed = self.has_mark(key, "%")
        if key not in self.read.table.reader([]).in_percent:
            return signed
        size = self.numbers(key).abs().where(~signed)
        if size.max() < GREATEST_FACTOR / 100:
            self.refuse(
                key,
                (size > 0) & (size != 0.01),
                "this is ambiguous under a head that says percent, since 0.15 may mean 15% or "
                "0.15%; write the percent sign in the cells, or take it out of the head",
            )
        return signed | True

    def of_policy(self, key: str, given: Any) -> Any:
        """The one value that a policy's lines give, or NaN. Lines that differ are a fault."""
        first = given.groupby(self.policy).transform("first")
        self.refuse(key, (given - first).abs() > 1e-9, _DIFFERS)
        return first

    def charge(self, key: str, given: Any, none: float = 0) -> Any:
        """As `of_policy`, where the other lines may be filled with the value that means `none`."""
        found = self.of_policy(key, given.where(given != none))
        return found.fillna(given.groupby(self.policy).transform("first"))

    def amount(self, key: str, given: Any) -> Any:
        """A policy's dollars, which its lines either repeat or share among them."""
        own = given.where(given != 0).groupby(self.policy)
        several = own.count() > 1
        if not several.any():
            return self.charge(key, given)
        if (own.min() == own.max())[several].mean() > 0.5:
            self.remark(key, "is repeated on a policy’s lines; it counts once.")
            return self.charge(key, given)
        self.remark(key, "is added up over a policy’s lines.")
        by_policy = given.groupby(self.policy)
        return by_policy.transform("sum").where(by_policy.transform("count") > 0)

    def modification(self) -> Any:
        """The experience modification. Listings put 0 for a risk that is not rated."""
        key = "modification"
        given = self.numbers(key)
        self.refuse(
            key,
            (given > 0) & (given < LEAST_MODIFICATION),
            f"this is below {LEAST_MODIFICATION}; write a factor such as 0.95, or 0 if unrated",
        )
        found = self.of_policy(key, given.where(given != 0))
        if count := self.policy[(given == 0) & found.isna()].nunique():
            policies = "1 policy" if count == 1 else f"{count:,} policies"
            self.remark(key, f"is 0 for {policies}, taken as unrated, with a modification of 1.")
        return found.fillna(1)

    def schedule(self, key: str) -> Any:
        """The factor of schedule rating, from a factor, a signed change, or a credit or debit."""
        given, head = self.numbers(key), self.read.table.head(key)
        said = {*heads.words(head), *key.split("_")} & {"credit", "debit"}
        is_percent, has_plus = self.in_percent(key), self.has_mark(key, "+")
        is_named = self.written(key, lambda text: values.with_sign(text) != text)  # CR or DR
        plain = given.where(~is_percent)
        if plain.min() < -1 or plain[is_named].abs().max() >= GREATEST_FACTOR:
            self.refuse(
                key,
                (plain.abs() < GREATEST_FACTOR) & (plain % 1 > 0),
                "this is ambiguous among percentage points; write it with a percent sign",
            )
            self.remark(key, "is read in percentage points.")
            given, is_percent = given.where(is_percent, given / 100), is_percent | True
        is_bare = ~(is_percent | has_plus | is_named)
        is_factor = is_bare & given.between(LEAST_FACTOR, GREATEST_FACTOR)
        change = given.where(~is_factor)
        unclear = (change.abs() >= 1) | ((change >= LEAST_FACTOR) & ~has_plus)
        unclear |= is_named & (change.abs() >= LEAST_FACTOR)
        self.refuse(
            key,
            unclear,
            "this is ambiguous; write a credit of 15% as -15% or 0.85, and a debit as +15% or 1.15",
        )
        change = change.where(~unclear)
        has_signs = (change < 0).any() or has_plus.any()
        if re.search(r"(?i)credit.*\(\s*debit", head):  # a debit is in parentheses
            change = change.where(is_named, -change)
        elif key == "schedule_credit" or said == {"credit"}:
            if (change > 0).any():
                self.refuse(
                    key,
                    ((change < 0) & ~is_named) | ((has_plus | is_named) & (change > 0)),
                    "a sign is ambiguous in a column of credits that has positive values; head "
                    "it “Schedule rating”, with credits negative, or write factors such as 0.85",
                )
            change = -change.abs()
        elif key == "schedule" and said != {"debit"} and not has_signs:
            self.refuse(
                key,
                (change > 0) & ~is_named,
                "this may be a credit or a debit; write a credit as -15% and a debit as +15%, or "
                f"name the column as schedule_credit or schedule_debit under {COLUMNS}",
            )
        return self.charge(key, (1 + change).fillna(given), 1).fillna(1)

    def discount(self) -> dict[str, Any]:
        """The premium discount as a share of standard premium, or else in dollars."""
        key = "discount"
        size, is_percent = self.numbers(key).abs(), self.in_percent(key)
        head, plain = self.read.table.head(key), size.where(~is_percent)
        says_dollars = (
            re.search(r"(?i)\$|amount|amt|dollars", head) or self.has_mark(key, "$").any()
        )
        if says_dollars or plain.max() > 100:
            self.refuse(key, is_percent & (size > 0), "this is a percentage, among dollars")
            scale = self.read.table.reader([]).scales.get("written_premium", 1)
            self.refuse(
                key, (size > 0) & (scale != 1), "give a scaled listing's discount in percent"
            )
            return {"discount_dollars": self.amount(key, size).fillna(0)}
        self.refuse(
            key,
            (plain > 1) | (is_percent & (size >= LEAST_FACTOR)),
            "this is ambiguous; write a discount as 9.1% or 0.909, or in dollars with a $ sign",
        )
        share = size.where(size < LEAST_FACTOR, 1 - size)
        return {key: self.charge(key, share).fillna(0)}


def read_bands(folder: Folder) -> list[DiscountBand]:
    """The bands of premium discount, from the lowest. Below the first there is no discount."""
    given = folder.table(TABLES[BANDS]) if folder.has(BANDS) else None
    rows = sorted(given or [], key=lambda row: row["from"].value)
    return [DiscountBand(row["from"], row["discount"]) for row in rows]


def with_terms(folder: Folder, read: Columns) -> pd.DataFrame:
    """The listing's lines, with the columns of `PRICING` that it gives. Amounts are in dollars."""
    frame = read.frame
    given = [each.key for each in TERMS if each.key in frame]
    if not (given or folder.has(BANDS)):
        return frame
    if kind_of(folder.document.kind).proposes_loss_costs:
        folder.fault(
            folder.place(TABLE, given[0]) if given else folder.place(BANDS),
            "a loss cost filing has no carrier's rates to work written premium from; do not name "
            "this under tables",
        )
    listing, names = _Listing(folder, read), read.names["policy"]
    numbers = frame["policy"].to_numpy()
    found = {"name": np.asarray(names, object)[numbers]}
    if "company" in frame:
        found["company"] = listing.companies
    if "modification" in given:
        found["modification"] = listing.modification()
    for key in (each for each in given if each.startswith("schedule")):
        found["schedule"] = found.get("schedule", 1) * listing.schedule(key)
    if "discount" in given:
        found |= listing.discount()
        if folder.has(BANDS):
            folder.fault(
                folder.place(TABLE, "discount"),
                f"the table {BANDS} gives the premium discount too; remove that table, or write "
                f"`discount: none` under {COLUMNS}",
            )
    for key, name in (("expense_constant", "expense_constant"), ("minimum_premium", "minimum")):
        if key in given:
            found[name] = listing.charge(key, listing.numbers(key) / 100)
    if "written_premium" in given:
        found["written"] = listing.amount(
            "written_premium", listing.numbers("written_premium") / 100
        )
    return frame.drop(columns=given).assign(**found)
