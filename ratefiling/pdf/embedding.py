"""Embed each font once, where every part of the PDF came with a subset of its own.

WeasyPrint's subsets keep the font's own glyph numbers, so one with all their glyphs can stand in
for each. A font that is borrowed from the machine keeps its subsets, each under its own tag.
"""

from __future__ import annotations

import hashlib
import io
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pikepdf
from pikepdf import Array, Name

from ratefiling.cache import Cache
from ratefiling.typeset.fonts import IN_PDF, glyphs

_MAPPED = re.compile(rb"<([0-9a-f]{4})> <([0-9a-f]*)>")
_BATCH = 100  # the most that a block of a CMap may hold


def subset(path: Path, numbers: list[int]) -> bytes:
    from fontTools.subset import Options, Subsetter
    from fontTools.ttLib import TTFont

    options = Options(retain_gids=True, hinting=False, notdef_outline=True, layout_features=[])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "BASE", "SVG"]
    with TTFont(path, recalcBBoxes=False, recalcTimestamp=False) as font:
        subsetter = Subsetter(options)
        subsetter.populate(gids=[each for each in numbers if each < font["maxp"].numGlyphs])
        subsetter.subset(font)
        font.save(packed := io.BytesIO())
    return packed.getvalue()


def _rename(font: pikepdf.Object, face: str) -> None:
    """ISO 32000, 9.6.4: different subsets have different tags."""
    inner = font.DescendantFonts[0]
    described = inner.FontDescriptor
    file = described.FontFile2 if "/FontFile2" in described else described.FontFile3
    tag = "".join(chr(65 + each % 26) for each in hashlib.sha256(file.read_bytes()).digest()[:6])
    font.BaseFont = inner.BaseFont = described.FontName = Name(f"/{tag}+{face}")


def _merge(fonts: list[pikepdf.Object], path: Path, added: Iterable[str], cache: Cache) -> None:
    """Into the first, with the characters that were `added` after layout."""
    widths, letters = dict[int, object](), dict[bytes, bytes]()
    for font in fonts:
        runs = list(font.DescendantFonts[0].W)
        for start, run in zip(runs[::2], runs[1::2], strict=True):
            widths |= enumerate(run, int(start))
        letters |= _MAPPED.findall(font.ToUnicode.read_bytes().partition(b"endcodespacerange")[2])
    for character in added:
        number, widths[number] = glyphs(path)[character]
        letters[b"%04x" % number] = b"%04x" % ord(character)
    inner, cmap = fonts[0].DescendantFonts[0], fonts[0].ToUnicode
    inner.W = Array([each for n in sorted(widths) for each in (n, [widths[n]])])
    whole = cache.remember(subset, path, sorted(widths))
    inner.FontDescriptor.FontFile2.write(whole)
    inner.FontDescriptor.FontFile2.Length1 = len(whole)
    lines = [b"<%s> <%s>\n" % pair for pair in sorted(letters.items())]
    blocks = (lines[n : n + _BATCH] for n in range(0, len(lines), _BATCH))
    body = b"".join(b"%d beginbfchar\n%sendbfchar\n" % (len(x), b"".join(x)) for x in blocks)
    cmap.write(re.sub(rb"(?s)\d+ beginbfchar.*endbfchar", lambda _: body, cmap.read_bytes()))


def share_fonts(
    resources: Iterable[pikepdf.Object], added: Mapping[str, Iterable[str]], cache: Cache
) -> None:
    uses: dict[str, list[tuple[pikepdf.Object, str]]] = {}
    for listed in (each.Font for each in {x.objgen: x for x in resources}.values()):
        for key, font in listed.items():
            if font.Subtype == Name.Type0:
                uses.setdefault(str(font.BaseFont).partition("+")[2], []).append((listed, key))
    for face, places in uses.items():
        fonts = list({listed[key].objgen: listed[key] for listed, key in places}.values())
        if face in IN_PDF:
            _merge(fonts, IN_PDF[face], added.get(face, ()), cache)
            for listed, key in places:
                listed[key] = fonts[0]
        for font in fonts[:1] if face in IN_PDF else fonts:
            _rename(font, face)
