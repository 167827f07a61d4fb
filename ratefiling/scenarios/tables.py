"""A table of figures over settings, as `scenario_tables` in filing.yml declares it.

Each case is a changed copy of the filing. Its cell holds the result, and says how to derive it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from calc.exhibits.ledger import exhibit_of
from calc.exhibits.model import WORKINGS, Column, Entry, Exhibit, Line, Row, Table, listing, slug
from calc.exhibits.outlines import OUTLINES, UP_TO_INDICATION, exhibits_of
from calc.figures import operations as op
from calc.figures.collector import bulk
from calc.figures.figure import Figure
from calc.figures.formats import Format
from calc.figures.functions import carry
from ratefiling.errors import Fault, FilingError, InputError
from ratefiling.read.cells import values
from ratefiling.read.filing import Filing, reporting_method_errors, varied
from ratefiling.read.settings.filing_yml import FILE
from ratefiling.read.settings.scenarios import FILED, Axis, Scenario
from ratefiling.scenarios.finding import Maker, entry_named, holds, on_demand
from ratefiling.scenarios.wording import (
    as_flag,
    changes_in_words,
    label_parts,
    setting_at,
    setting_in_words,
    value_words,
)
from ratefiling.variation import AS_FILED, Override, Variation, as_typed, scenario_key

PREFIX = "scenarios."
AS_FILED_LABEL = "As filed"


class _Step(NamedTuple):
    """One row or column. It `is_filed` if its changes leave the settings as they are."""

    key: str
    label: str
    variation: Variation
    is_filed: bool
    scenario: Scenario | None = None


class _Shown(NamedTuple):
    """A figure that the table shows, and its cell in the filing, if the filing has it."""

    name: str
    label: str
    format: Format
    filed: Figure | None


_NO_STEP = _Step("", "", AS_FILED, True)


def _is_as_filed(filing: Filing, change: Override) -> bool:
    old = setting_at(filing, change.key)
    if not isinstance(old, str):
        return False
    with suppress(ValueError):
        return values.number(old)[0] == values.number(str(change.value))[0]
    return values.key(old) == values.key(str(change.value))


def _heading(axis: Axis) -> str:
    """An axis's title, or else its settings' labels without their section, which a note gives.

    >>> _heading(Axis(setting=[f"experience.{x}.selected_trend" for x in ("indemnity", "medical")],
    ...               values=["0%"]))
    'Indemnity losses and medical losses, selected annual trend'
    """
    if axis.title or not axis.setting:
        return axis.title or "Scenario"
    groups: dict[str, list[str]] = {}  # by the setting's own label
    for parts in map(label_parts, axis.setting):
        *above, own = parts if parts[0].endswith(" table") else parts[1:] or parts
        groups.setdefault(own, []).append(", ".join(above))
    text = " and ".join(
        ", ".join(filter(None, (" and ".join(filter(None, above)), own)))
        for own, above in groups.items()
    )
    return text[0].upper() + text[1:]


def _filed_label(filing: Filing, axis: Axis) -> str:
    """Such as "0.5%, as filed", where the axis's settings are all filed at one value."""
    filed = [setting_at(filing, each) for each in axis.setting]
    if all(isinstance(each, str) for each in filed) and len(set(filed)) == 1:
        return f"{value_words(filed[0])}, as filed"
    return AS_FILED_LABEL


