"""The processes that a build hands its slow work to."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl+C, which only ever reaches the main thread."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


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
        with _uninterrupted():  # or the workers would be left waiting, and this process for them
            self.printers.stop()
            self.plotter.stop()
