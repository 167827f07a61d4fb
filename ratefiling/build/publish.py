"""Make one filing's outputs in an empty folder: the site, the workbook and the PDF."""

from __future__ import annotations

import json
import shutil
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

from calc.exhibits.model import Exhibit
from calc.results import bulk
from ratefiling import files
from ratefiling.build.request import Request
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache, key_of
from ratefiling.export import exhibit_csv
from ratefiling.pdf.parts import Pdf
from ratefiling.progress import Progress
from ratefiling.review import trace
from ratefiling.site import quarto
from ratefiling.site.pages import DOWNLOADS, Site
from ratefiling.typeset import charts, narrative
from ratefiling.typeset.book import Book
from ratefiling.typeset.sections import ExhibitHtml
from ratefiling.typeset.table_html import Tables
from ratefiling.workbook import assembly
from ratefiling.workbook.worksheets import CellMap, Worksheet, sheets

CLASSES_PER_GROUP = 12
# These chapters are calculated before the rate selections are looked at. Their exhibits are nearly
# all of a large filing, and a change of selection leaves them as they are.
BEFORE_SELECTIONS = ("experience", "profit", "indication", "classes", "class-book", "sensitivity")


class Made(TypedDict):
    """A group of exhibits in every form. The lists but `sections` have an item for each exhibit."""

    fragments: list[str]
    traces: list[bytes]
    tables: list[bytes]
    sections: list[str]
    sheets: list[Worksheet]


def _groups(book: Book) -> Iterator[list[Exhibit]]:
    exhibits = book.ledger.exhibits.values()
    yield from ([each] for each in exhibits if not each.series)
    pages = [each for each in exhibits if each.series]
    yield from (pages[n : n + CLASSES_PER_GROUP] for n in range(0, len(pages), CLASSES_PER_GROUP))


class Publisher:
    """Parts of the PDF go to the workers as soon as they are ready; the rest is done meanwhile."""

    def __init__(
        self, book: Book, folder: Path, workers: Workers, cache: Cache, request: Request
    ) -> None:
        self.book, self._folder, self._cache, self._request = book, folder, cache, request
        self.site = Site(book, folder / "site", downloads=not request.site_only)
        self._pdf, self._plan, self._tables = (
            Pdf(book, workers.printers, cache),
            CellMap(book),
            Tables(cache),
        )
        self._sheets: dict[str, Worksheet] = {}
        self._drawings = {
            chart: workers.plotter.submit(
                cache, charts.draw, chart.kind, chart.x_label, chart.y_label, chart.points
            )
            for exhibit in book.printed
            for chart in exhibit.charts
        }

    def _printed(self, group: Sequence[Exhibit]) -> bool:
        return bool(self.book.number(group[0])) and not self._request.site_only

    def _make(self, group: Sequence[Exhibit]) -> Made:
        book, printed = self.book, self._printed(group)
        made = Made(
            fragments=[],
            traces=[],
            tables=[],
            sections=[],
            sheets=sheets(self._plan, group) if printed else [],
        )
        for exhibit in group:
            name, heading = exhibit.name, book.heading(exhibit)
            setting = ExhibitHtml(
                exhibit, heading, self._tables, lambda chart: self._drawings[chart]()
            )
            made["fragments"].append(
                setting.for_site(book.address, 1 if self.site.has_own_page(exhibit) else 2)
            )
            made["traces"].append(
                trace.script(name, book.ledger, heading, book.pages[name]).encode()
            )
            made["tables"].append(exhibit_csv(exhibit).encode())
            made["sections"] += setting.for_print() if printed else []
        return made

    def _place(self, group: Sequence[Exhibit], made: Made) -> None:
        if self._printed(group):
            self._pdf.add_exhibits(group, made["sections"])
            self._sheets |= zip((each.name for each in group), made["sheets"], strict=True)
        for n, exhibit in enumerate(group):
            self.site.add_exhibit(exhibit, made["fragments"][n])
            files.write(self.site.folder / "traces" / f"{exhibit.name}.js", made["traces"][n])
            files.write(self.site.folder / "csv" / f"{exhibit.name}.csv", made["tables"][n])

    def _all_but_selections(self, inputs: dict[str, str]) -> str:
        """A key for all that the chapters before the selections can depend on."""
        book, folder = self.book, self.book.filing.folder
        others = {
            name: digest
            for name, digest in inputs.items()
            if name != folder.file_name("rate_selections") and not name.startswith("prose/")
        }
        # One workbook may hold the selections and other tables too.
        shared = [
            name
            for name, path in folder.files.items()
            if path == folder.files.get("rate_selections")
        ]
        state = [
            inputs if len(shared) > 1 else others,
            book.numbers,
            book.pages,
            self._request.site_only,
        ]
        return key_of(json.dumps(state), repr(book.edition), repr(self._plan.formats))

    def publish(self, inputs: dict[str, str], progress: Progress) -> None:
        """`inputs` are the digests of the filing's files, taken before they were read."""
        book, request, cache = self.book, self._request, self._cache
        key = self._all_but_selections(inputs)
        with bulk():
            with progress.stage("prose"):
                bodies = narrative.render(book, cache)
                for chapter in book.chapters:
                    if chapter.printed and not request.site_only:
                        self._pdf.add_narrative(chapter, bodies[chapter.key])
            with progress.stage("exhibits"):
                # What may need typesetting goes first, and what waits for a chart last.
                groups = sorted(
                    _groups(book),
                    key=lambda g: (bool(g[0].charts), g[0].chapter in BEFORE_SELECTIONS),
                )
                for n, group in enumerate(groups, 1):
                    make = partial(self._make, group)
                    settled = group[0].chapter in BEFORE_SELECTIONS
                    self._place(
                        group, cache.remember(make, key, group[0].name) if settled else make()
                    )
                    progress.count("exhibits, part", n, len(groups))
                if request.quarto:
                    bodies = quarto.render(book, cache, request.quarto)
                self.site.finish(bodies, cache)
            if request.site_only:
                return
            with progress.stage("workbook"):
                assembly.write(self._folder / "filing.xlsx", self._plan, self._sheets)
            with progress.stage("PDF"):
                self._pdf.write(self._folder / "filing.pdf", progress, request.volume_bytes)
        for name in DOWNLOADS:  # so that the site is whole wherever it is copied
            shutil.copyfile(self._folder / name, self.site.folder / name)
