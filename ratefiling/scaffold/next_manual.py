"""The manual that a filing proposed, as the next one's present rates, loss costs and rules."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from calc.carrier.companies import Carrier
from calc.classes.injuries import CATEGORIES
from calc.classes.inputs import RiskClass
from calc.classes.rates import Rates
from calc.figures.functions import multiplied, otherwise, rounded
from calc.filing import Chapters
from calc.kinds import kind_of
from calc.manual.entries import ClassEntry, MinimumPremium
from ratefiling.exhibit_csv import as_text
from ratefiling.scaffold.carried import Rows, on_one_line

INDIVIDUALLY = "a"


def _table(lines: Sequence[dict[str, object]], *always: str) -> Rows:
    """A heading row and a row for each line. An empty column is left out unless in `always`."""
    keys = dict.fromkeys(key for line in lines for key in line)
    heads = [k for k in keys if k in always or any(line.get(k, "") != "" for line in lines)]
    return [heads, *([line.get(key, "") for key in heads] for line in lines)]


def _facts(entry: ClassEntry) -> dict[str, object]:
    words = {
        key: as_text(getattr(entry, key)) for key in ("name", "hazard_group", "industry_group")
    }
    if entry.per_capita:
        basis = "per_capita"
    elif "P" in entry.code:
        basis = "payroll"  # Left blank, the P might be read as the mark of a per-capita class.
    else:
        basis = ""
    return {"class": entry.label, **words, "basis": basis}


def _underlying(rates: Rates, risk: RiskClass) -> dict[str, object]:
    """The class's proposed pure premiums, as the underlying ones of the next filing.

    Each is scaled by filed rate ÷ formula rate, and by any industry group's rate test factor, so
    that they underlie the rate as filed at one loading for all groups.
    """
    book = rates.book_result
    if (result := book.classes.get(risk.code)) is None:
        return {}
    scale = otherwise(rates.proposed[risk.code] / result.formula_rate, 1)
    if (group := book.groups.get(risk.industry_group)) is not None:
        scale = multiplied(scale, group.rate_test)
    return {
        f"underlying_{category}": rounded(part * scale, rates.inputs.places).value
        for category, part in result.pure_premium_parts.items()
    }


def _of_a_bureau(c: Chapters, rates: Rates, day: date) -> dict[str, Rows]:
    inputs, key = rates.inputs, kind_of(c.inputs.about.kind).rate_column
    residual = c.carrier.first.rates if c.carrier and len(c.carrier.companies) == 1 else {}
    classes = [_facts(risk) | _underlying(rates, risk) for risk in inputs.classes]
    present: list[dict[str, object]] = [
        {"class": code, key: rate.value}
        | ({"rate": residual[code].value} if residual else {})
        | {"effective": day}
        for code, rate in rates.proposed.items()
    ]
    classes += map(_facts, inputs.unrated)
    present += ({"class": each.code, key: INDIVIDUALLY} for each in inputs.unrated)
    history: list[dict[str, object]] = [
        {"class": risk.code, "effective": since, key: rate.value}
        for risk in inputs.classes
        for since, rate in dict(
            [*risk.earlier_rates.items(), (risk.present_since, risk.present_rate)]
        ).items()
        if since
    ]
    tables = {"classes": _table(classes, "name", "hazard_group"), "present_rates": _table(present)}
    return tables | ({"rate_history": _table(history)} if history else {})


def _adjustment_factors(c: Chapters, shift: int) -> dict[str, Rows]:
    if not (c.classes and (factors := c.classes.adjustment_factors)):
        return {}
    moved = {**factors, **{year + shift: row for year, row in factors.items()}}
    rows = ([year, *(moved[year][each].value for each in CATEGORIES)] for year in sorted(moved))
    return {"adjustment_factors": [["year", *CATEGORIES], *rows]}


def _of_a_carrier(c: Carrier) -> dict[str, Rows]:
    """Present rates are listed only where loss cost × multiplier would not give them."""
    costs, companies = c.first.loss_costs, c.companies.values()
    adopted: list[dict[str, object]] = [
        {"class": e.code, "loss_cost": costs.adopted[e.code].value}
        for e in costs.entries
        if e.code in costs.adopted
    ]
    rates: list[dict[str, object]] = [
        {"class": code, "rate": rate.value, "company": as_text(each.name)}
        for each in companies
        for code, rate in each.rates.items()
        if each.exceptions
    ]
    return {"present_loss_costs": _table(adopted)} | (
        {"present_rates": _table(rates)} if rates else {}
    )


def _exceptions(c: Carrier) -> dict[str, Rows]:
    """A class keeps a multiplier of its own. A rate of its own belonged to the old loss cost."""
    kept: list[dict[str, object]] = [
        {"class": code, "company": as_text(name), "multiplier": own.multiplier.value.value}
        | {"reason": as_text(own.multiplier.reason)}
        for name, company in c.companies.items()
        for code, own in company.exceptions.items()
        if own.multiplier
    ]
    return {"class_exceptions": _table(kept)} if kept else {}


def _disease_loadings(c: Carrier) -> dict[str, Rows]:
    lines: list[dict[str, object]] = [
        {"class": code, "disease_loading": loading.value}
        for code, loading in c.first.loss_costs.disease.items()
    ]
    return {"present_disease_loadings": _table(lines)} if lines else {}


def tables(c: Chapters, shift: int) -> dict[str, Rows]:
    """The input tables to write, by name, for a filing that is `shift` years later."""
    found = _exceptions(c.carrier) | _disease_loadings(c.carrier) if c.carrier else {}
    if c.classes and c.classes.rates:
        found |= _of_a_bureau(c, c.classes.rates, c.inputs.about.effective)
        return found | _adjustment_factors(c, shift)
    return found | _of_a_carrier(c.carrier) if c.carrier else found


def in_force(c: Chapters, entries: Collection[str]) -> Rows:
    """The one table of rates, loss costs and pure premiums for these `entries` of `carried`."""
    lines: list[dict[str, object]] = []
    if c.classes and (rates := c.classes.rates):
        tables = _of_a_bureau(c, rates, c.inputs.about.effective)
        underlying = {risk.code: _underlying(rates, risk) for risk in rates.inputs.classes}
        for heads, *rows in (tables[x] for x in ("present_rates", "rate_history") if x in tables):
            lines += (dict(zip(map(str, heads), row, strict=True)) for row in rows)
        for line in (each for each in lines if each["effective"] == c.inputs.about.effective):
            line.update(underlying[str(line["class"])])
        return _table([each for each in lines if each["effective"]])
    assert c.carrier
    if "present_rates" in entries:
        lines += (
            {"class": code, "company": as_text(each.name), "rate": rate.value}
            for each in c.carrier.companies.values()
            for code, rate in each.rates.items()
        )
    first_line = {line["class"]: line for line in reversed(lines)}
    adopted = c.carrier.first.loss_costs.adopted if "present_loss_costs" in entries else {}
    for code, cost in adopted.items():
        if code in first_line:
            first_line[code]["loss_cost"] = cost.value
        else:
            lines.append({"class": code, "loss_cost": cost.value})
    return _table(lines)


def superseded(c: Chapters) -> list[str]:
    """The tables that go, whether or not others are written in their place."""
    names = ["class_exceptions", "present_rates", "present_disease_loadings"] if c.carrier else []
    if c.classes and c.classes.rates:
        names += ["rate_selections", "table_v", "adjustment_factors"]
    return names


def _rules(section: Any, rule: MinimumPremium | None, entries: Sequence[ClassEntry]) -> None:
    """Places are stated where the next filing's rates might not show them.

    The rule is typed out, so that it does not move with a cell that the proposed one comes from.
    """
    if rule is not None:
        given = ((key, x.value) for key, x in rule if key in rule.model_fields_set and x)
        section["present_minimum_premium"] = on_one_line(
            {key: int(x) if x == int(x) else float(x) for key, x in given}
        )
    else:
        section.pop("present_minimum_premium", None)
    for each in entries:
        if each.places > (0 if each.per_capita else 2):
            section["per_capita_places" if each.per_capita else "rate_places"] = each.places


def make_present(c: Chapters, settings: Any) -> None:
    """Write the proposed rules and multipliers into the next filing's `settings`, as present."""
    inputs = c.behind_rates.inputs
    if inputs.classes:
        values = inputs.classes.settings.rating_values
        rule = values.minimum_premium if values else None
        _rules(settings["classes"], rule, inputs.classes.classes)
    if not (c.carrier and inputs.multiplier):
        return
    own, companies = settings["multiplier"], c.carrier.companies
    entries = () if c.classes else c.carrier.first.loss_costs.entries
    _rules(own, c.carrier.first.multiplier.minimum_premium, entries)
    own.pop("present", None)
    for (name, company), key in zip(companies.items(), own.get("companies") or [""], strict=True):
        if name and own["companies"][key] is None:
            own["companies"][key] = {}
        (own["companies"][key] if name else own)["present"] = float(company.multiplier.selected)


def selections(c: Chapters) -> list[str]:
    """The keys of the selected multipliers that a formula can stand in for."""
    companies = c.carrier.companies if c.carrier else {}
    if not all(each.multiplier.has_formula for each in companies.values()):
        return []
    return [*(f"multiplier.companies.{n}.selected" for n in companies), "multiplier.selected"]
