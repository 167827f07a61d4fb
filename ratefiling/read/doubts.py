"""Signs that a table was read otherwise than its maker meant, or was not read at all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from calc.experience.inputs import KINDS
from calc.filing import Inputs
from calc.review.finding import NOT_READ, READING, Finding
from ratefiling.read import heads, leftovers, values
from ratefiling.read.discover import Found, discover, open_tabs
from ratefiling.read.fields import WORDS
from ratefiling.read.folder import Folder
from ratefiling.read.locate import SUFFIXES, is_unlike, place_of
from ratefiling.read.schema import TABLES
from ratefiling.read.sheets import Tab, Unreadable, letters
from ratefiling.read.table import Table

LARGEST_LOOKED_INTO = 1_000_000  # bytes of a file or a sheet that is not read
# A filing calculates without these, so nothing else would show that one was missed.
OPTIONAL = (
    "rate_changes", "benefit_changes", "accident_years", "discount_factors", "rate_selections",
    "translation", "adjustment_factors",
)  # fmt: skip
_BASIS_OF = {"policy year": "policy", "accident year": "calendar", "calendar year": "calendar"}


def year_named(table: Table) -> str:
    """The kind of year that the table's heads speak of, or else its titles."""
    block = table.block
    for said in (" ".join(heads.words(block.match.heads.get("year", ""))), *block.captions):
        if kinds := [kind for kind in _BASIS_OF if kind in said]:
            return kinds[0] if len({_BASIS_OF[kind] for kind in kinds}) == 1 else ""
    return ""


def basis_named(table: Table) -> str:
    return _BASIS_OF.get(year_named(table), "")


def _beyond_range(table: Table) -> Iterator[str]:
    block, area = table.block, table.option.range
    if not area or not block.body:
        return
    sheet, last = block.sheet, block.body[-1]
    key = next(
        (f for f in table.fields if f.key in block.match.positions and f.kind not in WORDS), None
    )
    after = [] if block.turned or not key else sheet.between(area.bottom + 1, area.bottom + 1)
    rows = [
        row for row in after if key and key.fits(sheet.own(row, block.match.positions[key.key]))
    ]
    further = block.tops and values.is_figure(sheet.own(block.head_rows[-1], area.right + 1) or "?")
    if (rows and last + len(block.totals) >= area.bottom) or (further and area.right in block.tops):
        where = f"row {rows[0]}" if rows else f"column {letters(area.right + 1)}"
        yield f"The data go on in {where}, past the range that tables.{table.name}.range gives."


def _of_table(table: Table, others: Sequence[Table], inputs: Inputs) -> Iterator[str]:
    block, choose = table.block, f"tables.{table.name}.columns"
    yield from table.doubts
    yield from _beyond_range(table)
    unread = leftovers.columns(block, [each.block for each in others if each.file == table.file])
    for key, columns in block.match.rivals.items():
        rivals = [unread[column] for column in columns if column in unread and not block.turned]
        if rivals and key not in ("report", "name", *table.option.columns):
            yield (
                f"Column {values.quoted(table.head(key))} was taken for the {key}, and not "
                f"{values.quoted(rivals[0])}. Name the right one under {choose}."
            )
    for head in unread.values() if table.name == "premium" else ():
        if {"level", "factor"} & set(heads.words(head)):
            yield (
                f"Column {values.quoted(head)} is not read. If it holds on-level factors, name it "
                f"under {choose} as premium_on_level, in place of any history of changes."
            )
    if is_unlike(block):
        caption = next(each for each in block.captions if re.search(block.spec.unlike, each))
        wanted = f"incurred {table.name} losses" if table.name in KINDS else table.name
        yield f"Its title or heads say {values.quoted(caption)}, where {wanted} are wanted."
    for key in (each for each in block.match.positions if each in (*KINDS, "amount")):
        if not block.turned and "paid" in heads.words(block.label(block.match.positions[key])):
            yield f"The {key} is headed as paid, where incurred losses are wanted."
    if inputs.experience and table.name in ("premium", *KINDS, "exposure", "claims"):
        basis = inputs.experience.settings.basis
        if basis_named(table) not in ("", basis):
            yield (
                f"The heads say {year_named(table)}, but experience.basis is {basis}; on-level "
                f"factors and trend depend on it. Give `basis: {basis_named(table)}` if they are "
                "right."
            )
    known = inputs.about.memorandum.information_date
    if known and table.valued and table.valued > known:
        yield f"The last report was valued on or after {table.valued}, past the information date."


def _looks_like(found: Found, name: str, folder: Folder, inputs: Inputs) -> Iterator[Finding]:
    read = (
        each.file == found.file
        and each.block.sheet.name == found.block.sheet.name
        and each.block.body[:1] == found.block.body[:1]
        and each.block.used & found.block.used
        for each in folder.tables.values()
    )
    if not any(read):
        yield Finding(
            NOT_READ,
            f"{found.file}, {place_of(found.block)}, looks like the table {name}, but is not read. "
            f"If it belongs to the filing, name it as tables.{name} in filing.yml.",
        )


def _missed(folder: Folder, inputs: Inputs, unread: Sequence[Path]) -> Iterator[Finding]:
    wanted = [n for n in OPTIONAL if not folder.has(n) and getattr(inputs, TABLES[n].chapter)]
    books: dict[Path, list[Tab]] = {path: tabs for (path, _), tabs in folder.tabs.items()}
    for path in unread:
        name = path.relative_to(folder.path).as_posix()
        if (table := values.key(path.name.partition(".")[0])) in wanted:
            yield Finding(
                NOT_READ,
                f"{name} is named like the table {table}, but is not read. Save it beside "
                "filing.yml, as CSV or a workbook.",
            )
        elif path.suffix.lower() in SUFFIXES and path.stat().st_size < LARGEST_LOOKED_INTO:
            with suppress(Unreadable, OSError):
                books[path] = open_tabs(path)
    in_use = [table.file for table in folder.tables.values()]
    for path, tabs in books.items() if wanted else ():
        name = path.relative_to(folder.path).as_posix()
        whole = [t for t in folder.tables.values() if t.file == name and t.block.sheet.delimiter]
        if (
            name in in_use
            and whole
            and not leftovers.of_sheet(whole[0].block.sheet, [whole[0].block])
        ):
            continue
        with suppress(Unreadable):
            seen = discover({name: [tab for tab in tabs if tab.size < LARGEST_LOOKED_INTO]})
            places = seen.undecided | {table: [each] for table, each in seen.placed.items()}
            for table in (each for each in wanted if each in places):
                yield from _looks_like(places[table][0], table, folder, inputs)


def find(folder: Folder, inputs: Inputs, unread: Sequence[Path]) -> list[Finding]:
    """`unread` are the filing's files that no table was read from."""
    tables, found = list(folder.tables.values()), list(folder.document.doubts)
    for table in tables:
        place = str(table.place()) + f" (table {table.name})" * (
            Path(table.file).stem != table.name
        )
        found += (Finding(READING, f"{place}: {each}") for each in _of_table(table, tables, inputs))
    return [*found, *_missed(folder, inputs, unread)]
