"""Embed each font once in the PDF, rather than once for each part.

WeasyPrint embeds in each part a subset of each font, with only the glyphs that the part uses. Its
subsets keep the font's own glyph numbers, so one subset with the glyphs of all the parts can
replace them all. That is done for the book's own fonts. A font that was borrowed from the machine
keeps its separate subsets, which are only given distinct names.

A part is a run of pages that is typeset on its own; see `parts`.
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

# A font's ToUnicode table (a CMap) maps glyph numbers to characters, for searching and copying.
_CMAP_ENTRY = re.compile(rb"<([0-9a-f]{4})> <([0-9a-f]*)>")
_UNUSED_TABLES = {"GSUB", "GPOS", "GDEF", "BASE", "SVG "}  # the text is laid out already
_ENTRIES_PER_BLOCK = 100  # the most that a block of a CMap may hold


def subset(path: Path, numbers: list[int]) -> bytes:
    """The font at `path`, cut down to the glyphs with these `numbers`, which they keep."""
    from fontTools.subset import Options, Subsetter
    from fontTools.ttLib import TTFont

    options = Options(retain_gids=True, hinting=False, notdef_outline=True, layout_features=[])
    with TTFont(path, recalcBBoxes=False, recalcTimestamp=False) as font:
        for table in _UNUSED_TABLES & set(font.keys()):
            del font[table]  # `options.drop_tables` would parse it first, which is slow
        subsetter = Subsetter(options)
        subsetter.populate(gids=[each for each in numbers if each < font["maxp"].numGlyphs])
        subsetter.subset(font)
        font.save(packed := io.BytesIO())
    return packed.getvalue()


def _tag_subset(font: pikepdf.Object, face: str) -> None:
    """Start the font's name with six capital letters that are derived from its contents.

    The PDF standard (ISO 32000, 9.6.4) requires different subsets of a font to have different tags,
    and WeasyPrint gives them all the same one.
    """
    descendant = font.DescendantFonts[0]
    descriptor = descendant.FontDescriptor
    file = descriptor.FontFile2 if "/FontFile2" in descriptor else descriptor.FontFile3
    tag = "".join(
        chr(ord("A") + each % 26) for each in hashlib.sha256(file.read_bytes()).digest()[:6]
    )
    font.BaseFont = descendant.BaseFont = descriptor.FontName = Name(f"/{tag}+{face}")


def _merge(fonts: list[pikepdf.Object], path: Path, added: Iterable[str], cache: Cache) -> None:
    """Extend the first of `fonts`, which are subsets of the font at `path`, to cover them all.

    It also gains the `added` characters, which were written into the pages after layout. Three
    things are rewritten: the glyphs' widths, the font file, and the ToUnicode table.
    """
    widths, characters_by_glyph = dict[int, object](), dict[bytes, bytes]()
    for font in fonts:
        # /W alternates a glyph number with the widths of the glyphs that run on from it.
        runs = list(font.DescendantFonts[0].W)
        for start, run in zip(runs[::2], runs[1::2], strict=True):
            widths |= enumerate(run, int(start))
        characters_by_glyph |= _CMAP_ENTRY.findall(
            font.ToUnicode.read_bytes().partition(b"endcodespacerange")[2]
        )
    for character in added:
        number, width = glyphs(path)[character]
        widths[number] = width
        characters_by_glyph[b"%04x" % number] = b"%04x" % ord(character)
    descendant, cmap = fonts[0].DescendantFonts[0], fonts[0].ToUnicode
    descendant.W = Array([each for n in sorted(widths) for each in (n, [widths[n]])])
    font_file = cache.remember(subset, path, sorted(widths))
    descendant.FontDescriptor.FontFile2.write(font_file)
    descendant.FontDescriptor.FontFile2.Length1 = len(font_file)
    lines = [b"<%s> <%s>\n" % pair for pair in sorted(characters_by_glyph.items())]
    blocks = (lines[n : n + _ENTRIES_PER_BLOCK] for n in range(0, len(lines), _ENTRIES_PER_BLOCK))
    body = b"".join(b"%d beginbfchar\n%sendbfchar\n" % (len(x), b"".join(x)) for x in blocks)
    cmap.write(re.sub(rb"(?s)\d+ beginbfchar.*endbfchar", lambda _: body, cmap.read_bytes()))


def share_fonts(
    resources: Iterable[pikepdf.Object], added: Mapping[str, Iterable[str]], cache: Cache
) -> None:
    """Make all the pages use one copy of each of the book's fonts.

    `resources` are the pages' resource dictionaries. `added` maps a font's name to the characters
    that were written in it after layout, which WeasyPrint's subsets may lack.
    """
    # For each font's name, the tables of fonts that list it, and its key in each.
    uses: dict[str, list[tuple[pikepdf.Object, str]]] = {}
    for font_table in (each.Font for each in {x.objgen: x for x in resources}.values()):
        for key, font in font_table.items():
            if font.Subtype == Name.Type0:
                uses.setdefault(str(font.BaseFont).partition("+")[2], []).append((font_table, key))
    for face, places in uses.items():
        fonts = list(
            {font_table[key].objgen: font_table[key] for font_table, key in places}.values()
        )
        if face in IN_PDF:
            _merge(fonts, IN_PDF[face], added.get(face, ()), cache)
            for font_table, key in places:
                font_table[key] = fonts[0]
            _tag_subset(fonts[0], face)
        else:
            for font in fonts:
                _tag_subset(font, face)
