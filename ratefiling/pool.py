"""Slow work, done in other processes and remembered in the cache."""

from __future__ import annotations

import atexit
import contextlib
import gc
import json
import marshal
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

from ratefiling.cache import Cache
from ratefiling.errors import FilingError


def _start(load: Callable[[], object]) -> None:
    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    # Unloading the libraries would only delay the end of the build.
    atexit.register(os._exit, 0)
    if hasattr(os, "nice"):
        os.nice(5)  # everything waits on the main process
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    gc.disable()
    with contextlib.suppress(FilingError):  # the first real job reports it
        load()
    gc.freeze()
    gc.enable()


def _made(cache: Cache, call: bytes) -> bytes:
    from calc.figures.collector import bulk

    with bulk():
        return marshal.dumps(cache.make(call, nested=True))


class Job:
    """Calling it waits for the result."""

    def __init__(self, result: bytes | Future[bytes], keep: Callable[[bytes], None]) -> None:
        self._result, self._keep = result, keep

    def take_back(self, work: Callable[[], bytes]) -> None:
        """Do it here and now, if no worker has come to it."""
        if isinstance(self._result, Future) and self._result.cancel():
            self._result = work()
            self._keep(self._result)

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


class Pool:
    """Processes that start when first needed, and serve any number of builds."""

    def __init__(self, size: int, load: Callable[[], object]) -> None:
        self._size, self._load = size, load
        self._executor: ProcessPoolExecutor | None = None

    def start(self, spare: int = 0) -> ProcessPoolExecutor:
        """Called early, this has one load its library while the figures are calculated.

        With little to do, loading costs more than the work, and `spare` of them are done without.
        """
        if self._executor is None:
            size, spawn = max(self._size - spare, 1), multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(size, spawn, _start, (self._load,))
            self._executor.submit(int)
        return self._executor

    def stop(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)

    def share(self, cache: Cache, calls: Iterable[bytes]) -> Iterator[Any]:
        """As `Cache.recall`, nested, for each call. This process works from the far end."""
        jobs = []
        for call in calls:
            result = cache.get(key := cache.key(call)) or self.start().submit(_made, cache, call)
            jobs.append((Job(result, partial(cache.put, key)), call))
        for job, call in reversed(jobs):
            job.take_back(partial(_made, cache, call))
        return (marshal.loads(job()) for job, _ in jobs)

    def ask(self, question: Callable[[], str]) -> Callable[[], str]:
        """Of the machine, so the answer is not remembered. Calling the result waits for it."""
        return self.start().submit(question).result

    def submit(self, cache: Cache, work: Callable[..., bytes], *arguments: Any) -> Job:
        parts = (each if isinstance(each, str) else json.dumps(each) for each in arguments)
        key = cache.key(work.__name__, *parts)
        result = cache.get(key) or self.start().submit(work, *arguments)
        return Job(result, lambda made: cache.put(key, made))
