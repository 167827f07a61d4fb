"""Build filings into an output folder, keeping the last good output until the next is whole."""

from __future__ import annotations

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from ratefiling import cache, files, outputs, standalone
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.paths import PROJECT, book_sources
from ratefiling.progress import Progress
from ratefiling.typeset.markup import long_date
from ratefiling.typeset.workers import Workers

if TYPE_CHECKING:
    from ratefiling.publish import Publisher

CACHE = ".cache"
RENDERERS = ("auto", "quarto", "pandoc")
RECORD = ".build.json"


@dataclass(frozen=True)
class Request:
    quarto: str | None = None  # the program, if it renders the site
    draft: bool | None = None  # None: as the filing's status says
    version: str = ""  # of an archive
    volume_bytes: int | None = None
    site_only: bool = False


def quarto_for(renderer: str) -> str | None:
    """Quarto's path if it is to be used."""
    if renderer not in RENDERERS:
        raise FilingError(f"--renderer must be one of {', '.join(RENDERERS)}")
    program = None if renderer == "pandoc" else shutil.which("quarto")
    if renderer == "quarto" and not program:
        raise FilingError("Quarto is not on the PATH; install it, or use --renderer pandoc")
    return program


@contextmanager
def locked(lock: Path, progress: Progress) -> Iterator[None]:
    lock.parent.mkdir(parents=True, exist_ok=True)
    held = FileLock(lock)
    try:
        held.acquire(timeout=0)
    except Timeout:
        progress.say("waiting for another run to finish")
        held.acquire()
    try:
        yield
    finally:
        held.release()


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    return (
        record
        if isinstance(record, dict) and {"key", "files", "effective", "lines"} <= set(record)
        else {}
    )


def input_digests(filing: Path) -> dict[str, str]:
    return cache.digests(filing, files.input_files(filing))


@dataclass(frozen=True)
class Run:
    """One build of one filing. `inputs` are its files' digests, taken before they are read."""

    filing: Path
    inputs: dict[str, str]
    request: Request
    workers: Workers
    progress: Progress

    def publish(self, folder: Path, store: Cache) -> Publisher:
        """Calculate the filing, and publish it into an empty folder."""
        request = self.request
        if not request.site_only:
            self.workers.printers.start()
        self.workers.plotter.start()
        with self.progress.stage("calculation"):
            from calc.results import bulk
            from ratefiling.publish import Publisher
            from ratefiling.read.filing import load
            from ratefiling.typeset.book import Book, Edition

            with bulk():
                loaded = load(self.filing)
                draft = loaded.about.status == "draft" if request.draft is None else request.draft
                book = Book(loaded, Edition(draft, request.version))
        if input_digests(self.filing) != self.inputs:  # or the cache would file it under old inputs
            raise FilingError("an input was saved while it was being read; build again")
        if count := book.reconciliation and len(book.reconciliation.unexplained):
            self.progress.say(f"{count:,} printed figures differ without explanation")
        publisher = Publisher(book, folder, self.workers, store, request)
        publisher.publish(self.inputs, self.progress)
        for line in book.warnings:
            self.progress.say(line)
        return publisher


def _made(folder: Path) -> dict[str, str]:
    """The digests of the files that a build put in a folder, its record included."""
    own = {RECORD: files.digest(folder / RECORD)} if (folder / RECORD).is_file() else {}
    return _record(folder).get("files", {}) | own


def _check_target(filing: Path, target: Path) -> None:
    out = target.parent
    if filing.is_relative_to(target) or (target / "filing.yml").exists():
        raise FilingError(
            f"building into {out} would write over the filing's own folder; choose another --out"
        )
    outputs.check_place(out)
    ours = ("filing.pdf", "filing.xlsx", "site")
    if target.is_symlink() or (
        target.exists()
        and not (target / RECORD).exists()
        and (not target.is_dir() or any(each.name not in ours for each in files.children(target)))
    ):
        raise FilingError(
            f"{target} was not made by a build, and would be replaced; "
            "move it, or choose another --out"
        )
    for path in filter(Path.is_file, (out / CACHE, out / CACHE / filing.name)):
        raise FilingError(f"{path} stands where the cache goes; move it, or choose another --out")


def _outputs(folder: Path) -> dict[str, str]:
    return cache.digests(folder, files.walk(folder))


def _update(run: Run, target: Path, then: Callable[[Publisher], None] | None) -> None:
    output = outputs.Replaced(target, _made, run.progress.say)
    output.recover()
    files.clear_drafts(target)
    salt, request, record = cache.environment(), run.request, _record(target)
    renderer = request.quarto and cache.program_version(request.quarto)
    sources = [run.inputs, cache.digests(PROJECT, book_sources()), renderer]
    key = cache.key_of(salt, json.dumps(sources), repr(request))
    if (
        not then
        and record.get("key") == key
        and record["files"].items() <= _outputs(target).items()
    ):
        for line in (*record.get("warnings", ()), "up to date"):
            run.progress.say(line)
        return
    store = Cache(target.parent / CACHE / target.name, salt)
    with files.draft_of(target) as draft:
        publisher = run.publish(draft, store)
        about, notice = publisher.book.about, publisher.book.notice
        record = {
            "key": key,
            "effective": str(about.effective),
            "lines": [about.identity, notice],
            "files": _outputs(draft),
            "warnings": publisher.book.warnings,
        }
        files.write(draft / RECORD, json.dumps(record))
        if then:
            then(publisher)
        output.swap_in(draft)
    store.prune()


def build(
    filing: Path,
    out: Path,
    workers: Workers,
    request: Request,
    progress: Progress,
    then: Callable[[Publisher], None] | None = None,
) -> Path:
    """Returns the filing's output folder. `then` is given the publisher, and forces a build."""
    out = out.resolve()
    target = out / filing.name
    _check_target(filing, target)
    files.mark_output(out)
    with locked(out / CACHE / f"{filing.name}.lock", progress):
        _update(Run(filing, input_digests(filing), request, workers, progress), target, then)
    with locked(out / CACHE / ".index.lock", progress):
        _front_page(out, progress)
    return target


def _front_page(out: Path, progress: Progress) -> None:
    records = {path.name: record for path in files.children(out) if (record := _record(path))}
    cards = []
    for name, record in sorted(
        records.items(), key=lambda pair: (pair[1]["effective"], pair[0]), reverse=True
    ):
        links = {"Site": "site/index.html", "PDF": "filing.pdf", "Workbook": "filing.xlsx"}
        volumes = sum(each.startswith("filing-volume-") for each in record["files"])
        links |= {f"Volume {n}": f"filing-volume-{n}.pdf" for n in range(1, volumes + 1)}
        present = [
            (label, quote(f"{name}/{path}"))
            for label, path in links.items()
            if path in record["files"]
        ]
        heading = f"Effective {long_date(date.fromisoformat(record['effective']))}"
        cards.append(standalone.card(heading, [*record["lines"], f"Folder: {name}"], present))
    page = standalone.page("Rate filings by effective date", "".join(cards))
    try:
        outputs.write_set(out, "index", {"index.html": page}, progress.say)
    except outputs.Occupied:
        progress.say(f"{out / 'index.html'} is yours, so no front page is written")
