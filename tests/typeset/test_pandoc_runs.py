"""Pandoc is started once for all the chapters, and each chapter still stands alone."""

import json
import subprocess
from pathlib import Path

import pytest
from test_multiplier import CARRIER

from ratefiling import files
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.read.filing import load
from ratefiling.typeset import glossary, narrative, pandoc
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.pandoc import filtered  # as it is before the tests share its results


@pytest.fixture
def runs(monkeypatch):
    """How many chapters each run of the filter is given."""
    found, run = [], pandoc.filtered

    def counted(lua, stores):
        found.append(len(stores))
        return run(lua, stores)

    monkeypatch.setattr(pandoc, "filtered", counted)
    return found


def rendered(folder, cache):
    book = Book(load(folder), Edition(draft=False))
    return narrative.render(book, glossary.terms(book), cache)


def test_a_book_takes_two_runs_and_an_edit_renders_only_its_chapter(tmp_path, runs):
    folder, cache = CARRIER.write(tmp_path), Cache(tmp_path / "cache", "")
    chapters = len(rendered(folder, cache))
    files.write(folder / "prose" / "memorandum.after.md", "A sentence of our own.")
    assert "A sentence of our own." in rendered(folder, cache)["memorandum"]
    assert runs == [chapters, chapters, 1, 1]


def test_the_faults_of_every_chapter_are_reported_together(tmp_path):
    folder = CARRIER.write(tmp_path)
    files.write(folder / "prose" / "letter.after.md", '[Words]{when="no-such-thing"}')
    files.write(folder / "prose" / "memorandum.after.md", '\n[Words]{unless="nor-this"}')
    with pytest.raises(FilingError) as raised:
        rendered(folder, Cache(tmp_path / "cache", ""))
    assert str(raised.value).splitlines()[1:] == [
        "  prose/letter.after.md, line 1: there is no condition named no-such-thing",
        "  prose/memorandum.after.md, line 2: there is no condition named nor-this",
    ]


def test_only_the_chapter_that_takes_too_long_is_blamed(monkeypatch):
    """This Pandoc runs out of time after one chapter, and in the middle of the third."""

    def slow_pandoc(command, env, timeout, **_):
        first = json.loads(Path(env[pandoc.STORE]).read_bytes())[0]["passages"][0]["file"]
        line = b'{"text": "", "faults": []}\n' if first != "third.md" else b""
        raise subprocess.TimeoutExpired(command, timeout, line + b'{"text": "half a li')

    monkeypatch.setattr(subprocess, "run", slow_pandoc)
    names = ("first.md", "second.md", "third.md", "fourth.md")
    stores = [json.dumps({"passages": [{"file": name}]}) for name in names]
    assert len(filtered({}, stores[:2])) == 2
    with pytest.raises(FilingError, match=r"^third\.md: the prose takes too long"):
        filtered({}, stores)
