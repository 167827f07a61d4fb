"""The fonts that come with the install, and how wide text is in them."""

from __future__ import annotations

import io
from functools import cache, lru_cache
from pathlib import Path

import font_source_sans_pro
import font_source_serif_pro

_SANS, _SERIF = (
    Path(package.font_directory) for package in (font_source_sans_pro, font_source_serif_pro)
)
LICENCE = _SANS / "LICENSE.txt"
# By family, weight and style.
FACES = {
    (family, weight, style): folder / f"{prefix}-{name}.ttf"
    for family, folder, prefix in (
        ("Filing Sans", _SANS, "SourceSansPro"),
        ("Filing Serif", _SERIF, "SourceSerifPro"),
    )
    for name, weight, style in (
        ("Regular", 400, "normal"),
        ("Semibold", 600, "normal"),
        ("It", 400, "italic"),
    )
}
SANS = {face: path for face, path in FACES.items() if face[0] == "Filing Sans"}


def web_name(path: Path) -> str:
    return f"{path.stem}.woff"


def for_web(path: Path) -> bytes:
    """The same font, compressed to under half its size."""
    from fontTools.ttLib import TTFont

    packed = io.BytesIO()
    with TTFont(path, recalcBBoxes=False, recalcTimestamp=False) as font:
        font.flavor = "woff"
        font.save(packed)
    return packed.getvalue()


def font_faces(faces: dict[tuple[str, int, str], Path], *, local: bool) -> str:
    """CSS that finds the fonts where they are installed, or else beside the stylesheet."""
    return "".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'src: url("{path.as_uri() if local else web_name(path)}") }}\n'
        for (family, weight, style), path in faces.items()
    )


@cache
def _advances() -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont(FACES["Filing Sans", 600, "normal"], lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


@lru_cache(maxsize=1 << 15)
def width(text: str) -> float:
    """In ems of the semibold face, the widest that a table uses."""
    advances = _advances()
    return sum([advances.get(character, 1.1) for character in text])
