"""Render the chapters' prose through book/filter.lua, with the bundled Pandoc.

The filter reads a *store*, which is a JSON object with a chapter's text and everything that the
text may refer to. It runs twice over the chapters. The first run parses them, and surveys their
labels, links and formulas (see `cross_references`). The second writes the HTML.

Each result is cached on its store, so a store holds as little as it can. Exhibits and figures
are represented by markers, so a change of figures does not render the prose again.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePosixPath
from typing import Any, Literal, TypedDict, TypeVar

from ratefiling.cache import Cache
from ratefiling.read.prose.passages import Passage
from ratefiling.typeset import formulas, pandoc
from ratefiling.typeset.cross_references import CrossReferences
from ratefiling.typeset.markup import escape
from ratefiling.typeset.plan import Chapter, Plan
from ratefiling.variation import repeat_prefix

T = TypeVar("T")
Store = dict[str, Any]
Medium = Literal["site", "pdf"]
KEPT_BACK = "-kept-back"  # ends the name of the condition that something is a workpaper
MARKER = re.compile(r"<!--exhibit (\S+)-->")
_FIGURE_MARKER = re.compile(r"<!--figure (\d+) (\w+)-->")
# The HTML of each figure that a chapter quotes, by name and then by style; and for each unknown
# name, the nearest known one.
Quoted = tuple[dict[str, dict[str, str]], dict[str, str]]


class Terms(TypedDict):
    """Everything that prose may refer to, by name.

    `words` are texts to quote, `lists` can be repeated over, `flags` are conditions to test, and
    `refs` are links to chapters and exhibits.
    """

    words: dict[str, str]
    lists: dict[str, list[str]]
    flags: dict[str, bool]
    refs: dict[str, str]
    figures: dict[str, Quoted]  # by chapter


def marker(name: str) -> str:
    return f"<!--exhibit {name}-->"


def _source_text(chapter: Chapter) -> str:
    return "".join(each.text for each in chapter.passages)


class Narrative:
    """A book's prose, for the site or for the PDF."""

    def __init__(self, plan: Plan, terms: Terms, cache: Cache, medium: Medium = "site") -> None:
        self._plan, self._terms, self._cache, self._medium = plan, terms, cache, medium
        self._lua, self._lists = pandoc.filter_files(), terms["lists"]
        self._expanded: dict[str, str] = {}  # by chapter: its text, and the names that it repeats
        self._marked: dict[str, str] = {}  # by chapter: its HTML, with markers for the figures
        self._surveys = {k: json.loads(x) for k, x in self._run_filter(self._survey_store).items()}
        self._cross_references = CrossReferences(plan, self._surveys)

    def _run_filter(self, store: Callable[[Chapter], Store]) -> dict[str, str]:
        """Run the filter on the `store` of every chapter, and return the output by chapter.

        Raises one `ProseError` with the faults of all the chapters.
        """
        cache, lua = self._cache, json.dumps(self._lua)
        stores = {each.key: json.dumps(store(each)) for each in self._plan.chapters}
        keys = {chapter: cache.key(lua, each) for chapter, each in stores.items()}
        made = {chapter: cache.get(key) for chapter, key in keys.items()}
        if missing := [chapter for chapter, text in made.items() if text is None]:
            results = pandoc.filtered(self._lua, [stores[each] for each in missing])
            for chapter, result in zip(missing, results, strict=True):
                if not result.faults:
                    made[chapter] = result.text.encode()
                    cache.put(keys[chapter], result.text.encode())
            if faults := [fault for each in results for fault in each.faults]:
                raise pandoc.ProseError(faults)
        return {chapter: text.decode() for chapter, text in made.items() if text is not None}

    def _passage(self, passage: Passage, *, images: bool) -> Store:
        texts = self._plan.texts
        is_own = any(passage is x for each in texts.own.passages.values() for x in each.values())
        prose = texts.own if is_own else texts.standard
        return {
            "file": passage.file,
            "text": passage.text,
            "plain": passage.plain,
            "folder": "prose" if passage.plain else str(PurePosixPath(passage.file).parent),
            "sources": [{"file": file, "text": text} for file, text in passage.sources.items()],
            "images": prose.images_in([passage]) if images else {},
        }

    def _common_store(self, chapter: Chapter, *, images: bool) -> Store:
        """The part of a chapter's store that both runs of the filter need.

        The medium is left out unless the text depends on it, so that the site and the PDF usually
        share one cached result.
        """
        text = _source_text(chapter)
        return {
            "passages": [self._passage(each, images=images) for each in chapter.passages],
            "medium": self._medium if "-format" in text else "",
            "flags": self._flags(chapter),
            "lists": {name: members for name, members in self._lists.items() if name in text},
        }

    def _flags(self, chapter: Chapter) -> dict[str, bool]:
        """Nothing is kept back from a chapter that is itself among the workpapers."""
        return {
            name: holds and not (chapter.workpaper and name.endswith(KEPT_BACK))
            for name, holds in self._mentioned(chapter, self._terms["flags"]).items()
        }

    def _mentioned(self, chapter: Chapter, known: Mapping[str, T]) -> dict[str, T]:
        """The entries of `known` whose names appear in the chapter, once `{each}` is expanded."""
        if chapter.key not in self._expanded:
            refs = (x for own in chapter.passages for x in own.refs)
            text = " ".join([_source_text(chapter), *refs])
            members = [x for name, some in self._lists.items() if name in text for x in some]
            repeated = " ".join(word for word in text.split() if "{each}" in word)
            expanded = (repeated.replace("{each}", each) for each in members)
            self._expanded[chapter.key] = " ".join([text, *expanded])
        return {name: x for name, x in known.items() if name in self._expanded[chapter.key]}

    def mentions(self, chapter: Chapter, names: Iterable[str]) -> bool:
        """True if the chapter may use any of the terms with these names."""
        return bool(self._mentioned(chapter, dict.fromkeys(names)))

    def _survey_store(self, chapter: Chapter) -> Store:
        """The store for the first run. Words are needed only for the titles of labeled sections."""
        texts, cites = self._plan.texts, "@" in _source_text(chapter)
        return self._common_store(chapter, images=False) | {
            "survey": True,
            "words": self._mentioned(chapter, self._terms["words"])
            if "#sec-" in _source_text(chapter)
            else {},
            "bibliographies": texts.standard.bibliographies | texts.own.bibliographies
            if cites
            else {},
        }

    def store(self, chapter: Chapter, exhibit_html: Callable[[str], str] | None = None) -> Store:
        """The store for the run that writes a chapter's HTML.

        It has markers for the exhibits and figures, unless `exhibit_html` is given to supply the
        exhibits.
        """
        figures, hints = self._terms["figures"][chapter.key]
        if exhibit_html is None:
            figures = {
                name: {style: f"<!--figure {n} {style}-->" for style in styles}
                for n, (name, styles) in enumerate(figures.items())
            }
        own = [each.name for each in chapter.exhibits if not each.series]
        repeated = repeat_prefix(chapter.key)
        return {
            **self._common_store(chapter, images=True),
            **self._cross_references.of(chapter),
            "figure": figures,
            "hints": hints,
            "text": {
                k: escape(x.strip()).replace("\n", "<br>")
                for k, x in self._mentioned(chapter, self._terms["words"]).items()
            },
            "ref": self._mentioned(chapter, self._terms["refs"]),
            "order": own,
            "repeats": {x.removeprefix(repeated): x for x in own if x.startswith(repeated)},
            "exhibit": {name: (exhibit_html or marker)(name) for name in own},
            "formulas": {
                each["key"]: self._cache.remember(formulas.drawn, each["tex"], each["mathml"])
                for each in self._surveys[chapter.key]["formulas"]
            },
        }

    def with_figures(self, key: str, html: str) -> str:
        """Replace the markers of figures in the HTML of the chapter with this key."""
        styles = list(self._terms["figures"][key][0].values())
        return _FIGURE_MARKER.sub(lambda found: styles[int(found[1])][found[2]], html)

    def bodies(self) -> dict[str, str]:
        """Each chapter's HTML, with markers where its exhibits go."""
        self._marked = self._run_filter(
            lambda each: self.store(each) | {"parsed": self._surveys[each.key]["parsed"]}
        )
        return {key: self.with_figures(key, html) for key, html in self._marked.items()}

    def with_other_figures(self, key: str, figures: Mapping[str, Mapping[str, str]]) -> str | None:
        """One of the `bodies` again, with these figures. It is `None` if it needs any others."""
        names, html = list(self._terms["figures"][key][0]), self._marked[key]
        if any(names[int(n)] not in figures for n, _ in _FIGURE_MARKER.findall(html)):
            return None
        return _FIGURE_MARKER.sub(lambda found: figures[names[int(found[1])]][found[2]], html)


def render(plan: Plan, terms: Terms, cache: Cache, medium: Medium = "site") -> dict[str, str]:
    return Narrative(plan, terms, cache, medium).bodies()


def differs_in_print(plan: Plan) -> bool:
    """True if any prose may depend on the format, so that the PDF needs its own rendering."""
    return any("-format" in _source_text(each) for each in plan.chapters)
