"""Slow work, done in other processes and remembered in the cache."""

from __future__ import annotations

import atexit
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
from typing import Any

from ratefiling.cache import Cache
from ratefiling.errors import FilingError


def _start() -> None:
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


def _warm(load: Callable[[], object]) -> None:
    with contextlib.suppress(FilingError):  # the first real job reports it
        load()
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


class Pool:
    """Processes that start when first needed, and serve any number of builds."""

    def __init__(self, size: int, load: Callable[[], object]) -> None:
        self._size, self._load = size, load
        self._executor: ProcessPoolExecutor | None = None

    def start(self) -> ProcessPoolExecutor:
        """Called early, this has their library load while the figures are calculated."""
        if self._executor is None:
            spawn = multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(self._size, spawn, _start)
            for _ in range(self._size):
                self._executor.submit(_warm, self._load)
        return self._executor

    def stop(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)

    def ask(self, question: Callable[[], str]) -> str:
        """Of the machine, so the answer is not remembered."""
        return self.start().submit(question).result()

    def submit(self, cache: Cache, work: Callable[..., bytes], *arguments: Any) -> Job:
        parts = (each if isinstance(each, str) else json.dumps(each) for each in arguments)
        key = cache.key(work.__name__, *parts)
        result = cache.get(key) or self.start().submit(work, *arguments)
        return Job(result, lambda made: cache.put(key, made))
