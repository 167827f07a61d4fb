"""Read a whole filing folder, and calculate it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import DecimalException
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

from calc.about import About
from calc.audit import plausibility
from calc.classes.records import Records
from calc.exhibits.ledger import Ledger
from calc.exhibits.model import Exhibit
from calc.exhibits.summary.chapters import all_exhibits
from calc.figures.collector import bulk
from calc.figures.figure import MethodError, Source
from calc.figures.reuse import Reuse
from calc.filing import Chapters, Inputs, chapters
from calc.kinds import kind_of
from calc.links import link_faults, study_faults
from calc.rating_plan.risks import linking_column
from calc.steps.last_filing import against_last
from ratefiling.errors import Fault, FilingError, InputError
from ratefiling.read import limits
from ratefiling.read.cells.sheets import Unreadable
from ratefiling.read.files.filing_files import FilingFiles
from ratefiling.read.files.workbooks import open_named
from ratefiling.read.inputs.classes import read_classes
from ratefiling.read.inputs.expenses import read_expenses, read_wages
from ratefiling.read.inputs.experience import read_experience
from ratefiling.read.inputs.multiplier import read_multiplier
from ratefiling.read.inputs.policies import read_policies
from ratefiling.read.inputs.profit import read_profit
from ratefiling.read.inputs.readings import Readings
from ratefiling.read.inputs.records import read_records
from ratefiling.read.prose.writing import Writing
from ratefiling.read.schema.tables import TABLES
from ratefiling.read.settings import filing_yml, migration, ordered_assumptions, overrides
from ratefiling.read.settings.answers import Answer, read_answers
from ratefiling.read.settings.book_settings import BookSettings
from ratefiling.read.settings.cells.resolve import resolve
from ratefiling.read.settings.scenarios import (
    Declared,
    Scenario,
    read_scenarios,
    read_tables,
    unknown,
)
from ratefiling.read.tables.changed_cells import ChangedFolder
from ratefiling.read.tables.folder import Folder
from ratefiling.variation import AS_FILED, Variation, scenario_key

RecordReader = Callable[[Folder, date | None], Records | None]
MOST_CAUSES = 5  # the likely causes that are listed beneath a fault of the method
# The tables that may supply the same data, where the filing lacks the table that a fault names.
_ALTERNATIVE_TABLES = {
    "premium": ["premium_triangle", "exposure"],
    "payroll": ["exposure"],
    "translation": ["losses", "claims"],
}


@dataclass(frozen=True)
class Shared:
    """What a filing's changed copies have in common with it, so that none does the work again."""

    parsed: filing_yml.Document  # before any change
    readings: Readings = field(default_factory=Readings)
    chapters: Reuse = field(default_factory=Reuse)
    in_force: dict[str, Filing] = field(default_factory=dict)  # by the setting that names it


@dataclass(frozen=True)
class Filing:
    """A filing that has been read and calculated."""

    folder: Folder
    chapters: Chapters
    shared: Shared
    variation: Variation = AS_FILED
    looks_back: bool = True  # false for a filing in force, whose own forerunner is not needed

    @property
    def about(self) -> About:
        return self.chapters.inputs.about

    @property
    def files(self) -> FilingFiles:
        """The record of the files that have been read so far."""
        return self.folder.filing_files

    def read_all(self) -> None:
        """Read the files that only the book needs, so that `files` records every one."""
        _ = self.writing, self.in_force
        for path in published_files(self.files):
            with suppress(Unreadable):  # the reconciliation says what is wrong with it
                self.files.take(path, limits.TABLE_BYTES)

    @cached_property
    def compared(self) -> Chapters:
        """The chapters, with their comparison with the last filing if that is known.

        A filing in force that cannot be read is passed over here, and `in_force` reports it.
        """
        if not self.looks_back:
            return self.chapters
        try:
            old = self.in_force
        except FilingError:
            return self.chapters
        with reporting_method_errors(self.folder):
            return against_last(self.chapters, old.chapters if old else None)

    @cached_property
    def exhibits(self) -> list[Exhibit]:
        with reporting_method_errors(self.folder, self.chapters.inputs):
            return all_exhibits(self.compared)

    @cached_property
    def ledger(self) -> Ledger:
        with bulk():
            return Ledger(self.exhibits)

    @cached_property
    def answers(self) -> list[Answer]:
        return read_answers(self.folder.document)

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        return read_scenarios(self.folder.document)

    @cached_property
    def scenario_tables(self) -> dict[str, Declared]:
        return read_tables(self.folder.document, self.scenarios)

    @cached_property
    def derived(self) -> Reuse:
        """Keeps the scenarios that have been worked, which several documents may ask for."""
        return Reuse()

    @cached_property
    def writing(self) -> Writing:
        return Writing(self.folder, book_settings(self.folder))

    @cached_property
    def in_force(self) -> Filing | None:
        """The earlier filing that `book.in_force` names, read and calculated, if there is one."""
        if not (written := book_settings(self.folder).in_force):
            return None
        place, known = self.folder.document.place("book.in_force"), self.shared.in_force
        try:
            if written not in known:
                if not (earlier := self.files.of_filing_in_force(written)):
                    message = "give a filing's folder or an archived version, from this folder"
                    raise FilingError(message)
                known[written] = replace(load(earlier), looks_back=False)
            old = known[written]
            if old.about.effective >= self.about.effective:
                raise FilingError(f"it is effective {old.about.effective}, which is no earlier")
        except FilingError as error:
            raise InputError(self.folder.path.name, [Fault(place, f"{written}: {error}")]) from None
        return old


