"""Start the next filing from this one: what was proposed becomes what is present."""

from __future__ import annotations

import io
import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from calc.experience.series import EVERY_KIND, TRIANGLES, settings_key
from calc.whole import Inputs
from ratefiling import files
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import csv_text
from ratefiling.read.account import table_warnings
from ratefiling.read.cells import values
from ratefiling.read.files.in_force import as_named
from ratefiling.read.filing import Filing, book_settings, load, open_folder, read_inputs
from ratefiling.read.prose.writing import Writing
from ratefiling.read.schema.specs import ONLY_IF_NAMED
from ratefiling.read.schema.tables import TABLES
from ratefiling.read.settings.carried import SECTION
from ratefiling.read.settings.filing_yml import FILE, FORMAT, text_lines
from ratefiling.read.tables.folder import CARRIED_RATES, Folder
from ratefiling.scaffold import (
    carried,
    enacted,
    next_files,
    next_manual,
    next_plan,
    restated,
    to_supply,
)
from ratefiling.scaffold.cell_settings import CellSettings
from ratefiling.scaffold.handover import Handover, spent_files
from ratefiling.scaffold.moved_layouts import follow_layouts, rename_files

TO_SUPPLY = "TO-SUPPLY.md"
# These are the old filing's own history, and nothing takes their place.
LEFT_BEHIND = ("order", "last_filing", SECTION)
FILES_LEFT_BEHIND = ("responses/", "prose/order.")
CARRIED_COMMENT = """
What the filing in force put into effect. Each entry is used in place of what your own files say,
with a warning while the two differ. Remove an entry to let your own govern."""
# Judgment and solved factors that belong to one filing alone.
CLEARED = (
    "credit",
    "answers",
    "letter.date",
    "scenarios",
    "scenario_tables",
    "indication.selected_change",
    "indication.benefit_change",
    "experience.trend.months",
    "experience.trend.span",
    "indication.benefit_pricing",
    "experience.trend.reason",
    "experience.year_weights",
    *(f"experience.{kind}.weights_by_year" for kind in EVERY_KIND),
    *(
        f"{settings_key(name)}.{key}"
        for name in TRIANGLES
        for key in ("selected_for_year", "selected_to_ultimate")
    ),
    "classes.on_level",
    "classes.target_change",
    "classes.multiplier.pure_premium_test",
    "classes.multiplier.rate_test",
    "classes.industry_groups.selected",
    "multiplier.reference",
    "multiplier.loss_cost_change",
)


def _has_value(setting: Any) -> bool:
    """False for a blank, or a group of blanks such as `init` writes."""
    return (
        any(map(_has_value, setting.values())) if isinstance(setting, dict) else setting is not None
    )


def _remove_setting(settings: Any, key: str) -> bool:
    """Remove the setting at a dotted `key`, and return True if it had a value.

    The key cannot simply be split, because a name in it, such as a company's, may contain dots.
    """
    if not isinstance(settings, dict):
        return False
    if key in settings:
        return _has_value(settings.pop(key))
    heads = [name for name in settings if key.startswith(f"{name}.")]
    return any(_remove_setting(settings[name], key.removeprefix(f"{name}.")) for name in heads)


def _yaml() -> YAML:
    yaml = YAML(pure=True)
    yaml.width, yaml.preserve_quotes = 4096, True
    yaml.indent(sequence=4, offset=2)
    return yaml


def _settings_of(filing: Filing) -> Any:
    """The settings as they were typed, with their comments."""
    lines = text_lines(filing.folder.path / FILE)
    while lines[0].startswith("#"):  # the heading describes the old filing
        del lines[0]
    ours = {f"# {line}" for line in CARRIED_COMMENT.splitlines()}
    try:
        return _yaml().load("\n".join(line for line in lines if line not in ours))
    except (YAMLError, ValueError) as error:
        raise FilingError(f"{FILE} cannot be rewritten: {error}") from None


def _text_of(filing: Filing, settings: Any) -> str:
    text = io.StringIO()
    settings.fa.set_block_style()  # even if it was all in braces, so that it can hold a comment
    _yaml().dump(settings, text)
    synthetic = " Its data are synthetic." if filing.about.nature == "synthetic" else ""
    heading = f"# Rolled forward from the filing effective {filing.about.effective}.{synthetic}"
    return f"{heading}\n{text.getvalue()}"


