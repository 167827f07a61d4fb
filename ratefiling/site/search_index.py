"""The index that the site's search box looks through."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Iterable, Mapping

from ratefiling.typeset.plan import Plan

FILE = "assets/search-index.js"
# A search result's sort order, title, address and words. A class's also has the number of its
# table within the exhibit, and the label of its row.
Hit = tuple[int, str, str, str] | tuple[int, str, str, str, int, str]


def plain(markup: str) -> str:
    """The words of some HTML, for searching."""
    spaced = re.sub(r"</(p|li|h\d|dt|dd|td|th)>", " ", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


def index(plan: Plan, bodies: Mapping[str, str], others: Iterable[Hit]) -> str:
    """The index as a script, since a page that is opened from a folder cannot fetch JSON.

    Each hit is [title, address, words], and a class's goes on with {table, row}.
    """
    chapters = [(-1, each.title, each.page, plain(bodies[each.key])) for each in plan.chapters]
    hits = [
        [*each[1:4], {"table": each[4], "row": each[5]}] if len(each) > 4 else each[1:]
        for each in sorted([*chapters, *others], key=lambda each: each[0])
    ]
    return f"const searchIndex = {json.dumps(hits)};\n"
