"""The conditions, words and lists that prose may name, with their values for one book.

Those of a chapter are declared with its exhibits, in `calc.exhibits.outlines`. This module gathers
them, and adds those that concern the filing or the book as a whole. `all_terms` lists every one
with its meaning.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import Any

from calc.about import About, Letter, Memorandum
from calc.exhibits.manual import request
from calc.exhibits.outlines import OUTLINES
from calc.exhibits.outlines.classes import example_class
from calc.exhibits.summary import overview
from calc.exhibits.terms import (
    Condition,
    ConditionForEach,
    EachList,
    Term,
    Topic,
    Vocabulary,
    Word,
    WordForEach,
)
from calc.experience.series import COMBINED
from calc.filing import Chapters
from calc.kinds import FilingKind
from ratefiling.typeset import highlights, workpapers
from ratefiling.typeset.book import Book
from ratefiling.typeset.markup import long_date
from ratefiling.typeset.narrative import KEPT_BACK
from ratefiling.words import counted

# The chapters and the optional exhibits that belong to no outline.
OTHER_CHAPTERS = ("reconciliation",)
OTHER_EXHIBITS = (
    "memorandum.summary",
    "memorandum.selections",
    "memorandum.in-force",
    "reconciliation.differences",
    "findings.list",
    *overview.NAMES,
)


def _disclosure(name: str, group: str, key: str) -> list[Term[About]]:
    """A setting of the memorandum or the letter is a word, and a condition that it is given."""

    def text(about: About) -> str | None:
        value = getattr(getattr(about, group), key)
        return long_date(value) if isinstance(value, date) else value or None

    return [
        Condition(name, f"`{group}.{key}` is given.", text),
        Word(name, f"The setting `{group}.{key}`.", text),
    ]


def _disclosures() -> Iterator[Term[About]]:
    for key in Memorandum.model_fields:
        yield from _disclosure(key.replace("_", "-"), "memorandum", key)
    for key in Letter.model_fields:
        yield from _disclosure(f"letter-{key}", "letter", key)


def _classes_in_words(c: Chapters) -> str | None:
    if not c.schedules:
        return None
    return counted(len(c.schedules[0].proposed), "class", "classes")


def _experience_period(c: Chapters) -> str | None:
    if c.experience is None:
        return None
    *earlier, last = years = sorted(c.experience.averaging.years)
    basis = "policy year" if c.experience.inputs.settings.basis == "policy" else "accident year"
    if not earlier:
        return f"{basis} {last}"
    if len(years) > 2 and last - years[0] == len(earlier):
        return f"{basis}s {years[0]} to {last}"
    return f"{basis}s {', '.join(map(str, earlier))} and {last}"


ABOUT = Topic[About](
    lambda c: c.inputs.about,
    [
        Condition(
            "reconstruction",
            "The filing is rebuilt from published figures.",
            lambda about: about.nature == "reconstruction",
        ),
        Condition(
            "synthetic", "The data are synthetic.", lambda about: about.nature == "synthetic"
        ),
        Condition("credit", "The filing credits a source.", lambda about: about.credit),
        Word(
            "credit", "The credit to a source, if there is one.", lambda about: about.credit or ""
        ),
        Word("filer", "Who makes the filing.", lambda about: about.filer),
        Word("state", "The state.", lambda about: about.state),
        Word("title", "The title of the filing.", lambda about: about.title),
        Word("effective", "The effective date.", lambda about: long_date(about.effective)),
        *_disclosures(),
        Condition(
            "blank-disclosures",
            "Some disclosure of the memorandum is not given.",
            lambda about: about.memorandum.blank,
        ),
    ],
)

KIND = Topic[FilingKind](
    lambda c: c.inputs.kind,
    [
        Condition("manual-rates", "It is a filing of rates.", lambda kind: kind.includes_expenses),
        Condition(
            "loss-costs", "It is a filing of loss costs.", lambda kind: kind.proposes_loss_costs
        ),
        Condition(
            "carrier",
            "It is an insurer's filing of a multiplier.",
            lambda kind: kind.adopts_loss_costs,
        ),
        Word("rate", "“rate” or “loss cost”, whichever is proposed.", lambda kind: kind.rate_word),
        Word(
            "indicated",
            "What is indicated, in short: “change” or, for an insurer, “loss cost modification”.",
            lambda kind: kind.change_words if kind.adopts_loss_costs else "change",
        ),
        Word(
            "change",
            "What the indication measures, such as “change in rate level”.",
            lambda kind: kind.change_words,
        ),
    ],
)

LARGEST_CHANGES = Topic[dict[str, str]](
    highlights.largest_changes,
    [
        EachList("largest-change", "The classes whose rates change most.", lambda changes: changes),
        Condition("class-changes", "The rate of some class changes.", lambda changes: changes),
        WordForEach(
            "class-{each}",
            "The code and name of a class whose rate changes most.",
            lambda changes: changes,
        ),
    ],
)

HIGHLIGHTS = Topic[dict[str, str]](
    highlights.words,
    [
        Word(
            "movement",
            "How many classes rise, fall and stay as they are.",
            lambda words: words["movement"],
        ),
        Word(
            "trend-effect",
            "Whether trend “raises”, “lowers” or “leaves” the loss ratio.",
            lambda words: words.get("trend-effect"),
        ),
        Word(
            "adequacy",
            "Whether the present level is “too low”, “too high” or “right”.",
            lambda words: words.get("adequacy"),
        ),
        Word(
            "underwriting",
            "Whether underwriting gives “a profit”, “a loss” or “no profit”.",
            lambda words: words.get("underwriting"),
        ),
    ],
)

ANY_FILING = Topic[Chapters](
    lambda c: c,
    [
        Word(
            "classes",
            "The number of classes with its noun, such as “12 classes”.",
            _classes_in_words,
        ),
        Word(
            "experience-period",
            "The years whose loss ratios are averaged, such as “policy years 2020 to 2024”.",
            _experience_period,
        ),
        WordForEach(
            "kind-{each}",
            "A kind of loss, as the label of a row.",
            lambda c: {
                kind: "All losses" if kind == COMBINED else kind.capitalize()
                for kind in (c.experience.ratios if c.experience else ())
            },
        ),
    ],
)

TOPICS: list[Topic[Any]] = [
    ABOUT,
    KIND,
    LARGEST_CHANGES,
    HIGHLIGHTS,
    ANY_FILING,
    request.MULTIPLIERS,
    *(topic for outline in OUTLINES.values() for topic in outline.topics),
]


def _has_chapter(key: str) -> Condition[Book]:
    return Condition(
        key,
        "The book has this chapter.",
        lambda book: any(each.key == key for each in book.chapters),
    )


def _has_exhibit(name: str) -> Condition[Book]:
    return Condition(
        name, "The filing has this exhibit.", lambda book: name in book.ledger.exhibits
    )


def _both_have_indications(book: Book) -> bool:
    in_force = book.filing.in_force
    return bool(book.filing.chapters.indication and in_force and in_force.chapters.indication)


def _in_force_since(book: Book) -> str | None:
    in_force = book.filing.in_force
    return long_date(in_force.about.effective) if in_force else None


def _triangle_exhibits(book: Book) -> str:
    triangles = [book.exhibits[name] for name in book.numbers if name.endswith(".triangle")]
    runs = ([x for x in triangles if x.workpaper == kept_back] for kept_back in (False, True))
    return " and ".join(book.span(run[0], run[-1]) for run in runs if run) or "the workbook"


def _mack_exhibits(book: Book) -> str | None:
    found = [book.exhibits[x] for x in book.numbers if x.endswith(".mack") and "--" not in x]
    runs = ([x for x in found if x.workpaper == kept_back] for kept_back in (False, True))
    return " and ".join(book.span(run[0], run[-1]) for run in runs if run) or None


def _kept_back(group: str) -> Condition[Book]:
    return Condition(
        group + KEPT_BACK,
        f"What `book.workpapers` calls `{group}` is in the workpapers, and this chapter is not.",
        lambda book: book.keeps_back(group),
    )


def _main_assumption(book: Book) -> str | None:
    """The label of the first bar in the chart of sensitivity, which is the longest."""
    exhibit = book.ledger.exhibits.get("sensitivity.results")
    if exhibit is None:
        return None
    return str(exhibit.charts[0].points[0][1]).lower() if exhibit.charts else ""


def _main_result(book: Book) -> str | None:
    exhibit = book.ledger.exhibits.get("sensitivity.results")
    return None if exhibit is None else exhibit.tables[0].columns[-1].spanner.lower()


# These need the finished book, and not only the calculation.
BOOK_TERMS: list[Term[Book]] = [
    *(_has_chapter(key) for outline in OUTLINES.values() for key in outline.book_chapters),
    *map(_has_chapter, OTHER_CHAPTERS),
    *(_has_exhibit(name) for outline in OUTLINES.values() for name in outline.optional_exhibits),
    *map(_has_exhibit, OTHER_EXHIBITS),
    Condition(
        "indicated-before",
        "This filing and the one in force both have an indication.",
        _both_have_indications,
    ),
    Condition(
        "main-assumption",
        "Some assumption that was tried moves the result.",
        lambda book: "sensitivity.first" in book.ledger.headlines,
    ),
    Condition(
        "both-ways",
        "The assumption that matters most was tried in both directions.",
        lambda book: "sensitivity.second" in book.ledger.headlines,
    ),
    Condition(
        "workpapers",
        "Some chapter or exhibit is in the workpapers.",
        lambda book: book.as_workpapers().chapters,
    ),
    *map(_kept_back, workpapers.GROUPS),
    Condition("mack-exhibits", "The book has an exhibit of Mack's errors.", _mack_exhibits),
    Word("mack-exhibits", "Where Mack's errors are, such as “Exhibits 5 and 6”.", _mack_exhibits),
    Condition(
        "manual-pdf",
        "The manual pages are also issued as a PDF of their own.",
        lambda book: book.as_manual().chapters,
    ),
    Condition("unread", "Some part of the filing's files was not read.", lambda book: book.unread),
    Condition(
        "unexplained",
        "Some difference from the published figures is unexplained.",
        lambda book: book.reconciliation and book.reconciliation.unexplained,
    ),
    Word("in-force-since", "The effective date of the filing in force.", _in_force_since),
    Word(
        "triangle-exhibits",
        "Where the triangles are, such as “Exhibits 1 to 4”.",
        _triangle_exhibits,
    ),
    Word("main-assumption", "The assumption that moves the result most.", _main_assumption),
    Word("main-result", "The result whose sensitivity is measured.", _main_result),
]


def all_terms() -> list[Term[Any]]:
    """Every term that prose may name. Each has a `name` and one line of `meaning`."""
    return [*BOOK_TERMS, *(term for topic in TOPICS for term in topic.terms)]


def _add_topics(found: Vocabulary, c: Chapters, types: tuple[type[Term[Any]], ...]) -> None:
    for topic in TOPICS:
        if terms := [term for term in topic.terms if isinstance(term, types)]:
            found.add(terms, topic.subject(c))


def _evaluate(book: Book, *types: type[Term[Any]]) -> Vocabulary:
    """The values of the terms of these types."""
    found = Vocabulary()
    found.add([term for term in BOOK_TERMS if isinstance(term, types)], book)
    _add_topics(found, book.filing.compared, types)
    return found


def of_chapters(c: Chapters) -> Vocabulary:
    """The values of all the terms that need only the calculation."""
    _add_topics(found := Vocabulary(), c, (Term,))
    return found


def flags(book: Book) -> dict[str, bool]:
    """Whether each condition holds, for `when=` and `unless=`."""
    return _evaluate(book, Condition, ConditionForEach).conditions


def texts(book: Book) -> dict[str, str]:
    """The words that this filing has, for `text=`."""
    return _evaluate(book, Word, WordForEach).words


def lists(book: Book) -> dict[str, list[str]]:
    """The members of each list, for `each=`."""
    return _evaluate(book, EachList).lists


def examples(book: Book) -> dict[str, str]:
    """What `{year}` and `{class}` stand for in a figure's name: the latest, and the largest."""
    c, found = book.filing.chapters, {}
    if c.experience:
        found["year"] = str(max(c.experience.premium.earned))
    if c.classes and (code := example_class(c.classes)) is not None:
        found["class"] = code
    return found
