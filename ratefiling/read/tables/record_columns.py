"""Convert the raw cells of unit records into columns of checked values.

`read_columns` is the entry point. There can be millions of records, so each distinct text in a
column is given a code and parsed once, and the results are then looked up by code.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from calc.classes.records import dollars
from calc.figures.operations import round_decimal
from ratefiling.read.cells import values
from ratefiling.read.schema import ages
from ratefiling.read.schema.fields import NUMERIC, CellReader, Field, is_valuation
from ratefiling.read.schema.specs import Spec
from ratefiling.read.tables.bulk import cell_text, read_cells
from ratefiling.read.tables.folder import MOST_FAULTS_OF_A_KIND, Folder
from ratefiling.read.tables.input_table import PART_ROWS, InputTable

BLANK = -1
# What files put where an identifier does not apply. No accident is numbered so.
_NO_ACCIDENT = re.compile(
    r"^(?:0+(?:\.0+)?|[-–—.?]+|#?n\.?/?a\.?|nan|null|nil|none|no|unknown|tbd|\(blank\))$",
    re.IGNORECASE | re.MULTILINE,
)


@dataclass(frozen=True)
class Columns:
    """A table of unit records that has been read.

    `frame` has a column of values for each field, and `raw` has the file's own columns. Amounts are
    in cents, or NaN where one may be blank. Identifiers are integers, with `BLANK` for an empty
    cell; `names` lists, by field, the texts that they stand for.
    """

    table: InputTable
    frame: pd.DataFrame
    raw: pd.DataFrame
    names: dict[str, Any]


def _identifiers(column: pd.Series, spec: Field) -> tuple[Any, Any]:
    """Return an integer for each identifier, and the texts that the integers stand for.

    Identifiers are compared as text, so 007 is not 7.
    """
    codes, texts = pd.factorize(column.to_numpy(object))
    joined = "\n".join(texts)
    if not joined.isascii() or " " in joined or "\t" in joined or "'" in joined or "=" in joined:
        tidy = np.array([values.unwrapped(values.clean(each)) or None for each in texts], object)
        again, texts = pd.factorize(tidy)
        codes = np.append(again, BLANK)[codes]
    if spec.key == "accident" and (none := set(_NO_ACCIDENT.findall("\n".join(texts)))):
        blank = [n for n, each in enumerate(texts) if each in none]
        codes = np.where(np.isin(codes, blank), BLANK, codes)
    return codes, texts


def _distinct(column: pd.Series) -> tuple[Any, dict[int, Any]]:
    """Return a code for each cell, and each code's value. The code −1 is an empty cell."""
    if column.dtype == "category":
        column = (
            column.cat.remove_unused_categories()
            if len(column) < 1 << 20 or not isinstance(column.index, pd.RangeIndex)
            else column
        )
        codes, found = column.cat.codes.to_numpy(), column.cat.categories
    elif column.dtype.kind == "i" and len(column) and 0 <= column.min() <= column.max() < 1 << 20:
        codes = column.to_numpy()  # small whole numbers serve as their own codes
        return codes, {code: code for code in sorted(column.unique().tolist())}
    else:
        codes, found = pd.factorize(column)
    return codes, dict(enumerate(found)) | ({-1: ""} if (codes < 0).any() else {})


def _cents(amounts: Any, scale: Decimal) -> Any:
    """Return amounts times their scale in whole cents, with halves rounded away from zero."""
    if amounts.dtype.kind == "i" and scale == 1:
        amounts.setflags(write=True)  # the raw cells are ours alone, and too many to copy
        return np.multiply(amounts, 100, out=amounts)
    return np.trunc(amounts * float(scale * 100) + np.sign(amounts) * 0.500001).astype(np.int64)


def _each_value(
    folder: Folder, name: str, column: pd.Series, key: str, read: Callable[[str], Any]
) -> tuple[Any, dict[int, Any]] | None:
    """Parse each distinct cell once. Return the codes and their values, or None on a fault."""
    codes, texts = _distinct(column)
    found, bad = {}, 0
    for code, text in texts.items():
        try:
            found[code] = read(cell_text(text))
        except ValueError as error:
            rows = column.index[codes == code]
            folder.faults_at(name, rows, key, str(error))
            if (bad := bad + len(rows)) >= MOST_FAULTS_OF_A_KIND:
                break
    return None if bad else (codes, found)


