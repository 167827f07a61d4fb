"""Typeset one part of the PDF with WeasyPrint.

`typeset` runs in a worker process, so it takes and returns plain data. WeasyPrint is imported only
when it is needed, because it is slow to load and needs the Pango library, which may be missing.
"""

from __future__ import annotations

import atexit
import contextlib
import ctypes.util
import io
import json
import logging
import os
import re
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any

from ratefiling.errors import FilingError
from ratefiling.paths import BOOK
from ratefiling.pdf.unprintable import Unprintable, plain_texts
from ratefiling.typeset.fonts import FACES, font_faces, is_invisible

PANGO_ADVICE = {
    "darwin": "Install it with Homebrew: brew install pango\n"
    "On Apple Silicon, then run: export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib",
    "win32": "Install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in its shell, and set "
    "WEASYPRINT_DLL_DIRECTORIES to its mingw64\\bin folder",
    "linux": "On Debian or Ubuntu: "
    "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "On Fedora or Red Hat: sudo dnf install pango\n"
    "On Arch: sudo pacman -S pango\n"
    "On Alpine: apk add pango",
}


class _RaiseOnError(logging.Handler):
    """Stops the build if an image or a font cannot be loaded, which WeasyPrint only logs."""

    def emit(self, record: logging.LogRecord) -> None:
        raise FilingError(f"the PDF cannot be typeset: {record.getMessage()[:300]}")


class _MissingGlyphs(logging.Handler):
    """Collects the visible characters that no font has, from WeasyPrint's warnings."""

    def __init__(self) -> None:
        super().__init__()
        self.characters: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        found = re.match(r"(?s)\.notdef glyph .*\(U\+(\w+)\)", record.getMessage())
        if found and not is_invisible(character := chr(int(found[1], 16))):
            self.characters.add(character)


def _import_weasyprint() -> Any:
    """Import WeasyPrint, without its slow search for libraries if possible.

    On Linux it looks for each library under its Windows names too, and each search runs a compiler.
    So the import is first tried with that search turned off.
    """
    if sys.platform == "linux":
        search, ctypes.util.find_library = ctypes.util.find_library, lambda name: None
        try:
            with contextlib.suppress(OSError):
                return import_module("weasyprint")
        finally:
            ctypes.util.find_library = search
    return import_module("weasyprint")


@cache
def library() -> Any:
    """The WeasyPrint module. Raises `FilingError`, with advice, if Pango is not installed."""
    os.environ["SOURCE_DATE_EPOCH"] = "0"  # fonts carry a time stamp
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints advice of its own on failing
            weasyprint = _import_weasyprint()
    except OSError:
        advice = PANGO_ADVICE.get(sys.platform, PANGO_ADVICE["linux"])
        raise FilingError(
            f"WeasyPrint needs the Pango library to make the PDF, and it is missing.\n{advice}"
        ) from None
    logging.getLogger("weasyprint").addHandler(_RaiseOnError(logging.ERROR))
    return weasyprint


def lacking() -> str:
    """The reason why this machine cannot make a PDF, or an empty string if it can."""
    try:
        library()
    except FilingError as error:
        return str(error)
    return ""


@cache
def _stylesheet(css: str) -> tuple[Any, Any]:
    """The parsed stylesheet and its font configuration, which each worker makes only once."""
    weasyprint = library()
    fonts = weasyprint.text.fonts.FontConfiguration()
    fetcher = weasyprint.URLFetcher(allowed_protocols=["file"])
    sheet = weasyprint.CSS(
        string=font_faces(FACES, local=True) + css, font_config=fonts, url_fetcher=fetcher
    )
    # WeasyPrint copies the fonts to a temporary folder, and would remove it only on unloading.
    folder, fonts._folder = fonts._folder, None
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return sheet, fonts


def _typeset(body: str, css: str) -> tuple[bytes, set[str]]:
    """Return what `typeset` returns, and also the characters that no font had."""
    weasyprint, (sheet, fonts) = library(), _stylesheet(css)
    logger, missing = logging.getLogger("weasyprint"), _MissingGlyphs()
    logger.addHandler(missing)
    try:
        fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
        page = weasyprint.HTML(
            string=f'<!doctype html><html lang="en"><body>{body}', url_fetcher=fetcher
        )
        # A numbered list's `start` and `type` attributes apply only with presentational hints.
        document = page.render(
            stylesheets=[sheet], font_config=fonts, presentational_hints="<ol" in body
        )
        anchors_json = json.dumps([each.anchors for each in document.pages]).encode()
        return anchors_json + b"\n" + bytes(document.write_pdf()), missing.characters
    finally:
        logger.removeHandler(missing)


def typeset(body: str, css: str) -> bytes:
    """Lay out the HTML `body`, and return one line of JSON followed by the PDF.

    The JSON lists each page's anchors with their boxes. Raises `FilingError` if the text has a
    character that no font can print.
    """
    made, missing = _typeset(body, css)
    if missing:
        texts = [each for each in plain_texts(body) if missing & set(each)]
        found = [Unprintable(each, missing & set(each)) for each in texts]
        lines = dict.fromkeys(each.message for each in found or [Unprintable("", missing)])
        raise FilingError("\n  ".join(["the PDF cannot be typeset", *lines]))
    return made


def stylesheet() -> str:
    return (BOOK / "print.css").read_text("utf-8")


def warm_up() -> None:
    """Do the work of a first part, such as reading the fonts, while there is no other to do."""
    _typeset("<p>A <b>first</b> page.", stylesheet())


def without_font(characters: Iterable[str]) -> set[str]:
    """Those of the characters that neither the book's fonts nor this machine's have.

    They are found by typesetting them. None is reported if this machine cannot make a PDF.
    """
    body = " ".join(f"&#{ord(each)};" for each in sorted(characters))
    if not body or lacking():
        return set()
    return _typeset(body, 'html { font-family: "Filing Serif", "Filing Sans", serif }')[1]
