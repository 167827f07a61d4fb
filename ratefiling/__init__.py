"""Build a workers' compensation rate filing from a folder of inputs.

The public interface is the command line, `load`, `to_gt` and `FilingError`.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from great_tables import GT

    from calc import Exhibit, Inputs

from ratefiling.errors import FilingError

__all__ = ["FilingError", "load", "to_gt"]
__version__ = "0.1.0"


def load(folder: str | Path, changes: Mapping[str, object] | None = None) -> Inputs:
    """Read a filing folder for `calc.calculate`. Raises `FilingError`, listing every fault.

    `changes` gives settings in place of those of filing.yml, by their dotted keys, such as
    `{"profit.provisions.commission": "7.15%"}`. `None` removes a setting. No file is changed.
    """
    from ratefiling.read.filing import read
    from ratefiling.variation import Variation

    return read(folder, Variation.of_changes(changes or {}))


def to_gt(exhibit: Exhibit) -> list[GT]:
    """A great-tables `GT` for each printed table, with its title, formatted figures and notes."""
    from ratefiling.typeset.gt import of_exhibit

    return of_exhibit(exhibit)
