"""Load a table of unit records into a pandas frame of raw cells.

`read_cells` is the entry point. A small file or a workbook is read like any other table. A large
text file goes through pandas' own parser, for speed. Its few "odd" rows, which might be totals or
notes, are put on a sheet with its first rows, so that the rules of small tables can sort them.
"""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ratefiling.read import limits
from ratefiling.read.cells import spreadsheets, text, values
from ratefiling.read.cells.sheets import LAST_ROW, Sheet, Tab, Unreadable, check_size
from ratefiling.read.layout.blocks import Block
from ratefiling.read.schema.fields import NUMERIC, Field
from ratefiling.read.schema.heads import WHERE
from ratefiling.read.schema.specs import Spec
from ratefiling.read.tables.folder import Folder, Part, Placed
from ratefiling.read.tables.input_table import PART_ROWS, TOO_WIDE, InputTable, is_among

HEAD_BYTES, BLOCK_BYTES = 1 << 16, 1 << 20
FIRST_ROWS = 100
MOST_ODD_ROWS = 20_000
ONE_TABLE = "a large file of records may hold only one table"
MOST_VALUES_KEPT = 100  # of a column that is not read


def _parse(path: Path, block: Block, kinds: dict[int, Any], encoding: str) -> pd.DataFrame:
    """Parse the rows under the heads with pandas. `kinds` gives the dtypes of some columns."""
    sheet, skipped = block.sheet, block.head_rows[-1]
    # pandas refuses a row with too many cells, unless it is the first: that it would cut short.
    width = max(map(len, sheet.rows.values()))
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_csv(
                path,
                sep=sheet.delimiter,
                encoding=encoding,
                skiprows=skipped,
                names=range(width),
                dtype=kinds,
                index_col=False,
                compression=None,
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
            )
    except pd.errors.ParserError as error:
        line = re.search(r"(?:line|row) (\d+)", str(error))
        if "EOF" in str(error):  # in this message, pandas counts rows from 0
            raise Unreadable(text.UNCLOSED, int(line[1]) + 1 if line else 0) from None
        raise Unreadable(TOO_WIDE, int(line[1]) if line else 0) from None
    frame.index += skipped + 1
    return frame


def _lines_and_quotes(path: Path) -> tuple[int, bool]:
    """Count a file's lines, and say whether any has quotes. Raises `Unreadable` for too many.

    This is quick, so an oversized file is refused before it is parsed.
    """
    lines, quotes = 0, False
    with path.open("rb") as file:
        while block := file.read(BLOCK_BYTES):
            lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            quotes = quotes or b'"' in block
    if lines > limits.RECORD_ROWS + 1:
        raise Unreadable(f"there are {lines:,} rows; the limit is {limits.RECORD_ROWS:,}")
    return lines, quotes


def _frame(path: Path, block: Block, encodings: list[str], *, plain: bool) -> pd.DataFrame:
    """Parse a large file in the first encoding that works.

    `plain` is true if commas divide the cells and the decimal mark is a point. Only then may pandas
    read amounts as numbers, and only if the whole column allows it. Identifiers are always text.
    """
    at = {
        f: block.match.positions[f.key] for f in block.spec.fields if f.key in block.match.positions
    }
    amounts = [n for each, n in at.items() if each.kind == "amount"]
    kinds = {n: "category" for each, n in at.items() if each.kind == "choice"}
    kinds |= {n: "object" for each, n in at.items() if each.kind == "id"}
    as_text = kinds | dict.fromkeys(amounts, "object")
    last_head, (lines, quotes) = block.head_rows[-1], _lines_and_quotes(path)
    for encoding in encodings:
        try:
            frame = _parse(path, block, kinds if plain else as_text, encoding)
            if plain and any(frame[n].dtype.kind not in "if" for n in amounts):
                frame = _parse(path, block, as_text, encoding)
            if quotes and lines > len(frame) + last_head - 1:  # a cell may hold rows
                with path.open(encoding=encoding, newline="") as file:
                    for _ in text.split(file, block.sheet.delimiter):
                        pass
            return frame
        except UnicodeError:
            continue
    raise Unreadable("this is not text in a known encoding; save it as UTF-8")


def cell_text(cell: Any) -> str:
    """A cell as pandas gave it, written out again."""
    if isinstance(cell, str):
        return values.clean(cell)
    if pd.isna(cell):
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _is_odd(cell: Any, spec: Field) -> bool:
    said = cell_text(cell)
    return (spec.kind == "year" or "total" in said.lower()) and not spec.fits(said)


def _odd_rows(frame: pd.DataFrame, block: Block) -> Any:
    """Return a mask of the rows that have no year, a total's label, or a cell too many."""
    odd = np.zeros(len(frame), bool)
    for each in (f for f in block.spec.fields if f.kind in ("year", "code", "choice")):
        if (column := frame[block.match.positions[each.key]]).dtype.kind != "i":
            odd |= column.isin([v for v in column.unique() if _is_odd(v, each)]).to_numpy()
    for beyond in frame.columns[block.right + 1 : block.right + 2]:
        odd |= frame[beyond].notna().to_numpy()
    return odd


def _one_table(folder: Folder, tabs: list[Tab], spec: Spec, part: Part) -> Placed:
    first, *others = folder.locate(tabs, spec, part.option)
    if others:
        raise Unreadable(ONE_TABLE, others[0].block.top)
    return first


def _sample_sheet(sample: pd.DataFrame, first: Block) -> Sheet:
    """Put some rows of a large file on a sheet, beneath the file's titles and heads."""
    rows = {n: cells for n, cells in first.sheet.rows.items() if n <= first.head_rows[-1]}
    for row, *cells in sample.itertuples():
        rows[row] = [cell_text(each) for each in cells]
        while len(rows[row]) > first.right + 1 and not rows[row][-1]:
            rows[row].pop()
    return Sheet(rows=rows, delimiter=first.sheet.delimiter)


