"""The site's pages. They use no network and no server, so they open from a folder."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial

from calc.exhibits.model import Exhibit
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
# Files by their paths in the site. Each is made when it is called for.
Files = dict[str, Callable[[], str | bytes]]


def rooted(text: str, page: str) -> str:
    """Only in addresses: Quarto turns the escaped braces of a text back into braces."""
    return text.replace(f'="{ROOT}', '="' + "../" * page.count("/"))


def plain(markup: str) -> str:
    """The words of some HTML, for searching."""
    spaced = re.sub(r"</(p|li|h\d|dt|dd|td|th)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


def _attachment(chapter: Chapter) -> str:
    return f"attachments/{chapter.key}.pdf"


def _words(exhibit: Exhibit) -> Iterator[str]:
    for table in () if exhibit.series else exhibit.printed:
        yield from (table.title, *table.column_labels)
        yield from (row.label for row in table.rows if not row.bare)
        for column in table.columns if len(table.rows) < 60 else ():
            yield from (cell for cell in column.cells if isinstance(cell, str))


def _asset(name: str) -> str:
    faces = fonts.font_faces(fonts.SANS, local=False) if name.endswith(".css") else ""
    return faces + (BOOK / name).read_text("utf-8")


class Site:
    def __init__(
        self, book: Book, downloads: Collection[str], shown: Callable[[Exhibit], str]
    ) -> None:
        """`downloads` are those that will be there. `shown` gives an exhibit's HTML."""
        self.book, self._shown = book, shown
        self._downloads = {name: DOWNLOADS[name] for name in downloads}
        if book.filing.chapters.schedules:
            self._downloads[f"csv/{RATES_FILE}"] = "Rates file"

    def _framing(self, title: str, chapter: str) -> dict[str, object]:
        return {"book": self.book, "title": title, "current": chapter, "downloads": self._downloads}

    def frame(self, title: str, chapter: str = "") -> tuple[str, str]:
        """What goes before and after a page's own content, for Quarto's book/template.html."""
        return fill("site/top", **self._framing(title, chapter)), fill("site/bottom")

    def _page(
        self, page: str, title: str, body: str = "", chapter: str = "", template: str = "page"
    ) -> str:
        return rooted(fill(f"site/{template}", body=body, **self._framing(title, chapter)), page)

    def fragment(self, name: str) -> str:
        """What a chapter embeds for an exhibit."""
        book, exhibit = self.book, self.book.ledger.exhibits[name]
        if book.has_own_page(exhibit):
            return fill("site/elsewhere", address=book.address(name), heading=book.heading(exhibit))
        return self._shown(exhibit)

    def around(self, chapter: Chapter) -> tuple[str, str]:
        """What goes before and after a chapter's prose, within the frame."""
        book = self.book
        if chapter.key == HOME:
            return fill("site/heading", title=book.title, part=""), fill("site/contents", book=book)
        heading = fill("site/heading", title=chapter.heading, part=book.opens_part(chapter))
        if not chapter.attached:
            return heading, ""
        return heading, fill("site/attached", address=_attachment(chapter), title=chapter.title)

    def _of_chapter(self, chapter: Chapter, prose: str) -> str:
        before, after = self.around(chapter)
        body = narrative.MARKER.sub(lambda found: self.fragment(found[1]), prose)
        return self._page(chapter.page, chapter.title, before + body + after, chapter.key)

    def _of_exhibit(self, exhibit: Exhibit) -> str:
        page, heading = self.book.pages[exhibit.name], self.book.heading(exhibit)
        return self._page(page, heading, self._shown(exhibit), exhibit.chapter)

    def _search_index(self, bodies: Mapping[str, str]) -> str:
        book = self.book
        found = [(0, each.title, each.page, plain(bodies[each.key])) for each in book.chapters]
        for name, each in book.ledger.exhibits.items():
            words = ", ".join(filter(None, dict.fromkeys(_words(each))))
            found.append((book.numbers.get(name, 0), book.heading(each), book.address(name), words))
        c, manual = book.filing.chapters, "rates.manual"
        paged = c.classes.book.pages if c.classes and c.classes.book else ()
        for entry in (x for s in c.schedules[:1] for x in s.entries if x.code not in paged):
            title = f"Class {entry.label}" + f": {entry.name}" * bool(entry.name)
            found.append((0, title, book.address(manual), ""))
        return f"const searchIndex = {json.dumps([each[1:] for each in sorted(found)])};\n"

    def files(self, bodies: Mapping[str, str], cache: Cache) -> Files:
        """But for each exhibit's traces and CSV. `bodies` are the chapters' prose."""
        book, folder = self.book, self.book.filing.folder.path
        apart = filter(book.has_own_page, book.ledger.exhibits.values())
        return {
            **{x.page: partial(self._of_chapter, x, bodies[x.key]) for x in book.chapters},
            **{book.pages[x.name]: partial(self._of_exhibit, x) for x in apart},
            **{
                _attachment(x): (folder / x.attached).read_bytes
                for x in book.chapters
                if x.attached
            },
            "trace.html": partial(self._page, "trace.html", "Trace", template="trace"),
            "search.html": partial(self._page, "search.html", "Search", template="search"),
            "assets/search-index.js": partial(self._search_index, bodies),
            "assets/font-licence.txt": fonts.LICENCE.read_bytes,
            **{f"assets/{name}": partial(_asset, name) for name in ASSETS},
            **{
                f"assets/{fonts.web_name(path)}": partial(cache.remember, fonts.for_web, path)
                for path in fonts.SANS.values()
            },
        }
