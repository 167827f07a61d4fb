"""Progress: a bar on a terminal, and plain lines in a log."""

from __future__ import annotations

import io
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager


def set_up_streams() -> None:
    """Write UTF-8 to a file or a pipe, whatever the locale. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


class _Bar:
    """A progress bar on the terminal. It moves only forward."""

    def __init__(self, subject: str) -> None:
        from rich import progress
        from rich.console import Console
        from rich.table import Column

        self.display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(30),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn(
                "{task.fields[stage]}", table_column=Column(no_wrap=True), markup=False
            ),
            console=Console(stderr=True),
            refresh_per_second=4,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._task = self.display.add_task(subject, total=1, stage="")
        self._reached = self._stage_start = self._stage_end = 0.0

    def begin(self, stage: str, ends_at: float) -> None:
        self._stage_start, self._stage_end = self._reached, max(ends_at, self._reached)
        self.display.update(self._task, stage=stage)

    def advance(self, share_of_stage: float) -> None:
        within = share_of_stage * (self._stage_end - self._stage_start)
        self._reached = max(self._reached, self._stage_start + within)
        self.display.update(self._task, completed=self._reached)

    @contextmanager
    def shown(self) -> Iterator[None]:
        """The bar stays on the screen afterward, full or where the work stopped."""
        with self.display:
            try:
                yield
            except BaseException:
                self.display.update(self._task, stage="stopped")
                raise
            self.display.update(self._task, completed=1, stage="")


class Progress:
    """Reports on standard error, unless `quiet`.

    Within `bar`, a terminal shows the stages as one bar. Anywhere else, each has a line.
    """

    def __init__(self, subject: str = "", *, quiet: bool = False) -> None:
        self.subject, self.quiet = subject, quiet
        self._bar: _Bar | None = None
        self._last_count = time.monotonic()

    def say(self, message: str) -> None:
        line = f"{self.subject}: {message}"
        if self._bar is not None:
            self._bar.display.console.out(line, highlight=False)
        elif not self.quiet:
            print(line, file=sys.stderr, flush=True)

    @contextmanager
    def bar(self) -> Iterator[None]:
        bar = _Bar(self.subject) if not self.quiet and sys.stderr.isatty() else None
        if bar is None or not bar.display.console.is_interactive:
            yield
            return
        self._bar = bar
        try:
            with bar.shown():
                yield
        finally:
            self._bar = None

    @contextmanager
    def stage(self, name: str, ends_at: float = 0) -> Iterator[None]:
        """`ends_at` is about the share of the whole work that is done when this stage is."""
        start, bar = time.perf_counter(), self._bar
        self._last_count = time.monotonic()
        if bar is not None:
            bar.begin(name, ends_at)
        yield
        if bar is not None:
            bar.advance(1)
        else:
            self.say(f"{name} ({time.perf_counter() - start:.1f} s)")

    def count(self, what: str, done: int, of: int) -> None:
        """Move the bar within its stage, or add a line to a log every five seconds."""
        if self._bar is not None:
            self._bar.advance(done / of)
        elif time.monotonic() - self._last_count > 5:
            self._last_count = time.monotonic()
            self.say(f"{what} {done} of {of}")
