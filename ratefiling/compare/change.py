"""One line in the list of what differs between the inputs of two filings."""

from __future__ import annotations

from typing import NamedTuple

CSV_COLUMNS = ("section", "name", "before", "after")
ABSENT = "absent"


class InputChange(NamedTuple):
    """One input that differs, with its text before and after.

    `files` are the files whose difference this change explains. If `of_wording` is true, it is
    shown as one text with its insertions and deletions marked. If `of_form` is true, it only says
    that a file was saved differently. A setting has a `label` in words, and its key as `name`.
    """

    section: str
    name: str
    before: str
    after: str
    files: frozenset[str] = frozenset()
    of_wording: bool = False
    of_form: bool = False
    label: str = ""

    @property
    def heading(self) -> str:
        """What the page calls it."""
        return f"{self.label} ({self.name})" if self.label else self.name

    @property
    def cells(self) -> tuple[str, str, str, str]:
        """The values of its row in the CSV, in the order of `CSV_COLUMNS`."""
        return self.section, self.name, self.before, self.after
