"""Exposure and claim records. Files can hold millions, so each distinct text is read only once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.inputs import INJURIES
from calc.classes.records import Records
from calc.core.operations import round_decimal
from ratefiling.read import grids, limits, values
from ratefiling.read.bulk import read_cells
from ratefiling.read.experience import PREMIUM
from ratefiling.read.fields import CellReader, Field, cell_reader
from ratefiling.read.folder import MOST_FAULTS_OF_A_KIND, Folder
from ratefiling.read.triangles import AGE, YEAR, as_reports

LARGEST = "1e11"
_INJURY_WORDS = {
    **{injury: injury for injury in INJURIES},
    **{code: injury for n, injury in enumerate(INJURIES, 1) for code in (str(n), f"0{n}")},
    **dict.fromkeys(("pt", "p_t", "perm_total"), "permanent_total"),
    **dict.fromkeys(("temp", "temporary_total"), "temporary"),
    **dict.fromkeys(("med_only", "mo"), "medical_only"),
    "fatal": "death",
}
CLASS = Field("class", "code", ("class_code", "code", "classification"))
INJURY = Field("injury", "choice", ("injury_type", "type_of_injury"), choices=_INJURY_WORDS)
PAYROLL = Field("payroll", "amount", ("exposure",))
EXPOSURE = [
    YEAR,
    CLASS,
    replace(PAYROLL, low=f"-{LARGEST}", high=LARGEST),
    replace(PREMIUM, low=f"-{LARGEST}", high=LARGEST, optional=True),
    replace(AGE, optional=True),
    Field("policy", "id", ("policy_number", "policy_id"), optional=True),
]
CLAIMS = [
    YEAR,
    AGE,
    CLASS,
    INJURY,
    Field("accident", "id", ("accident_id", "accident_number"), optional=True, blank=True),
    Field("claim", "id", ("claim_number", "claim_id"), optional=True),
    *(
        Field(kind, "amount", (f"incurred_{kind}", f"{kind}_incurred"), high=LARGEST)
        for kind in ("indemnity", "medical")
    ),
]


def _identifiers(column: pd.Series) -> Any:
    """A number for each distinct identifier, and −1 for a blank."""
    if column.dtype.kind in "iu":
        return column.to_numpy()
    codes, texts = pd.factorize(column)
    if column.dtype.kind == "f" or not len(texts):
        return codes
    trimmed = pd.Series(texts).astype(str).str.strip()
    return np.append(pd.factorize(trimmed.mask(trimmed == ""))[0], -1)[codes]


def _distinct(column: pd.Series) -> tuple[Any, dict[int, Any]]:
    """A code for each cell, and each code's value; −1 is an empty cell."""
    if column.dtype == "category":
        codes, found = column.cat.codes.to_numpy(), column.cat.categories
    elif column.dtype.kind == "i" and len(column) and 0 <= column.min() <= column.max() < 1 << 20:
        codes = column.to_numpy()  # small whole numbers serve as their own codes
        return codes, {code: code for code in sorted(column.unique().tolist())}
    else:
        codes, found = pd.factorize(column)
    return codes, dict(enumerate(found)) | ({-1: ""} if (codes < 0).any() else {})


def _cents(amounts: Any) -> Any:
    if amounts.dtype.kind == "i":
        amounts.setflags(write=True)  # the raw cells are ours alone, and too many to copy
        return np.multiply(amounts, 100, out=amounts)
    return np.trunc(amounts * 100 + np.sign(amounts) * 0.500001).astype(np.int64)


def _convert(folder: Folder, name: str, column: pd.Series, spec: Field, reader: CellReader) -> Any:
    head = reader.header.cells[reader.header.positions[spec.key]]
    if spec.kind == "id":
        ids = _identifiers(column)
        if not spec.blank:
            folder.faults_at(
                name, column.index[ids == -1], head, "the cell is empty; give its value"
            )
        return ids
    if spec.kind == "amount" and column.dtype.kind in "if":
        sound = column.between(float(spec.low), float(spec.high))
        if sound.all():
            return _cents(column.to_numpy())
        column = column[~sound].map(
            lambda amount: values.Exact(f"{amount:.15g}"), na_action="ignore"
        )
    codes, texts = _distinct(column)
    read, bad = {}, 0
    for code, text in texts.items():
        try:
            read[code] = reader.read(
                values.clean(text if isinstance(text, str) else str(text)), spec
            )
        except ValueError as error:
            rows = column.index[codes == code]
            folder.faults_at(name, rows, head, str(error))
            if (bad := bad + len(rows)) >= MOST_FAULTS_OF_A_KIND:
                break
    if bad:
        return None
    numbers, names = list(read.values()), None
    if spec.kind == "amount":
        numbers = [int(round_decimal(values.shifted(each, 2), 0)) for each in numbers]
    elif spec.kind in ("code", "choice"):
        numbers, names = pd.factorize(pd.Series(numbers, dtype=object))
    large = spec.kind == "amount" or len(read) > np.iinfo(np.int16).max
    table = np.zeros(max(read, default=0) + 1, np.int64 if large else np.int16)
    table[list(read)] = numbers
    return table[codes] if names is None else pd.Categorical.from_codes(table[codes], names)