def published_files(own: FilingFiles) -> list[Path]:
    """The files of published figures that a filing is reconciled with."""
    return sorted((own.root / "published").glob("*.csv"))


def book_settings(folder: Folder) -> BookSettings:
    """The `book` section. If it has a fault, that is recorded and the defaults are returned."""
    document = folder.document
    return (
        document.validate(BookSettings, document.data.get("book") or {}, "book") or BookSettings()
    )


def _files_of(folder: Path | FilingFiles) -> FilingFiles:
    return folder if isinstance(folder, FilingFiles) else FilingFiles(folder)


def _parsed(own: FilingFiles) -> filing_yml.Document:
    path, faults = own.root, list[Fault]()
    try:
        if not own.has(filing_yml.FILE):
            raise FilingError(f"{path} is not a filing: it has no {filing_yml.FILE}")
        document = filing_yml.Document(own.take(filing_yml.FILE), faults)
    except Unreadable as error:
        raise InputError(path.name, [Fault(Source(filing_yml.FILE), str(error))]) from None
    if document.data is not None and not isinstance(document.data, dict):
        faults.append(Fault(Source(filing_yml.FILE, 1), "give the settings as `key: value` lines"))
    return document


def _opened(own: FilingFiles, parsed: filing_yml.Document, variation: Variation) -> Folder:
    document, cells = deepcopy(parsed), []
    if variation and isinstance(document.data, dict):
        cells = overrides.apply(document, variation)
    if not isinstance(document.data, dict) or not filing_yml.check_format(document):
        raise InputError(own.root.name, document.faults)
    resolve(document, partial(open_named, own))
    migration.upgrade(document)
    options = filing_yml.table_options(document)
    return ChangedFolder(own, document, options, cells) if cells else Folder(own, document, options)


def open_folder(folder: Path | FilingFiles, variation: Variation = AS_FILED) -> Folder:
    """Parse filing.yml, apply any overrides, and bring it to the present format.

    No table is read yet. Raises `InputError` only if the settings cannot be parsed at all.
    """
    own = _files_of(folder)
    return _opened(own, _parsed(own), variation)


def scenario_of(path: Path, name: str) -> Variation:
    """The changes that a scenario of this filing makes. Raises `FilingError`."""
    document = open_folder(path).document
    scenarios = read_scenarios(document)
    if document.faults:
        raise InputError(path.name, document.faults)
    if scenario_key(name) not in scenarios:
        raise FilingError(f"--scenario: {unknown(name, scenarios)}")
    return scenarios[scenario_key(name)].variation


def _check_latest_year(folder: Folder, inputs: Inputs) -> None:
    """Record a fault if the data do not end in the year that `latest_year` states."""
    reached = {
        "experience": inputs.experience and max(inputs.experience.premium),
        "class experience": inputs.classes and inputs.classes.years[-1],
    }
    for subject, year in reached.items():
        if year and inputs.about.latest_year not in (None, year):
            message = (
                f"the {subject} ends in {year}; "
                f"supply the data up to {inputs.about.latest_year}, or correct this year"
            )
            folder.fault(folder.document.place("latest_year"), message)


def _read_by_key(folder: Folder, section: str, settings: Any) -> object:
    """The inputs of a section that has no field of `Inputs`.

    They come from `read` in the module of `ratefiling.read.inputs` that is named for the section.
    Without such a module the section has no tables, and its settings are its inputs.
    """
    module = f"ratefiling.read.inputs.{section}"
    if find_spec(module) is None:
        return settings
    return import_module(module).read(folder, settings)