class _TableMaker:
    """Makes the exhibit of one table."""

    def __init__(self, filing: Filing, key: str) -> None:
        self._filing, self._key = filing, key
        self._setting, self._table = filing.scenario_tables[key]
        self._names = [each.strip().lower() for each in self._table.figure]
        self._rows = self._steps("rows", self._table.rows)
        columns = self._table.columns
        self._columns = self._steps("columns", columns) if columns else [_NO_STEP]
        self._check_apart()

    def _error(self, within: str, message: str, hints: Sequence[str] = ()) -> InputError:
        place = self._filing.folder.document.place(f"{self._setting}.{within}".rstrip("."))
        return InputError(self._filing.folder.path.name, [Fault(place, message)], hints)

    def _steps(self, side: str, axis: Axis) -> list[_Step]:
        filing, steps = self._filing, dict[str, _Step]()
        line = filing.folder.document.place(f"{self._setting}.{side}").row
        written = f"{FILE}, line {line}, table {self._key}"
        for value in axis.steps:
            text = as_typed(value)
            if scenario_key(text) in FILED:
                step = _Step("filed", _filed_label(filing, axis), AS_FILED, True)
            elif axis.scenarios:
                named = filing.scenarios[scenario_key(text)]
                step = _Step(named.key, named.title, named.variation, False, named)
            else:
                changes = tuple(Override(each, value, written=written) for each in axis.setting)
                is_filed = all(_is_as_filed(filing, each) for each in changes)
                label = value_words(value)
                key = slug(value if isinstance(value, str) else label.replace("−", "-"))
                step = _Step(key, label, Variation(changes), is_filed)
            if steps.setdefault(step.key, step) is not step:
                raise self._error(side, f"{text} is too like {steps[step.key].label}; keep one")
        return list(steps.values())

    def _check_apart(self) -> None:
        """If a row and a column changed one setting, the cell would not be the case it seems."""
        rows, columns = (
            {x.key.removesuffix(".value") for step in steps for x in step.variation.overrides}
            for steps in (self._rows, self._columns)
        )
        for a, b in ((a, b) for a in sorted(rows) for b in sorted(columns)):
            overlap = f"{a}.".startswith(f"{b}.") or f"{b}.".startswith(f"{a}.")
            if overlap and not a.endswith("+"):
                raise self._error("columns", f"the rows change {a} too; change it on one side only")

    def _found(self, variation: Variation, *, early: bool) -> list[tuple[Exhibit, Entry] | None]:
        """Each figure's cell in a changed copy. If `early`, that goes only to the indication."""
        changed = varied(self._filing, variation, whole=not early)
        with reporting_method_errors(changed.folder, changed.chapters.inputs):
            if early:
                exhibits = exhibits_of(changed.chapters, UP_TO_INDICATION)
            else:
                exhibits = exhibits_of(changed.compared, self._outlines)
        found = [entry_named(exhibits, name) for name in self._names]
        if early or all(found):
            return found
        exhibits = Maker(changed, printed=False).as_far_as(self._names)
        return [entry_named(exhibits, name) for name in self._names]

    @cached_property
    def _outlines(self) -> list[str]:
        """The outlines that show the figures in the filing. A case seldom needs the others."""
        exhibits = self._filing.exhibits
        chapters = {x.chapter for x in exhibits if any(holds(x, name) for name in self._names)}
        return [key for key, each in OUTLINES.items() if chapters & set(each.book_chapters)]

    def _is_early(self) -> bool:
        """True if the figures are final before the class rates are made, which take the longest.

        An order is not known by then, and bears on the chapters before it.
        """
        steps = (*self._rows, *self._columns)
        keys = (change.key for step in steps for change in step.variation.overrides)
        if self._filing.chapters.inputs.of("order") or any(x.startswith("order") for x in keys):
            return False
        filed = (entry_named(self._filing.exhibits, name) for name in self._names)
        return all(
            own and whole and own[1].figure.value == whole[1].figure.value
            for own, whole in zip(self._found(AS_FILED, early=True), filed, strict=True)
        )

    def _case(self, row: _Step, column: _Step, early: bool) -> list[tuple[Exhibit, Entry] | None]:
        try:
            return self._found(row.variation.then(column.variation), early=early)
        except FilingError as error:
            causes = [each.strip() for each in str(error).splitlines()[1:]]
            message = f"{self._in_words(row, column)} cannot be calculated:"
            raise self._error("", message, causes or [str(error)]) from None

    def _in_words(self, row: _Step, column: _Step) -> str:
        where = f"row {row.label}" + (f" and column {column.label}" if column.key else "")
        return f"the case in {where}"

    def _figure(self, shown: _Shown, value: Figure, row: _Step, column: _Step) -> Figure:
        if row.is_filed and column.is_filed and shown.filed and shown.filed.value == value.value:
            return carry(shown.filed)
        named = row.scenario or column.scenario
        own = named.variation.overrides if named else ()
        changes = row.variation.then(column.variation).overrides
        flags = [as_flag(each) for each in self._filing.variation.overrides]
        flags += [f"--scenario {named.key}"] if named else []
        flags += [as_flag(each) for each in changes if each not in own]
        note = (
            f"A scenario: the filing is calculated again with {'; '.join(map(str, changes))}. For "
            f"the full derivation, run: ratefiling explain --filing FOLDER --figure {shown.name} "
            + " ".join(flags)
        )
        place = self._filing.folder.document.place(self._setting)
        return Figure(value.value, op.SOLVED, (), place, note)

    def _shown(self, name: str, found: Sequence[tuple[Exhibit, Entry] | None]) -> _Shown:
        """`found` has the figure's cell in each case."""
        filed = entry_named([*self._filing.exhibits, *on_demand(self._filing, [name])], name)
        if (first := next(filter(None, [filed, *found]), None)) is None:
            ledger = self._filing.ledger
            cells = (each.name for each in ledger.entries.get(exhibit_of(name), [])[:2000])
            near = get_close_matches(name, [*ledger.headlines, *cells], 1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise self._error("figure", f"there is no figure named {name}{hint}")
        exhibit, entry = first
        stands_alone = name in exhibit.headlines or (entry.table.lines and not exhibit.series)
        label = entry.label if stands_alone else f"{exhibit.title}: {entry.label}"
        return _Shown(name, label, entry.format, filed[1].figure if filed else None)

    def _notes(self) -> Iterator[str]:
        yield (
            "These are scenarios, and not what is filed. For each, the filing is calculated again "
            "with the changes shown, and with every other input and selection as filed."
        )
        for step in (*self._rows, *self._columns):
            if step.scenario is not None:
                changed = varied(self._filing, step.variation, whole=False)
                changes = changes_in_words(step.scenario, self._filing, changed)
                yield f"Scenario “{step.label}”. {changes} {step.scenario.reason}".strip()
        for side, axis in (("row", self._table.rows), ("column", self._table.columns)):
            if axis and axis.setting:
                settings = (setting_in_words(self._filing, each) for each in axis.setting)
                what = "these settings together" if axis.setting[1:] else "this setting"
                yield f"The {side}s vary {what}: {'; '.join(settings)}."

    def exhibit(self) -> Exhibit:
        early, name = self._is_early(), PREFIX + self._key
        cases = [(r, c, self._case(r, c, early)) for r in self._rows for c in self._columns]
        shown = [self._shown(x, [y[n] for *_, y in cases]) for n, x in enumerate(self._names)]
        cells: dict[tuple[str, str, str], Figure] = {}
        for row, column, found in cases:
            for each, cell in zip(shown, found, strict=True):
                if cell is None:
                    raise self._error("", f"{self._in_words(row, column)} has no {each.name}")
                figure = self._figure(each, cell[1].figure, row, column)
                cells[each.name, row.key, column.key] = figure

        tables = list(self._tables(name, shown, cells))
        lines = [Line(slug(x.name), x.label, carry(x.filed), x.format) for x in shown if x.filed]
        if lines and not any(each.marks for each in tables):
            tables.append(listing(f"{name}.as-filed", lines, AS_FILED_LABEL, numbered=False))
        subject = shown[0].label if len(shown) == 1 else "Results under other assumptions"
        title = f"Scenarios: {self._table.title or subject}"
        return Exhibit(name, WORKINGS, title, tables, list(self._notes()))

    def _tables(
        self, name: str, shown: Sequence[_Shown], cells: dict[tuple[str, str, str], Figure]
    ) -> Iterator[Table]:
        """Each figure has a table if the columns are cases, and otherwise a column."""
        rows = [Row(each.key, each.label, bare=True) for each in self._rows]
        across, is_one = self._table.columns, len(shown) == 1

        def column(figure: _Shown, step: _Step) -> Column:
            figures = [cells[figure.name, row.key, step.key] for row in rows]
            if across is None:
                key = "value" if is_one else slug(figure.name)
                return Column(key, figure.label, figures, figure.format)
            return Column(step.key, step.label, figures, figure.format, _heading(across))

        for group in [shown] if across is None else [[each] for each in shown]:
            columns = [column(figure, step) for figure in group for step in self._columns]
            marks = {
                (row.key, each.key): f"{AS_FILED_LABEL}."
                for each in columns
                for row, cell in zip(rows, each.cells, strict=True)
                if isinstance(cell, Figure) and cell.operation is op.CARRY
            }
            is_apart = across is not None and not is_one
            own = f"{name}.{slug(group[0].name)}" if is_apart else name
            title = group[0].label if across is not None and (is_apart or self._table.title) else ""
            stub = _heading(self._table.rows)
            yield Table(own, stub, rows, columns, title, None, marks, rows_recur=is_apart)


def _made(filing: Filing, key: str) -> Exhibit:
    with bulk():
        return _TableMaker(filing, key).exhibit()


def exhibit(filing: Filing, key: str) -> Exhibit:
    """The table of this key under `scenario_tables`. Raises `FilingError` if any case fails."""
    return filing.derived.of((filing.scenario_tables[key],), _made, filing, key)


def exhibits(filing: Filing) -> list[Exhibit]:
    return [exhibit(filing, key) for key in filing.scenario_tables]
