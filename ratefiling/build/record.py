"""What a build leaves in its folder to say what it made, and from what."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ratefiling import cache, files

RECORD = ".build.json"


def input_digests(filing: Path) -> dict[str, str]:
    return cache.digests(filing, files.input_files(filing))


def is_as_it_was(filings: Mapping[str, Mapping[str, str]]) -> bool:
    """`filings` has the digests of each one's files, by its folder."""
    return all(Path(k).is_dir() and input_digests(Path(k)) == x for k, x in filings.items())


def record_of(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    return (
        record
        if isinstance(record, dict) and {"key", "files", "effective", "lines"} <= set(record)
        else {}
    )
