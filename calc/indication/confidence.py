"""The credibility of the experience, and its complement."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from calc.experience.analysis import Experience
from calc.experience.periods import time_of
from calc.figures.figure import Figure, MethodError, Source, given
from calc.figures.functions import carry, least, normal_quantile, rounded, sqrt, total
from calc.indication.inputs import Weighting

KEY = "indication.credibility"


@dataclass(frozen=True)
class Confidence:
    """`claims` and `net_trend` are as given, or else the experience's own."""

    settings: Weighting
    claims: Figure | None
    net_trend: Figure
    effective: Figure

    @cached_property
    def z(self) -> Figure | None:
        """The normal deviate within which the probability lies."""
        probability = self.settings.probability
        return probability and normal_quantile((1 + probability) / 2)

    @cached_property
    def standard(self) -> Figure | None:
        """The claims for full credibility."""
        tolerance, variation = self.settings.tolerance, self.settings.severity_variation
        if not (self.z and tolerance):
            return self.settings.full_standard
        claims = (self.z / tolerance) ** 2
        return claims * (1 + variation**2) if variation else claims

    @cached_property
    def credibility(self) -> Figure:
        """As given, or by the square root rule."""
        if self.settings.value:
            return self.settings.value
        assert self.claims and self.standard
        return rounded(least(1, sqrt(self.claims / self.standard)), self.settings.places)

    @cached_property
    def years(self) -> Figure:
        """Since the last filing took effect."""
        assert self.settings.last_filing
        source = Source("filing.yml", 0, f"{KEY}.last_filing.effective")
        return self.effective - given(time_of(self.settings.last_filing.effective), source)

    @cached_property
    def unmet(self) -> Figure:
        """What the last filing indicated and did not get, as a factor."""
        last = self.settings.last_filing
        assert last
        return (1 + last.indicated) / (1 + last.approved)

    @cached_property
    def complement(self) -> Figure:
        if self.settings.complement:
            return self.settings.complement
        return rounded((1 + self.net_trend) ** self.years * self.unmet - 1, 4)


def confidence(settings: Weighting, experience: Experience, effective: date) -> Confidence:
    claims, counts = settings.claims, experience.claims and experience.claims.counts
    if not (claims or settings.value):
        if not counts:
            raise MethodError(f"{KEY}.claims", "give the number of claims, or a table of counts")
        claims = total(counts.reported[year] for year in experience.averaging.years)
    if settings.last_filing and settings.last_filing.effective >= effective:
        raise MethodError(f"{KEY}.last_filing.effective", "give a date before this filing's")
    net_trend = settings.net_trend or carry(experience.net_trend)
    return Confidence(settings, claims, net_trend, experience.timeline.periods.effective)
