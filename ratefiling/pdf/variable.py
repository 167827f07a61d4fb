"""Lay out a page once, and write different figures into it afterward.

WeasyPrint is slow, and hundreds of class pages differ only in their figures. So the work is split
in three, much as in a mail merge:

1. `shape_of` takes the texts that `typeset.markup` marks as variable out of a part's HTML, and
   leaves a placeholder character for each. The result is called a *shape*.
2. WeasyPrint lays out each distinct shape once. All the classes share a shape, and so does a
   table before and after its figures change.
3. `ContentTemplate` finds the placeholders in the drawing instructions of the resulting PDF
   page, where they have the same order as in the HTML, and replaces each with its text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ratefiling.typeset import fonts
from ratefiling.typeset.markup import (
    DIGITS,
    END,
    FLUSH_LEFT,
    FLUSH_RIGHT,
    PAGE_NUMBER,
    ROOM,
    unescape,
)

# The placeholder for each kind of variable text. That for a digit is as wide as a digit in every
# face, and each of the others stands for a whole text.
PLACEHOLDERS = {FLUSH_RIGHT: "¤", FLUSH_LEFT: "¦", DIGITS: "¢"}
_MASK_DIGITS = str.maketrans("0123456789", PLACEHOLDERS[DIGITS] * 10)

# In the HTML: a cell with a figure. The groups are its column's width in ems, and its text.
_CELL = re.compile(f"<td>{ROOM}([\\d.]+){FLUSH_RIGHT}([^{END}]*){END}</td>")
# A row's label, if it fits on one line. The groups are as for a cell.
_LABEL = re.compile(f'<th scope="row">{ROOM}([\\d.]+){FLUSH_LEFT}([^{END}]*){END}</th>')
_SIDE_PADDING = 0.4  # of a cell, in ems, as book/print.css has it
# Any variable text. The groups are its kind and its text.
_VARIABLE = re.compile(f"(?:{ROOM}[\\d.]+)?([{''.join(PLACEHOLDERS)}])([^{END}]*){END}")
_VARIABLE_OR_CELLS = re.compile(f"{_VARIABLE.pattern}|(?:{_LABEL.pattern})?(?:{_CELL.pattern})+")
# A figure that is struck through or underlined, after any footnote mark.
_EDITED = re.compile(r"([^<]*)<(del|ins)>([^<]*)</\2>")

# In the PDF: WeasyPrint's instructions to move to a point (Tm), perhaps to change the font (Tf),
# and to draw glyphs (TJ). Each glyph is four hexadecimal digits.
_DRAW_TEXT = re.compile(
    rb"1 0 0 -1 (?P<x>\S+)(?P<y_and_move> \S+ Tm\n)"
    rb"(?P<set_font>/(?P<font>\S+) (?P<size>\S+) Tf\n)?"
    rb"(?P<glyphs>\[[^\]]*\]) TJ"
)
_GLYPH = re.compile(rb"[0-9a-f]{4}")

# What replaces one placeholder: a text, or the texts of neighboring cells. Each of those comes
# after the distance in ems from its cell's right edge to that of the last cell. A row's label
# starts with `FLUSH_LEFT`, and its distance is from where it begins.
SlotText = str | list[tuple[float, str]]


class Shape(NamedTuple):
    """HTML with placeholders, and the texts that replace them, in order."""

    html: str
    texts: list[SlotText]


def ordinary(html: str) -> Shape:
    """A shape with no placeholders, whose text is all laid out by WeasyPrint."""
    return Shape(_VARIABLE.sub(r"\2", html.replace(PAGE_NUMBER, "0")), [])


@lru_cache(maxsize=1 << 10)
def _widths_to_the_right(widths: tuple[str, ...]) -> list[float]:
    """For each column, the total width of those that follow it."""
    return [sum(map(float, widths[n:])) for n in range(1, len(widths) + 1)]


def shape_of(html: str) -> Shape:
    """Replace the variable texts of a part's HTML with placeholders.

    A text stays in the HTML if it cannot be drawn with one glyph for each character. They all stay
    if the HTML happens to contain a placeholder character of its own.
    """
    html = html.replace(PAGE_NUMBER, "0")
    if any(placeholder in html for placeholder in PLACEHOLDERS.values()):
        return ordinary(html)
    texts: list[SlotText] = []

    def merge_cells(cells: str) -> str:
        """Put one wide cell for a run of figures and any label before them.

        The time of layout grows with the number of cells.
        """
        widths, figures = zip(*_CELL.findall(cells), strict=True)
        if "&" in cells or not fonts.is_simple("|".join(figures)):
            return ordinary(cells).html
        offsets = _widths_to_the_right(widths)
        run = [(x, text) for x, text in zip(offsets, figures, strict=True) if text]
        if label := _LABEL.match(cells):
            row_width = float(label[1]) + float(widths[0]) + offsets[0]
            run.insert(0, (row_width - 2 * _SIDE_PADDING, FLUSH_LEFT + label[2]))
        texts.append(run)
        return f'<td colspan="{len(figures) + bool(label)}">{PLACEHOLDERS[FLUSH_RIGHT]}</td>'

    def replace(found: re.Match[str]) -> str:
        kind, escaped = found[1], found[2]
        if kind is None:
            return merge_cells(found[0])
        text = unescape(escaped)
        if kind == DIGITS:
            texts.extend(each for each in text if each in "0123456789")
            return escaped.translate(_MASK_DIGITS)
        if not fonts.is_simple(text):
            return escaped
        texts.append(text)
        return PLACEHOLDERS[kind]

    return Shape(_VARIABLE_OR_CELLS.sub(replace, html), texts)


class FontFace:
    """One of the book's own fonts, which turns text into glyphs.

    It records in `used` the characters that it was asked for, so that they can be embedded.
    """

    def __init__(self, name: str) -> None:
        self.name, self._glyphs = name, fonts.glyphs(fonts.IN_PDF[name])
        # The kind of variable text that each placeholder's glyph stands for.
        self.placeholders = {
            b"%04x" % self._glyphs[character].number: kind
            for kind, character in PLACEHOLDERS.items()
        }
        self.used: set[str] = set()
        self._encoded: dict[str, tuple[bytes, int]] = {}
        self.rules = fonts.rules(fonts.IN_PDF[name])

    def encode(self, text: str) -> tuple[bytes, int]:
        """Return a text's glyph numbers in hexadecimal, and its width in thousandths of an em."""
        if (found := self._encoded.get(text)) is None:
            self.used.update(text)
            glyphs = [self._glyphs[each] for each in text]
            numbers = b"".join([b"%04x" % each.number for each in glyphs])
            found = self._encoded[text] = numbers, sum([each.width for each in glyphs])
        return found


