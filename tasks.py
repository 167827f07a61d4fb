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


def _run(*arguments: str) -> None:
    if code := subprocess.call([sys.executable, *arguments], cwd=ROOT):
        raise Exit(code=code)


def _python(module: str, *arguments: str) -> None:
    _run("-m", module, *arguments)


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
    """Run ruff on all code, and import-linter and mypy on the source."""
    _python("ruff", "check", ".")
    _python("ruff", "format", "--check", ".")
    _run(
        "-c",
        "from importlinter.cli import lint_imports_command as main; main()",
        "--no-cache",
        "--no-logo",
    )
    _python("mypy")


@command(
    DEVELOPMENT,
    only="Measure only these goals, with commas between: "
    "start, small, records, builds, watch, scenarios, scale.",
)
def benchmark(context: Context, only: str = "") -> None:
    """Measure the speed and memory goals."""
    _python("benchmarks.goals", *filter(None, only.split(",")))


@command(DEVELOPMENT, finish="The step after rendering.")
def stage(context: Context, finish: bool = False) -> None:
    """Prepare the checkout for Quarto, which runs this itself."""
    from ratefiling.build import checkout

    (checkout.finish if finish else checkout.prepare)()


namespace = Collection(*TASKS, *DEVELOPMENT)
