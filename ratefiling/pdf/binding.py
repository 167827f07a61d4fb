"""Give a PDF its bookmarks and links, and save it whole or in volumes."""

from __future__ import annotations

import io
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem

from ratefiling.errors import FilingError
from ratefiling.typeset.markup import IN_PDF


class Bookmark(NamedTuple):
    title: str
    page: int
    children: list[Bookmark]


class Outline(NamedTuple):
    """Pages count from 0. `targets` are the pages that links name."""

    title: str
    author: str
    bookmarks: Sequence[Bookmark]
    targets: Mapping[str, int]


def _items(
    marks: Sequence[Bookmark], pages: Sequence[pikepdf.Page], kept: range
) -> list[OutlineItem]:
    items = []
    for mark in marks:
        children = _items(mark.children, pages, kept)
        if mark.page in kept or children:
            item = OutlineItem(
                mark.title, Array([pages[max(mark.page - kept.start, 0)].obj, Name.Fit])
            )
            item.children.extend(children)
            item.is_closed = bool(children)
            items.append(item)
    return items


def _finish(pdf: pikepdf.Pdf, outline: Outline, kept: range, title: str) -> bytes:
    """Add the bookmarks, and point each link at its page; drop those whose page is elsewhere."""
    pages = list(pdf.pages)
    for page in pages:
        links = []
        for link in page.obj.get("/Annots", ()):
            address = str(link.A.get("/URI", "")) if "/A" in link else ""
            if address.startswith(IN_PDF):
                link.NM = unquote(address.removeprefix(IN_PDF))
                del link["/A"]
            if "/NM" in link and (target := outline.targets.get(str(link.NM), -1)) in kept:
                link.Dest = Array([pages[target - kept.start].obj, Name.Fit])
            elif "/A" not in link:
                continue
            links.append(link)
        if "/Annots" in page.obj:
            page.obj.Annots = Array(links)
    with pdf.open_outline() as tree:
        tree.root.extend(_items(outline.bookmarks, pages, kept))
    pdf.docinfo = pdf.make_indirect(
        Dictionary(Title=title, Author=outline.author, Creator="ratefiling")
    )
    pdf.Root.Lang, pdf.Root.PageMode = "en-US", Name.UseOutlines
    saved = io.BytesIO()
    pikepdf.settings.set_flate_compression_level(4)  # half the usual time, for 8% more bytes
    pdf.save(
        saved,
        deterministic_id=True,
        min_version="1.7",
        object_stream_mode=pikepdf.ObjectStreamMode.generate,
    )
    return saved.getvalue()


def save(pdf: pikepdf.Pdf, path: Path, outline: Outline) -> None:
    path.write_bytes(_finish(pdf, outline, range(len(pdf.pages)), outline.title))


def split(path: Path, outline: Outline, most_bytes: int) -> None:
    """Write the PDF again as volumes beside it, each as long as the size allows.

    Page numbers run on from one volume to the next, so the index in the first serves them all.
    """
    with pikepdf.open(path) as whole:
        pages = list(whole.pages)
        for link in (
            link for page in pages for link in page.obj.get("/Annots", ()) if "/Dest" in link
        ):
            del link["/Dest"]  # or a volume would bring along the pages that it links to

        def volume(kept: range, number: int) -> bytes:
            with pikepdf.new() as pdf:
                pdf.pages.extend(pages[kept.start : kept.stop])
                return _finish(pdf, outline, kept, f"{outline.title}, volume {number}")

        start, number = 0, 1
        while start < len(pages):
            ends = range(start + 1, len(pages) + 1)
            fitting = bisect_right(
                ends, most_bytes, key=lambda end: len(volume(range(start, end), number))
            )
            if not fitting:
                size = len(volume(range(start, start + 1), number)) / 1e6
                raise FilingError(
                    f"page {start + 1} alone takes {size:.2f} MB; give a larger --volume-mb"
                )
            path.with_stem(f"{path.stem}-volume-{number}").write_bytes(
                volume(range(start, start + fitting), number)
            )
            start, number = start + fitting, number + 1
