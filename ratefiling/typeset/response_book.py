"""Arrange a response as a small book of its own: one chapter, and the exhibits that it embeds.

It also carries every exhibit that its figures rest on. So its traces and its workbook's formulas
lead back to the inputs without leaving it, and the filing's own outputs need not change.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property

from calc.exhibits.ledger import Ledger, exhibit_of
from calc.exhibits.model import Exhibit
from ratefiling.cache import key_of
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.prose.responses import CHAPTER, FOLDER, Response
from ratefiling.read.prose.texts import Texts
from ratefiling.review import excerpt
from ratefiling.typeset import glossary
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.markup import escape, long_date
from ratefiling.typeset.narrative import Terms
from ratefiling.typeset.plan import Chapter, Placed, Plan, Skeleton
from ratefiling.typeset.requested import requested_exhibits
from ratefiling.typeset.templating import fill

PREFIX = "R-"  # before the number of each of a response's exhibits
_BRACES, _NAME = re.compile(r"\{[^{}]*\}"), re.compile(r"[\w.-]+")
_TRACED = re.compile(r'trace\.html\?f=([^"]+)"')


def page_of(response: Response) -> str:
    return f"{FOLDER}/{response.key}.html"


def _copy_of(ledger: Ledger) -> Ledger:
    """One that can be added to, and leave the filing's as it is."""
    other = copy(ledger)
    vars(other).update({name: copy(each) for name, each in vars(ledger).items()})
    return other


def _with_sources(names: Iterable[str], ledger: Ledger) -> set[str]:
    """These exhibits, and all that their formulas and their rows lead to."""
    found, waiting = set[str](), set(names)
    while waiting:
        found |= waiting
        exhibits = [ledger.exhibits[name] for name in waiting]
        cited = {exhibit_of(each.name) for each in excerpt.pack(exhibits, ledger)[1]}
        linked = {to for each in exhibits for table in each.printed for to in table.links.values()}
        waiting = (cited | linked) - found
    return found


def _without_tags(html: str) -> str:
    return re.sub(r"<[^>]*>", "", html)