def _looked_up(codes: Any, found: dict[int, Any], numbers: Any, kind: type) -> Any:
    """Replace each code by its number. `numbers` are in the order of the keys of `found`."""
    table: Any = np.zeros(max(found, default=0) + 2, kind)  # the last is for −1
    table[list(found)] = numbers
    return table[codes]


def _convert(folder: Folder, name: str, column: pd.Series, spec: Field, reader: CellReader) -> Any:
    """Return one column's values, or None on a fault. Ages are left coded for `_reports`."""
    if spec.kind == "amount" and spec.blank and column.dtype.kind == "f" and column.hasnans:
        filled = column.dropna()
        cents = _convert(folder, name, filled, spec, reader)
        return None if cents is None else pd.Series(cents, filled.index).reindex(column.index)
    if spec.kind == "amount" and column.dtype.kind in "if":
        scale = reader.scales.get(spec.key, Decimal(1))
        sound = column.between(float(Decimal(spec.low) / scale), float(Decimal(spec.high) / scale))
        if sound.all():
            return _cents(column.to_numpy(), scale)
        column = column[~sound].map(lambda x: values.Exact(f"{x:.15g}"), na_action="ignore")
    read = _each_value(folder, name, column, spec.key, lambda text: reader.read(text, spec))
    if read is None or spec.kind == "age":
        return read
    numbers = list(read[1].values())
    if spec.kind == "amount":
        cents = [
            np.nan if each is None else int(round_decimal(values.shifted(each, 2), 0))
            for each in numbers
        ]
        return _looked_up(*read, cents, float if spec.blank else np.int64)
    if spec.kind in ("year", "whole"):
        return _looked_up(*read, [each or 0 for each in numbers], np.int16)
    codes, names = pd.factorize(pd.Series(numbers, dtype=object))
    return pd.Categorical.from_codes(_looked_up(*read, codes, np.int32), names)


def _reports(table: InputTable, years: Any, codes: Any, written: dict[int, int | date]) -> Any:
    """Return each record's report number, counted from 1, from its age or its valuation."""
    months = _looked_up(codes, written, [ages.of(0, each) for each in written.values()], np.int32)
    if valuations := [code for code, each in written.items() if is_valuation(each)]:
        months -= np.where(np.isin(codes, valuations), 12 * years.astype(np.int32), 0)
    found = sorted(pd.unique(months).tolist())
    if not found:
        return months.astype(np.int16)
    reports = ages.as_reports(found)
    table.remarks += ages.described(found)
    table.first_at(found[0], by_year=any(isinstance(written[c], int) for c in valuations))
    return _looked_up(months, reports, list(reports.values()), np.int16)


def read_columns(folder: Folder, spec: Spec) -> Columns | None:
    """Read a table of unit records, or return None if a cell has a fault.

    Raises `Unreadable` if the table cannot be found in its file.
    """
    before, name = len(folder.faults), spec.name
    table, raw = read_cells(folder, spec)
    present = {each: raw[table.block.match.positions[each.key]] for each in table.fields}
    amounts = [each for each in present if each.kind == "amount" and each.has_total]
    numeric = (column for each, column in present.items() if each.kind in NUMERIC)
    written = (column for column in numeric if column.dtype.kind not in "if")
    reader = table.reader(
        cell_text(each) for column in written for each in column.dropna().unique()
    )
    columns, names = {}, {}
    for each, column in present.items():
        if each.kind != "id":
            columns[each.key] = _convert(folder, name, column, each, reader)
            continue
        columns[each.key], names[each.key] = _identifiers(column, each)
        if not each.blank:
            empty = column.index[columns[each.key] == BLANK]
            folder.faults_at(name, empty, each.key, "the cell is empty; give its value")
    if len(folder.faults) > before:
        return None
    if "report" in columns:
        columns["report"] = _reports(table, columns["year"], *columns["report"])
    for part in table.parts:
        own = raw.index // PART_ROWS == part.number if table.others else slice(None)
        part.count = len(raw.index[own])
        part.sums = {each.key: dollars(columns[each.key][own].sum()) for each in amounts}
        as_filed = {
            part.block.match.positions[key]: whole / reader.scales.get(key, 1)
            for key, whole in part.sums.items()
        }
        folder.faults += part.foot(as_filed, reader.mark, part.count)
    frame = pd.DataFrame(columns, index=raw.index, copy=False)
    return Columns(table, frame, raw, names) if len(folder.faults) == before else None