def _read_sections(
    folder: Folder,
    settings: dict[str, Any],
    effective: date | None,
    reader: RecordReader,
    readings: Readings,
) -> dict[str, Any]:
    """The fields of `Inputs`, from the `settings` of each section and the tables that it reads.

    The sections that are named here share tables with one another. Settings that have a fault are
    `None`, and the tables are still read so that their faults are reported too.
    """
    found = {key: each for key, each in settings.items() if Inputs.has_field(key)}
    if settings.get("experience"):
        folder.fiscal_year = settings["experience"].fiscal_year
    records = classes = None
    read = partial(readings.of, folder)
    has_records = folder.has("claims") or folder.has("exposure")
    readers = settings.keys() & {"experience", "classes", "rating_plan"}
    if has_records and readers:
        found["records"] = records = read("records", reader, effective)
    if records and readers == {"rating_plan"} and not linking_column(records):
        folder.fault(
            folder.place("claims"),
            "only rating_plan reads the unit records, and it must match each claim to its risk; "
            "give both exposure and claims a policy column or a risk column, or remove the files",
        )
    if "experience" in settings:
        found["experience"] = read(
            "experience", read_experience, settings["experience"], records, effective
        )
    if "profit" in settings:
        found["profit"] = read("profit", read_profit, settings["profit"], effective)
    if "classes" in settings:
        found["classes"] = classes = read(
            "classes", read_classes, settings["classes"], records, effective
        )
    if "expenses" in settings:
        found["expenses"] = read("expenses", read_expenses, settings["expenses"])
    if "indication" in settings:
        found["wages"] = read("wages", read_wages)
    if kind_of(folder.document.kind).includes_expenses:
        found["multiplier"] = None  # `link_faults` reports the section, if it is there
    elif "multiplier" in settings:
        found["multiplier"], found["policies"] = read(
            "multiplier", read_multiplier, settings["multiplier"], classes, records
        )
    if "classes" in settings:
        entries = [*classes.classes, *classes.unrated] if classes else None
        found["policies"] = read("policies", read_policies, entries, records)
    found["by_key"] = {
        key: _read_by_key(folder, key, each)
        for key, each in settings.items()
        if not Inputs.has_field(key)
    }
    return found


def _read_and_check(
    folder: Folder, reader: RecordReader, readings: Readings
) -> tuple[Inputs, list[MethodError]]:
    """The inputs, and any faults of `calc.links` that are to be reported with the method's own.

    Raises `InputError` with every fault in the settings and the tables.
    """
    document = folder.document
    about = filing_yml.about(document)
    folder.valuation_date = about.memorandum.valuation_date if about else None
    book_settings(folder)  # these two are read here only for their faults
    read_answers(document)
    settings = {
        name: document.validate(model, document.data[name], name)
        for name, model in filing_yml.SECTIONS.items()
        if name in document.data
    }
    if not settings:
        folder.fault(
            Source(filing_yml.FILE),
            f"the filing has no chapter; add one of {', '.join(filing_yml.SECTIONS)}",
        )
    fields = _read_sections(folder, settings, about.effective if about else None, reader, readings)
    study = fields.get("expenses")
    if study is not None or "expenses" not in settings:
        folder.faults += (_placed(folder, each) for each in study_faults(document.has, study))
    if about:
        inputs = Inputs(about, **fields)
        _check_latest_year(folder, inputs)

    # A fault in the links can wait for the method, so that one run shows the faults of both. It
    # cannot wait if the method will not run, or if it may be why a table or a section is unread.
    is_plain_rates = kind_of(document.kind).includes_expenses and "multiplier" not in settings
    waiting = []
    if is_plain_rates and not folder.faults and not folder.unused():
        waiting = link_faults(inputs.has, document.kind)
    else:
        folder.faults += (_placed(folder, x) for x in link_faults(document.has, document.kind))
    if not folder.faults:
        for name in folder.unused():
            folder.fault(
                folder.place(name),
                "no chapter reads this table; add its section to filing.yml, or remove the file",
            )
    if folder.faults:
        folder.point_to_missing()
        raise _refusal(folder, folder.faults)
    return inputs, waiting


def read_inputs(folder: Folder, reader: RecordReader = read_records) -> Inputs:
    """Raises `InputError` with every fault in the settings and the tables."""
    inputs, _ = _read_and_check(folder, reader, Readings())
    return inputs


def _refusal(folder: Folder, faults: Sequence[Fault], hints: Sequence[str] = ()) -> InputError:
    """The error for these faults. An override may be their cause, so every override is named."""
    named = {fault.source.remark for fault in faults}
    made = dict.fromkeys(each.remark for each in folder.document.overridden.values())
    others = [f"This is with {each}" for each in made if each not in named]
    return InputError(folder.path.name, faults, [*hints, *others])


def _placed(folder: Folder, error: MethodError) -> Fault:
    """A fault of the method, placed at the row, the table or the setting that would correct it."""
    tables = [error.setting, *_ALTERNATIVE_TABLES.get(error.setting, ())]
    table = next((each for each in tables if each in TABLES and folder.has(each)), None)
    key = TABLES[error.setting].chapter if error.setting in TABLES else error.setting
    document = folder.document
    overridden = document.override_within(key) if "." in key else None
    place = folder.place(table) if table else overridden or document.place(key)
    return Fault(error.source if error.source and error.source.row else place, str(error))


