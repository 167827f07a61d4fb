"""The list of inputs that differ, as the report shows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from calc.exhibits.model import Exhibit
from ratefiling.compare import prose
from ratefiling.compare.change import CSV_COLUMNS, InputChange
from ratefiling.compare.results import SIDES, text_table
from ratefiling.exhibit_csv import as_text, csv_text
from ratefiling.words import counted

MOST_ROWS = 150  # of each section; the CSV beside the report has all


def verdict(changes: Sequence[InputChange]) -> str:
    """
    >>> verdict([]), verdict([InputChange("Profit", "profit.premium", "1", "2")])
    ('No input differs.', '1 input differs.')
    """
    if not changes:
        return "No input differs."
    of_form = sum(each.of_form for each in changes)
    sentences = []
    if others := len(changes) - of_form:
        sentences.append(f"{counted(others, 'input')} {'differs' if others == 1 else 'differ'}.")
    if of_form:
        verb = "differs" if of_form == 1 else "differ"
        sentences.append(f"{counted(of_form, 'file')} {verb} only in form.")
    return " ".join(sentences)


def exhibit(changes: Sequence[InputChange]) -> Exhibit | None:
    """A table for each section, of all the changes except those of wording."""
    sections = defaultdict(list)
    for each in (each for each in changes if not each.of_wording):
        sections[each.section].append((each.heading, each.before, each.after))
    tables, notes = [], []
    for n, (section, lines) in enumerate(sections.items()):
        name = f"changes.inputs.{n}"
        tables.append(text_table(name, "Input", SIDES, lines[:MOST_ROWS], section, words=[0, 1]))
        if len(lines) > MOST_ROWS:
            notes.append(
                f"{section}: the first {MOST_ROWS} of {len(lines):,} differences are shown. "
                "The CSV has all."
            )
    notes.append("A setting’s key in filing.yml follows its label. In a key, items count from 0.")
    return Exhibit("changes.inputs", "", "Inputs that differ", tables, notes) if tables else None


def wording(changes: Sequence[InputChange]) -> list[tuple[str, list[prose.Run]]]:
    """Each changed text, under its heading."""
    return [
        (f"{each.section}: {each.heading}", prose.marked(each.before, each.after))
        for each in changes
        if each.of_wording
    ]


def as_csv(changes: Sequence[InputChange]) -> str:
    return csv_text([CSV_COLUMNS, *(map(as_text, each.cells) for each in changes)])
