"""The site's pages. They use no network and no server, so they open from a folder."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Collection, Mapping
from pathlib import Path

from calc.exhibits.model import Exhibit
from ratefiling import files
from ratefiling.cache import Cache
from ratefiling.export import RATES_FILE
from ratefiling.paths import BOOK
from ratefiling.read.contents import HOME
from ratefiling.typeset import fonts, narrative
from ratefiling.typeset.book import Book, Chapter
from ratefiling.typeset.markup import ROOT
from ratefiling.typeset.templating import fill

ASSETS = ("site.css", "trace.js", "search.js")
PDF, WORKBOOK = "filing.pdf", "filing.xlsx"
DOWNLOADS = {PDF: "PDF", WORKBOOK: "Workbook"}


def rooted(text: str, page: str) -> str:
    return text.replace(ROOT, "../" * page.count("/"))


def plain(markup: str) -> str:
    """The words of some HTML, for searching."""
    spaced = re.sub(r"</(p|li|h\d|dt|dd|td|th)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


def _attachment(chapter: Chapter) -> str:
    return f"attachments/{chapter.key}.pdf"


class Site:
    def __init__(self, book: Book, folder: Path, downloads: Collection[str]) -> None:
        """`downloads` are the files of `DOWNLOADS` that will be there."""
        self.book, self.folder, self._downloads = book, folder, downloads
        self._fragments: dict[str, str] = {}  # of the exhibits that chapters embed
        self._search: list[tuple[str, str, str]] = []

    def _framing(self, title: str, chapter: str) -> dict[str, object]:
        downloads = {name: DOWNLOADS[name] for name in self._downloads}
        if self.book.filing.chapters.schedules:
            downloads = downloads | {f"csv/{RATES_FILE}": "Rates file"}
        return {"book": self.book, "title": title, "current": chapter, "downloads": downloads}

    def frame(self, title: str, chapter: str = "") -> tuple[str, str]:
        """What goes before and after a page's own content, for Quarto's book/template.html."""
        return fill("site/top", **self._framing(title, chapter)), fill("site/bottom")

    def _write(
        self, page: str, title: str, body: str = "", chapter: str = "", template: str = "page"
    ) -> None:
        whole = fill(f"site/{template}", body=body, **self._framing(title, chapter))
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
            fragment = fill("site/elsewhere", address=book.address(name), heading=heading)
        if not exhibit.series:
            self._fragments[name] = fragment

    def fragment(self, name: str) -> str:
        return self._fragments[name]

    def around(self, chapter: Chapter) -> tuple[str, str]:
        """What goes before and after a chapter's prose, within the frame."""
        book = self.book
        if chapter.key == HOME:
            return fill("site/heading", title=book.title, part=""), fill("site/contents", book=book)
        heading = fill("site/heading", title=chapter.heading, part=book.opens_part(chapter))
        if not chapter.attached:
            return heading, ""
        return heading, fill("site/attached", address=_attachment(chapter), title=chapter.title)

    def finish(self, bodies: Mapping[str, str], cache: Cache) -> None:
        for chapter in self.book.chapters:
            before, after = self.around(chapter)
            body = narrative.MARKER.sub(lambda found: self.fragment(found[1]), bodies[chapter.key])
            self._write(chapter.page, chapter.title, before + body + after, chapter.key)
            if chapter.attached:
                source = self.book.filing.folder.path / chapter.attached
                files.write(self.folder / _attachment(chapter), source.read_bytes())
            self._search.append((chapter.title, chapter.page, plain(bodies[chapter.key])))
        self._write("trace.html", "Trace", template="trace")
        self._write("search.html", "Search", template="search")

        assets = self.folder / "assets"
        files.write(
            assets / "search-index.js",
            f"const searchIndex = {json.dumps(sorted(self._search, key=self._order))};\n",
        )
        for name in ASSETS:
            faces = fonts.font_faces(fonts.SANS, local=False) if name.endswith(".css") else ""
            files.write(assets / name, faces + (BOOK / name).read_text("utf-8"))
        for path in fonts.SANS.values():
            font = cache.remember(fonts.for_web, path)
            files.write(assets / fonts.web_name(path), font)
        files.write(assets / "font-licence.txt", fonts.LICENCE.read_bytes())

    def _order(self, entry: tuple[str, str, str]) -> tuple[int, str]:
        return self.book.numbers.get(entry[1].partition("#")[2], 0), entry[0]
