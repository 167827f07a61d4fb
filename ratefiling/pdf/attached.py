"""Fit the pages of an attached PDF onto letter paper, clear of the book's header and footer."""

from __future__ import annotations

from contextlib import ExitStack

import pikepdf
from pikepdf import Dictionary, Matrix, Name, Rectangle

from ratefiling.pdf.binding import as_bytes
from ratefiling.read.prose import attachments

LETTER = (612, 792)  # the width and height of the paper, in points
SIDE, FOOT, HEAD = 18, 36, 54  # the side, bottom and top margins, in points


def fitted(content: bytes) -> tuple[int, bytes]:
    """Return the number of pages of an attached PDF, and a new PDF with those pages fitted.

    Each page is drawn as a viewer shows it, so no link or form field stays active. A page that is
    too large is shrunk, a small one is not enlarged, and a wide one gets landscape paper.
    """
    with ExitStack() as opened, pikepdf.new() as pdf:
        for shown in attachments.shown_pages(content, opened):
            form = pdf.copy_foreign(shown)
            box = Matrix(*map(float, form.Matrix)).transform(Rectangle(*map(float, form.BBox)))
            width, height = LETTER[::-1] if box.width > box.height else LETTER
            page = pdf.add_blank_page(page_size=(width, height))
            page.obj.Resources = Dictionary(XObject=Dictionary(Attached=form))
            within_margins = Rectangle(SIDE, FOOT, width - SIDE, height - HEAD)
            placement = page.calc_form_xobject_placement(
                form,
                Name.Attached,
                within_margins,
                invert_transformations=True,
                allow_shrink=True,
                allow_expand=False,
            )
            page.obj.Contents = pdf.make_stream(placement)
        return len(pdf.pages), as_bytes(pdf)