def _clear(filing: Filing, settings: Any, cells: CellSettings) -> list[str]:
    """Clear what belongs to the old filing alone, and return the keys that had a value.

    A setting stays if it comes from cells that next year's workbook fills anew.
    """
    restated.keep_tails(filing.chapters, settings)
    for key in LEFT_BEHIND:
        settings.pop(key, None)
    for key in settings.get("memorandum") or ():
        if not cells.is_fresh(f"memorandum.{key}"):
            settings["memorandum"][key] = None
    solvable = bool(filing.chapters.classes and filing.chapters.classes.book_result)
    keys = (*CLEARED, *next_manual.selections(filing.chapters))
    stale = (key for key in keys if (solvable or "_test" not in key) and not cells.is_fresh(key))
    return [key for key in stale if _remove_setting(settings, key)]


def _replace_tables(plan: Handover, settings: Any) -> None:
    """Give up the entries of the tables that go, and name any new file that needs it."""
    for name, options in plan.gone.items():
        _remove_setting(settings, f"tables.{name}")
        is_named = name in plan.written and name != CARRIED_RATES
        file = plan.file_of(name)
        is_found = file == f"{name}.csv" and TABLES[name].since != ONLY_IF_NAMED
        if own := options | ({"file": file} if is_named and not is_found else {}):
            settings["tables"] = settings.get("tables") or {}
            settings["tables"][name] = own
    if not settings.get("tables"):
        settings.pop("tables", None)


def _add_carried(entries: dict[str, Any], settings: Any) -> None:
    section = {key: each for key, each in entries.items() if each}
    for key in section.keys() & {"rate_changes", "benefit_changes"}:
        section[key] = list(map(carried.on_one_line, section[key]))
    if "on_level" in section:
        section["on_level"] = {
            k: carried.on_one_line(each) for k, each in section["on_level"].items()
        }
    if section:
        settings[SECTION] = section
        settings.yaml_set_comment_before_after_key(SECTION, before=CARRIED_COMMENT)


def _path_from(target: Path, filing: Path) -> str:
    try:
        return Path(os.path.relpath(filing.resolve(), target.resolve())).as_posix()
    except ValueError:  # on Windows, another drive
        return filing.resolve().as_posix()


def _files_to_copy(plan: Handover) -> dict[str, Path]:
    """The old files that the new filing may read, or those in their place, by their new names.

    Those of the book are found by reading the prose. A fault in the prose does not stop the filing
    from being rolled forward.
    """
    filing, root = plan.filing, plan.filing.folder.path
    with suppress(FilingError):
        _ = filing.writing
    prose = files.walk(root / "prose") if (root / "prose").is_dir() else ()
    names = {*filing.files.names, *(path.relative_to(root).as_posix() for path in prose)}
    names -= {FILE, *map(filing.files.name_of, filing.folder.paths())}
    names |= plan.files_kept | next_files.files_of_cells_and_exhibits(filing)
    found = {}
    for name in (each for each in names if not each.startswith(FILES_LEFT_BEHIND)):
        if new := plan.next_files.get(name):
            found[new.name] = new.source
        elif files.inside(root / name, root):
            found[name] = root / name
    return found


def _unread(draft: Path, names: Collection[str]) -> list[str]:
    """Those of these files that the new filing does not read. None, if its prose has a fault."""
    try:
        folder = open_folder(draft)
        writing = Writing(folder, book_settings(folder))
    except FilingError:
        return []
    chapters = [each.key for each in writing.contents.listed]
    idle = {name for name, _ in writing.texts.own.unread(chapters)}
    return sorted(name for name in names if name in idle or name not in folder.filing_files.names)


def _read_despite_faults(draft: Path) -> tuple[Folder, Inputs | None]:
    folder = open_folder(draft)
    with suppress(FilingError):
        return folder, read_inputs(folder)
    return folder, None


def _listing(tasks: Sequence[str], new: Folder) -> str:
    """The text of the list: what to do, the new filing's warnings, and the judgments to review."""
    warnings = [f"warning: {each.with_key}" for each in table_warnings.find(new, None)]
    groups = {
        "": tasks,
        "`check` and `build` stop at these faults:": list(to_supply.of_faults(new)),
        "`check` and `build` repeat these until each is put right or answered:": warnings,
        f"These judgments are carried over in {FILE}. Review each:": list(
            carried.judgments(new.document.data)
        ),
    }
    return "".join(
        (f"\n{heading}\n\n" if heading else "") + "".join(f"- {line}\n" for line in lines)
        for heading, lines in groups.items()
        if lines
    )


