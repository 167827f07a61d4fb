"""Render the chapters' prose through book/filter.lua, with the bundled Pandoc.

The filter reads a store: all that one chapter may name, as finished HTML.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from calc.exhibits.ledger import exhibit_of
from calc.figures.formats import PERCENT
from ratefiling import files
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.paths import BOOK
from ratefiling.read import limits
from ratefiling.typeset import vocabulary
from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.markup import ROOT, escape, figure_link

STORE = "RATEFILING_STORE"
FAULT = "ratefiling fault: "
MARKER = re.compile(r"<!--exhibit (\S+)-->")
_FIGURE = re.compile(r"""figure\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s}]+))""")


def marker(name: str) -> str:
    """Holds an exhibit's place, so that prose is rendered again only when it changes."""
    return f"<!--exhibit {name}-->"


def _figures(book: Book, text: str) -> tuple[dict[str, dict[str, str]], dict[str, str]]:
    """The figures that the text names, and for each unknown name a near one."""
    examples, found, hints = vocabulary.examples(book), {}, {}
    members = [each for some in vocabulary.lists(book).values() for each in some]
    named = ["".join(match) for match in _FIGURE.findall(text)]
    repeated = {name.replace("{each}", each) for name in named for each in members} - set(named)
    for written in dict.fromkeys([*(n for n in named if "{each}" not in n), *sorted(repeated)]):
        name = re.sub(r"\{(\w+)\}", lambda word: examples.get(word[1], word[0]), written)
        try:
            entry = book.ledger.find(name)
        except KeyError:
            if written in repeated:
                continue
            nearby = [
                *book.ledger.headlines,
                *(each.name for each in book.ledger.entries.get(exhibit_of(name), [])[:2000]),
            ]
            hints[written] = "".join(get_close_matches(name, nearby, 1))
            continue
        value = entry.figure.value
        shown = {"printed": entry.format.text(value) or "0", "percent": PERCENT.text(value)}
        shown["dollars"] = re.sub(r"^(−?)\$?(?=\d)", r"\1$", shown["printed"])
        found[written] = {
            style: f'<span class="figure">{figure_link(entry.name, each)}</span>'
            for style, each in shown.items()
        }
    return found, hints


def store(
    book: Book, chapter: Chapter, exhibit_html: Callable[[str], str] = marker
) -> dict[str, Any]:
    prose = book.prose.of(chapter.key)
    figures, hints = _figures(book, chapter.text + "".join(each["text"] for each in prose.values()))
    link = '<a class="ref" data-to="{}" href="{}">{}</a>'
    refs = {
        each.key: link.format(each.key, ROOT + each.page, escape(each.title))
        for each in book.chapters
    }
    refs |= {
        name: link.format(name, ROOT + book.address(name), f"Exhibit&nbsp;{n}")
        for name, n in book.numbers.items()
    }
    own = [each.name for each in chapter.exhibits if not each.series]
    return {
        "source": chapter.source,
        "figure": figures,
        "hints": hints,
        "text": {name: escape(text) for name, text in vocabulary.texts(book).items()},
        "flags": vocabulary.flags(book),
        "lists": vocabulary.lists(book),
        "ref": refs,
        "order": own,
        "exhibit": {name: exhibit_html(name) for name in own},
        "prose": prose,
        "images": book.prose.images if prose else {},
    }


def run(command: Sequence[str | Path], stores_json: str, folder: Path) -> str:
    """Run a renderer in `folder`, and turn the filter's complaints into an error."""
    stores = json.loads(stores_json)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "store.json")
        path.write_text(stores_json, "utf-8")
        own = [
            each["file"] for store in stores.values() for each in store.get("prose", {}).values()
        ]
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                env=os.environ | {STORE: str(path)},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=False,
                timeout=limits.RENDERING_SECONDS * len(stores) if own else None,
            )
        except subprocess.TimeoutExpired:
            raise FilingError(
                f"{', '.join(own)}: the prose takes too long to read; look for brackets, "
                "quotation marks or stars that open and do not close"
            ) from None
    errors = re.sub(r"\x1b\[[\d;]*m", "", done.stderr.decode(errors="replace"))
    if faults := [line.partition(FAULT)[2] for line in errors.splitlines() if FAULT in line]:
        raise FilingError("\n  ".join(["the prose has faults", *dict.fromkeys(faults)]))
    if done.returncode:
        raise FilingError(f"{Path(command[0]).name} failed:\n{errors.strip()[-2000:]}")
    return done.stdout.decode().replace("\r\n", "\n")


def _pandoc() -> Path:
    """The wheel's own, never another on the PATH: the PDF must not depend on the machine."""
    package = find_spec("pypandoc")
    for name in ("pandoc", "pandoc.exe"):
        if (
            package
            and package.origin
            and (path := Path(package.origin).parent / "files" / name).is_file()
        ):
            return path
    raise FilingError("the bundled Pandoc is missing; reinstall the pypandoc-binary package")


def _rendered(source: str, text: str, lua: bytes, stores_json: str) -> str:
    options = ("--from=markdown-tex_math_dollars", "--to=html5", "--wrap=none")
    with tempfile.TemporaryDirectory() as scratch:
        files.write(Path(scratch, source), text)
        files.write(Path(scratch, "filter.lua"), lua)
        command = (_pandoc(), source, *options, "--lua-filter=filter.lua")
        return run(command, stores_json, Path(scratch))


def render(book: Book, cache: Cache, chapters: Sequence[Chapter] | None = None) -> dict[str, str]:
    """Each chapter's HTML, with markers where its exhibits go."""
    lua = (BOOK / "filter.lua").read_bytes()

    def one(chapter: Chapter) -> str:
        stores = json.dumps({chapter.key: store(book, chapter)})
        return cache.remember(_rendered, chapter.source, chapter.text, lua, stores)

    chapters = book.chapters if chapters is None else chapters
    with ThreadPoolExecutor(4) as threads:
        return dict(
            zip((chapter.key for chapter in chapters), threads.map(one, chapters), strict=True)
        )
