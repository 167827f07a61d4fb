"""Look up in a book all that its prose may name: words, conditions, exhibits and figures."""

from __future__ import annotations

import re
from difflib import get_close_matches

from calc.exhibits.ledger import exhibit_of
from calc.figures.formats import PERCENT
from ratefiling.typeset import vocabulary
from ratefiling.typeset.book import Book
from ratefiling.typeset.markup import ROOT, escape, figure_link
from ratefiling.typeset.narrative import Quoted, Terms
from ratefiling.typeset.plan import Chapter
from ratefiling.variation import scenario_and_name


def quoted_figures(book: Book, chapter: Chapter) -> Quoted:
    """Look up the figures that a chapter's prose names.

    Returns the HTML of each figure in each style, and the nearest known name for each unknown one
    in the filing's own prose. A name with `{each}` is tried with every member of every list, and
    those that give no figure are passed over.
    """
    examples, found, hints = vocabulary.examples(book), {}, {}
    members = [each for some in vocabulary.lists(book).values() for each in some]
    named = [name for each in chapter.passages for name in each.figures]
    typed = {name for each in book.texts.own.of(chapter.key).values() for name in each.figures}
    expanded = {name.replace("{each}", each) for name in named for each in members} - set(named)
    for written in dict.fromkeys([*(n for n in named if "{each}" not in n), *sorted(expanded)]):
        name = re.sub(r"\{(\w+)\}", lambda word: examples.get(word[1], word[0]), written)
        try:
            entry = book.ledger.find(name)
        except KeyError:
            if written not in typed:
                continue
            own = scenario_and_name(name)[1]
            nearby = [
                *(each for each in book.ledger.headlines if not scenario_and_name(each)[0]),
                *(each.name for each in book.ledger.entries.get(exhibit_of(own), [])[:2000]),
            ]
            hints[written] = "".join(get_close_matches(own, nearby, 1))
            continue
        value = entry.figure.value
        shown = {"printed": entry.format.text(value) or "0", "percent": PERCENT.text(value)}
        shown["dollars"] = re.sub(r"^(−?)\$?(?=\d)", r"\1$", shown["printed"])
        shown["points"] = shown["percent"].replace("%", " points")
        found[written] = {
            style: f'<span class="figure">{figure_link(entry.name, each)}</span>'
            for style, each in shown.items()
        }
    return found, hints


def _refs(book: Book) -> dict[str, str]:
    """The HTML that refers to each chapter and exhibit.

    It is a link, except for those that were dropped from the book, which are named by their titles.
    """
    link = '<a class="ref" data-to="{}" href="{}">{}</a>'
    refs = {
        name: f"“{escape(each.title)}”, in the workbook"
        for name, each in book.ledger.exhibits.items()
        if not each.series and name not in book.numbers
    }
    refs |= {key: escape(book.title_of(key)) for key in book.writing.contents.dropped}
    for each in book.chapters:
        title = each.heading if each.workpaper else each.title
        refs[each.key] = link.format(each.key, ROOT + each.page, escape(title))
    return refs | {
        name: link.format(
            name, ROOT + book.address(name), book.number(book.exhibits[name]).replace(" ", "&nbsp;")
        )
        for name in book.numbers
    }


def terms(book: Book) -> Terms:
    return Terms(
        words=vocabulary.texts(book),
        lists=vocabulary.lists(book),
        flags=vocabulary.flags(book),
        refs=_refs(book),
        figures={each.key: quoted_figures(book, each) for each in book.chapters},
    )
