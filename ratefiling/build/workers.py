"""The processes that a build hands its slow work to."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING, Self

from ratefiling.pdf import printer
from ratefiling.pool import Job, Pool
from ratefiling.typeset import charts

if TYPE_CHECKING:
    from ratefiling.cache import Cache

MOST_WORKERS = 6


def _plotting() -> None:
    """While the figures are calculated, load all that charts and exhibits would on first use."""
    charts.library()
    for name in ("pyplot", "patheffects", "backends.backend_svg", "backends.backend_pdf"):
        import_module(f"matplotlib.{name}")
    import_module("ratefiling.build.forms")


class Workers:
    def __init__(self) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.printers = Pool(min(cores or 1, MOST_WORKERS), printer.warm_up)
        self.plotter = Pool(1, _plotting)

    def draw(self, cache: Cache, order: charts.Order) -> Job:
        return self.plotter.submit(cache, charts.draw, *order)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.printers.stop()
        self.plotter.stop()
