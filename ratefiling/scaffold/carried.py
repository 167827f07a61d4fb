"""Copy a table, and list the judgments, that go into next year's filing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ruamel.yaml.comments import CommentedMap

from calc.exhibits.setting_words import setting_label
from ratefiling.exhibit_csv import as_text
from ratefiling.read.cells import values
from ratefiling.read.schema import heads
from ratefiling.read.schema.fields import NUMERIC, WORDS, CellReader, Field
from ratefiling.read.settings.filing_yml import SECTIONS
from ratefiling.read.tables.folder import Folder
from ratefiling.read.tables.input_table import InputTable

Rows = list[Sequence[object]]
# No judgments: what `new` takes from the filing in force, and what only describes the data.
_DERIVED = ("present", "present_minimum_premium", "last_filing")
_FACTS = ("profit.sources", "experience.basis", "experience.fiscal_year", "expenses.rate_changes")
_PLACES = {"age": "from age {}", "report": "from report {}", "year": "for {}"}


def on_one_line(group: Mapping[Any, Any]) -> CommentedMap:
    """A group of settings that filing.yml is to hold in braces."""
    line = CommentedMap(group)
    line.fa.set_flow_style()
    return line


def _head(table: InputTable, spec: Field) -> str:
    """The heading to write for a column, which is usually its standard key.

    The user's heading for the year is kept if it will be recognized, since it may say which kind of
    year is meant.
    """
    said = table.head(spec.key) if spec.key == "year" else ""
    own = said if said and heads.rank(said, spec) is not None else spec.key
    return f"{own} (%)" if spec.key in table.reader([]).in_percent else own


def _plain_cell(text: str, spec: Field, reader: CellReader) -> str:
    """A cell as CSV text, with amounts in dollars and a decimal point, whatever the file had."""
    if spec.kind in WORDS:
        return as_text(spec.parse(text))
    if spec.kind in NUMERIC:
        with suppress(ValueError):
            value, has_percent_sign = values.number(values.unmarked(text), reader.mark or ".")
            if scale := reader.scales.get(spec.key):
                value = (value * scale).normalize()
            places, sign = (2, "%") if has_percent_sign else (0, "")
            return f"{values.shifted(value, places):f}{sign}"
    if isinstance(text, values.Serial) and spec.kind in ("date", "year", "age"):
        return values.table_day(text).isoformat()  # a CSV file has no date system
    return "" if isinstance(text, values.Unsaved) else text


def _plain_rows(
    table: InputTable, cells: Sequence[Sequence[str]], kinds: Sequence[Field]
) -> list[list[str]]:
    numbers = {
        text for row in cells for text, f in zip(row, kinds, strict=True) if f.kind in NUMERIC
    }
    reader = table.reader(numbers)
    return [
        [_plain_cell(text, f, reader) for text, f in zip(row, kinds, strict=True)] for row in cells
    ]


def premium_rows(folder: Folder) -> tuple[Rows, dict[str, Any]]:
    """Return the premium table as it was read, headings first, and the options of its copy."""
    table = folder.tables["premium"]
    fields, rows = table.fields, []
    for part in table.parts:
        cells = [[part.text(line, f) for f in fields] for line in part.lines]
        rows += _plain_rows(part, cells, fields)
    options = {"dates": table.dates} if table.dates else {}
    return [[_head(table, each) for each in fields], *rows], options


def _name(key: str) -> str:
    """The title of a setting, within a sentence. A name that the user chose stays as it is."""
    title = setting_label(key).split(" › ")[-1]
    is_titled = title != key.rpartition(".")[2] and title[1:2].islower()
    return title[0].lower() + title[1:] if is_titled else title


def _in_words(value: Any, key: str) -> str:
    if isinstance(value, list):
        items = (_in_words(each, f"{key}.{n}") for n, each in enumerate(value))
        return "; ".join(items)
    if not isinstance(value, Mapping):
        text = str(getattr(value, "as_typed", value))
        return "(its cell cannot be read)" if text == "?" else text
    said = {
        name: _in_words(each, f"{key}.{name}")
        for name, each in value.items()
        if name not in ("reason", *_DERIVED) and each is not None
    }
    if "value" in said:
        chosen = said.pop("value")
        places = (_PLACES.get(x, f"for {x} {{}}").format(text) for x, text in said.items())
        return " ".join([chosen, *places]).replace("from report last", "for the tail")
    return ", ".join(f"{_name(f'{key}.{name}')} = {text}" for name, text in said.items())


def judgments(settings: Any, key: str = "") -> Iterator[str]:
    """A line for each setting of each chapter. A selection, list or flat group takes one line."""
    for name, value in settings.items():
        path = f"{key}.{name}".lstrip(".")
        if value is None or (not key and name not in SECTIONS):
            continue
        if name in _DERIVED or path in _FACTS:
            continue
        nested = isinstance(value, Mapping) and any(
            isinstance(v, Mapping | list) for v in value.values()
        )
        if name == "selected_row" and isinstance(value, Mapping):
            yield f"{path}: the factors in the row “{value.get('label', 'Selected')}”"
        elif not key or nested:
            yield from judgments(value, path)
        elif said := _in_words(value, path):
            yield f"{path}: {said}"
