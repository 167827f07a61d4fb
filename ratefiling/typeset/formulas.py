"""Draw the formulas of the prose as SVG images, since WeasyPrint cannot typeset MathML.

The site shows the same images as the PDF.
"""

from __future__ import annotations

import base64
import re

from ratefiling.read import limits
from ratefiling.typeset.markup import escape

SIZE = 10  # the type size that ziamath draws at
SCALE = 1.05  # ziamath's letters are smaller than those of the text


def _svg(mathml: str) -> str:
    from ziamath.config import config
    from ziamath.zmath import Math

    config.svg2, config.precision = False, 2
    bare = re.sub(r"<annotation.*?</annotation>|</?semantics>", "", mathml, flags=re.DOTALL)
    try:
        return Math(bare, size=SIZE).svg()
    except Exception:  # ziamath has no error of its own
        return ""


def drawn(tex: str, mathml: str) -> str:
    """An <img> of a formula, which scales with the text around it and sits on its baseline.

    Returns an empty string if the formula is too long or cannot be drawn.
    """
    svg = _svg(mathml) if len(tex) <= limits.FORMULA_LENGTH else ""
    if not (box := re.search(r'viewBox="([^"]*)"', svg)):
        return ""
    _, top, width, height = (float(each) * SCALE / SIZE for each in box[1].split())
    style = f"width:{width:.2f}em;vertical-align:{-(top + height):.2f}em"
    data, words = base64.b64encode(svg.encode()).decode(), escape(" ".join(tex.split()))
    source = f"data:image/svg+xml;base64,{data}"
    return f'<img class="formula" alt="{words}" style="{style}" src="{source}">'
