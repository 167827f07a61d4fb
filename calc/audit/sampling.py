"""How far chance alone could move the trended loss ratio, and with it the indication."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from calc.experience.analysis import Experience
from calc.figures.figure import ByYear, Figure, lift
from calc.figures.functions import added, mean, multiplied, sqrt, student_bound, total
from calc.indication.change import Indication

OUTSIDE = Decimal("0.1")  # of the range


@dataclass(frozen=True)
class SamplingError:
    """The years' trended loss ratios are taken as independent draws with one spread."""

    experience: Experience
    indication: Indication | None

    @cached_property
    def ratios(self) -> ByYear:
        """A fitted trend says nothing of the years before its points."""
        e = self.experience
        time = e.timeline
        fitted = {*time.used[-time.points :], *e.averaging.years}
        years = sorted(fitted) if self.fitted else time.used
        return {y: added(each.by_year[y] for each in e.trends.values()) for y in years}

    @cached_property
    def fitted(self) -> list[Figure]:
        """The trended loss ratios whose trend comes from these same years."""
        e = self.experience
        parts = [e.claims.frequency, *e.claims.severities.values()] if e.claims else []
        return [
            each.ratio
            for each in e.trends.values()
            if each.is_fitted and (not each.by_parts or any(part.is_fitted for part in parts))
        ]

    @property
    def degrees(self) -> int:
        return len(self.ratios) - 1 - bool(self.fitted)

    @cached_property
    def centre(self) -> Figure:
        return mean(self.ratios.values())

    @cached_property
    def deviations(self) -> ByYear:
        return {year: ratio - self.centre for year, ratio in self.ratios.items()}

    @cached_property
    def spread(self) -> Figure:
        """The standard deviation of one year."""
        return sqrt(total(each**2 for each in self.deviations.values()) / self.degrees)

    @cached_property
    def _pulls(self) -> ByYear:
        """What each year does to the result through the slope of a fitted trend."""
        e, time = self.experience, self.experience.timeline
        years = time.used[-time.points :]
        middle = Decimal(sum(years)) / len(years)
        squares = sum((year - middle) ** 2 for year in years)
        reach = e.averaging.projection
        if len(self.fitted) < len(e.trends):
            reach = reach * added(self.fitted) / e.trended_ratio
        return {year: reach * round((year - middle) / squares, 10) for year in years}

    @cached_property
    def influences(self) -> ByYear:
        """How much the result moves with each year's loss ratio."""
        averaging = self.experience.averaging
        weights = averaging.weights or {y: 1 / lift(len(averaging.years)) for y in averaging.years}
        pulls = self._pulls if self.fitted else {}
        return {
            year: added(filter(None, (weights.get(year), pulls.get(year))))
            for year in self.ratios
            if year in weights or year in pulls
        }

    @cached_property
    def of_ratio(self) -> Figure:
        return self.spread * sqrt(total(each**2 for each in self.influences.values()))

    @cached_property
    def of_experience(self) -> Figure | None:
        """The standard error of the change that the experience indicates by itself."""
        if self.indication is None:
            return None
        proposed, fixed = self.indication.as_proposed, self.indication.proposed.fixed
        allowed = self.indication.permissible + fixed if fixed else self.indication.permissible
        return self.of_ratio / self.experience.trended_ratio * proposed.loaded / allowed

    @cached_property
    def of_indication(self) -> Figure | None:
        if not (self.indication and self.of_experience):
            return None
        z = self.indication.confidence.credibility if self.indication.confidence else None
        return multiplied(self.of_experience, z, self.indication.off_balance_part)

    @cached_property
    def multiple(self) -> Figure:
        return student_bound(OUTSIDE, self.degrees)

    @cached_property
    def range(self) -> tuple[Figure, Figure]:
        """Of the indicated change; or of the trended loss ratio, where there is none."""
        result = self.indication.indicated if self.indication else self.experience.trended_ratio
        margin = self.multiple * (self.of_indication or self.of_ratio)
        return result - margin, result + margin


def sampling_error(experience: Experience, indication: Indication | None) -> SamplingError | None:
    """`None` where the years are too few, or too much alike, to have a spread."""
    found = SamplingError(experience, indication)
    enough = found.degrees > 0 and len(found.ratios) > 2 and experience.trended_ratio.value
    return found if enough and found.spread.value else None
