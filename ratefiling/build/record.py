"""What a build leaves in its folder to say what it made, and from what."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

RECORD = ".build.json"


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
