"""The indicated change in rate level, by the loss ratio method."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from calc.experience.analysis import Experience
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError
from calc.figures.functions import added, carry, least, rounded, sqrt
from calc.indication.inputs import IndicationSettings

PLACES = 4


def check_one_source(typed: bool, derived: bool, setting: str) -> None:
    if typed and derived:
        raise MethodError(
            setting, "an earlier chapter gives the permissible loss ratio; remove this setting"
        )
    if not (typed or derived):
        raise MethodError(
            setting, "give the permissible loss ratio, or a profit section to solve it"
        )


def permissible_ratio(typed: Figure | None, derived: Figure | None, setting: str) -> Figure:
    """The permissible loss ratio has one source: an earlier chapter, or else the setting."""
    check_one_source(bool(typed and (typed.value or derived)), bool(derived), setting)
    ratio = carry(derived) if derived else typed
    assert ratio
    return ratio


@dataclass(frozen=True)
class Indication:
    """Each ratio is to premium at present rates. `trended` has one for each kind of loss."""

    settings: IndicationSettings
    trended: dict[str, Figure]
    permissible: Figure

    @cached_property
    def benefit_changes(self) -> dict[str, Figure]:
        return dict(self.settings.benefit_change)

    @cached_property
    def at_new_benefits(self) -> dict[str, Figure]:
        return {
            kind: rounded(ratio * (1 + self.benefit_changes[kind]), PLACES)
            for kind, ratio in self.trended.items()
        }

    @cached_property
    def losses(self) -> Figure:
        return added(self.at_new_benefits.values())

    @cached_property
    def adjustment_expense(self) -> Figure:
        return rounded(self.losses * self.settings.loss_adjustment_expense, PLACES)

    @cached_property
    def assessments(self) -> Figure:
        """On one kind of loss, or on all."""
        base = self.at_new_benefits.get(self.settings.assessments_on, self.losses)
        return rounded(base * self.settings.assessments, PLACES)

    @cached_property
    def loaded(self) -> Figure:
        return self.losses + self.adjustment_expense + self.assessments

    @cached_property
    def by_experience(self) -> Figure:
        return rounded(self.loaded / self.permissible - 1, PLACES)

    @cached_property
    def credibility(self) -> Figure | None:
        """As given, or by the square root rule. `None` where the experience stands alone."""
        given = self.settings.credibility
        if given and given.claims and given.full_standard:
            return rounded(least(1, sqrt(given.claims / given.full_standard)), 2)
        return given.value if given else None

    @cached_property
    def indicated(self) -> Figure:
        z, given = self.credibility, self.settings.credibility
        if not (z and given):
            return carry(self.by_experience)
        return rounded(z * self.by_experience + (1 - z) * given.complement, PLACES)

    @cached_property
    def selected(self) -> Figure:
        return select(self.indicated, self.settings.selected_change)


def indicate(
    settings: IndicationSettings, experience: Experience, solved_ratio: Figure | None
) -> Indication:
    setting = "indication.permissible_loss_ratio"
    return Indication(
        settings,
        {kind: carry(trend.ratio) for kind, trend in experience.trends.items()},
        permissible_ratio(settings.permissible_loss_ratio, solved_ratio, setting),
    )