class ResponseBook(Book):
    """A response to an objection. `filed` is the book of the filing that it answers for.

    `remark` is what it must say of its figures, if they are not those of the filing as it stands.
    If `is_linked`, the filing's pages are on the same site, and references link to them.
    """

    def __init__(
        self, filed: Book, response: Response, edition: Edition, remark: str, *, is_linked: bool
    ) -> None:
        self.filed, self.response, self.edition, self.remark = filed, response, edition, remark
        self.filing, self.writing, self.about = filed.filing, filed.writing, filed.about
        self.reconciliation, self.unread = filed.reconciliation, filed.unread
        self.ledger = ledger = _copy_of(filed.ledger)
        requested = requested_exhibits(self.filing, [response.passage])
        ledger.add([each for each in requested if each.name not in ledger.exhibits])
        embedded = [name for name in response.passage.exhibits if name in ledger.exhibits]
        for name in embedded:
            self._note_source(name)
        self.folder = f"{FOLDER}/{response.key}/"  # of its other files on the site
        chapter = Chapter(CHAPTER, response.title, page_of(response), "", "", "")
        skeleton = Skeleton(
            cover=tuple(self._cover()),
            chapters=[tuple(chapter)],
            exhibits=[(name, CHAPTER, ledger.exhibits[name].title, "", False) for name in embedded],
        )
        texts = Texts(replace(filed.texts.standard, passages={}), response.prose)
        Plan.__init__(self, skeleton, texts, filed.files, filed.variation)
        mentioned = [x for x in response.passage.refs if x in ledger.exhibits]
        self._unprinted = [x for x in mentioned if x not in filed.exhibits and x not in embedded]
        self.terms = self._terms(is_linked)
        self._add_supporting([*embedded, *self._unprinted, *self._quoted_exhibits()])
        self.printed = [ledger.exhibits[name] for name in self.exhibits]

    def _note_source(self, name: str) -> None:
        """An exhibit that is repeated from the filing says which it is there."""
        exhibit = self.ledger.exhibits[name]
        if name in self.filed.exhibits and (number := self.filed.number(exhibit)):
            note = f"This {'is a page of' if exhibit.series else 'repeats'} {number} of the filing."
            self.ledger.exhibits[name] = replace(exhibit, notes=[*exhibit.notes, note])

    def _terms(self, is_linked: bool) -> Terms:
        """The filing's words and conditions, with this response's figures and references."""
        own, terms = glossary.terms(self), glossary.terms(self.filed)
        refs = {}
        for name, html in terms["refs"].items():
            shown = html if is_linked else _without_tags(html)
            if name in self.filed.numbers:
                shown += " of the filing"
            refs[name] = shown.replace("in the workbook", "in the filing’s workbook")
        for name, exhibit in self.filed.exhibits.items():
            if exhibit.series and (number := self.filed.number(exhibit)):
                refs[name] = f"“{escape(exhibit.title)}”, in {number} of the filing"
        for name in self._unprinted:
            title = escape(self.ledger.exhibits[name].title)
            refs[name] = f"<em>{title}</em>, in this response’s workbook"
        refs |= {name: own["refs"][name] for name in self.numbers}
        terms["refs"], terms["figures"] = refs, own["figures"]
        return terms

    def _quoted_exhibits(self) -> Iterator[str]:
        for styles in self.terms["figures"][CHAPTER][0].values():
            for name in _TRACED.findall(styles["printed"]):
                with suppress(KeyError):
                    yield exhibit_of(self.ledger.find(name).name)

    def _add_supporting(self, names: Iterable[str]) -> None:
        """Each has a sheet in the workbook and a page on the site, but is not in the PDF."""
        needed = _with_sources(names, self.ledger) - set(self.exhibits)
        for name, each in self.ledger.exhibits.items():
            if name in needed:
                self.exhibits[name] = Placed(name, "", each.title, "", False)
                self.pages[name] = f"{self.folder}exhibits/{name}.html"

    @cached_property
    def title(self) -> str:
        return f"{self.response.title}: {self.filed.title}"

    def number(self, exhibit: Exhibit | Placed) -> str:
        if exhibit.name in self.numbers:
            return f"Exhibit {PREFIX}{self.numbers[exhibit.name]}"
        placed = self.filed.exhibits.get(exhibit.name)
        number = self.filed.number(placed) if placed else ""
        return f"Filing {number}" if number else ""

    def heading(self, exhibit: Exhibit | Placed) -> str:
        return ". ".join(filter(None, (self.number(exhibit), exhibit.title)))

    def is_in_print(self, exhibit: Exhibit | Placed) -> bool:
        return exhibit.name in self.numbers

    def has_own_page(self, exhibit: Exhibit | Placed) -> bool:
        return exhibit.name not in self.numbers

    @property
    def figures_digest(self) -> str:
        """A digest of all that it prints from the filing: figures, words, references and tables."""
        terms, used = (
            self.terms,
            set(_NAME.findall(" ".join(_BRACES.findall(self.response.passage.text)))),
        )
        quoted = [each["printed"] for each in terms["figures"][CHAPTER][0].values()]
        named = [
            f"{name}={value}"
            for known in (terms["words"], terms["refs"], terms["flags"], terms["lists"])
            for name, value in sorted(known.items())
            if name in used
        ]
        tables = [exhibit_csv(self.ledger.exhibits[name]) for name in self.numbers]
        return key_of(self.filed.title, *map(_without_tags, [*quoted, *named]), *tables)

    def around_prose(self, notice: str) -> tuple[str, str]:
        """The letter's head and its close, as HTML. What it leaves out is the filing letter's."""
        response, letter = self.response, self.about.letter
        shared = {
            "book": self,
            "notice": notice,
            "date": long_date(response.date) if response.date else "",
            "reference": response.details.get("reference", ""),
            "version": response.version if isinstance(response.version, int) else 0,
            **{
                x: response.details.get(x) or getattr(letter, x)
                for x in ("to", "signer", "contact")
            },
        }
        return fill("response/head", **shared), fill("response/close", **shared)
