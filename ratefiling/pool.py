"""Run slow work in other processes, and keep its results in the cache."""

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

# Collecting garbage after every part of the PDF would take a sixth of a worker's time.
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def _set_up_worker(load: Callable[[], object]) -> None:
    """Prepare a new worker process, and have it `load` its library.

    The worker ignores Ctrl-C, which the main process handles, and exits if the main process dies.
    """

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
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()


def _run_call(cache: Cache, call: bytes) -> bytes:
    """Run a call that the cache has serialized, and return its result as bytes."""
    from calc.figures.collector import bulk

    with bulk():
        return marshal.dumps(cache.make(call, nested=True))


class Job:
    """A result that is either known already or being computed by a worker.

    Calling the job waits for the result and returns it. A new result is passed to `keep`, to be
    cached.
    """

    def __init__(self, result: bytes | Future[bytes], keep: Callable[[bytes], None]) -> None:
        self._result, self._keep = result, keep

    def take_back(self, work: Callable[[], bytes]) -> None:
        """Cancel the job and do its `work` in this process, unless a worker has started on it."""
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
        """Start the pool if it is not running, and return its executor.

        Calling this early lets the workers load their library while the figures are calculated.
        The pool has `spare` fewer workers than its size, for a small build in which loading them
        would cost more than they save.
        """
        if self._executor is None:
            size, spawn = max(self._size - spare, 1), multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(size, spawn, _set_up_worker, (self._load,))
            for _ in range(size):  # a worker starts only when there is a job for it
                self._executor.submit(int)
        return self._executor

    def stop(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)

    def share(self, cache: Cache, calls: Iterable[bytes]) -> Iterator[Any]:
        """Return the result of each call, as `Cache.recall` would with `nested=True`.

        The workers start on the calls at once, from the first onward. When the results are asked
        for, this process takes the calls that are left, from the last backward.
        """
        jobs = []
        for call in calls:
            result = cache.get(key := cache.key(call)) or self.start().submit(
                _run_call, cache, call
            )
            jobs.append((Job(result, partial(cache.put, key)), call))

        def results() -> Iterator[Any]:
            for job, call in reversed(jobs):
                job.take_back(partial(_run_call, cache, call))
            yield from (marshal.loads(job()) for job, _ in jobs)

        return results()

    def ask(self, question: Callable[[], str]) -> Callable[[], str]:
        """Have a worker call `question`, and return a function that waits for the answer.

        The answer is not cached, since the question is about the machine.
        """
        return self.start().submit(question).result

    def submit(self, cache: Cache, work: Callable[..., bytes], *arguments: Any) -> Job:
        """Start `work(*arguments)` in a worker, unless the cache has its result."""
        parts = (each if isinstance(each, str) else json.dumps(each) for each in arguments)
        key = cache.key(work.__name__, *parts)
        result = cache.get(key) or self.start().submit(work, *arguments)
        return Job(result, lambda made: cache.put(key, made))
