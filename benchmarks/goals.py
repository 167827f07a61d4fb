"""Measure each goal side by side with what it is compared to. Every run is a fresh process.

Usage: python -m benchmarks.goals [pdf] [scale] [rebuild] [records] [start]
"""

from __future__ import annotations

import compileall
import contextlib
import csv
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import psutil

from ratefiling.paths import PROJECT
from ratefiling.synthetic.sample import write_sample

GB, MB = 1e9, 1e6
# The baseline's time grows with the square of its tables. It is stopped at this many times ours.
PATIENCE = 12


class Run(NamedTuple):
    seconds: float
    memory: float  # the peak of the resident bytes of the process and its children together


class Goal(NamedTuple):
    measure: str
    value: float
    limit: float
    unit: str
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.limit if self.at_least else self.value <= self.limit

    def __str__(self) -> str:
        goal = f"{'at least' if self.at_least else 'at most'} {self.limit:g}{self.unit}"
        return (
            f"{self.measure:<52}{self.value:>8.2f}{self.unit:<4} "
            f"{goal:<16}{'met' if self.met else 'MISSED'}"
        )


def _peak_memory(process: psutil.Process, finished: threading.Event) -> int:
    peak = 0
    while not finished.wait(0.2):
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
    return peak


def run(label: str, *arguments: str | Path, patience: float | None = None) -> Run:
    """A process still running after `patience` seconds is stopped."""
    with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as watcher:
        began, finished = time.perf_counter(), threading.Event()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        memory = watcher.submit(_peak_memory, psutil.Process(process.pid), finished)
        try:
            code = process.wait(patience)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
            code, label = 0, f"{label}, STOPPED"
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


def build(label: str, filing: Path) -> Run:
    out = filing.parent / "out"
    return run(
        label, "-m", "ratefiling", "build", "--filing", filing, "--out", out, "--renderer", "pandoc"
    )


def tables(label: str, filing: str | Path, scratch: Path) -> Run:
    return run(label, "-m", "ratefiling", "tables", "--filing", filing, "--out", scratch / "tables")


def sample(scratch: Path, classes: int, records: int = 0) -> Path:
    folder = scratch / f"classes-{classes}"
    write_sample(folder, classes, 1, records)
    return folder


def median(runs: list[Run]) -> float:
    return statistics.median(each.seconds for each in runs)


def pdf(scratch: Path) -> Iterator[Goal]:
    """Our side is the whole build, with the prose, site and workbook that the baseline lacks."""
    filing = sample(scratch, 100)
    ours = build("cold build, 100 classes", filing)
    command = ("-m", "benchmarks.baseline", filing, scratch / "baseline.pdf")
    plain = run("baseline PDF, 100 classes", *command, patience=PATIENCE * ours.seconds)
    ratio = plain.seconds / ours.seconds
    measure = "cold PDF, 100 classes: speed-up" + ", more than" * (ratio >= PATIENCE)
    yield Goal(measure, ratio, 8, "x", at_least=True)


def scale(scratch: Path) -> Iterator[Goal]:
    small, large = (build(f"cold build, {n} classes", sample(scratch, n)) for n in (70, 700))
    yield Goal("cold build, 700 classes against 70", large.seconds / small.seconds, 10, "x")
    yield Goal("cold build, 700 classes: memory", large.memory / GB, 2, " GB")
    site = scratch / "out" / "classes-700" / "site"
    page = max(each.stat().st_size for each in site.rglob("*.html"))
    index = (site / "assets" / "search-index.js").stat().st_size
    shared = sum(each.stat().st_size for each in (site / "assets").iterdir()) - index
    yield Goal(
        "largest page, 700 classes, with styles and fonts",
        (max(page, index) + shared) / MB,
        1,
        " MB",
    )


def rebuild(scratch: Path) -> Iterator[Goal]:
    """A large change moves the offset, and so every other class's rate; a small one does not."""
    filing = sample(scratch, 350)
    cold = build("cold build, 350 classes", filing)
    same = [build("nothing changed", filing) for _ in range(3)]
    yield Goal("rebuild, nothing changed", 100 * median(same) / cold.seconds, 3, "%")
    selections = filing / "rate_selections.csv"
    header, row = csv.reader(selections.read_text("utf-8").splitlines())
    for label, factor in (
        ("one selection up 5%", 1.05),
        ("one selection that moves every rate", 1.5),
    ):
        runs = []
        for _ in range(3):
            row[1] = f"{float(row[1]) * factor:.2f}"
            with selections.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([header, row])
            runs.append(build(label, filing))
        yield Goal(f"rebuild, {label}", 100 * median(runs) / cold.seconds, 10, "%")


def records(scratch: Path) -> Iterator[Goal]:
    """Our whole command, against a whole process that only reads, and against the call alone."""
    filing, timing = sample(scratch, 700, 5_000_000), scratch / "seconds"
    reading = (
        "import pandas, pathlib, sys, time; start = time.perf_counter(); "
        "[pandas.read_csv(path) for path in sys.argv[2:]]; "
        "pathlib.Path(sys.argv[1]).write_text(str(time.perf_counter() - start))"
    )
    processes, calls, ours = [], [], []
    for _ in range(5):
        processes.append(run("read_csv, process", "-c", reading, timing, *filing.glob("*.csv")))
        calls.append(float(timing.read_text()))
        ours.append(tables("tables, 5 million records", filing, scratch))
    call = statistics.median(calls)
    print(f"  {'read_csv, call alone, median':<40}{call:>8.2f} s")
    yield Goal(
        "5 million records: against a read_csv process", median(ours) / median(processes), 5, "x"
    )
    yield Goal("5 million records: against the call alone", median(ours) / call, 5, "x")
    yield Goal("5 million records: memory", max(each.memory for each in ours) / GB, 4, " GB")


def start(scratch: Path) -> Iterator[Goal]:
    names = ("2006-12-01", "2017-12-01", "2020-12-01")
    runs: dict[str, list[Run]] = {}
    for _ in range(5):
        runs.setdefault("", []).append(
            run("import pandas, scipy.optimize", "-c", "import pandas, scipy.optimize")
        )
        for name in names:
            runs.setdefault(name, []).append(tables(f"tables, {name}", name, scratch))
    slowest = max(median(runs[name]) for name in names)
    yield Goal(
        "tables, slowest published filing: against imports", slowest / median(runs[""]), 2, "x"
    )


MEASURES: dict[str, Callable[[Path], Iterator[Goal]]] = {
    each.__name__: each for each in (start, records, rebuild, scale, pdf)
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(MEASURES):
        print(f"there is no goal named {', '.join(unknown)}; choose from {', '.join(MEASURES)}")
        return 2
    for package in ("calc", "ratefiling"):  # as an installed package is
        compileall.compile_dir(PROJECT / package, quiet=1)
    memory = psutil.virtual_memory().total / GB
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, "
        f"Python {platform.python_version()}"
    )
    goals: list[Goal] = []
    for name in names or MEASURES:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            goals += MEASURES[name](Path(scratch))
    print("", *goals, sep="\n")
    return 0 if all(goal.met for goal in goals) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
