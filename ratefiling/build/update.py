"""Build filings into an output folder, keeping the last good output until the next is whole."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ratefiling import cache, files, outputs
from ratefiling.build.closing import Closing
from ratefiling.build.front_page import write_front_page
from ratefiling.build.record import RECORD, files_made, input_digests, record_of, write_record
from ratefiling.build.request import Request
from ratefiling.build.workers import Workers
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.locks import locked
from ratefiling.paths import PROJECT, book_sources
from ratefiling.progress import Progress
from ratefiling.read.files.filing_files import SAVED_MEANWHILE, FilingFiles
from ratefiling.read.files.freshness import Sources, is_as_it_was
from ratefiling.words import counted

if TYPE_CHECKING:
    from ratefiling.build.calculated import Calculated
    from ratefiling.build.publish import Publisher

CACHE = ".cache"
# Those that a user may have open.
_DOCUMENTS = ("*.pdf", "filing*.*", "site/*.pdf", "site/filing.*", "responses/*.*")


@dataclass(frozen=True)
class Run:
    """One build of one filing. `inputs` are its files' digests, taken before they are read."""

    filing: Path
    inputs: dict[str, str]
    request: Request
    workers: Workers
    progress: Progress

    def publish(self, folder: Path, store: Cache) -> Publisher:
        """Publish the filing into an empty folder."""
        self.workers.printers.start(spare=store.is_warm)
        if not store.is_warm:
            self.workers.plotter.start()
        with self.progress.bar():
            return self._publish(folder, store)

    def _publish(self, folder: Path, store: Cache) -> Publisher:
        from calc.figures.collector import bulk
        from ratefiling.build.publish import Publisher
        from ratefiling.build.recalled import Memory
        from ratefiling.site.pages import WORKBOOK

        memory, fresh = Memory(store, self.filing, self.inputs, self.request), None
        own = FilingFiles(self.filing, self.inputs)
        with bulk():
            work = memory.recall() or (fresh := self._calculate(own, store))
            self._check_unchanged(work.facts["sources"])
            if count := work.facts["unexplained"]:
                self.progress.say(f"{count:,} printed figures differ without explanation")
            publisher = Publisher(work, own, self.workers, store, self.request)
            publisher.publish(folder, self.progress)
        if fresh and not fresh.letters:
            memory.keep(fresh, (folder / WORKBOOK).read_bytes())
        return publisher

    def _check_unchanged(self, sources: Sources) -> None:
        """Or else the record would name inputs that the outputs were not made from."""
        if input_digests(self.filing) != self.inputs or not is_as_it_was(self.filing, sources):
            raise FilingError(SAVED_MEANWHILE)

    def _calculate(self, own: FilingFiles, store: Cache) -> Calculated:
        self.workers.plotter.start()
        with self.progress.stage("calculation", 0.25):
            from ratefiling.build.calculated import Calculated

            return Calculated(own, self.inputs, self.request, store, self.workers.plotter)


def _check_target(filing: Path, target: Path) -> None:
    out = target.parent
    if filing.is_relative_to(target) or (target / "filing.yml").exists():
        raise FilingError(
            f"building into {out} would write over the filing's own folder; choose another --out"
        )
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
    for path in (out / CACHE, out / CACHE / target.name, out / CACHE / filing.name):
        if path.is_symlink() or path.is_file():
            message = f"{path} stands where the cache goes; move it, or choose another --out"
            raise FilingError(message)


def _outputs(folder: Path) -> dict[str, str]:
    return cache.digests(folder, files.walk(folder))


def _check_closed(target: Path) -> None:
    """Windows lets no one replace an open file. Raises `PermissionError`, before the work."""
    made = files_made(target)
    for path in (x for each in _DOCUMENTS for x in target.glob(each)):
        if path.relative_to(target).as_posix() in made and os.access(path, os.W_OK):
            path.open("r+b").close()


def _warn(record: dict[str, Any], progress: Progress, closing: Closing | None) -> None:
    lines = record.get("warnings", [])
    if closing is not None and record.get("final"):
        closing.add(progress, lines)
    else:
        for line in lines:
            progress.say(line)


def _sum_up(
    record: dict[str, Any],
    target: Path,
    progress: Progress,
    closing: Closing | None,
    *,
    is_new: bool,
) -> None:
    if closing is None:
        return
    outputs = [name for name in record["files"] if "/" not in name]
    if count := len(record["responses"]):
        outputs.append(counted(count, "response"))
    listed = f"{', '.join(outputs)} and the site"
    made = f"made {listed} in {target}" if is_new else f"{target} has {listed}"
    closing.sum_up(progress, [made, record["result"]])


def _update(
    run: Run, target: Path, then: Callable[[Publisher], None] | None, closing: Closing | None
) -> str:
    """Returns why there is no PDF, if there is none."""
    output = outputs.Replaced(target, files_made, run.progress.say)
    output.recover()
    files.clear_drafts(target)
    salt, request, record = cache.environment(), run.request, record_of(target)
    renderer = request.quarto and cache.program_version(request.quarto)
    sources = [run.inputs, cache.digests(PROJECT, book_sources()), renderer]
    key = cache.key_of(salt, json.dumps(sources), repr(request))
    if (
        not then
        and record.get("key") == key
        and is_as_it_was(run.filing, record["sources"])
        and record["files"].items() <= _outputs(target).items()
    ):
        _warn(record, run.progress, closing)
        run.progress.say("up to date")
        _sum_up(record, target, run.progress, closing, is_new=False)
        return ""
    _check_closed(target)
    is_anothers = (target / RECORD).exists() and not record
    caches = target.parent / CACHE
    store = Cache(
        caches / target.name, salt, caches / run.filing.name if request.variation else None
    )
    with files.draft_of(target) as draft:
        publisher = run.publish(draft, store)
        facts = publisher.facts
        record = {
            "key": "" if publisher.lacking else key,
            "sources": facts["sources"],
            "effective": facts["effective"],
            "lines": [facts["identity"], publisher.book.notice],
            "responses": {x.response.name: x.response.title for x in publisher.letters if x.book},
            "variation": bool(request.variation),
            "files": _outputs(draft),
            "warnings": facts["warnings"],
            "final": facts["final"],
            "result": facts["result"],
        }
        _warn(record, run.progress, closing)
        write_record(draft, record)
        if then:
            then(publisher)
        if is_anothers:
            output.set_aside_others()
        output.swap_in(draft)
    store.prune()
    if not publisher.lacking:
        _sum_up(record, target, run.progress, closing, is_new=True)
    return publisher.lacking


def build(
    filing: Path,
    out: Path,
    workers: Workers,
    request: Request,
    progress: Progress,
    then: Callable[[Publisher], None] | None = None,
    *,
    closing: Closing | None = None,
) -> Path:
    """Returns the filing's output folder. `then` is given the publisher, and forces a build.

    The summary, and the warnings of a final filing, are left to `closing` if there is one.
    """
    target = out.resolve() / (filing.name + request.variation.suffix)
    _check_target(filing, target)
    outputs.check_place(out)
    out = target.parent
    files.mark_output(out)
    with locked(out / CACHE / f"{target.name}.lock", progress):
        lacking = _update(
            Run(filing, input_digests(filing), request, workers, progress), target, then, closing
        )
    with locked(out / CACHE / ".index.lock", progress):
        write_front_page(out, progress)
    if lacking:
        raise FilingError(f"the site and the workbook are in {target}, but no PDF.\n{lacking}")
    return target
