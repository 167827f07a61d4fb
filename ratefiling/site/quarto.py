"""Render the site's chapters with Quarto, where it is installed."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from ratefiling import files
from ratefiling.cache import Cache, program_version
from ratefiling.paths import BOOK
from ratefiling.read.prose.project import Project
from ratefiling.typeset import pandoc
from ratefiling.typeset.narrative import Narrative
from ratefiling.typeset.plan import Plan

START, END = "<!--chapter-->", "<!--/chapter-->"


def _rendered(
    program: str, version: str, sources: dict[str, str], stores_json: str, pages: dict[str, str]
) -> dict[str, str]:
    """Run Quarto on `sources` in a temporary folder, and return each chapter's HTML.

    `version` is unused here. It is an argument so that a new version of Quarto misses the cache.
    """
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in sources.items():
            files.write(Path(scratch, name), text)
        pandoc.run_quarto(program, stores_json, Path(scratch))
        made = {key: Path(scratch, "_book", page).read_text("utf-8") for key, page in pages.items()}
    return {
        key: page[page.index(START) + len(START) : page.index(END)] for key, page in made.items()
    }


def render(book: Plan, narrative: Narrative, cache: Cache, program: str) -> dict[str, str]:
    """Return each chapter's HTML, as `Narrative.bodies` does, but rendered by Quarto.

    Quarto is given only stubs and the store, so it cannot run code from the filing's files.
    """
    pages = {chapter.key: chapter.page for chapter in book.chapters}
    pages[book.chapters[0].key] = "index.html"  # Quarto needs one, and a response has no other page
    sources = {
        page.removesuffix("html") + "qmd": pandoc.opening(key) for key, page in pages.items()
    }
    settings = {
        "project": {"type": "book", "output-dir": "_book"},
        "book": {"title": "Rate filing", "search": False, "chapters": list(sources)},
        **{key: Project().settings[key] for key in ("filters", "format")},
    }
    sources |= pandoc.filter_files()
    sources["book/template.html"] = (BOOK / "template.html").read_text("utf-8")
    sources["_quarto.yml"] = json.dumps(settings, indent=2)
    edges = {"top": f"</head><body>{START}", "bottom": END}
    stores = json.dumps({each.key: narrative.store(each) | edges for each in book.chapters})
    made = cache.remember(_rendered, program, program_version(program), sources, stores, pages)
    return {key: narrative.with_figures(key, html) for key, html in made.items()}
