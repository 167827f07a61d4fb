"""A filing's own prose: Markdown in prose/, which adds to a chapter or replaces its text."""

from __future__ import annotations

import base64
import io
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from calc.figures.figure import Source
from ratefiling import files
from ratefiling.errors import Fault, InputError
from ratefiling.read import limits
from ratefiling.read.folder import inside
from ratefiling.read.sheets import Unreadable, check_size
from ratefiling.read.text import decode

PLACES = {"": "instead", "before": "before", "after": "after"}
IMAGES = (".png", ".jpg", ".jpeg")
TEXTS = (".md", ".qmd", ".txt")


@dataclass(frozen=True)
class Prose:
    # By chapter, then by place: the file's name and its text.
    passages: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    images: dict[str, str] = field(default_factory=dict)  # as data addresses
    others: list[str] = field(default_factory=list)  # files that are neither

    def of(self, chapter: str) -> dict[str, dict[str, str]]:
        return self.passages.get(chapter, {})

    def unread(self, chapters: Collection[str]) -> Iterator[tuple[str, str]]:
        """Each file that does not reach a book of these chapters, and why."""
        shown = ""
        for chapter, passages in self.passages.items():
            for passage in passages.values():
                if chapter in chapters:
                    shown += unquote(passage["text"])
                else:
                    yield passage["file"], f"the filing has no {chapter} chapter"
        for name in (each for each in self.images if each not in shown):
            yield f"prose/{name}", "no prose shows this image"
        yield from ((name, "only Markdown, PNG and JPEG are read") for name in self.others)


def _image(path: Path) -> str:
    from PIL import Image

    check_size(path, limits.IMAGE_BYTES)
    data = path.read_bytes()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
            if image.width * image.height > limits.IMAGE_PIXELS:
                raise Image.DecompressionBombError
            image.load()
            kind = image.get_format_mimetype()
    except Image.DecompressionBombError:
        raise Unreadable(f"the image has over {limits.IMAGE_PIXELS:,} pixels; shrink it") from None
    except (OSError, SyntaxError, ValueError):
        raise Unreadable("the image is damaged, or is not one; save it again as PNG") from None
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def _check_paragraphs(text: str) -> None:
    """Typesetting time grows with the square of a paragraph, and doubles with each open bracket."""
    length = depth = 0
    for row, line in enumerate(text.splitlines(), 1):
        fresh = not line.strip() or line.lstrip().startswith(("|", "- ", "* "))
        length, depth = (0 if fresh else length) + len(line), depth if line.strip() else 0
        if length > limits.PARAGRAPH_LENGTH:
            raise Unreadable(
                f"the paragraph is over {limits.PARAGRAPH_LENGTH:,} characters long; divide it", row
            )
        for bracket in re.findall(r"(?<!\\)[\[\]]", line):
            depth = max(depth + (1 if bracket == "[" else -1), 0)
            if depth > limits.OPEN_BRACKETS:
                raise Unreadable("too many [ are open here; close them, or write \\[", row)


def _add_passage(prose: Prose, path: Path, name: str, chapters: Sequence[str]) -> None:
    chapter, _, place = path.stem.lower().partition(".")
    if chapter not in chapters or place not in PLACES:
        raise Unreadable(
            "name it CHAPTER.md, CHAPTER.before.md or CHAPTER.after.md; "
            f"the chapters are {', '.join(chapters)}"
        )
    check_size(path, limits.PROSE_BYTES)
    passage = {"file": name, "text": "\n".join(decode(path.read_bytes()).splitlines()) + "\n"}
    _check_paragraphs(passage["text"])
    first = prose.passages.setdefault(chapter, {}).setdefault(PLACES[place], passage)
    if first is not passage:
        raise Unreadable(f"{first['file']} goes in the same place; keep one")


def read_prose(filing: Path, chapters: Sequence[str]) -> Prose:
    prose, faults, folder = Prose(), [], filing / "prose"
    for path in files.walk(folder) if folder.is_dir() else ():
        name, suffix = path.relative_to(filing).as_posix(), path.suffix.lower()
        try:
            if not inside(path, filing):
                raise Unreadable("the file lies outside the filing's folder; copy it in")
            if suffix in IMAGES:
                prose.images[path.relative_to(folder).as_posix()] = _image(path)
            elif suffix in TEXTS:
                _add_passage(prose, path, name, chapters)
            else:
                prose.others.append(name)
        except Unreadable as error:
            faults.append(Fault(Source(name, error.row), str(error)))
    if faults:
        raise InputError(filing.name, faults)
    return prose
