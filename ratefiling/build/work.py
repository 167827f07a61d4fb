"""All that the outputs take from a filing's figures, whether calculated now or recalled."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol, TypedDict

from ratefiling.read.files.freshness import Sources
from ratefiling.read.prose.texts import Texts
from ratefiling.site.search_index import Hit
from ratefiling.typeset.charts import Order
from ratefiling.typeset.narrative import Terms
from ratefiling.typeset.plan import Skeleton

if TYPE_CHECKING:
    from ratefiling.build.forms import Forms
    from ratefiling.build.letters import Letter


class Facts(TypedDict):
    """Plain data. `sources` are the hidden files that were read, and the filing in force."""

    skeleton: Skeleton
    terms: Terms
    charts: dict[str, list[Order]]  # by exhibit
    search: list[Hit]
    beside: dict[str, str]  # the files that go with the tables
    identity: str
    effective: str
    sources: Sources
    unexplained: int
    warnings: list[str]  # the lines for the terminal
    result: str  # its last line: the requested change, and how many warnings are open
    final: bool


class Work(Protocol):
    facts: Facts
    texts: Texts
    letters: list[Letter]  # the responses

    def forms(self, *, series: bool) -> Iterator[Forms]:
        """Those of the exhibits that stand alone, or those of the pages of a series."""

    def workbook(self) -> bytes:
        """Once all the forms have been taken."""
