"""Small pieces of HTML. All text passes through `escape`, so that it stays text."""

from __future__ import annotations

import html
from datetime import date

# Stands for the way from a page up to the site's root. Text cannot hold it: braces are escaped.
ROOT = "{root}"
# The scheme of a link from one part of the PDF to another, resolved when they are bound.
IN_PDF = "ratefiling:"
# Stands in a row for the page that the row links to. Text cannot hold it: it is no character.
PAGE_NUMBER = "\uffff\uffff"
# These open a text that the PDF may set into a shape after layout, and `END` closes it. All are no
# characters. A text that is flush with one side has its line to itself; of `DIGITS`, only the
# digits are variable, and they may stand anywhere.
FLUSH_RIGHT, FLUSH_LEFT, DIGITS, END = "\ufdd0", "\ufdd1", "\ufdd2", "\ufdd3"
ROOM = "\ufdd4"  # and then the width of its column in ems, before a text that is flush right
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "{": "&#123;", "}": "&#125;"}
    | dict.fromkeys((FLUSH_RIGHT, FLUSH_LEFT, DIGITS, END, ROOM))
)
_MONTHS = "January February March April May June July August September October November December"


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def unescape(text: str) -> str:
    return html.unescape(text) if "&" in text else text


def variable(sort: str, escaped: str) -> str:
    return f"{sort}{escaped}{END}"


def column_head(label: str, below: str) -> str:
    return escape(label) + (f"<br><i>{escape(below)}</i>" if below else "")


def figure_link(name: str, text: str) -> str:
    return f'<a href="{ROOT}trace.html?f={name}">{text}</a>'


def long_date(day: date) -> str:
    """In English, whatever the machine's locale."""
    return f"{_MONTHS.split()[day.month - 1]} {day.day}, {day.year}"
