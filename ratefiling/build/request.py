"""What a build is asked for."""

from __future__ import annotations

import shutil
from dataclasses import dataclass

from ratefiling.errors import FilingError
from ratefiling.variation import AS_FILED, Variation

RENDERERS = ("auto", "quarto", "pandoc")


@dataclass(frozen=True)
class Request:
    quarto: str | None = None  # the program, if it renders the site
    draft: bool | None = None  # None: as the filing's status says
    version: str = ""  # of an archive
    volume_bytes: int | None = None
    variation: Variation = AS_FILED


def quarto_for(renderer: str) -> str | None:
    """Quarto's path if it is to be used."""
    if renderer not in RENDERERS:
        raise FilingError(f"--renderer must be one of {', '.join(RENDERERS)}")
    program = None if renderer == "pandoc" else shutil.which("quarto")
    if renderer == "quarto" and not program:
        raise FilingError("Quarto is not on the PATH; install it, or use --renderer pandoc")
    return program
