"""What the tests share."""

import contextlib
import gc
import io
import os
import shutil
import subprocess
import sys
from decimal import Decimal
from functools import cache
from pathlib import Path
from unittest import mock

import pytest

from calc.figures.figure import given
from ratefiling.commands import tasks
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
PUBLISHED = ("2004-12-01", "2006-12-01", "2017-12-01", "2020-12-01")
FILINGS = (*PUBLISHED, "example")
COMMAND = [sys.executable, "-m", "ratefiling"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}


def program(*names):
    """The path of the first that is installed. Without one the test skips, or in CI fails."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    stop = pytest.fail if os.environ.get("RATEFILING_REQUIRE_PROGRAMS") else pytest.skip
    return stop(f"{names[0]} is not on the PATH")


def run(*command, cwd=None, env=None, fails=False):
    done = subprocess.run(
        [str(each) for each in command],
        cwd=cwd,
        env=ENVIRONMENT | (env or {}),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr


def cli(*arguments, cwd=None, env=None, fails=False):
    """Run a task and return what it printed. With `env`, even an empty one, it has its own process.

    Otherwise it runs in this one, which saves loading the libraries again.
    """
    if env is not None:
        return run(*COMMAND, *arguments, cwd=cwd, env=env, fails=fails)
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["ratefiling", *map(str, arguments)]),
        contextlib.chdir(cwd or Path.cwd()),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.object(gc, "freeze"),  # a task expects its process to end with it
    ):
        try:
            tasks.main()
        except SystemExit as ended:
            status = ended.code
        finally:
            gc.enable()
    said = out.getvalue() + err.getvalue()
    assert bool(status) == fails, said
    return said


def build(filing, out, *more, **options):
    return cli("build", "--filing", filing, "--out", out, "--renderer", "pandoc", *more, **options)


def copy(name, into):
    """A filing's inputs, free to change."""
    return Path(
        shutil.copytree(DATA / name, into / name, ignore=shutil.ignore_patterns("published"))
    )


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text, f"{old!r} is not in {path.name}"
    path.write_text(text.replace(old, new, 1), "utf-8")


def append(path, text):
    path.write_text(path.read_text("utf-8") + text, "utf-8")


def value(filing, name):
    return filing.ledger.find(name).figure.value


def shown(filing, name):
    entry = filing.ledger.find(name)
    return entry.format.text(entry.figure.value)


def tables(folder):
    return {each.name: exhibit_csv(each) for each in load(folder).exhibits}


@cache
def tables_of(name):
    """The `tables` of a filing in data, to hold another against. Tests must not change them."""
    return tables(DATA / name)


def faults(folder):
    with pytest.raises(FilingError) as caught:
        load(folder)
    return str(caught.value)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def triangle(rows):
    """From lists of amounts by year; `None` is a report that is missing."""
    return {
        year: {n: given(Decimal(str(x))) for n, x in enumerate(row, 1) if x is not None}
        for year, row in rows.items()
    }


def convert_in_office(path, suffix, into, tmp_path):
    """Have LibreOffice save a workbook. It is slow to make a profile, so a process keeps one."""
    profile = f"-env:UserInstallation={(tmp_path.parent / 'office-profile').as_uri()}"
    office = program("soffice", "libreoffice")
    run(office, profile, "--headless", "--convert-to", suffix, "--outdir", into, path)


def pdf_pages(path):
    return run(program("pdftotext"), "-layout", path, "-").split("\f")[:-1]
