"""The plan of one filing's book: its chapters, and its exhibits' numbers and pages."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from calc.audit import findings
from calc.audit.attribution import waterfalls
from calc.audit.former_defaults import of_migration
from calc.audit.manual_findings import against_in_force
from calc.exhibits import finding_list, since_last
from calc.exhibits.ledger import Ledger
from calc.exhibits.model import Exhibit
from calc.filing import About
from ratefiling.errors import FilingError
from ratefiling.read import account
from ratefiling.read.contents import FINDINGS, HOME
from ratefiling.read.filing import Filing
from ratefiling.read.passages import Passage
from ratefiling.read.project import Listed
from ratefiling.read.prose import INSTEAD
from ratefiling.read.sheets import letters
from ratefiling.review import intake, received, reconcile
from ratefiling.typeset.layout import LONG
from ratefiling.typeset.markup import long_date

NOTICES = {
    "original": "",
    "reconstruction": "A reconstruction from published figures. This is not the bureau’s document.",
    "synthetic": "Synthetic data. This is not a real filing.",
}


@dataclass(frozen=True)
class Edition:
    """Which printing of the filing this is."""

    draft: bool
    version: str = ""  # of an archive


@dataclass(frozen=True)
class Chapter:
    """`part` is the title of the part that it is in. `attached` is a PDF that stands for it."""

    key: str
    title: str
    page: str
    passages: list[Passage]
    exhibits: list[Exhibit]
    part: str = ""
    letter: str = ""  # of an appendix
    attached: str = ""

    @property
    def printed(self) -> bool:
        return self.key not in (HOME, FINDINGS)

    @property
    def heading(self) -> str:
        return f"Appendix {self.letter}. {self.title}" if self.letter else self.title


class Book:
    """`printed` are the exhibits of the workbook. Those of a dropped chapter have no number."""

    def __init__(self, filing: Filing, edition: Edition) -> None:
        self.filing, self.edition, self.writing = filing, edition, filing.writing
        self.about: About = filing.about
        self.ledger: Ledger = filing.ledger
        self.reconciliation = reconcile.reconcile(filing.folder.path, self.ledger)
        self.ledger.add([*self._compared(), *self.writing.exhibits])
        if self.reconciliation:
            self.ledger.add(reconcile.exhibits(self.reconciliation, self.ledger))
        filled = {each.chapter for each in self.ledger.exhibits.values()} | {received.CHAPTER}
        listed = [each for each in self.writing.contents.listed if self._has(each, filled)]
        self.writing.contents.check_complete([each.key for each in listed])
        self.writing.settle()
        self._account(list(self.writing.own.unread([each.key for each in listed])))

        self._exhibits: dict[str, list[Exhibit]] = {}
        for exhibit in self.ledger.exhibits.values():
            self._exhibits.setdefault(exhibit.chapter, []).append(exhibit)
        dropped = self.writing.contents.dropped
        if unlisted := sorted(self._exhibits.keys() - {each.key for each in listed} - {*dropped}):
            raise FilingError(f"_quarto.yml: list a chapter for {', '.join(unlisted)}")
        lettered = [x.key for x in listed if x.appendix and x.key != FINDINGS]
        self.chapters = [self._chapter(each, lettered) for each in listed]
        shown = [e for chapter in self.chapters if chapter.printed for e in chapter.exhibits]
        self.numbers = {e.name: n for n, e in enumerate((e for e in shown if not e.series), 1)}
        apart = [e for key in dropped for e in self._exhibits.get(key, ())]
        self.printed = shown + [each for each in apart if each.chapter != FINDINGS]
        # An exhibit is on its chapter's page of the site, unless it is long or in a series.
        self.pages = {name: f"exhibits/{name}.html" for name in self.ledger.exhibits} | {
            each.name: chapter.page
            for chapter in self.chapters
            for each in chapter.exhibits
            if not (each.series or any(len(t.rows) > LONG for t in each.printed))
        }

    def _compared(self) -> Iterator[Exhibit]:
        if old := self.filing.in_force:
            falls = waterfalls(old.chapters, self.filing.chapters)
            headlines = old.ledger.headlines, self.ledger.headlines
            yield from filter(None, [since_last.exhibit(*headlines, falls, self.about.kind)])

    def _has(self, listed: Listed, filled: set[str]) -> bool:
        """A standard chapter's `needs` says what it is left out without."""
        standard, own = self.writing.standard.of(listed.key), self.writing.own.of(listed.key)
        met = {
            "exhibits": listed.key in filled,
            "prose": own or listed.key in filled,
            "request": own or (self.about.nature != "reconstruction"),
        }
        return bool(met.get(standard[INSTEAD].front.get("needs", ""), True) if standard else True)

    def _account(self, unread_prose: list[tuple[str, str]]) -> None:
        filing, old = self.filing, self.filing.in_force
        self.findings = findings.find(
            filing.chapters,
            [
                *intake.of_reading(filing, unread_prose),
                *(against_in_force(old.chapters, filing.chapters) if old else ()),
            ],
            [
                *finding_list.far_selections(filing.exhibits),
                *of_migration(filing.chapters, filing.folder.document.migrated),
            ],
        )
        self.warnings = intake.warnings(self.findings)
        self.received = list(account.received(filing.folder))
        self.unread = list(account.unread(filing.folder))
        self.unread += [(name, f"The whole file: {why}") for name, why in unread_prose]
        self.ledger.add(
            [*received.exhibits(self.received, self.unread), *finding_list.exhibits(self.findings)]
        )

    def title_of(self, key: str) -> str:
        sources = (
            prose.of(key).get(INSTEAD) for prose in (self.writing.own, self.writing.standard)
        )
        return next((x.front["title"] for x in sources if x and "title" in x.front), "")

    def _chapter(self, listed: Listed, lettered: list[str]) -> Chapter:
        key, part = listed.key, listed.part
        places = self.writing.standard.of(key) | self.writing.own.of(key)
        return Chapter(
            key,
            listed.title or self.title_of(key),
            str(PurePosixPath(listed.source or f"book/{key}").with_suffix(".html")),
            [places[each] for each in ("before", INSTEAD, "after") if each in places],
            self._exhibits.get(key, []),
            self.title_of(PurePosixPath(part).stem) or part if part.endswith("md") else part,
            letters(lettered.index(key)) if key in lettered else "",
            listed.attached,
        )

    @cached_property
    def title(self) -> str:
        return f"{self.about.state} {self.about.title}, effective {long_date(self.about.effective)}"

    @cached_property
    def notice(self) -> str:
        """What every page must say of itself."""
        return f"{self.standing} {self.filing.variation.notice()}".strip()

    @cached_property
    def standing(self) -> str:
        """The notice without a variation's part, for a foot too short to hold both."""
        parts = [
            "DRAFT: not for filing." * self.edition.draft,
            NOTICES[self.about.nature],
            self.edition.version and f"{self.edition.version}.",
        ]
        return " ".join(filter(None, parts))

    def opens_part(self, chapter: Chapter) -> str:
        """The title of the part that this chapter is the first of."""
        n = self.chapters.index(chapter)
        return chapter.part if not n or self.chapters[n - 1].part != chapter.part else ""

    def number(self, exhibit: Exhibit) -> str:
        number = self.numbers.get(exhibit.series or exhibit.name)
        return f"Exhibit {number}" if number else ""

    def heading(self, exhibit: Exhibit) -> str:
        number = "" if exhibit.series else self.number(exhibit)
        return f"{number}. {exhibit.title}" if number else exhibit.title

    def has_own_page(self, exhibit: Exhibit) -> bool:
        return self.pages[exhibit.name].startswith("exhibits/")

    def address(self, name: str) -> str:
        return f"{self.pages[name]}#{name}"
