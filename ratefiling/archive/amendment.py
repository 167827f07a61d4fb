"""Whether a folder amends the version before it.

Responses are kept beside a version, so they amend nothing. Nor do the scenarios that only they use.
"""

from __future__ import annotations

import json
from pathlib import Path

from ratefiling.archive import copying
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import Filing, load
from ratefiling.read.prose.responses import FOLDER
from ratefiling.read.settings.filing_yml import FILE
from ratefiling.read.settings.scenarios import SCENARIOS, TABLES
from ratefiling.typeset.requested import requested_exhibits


def _settings(filing: Filing, *, of_scenarios: bool) -> str:
    data = filing.folder.document.data
    chosen = {
        key: each for key, each in data.items() if (key in (SCENARIOS, TABLES)) == of_scenarios
    }
    return json.dumps(chosen, default=str)


def _printed_of_scenarios(filing: Filing) -> list[object]:
    """What the filing's own prose takes from its scenarios."""
    own = filing.writing.texts.own.passages.values()
    exhibits = requested_exhibits(filing, [each for places in own for each in places.values()])
    return [(each.title, each.notes, exhibit_csv(each)) for each in exhibits]


def _differ_only_in_unused_scenarios(before: Path, new: Filing) -> bool:
    try:
        old = load(before)
        return (
            _settings(old, of_scenarios=True) != _settings(new, of_scenarios=True)
            and _settings(old, of_scenarios=False) == _settings(new, of_scenarios=False)
            and _printed_of_scenarios(old) == _printed_of_scenarios(new)
        )
    except FilingError:
        return False


def changed_files(before: Path, filing: Filing) -> list[str]:
    """The files that make `filing` an amendment of the archived inputs `before`."""
    filing.read_all()
    read = {*filing.files.names}
    changed = [
        name
        for name in copying.changed_files(before, filing.folder.path)
        if name in read or not name.startswith(f"{FOLDER}/")
    ]
    if changed == [FILE] and _differ_only_in_unused_scenarios(before, filing):
        return []
    return changed
