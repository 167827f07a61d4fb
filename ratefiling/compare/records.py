"""The unit records and policies that differ, record by record. There can be millions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.records import dollars
from ratefiling.compare.change import ABSENT
from ratefiling.compare.rows import Cell, Difference, Row, differing_rows
from ratefiling.errors import InputError
from ratefiling.read.inputs.record_events import is_catastrophe
from ratefiling.read.schema.tables import TABLES
from ratefiling.read.tables.folder import Folder
from ratefiling.read.tables.record_columns import BLANK, Columns, read_columns
from ratefiling.words import counted

MOST_RECORDS = 20_000  # that differ in one table and are listed singly
_REPORTED = ("year", "report", "carrier", "policy")
# The fields that name a record of each table, where its file has them.
KEYS = {
    "exposure": (*_REPORTED, "class", "correction", "update_type"),
    "claims": (*_REPORTED, "claim", "correction", "update_type"),
    "policies": ("company", "policy", "class"),
}


def _read(folder: Folder, name: str) -> Columns:
    """Read every record again as it was reported.

    The filing itself keeps only the records that stand after corrections, without identifiers.
    """
    scratch = copy(folder)  # so that the filing's account of its tables stays as it is
    scratch.tables, scratch.faults = {}, []
    read = None
    with scratch.reading(name):
        read = read_columns(scratch, TABLES[name])
    if read is None:
        raise InputError(folder.path.name, scratch.faults)
    return read


def _spelt_out(read: Columns, keys: Sequence[str]) -> pd.DataFrame:
    """These columns with each identifier as text, because each file numbers them in its own way."""
    frame = read.frame[list(keys)].copy(deep=False)
    for key in (each for each in keys if each in read.names):
        codes, numbers = pd.factorize(frame[key])
        names = read.names[key]
        texts = np.asarray(names, object)[numbers] if len(names) else numbers.astype(str)
        frame[key] = pd.Categorical.from_codes(codes, np.where(numbers == BLANK, "", texts))
    return frame


def _fingerprints(frame: pd.DataFrame) -> pd.Series:
    """A hash for each record. Identical records get different hashes, so that each one counts."""
    hashes = pd.util.hash_pandas_object(frame, index=False)
    return hashes + hashes.groupby(hashes.to_numpy(), sort=False).cumcount().astype(np.uint64)


def _amounts(read: Columns) -> list[str]:
    return [each.key for each in read.table.fields if each.kind == "amount"]


def _money(cents: Any) -> str:
    return f"{dollars(cents):,.2f}".removesuffix(".00")


def _rows(read: Columns, frame: pd.DataFrame) -> list[Row]:
    table, amounts, rows = read.table, _amounts(read), []
    for index, *values in frame.itertuples():
        cells = {
            key: Cell(table.head(key), value, _money(value) if key in amounts else str(value))
            for key, value in zip(frame.columns, values, strict=True)
            if not pd.isna(value) and value != ""
        }
        keys = {key: cells.pop(key) for key in KEYS[table.name] if key in cells}
        label = ", ".join(f"{each.head} {each.text}" for each in keys.values())
        key = tuple((name, each.value) for name, each in keys.items())
        rows.append(Row(key, f"{label} ({table.row_in_words(index)})", cells))
    return rows


def _totals(read: Columns, frame: pd.DataFrame) -> dict[str, str]:
    """The number and the sums of these records, by year or else by class."""
    by = "year" if "year" in frame else "class"
    amounts = [key for key in _amounts(read) if key in frame]
    return {
        f"{by} {value}": "; ".join(
            [
                counted(len(group), "record"),
                *(f"{read.table.head(key)} {_money(group[key].sum())}" for key in amounts),
            ]
        )
        for value, group in frame.groupby(by, observed=True)
    }


def _column(read: Columns, key: str) -> str:
    """Say whether the table has this column, and whether it holds catastrophe numbers."""
    if key not in read.frame:
        return ABSENT
    is_event = key == "accident" and is_catastrophe(read.table.head(key))
    return "present, with catastrophe numbers" if is_event else "present"


def differing_records(old: Folder, new: Folder, name: str) -> Iterator[Difference]:
    """The columns and records that differ in one table, whatever the order of the records."""
    a, b = _read(old, name), _read(new, name)
    for key in dict.fromkeys([*a.frame, *b.frame]):
        if _column(a, key) != _column(b, key):
            yield f"The column {key}", _column(a, key), _column(b, key)
    shared = [key for key in a.frame if key in b.frame]
    before, after = _spelt_out(a, shared), _spelt_out(b, shared)
    prints = _fingerprints(before), _fingerprints(after)
    before, after = before[~prints[0].isin(prints[1])], after[~prints[1].isin(prints[0])]
    if max(len(before), len(after)) <= MOST_RECORDS:
        yield from differing_rows(_rows(a, before), _rows(b, after))
        return
    totals = _totals(a, before), _totals(b, after)
    for group in sorted(totals[0] | totals[1]):
        label = f"{group}: the records that differ, which are too many to list"
        yield label, totals[0].get(group, "none"), totals[1].get(group, "none")
