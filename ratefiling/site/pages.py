"""The site's pages. They use no network and no server, so they open from a folder."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ratefiling.cache import Cache
from ratefiling.paths import BOOK, FILING_PDF, MANUAL_PDF, RATES_FILE, WORKPAPERS_PDF
from ratefiling.read.prose.project import HOME
from ratefiling.site import search_index
from ratefiling.typeset import fonts, narrative
from ratefiling.typeset.markup import ROOT
from ratefiling.typeset.plan import Chapter, Placed, Plan
from ratefiling.typeset.templating import fill

# Every page runs these after trace.js, in this order.
SCRIPTS = (
    "page.js",
    "table-sort.js",
    "table-filter.js",
    "table-keys.js",
    "table-fit.js",
    "trace-panel.js",
    "search.js",
)
ASSETS = ("site.css", *SCRIPTS, "trace.js")
WORKBOOK = "filing.xlsx"
DOWNLOADS = {
    FILING_PDF: "PDF",
    MANUAL_PDF: "Manual pages",
    WORKPAPERS_PDF: "Workpapers",
    WORKBOOK: "Workbook",
    f"csv/{RATES_FILE}": "Rates file",
}
# Files by their paths in the site. Each is made when it is called for.
Files = dict[str, Callable[[], str | bytes]]


def rooted(text: str, page: str) -> str:
    """Replace `ROOT` with the relative path from `page` up to the site's root.

    Only attributes are changed, because Quarto turns the escaped braces of a user's text back into
    braces.
    """
    return text.replace(f'="{ROOT}', '="' + "../" * page.count("/"))


def _attachment(chapter: Chapter) -> str:
    return f"attachments/{chapter.key}.pdf"


def _asset(name: str) -> str:
    faces = fonts.font_faces(fonts.SANS, local=False) if name.endswith(".css") else ""
    return faces + (BOOK / name).read_text("utf-8")


class Listed(NamedTuple):
    """A response, as the navigation lists it."""

    title: str
    page: str


class Site:
    def __init__(
        self,
        book: Plan,
        downloads: Collection[str],
        shown: Callable[[str], str],
        responses: Sequence[Listed] = (),
    ) -> None:
        """`downloads` names the files that the site will offer. `shown` gives an exhibit's HTML."""
        self.book, self._shown, self.responses = book, shown, responses
        self._downloads = {name: label for name, label in DOWNLOADS.items() if name in downloads}

    def _frame_values(self, title: str, chapter: str) -> dict[str, object]:
        """`traces` is the folder that holds the page's traces, from the root of the site."""
        return {
            "book": self.book,
            "title": title,
            "current": chapter,
            "downloads": self._downloads,
            "responses": self.responses,
            "traces": "",
            "scripts": SCRIPTS,
        }

    def frame(self, title: str, chapter: str = "") -> tuple[str, str]:
        """What goes before and after a page's own content, for Quarto's book/template.html."""
        return fill("site/top", **self._frame_values(title, chapter)), fill("site/bottom")

    def page(
        self, page: str, title: str, body: str = "", chapter: str = "", template: str = "page"
    ) -> str:
        return rooted(
            fill(f"site/{template}", body=body, **self._frame_values(title, chapter)), page
        )

    def fragment(self, name: str) -> str:
        """An exhibit as its chapter shows it: in full, or as a link if it has its own page."""
        book, exhibit = self.book, self.book.exhibits[name]
        if book.has_own_page(exhibit):
            return fill("site/elsewhere", address=book.address(name), heading=book.heading(exhibit))
        return self._shown(name)

    def around(self, chapter: Chapter) -> tuple[str, str]:
        """What goes before and after a chapter's prose, within the frame."""
        book = self.book
        if chapter.key == HOME:
            return fill("site/heading", title=book.title, part=""), fill("site/contents", book=book)
        heading = fill("site/heading", title=chapter.heading, part=book.opens_part(chapter))
        if not chapter.attached:
            return heading, ""
        return heading, fill("site/attached", address=_attachment(chapter), title=chapter.title)

    def chapter_page(self, chapter: Chapter, prose: str) -> str:
        before, after = self.around(chapter)
        body = narrative.MARKER.sub(lambda found: self.fragment(found[1]), prose)
        return self.page(chapter.page, chapter.title, before + body + after, chapter.key)

    def _exhibit_page(self, exhibit: Placed) -> str:
        page, heading = self.book.pages[exhibit.name], self.book.heading(exhibit)
        return self.page(page, heading, self._shown(exhibit.name), exhibit.chapter)

    def pages(self, bodies: Mapping[str, str]) -> Files:
        """The pages of the chapters, and of the exhibits that have their own."""
        book = self.book
        with_own_page = filter(book.has_own_page, book.exhibits.values())
        return {
            **{x.page: partial(self.chapter_page, x, bodies[x.key]) for x in book.chapters},
            **{book.pages[x.name]: partial(self._exhibit_page, x) for x in with_own_page},
        }

    def files(
        self, bodies: Mapping[str, str], entries: Iterable[search_index.Hit], cache: Cache
    ) -> Files:
        """Every file of the site, except the exhibits' traces and CSV files.

        `bodies` is each chapter's prose as HTML, and `entries` are added to the search index.
        """
        book = self.book
        return {
            **self.pages(bodies),
            **{
                _attachment(x): partial(book.files.read, x.attached)
                for x in book.chapters
                if x.attached
            },
            "trace.html": partial(self.page, "trace.html", "Trace", template="trace"),
            "search.html": partial(self.page, "search.html", "Search", template="search"),
            search_index.FILE: partial(search_index.index, book, bodies, entries),
            "assets/font-licence.txt": fonts.LICENCE.read_bytes,
            **{f"assets/{name}": partial(_asset, name) for name in ASSETS},
            **{
                f"assets/{fonts.web_name(path)}": partial(cache.remember, fonts.for_web, path)
                for path in fonts.SANS.values()
            },
        }
