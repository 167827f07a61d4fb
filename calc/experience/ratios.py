"""Ultimate loss ratios at present rate and benefit levels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.experience.premium import Premium
from calc.experience.timeline import Averaging
from calc.experience.ultimates import Ultimates
from calc.figures.figure import ByYear, Figure
from calc.figures.functions import added, carry, multiplied, optional, rounded, total


@dataclass(frozen=True)
class LossRatios:
    """One kind of loss. `excess` is the factor that restores losses above the limit, if any."""

    ultimates: Ultimates
    excess: Figure | None
    averaging: Averaging

    @property
    def premium(self) -> Premium:
        return self.ultimates.premium

    @property
    def places(self) -> int:
        return self.averaging.time.settings.places

    @property
    def on_level(self) -> ByYear:
        return self.ultimates.on_level

    @property
    def report(self) -> dict[int, int]:
        return self.ultimates.main.report

    @property
    def reported(self) -> ByYear:
        return self.ultimates.main.reported

    @cached_property
    def weighted(self) -> ByYear:
        """The selected ultimates, where weights choose among several."""
        u = self.ultimates
        return {year: carry(each) for year, each in u.selected.items()} if u.weighings else {}

    @cached_property
    def factor(self) -> ByYear:
        """To ultimate: that of the latest report, or the one that the weights imply."""
        implied = {y: optional(each / self.reported[y]) for y, each in self.weighted.items()}
        return implied or self.ultimates.main.factor

    def developed(self, year: int) -> Figure:
        return self.weighted.get(year) or self.reported[year] * self.factor[year]

    @cached_property
    def ultimate(self) -> ByYear:
        return {
            year: rounded(multiplied(self.developed(year), level, self.excess))
            for year, level in self.on_level.items()
        }

    @cached_property
    def ratio(self) -> ByYear:
        return {
            year: rounded(amount / self.premium.adjusted[year], self.places)
            for year, amount in self.ultimate.items()
        }

    @cached_property
    def reported_total(self) -> Figure:
        return total(self.reported.values())

    @cached_property
    def to_come(self) -> Figure:
        """What the filing's own development adds to the reported losses."""
        return rounded(total(map(self.developed, self.reported))) - self.reported_total

    @cached_property
    def ultimate_total(self) -> Figure:
        return total(self.ultimate.values())

    @cached_property
    def overall(self) -> Figure:
        return rounded(self.ultimate_total / self.premium.adjusted_total, self.places)

    @cached_property
    def average(self) -> Figure:
        return rounded(self.averaging.of(self.ratio), self.places)


class AllKinds:
    """The amounts and ratios of every kind of loss, added."""

    def __init__(self, kinds: Sequence[LossRatios]) -> None:
        years, self.report = kinds[0].reported, kinds[0].report
        self.reported = {year: added(k.reported[year] for k in kinds) for year in years}
        self.ultimate = {year: added(k.ultimate[year] for k in kinds) for year in years}
        self.ratio = {year: added(k.ratio[year] for k in kinds) for year in years}
        self.reported_total = added(k.reported_total for k in kinds)
        self.ultimate_total = added(k.ultimate_total for k in kinds)
        self.overall = added(k.overall for k in kinds)
        self.average = added(k.average for k in kinds)