@contextmanager
def reporting_method_errors(folder: Folder, inputs: Inputs | None = None) -> Iterator[None]:
    """Turn an error of the calculation into an `InputError`, with the inputs likely to cause it."""
    try:
        with bulk():
            yield
        return
    except MethodError as error:
        faults = [_placed(folder, each) for each in error.each]
    except (DecimalException, OverflowError):
        message = (
            "a figure grew too large to calculate; "
            "look for a factor or a rate that is far out of scale"
        )
        faults = [Fault(Source(filing_yml.FILE), message)]
    causes = islice(plausibility.of_inputs(inputs), MOST_CAUSES) if inputs else ()
    raise _refusal(folder, faults, [f"A likely cause: {each}" for each in causes])


def _with_order_assumptions(
    inputs: Inputs, folder: Folder, shared: Shared, variation: Variation, records: RecordReader
) -> Inputs:
    """Add the inputs as an order's assumptions change them, if it has any."""
    order = inputs.of("order")
    # Validation drops the assumptions that remove a setting, so the document is asked.
    if order is None or not folder.document.data["order"].get("assumptions"):
        return inputs
    typed = deepcopy(shared.parsed)
    overrides.apply(typed, variation)
    changes = ordered_assumptions.read_assumptions(typed, order)
    if typed.faults:
        raise _refusal(folder, typed.faults)
    whole = variation.then(changes).then(ordered_assumptions.WITHOUT_ORDER)
    changed = _opened(folder.filing_files, shared.parsed, whole)
    changed.tabs = folder.tabs
    reworked, _ = _read_and_check(changed, records, shared.readings)
    doubts = folder.document.doubts
    known = {each.text for each in doubts}
    doubts += (each for each in changed.document.doubts if each.text not in known)
    made = ordered_assumptions.in_words(changes, folder.document, changed.document)
    by_key = {**inputs.by_key, "order": order.model_copy(update={"assumptions": made})}
    return replace(inputs, by_key=by_key, reworked=reworked)


def read(folder: str | Path, variation: Variation = AS_FILED) -> Inputs:
    """Read a filing folder for `calc.calculate`. Raises `FilingError`, listing every fault."""
    own = _files_of(Path(folder))
    with bulk():
        shared = Shared(_parsed(own))
        opened = _opened(own, shared.parsed, variation)
        inputs, _ = _read_and_check(opened, read_records, shared.readings)
        return _with_order_assumptions(inputs, opened, shared, variation, read_records)


def _calculated(
    folder: Folder,
    shared: Shared,
    variation: Variation,
    records: RecordReader,
    *,
    whole: bool = True,
    on_indication: Callable[[Chapters], None] | None = None,
) -> Chapters:
    with reporting_method_errors(folder):
        inputs, faults_of_links = _read_and_check(folder, records, shared.readings)
        if whole:
            inputs = _with_order_assumptions(inputs, folder, shared, variation, records)
    with reporting_method_errors(folder, inputs):
        if on_indication is not None:
            on_indication(chapters(inputs, faults_of_links, shared.chapters, whole=False))
        return chapters(inputs, faults_of_links, shared.chapters, whole=whole)


def load(
    path: Path | FilingFiles,
    variation: Variation = AS_FILED,
    records: RecordReader = read_records,
    on_indication: Callable[[Chapters], None] | None = None,
) -> Filing:
    """Read and calculate a filing. Raises `FilingError`, listing every fault.

    Pass `FilingFiles` in place of a path to learn which files were read even if there is a fault.
    `on_indication` is given the chapters up to the indication, before the rest are calculated.
    """
    own = _files_of(path)
    shared = Shared(_parsed(own))
    folder = _opened(own, shared.parsed, variation)
    read_tables(folder.document, read_scenarios(folder.document))  # here only for their faults
    calculated = _calculated(folder, shared, variation, records, on_indication=on_indication)
    return Filing(folder, calculated, shared, variation)


def varied(filing: Filing, variation: Variation, *, whole: bool = True) -> Filing:
    """A changed copy of a filing. Raises `FilingError`, listing every fault.

    The changes are made on top of any that `filing` has already. No file is opened again, and a
    section that they do not touch is not read again. Unless `whole`, it stops at the indication.
    """
    both, shared = filing.variation.then(variation), filing.shared
    folder = _opened(filing.files, shared.parsed, both)
    folder.tabs = filing.folder.tabs
    return Filing(
        folder, _calculated(folder, shared, both, read_records, whole=whole), shared, both
    )
