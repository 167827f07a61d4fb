"""The defaults of older filing formats, and what keeping one does to a filing's result."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Any, NamedTuple

from calc.audit.finding import OLD_DEFAULTS, Effect, Finding
from calc.figures.choices import changed
from calc.figures.figure import Figure, MethodError, solved
from calc.filing import Chapters, work_again

MATTERS = Decimal("0.0005")


class FormerDefault(NamedTuple):
    """It held in the formats before `until`, for a filing that has the settings `within`."""

    key: str
    value: object
    within: str
    effect: str
    until: int = 2


FORMER_DEFAULTS = (
    FormerDefault(
        "experience.trend.method", "linear", "experience", "The trend is a straight line"
    ),
    FormerDefault(
        "experience.trend.applied_to",
        "average",
        "experience",
        "The average loss ratio is trended, and not each year’s",
    ),
    FormerDefault(
        "indication.credibility.applies_to",
        "whole_change",
        "indication.credibility",
        "Credibility dilutes changes in benefits and expenses, which are certain",
    ),
    FormerDefault(
        "indication.credibility.places",
        2,
        "indication.credibility",
        "Credibility is rounded to two places",
    ),
    FormerDefault(
        "profit.tax.prorate_affiliates",
        True,
        "profit",
        "Dividends from affiliates are prorated, which section 832(b)(5) does not ask",
    ),
)


def _with_default(settings: Any, key: str) -> Any:
    *above, name = key.split(".")
    holder = reduce(getattr, above, settings)
    return changed(settings, {key: type(holder).model_fields[name].default})


def _result(c: Chapters, section: str) -> tuple[str, Figure]:
    if c.indication:
        return "indicated change", c.indication.indicated
    if c.profit and section == "profit":
        return "permissible loss ratio", c.profit.loss_ratio
    assert c.experience
    return "trended loss ratio", c.experience.trended_ratio


def _may_matter(c: Chapters, key: str) -> bool:
    """The profit model is slow to solve again."""
    assets = c.inputs.profit.assets if c.inputs.profit else ()
    return "affiliates" not in key or any(a.treatment == "affiliated_stock" for a in assets)


def of_migration(c: Chapters, migrated: Collection[str]) -> Iterator[Finding]:
    for former in (each for each in FORMER_DEFAULTS if each.key in migrated):
        if not _may_matter(c, former.key):
            continue
        section, _, path = former.key.partition(".")
        part = getattr(c.inputs, section)
        if hasattr(part, "settings"):
            other = replace(part, settings=_with_default(part.settings, path))
        else:
            other = _with_default(part, path)
        try:
            again = work_again(c, replace(c.inputs, **{section: other}))
        except MethodError:
            continue
        (measure, filed), (_, otherwise) = _result(c, section), _result(again, section)
        if abs(filed.value - otherwise.value) >= MATTERS:
            note = "The filing worked again with the present default."
            yield Finding(
                OLD_DEFAULTS,
                f"{former.effect}, as was the default of format {former.until - 1}. To settle it, "
                f"give {former.key}.",
                effect=Effect(measure, filed, solved(otherwise.value, note, filed)),
            )