def _large(folder: Folder, spec: Spec, part: Part, head: bytes) -> tuple[InputTable, pd.DataFrame]:
    """Read a large text file, whose first bytes are `head`, and drop the rows that are not data."""
    path, option = part
    first = _one_table(folder, text.opening(head, option.encoding), spec, part).block
    plain = first.sheet.delimiter == "," and option.decimal != "comma"
    frame = _frame(path, first, text.encodings(head, option.encoding), plain=plain)
    odd = _odd_rows(frame, first)
    if odd.any():
        kept = ~odd | frame.notna().any(axis=1).to_numpy()  # all but the empty rows
        frame, odd = frame[kept], odd[kept]
    near = odd | np.roll(odd, 1) | np.roll(odd, -1)
    near[:FIRST_ROWS] = near[-1:] = True
    if option.range:
        near |= frame.index.isin([option.range.bottom, option.range.bottom + 1])
    sample = frame[near].head(MOST_ODD_ROWS)
    sheet = _sample_sheet(sample, first)
    tabs = [Tab(lambda: sheet)]
    placed = _one_table(folder, tabs, spec, part)
    block = placed.block
    if block.head_rows != first.head_rows:
        raise Unreadable(ONE_TABLE, block.top)
    for row in sheet.between(
        block.area.bottom + 1, option.range.bottom if option.range else LAST_ROW
    ):
        if row not in block.repeats and sheet.filled(row) == sheet.filled(block.head_rows[-1]):
            raise Unreadable(ONE_TABLE, row)
    if others := sorted(set(sample.index) - set(block.body)):
        frame = frame.drop(others)
    if len(sample) < MOST_ODD_ROWS and len(frame) and frame.index[-1] > block.area.bottom:
        frame = frame.loc[: block.area.bottom]
    table = folder.found(part, placed, tabs)
    for name, wanted in option.where.items():
        column = frame[block.match.positions[WHERE + name]]
        found = {each: cell_text(each) for each in column.unique()}
        kept = column.isin([each for each, said in found.items() if is_among(said, wanted)])
        table.chosen(name, len(frame), int(kept.sum()), found.values())
        frame = frame[kept]
    table.unread_values = {
        column: [cell_text(each) for each in frame[column].unique()[:MOST_VALUES_KEPT]]
        for column in range(block.left, block.right + 1)
        if column not in block.used and column in frame
    }
    return table, frame


def _small(table: InputTable) -> tuple[InputTable, pd.DataFrame]:
    """Copy the cells of a table that is already on a sheet into a frame."""
    block, rows = table.block, [line.row for line in table.lines]
    own = {block.match.positions[each.key] for each in table.fields if each.kind in NUMERIC}
    columns = {
        c: [(block.sheet.own if c in own else block.sheet.shown)(row, c) or None for row in rows]
        for c in range(block.left, block.right + 1)
    }
    return table, pd.DataFrame(columns, index=rows, dtype=object)


def _of_part(folder: Folder, spec: Spec, part: Part) -> list[tuple[InputTable, pd.DataFrame]]:
    check_size(part.path, limits.RECORD_BYTES)
    with part.path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    shared = sum(part.path in folder.paths(name) for name in folder.files) > 1
    is_small = len(head) < HEAD_BYTES or (shared and part.path.stat().st_size < limits.TABLE_BYTES)
    if is_small or spreadsheets.is_workbook(head):
        return list(map(_small, folder.open_part(spec, part, limits.UNPACKED_WORKBOOK_BYTES)))
    return [_large(folder, spec, part, head)]


def _in_columns_of(first: InputTable, table: InputTable, frame: pd.DataFrame) -> pd.DataFrame:
    """Move a later part's cells into the first part's columns, and renumber its rows."""
    block, model = table.block, first.block
    if table.reader([]).scales != first.reader([]).scales:
        message = "the parts of a table of records must all be in one scale"
        raise Unreadable(f"{message}, and {table.place()} is in another")
    by_head = {model.label(c): c for c in range(model.left, model.right + 1) if c not in model.used}
    moves = {at: model.match.positions[key] for key, at in block.match.positions.items()}
    for column in (each for each in frame.columns if each not in moves):
        moves[column] = by_head.pop(block.label(column), limits.TABLE_COLUMNS + column)
    return frame.rename(columns=moves).set_axis(frame.index + table.number * PART_ROWS)


def _joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Join the parts' frames. A column that is numeric in only some becomes text in all."""
    for column in {each for frame in frames for each in frame.columns}:
        having = [frame for frame in frames if column in frame]
        if len({frame[column].dtype.kind for frame in having}) > 1:
            for frame in (each for each in having if each[column].dtype.kind in "if"):
                texts = frame[column].map(lambda x: values.Exact(cell_text(x)), na_action="ignore")
                frame[column] = texts.astype(object)
    return pd.concat(frames)


def read_cells(folder: Folder, spec: Spec) -> tuple[InputTable, pd.DataFrame]:
    """Return a table and its cells, labelled by their column and row in the file.

    The cells are text, except that pandas may already have read a column of plain numbers.
    """
    parts = [each for part in folder.each_part(spec.name) for each in _of_part(folder, spec, part)]
    first, frames = parts[0][0], []
    for table, frame in parts:
        wide = [row + table.number * PART_ROWS for row in table.too_wide(table.block.body)]
        folder.faults_at(spec.name, wide, "", TOO_WIDE)
        own = _in_columns_of(first, table, frame) if table.number else frame
        frames.append(own.drop(wide, errors="ignore") if wide else own)
    return first, _joined(frames) if first.others else frames[0]
