"""Make one response's outputs: its PDF, its workbook and its pages."""

from __future__ import annotations

import shutil
from pathlib import Path

from ratefiling import files
from ratefiling.build.calculated import Exhibits
from ratefiling.build.document import Document
from ratefiling.build.letters import Letter
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.pdf import printer
from ratefiling.pdf.letter import LetterPdf
from ratefiling.progress import Progress
from ratefiling.read.prose.responses import CHAPTER, FOLDER
from ratefiling.site import quarto, search_hits
from ratefiling.site.pages import Files, Site
from ratefiling.site.responses import ResponseSite, withheld_page
from ratefiling.typeset import charts, narrative


def _write(pages: Files, site: Path) -> None:
    for name, make in pages.items():
        files.write(site / name, make())


def publish_letter(
    letter: Letter,
    folder: Path,
    workers: Workers,
    cache: Cache,
    within: Site | None = None,
    quarto_program: str | None = None,
) -> None:
    """Write beneath `folder`. The pages join the filing's site, `within`, or make their own."""
    book, site, quiet = letter.book, folder / "site", Progress(quiet=True)
    if book is None:
        assert within is not None
        _write(withheld_page(within, letter.listed, letter.why), site)
        return
    pdf, exhibits = LetterPdf(book, workers.printers, cache), Exhibits(book, cache, workers.plotter)
    orders = {each.name: [*map(charts.order, each.charts)] for each in book.printed}
    document = Document(pdf, orders, workers, cache)
    pdf.add_narrative(book.chapters[0], letter.in_print[CHAPTER])
    document.add_exhibits(exhibits, book, site / book.folder, quiet)
    made = {".xlsx": folder / FOLDER / f"{letter.response.name}.xlsx"}
    files.write(made[".xlsx"], exhibits.workbook())
    if not workers.printers.ask(printer.lacking)():
        made = {".pdf": made[".xlsx"].with_suffix(".pdf"), **made}
        pdf.write(made[".pdf"], document.drawings, quiet)

    own, bodies = ResponseSite(book, within, made, document.shown), letter.bodies
    if quarto_program:
        prose = narrative.Narrative(book, book.terms, cache)
        bodies = quarto.render(book, prose, cache, quarto_program)
    hits = (search_hits.of_exhibit(book, name) for name in book.exhibits)
    _write(own.pages(bodies) if within else own.files(bodies, hits, cache), site)
    for suffix, path in made.items():
        shutil.copyfile(path, site / own.download(suffix))
