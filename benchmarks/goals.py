"""Measure each goal side by side with what it is compared to. Every run is a fresh process.

Usage: python -m benchmarks.goals [builds] [watch] [scale] [records] [start]
"""

from __future__ import annotations

import compileall
import contextlib
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.request import urlopen

import psutil

from benchmarks import baseline
from ratefiling.paths import PROJECT
from ratefiling.synthetic.sample import write_sample

GB, MB = 1e9, 1e6
CLASSES = 350
PAUSE = 5  # seconds between saves


class Run(NamedTuple):
    seconds: float
    memory: float  # the peak of the resident bytes of the process and its children together


class Goal(NamedTuple):
    measure: str
    value: float
    limit: float
    unit: str

    @property
    def met(self) -> bool:
        return self.value <= self.limit

    def __str__(self) -> str:
        goal = f"at most {self.limit:g}{self.unit}"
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


def _trends(filing: Path) -> Iterator[int]:
    """Each step saves a trend that has not been used before."""
    path = filing / "filing.yml"
    text = path.read_text("utf-8")
    for n in count(11):
        yield _save(path, text.replace("value: 1.0%", f"value: {n / 10}%"))


def _save(path: Path, text: str) -> int:
    path.parent.mkdir(exist_ok=True)
    return path.write_text(text, "utf-8")


def builds(scratch: Path) -> Iterator[Goal]:
    """Our side is the whole build, with the figures, prose, site and workbook that Typst lacks."""
    filing, source = sample(scratch, CLASSES), scratch / "tables.typ"
    label = f"Typst, {baseline.write_source(filing, source):,} cells"
    command = ("-m", "benchmarks.baseline", source, scratch / "tables.pdf")
    trends, runs = _trends(filing), defaultdict[str, list[Run]](list)
    for n in range(3):  # in turns, since a machine's speed drifts
        shutil.rmtree(scratch / "out", ignore_errors=True)
        _save(path := filing / "prose" / "memorandum.after.md", "This is a sentence.")
        runs["cold"].append(build(f"cold build, {CLASSES} classes", filing))
        runs["same"].append(build("nothing changed", filing))
        runs["typst"].append(run(label, *command))
        next(trends)
        runs["trend"].append(build("a trend changed", filing))
        _save(path, f"This is sentence {n}.")
        runs["prose"].append(build("a sentence changed", filing))
    cold, same, typst, trend, prose = map(median, runs.values())
    yield Goal("cold build: against Typst", cold / typst, 4, "x")
    yield Goal("nothing changed: against a cold build", 100 * same / cold, 3, "%")
    yield Goal("a trend changed: against Typst", trend / typst, 2, "x")
    yield Goal("a sentence changed: against Typst", prose / typst, 0.5, "x")


def watch(scratch: Path) -> Iterator[Goal]:
    """From saving a trend to having the page of rates, as a browser asks for it."""
    filing, times = sample(scratch, CLASSES), list[float]()
    plain = median([tables(f"tables, {CLASSES} classes", filing, scratch) for _ in range(3)])
    options = ("--filing", str(filing), "--out", str(scratch / "out"), "--port", "0")
    command = [sys.executable, "-m", "ratefiling", "watch", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        root = next(x for x in server.stdout.readline().decode().split() if x.startswith("http"))

        def page(stamp: str) -> str:
            while (now := urlopen(f"{root}__state?{stamp}").read().decode()) == stamp:
                pass
            urlopen(f"{root}book/rates.html").read()
            return now

        try:
            stamp, trends = page("starting"), _trends(filing)
            for _ in range(5):
                time.sleep(PAUSE)
                began = time.perf_counter()
                next(trends)
                stamp = page(stamp)
                times.append(time.perf_counter() - began)
                print(f"  {'watch, a trend changed':<40}{times[-1]:>8.2f} s", flush=True)
        finally:
            server.kill()
    yield Goal("watch, a trend changed: against tables", statistics.median(times) / plain, 1, "x")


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
    each.__name__: each for each in (start, records, builds, watch, scale)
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