def _latest_year(filing: Filing, shift: int) -> int | None:
    inputs = filing.chapters.inputs
    reached = [
        *(inputs.experience.premium if inputs.experience else ()),
        *(inputs.classes.years if inputs.classes else ()),
    ]
    return max(reached) + shift if reached else None


def _next_settings(
    filing: Filing, new_files: Sequence[str], effective: date, in_force: str
) -> tuple[Any, Handover, list[str]]:
    """The new filing's settings, what becomes of the tables, and the tasks that the two leave."""
    c, folder, settings = filing.chapters, filing.folder, _settings_of(filing)
    shift = effective.year - filing.about.effective.year
    replaced = next_files.match(filing, new_files, spent_files(filing))
    cells = CellSettings(folder.document, settings)
    cells.follow(replaced)
    followed = follow_layouts(folder, replaced, settings)
    rename_files(folder, replaced, settings)
    plan = Handover(filing, replaced, followed.changed)
    plan.decide(settings.get(SECTION) or {}, shift)
    _replace_tables(plan, settings)

    cleared = _clear(filing, settings, cells)
    settings.update(format=FORMAT, effective=effective, status="draft")
    if latest := _latest_year(filing, shift):
        settings["latest_year"] = latest
    if filing.about.nature == "reconstruction":
        settings["nature"] = "original"
    settings["book"] = settings.get("book") or {}
    settings["book"]["in_force"] = in_force
    enacted.make_present(c, settings)
    restated.restate(c, settings, shift)
    next_manual.make_present(c, settings)
    next_plan.make_present(c, settings)
    plan.carried["settings"] = cells.settle(folder.carried.settings)
    _add_carried(plan.carried, settings)
    tasks = [*followed.tasks, *cells.tasks, *next_plan.to_supply(c)]
    return settings, plan, [*tasks, *to_supply.of_settings(plan, cleared)]


def roll_forward(
    based_on: Path, effective_text: str, out: str, new_files: Sequence[str] = ()
) -> str:
    """Make the next filing's folder, and return a report of what the user must supply.

    `based_on` is a filing's folder or an archived version. Each of `new_files` takes the place of
    the file that it is like.
    """
    try:
        effective = values.day(effective_text)
    except ValueError as error:
        raise FilingError(f"--effective: {error}") from None
    filing = load(as_named(based_on, ".") or based_on)
    target = Path(out or Path("data", effective.isoformat())).expanduser()
    if effective <= filing.about.effective:
        raise FilingError(f"--effective must be later than {filing.about.effective}")
    settings, plan, tasks = _next_settings(
        filing, new_files, effective, _path_from(target, based_on)
    )
    latest = _latest_year(filing, effective.year - filing.about.effective.year)
    copies = _files_to_copy(plan)
    with files.new_folder(target) as draft:
        for name, path in copies.items():
            files.write(draft / name, path.read_bytes())
        for name, rows in plan.written.items():
            files.write(draft / plan.file_of(name), csv_text(rows))
        files.write(draft / FILE, _text_of(filing, settings))
        for name in (unread := _unread(draft, copies)):
            (draft / name).unlink()
            for above in Path(name).parents[:-1]:
                with suppress(OSError):  # it has other files
                    (draft / above).rmdir()
        new, inputs = _read_despite_faults(draft)
        tasks = [*to_supply.of_tails(filing.chapters, inputs), *tasks]
        prose = to_supply.of_prose(draft, copies.keys() - unread)
        listed = _listing([*to_supply.of_tables(plan, new, latest), *tasks, *prose], new)
        files.write(
            draft / TO_SUPPLY, f"# To supply for the filing effective {effective}\n\n{listed}"
        )
    said = [f"Made {target}."]
    for old, each in plan.next_files.items():
        if each.name not in copies.keys() - unread:
            said.append(f"{each.source.name} is not copied, since nothing in it would be read.")
        else:
            name = "" if each.name == each.source.name else f", under the name {each.name}"
            said.append(f"{each.source.name} takes the place of {old}{name}.")
    if idle := [name for name in unread if name not in (x.name for x in plan.next_files.values())]:
        said.append(f"Nothing would read {', '.join(idle)}, so that is not copied.")
    return f"{' '.join(said)} To supply, as listed in {TO_SUPPLY}:\n{listed}".rstrip()
