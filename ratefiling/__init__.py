"""Build a workers' compensation rate filing from a folder of inputs.

The public interface is the command line, `load` and `FilingError`.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from calc import Inputs

from ratefiling.errors import FilingError

__all__ = ["FilingError", "load"]
__version__ = "0.1.0"


def load(folder: str | Path) -> Inputs:
    """Read a filing folder for `calc.calculate`. Raises `FilingError`, listing every fault."""
    from ratefiling.read.filing import read

    return read(folder)
