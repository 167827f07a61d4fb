"""The indication chapter."""

from __future__ import annotations

from collections.abc import Iterator

from calc.exhibits.model import Exhibit, Exhibits, Line, listing
from calc.figures.formats import CHANGE, PERCENT, WHOLE, Format
from calc.indication.change import Indication

NAME = "indication.change"


def _lines(change: Indication) -> Iterator[Line]:
    settings = change.settings
    for kind, ratio in change.trended.items():
        yield Line(kind, f"Trended {kind} loss ratio", ratio, PERCENT)
        benefits = change.benefit_changes[kind]
        yield Line(f"{kind}-benefits", f"Proposed change in {kind} benefits", benefits, CHANGE)
    assessed = f"Loss-based assessments, to {settings.assessments_on}"
    yield from [
        Line("losses", "Loss ratio at proposed benefits", change.losses, PERCENT),
        Line(
            "lae-rate",
            "Loss adjustment expense, to losses",
            settings.loss_adjustment_expense,
            PERCENT,
        ),
        Line("lae", "Loss adjustment expense, to premium", change.adjustment_expense, PERCENT),
        Line("assessment-rate", assessed, settings.assessments, PERCENT),
        Line("assessments", "Loss-based assessments, to premium", change.assessments, PERCENT),
        Line("loaded", "Loss, LAE and assessment ratio", change.loaded, PERCENT, total=True),
        Line("permissible", "Permissible loss ratio", change.permissible, PERCENT),
        Line("experience", "Change indicated by the experience", change.by_experience, CHANGE),
    ]
    if change.credibility and settings.credibility:
        yield Line("credibility", "Credibility", change.credibility, Format(2))
        yield Line(
            "complement", "Complement of credibility", settings.credibility.complement, CHANGE
        )
    yield Line("indicated", "Indicated change in rate level", change.indicated, CHANGE, total=True)
    yield Line("selected", "Selected change in rate level", change.selected, CHANGE, total=True)


def indication(change: Indication) -> Exhibit:
    given, tables = change.settings.credibility, [listing(NAME, list(_lines(change)))]
    if given and given.claims and given.full_standard:
        counts = [
            Line("claims", "Claims", given.claims, WHOLE, symbol="claims"),
            Line(
                "standard",
                "Claims for full credibility",
                given.full_standard,
                WHOLE,
                symbol="full standard",
            ),
        ]
        tables.append(listing(f"{NAME}.standard", counts, "Credibility standard", numbered=False))
    return Exhibit(
        NAME,
        "indication",
        "Indicated change in rate level",
        tables,
        [f"Complement of credibility: {given.reason}"] if given else [],
        headlines={
            "indication.indicated": change.indicated,
            "indication.selected": change.selected,
        },
    )


def exhibits(change: Indication) -> Exhibits:
    yield indication(change)
