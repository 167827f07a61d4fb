"""All the exhibits of a filing, in order. Each module lists its own."""

from __future__ import annotations

from calc.audit.largest_claims import largest_claims
from calc.audit.sampling import sampling_error
from calc.audit.sensitivity import sensitivity
from calc.exhibits import (
    chance,
    class_pages,
    classification,
    expense_study,
    indicated_change,
    irr_tables,
    loss_development,
    loss_ratios,
    loss_trend,
    memorandum,
    multiplier_form,
    other_values,
    profit_support,
    rate_pages,
    what_moves,
)
from calc.exhibits.model import Exhibit, Exhibits
from calc.exhibits.printed_formulas import with_formulas
from calc.filing import Chapters


def _of_the_method(c: Chapters) -> Exhibits:
    if c.experience:
        yield from loss_development.exhibits(c.experience)
        yield from loss_ratios.exhibits(c.experience)
        yield from loss_trend.exhibits(c.experience)
    if c.expenses:
        yield from expense_study.exhibits(c.expenses)
    if c.profit:
        yield from irr_tables.exhibits(c.profit)
        yield from profit_support.exhibits(c.profit)
    if c.indication and c.benefits:
        yield from indicated_change.exhibits(c.indication, c.benefits, c.inputs.about.kind)
    if c.classes:
        yield from classification.exhibits(c.classes)
        yield from class_pages.exhibits(c.classes)
    if c.carrier:
        yield from multiplier_form.exhibits(c.carrier, "residual" if c.classes else "rates")
    yield from rate_pages.exhibits(c)
    yield from other_values.exhibits(c)
    yield what_moves.exhibit(sensitivity(c))
    if error := c.experience and sampling_error(c.experience, c.indication):
        yield chance.sampling(error)
    yield chance.claims(c, largest_claims(c))


def all_exhibits(c: Chapters) -> list[Exhibit]:
    shown = [each if each.series else with_formulas(each) for each in _of_the_method(c) if each]
    return shown + list(map(with_formulas, memorandum.exhibits(c, shown)))
