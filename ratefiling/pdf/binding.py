"""Add the bookmarks and links to the finished pages, and save them as one PDF or in volumes."""

from __future__ import annotations

import io
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem

from ratefiling.errors import FilingError
from ratefiling.typeset.markup import IN_PDF


class Bookmark(NamedTuple):
    """An entry in a PDF viewer's table of contents. `page` counts from 0."""

    title: str
    page: int
    children: list[Bookmark]


class Outline(NamedTuple):
    """The PDF's title and author, and the ways to move around in it.

    `targets` maps each name that a link can point to, such as an exhibit's, to its page. Pages
    count from 0.
    """

    title: str
    author: str
    bookmarks: Sequence[Bookmark]
    targets: Mapping[str, int]


def _outline_items(
    bookmarks: Sequence[Bookmark], pages: Sequence[pikepdf.Page], page_range: range
) -> list[OutlineItem]:
    """The bookmarks of a volume, whose `pages` are those of the whole book in `page_range`.

    A chapter that began in an earlier volume keeps its bookmark if one of its exhibits is in this
    one. That bookmark points to the volume's first page.
    """
    items = []
    for bookmark in bookmarks:
        children = _outline_items(bookmark.children, pages, page_range)
        if bookmark.page in page_range or children:
            page = pages[max(bookmark.page - page_range.start, 0)]
            item = OutlineItem(bookmark.title, Array([page.obj, Name.Fit]))
            item.children.extend(children)
            item.is_closed = bool(children)
            items.append(item)
    return items


def _resolve_links(
    pages: Sequence[pikepdf.Page], targets: Mapping[str, int], page_range: range
) -> None:
    """Point each link within the book at its page, or drop it if that is in another volume.

    Such a link is typeset as a web address (the annotation's action, /A) that starts with `IN_PDF`.
    Its target is kept as the annotation's name (/NM), so that `split` can resolve it again. Links
    to the web are left as they are.
    """
    for page in pages:
        links = []
        for link in page.obj.get("/Annots", ()):
            address = str(link.A.get("/URI", "")) if "/A" in link else ""
            if address.startswith(IN_PDF):
                link.NM = unquote(address.removeprefix(IN_PDF))
                del link["/A"]
            target = targets.get(str(link.NM)) if "/NM" in link else None
            if target is not None and target in page_range:
                link.Dest = Array([pages[target - page_range.start].obj, Name.Fit])
                links.append(link)
            elif "/A" in link:
                links.append(link)
        if "/Annots" in page.obj:
            page.obj.Annots = Array(links)


def as_bytes(pdf: pikepdf.Pdf, **options: Any) -> bytes:
    """Save a PDF so that its bytes depend on nothing else. `options` are those of `Pdf.save`.

    The level of compression is set each time, because pikepdf keeps one for the whole process.
    """
    pikepdf.settings.set_flate_compression_level(4)  # half the usual time, for 8% more bytes
    pdf.save(saved := io.BytesIO(), deterministic_id=True, **options)
    return saved.getvalue()


def _finish(pdf: pikepdf.Pdf, outline: Outline, page_range: range, title: str) -> bytes:
    """Return the bytes of `pdf`, which holds the book's pages in `page_range`, with its outline."""
    pages = list(pdf.pages)
    _resolve_links(pages, outline.targets, page_range)
    with pdf.open_outline() as tree:
        tree.root.extend(_outline_items(outline.bookmarks, pages, page_range))
    pdf.docinfo = pdf.make_indirect(
        Dictionary(Title=title, Author=outline.author, Creator="ratefiling")
    )
    pdf.Root.Lang, pdf.Root.PageMode = "en-US", Name.UseOutlines
    return as_bytes(pdf, min_version="1.7", object_stream_mode=pikepdf.ObjectStreamMode.generate)


def save(pdf: pikepdf.Pdf, path: Path, outline: Outline) -> None:
    path.write_bytes(_finish(pdf, outline, range(len(pdf.pages)), outline.title))


def split(path: Path, outline: Outline, most_bytes: int) -> None:
    """Write the PDF again as volumes beside it, each as long as the size allows.

    Page numbers run on from one volume to the next, so the index in the first serves them all.
    """
    with pikepdf.open(path) as whole:
        pages = list(whole.pages)
        # Copying a page into a volume would also copy the pages that it links to.
        for page in pages:
            for link in page.obj.get("/Annots", ()):
                if "/Dest" in link:
                    del link["/Dest"]

        def volume(page_range: range, number: int) -> bytes:
            with pikepdf.new() as pdf:
                pdf.pages.extend(pages[page_range.start : page_range.stop])
                return _finish(pdf, outline, page_range, f"{outline.title}, volume {number}")

        start, number = 0, 1
        while start < len(pages):
            # A volume's size is known only once it is saved, so its length is found by bisection.
            ends = range(start + 1, len(pages) + 1)
            page_count = bisect_right(
                ends, most_bytes, key=lambda end: len(volume(range(start, end), number))
            )
            if not page_count:
                size = len(volume(range(start, start + 1), number)) / 1e6
                raise FilingError(
                    f"page {start + 1} alone takes {size:.2f} MB; give a larger --volume-mb"
                )
            path.with_stem(f"{path.stem}-volume-{number}").write_bytes(
                volume(range(start, start + page_count), number)
            )
            start, number = start + page_count, number + 1
