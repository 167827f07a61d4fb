"""Files of records as columns of raw cells. Millions of rows go through pandas' own parser."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from ratefiling.read import grids, limits, values
from ratefiling.read.fields import Field, Header, find_header, is_aside
from ratefiling.read.folder import TOO_WIDE, Folder, body

MOST_ASIDES = 1000


def _check_rows(path: Path) -> None:
    if path.stat().st_size > 12 * limits.RECORD_ROWS:  # a smaller file holds too few to matter
        with path.open("rb") as file:
            rows = sum(block.count(b"\n") for block in iter(partial(file.read, 1 << 22), b""))
        if rows > limits.RECORD_ROWS + 1:
            raise grids.Unreadable(f"there are {rows:,} rows; the limit is {limits.RECORD_ROWS:,}")


def _parse(
    path: Path, header: Header, kinds: dict[int, Any], encodings: list[str], spaced: bool
) -> pd.DataFrame:
    # pandas refuses a row with too many cells, unless it is the first: that it would cut short.
    width = max(
        len(cells) for _, cells in islice(header.grid.lines(), header.row - 1, header.row + 1)
    )
    for encoding in encodings:
        try:
            with warnings.catch_warnings(action="ignore"):
                return pd.read_csv(
                    path,
                    sep=header.grid.delimiter,
                    encoding=encoding,
                    skiprows=header.row,
                    names=range(width),
                    dtype=kinds,
                    index_col=False,
                    compression=None,
                    skip_blank_lines=False,
                    skipinitialspace=spaced,
                    keep_default_na=False,
                    na_values=[""],
                )
        except UnicodeError:
            continue
        except pd.errors.ParserError as error:
            line = re.search(r"(?:line|row) (\d+)", str(error))
            unclosed = "EOF" in str(error)
            message = "a quotation mark opens here and is not closed" if unclosed else TOO_WIDE
            raise grids.Unreadable(message, int(line[1]) + unclosed if line else 0) from None
    raise grids.Unreadable("this is not text in a known encoding; save it as UTF-8")


def _without_asides(frame: pd.DataFrame, header: Header) -> pd.DataFrame:
    """Only a row whose year is not one can be empty, a comment, a total or a repeated header."""
    years = frame[header.positions["year"]]
    if years.dtype.kind == "i":
        return frame
    odd = [each for each in years.unique() if not re.fullmatch(r"[^#]*\d\s*", str(each))]
    suspects = frame[years.isin(odd)]
    empty = suspects.isna().all(axis=1)
    written = suspects[~empty].head(MOST_ASIDES).astype(object).fillna("")
    asides = [
        row
        for row, *cells in written.itertuples()
        if is_aside([values.clean(str(c)) for c in cells], header)
    ]
    return frame.drop([*suspects.index[empty], *asides])


def read_cells(folder: Folder, name: str, fields: Sequence[Field]) -> tuple[Header, pd.DataFrame]:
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

    text = grids.decode(head, option.encoding, whole=False)
    header = find_header(grids.text_grids(text), fields, name)
    _check_rows(path)
    place = {each: header.positions[each.key] for each in fields if each.key in header.positions}
    amounts = [n for each, n in place.items() if each.kind == "amount"]
    kinds = {n: "category" for each, n in place.items() if each.kind == "choice"}
    as_text, encodings = (
        kinds | dict.fromkeys(amounts, "object"),
        grids.encodings(head, option.encoding),
    )
    plain = header.grid.delimiter == "," and option.decimal != "comma"
    # Spaces before a quotation mark need handling that slows the parser.
    spaced = f"{header.grid.delimiter} " in text
    frame = _parse(path, header, kinds if plain else as_text, encodings, spaced)
    if plain and any(frame[n].dtype.kind not in "if" for n in amounts):
        frame = _parse(path, header, as_text, encodings, spaced)
    frame.index += header.row + 1
    frame = _without_asides(frame, header)
    for beyond in frame.columns[header.width :]:
        folder.faults_at(name, frame.index[frame[beyond].notna()], "", TOO_WIDE)
    return header, frame
