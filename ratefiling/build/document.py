"""What the publishing of a filing and of a response have in common."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ratefiling import files
from ratefiling.build.work import Work
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.pdf.documents import Documents
from ratefiling.pdf.parts import Pdf
from ratefiling.progress import Progress
from ratefiling.typeset import charts
from ratefiling.typeset.plan import Plan
from ratefiling.typeset.sections import with_charts

if TYPE_CHECKING:
    from ratefiling.build.calculated import Exhibits
    from ratefiling.build.forms import Forms


class Document:
    """The exhibits of a filing or a response, on their way to its PDF and to the site."""

    def __init__(
        self,
        pdf: Pdf | Documents,
        orders: Mapping[str, Sequence[charts.Order]],
        workers: Workers,
        cache: Cache,
    ) -> None:
        """`orders` are those of each exhibit's charts."""
        self.pdf, self._fragments = pdf, dict[str, str]()
        self.drawings = {
            name: [workers.draw(cache, each) for each in own] for name, own in orders.items()
        }

    def shown(self, name: str) -> str:
        """An exhibit's HTML for the site."""
        sources = [charts.as_address(each()) for each in self.drawings.get(name, ())]
        return with_charts(self._fragments[name], sources)

    def add_exhibits(
        self,
        work: Work | Exhibits,
        book: Plan,
        site: Path,
        progress: Progress,
        prose: Future[Any] | None = None,
    ) -> None:
        """Add them to the PDF, and write their traces and CSV files beneath `site`.

        `prose` is the task that adds the PDF's prose, if that is still under way.
        """

        def add(forms: Iterable[Forms]) -> None:
            for made in forms:
                for n, name in enumerate(made["names"]):
                    self._fragments[name] = made["fragments"][n]
                    files.write(site / f"traces/{name}.js", made["traces"][n])
                    files.write(site / f"csv/{name}.csv", made["tables"][n])
                    if book.is_in_print(book.exhibits[name]):
                        self.pdf.add_exhibit(name, made["sections"][n], made["shapes"])
                progress.count("exhibit", len(self._fragments), len(book.exhibits))

        series = work.forms(series=True)  # a worker starts on these now
        add(work.forms(series=False))
        if prose is not None:
            prose.result()
        self.pdf.start()  # so that the printers have the rest to typeset meanwhile
        add(series)
