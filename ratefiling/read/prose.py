"""A filing's own prose: Markdown in prose/, which adds to a chapter or replaces its text."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from calc.core.figure import Source
from ratefiling import files
from ratefiling.errors import Fault, InputError
from ratefiling.read import grids, limits
from ratefiling.read.folder import inside

PLACES = {"": "instead", "before": "before", "after": "after"}
IMAGES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg"}


@dataclass(frozen=True)
class Prose:
    # By chapter, then by place: the file's name and its text.
    passages: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    images: dict[str, str] = field(default_factory=dict)  # as data addresses

    def of(self, chapter: str) -> dict[str, dict[str, str]]:
        return self.passages.get(chapter, {})


def read_prose(filing: Path, chapters: Sequence[str]) -> Prose:
    prose, faults, folder = Prose(), [], filing / "prose"
    for path in files.walk(folder) if folder.is_dir() else ():
        name, suffix = path.relative_to(filing).as_posix(), path.suffix.lower()
        chapter, _, place = path.stem.lower().partition(".")
        try:
            if not inside(path, filing):
                raise grids.Unreadable("the file lies outside the filing's folder; copy it in")
            grids.check_size(path, limits.PROSE_BYTES)
            if suffix in IMAGES:
                data = base64.b64encode(path.read_bytes()).decode()
                prose.images[path.relative_to(folder).as_posix()] = (
                    f"data:{IMAGES[suffix]};base64,{data}"
                )
            elif suffix in (".md", ".qmd", ".txt"):
                if chapter not in chapters or place not in PLACES:
                    raise grids.Unreadable(
                        "name it CHAPTER.md, CHAPTER.before.md or CHAPTER.after.md; "
                        f"the chapters are {', '.join(chapters)}"
                    )
                passage = {
                    "file": name,
                    "text": "\n".join(grids.decode(path.read_bytes()).splitlines()) + "\n",
                }
                if (
                    first := prose.passages.setdefault(chapter, {}).setdefault(
                        PLACES[place], passage
                    )
                ) is not passage:
                    raise grids.Unreadable(f"{first['file']} goes in the same place; keep one")
        except grids.Unreadable as error:
            faults.append(Fault(Source(name), str(error)))
    if faults:
        raise InputError(filing.name, faults)
    return prose
