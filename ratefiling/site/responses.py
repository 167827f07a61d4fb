"""A response's pages. They have traces of their own, in the response's folder on the site."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial

from ratefiling.read.prose.responses import FOLDER
from ratefiling.site.pages import Files, Listed, Site
from ratefiling.typeset.markup import ROOT
from ratefiling.typeset.plan import Chapter, Placed
from ratefiling.typeset.response_book import ResponseBook
from ratefiling.typeset.templating import fill

DOWNLOADS = {".pdf": "Response PDF", ".xlsx": "Response workbook"}


def withheld_page(site: Site, listed: Listed, why: str) -> Files:
    """The page of a response that is not printed, which says why."""
    body = fill("response/withheld", title=listed.title, why=why)
    return {listed.page: partial(site.page, listed.page, listed.title, body, listed.page)}


class ResponseSite(Site):
    """`within` is the filing's site, whose navigation these pages share. An archived response has
    none, and is a site by itself. `suffixes` are those of the files that it offers.
    """

    def __init__(
        self,
        book: ResponseBook,
        within: Site | None,
        suffixes: Collection[str],
        shown: Callable[[str], str],
    ) -> None:
        super().__init__(book, (), shown, within.responses if within else ())
        self._response, self._within = book, within
        self._downloads = {self.download(each): DOWNLOADS[each] for each in suffixes}

    def download(self, suffix: str) -> str:
        return f"{FOLDER}/{self._response.response.key}{suffix}"

    def _frame_values(self, title: str, chapter: str) -> dict[str, object]:
        values = super()._frame_values(title, chapter) | {"traces": self._response.folder}
        if self._within:
            values |= {"book": self._within.book, "current": self.book.chapters[0].page}
        return values

    def page(
        self, page: str, title: str, body: str = "", chapter: str = "", template: str = "page"
    ) -> str:
        for own in ("trace.html", "csv/"):
            body = body.replace(f'="{ROOT}{own}', f'="{ROOT}{self._response.folder}{own}')
        return super().page(page, title, body, chapter, template)

    def around(self, chapter: Chapter) -> tuple[str, str]:
        head, close = self._response.around_prose(self._response.remark)
        return f'<div class="response">{head}', f"{close}</div>"

    def _exhibit_page(self, exhibit: Placed) -> str:
        body = fill("response/supporting", book=self.book) + self._shown(exhibit.name)
        return self.page(self.book.pages[exhibit.name], self.book.heading(exhibit), body)

    def pages(self, bodies: Mapping[str, str]) -> Files:
        trace, (chapter,) = f"{self._response.folder}trace.html", self.book.chapters
        made = super().pages(bodies) | {trace: partial(self.page, trace, "Trace", template="trace")}
        if not self._within:
            home = chapter._replace(page="index.html")
            made[home.page] = partial(self.chapter_page, home, bodies[chapter.key])
        return made