class _Slot(NamedTuple):
    """The place of one placeholder in a page's drawing instructions."""

    before: bytes  # the instructions between the previous slot and this one
    face: FontFace
    # Where a flush-right text ends, or a flush-left one starts. A digit has None, because it only
    # takes the place of one glyph.
    x: float | None
    # The page's units in a thousandth of an em, by which a flush-right text is moved left of `x`.
    # It is 0 for a flush-left text, which is not moved.
    scale: float = 0
    y_and_move: bytes = b""  # the rest of the instruction that moves to `x`


class ContentTemplate:
    """The drawing instructions of one typeset page, cut up at its placeholders.

    `faces` holds the book's fonts, by the keys that the instructions use for them.
    """

    def __init__(self, content: bytes, faces: Mapping[bytes, FontFace]) -> None:
        self.unfilled = content
        self.slots: list[_Slot] = []
        position = 0  # in `content`, just after the last slot
        face, size = None, 0.0
        for drawn in _DRAW_TEXT.finditer(content):
            if drawn["set_font"] is not None:
                face, size = faces.get(drawn["font"]), float(drawn["size"])
            if face is None or not any(glyph in drawn["glyphs"] for glyph in face.placeholders):
                continue
            for start, kind in _placeholders_in(drawn, face):
                if kind == DIGITS:
                    self.slots.append(_Slot(content[position:start], face, None))
                    position = start + 4  # past the one glyph
                    continue
                scale = size / 1000 if kind == FLUSH_RIGHT else 0.0
                _, placeholder_width = face.encode(PLACEHOLDERS[kind])
                x = float(drawn["x"]) + scale * placeholder_width
                before = content[position : drawn.start()] + (drawn["set_font"] or b"")
                self.slots.append(_Slot(before, face, x, scale, drawn["y_and_move"]))
                position = drawn.end()
        self._after_slots = content[position:]

    def filled(self, texts: Sequence[SlotText]) -> bytes:
        """The page's drawing instructions, with one of `texts` in each slot."""
        pieces = []
        for slot, text in zip(self.slots, texts, strict=True):
            pieces.append(slot.before)
            if isinstance(text, list):
                pieces += [_draw_cell(slot, offset, cell) for offset, cell in text]
            elif slot.x is None:
                glyph, _ = slot.face.encode(text)
                pieces.append(glyph)
            else:
                pieces.append(_draw_text(slot, 0, text))
        return b"".join([*pieces, self._after_slots])


def _left_edge(slot: _Slot, offset: float, width: int) -> float:
    """Where a text starts. `offset` is in ems, and `width` in thousandths of an em."""
    return (slot.x or 0) - slot.scale * (width + 1000 * offset)


def _draw_text(slot: _Slot, offset: float, text: str) -> bytes:
    """The instructions that draw a text. A flush-right one ends `offset` ems left of the slot."""
    glyphs, width = slot.face.encode(text)
    x = _left_edge(slot, offset, width)
    return b"1 0 0 -1 %.3f%s[<%s>] TJ\n" % (x, slot.y_and_move, glyphs)


def _draw_cell(slot: _Slot, offset: float, text: str) -> bytes:
    """The instructions that draw a cell, and the line through or under an edited figure."""
    if text.startswith(FLUSH_LEFT):
        _, width = slot.face.encode(label := text[1:])
        return _draw_text(slot, offset - width / 1000, label)
    edited = _EDITED.fullmatch(text) if "<" in text else None
    if edited is None:
        return _draw_text(slot, offset, text)
    footnote_mark, tag, figure = edited.groups()
    _, width = slot.face.encode(figure)
    above_baseline, thickness = slot.face.rules[tag]
    baseline = float(slot.y_and_move.split()[0])
    top = baseline - slot.scale * above_baseline
    box = _left_edge(slot, offset, width), top, slot.scale * width, slot.scale * thickness
    # The line is a filled rectangle (re f), which must be drawn outside the text (ET ... BT).
    line = b"ET %.3f %.3f %.3f %.3f re f BT\n" % box
    return _draw_text(slot, offset, footnote_mark + figure) + line


def _placeholders_in(drawn: re.Match[bytes], face: FontFace) -> Iterator[tuple[int, str]]:
    """For each placeholder that an instruction draws: its position in the content, and its kind."""
    for run in re.finditer(rb"<([0-9a-f]*)>", drawn["glyphs"]):
        for glyph in _GLYPH.finditer(run[1]):
            kind = face.placeholders.get(glyph[0])
            if kind is not None:
                yield drawn.start("glyphs") + run.start(1) + glyph.start(), kind
