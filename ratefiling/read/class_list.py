"""The classes of a filing, with their names, present rates and underlying pure premiums."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from string import ascii_uppercase

from calc.classes.injuries import CATEGORIES, ByCategory
from calc.classes.inputs import ClassSettings, RiskClass
from calc.figures.figure import Figure
from ratefiling.read import limits
from ratefiling.read.folder import Folder
from ratefiling.read.input_table import Record
from ratefiling.read.schema import TABLES


class Codes:
    """Finds a class by its code, with or without a letter after it, where only one fits."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._known = dict.fromkeys(codes)
        self._by_digits: dict[str, list[str]] = {}
        for code in self._known:
            self._by_digits.setdefault(code.rstrip(ascii_uppercase), []).append(code)

    def find(self, code: str) -> str | None:
        if code in self._known:
            return code
        digits = code.rstrip(ascii_uppercase)
        near = self._by_digits.get(digits, [])
        return near[0] if len(near) == 1 and digits in (code, near[0]) else None

    def resolve(self, folder: Folder, rows: Iterable[Record], *others: str) -> list[Record]:
        """The rows, with codes as the filing spells them. `others` complete a row's identity."""
        found: dict[tuple[object, ...], Record] = {}
        for row in rows:
            if (code := self.find(row["class"])) is None:
                folder.fault(
                    row.place("class"),
                    f"class {row['class']} is not among the filing's classes; "
                    "add it there, or correct the code",
                )
                continue
            row["class"] = code
            if (first := found.setdefault((code, *(row[key] for key in others)), row)) is not row:
                folder.fault(
                    row.place("class"), f"repeats class {code} of row {first.row}; keep one"
                )
        return list(found.values())


def _by_category(folder: Folder, row: Record, prefix: str) -> ByCategory | None:
    missing = [f"{prefix}_{c}" for c in CATEGORIES if f"{prefix}_{c}" not in row]
    if 0 < len(missing) < len(CATEGORIES):
        folder.fault(
            row.place(missing[0]),
            "give all three categories, with 0 for none, or leave all three empty",
        )
    return None if missing else {c: row[f"{prefix}_{c}"] for c in CATEGORIES}


def _hazard_group(
    folder: Folder, rows: Iterable[Record], settings: ClassSettings | None, needed: bool
) -> str:
    rows = list(rows)
    row = next((each for each in rows if "hazard_group" in each), rows[0])
    if settings is None:
        return ""
    groups = {group.casefold(): group for group in settings.limits.relativities}
    group = groups.get(row.get("hazard_group", "").casefold(), "")
    if not group and (needed or "hazard_group" in row):
        folder.fault(
            row.place("hazard_group"),
            "give one of the hazard groups in classes.limits.relativities: "
            f"{', '.join(groups.values())}",
        )
    return group


def read_class_list(folder: Folder, settings: ClassSettings | None) -> list[RiskClass] | None:
    """Without a classes table, every class that has a present rate. Their years are still empty."""
    listed = folder.table(TABLES["classes"]) if folder.has("classes") else None
    own = {row["class"].rstrip(ascii_uppercase) for row in listed or ()}

    def of_others(rows: Sequence[Record]) -> Iterable[Record]:
        return (r for r in rows if own and r.get("class", "").rstrip(ascii_uppercase) not in own)

    rates = folder.table(TABLES["present_rates"], of_others)
    if not folder.has("classes"):
        listed = rates and [row for row in rates if "rate" in row and row["rate"].value]
    history = folder.optional(TABLES["rate_history"])
    if rates is None or listed is None:
        return None
    if not 0 < len(listed) <= limits.CLASSES:
        folder.fault(
            folder.place("present_rates"),
            f"{len(listed):,} classes have a rate; give 1 to {limits.CLASSES:,}",
        )
        return None
    earlier: dict[str, dict[date, Figure]] = {}
    for row in Codes(row["class"] for row in listed).resolve(folder, history, "effective"):
        earlier.setdefault(row["class"], {})[row["effective"]] = row["rate"]

    by_code, classes = {row["class"]: row for row in rates}, []
    rated = Codes(by_code)
    for row in sorted(listed, key=lambda row: row["class"]):
        present = by_code.get(rated.find(row["class"]) or "")
        if present is None or "rate" not in present or not present["rate"].value:
            place = present.place("rate") if present else folder.place("present_rates")
            folder.fault(place, f"class {row['class']} has no present rate; give it one")
            continue
        classes.append(
            RiskClass(
                code=row["class"],
                name=row.get("name") or present.get("name", ""),
                present_rate=present["rate"],
                years={},
                hazard_group=_hazard_group(
                    folder,
                    [row, present],
                    settings,
                    folder.has("claims") and not folder.has("losses"),
                ),
                present_since=present.get("effective"),
                earlier_rates=dict(
                    sorted(earlier.get(row["class"], {}).items())[-limits.EARLIER_RATES :]
                ),
                underlying=_by_category(folder, row, "underlying"),
                adjustment=_by_category(folder, row, "adjustment"),
            )
        )
    return classes if len(classes) == len(listed) else None
