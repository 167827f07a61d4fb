"""The tasks of a checkout: those that users have, and those for developers."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from typing import Any

from invoke import Collection, Context, Exit, Task

from ratefiling.commands.tasks import TASKS, command

ROOT = Path(__file__).resolve().parent
DEVELOPMENT: list[Task[Any]] = []


def _python(*arguments: str) -> None:
    if code := subprocess.call([sys.executable, "-m", *arguments], cwd=ROOT):
        raise Exit(code=code)


@command(DEVELOPMENT, only="Run only the tests whose names match this pytest expression.")
def test(context: Context, only: str = "") -> None:
    """Run the tests."""
    _python(
        "pytest",
        "--numprocesses=logical",
        "--maxprocesses=4",
        "--dist=worksteal",
        *(["-k", only] if only else []),
    )


@command(DEVELOPMENT)
def lint(context: Context) -> None:
    """Run ruff on all code, and mypy on the source."""
    _python("ruff", "check", ".")
    _python("ruff", "format", "--check", ".")
    _python("mypy")


@command(
    DEVELOPMENT,
    only="Measure only these goals, with commas between: pdf, scale, rebuild, records, start.",
)
def benchmark(context: Context, only: str = "") -> None:
    """Measure the speed and memory goals."""
    _python("benchmarks.goals", *filter(None, only.split(",")))


@command(DEVELOPMENT, finish="The step after rendering.")
def stage(context: Context, finish: bool = False) -> None:
    """Prepare the checkout for Quarto, which runs this itself."""
    from ratefiling.typeset import checkout

    (checkout.finish if finish else checkout.prepare)()


namespace = Collection(*TASKS, *DEVELOPMENT)
