"""Slow work, done in other processes and remembered in the cache."""

from __future__ import annotations

import contextlib
import gc
import json
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Self

from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.typeset import printer

MOST_WORKERS = 6


def _start() -> None:
    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _warm() -> None:
    with contextlib.suppress(FilingError):  # the first real job reports it
        printer.library()
    gc.freeze()


class Job:
    """Calling it waits for the result."""

    def __init__(self, result: bytes | Future[bytes], keep: Callable[[bytes], None]) -> None:
        self._result, self._keep = result, keep

    def __call__(self) -> bytes:
        if isinstance(self._result, Future):
            try:
                self._result = self._result.result()
            except BrokenProcessPool:
                raise FilingError(
                    "a typesetting process was stopped, perhaps for want of memory"
                ) from None
            self._keep(self._result)
        return self._result


class Workers:
    """One pool serves any number of builds. It starts when first needed."""

    def __init__(self) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._count = min(cores or 1, MOST_WORKERS)
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def _started(self) -> ProcessPoolExecutor:
        self._pool = self._pool or ProcessPoolExecutor(
            self._count, multiprocessing.get_context("spawn"), _start
        )
        return self._pool

    def warm_up(self) -> None:
        """Let a worker load WeasyPrint while the figures are calculated."""
        if self._pool is None:
            self._started().submit(_warm)

    def submit(self, cache: Cache, work: Callable[..., bytes], *arguments: Any) -> Job:
        key = cache.key(
            work.__name__, *(a if isinstance(a, str) else json.dumps(a) for a in arguments)
        )
        return Job(
            cache.get(key) or self._started().submit(work, *arguments),
            lambda made: cache.put(key, made),
        )
