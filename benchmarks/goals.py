"""Measure each goal side by side with what it is compared to. Every run is a fresh process.

Usage: python -m benchmarks.goals [small] [builds] [watch] [scenarios] [scale] [records] [start]
"""

from __future__ import annotations

import compileall
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from urllib.request import urlopen

import psutil

from benchmarks import baseline, filings
from benchmarks.measuring import GB, MB, Goal, Run, median, run
from ratefiling.paths import PROJECT

CLASSES = 350
PAUSE = 4  # seconds in which `watch` tidies up after a save
LIBRARIES = "pandas, scipy.optimize, great_tables, plotnine, weasyprint"


def build(label: str, filing: str | Path, scratch: Path) -> Run:
    options = ("--filing", filing, "--out", scratch / "out", "--renderer", "pandoc")
    return run(label, "-m", "ratefiling", "build", *options)


def tables(label: str, filing: str | Path, scratch: Path) -> Run:
    return run(label, "-m", "ratefiling", "tables", "--filing", filing, "--out", scratch / "tables")


def _worst_ratio(runs: list[Run], baselines: list[Run]) -> float:
    """Each run is set against the baseline of its own turn."""
    return max(a.seconds / b.seconds for a, b in zip(runs, baselines, strict=True))


def _trends(filing: Path) -> Iterator[int]:
    """Each step saves a trend that has not been used before."""
    path = filing / "filing.yml"
    text = path.read_text("utf-8")
    for n in count(11):
        yield _save(path, text.replace("value: 1.0%", f"value: {n / 10}%"))


def _save(path: Path, text: str) -> int:
    path.parent.mkdir(exist_ok=True)
    return path.write_text(text, "utf-8")


def small(scratch: Path) -> Iterator[Goal]:
    """The baseline only loads the libraries, which no build can do without."""
    imports, cold = [], []
    for _ in range(5):  # in turns, since a machine's speed drifts
        imports.append(run("import the five libraries", "-c", f"import {LIBRARIES}"))
        shutil.rmtree(scratch / "out", ignore_errors=True)
        cold.append(build("cold build, the example", "example", scratch))
    yield Goal("cold build of the example: against imports", median(cold) / median(imports), 5, "x")


def builds(scratch: Path) -> Iterator[Goal]:
    """Our side is the whole build, with the figures, prose, site and workbook that Typst lacks."""
    filing, source = filings.with_rating_plans(scratch, CLASSES), scratch / "tables.typ"
    label = f"Typst, {baseline.write_source(filing, source):,} cells"
    command = ("-m", "benchmarks.baseline", source, scratch / "tables.pdf")
    trends, runs = _trends(filing), defaultdict[str, list[Run]](list)
    for n in range(3):
        shutil.rmtree(scratch / "out", ignore_errors=True)
        _save(path := filing / "prose" / "memorandum.after.md", "This is a sentence.")
        runs["cold"].append(build(f"cold build, {CLASSES} classes", filing, scratch))
        runs["same"].append(build("nothing changed", filing, scratch))
        runs["typst"].append(run(label, *command))
        next(trends)
        runs["trend"].append(build("a trend changed", filing, scratch))
        _save(path, f"This is sentence {n}.")
        runs["prose"].append(build("a sentence changed", filing, scratch))
    cold, same, typst, trend, prose = runs.values()
    yield Goal("cold build: against Typst, worst run", _worst_ratio(cold, typst), 4, "x")
    yield Goal("nothing changed: against a cold build", 100 * median(same) / median(cold), 3, "%")
    yield Goal("a trend changed: against Typst, worst run", _worst_ratio(trend, typst), 2, "x")
    yield Goal("a sentence changed: against Typst", median(prose) / median(typst), 0.5, "x")


def watch(scratch: Path) -> Iterator[Goal]:
    """From saving a trend to having a page, as a browser asks for it."""
    filing, plain = filings.plain(scratch, CLASSES), list[Run]()
    times: dict[str, list[float]] = {"indication": [], "rates": []}
    options = ("--filing", str(filing), "--out", str(scratch / "out"), "--port", "0")
    command = [sys.executable, "-m", "ratefiling", "watch", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        root = next(x for x in server.stdout.readline().decode().split() if x.startswith("http"))

        def stamp_after(stamp: str) -> str:
            while (now := urlopen(f"{root}__state?{stamp}").read().decode()) == stamp:
                pass
            return now

        def values_in(chapter: str) -> list[str]:
            page = urlopen(f"{root}book/{chapter}.html").read().decode()
            return re.findall(r'data-value="([^"]*)"', page)

        try:
            stamp_after("starting")
            trends = _trends(filing)
            for _ in range(5):
                time.sleep(PAUSE)
                plain.append(tables(f"tables, {CLASSES} classes", filing, scratch))
                stamp, before = stamp_after(""), {each: values_in(each) for each in times}
                began = time.perf_counter()
                next(trends)
                stamp_after(stamp)
                for chapter, own in times.items():
                    if values_in(chapter) == before[chapter]:
                        raise subprocess.SubprocessError(f"watch did not change the {chapter}")
                    own.append(time.perf_counter() - began)
                    print(f"  {f'watch, to the page of {chapter}':<40}{own[-1]:>8.2f} s")
        finally:
            server.kill()
    for (chapter, own), limit in zip(times.items(), (0.35, 1), strict=True):
        ratio = statistics.median(own) / median(plain)
        yield Goal(f"watch, to the page of {chapter}: against tables", ratio, limit, "x")


def scenarios(scratch: Path) -> Iterator[Goal]:
    """A class's rate needs all the class experience in each case, and the indication does not."""
    filing = filings.plain(scratch, CLASSES)
    figures = {"the indication": "indication.indicated", "a class's rate": filings.a_rate(filing)}
    settings, runs = (filing / "filing.yml").read_text("utf-8"), defaultdict[str, list[Run]](list)
    for _ in range(3):
        _save(filing / "filing.yml", settings)
        runs[""].append(tables(f"tables, {CLASSES} classes", filing, scratch))
        for name, figure in figures.items():
            _save(filing / "filing.yml", settings + filings.SCENARIO_TABLE.format(figure=figure))
            runs[name].append(tables(f"with 9 cases of {name}", filing, scratch))
    for name, limit in zip(figures, (2, None), strict=True):
        ratio = median(runs[name]) / median(runs[""])
        yield Goal(f"3 by 3 scenarios of {name}: against tables", ratio, limit, "x")


def scale(scratch: Path) -> Iterator[Goal]:
    few, large = (
        build(f"cold build, {n} classes", filings.plain(scratch, n), scratch) for n in (70, 700)
    )
    yield Goal("cold build, 700 classes against 70", large.seconds / few.seconds, 10, "x")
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
    """Our whole command, against a whole process that only reads the same files."""
    filing = filings.plain(scratch, 700, 5_000_000)
    reading = "import pandas, sys; [pandas.read_csv(path) for path in sys.argv[1:]]"
    processes, ours = [], []
    for _ in range(5):
        processes.append(run("read_csv", "-c", reading, *filing.glob("*.csv")))
        ours.append(tables("tables, 5 million records", filing, scratch))
    ratio = median(ours) / median(processes)
    yield Goal("5 million records: against a read_csv process", ratio, 5, "x")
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
    each.__name__: each for each in (start, small, records, builds, watch, scenarios, scale)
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
