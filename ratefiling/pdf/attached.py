"""An attached PDF's pages, fitted between the book's running heads."""

from __future__ import annotations

import io

import pikepdf
from pikepdf import Dictionary, Name, Rectangle

LETTER = (612, 792)
SIDE, FOOT, HEAD = 18, 36, 54  # points


def fitted(content: bytes) -> tuple[int, bytes]:
    """The number of pages, and the PDF. What was filled into a form is printed; nothing is live."""
    with pikepdf.open(io.BytesIO(content)) as source, pikepdf.new() as pdf:
        source.generate_appearance_streams()
        source.flatten_annotations("print")
        for sheet in source.pages:
            form = pdf.copy_foreign(sheet.as_form_xobject())
            box, turned = Rectangle(sheet.cropbox), int(sheet.obj.get("/Rotate", 0)) % 180
            width, height = LETTER[::-1] if (box.width > box.height) != bool(turned) else LETTER
            page = pdf.add_blank_page(page_size=(width, height))
            page.obj.Resources = Dictionary(XObject=Dictionary(Attached=form))
            room = Rectangle(SIDE, FOOT, width - SIDE, height - HEAD)
            placing = page.calc_form_xobject_placement(
                form,
                Name.Attached,
                room,
                invert_transformations=True,
                allow_shrink=True,
                allow_expand=False,
            )
            page.obj.Contents = pdf.make_stream(placing)
        pdf.save(saved := io.BytesIO(), deterministic_id=True)
        return len(pdf.pages), saved.getvalue()
