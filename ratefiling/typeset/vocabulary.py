"""The words and conditions that chapters may name, so that none is typed into prose."""

from __future__ import annotations

from calc.exhibits.loss_development import describe
from calc.experience.curves import EQUATIONS
from calc.experience.inputs import KINDS
from calc.filing import Memorandum
from ratefiling.typeset.book import Book
from ratefiling.typeset.markup import long_date

EXHIBITS = (
    *(f"{kind}.{part}" for kind in KINDS for part in ("curve", "tail", "mack", "on-level")),
    "premium.on-level",
    "experience.trend",
    "memorandum.selections",
    "rates.selections",
    "rates.manual",
    "classes.tests",
    "classes.translation",
    "classes.adjustment",
    "classes.records",
    "reconciliation.differences",
    "findings.list",
)
CHAPTERS = (
    "experience",
    "profit",
    "indication",
    "classes",
    "rates",
    "class-book",
    "sensitivity",
    "reconciliation",
)


def examples(book: Book) -> dict[str, str]:
    """What `{year}` and `{class}` stand for in a figure's name: the latest, and the largest."""
    c, found = book.filing.chapters, {}
    if c.experience:
        found["year"] = str(max(c.experience.premium.earned))
    if c.classes and c.classes.book:
        pages = c.classes.book.pages
        found["class"] = max(pages, key=lambda code: pages[code].observed.payroll.value).lower()
    return found


def texts(book: Book) -> dict[str, str]:
    about, c, sample = book.about, book.filing.chapters, examples(book)
    found = {
        "filer": about.filer,
        "state": about.state,
        "title": about.title,
        "effective": long_date(about.effective),
        "credit": about.credit or "",
    }
    for key, value in about.memorandum:
        if value:
            found[key.replace("_", "-")] = value if isinstance(value, str) else long_date(value)
    if c.experience and c.inputs.experience:
        settings, years = c.inputs.experience.settings, list(c.experience.premium.earned)
        found |= {
            "year-basis": f"{settings.basis} year",
            "first-year": str(years[0]),
            "latest-year": str(years[-1]),
            "first-averaged-year": str(settings.averaged(years)[0]),
            "recent-years": str(settings.recent_years),
            "places": str(settings.places),
            "trend-method": settings.trend.method,
        }
        for kind, d in c.experience.development.items():
            found[f"{kind}-average"] = describe(settings.losses(kind).average).lower()
            found[f"{kind}-compounding"] = settings.losses(kind).compound
            found[f"{kind}-curve"] = EQUATIONS[d.curve.form] if d.curve else ""
            found[f"{kind}-tail"] = EQUATIONS[d.tail.fit.form] if d.tail else ""
    if c.inputs.profit:
        found["overdue-after"] = str(c.inputs.profit.settings.overdue_after)
    if c.inputs.classes:
        years = list(c.inputs.classes.years)
        found |= {
            "first-class-year": str(years[0]),
            "latest-class-year": str(years[-1]),
            "class-count": str(len(c.inputs.classes.classes)),
        }
    if "class" in sample:
        found["example-class"] = sample["class"].upper()
    return found


def flags(book: Book) -> dict[str, bool]:
    about, c = book.about, book.filing.chapters
    profit, classes, made = c.inputs.profit, c.inputs.classes, c.classes and c.classes.book
    present = {chapter.key for chapter in book.chapters}
    found = {
        **{name: name in book.ledger.exhibits for name in EXHIBITS},
        **{key: key in present for key in CHAPTERS},
        **{
            key.replace("_", "-"): getattr(about.memorandum, key) for key in Memorandum.model_fields
        },
        "reconstruction": about.nature == "reconstruction",
        "synthetic": about.nature == "synthetic",
        "credit": about.credit,
        "exclusions": c.experience and any(d.excluded for d in c.experience.development.values()),
        "yearly-timing": profit and profit.settings.timing == "yearly",
        "given-accident-years": profit and profit.accident_years,
        "given-discount-factors": profit and profit.discount_factors,
        "credibility": c.inputs.indication and c.inputs.indication.credibility,
        "selected-change": c.inputs.indication and c.inputs.indication.selected_change,
        "section-c": c.classes and "c" in c.classes.sections,
        "given-conversion": classes and classes.settings.credibility.conversion,
        "swing-limits": made and classes and classes.settings.swing,
        "target": made and made.target,
        "balanced": made and made.balanced,
        "unread": book.unread,
        "unexplained": book.reconciliation and book.reconciliation.unexplained,
    }
    return {name: bool(value) for name, value in found.items()}
