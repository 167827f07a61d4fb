"""Render the chapters' prose through book/filter.lua, with the bundled Pandoc.

The filter reads a store: a chapter's text, and all that it may name. Exhibits and figures stand in
it as markers, so that prose is rendered again only when its words change.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import Any, Literal

from calc.exhibits.ledger import exhibit_of
from calc.figures.formats import PERCENT
from ratefiling.cache import Cache
from ratefiling.read.passages import Passage
from ratefiling.typeset import formulas, pandoc, vocabulary
from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.cross_references import CrossReferences
from ratefiling.typeset.markup import ROOT, escape, figure_link

Store = dict[str, Any]
Medium = Literal["site", "pdf"]
MARKER = re.compile(r"<!--exhibit (\S+)-->")
_FIGURE_MARKER = re.compile(r"<!--figure (\d+) (\w+)-->")
_FIGURE = re.compile(r"""figure\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s}]+))""")


def marker(name: str) -> str:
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


def _refs(book: Book) -> dict[str, str]:
    """What is dropped from the book goes by its title, and is not a link."""
    link = '<a class="ref" data-to="{}" href="{}">{}</a>'
    refs = {
        name: f"“{escape(each.title)}”, in the workbook"
        for name, each in book.ledger.exhibits.items()
        if not each.series and name not in book.numbers
    }
    refs |= {key: escape(book.title_of(key)) for key in book.writing.contents.dropped}
    refs |= {c.key: link.format(c.key, ROOT + c.page, escape(c.title)) for c in book.chapters}
    return refs | {
        name: link.format(name, ROOT + book.address(name), f"Exhibit&nbsp;{n}")
        for name, n in book.numbers.items()
    }


def _text(chapter: Chapter) -> str:
    return "".join(each.text for each in chapter.passages)


class Narrative:
    """A book's prose, for the site or for the PDF."""

    def __init__(self, book: Book, cache: Cache, medium: Medium = "site") -> None:
        self._book, self._cache, self._medium = book, cache, medium
        self._lua, self._refs = pandoc.filter_files(), _refs(book)
        self._words, self._lists = vocabulary.texts(book), vocabulary.lists(book)
        self._flags = vocabulary.flags(book)
        self._figures = {each.key: _figures(book, _text(each)) for each in book.chapters}
        self._surveys = {k: json.loads(x) for k, x in self._filtered(self._survey).items()}
        self._cross = CrossReferences(book, self._surveys)

    def _filtered(self, store: Callable[[Chapter], Store]) -> dict[str, str]:
        """By chapter. The faults of all are raised together."""
        faults: dict[str, list[str]] = {}

        def one(key: str, store_json: str) -> str:
            try:
                return self._cache.remember(pandoc.filtered, key, self._lua, store_json)
            except pandoc.ProseError as error:
                faults[key] = error.faults
                return ""

        stores = {each.key: json.dumps(store(each)) for each in self._book.chapters}
        with ThreadPoolExecutor(4) as threads:
            made = dict(zip(stores, threads.map(one, stores, stores.values()), strict=True))
        if faults:
            raise pandoc.ProseError([fault for key in stores for fault in faults.get(key, ())])
        return made

    def _passage(self, passage: Passage, *, images: bool) -> Store:
        writing = self._book.writing
        is_own = any(passage is x for each in writing.own.passages.values() for x in each.values())
        prose = writing.own if is_own else writing.standard
        return {
            "file": passage.file,
            "text": passage.text,
            "plain": passage.plain,
            "folder": "prose" if passage.plain else str(PurePosixPath(passage.file).parent),
            "sources": [{"file": file, "text": text} for file, text in passage.sources.items()],
            "images": prose.images_in([passage]) if images else {},
        }

    def _shared(self, chapter: Chapter, *, images: bool) -> Store:
        """The medium is left out where it does not matter, so that both are made at once."""
        text = _text(chapter)
        return {
            "passages": [self._passage(each, images=images) for each in chapter.passages],
            "medium": self._medium if "-format" in text else "",
            "flags": self._flags,
            "lists": {name: members for name, members in self._lists.items() if name in text},
        }

    def _mentioned(self, chapter: Chapter, known: Mapping[str, str]) -> dict[str, str]:
        text = _text(chapter)
        members = [each for name, some in self._lists.items() if name in text for each in some]
        text += "".join(text.replace("{each}", each) for each in members if "{each}" in text)
        return {name: value for name, value in known.items() if name in text}

    def _survey(self, chapter: Chapter) -> Store:
        writing, cites = self._book.writing, "@" in _text(chapter)
        return self._shared(chapter, images=False) | {
            "survey": True,
            "words": self._mentioned(chapter, self._words) if "#sec-" in _text(chapter) else {},
            "bibliographies": writing.standard.bibliographies | writing.own.bibliographies
            if cites
            else {},
        }

    def store(self, chapter: Chapter, exhibit_html: Callable[[str], str] | None = None) -> Store:
        """Given the exhibits' HTML, it holds no marker."""
        figures, hints = self._figures[chapter.key]
        if exhibit_html is None:
            figures = {
                name: {style: f"<!--figure {n} {style}-->" for style in styles}
                for n, (name, styles) in enumerate(figures.items())
            }
        own = [each.name for each in chapter.exhibits if not each.series]
        return {
            **self._shared(chapter, images=True),
            **self._cross.of(chapter),
            "figure": figures,
            "hints": hints,
            "text": {
                k: escape(x.strip()).replace("\n", "<br>")
                for k, x in self._mentioned(chapter, self._words).items()
            },
            "ref": self._mentioned(chapter, self._refs),
            "order": own,
            "exhibit": {name: (exhibit_html or marker)(name) for name in own},
            "formulas": {
                each["key"]: self._cache.remember(formulas.drawn, each["tex"], each["mathml"])
                for each in self._surveys[chapter.key]["formulas"]
            },
        }

    def with_figures(self, key: str, html: str) -> str:
        styles = list(self._figures[key][0].values())
        return _FIGURE_MARKER.sub(lambda found: styles[int(found[1])][found[2]], html)

    def bodies(self) -> dict[str, str]:
        """Each chapter's HTML, with markers where its exhibits go."""
        return {k: self.with_figures(k, html) for k, html in self._filtered(self.store).items()}


def render(book: Book, cache: Cache, medium: Medium = "site") -> dict[str, str]:
    return Narrative(book, cache, medium).bodies()


def differs_in_print(book: Book) -> bool:
    return any("-format" in _text(each) for each in book.chapters)
