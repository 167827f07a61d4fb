"""An exhibit as a CSV file of plain numbers."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from calc.core.exhibit import Exhibit
from calc.core.figure import Figure
from ratefiling import files
from ratefiling.errors import FilingError


def as_text(words: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{words}" if words[:1] in ("=", "+", "-", "@") and words else words


def exhibit_csv(exhibit: Exhibit) -> str:
    """The digits as printed, without separators. `table.row.column` is each figure's name.

    A percentage is in points, and `(%)` ends its column's head or its row's label. An empty cell
    is undefined, or is empty in the exhibit too.
    """
    records: list[dict[str, str]] = []
    heads = dict.fromkeys(["table", "row", "label"])
    for table in exhibit.printed:
        lines = [
            {
                "table": table.name,
                "row": row.key,
                "label": as_text(row.label) + " (%)" * bool(row.format and row.format.percent),
            }
            for row in table.rows
        ]
        by_column = not all(row.format for row in table.rows)
        for column in table.columns:
            head = column.key + " (%)" * bool(by_column and column.format and column.format.percent)
            heads[head] = None
            for row, line, cell in zip(table.rows, lines, column.cells, strict=False):
                if not isinstance(cell, Figure):
                    line[head] = as_text(cell or "")
                elif cell.value is not None and (shown := row.format or column.format):
                    line[head] = f"{shown.number(cell.value):f}"
        records += lines
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(heads)
    writer.writerows([record.get(head, "") for head in heads] for record in records)
    return text.getvalue()


def write_tables(exhibits: Iterable[Exhibit], folder: Path) -> int:
    """Write a CSV for each exhibit, and remove those of an earlier run that no longer apply."""
    if (folder / "filing.yml").exists():
        raise FilingError(f"{folder} is a filing's own folder; choose another --out")
    made = {f"{exhibit.name}.csv": exhibit_csv(exhibit) for exhibit in exhibits}
    listing = folder / files.OUTPUT_MARK
    earlier = listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else []
    with files.draft_of(folder / "tables") as draft:
        for name, text in made.items():
            (draft / name).write_bytes(text.encode())
        for name in made:
            (draft / name).replace(folder / name)
    for path in folder.glob("*.csv"):
        if path.name not in made and path.name in earlier:
            path.unlink()
    files.replace_file(listing, "\n".join(made))
    return len(made)
