"""Run the filter book/filter.lua, under the bundled Pandoc or under Quarto.

The filter takes a chapter's text from a JSON file, the store, which `narrative` prepares.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from ratefiling import files
from ratefiling.errors import FilingError
from ratefiling.paths import BOOK, PROJECT
from ratefiling.read import limits

STORE = "RATEFILING_STORE"  # the environment variable that gives the filter the store's path
FAULT = "ratefiling fault: "  # what the filter writes before each fault that it reports


class ProseError(FilingError):
    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__("\n  ".join(["the prose has faults", *dict.fromkeys(faults)]))


class Filtered(NamedTuple):
    """What the filter made of one chapter. The text is of no use if there are faults."""

    text: str
    faults: list[str]


def filter_files() -> dict[str, str]:
    """The source of the filter and its modules, by path."""
    paths = [BOOK / "filter.lua", *files.walk(BOOK / "filter")]
    return {path.relative_to(PROJECT).as_posix(): path.read_text("utf-8") for path in paths}


def opening(key: str) -> str:
    """The stub of a chapter that Quarto is given. The filter adds the text from the store."""
    return f'---\ntitle: "{key}"\nchapter: "{key}"\n---\n'


def _started(
    command: Sequence[str | Path], stores_json: str, folder: Path, seconds: float
) -> bytes:
    """Run a renderer in `folder`, and return what it prints. Raises `TimeoutExpired`."""
    files.write(path := folder / "_store.json", stores_json)
    environment = {k: v for k, v in os.environ.items() if k != "QUARTO_PROJECT_DIR"}
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment | {STORE: str(path)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
        timeout=seconds,
    )
    errors = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.decode(errors="replace"))
    if faults := [line.partition(FAULT)[2] for line in errors.splitlines() if FAULT in line]:
        raise ProseError(faults)
    if done.returncode:
        raise FilingError(f"{Path(command[0]).name} failed:\n{errors.strip()[-2000:]}")
    return done.stdout


def _too_slow(stores: Iterable[Mapping[str, Any]]) -> FilingError:
    names = (each["file"] for store in stores for each in store["passages"])
    return FilingError(
        f"{', '.join(names)}: the prose takes too long to read; look for brackets, "
        "quotation marks or stars that open and do not close"
    )


def run_quarto(program: str, stores_json: str, folder: Path) -> None:
    """Render the project in `folder`. `stores_json` has the store of each chapter, by its key."""
    stores = json.loads(stores_json)
    try:
        _started([program, "render"], stores_json, folder, limits.RENDERING_SECONDS * len(stores))
    except subprocess.TimeoutExpired:
        raise _too_slow(stores.values()) from None


def _bundled_pandoc() -> Path:
    """The Pandoc that comes with the pypandoc-binary package.

    One on the PATH is never used, because the PDF must not depend on the machine.
    """
    package = find_spec("pypandoc")
    if package is not None:
        folder = Path(package.origin).parent / "files" if package.origin else Path()
        for path in (folder / "pandoc", folder / "pandoc.exe"):
            if path.is_file():
                return path
    raise FilingError("the bundled Pandoc is missing; reinstall the pypandoc-binary package")


def _in_time(stores: Sequence[str], folder: Path) -> list[Filtered]:
    """The results of as many of the first stores as one run finishes in a chapter's time."""
    # --sandbox does not reach the filter, which has its own: see book/filter/reading.lua.
    # --data-dir keeps out the user's own citation style and templates.
    confined = ("--sandbox", "--data-dir=.")
    command = (_bundled_pandoc(), *confined, "--metadata=all-chapters", "-Lbook/filter.lua")
    try:
        printed = _started(command, f"[{','.join(stores)}]", folder, limits.RENDERING_SECONDS)
    except subprocess.TimeoutExpired as error:
        printed = error.stdout or b""
    *whole_lines, _ = printed.split(b"\n")
    return [Filtered(**json.loads(line)) for line in whole_lines if line.strip()]


def filtered(lua: Mapping[str, str], stores: Sequence[str]) -> list[Filtered]:
    """Run the filter on each of these stores, which are JSON. `lua` is from `filter_files`."""
    found: list[Filtered] = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in lua.items():
            files.write(Path(scratch, name), text)
        while left := stores[len(found) :]:
            if not (finished := _in_time(left, Path(scratch))):
                raise _too_slow([json.loads(left[0])])
            found += finished
    return found
