"""The site's pages. They use no network and no server, so they open from a folder."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from calc.exhibits.model import Exhibit
from ratefiling import files
from ratefiling.cache import Cache
from ratefiling.paths import BOOK
from ratefiling.typeset import fonts, narrative
from ratefiling.typeset.book import HOME, Book, Chapter
from ratefiling.typeset.markup import ROOT, escape

ASSETS = ("site.css", "trace.js", "search.js")
DOWNLOADS = {"filing.pdf": "PDF", "filing.xlsx": "Workbook"}


def rooted(text: str, page: str) -> str:
    return text.replace(ROOT, "../" * page.count("/"))


def plain(markup: str) -> str:
    """The words of some HTML, for searching."""
    spaced = re.sub(r"</(p|li|h\d|dt|dd|td|th)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


class Site:
    def __init__(self, book: Book, folder: Path, *, downloads: bool = True) -> None:
        self.book, self.folder, self._downloads = book, folder, downloads
        self._template = (BOOK / "template.html").read_text("utf-8").splitlines()
        self._fragments: dict[str, str] = {}  # of the exhibits that chapters embed
        self._search: list[tuple[str, str, str]] = []

    def frame(self, title: str, chapter: str = "") -> tuple[str, str]:
        """What goes before and after a page's own content, within book/template.html."""
        book = self.book
        links = "".join(
            f'<li><a href="{ROOT}{each.page}"{" aria-current=page" * (each.key == chapter)}>'
            f"{escape(each.title)}</a></li>"
            for each in book.chapters
        )
        downloads = "".join(
            f'<a href="{ROOT}{name}">{label}</a>'
            for name, label in DOWNLOADS.items()
            if self._downloads
        )
        notice = (
            f'<p class="notice{" draft" * book.edition.draft}">{escape(book.notice)}</p>'
            * bool(book.notice)
        )
        top = (
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f'<title>{escape(title)} – {escape(book.title)}</title><link rel="icon" href="data:,">'
            f'<link rel="stylesheet" href="{ROOT}assets/site.css"><script defer '
            f'src="{ROOT}assets/trace.js"></script></head>'
            '<body><header class="masthead"><a class="skip" href="#content">Skip to the '
            "content</a>"
            f'<div class="bar"><a class="home" href="{ROOT}index.html">{escape(book.title)}</a>'
            f'<form role="search" action="{ROOT}search.html"><input type="search" name="q" '
            'aria-label="Search the filing" '
            f'placeholder="Word or class code"><button>Search</button></form>{downloads}</div>'
            f"{notice}</header>"
            '<div class="columns"><nav aria-label="Chapters"><details open><summary>'
            f"Chapters</summary><ul>{links}</ul></details></nav>"
            '<main id="content">'
        )
        return top, "</main></div>"

    def _write(self, page: str, title: str, body: str, chapter: str = "") -> None:
        top, bottom = self.frame(title, chapter)
        parts = {"$page-top$": top, "$body$": body, "$page-bottom$": bottom}
        whole = "".join(parts.get(line, line) + "\n" for line in self._template)
        files.write(self.folder / page, rooted(whole, page))

    def has_own_page(self, exhibit: Exhibit) -> bool:
        return self.book.pages[exhibit.name].startswith("exhibits/")

    def add_exhibit(self, exhibit: Exhibit, fragment: str) -> None:
        book, name, heading = self.book, exhibit.name, self.book.heading(exhibit)
        words = ""
        if not exhibit.series:
            labels = [
                label for table in exhibit.printed for label in (table.title, *table.column_labels)
            ]
            labels += [row.label for table in exhibit.printed for row in table.rows if not row.bare]
            labels += [
                c
                for t in exhibit.printed
                if len(t.rows) < 60
                for column in t.columns
                for c in column.cells
                if isinstance(c, str)
            ]
            words = ", ".join(filter(None, dict.fromkeys(labels)))
        self._search.append((heading, book.address(name), words))
        if self.has_own_page(exhibit):
            self._write(book.pages[name], heading, fragment, exhibit.chapter)
            fragment = (
                f'<p class="elsewhere"><a href="{ROOT}{book.address(name)}">{escape(heading)}</a> '
                "has a page of its own.</p>"
            )
        if not exhibit.series:
            self._fragments[name] = fragment

    def fragment(self, name: str) -> str:
        return self._fragments[name]

    def around(self, chapter: Chapter) -> tuple[str, str]:
        """What goes before and after a chapter's prose, within the frame."""
        heading = f"<h1>{escape(self.book.title if chapter.key == HOME else chapter.title)}</h1>"
        if chapter.key != HOME:
            return heading, ""
        lists = "".join(
            f'<h3><a href="{each.page}">{escape(each.title)}</a></h3><ul>'
            + "".join(
                f'<li><a href="{self.book.address(e.name)}">{escape(self.book.heading(e))}</a></li>'
                for e in each.exhibits
                if not e.series
            )
            + "</ul>"
            for each in self.book.chapters
            if each.printed
        )
        return (
            heading,
            f'<h2>Index of exhibits</h2><div class="index">{lists.replace("<ul></ul>", "")}</div>',
        )

    def finish(self, bodies: Mapping[str, str], cache: Cache) -> None:
        for chapter in self.book.chapters:
            before, after = self.around(chapter)
            body = narrative.MARKER.sub(lambda found: self.fragment(found[1]), bodies[chapter.key])
            self._write(chapter.page, chapter.title, before + body + after, chapter.key)
            self._search.append((chapter.title, chapter.page, plain(bodies[chapter.key])))
        needs_script = "<noscript><p>This page needs JavaScript.</p></noscript>"
        self._write(
            "trace.html",
            "Trace",
            f'<h1>Trace of a figure</h1>{needs_script}<div id="trace" aria-live="polite"></div>',
        )
        scripts = (
            '<script src="assets/search-index.js"></script><script src="assets/search.js"></script>'
        )
        self._write(
            "search.html",
            "Search",
            f'<h1>Search</h1>{needs_script}<p id="count" role="status"></p><ul id="results">'
            f"</ul>{scripts}",
        )

        assets = self.folder / "assets"
        files.write(
            assets / "search-index.js",
            f"const searchIndex = {json.dumps(sorted(self._search, key=self._order))};\n",
        )
        for name in ASSETS:
            faces = fonts.font_faces(fonts.SANS, local=False) if name.endswith(".css") else ""
            files.write(assets / name, faces + (BOOK / name).read_text("utf-8"))
        for path in fonts.SANS.values():
            font = cache.remember(partial(fonts.for_web, path), "font", path.name)
            files.write(assets / fonts.web_name(path), font)
        files.write(assets / "font-licence.txt", fonts.LICENCE.read_bytes())

    def _order(self, entry: tuple[str, str, str]) -> tuple[int, str]:
        return self.book.numbers.get(entry[1].partition("#")[2], 0), entry[0]
