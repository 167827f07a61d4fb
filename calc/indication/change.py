"""The indicated change in rate level, by the loss ratio method, in parts that multiply."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from calc.figures.choices import SelectedChange, select
from calc.figures.figure import Figure
from calc.figures.functions import added, carry, mean, multiplied, otherwise, rounded
from calc.indication.confidence import Confidence

PLACES = 4


@dataclass(frozen=True)
class Allowance:
    """What rates provide for besides losses. `fixed` is the fixed part of their expenses."""

    adjustment_expense: Figure  # to losses
    assessments: Figure
    assessments_on: str
    permissible: Figure
    fixed: Figure | None
    off_balance: Figure | None


@dataclass(frozen=True)
class Adequacy:
    """Losses, by kind and to premium at present rates, set against an allowance."""

    by_kind: dict[str, Figure]
    allowance: Allowance

    @cached_property
    def losses(self) -> Figure:
        return carry(added(self.by_kind.values()))

    @cached_property
    def adjustment_expense(self) -> Figure:
        return rounded(self.losses * self.allowance.adjustment_expense, PLACES)

    @cached_property
    def assessments(self) -> Figure:
        """On one kind of loss, or on all."""
        base = self.by_kind.get(self.allowance.assessments_on, self.losses)
        return rounded(base * self.allowance.assessments, PLACES)

    @cached_property
    def loaded(self) -> Figure:
        return self.losses + self.adjustment_expense + self.assessments

    @cached_property
    def change(self) -> Figure:
        """Fixed expenses stay as they are when rates move, and so stand on both sides."""
        needed, allowed = self.loaded, self.allowance.permissible
        if fixed := self.allowance.fixed:
            needed, allowed = needed + fixed, allowed + fixed
        return rounded(needed / allowed - 1, PLACES)


@dataclass(frozen=True)
class Indication:
    """Each dictionary is by kind of loss. `pending` is the part of `trended` that is new law."""

    trended: dict[str, Figure]
    pending: dict[str, Figure]
    benefit_changes: dict[str, Figure]
    present: Allowance
    proposed: Allowance
    confidence: Confidence | None
    selection: SelectedChange | None

    @property
    def permissible(self) -> Figure:
        return self.proposed.permissible

    @cached_property
    def as_proposed(self) -> Adequacy:
        losses = {
            kind: rounded(ratio * (1 + self.benefit_changes[kind]), PLACES)
            for kind, ratio in self.trended.items()
        }
        return Adequacy(losses, self.proposed)

    @cached_property
    def at_new_benefits(self) -> Adequacy:
        return replace(self.as_proposed, allowance=self.present)

    @cached_property
    def as_it_stands(self) -> Adequacy:
        losses = {
            kind: rounded(ratio / self.pending[kind] if kind in self.pending else ratio, PLACES)
            for kind, ratio in self.trended.items()
        }
        return Adequacy(losses, self.present)

    @property
    def by_experience(self) -> Figure:
        """The whole change, were the experience fully credible and the off-balance unchanged."""
        return self.as_proposed.change

    def _weighted(self, change: Figure) -> Figure:
        if self.confidence is None:
            return change
        z = self.confidence.credibility
        return z * change + (1 - z) * self.confidence.complement

    @property
    def dilutes(self) -> bool:
        """Whether credibility weights what is certain too."""
        return bool(self.confidence and self.confidence.settings.applies_to == "whole_change")

    @cached_property
    def experience_part(self) -> Figure:
        return 1 + self._weighted(self.by_experience if self.dilutes else self.as_it_stands.change)

    @cached_property
    def benefit_part(self) -> Figure:
        with_no_losses = mean(1 + each for each in self.benefit_changes.values())
        return _step(self.as_it_stands, self.at_new_benefits, with_no_losses)

    @cached_property
    def expense_part(self) -> Figure:
        with_no_losses = self.present.permissible / self.permissible
        return _step(self.at_new_benefits, self.as_proposed, with_no_losses)

    @cached_property
    def off_balance_part(self) -> Figure | None:
        was, now = self.present.off_balance, self.proposed.off_balance
        return now / was if was and now else None

    @property
    def has_parts(self) -> bool:
        """Whether anything but the experience moves the rates, and is set apart from it."""
        now, was = self.as_proposed, self.as_it_stands
        moved = now.losses.value != was.losses.value or now.change.value != was.change.value
        return bool(self.off_balance_part) or (moved and not self.dilutes)

    @cached_property
    def indicated(self) -> Figure:
        certain = () if self.dilutes else (self.benefit_part, self.expense_part)
        if self.has_parts or (self.confidence and not self.dilutes):
            whole = multiplied(self.experience_part, *certain, self.off_balance_part)
            return rounded(whole - 1, PLACES)
        if self.confidence:
            return rounded(self._weighted(self.by_experience), PLACES)
        return carry(self.by_experience)

    @cached_property
    def selected(self) -> Figure:
        return select(self.indicated, self.selection)


def _step(before: Adequacy, after: Adequacy, with_no_losses: Figure) -> Figure:
    return otherwise((1 + after.change) / (1 + before.change), with_no_losses)
