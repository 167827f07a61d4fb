"""What a task says last, so that it is not lost among the lines of progress."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Self

from ratefiling.progress import Progress


class Closing:
    """Holds lines, and says them when its `with` block ends. The summaries come last."""

    def __init__(self) -> None:
        self._held: list[tuple[Progress, str]] = []
        self._summaries: list[tuple[Progress, str]] = []

    def add(self, progress: Progress, lines: Iterable[str]) -> None:
        self._held += ((progress, line) for line in lines)

    def sum_up(self, progress: Progress, lines: Iterable[str]) -> None:
        self._summaries += ((progress, line) for line in lines)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        sys.stdout.flush()
        for progress, line in (*self._held, *self._summaries):
            progress.say(line)
