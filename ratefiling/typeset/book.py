"""The plan of one filing's book: its chapters, and its exhibits' numbers and pages."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from calc.audit import findings
from calc.audit.former_defaults import of_migration
from calc.exhibits import finding_list
from calc.exhibits.ledger import Ledger
from calc.exhibits.model import Exhibit
from calc.filing import About
from ratefiling.errors import FilingError
from ratefiling.paths import PROJECT
from ratefiling.read import account
from ratefiling.read.filing import Filing
from ratefiling.read.prose import Prose, read_prose
from ratefiling.review import intake, received, reconcile
from ratefiling.typeset.layout import LONG
from ratefiling.typeset.markup import long_date

HOME, FINDINGS = "index", "findings"
ALWAYS_SHOWN = {HOME, FINDINGS, received.CHAPTER, "supplement"}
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
    key: str
    title: str
    source: str  # as _quarto.yml lists it
    text: str
    exhibits: list[Exhibit]

    @property
    def page(self) -> str:
        return self.source.removesuffix(".qmd") + ".html"

    @property
    def printed(self) -> bool:
        return self.key not in (HOME, FINDINGS)


def _yaml(text: str, name: str) -> Any:
    try:
        return YAML(typ="safe", pure=True).load(text)
    except YAMLError as error:
        raise FilingError(f"{name}: this is not valid YAML: {error}") from None


def project() -> Any:
    return _yaml((PROJECT / "_quarto.yml").read_text("utf-8-sig"), "_quarto.yml")


def chapter_sources() -> dict[str, str]:
    """Each chapter's file, by its key."""
    return {Path(source).stem: source for source in project()["book"]["chapters"]}


def _chapter(key: str, source: str, exhibits: list[Exhibit], prose: Prose) -> Chapter | None:
    text = (PROJECT / source).read_text("utf-8-sig")
    front = _yaml(text.split("---")[1], source) if text.startswith("---") else None
    if not isinstance(front, dict) or "title" not in front or front.get("chapter") != key:
        raise FilingError(
            f"{source}: begin with front matter that gives a title and `chapter: {key}`"
        )
    present = {"exhibits": exhibits, "prose": prose.of(key)}.get(front.get("needs", ""), True)
    return Chapter(key, str(front["title"]), source, text, exhibits) if present else None


class Book:
    def __init__(self, filing: Filing, edition: Edition) -> None:
        self.filing, self.edition = filing, edition
        self.about: About = filing.about
        self.ledger: Ledger = filing.ledger
        sources = chapter_sources()
        self.prose = read_prose(filing.folder.path, list(sources))
        self.reconciliation = reconcile.reconcile(filing.folder.path, self.ledger)
        appendix = (
            reconcile.exhibits(self.reconciliation, self.ledger) if self.reconciliation else []
        )
        shown = {each.chapter for each in (*filing.exhibits, *appendix)} | ALWAYS_SHOWN
        unread_prose = list(self.prose.unread(shown))
        self.findings = findings.find(
            filing.chapters,
            intake.of_reading(filing, unread_prose),
            [
                *finding_list.far_selections(filing.exhibits),
                *of_migration(filing.chapters, filing.folder.document.migrated),
            ],
        )
        self.warnings = intake.warnings(self.findings)
        self.received = list(account.received(filing.folder))
        self.unread = list(account.unread(filing.folder))
        self.unread += [(name, f"The whole file: {why}") for name, why in unread_prose]
        appendix += received.exhibits(self.received, self.unread)
        self.ledger.add([*appendix, *finding_list.exhibits(self.findings)])

        by_chapter: dict[str, list[Exhibit]] = {}
        for exhibit in self.ledger.exhibits.values():
            by_chapter.setdefault(exhibit.chapter, []).append(exhibit)
        if unlisted := sorted(set(by_chapter) - set(sources)):
            raise FilingError(f"_quarto.yml: list a chapter for {', '.join(unlisted)}")
        made = (
            _chapter(key, source, by_chapter.get(key, []), self.prose)
            for key, source in sources.items()
        )
        self.chapters = [chapter for chapter in made if chapter]
        self.printed = [
            each for chapter in self.chapters if chapter.printed for each in chapter.exhibits
        ]
        self.numbers = {
            each.name: n for n, each in enumerate((e for e in self.printed if not e.series), 1)
        }
        # An exhibit is on its chapter's page of the site, unless it is long or in a series.
        self.pages = {
            each.name: f"exhibits/{each.name}.html"
            if each.series or any(len(t.rows) > LONG for t in each.printed)
            else chapter.page
            for chapter in self.chapters
            for each in chapter.exhibits
        }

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

    def number(self, exhibit: Exhibit) -> str:
        number = self.numbers.get(exhibit.series or exhibit.name)
        return f"Exhibit {number}" if number else ""

    def heading(self, exhibit: Exhibit) -> str:
        number = "" if exhibit.series else self.number(exhibit)
        return f"{number}. {exhibit.title}" if number else exhibit.title

    def address(self, name: str) -> str:
        return f"{self.pages[name]}#{name}"
