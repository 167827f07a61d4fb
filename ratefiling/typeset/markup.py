"""Small pieces of HTML. All text passes through `escape`, so that it stays text."""

from __future__ import annotations

import html
from datetime import date

# The markers below are put into HTML and resolved later. A user's text is never mistaken for one,
# because braces are escaped and the code points are those that Unicode reserves as noncharacters.

# Replaced by the relative path from a page up to the site's root.
ROOT = "{root}"
# The URL scheme of a link from one part of the PDF to another, resolved when the PDF is saved.
IN_PDF = "ratefiling:"
# Replaced, in a table's row, by the number of the page that the row links to.
PAGE_NUMBER = "\uffff\uffff"
# The first three each open a variable text, which is written into the PDF after layout (see
# ratefiling/pdf/variable.py), and `END` closes it. A flush-right or flush-left text must have its
# line to itself. A `DIGITS` text may stand anywhere, and only its digits are variable.
FLUSH_RIGHT, FLUSH_LEFT, DIGITS, END = "\ufdd0", "\ufdd1", "\ufdd2", "\ufdd3"
# Comes before the text of a table's cell, and is followed by the width of its column in ems.
ROOM = "\ufdd4"
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "{": "&#123;", "}": "&#125;"}
    | dict.fromkeys((FLUSH_RIGHT, FLUSH_LEFT, DIGITS, END, ROOM))
)
_MONTHS = "January February March April May June July August September October November December"


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def unescape(text: str) -> str:
    return html.unescape(text) if "&" in text else text


def variable(kind: str, escaped: str) -> str:
    """Mark escaped text as variable. `kind` is `FLUSH_RIGHT`, `FLUSH_LEFT` or `DIGITS`."""
    return f"{kind}{escaped}{END}"


def column_head(label: str, below: str) -> str:
    return escape(label) + (f"<br><i>{escape(below)}</i>" if below else "")


def figure_link(name: str, text: str) -> str:
    """A link from a printed figure to its trace on the site."""
    return f'<a href="{ROOT}trace.html?f={name}">{text}</a>'


def long_date(day: date) -> str:
    """A date such as "July 1, 2026", in English whatever the machine's locale."""
    return f"{_MONTHS.split()[day.month - 1]} {day.day}, {day.year}"
