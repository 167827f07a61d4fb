"""Render the site's chapters with Quarto, where it is installed."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from ratefiling import files
from ratefiling.cache import Cache, program_version
from ratefiling.paths import BOOK
from ratefiling.typeset import narrative
from ratefiling.typeset.book import Book, project

START, END = "<!--chapter-->", "<!--/chapter-->"


def _rendered(
    program: str, version: str, sources: dict[str, str], stores_json: str, pages: dict[str, str]
) -> dict[str, str]:
    """`version` is the program's, for the cache to key on."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in sources.items():
            files.write(Path(scratch, name), text)
        narrative.run([program, "render"], stores_json, Path(scratch))
        made = {key: Path(scratch, "_book", page).read_text("utf-8") for key, page in pages.items()}
    return {
        key: page[page.index(START) + len(START) : page.index(END)] for key, page in made.items()
    }


def render(book: Book, cache: Cache, program: str) -> dict[str, str]:
    """As `narrative.render`, from a copy of the project that lists only this filing's chapters."""
    settings = project()
    settings["project"] = {"type": "book", "output-dir": "_book"}
    settings["book"]["chapters"] = [chapter.source for chapter in book.chapters]
    stores = {
        c.key: narrative.store(book, c) | {"top": f"</head><body>{START}", "bottom": END}
        for c in book.chapters
    }
    sources: dict[str, str] = {chapter.source: chapter.text for chapter in book.chapters}
    sources |= {
        f"book/{name}": (BOOK / name).read_text("utf-8") for name in ("filter.lua", "template.html")
    }
    sources["_quarto.yml"] = json.dumps(settings, indent=2)
    pages = {chapter.key: chapter.page for chapter in book.chapters}
    version = program_version(program)
    return cache.remember(_rendered, program, version, sources, json.dumps(stores), pages)
