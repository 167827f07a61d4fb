"""Refuse a book that has a character which no font can print, and say where it was typed.

The check has two steps. The first looks for such characters in everything that will be printed. If
there are any, the second searches the settings, tables and prose for them, so that the error can
name a file and a row.

Ordinary text may use any font on the machine. Charts and formulas are drawings with one font each,
so they are checked against that font alone.

The prose is checked here, and all else in `book_characters`, which needs the calculated filing.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from calc.figures.figure import Source
from ratefiling.errors import Fault, InputError
from ratefiling.pdf import printer
from ratefiling.pdf.unprintable import FORMULA_FONT, Unprintable, plain_texts
from ratefiling.typeset import fonts
from ratefiling.typeset.plan import Plan

_FORMULA = re.compile(r'<img class="formula" alt="([^"]*)"')
# A text that the user typed, after its place: a setting, a cell or a line of prose.
InputText = tuple[Source, str]


def _texts_containing(texts: Iterable[str], missing: set[str]) -> list[Unprintable]:
    return [Unprintable(x, missing & set(x)) for x in texts if not missing.isdisjoint(x)]


def unprintable_in_text(texts: Iterable[str]) -> list[Unprintable]:
    """The texts with a character that neither the book's fonts nor the machine's have."""
    non_ascii = [each for each in dict.fromkeys(texts) if not each.isascii()]
    beyond_bundled_fonts = fonts.lacked_by(fonts.FACES.values(), "".join(non_ascii))
    return _texts_containing(non_ascii, printer.without_font(beyond_bundled_fonts))


def unprintable_in_drawings(texts: Iterable[str], font: Path, complaint: str) -> list[Unprintable]:
    """The texts with a character that `font` lacks. `complaint` words the message."""
    distinct = list(dict.fromkeys(texts))
    found = _texts_containing(distinct, fonts.lacked_by([font], "".join(distinct)))
    return [each._replace(complaint=complaint) for each in found]


def _formula_font() -> Path:
    """The font that ziamath draws with, found without the cost of importing ziamath."""
    package = find_spec("ziamath")
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "fonts" / "STIXTwoMath-Regular.ttf"


def _prose_lines(plan: Plan, chapters: Iterable[str]) -> Iterator[InputText]:
    """Each line of these chapters' source files, and of the user's bibliographies."""
    sources = {
        file: text
        for key in chapters
        for passage in plan.texts.passages(key)
        for file, text in passage.sources.items()
    }
    for file, text in (sources | plan.texts.own.bibliographies).items():
        for row, line in enumerate(text.splitlines(), 1):
            yield Source(file, row), html.unescape(line)


def _likely_sources(found: Unprintable, typed: Sequence[InputText]) -> list[InputText]:
    """The typed texts that an unprintable text probably came from.

    These are the ones that appear whole in it and contain one of its missing characters. If none
    appears whole, every typed text with such a character is returned.
    """
    candidates = [each for each in typed if not found.characters.isdisjoint(each[1])]
    printed = " ".join(found.text.split())
    return [each for each in candidates if " ".join(each[1].split()) in printed] or candidates


def input_error(plan: Plan, found: Sequence[Unprintable], typed: Iterable[InputText]) -> InputError:
    """An error that names each place once, however often its text is printed."""
    non_ascii = [each for each in typed if not each[1].isascii()]
    faults: dict[Source | str, Fault] = {}
    for each in found:
        places = _likely_sources(each, non_ascii)
        for source, text in places:
            here = Unprintable(" ".join(text.split()), each.characters & set(text), each.complaint)
            faults.setdefault(source, Fault(source, here.message))
        if not places:
            faults[each.text] = Fault(Source("the book"), each.message)
    return InputError(plan.files.root.name, list(faults.values()))


def check_prose(plan: Plan, bodies: Mapping[str, str]) -> None:
    """Raise `InputError` if the prose, or a formula in it, cannot be printed.

    `bodies` maps each chapter's key to its HTML for print.
    """
    printed = {x.key: bodies[x.key] for x in plan.chapters if x.printed and x.key in bodies}
    body = "<p>".join(printed.values())
    formulas = map(html.unescape, _FORMULA.findall(body))
    found = unprintable_in_drawings(formulas, _formula_font(), FORMULA_FONT) + unprintable_in_text(
        plain_texts(body)
    )
    if found:
        raise input_error(plan, found, _prose_lines(plan, printed))