def _repeats(keys: pd.DataFrame) -> pd.Index:
    """The rows that repeat an earlier one.

    One number a row shows quickly that none does. It keeps the rows' order, as files are mostly
    sorted already; if it overflows it is still a hash.
    """
    mixed = np.zeros(len(keys), np.int64)
    for _, column in keys.items():
        numbers = (column.cat.codes if column.dtype == "category" else column).to_numpy()
        mixed *= min(int(numbers.max(initial=0)) + 1, 1 << 62) | 1
        mixed += numbers
    mixed.sort(kind="stable")
    return keys.index[keys.duplicated()] if (mixed[1:] == mixed[:-1]).any() else keys.index[:0]


def _table(folder: Folder, name: str, fields: Sequence[Field]) -> pd.DataFrame | None:
    if folder.require(name):
        with folder.reading(name):
            before = len(folder.faults)
            header, raw = read_cells(folder, name, fields)
            present = {
                each: raw[header.positions[each.key]]
                for each in fields
                if each.key in header.positions
            }
            written = [
                c
                for each, c in present.items()
                if each.kind == "amount" and c.dtype.kind not in "if"
            ]
            texts = (values.clean(text) for column in written for text in column.dropna().unique())
            reader = cell_reader(header, texts, folder.option(name).decimal)
            columns = {
                each.key: _convert(folder, name, column, each, reader)
                for each, column in present.items()
            }
            if len(folder.faults) == before:
                frame = pd.DataFrame(columns, index=raw.index, copy=False)
                if "report" in frame and len(frame) and frame["report"].min() != 1:
                    frame["report"] = frame["report"].map(
                        as_reports(frame["report"].unique().tolist())
                    )
                if "report" in frame and frame["report"].max() > limits.REPORTS:
                    raise grids.Unreadable(
                        f"there are over {limits.REPORTS} reports, which is the limit"
                    )
                return frame
    return None


def _check_repeats(folder: Folder, name: str, frame: pd.DataFrame, own: str, *others: str) -> None:
    """With the year, `own` and `others` tell records apart. Without `own`, all the columns do."""
    if own in frame:
        rows = _repeats(frame[[key for key in ("year", own, *others) if key in frame]])
        folder.faults_at(name, rows, own, "repeats an earlier record; keep one")
    else:
        message = (
            f"repeats an earlier record; keep one, or add a {own} column that tells them apart"
        )
        folder.faults_at(name, _repeats(frame), "", message)


def _check(folder: Folder, records: Records) -> None:
    claims, reached = records.claims, records.latest_report
    stray = list({year for year, _ in records.by_report} - set(reached))
    folder.faults_at(
        "claims",
        claims.index[claims["year"].isin(stray)] if stray else [],
        "year",
        "there is no exposure in this year; add it, or correct the year",
    )
    wrong = (claims["injury"] == "medical_only") & (claims["indemnity"] != 0)
    folder.faults_at(
        "claims",
        claims.index[wrong],
        "indemnity",
        "a medical only claim has no indemnity; correct the amount or the injury type",
    )
    for year, last in reached.items():
        listed = [report for report in range(1, last + 1) if (year, report) in records.by_report]
        if listed and (missing := sorted(set(range(listed[0], last + 1)) - set(listed))):
            folder.fault(
                folder.place("claims", "report"),
                f"{year} has claims at report {listed[0]} but none at report {missing[0]}; "
                "each report restates every claim, with 0 for one closed unpaid",
            )


def _records(folder: Folder, exposure: pd.DataFrame, claims: pd.DataFrame) -> Records:
    if "report" in exposure:  # each report restates the year's exposure
        latest = exposure.groupby("year")["report"].transform("max")
        exposure = exposure[exposure["report"] == latest]
    if "accident" not in claims or (claims["accident"] == -1).any():
        own = -2 - np.arange(len(claims))  # a claim with no accident number is its own accident
        given = claims.get("accident", -1)
        claims = claims.assign(accident=np.where(given == -1, own, given))
    return Records(exposure, claims, folder.file_name("exposure"), folder.file_name("claims"))


def read_records(folder: Folder) -> Records | None:
    before = len(folder.faults)
    exposure, claims = _table(folder, "exposure", EXPOSURE), _table(folder, "claims", CLAIMS)
    if exposure is not None:
        _check_repeats(folder, "exposure", exposure, "policy", "class", "report")
        if exposure.empty:
            folder.fault(folder.place("exposure"), "there are no rows under the header")
    if claims is not None:
        _check_repeats(folder, "claims", claims, "claim", "report")
    if exposure is None or exposure.empty or claims is None:
        return None
    records = _records(folder, exposure, claims)
    _check(folder, records)
    return records if len(folder.faults) == before else None
