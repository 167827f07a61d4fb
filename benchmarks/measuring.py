"""Time a fresh process, and set a result against its goal."""

from __future__ import annotations

import contextlib
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psutil

GB, MB = 1e9, 1e6


class Run(NamedTuple):
    seconds: float
    memory: float  # the peak of the resident bytes of the process and its children together


class Goal(NamedTuple):
    measure: str
    value: float
    limit: float | None  # none, for a measure that is only reported
    unit: str

    @property
    def met(self) -> bool:
        return self.limit is None or self.value <= self.limit

    def __str__(self) -> str:
        result = f"{self.measure:<56}{self.value:>8.2f}{self.unit:<4}"
        if self.limit is None:
            return f"{result} no goal"
        goal = f"at most {self.limit:g}{self.unit}"
        return f"{result} {goal:<16}{'met' if self.met else 'MISSED'}"


def _peak_memory(process: psutil.Process, finished: threading.Event) -> int:
    peak = 0
    while not finished.wait(0.2):
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
    return peak


def run(label: str, *arguments: str | Path) -> Run:
    with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as watcher:
        began, finished = time.perf_counter(), threading.Event()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        memory = watcher.submit(_peak_memory, psutil.Process(process.pid), finished)
        try:
            code = process.wait()
        finally:
            finished.set()
        seconds, peak = time.perf_counter() - began, memory.result()
        log.seek(0)
        output = log.read()
    if code:
        raise subprocess.SubprocessError(f"{label} failed:\n{output}")
    stages = ", ".join(
        f"{name} {took}" for name, took in re.findall(r": ([\w ]+) \(([\d.]+) s\)", output)
    )
    print(f"  {label:<40}{seconds:>8.2f} s{peak / GB:>6.2f} GB  {stages}", flush=True)
    return Run(seconds, peak)


def median(runs: list[Run]) -> float:
    return statistics.median(each.seconds for each in runs)
