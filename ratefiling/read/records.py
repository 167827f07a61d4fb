"""Exposure and claim records. Files can hold millions, so each distinct text is read only once."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.inputs import INJURIES
from calc.classes.records import Records
from calc.core.figure import Source
from calc.core.operations import round_decimal
from ratefiling.read import grids, limits, values
from ratefiling.read.experience import PREMIUM
from ratefiling.read.fields import CellReader, Field, Header, cell_reader, find_header, is_aside
from ratefiling.read.folder import Folder, body
from ratefiling.read.triangles import AGE, YEAR, as_reports

MOST_FAULTS_OF_A_KIND = 20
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


def faults_at(folder: Folder, name: str, rows: Any, column: str, message: str) -> None:
    for row in rows[:MOST_FAULTS_OF_A_KIND]:
        folder.fault(Source(folder.file_name(name), int(row), column), message)
    if len(rows) > MOST_FAULTS_OF_A_KIND:
        folder.fault(
            folder.place(name, column),
            f"and {len(rows) - MOST_FAULTS_OF_A_KIND:,} more rows: {message}",
        )


def _parse_text(
    folder: Folder, name: str, header: Header, kinds: dict[int, Any], head: bytes
) -> pd.DataFrame:
    for encoding in grids.encodings(head, folder.option(name).encoding):
        try:
            with warnings.catch_warnings(action="ignore"):
                return pd.read_csv(
                    folder.files[name],
                    sep=header.grid.delimiter,
                    encoding=encoding,
                    skiprows=header.row,
                    names=range(len(header.cells) + 1),
                    dtype=kinds,
                    index_col=False,
                    nrows=limits.RECORD_ROWS + 1,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    keep_default_na=False,
                    na_values=[""],
                )
        except UnicodeError:
            continue
        except pd.errors.ParserError as error:
            line = re.search(r"(?:line|row) (\d+)", str(error))
            message = "the row has more cells than the header, or an unclosed quotation mark; put quotes around a value that holds the separator"
            raise grids.Unreadable(message, int(line[1]) if line else 0) from None
    raise grids.Unreadable("this is not text in a known encoding; save it as UTF-8")


def _raw(folder: Folder, name: str, fields: Sequence[Field]) -> tuple[Header, pd.DataFrame]:
    """The cells by position, indexed by their row in the file. Plain numbers are read already."""
    path, option = folder.files[name], folder.option(name)
    grids.check_size(path, limits.RECORD_BYTES)
    with path.open("rb") as file:
        head = file.read(1 << 16)
    if grids.is_workbook(head):
        header = find_header(folder.grids(name, limits.UNPACKED_WORKBOOK_BYTES), fields, name)
        lines = dict(body(header, limits.RECORD_ROWS, lambda row, why: None))
        width = len(header.cells)
        cells = [[cell or None for cell in row[:width]] for row in lines.values()]
        return header, pd.DataFrame(cells, index=list(lines), columns=range(width), dtype=object)

    header = find_header(
        grids.text_grids(grids.decode(head, option.encoding, whole=False)), fields, name
    )
    place = {
        each.key: header.positions[each.key] for each in fields if each.key in header.positions
    }
    amounts = [place[each.key] for each in fields if each.kind == "amount" and each.key in place]
    kinds = {
        place[each.key]: "category"
        for each in fields
        if each.kind not in ("amount", "id") and each.key in place
    }
    as_text = kinds | dict.fromkeys(amounts, "object")
    plain = header.grid.delimiter == "," and option.decimal != "comma"
    frame = _parse_text(folder, name, header, kinds if plain else as_text, head)
    if plain and any(frame[n].dtype.kind not in "if" for n in amounts):
        frame = _parse_text(folder, name, header, as_text, head)
    if len(frame) > limits.RECORD_ROWS:
        raise grids.Unreadable(f"there are too many records; the limit is {limits.RECORD_ROWS:,}")
    frame.index += header.row + 1

    # Only a row whose year is not one can be empty, a comment, a total or a repeated header.
    years = frame[place["year"]]
    odd = frame[
        years.isna()
        | years.isin(
            [
                c
                for c in years.cat.categories
                if not str(c).strip()[-1:].isdigit() or str(c)[0] == "#"
            ]
        )
    ]
    odd = odd.dropna(how="all").head(1000).astype(object).fillna("")
    asides = [
        row
        for row, *cells in odd.itertuples()
        if is_aside([values.clean(str(c)) for c in cells[:-1]], header)
    ]
    if years.hasnans or asides:
        frame = frame.dropna(how="all").drop(asides)
    message = (
        "the row has more cells than the header; put quotes around a value that holds the separator"
    )
    faults_at(folder, name, frame.index[frame[len(header.cells)].notna()], "", message)
    return header, frame


def _identifiers(column: pd.Series) -> Any:
    """A number for each distinct identifier, and −1 for a blank."""
    if column.dtype.kind in "iu":
        return column.to_numpy()
    codes, texts = pd.factorize(column)
    if column.dtype.kind == "f" or not len(texts):
        return codes
    trimmed = pd.Series(texts).astype(str).str.strip()
    return np.append(pd.factorize(trimmed.mask(trimmed == ""))[0], -1)[codes]


def _convert(folder: Folder, name: str, column: pd.Series, spec: Field, reader: CellReader) -> Any:
    head = reader.header.cells[reader.header.positions[spec.key]]
    if spec.kind == "id":
        ids = _identifiers(column)
        if not spec.blank:
            faults_at(
                folder, name, column.index[ids == -1], head, "the cell is empty; give its value"
            )
        return ids
    if column.dtype.kind in "if":
        amounts = column.to_numpy()
        sound = (amounts >= float(spec.low)) & (amounts <= float(spec.high))
        if sound.all():
            return (
                amounts * 100
                if column.dtype.kind == "i"
                else np.trunc(amounts * 100 + np.sign(amounts) * 0.500001).astype(np.int64)
            )
        column = column[~sound].map(
            lambda amount: values.Exact(f"{amount:.15g}"), na_action="ignore"
        )
    codes, texts = pd.factorize(column)
    read: list[Any] = []
    bad = 0
    for code, text in [*enumerate(texts), *[(-1, "")] * bool((codes < 0).any())]:
        try:
            read.append(
                reader.read(values.clean(text if isinstance(text, str) else str(text)), spec)
            )
        except ValueError as error:
            faults_at(folder, name, column.index[codes == code], head, str(error))
            if (bad := bad + 1) >= MOST_FAULTS_OF_A_KIND:
                break
    if bad:
        return None
    if spec.kind in ("code", "choice"):
        places, names = pd.factorize(pd.Series(read, dtype=object))
        return pd.Categorical.from_codes(places[codes], names)  # type: ignore[arg-type]
    if spec.kind == "amount":
        return np.array(
            [int(round_decimal(each * Decimal(100), 0)) for each in read], dtype=np.int64
        )[codes]
    return np.array(read, dtype=np.int16)[codes]


def _table(
    folder: Folder, name: str, fields: Sequence[Field], identity: Sequence[str]
) -> pd.DataFrame | None:
    """`identity` tells records apart where its last column is given; otherwise all columns do."""
    before = len(folder.faults)
    if folder.require(name):
        with folder.reading(name):
            header, raw = _raw(folder, name, fields)
            present = {
                each: raw[header.positions[each.key]]
                for each in fields
                if each.key in header.positions
            }
            texts = (
                t
                for each, c in present.items()
                if each.kind == "amount" and c.dtype.kind not in "if"
                for t in c.dropna().unique()
            )
            reader = cell_reader(header, map(values.clean, texts), folder.option(name).decimal)
            columns = {
                each.key: _convert(folder, name, column, each, reader)
                for each, column in present.items()
            }
            if len(folder.faults) == before:
                frame = pd.DataFrame(columns, index=raw.index, copy=False)
                if "report" in frame and len(frame):
                    reports = as_reports(frame["report"].unique().tolist())
                    if 1 not in reports:
                        frame["report"] = frame["report"].map(reports)
                named = identity[-1] in frame
                keys = [key for key in identity if key in frame] if named else list(frame)
                advice = (
                    "keep one"
                    if named
                    else f"keep one, or add a {identity[-1]} column that tells them apart"
                )
                faults_at(
                    folder,
                    name,
                    frame.index[frame.duplicated(keys)],
                    identity[-1] * named,
                    f"repeats an earlier record; {advice}",
                )
                return frame if len(folder.faults) == before else None
    return None


def _check(folder: Folder, records: Records) -> None:
    claims, reached = records.claims, records.latest_report
    stray = ~claims["year"].isin(list(reached))
    faults_at(
        folder,
        "claims",
        claims.index[stray],
        "year",
        "there is no exposure in this year; add it, or correct the year",
    )
    wrong = (claims["injury"] == "medical_only") & (claims["indemnity"] != 0)
    faults_at(
        folder,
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


def read_records(folder: Folder) -> Records | None:
    exposure = _table(folder, "exposure", EXPOSURE, ["year", "report", "class", "policy"])
    claims = _table(folder, "claims", CLAIMS, ["year", "report", "claim"])
    if exposure is not None and exposure.empty:
        folder.fault(folder.place("exposure"), "there are no rows under the header")
        return None
    if exposure is None or claims is None:
        return None
    if "report" in exposure:  # each report restates the year's exposure
        exposure = exposure[
            exposure["report"] == exposure.groupby("year")["report"].transform("max")
        ]
    own = -2 - np.arange(len(claims))  # a claim with no accident number is an accident of its own
    claims["accident"] = (
        np.where(claims["accident"] == -1, own, claims["accident"]) if "accident" in claims else own
    )
    records = Records(exposure, claims, folder.file_name("exposure"), folder.file_name("claims"))
    before = len(folder.faults)
    _check(folder, records)
    return records if len(folder.faults) == before else None
