"""The pages of a PDF as they are gathered: typeset shapes filled in, charts and running heads."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple

import pikepdf
from pikepdf import Dictionary, Name

from ratefiling.cache import Cache
from ratefiling.pdf import embedding
from ratefiling.pdf.variable import Face, Form, Text
from ratefiling.typeset import fonts

POINTS = 0.75  # to a CSS pixel


class Leaf(NamedTuple):
    """One page of a shape, copied into the book, where any number of pages may take its form."""

    entries: dict[str, pikepdf.Object]
    form: Form


Filled = tuple[Leaf, bytes]  # with a page's own content


class Pages(ExitStack):
    """What is copied from stays open until this is closed."""

    def __init__(self) -> None:
        super().__init__()
        self.pdf = self.enter_context(pikepdf.new())
        self._faces: dict[str, Face] = {}
        self._shapes: dict[bytes, list[Leaf]] = {}
        self._resources: list[pikepdf.Object] = []  # of all that is typeset
        self._added: list[pikepdf.Page] = []

    def _open(self, part: bytes) -> pikepdf.Pdf:
        return self.enter_context(pikepdf.open(io.BytesIO(part)))

    def _faces_in(self, resources: pikepdf.Object) -> Iterator[tuple[bytes, Face]]:
        for key, font in resources.Font.items():
            if (name := str(font.BaseFont).partition("+")[2]) in fonts.IN_PDF:
                if name not in self._faces:
                    self._faces[name] = Face(name)
                yield key[1:].encode(), self._faces[name]

    def leaves(self, part: bytes) -> list[Leaf]:
        if part not in self._shapes:
            source, found = self._open(part), []
            for page in source.pages:
                kept = {
                    k: page.obj[k] for k in ("/MediaBox", "/Resources", "/Annots") if k in page.obj
                }
                entries = dict(
                    self.pdf.copy_foreign(source.make_indirect(Dictionary(kept))).items()
                )
                form = Form(page.Contents.read_bytes(), dict(self._faces_in(page.Resources)))
                found.append(Leaf(entries, form))
            self._resources += (each.entries["/Resources"] for each in found)
            self._shapes[part] = found
        return self._shapes[part]

    def fits(self, part: bytes, texts: Sequence[Text]) -> bool:
        return not texts or len(texts) == sum(len(each.form.slots) for each in self.leaves(part))

    def filled(self, part: bytes, texts: Sequence[Text]) -> list[Filled]:
        waiting, found = iter(texts), []
        for each in self.leaves(part):
            own = list(islice(waiting, len(each.form.slots)))
            found.append((each, each.form.filled(own) if texts else each.form.content))
        return found

    def add(self, filled: Sequence[Filled]) -> None:
        for leaf, text in filled:
            content = self.pdf.make_stream(text)
            page = Dictionary({**leaf.entries, "/Type": Name.Page, "/Contents": content})
            self._added.append(pikepdf.Page(self.pdf.make_indirect(page)))
            self.pdf.pages.append(self._added[-1])

    def attach(self, part: bytes) -> None:
        for page in self._open(part).pages:
            self.pdf.pages.append(page)
            self._added.append(self.pdf.pages[-1])

    def is_landscape(self, number: int) -> bool:
        box = self._added[number].mediabox
        return float(box[2]) > float(box[3])

    def _draw(self, number: int, name: str, form: pikepdf.Object, placing: bytes = b"") -> None:
        """Under what the page has. pikepdf's own way names the form at random."""
        page = self._added[number]
        resources = Dictionary(dict(page.obj.Resources.items()))  # a part's pages share theirs
        forms = dict(resources.get("/XObject", Dictionary()).items())
        resources.XObject = Dictionary({**forms, f"/{name}": form})
        page.obj.Resources = resources
        drawing = self.pdf.make_stream(b"q %s /%s Do Q\n" % (placing, name.encode()))
        page.contents_add(drawing, prepend=True)

    def add_heads(self, number: int, filled: Sequence[Filled]) -> None:
        ((leaf, text),) = filled
        form = self.pdf.make_stream(text)
        form.Type, form.Subtype = Name.XObject, Name.Form
        form.BBox, form.Resources = leaf.entries["/MediaBox"], leaf.entries["/Resources"]
        self._draw(number, "Heads", form)

    def add_chart(self, number: int, chart: bytes, box: Sequence[float]) -> None:
        """`box` is in pixels from the top left of the page."""
        page, (left, _, _, bottom) = self._added[number], box
        form = self.pdf.copy_foreign(self._open(chart).pages[0].as_form_xobject())
        placing = b"1 0 0 1 %.2f %.2f cm" % (
            left * POINTS,
            float(page.mediabox[3]) - bottom * POINTS,
        )
        self._draw(number, f"Chart{round(bottom)}", form, placing)

    def share_fonts(self, cache: Cache) -> None:
        used = {name: face.used for name, face in self._faces.items()}
        embedding.share_fonts(self._resources, used, cache)
