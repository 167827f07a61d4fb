"""The exhibits of loss development: triangle, factors, fitted curve and tail."""

from __future__ import annotations

from collections.abc import Mapping

from calc.exhibits.model import Cell, Column, Exhibit, Line, Row, Table, listing, rows_of
from calc.experience.curves import EQUATIONS, Fit
from calc.experience.development import Development
from calc.experience.inputs import Average, ExperienceSettings
from calc.figures.figure import UNDEFINED, Figure, lift
from calc.figures.formats import FINE, WHOLE, Format
from calc.figures.functions import carry


def year_stub(settings: ExperienceSettings) -> str:
    return f"{settings.basis.capitalize()} year"


def describe(average: Average) -> str:
    method = "Volume-weighted" if average.method == "volume" else "Simple"
    years = f"latest {average.latest} years" if average.latest else "all years"
    return f"{method} average, {years}" + ", less high and low" * average.drop_high_low


def _span(report: int, last: int) -> str:
    return f"{report}–{report + 1 if report < last else 'Ult'}"


def triangle(
    d: Development, premium: Mapping[int, Figure], settings: ExperienceSettings
) -> Exhibit:
    years = sorted(d.triangle)
    columns = [Column("premium", "Standard earned premium", [premium.get(y) for y in years], WHOLE)]
    for report in range(1, d.last + 1):
        cells: list[Cell] = [
            d.triangle[year].get(report, UNDEFINED if report < max(d.triangle[year]) else None)
            for year in years
        ]
        columns.append(Column(str(report), str(report), cells, WHOLE, spanner="Incurred at report"))
    name = f"{d.kind}.triangle"
    table = Table(name, year_stub(settings), rows_of(years), columns, first_number=None)
    title = f"Premium and reported {d.kind} losses"
    return Exhibit(name, "experience", title, [table], undefined="Not reported.")


def factors(d: Development, settings: ExperienceSettings) -> Exhibit:
    name, shown = f"{d.kind}.factors", Format(settings.places)
    years = [year for year in sorted(d.triangle) if max(d.triangle[year]) > 1]
    average = describe(settings.losses(d.kind).average)
    reports = range(1, d.last + 1)
    summary = {
        Row("recent", f"{settings.recent_years}-year average", True): d.recent,
        Row("average", average): d.average,
        Row("indicated", "Fitted" if d.curve else "Indicated"): d.indicated,
        Row("selected", "Selected", True): d.selected,
    }
    columns = [
        Column(
            str(r),
            _span(r, d.last),
            [d.ratios.get(r, {}).get(year) for year in years]
            + [f.get(r) for f in summary.values()],
            shown,
            spanner="Reports",
        )
        for r in reports
    ]
    marks = {
        (str(y), str(r)): f"Left out of the averages. {why}" for (y, r), why in d.excluded.items()
    }
    rows = [*rows_of(years), *summary]
    chains = {
        Row("average", "From the averages"): d.average_to_ultimate,
        Row("computed", "From the selected factors"): d.computed_to_ultimate,
        Row("selected", "Selected", True): d.to_ultimate,
    }
    if d.computed_to_ultimate is d.to_ultimate:
        chains = {row: chain for row, chain in chains.items() if row.key != "computed"}
    to_ultimate = [
        Column(str(r), f"{r}–Ult", [chain[r] for chain in chains.values()], shown) for r in reports
    ]
    tables = [
        Table(name, year_stub(settings), rows, columns, "Link ratios", None, marks),
        Table(
            f"{name}.to-ultimate", "Basis", list(chains), to_ultimate, "Factors to ultimate", None
        ),
    ]
    undefined = (
        "Undefined: the earlier report is zero or a report is missing, or too few ratios remain "
        "to average."
    )
    title = f"{d.kind.capitalize()} loss development factors"
    headlines = {
        f"{d.kind}.first-to-ultimate": d.to_ultimate[1],
        f"{d.kind}.tail-factor": d.selected[d.last],
    }
    return Exhibit(name, "experience", title, tables, headlines=headlines, undefined=undefined)


def _coefficients(name: str, fit: Fit, *more: Line) -> Table:
    shown = Format(4)
    lines = [
        Line("a", "Coefficient a", fit.a, shown, "Solved by least squares"),
        Line("b", "Coefficient b", fit.b, shown, "Solved by least squares"),
        Line(
            "proof-a", "Proof of a", fit.proofs[0], FINE, "Σ residual × ∂y/∂a, zero at the best fit"
        ),
        Line(
            "proof-b", "Proof of b", fit.proofs[1], FINE, "Σ residual × ∂y/∂b, zero at the best fit"
        ),
        Line("r-squared", "Adjusted R²", fit.adjusted_r_squared, shown),
        *more,
    ]
    return listing(f"{name}.fit", lines, EQUATIONS[fit.form], numbered=False)


def curve(d: Development, fit: Fit, settings: ExperienceSettings) -> Exhibit:
    name, shown = f"{d.kind}.curve", Format(settings.places)
    reports = list(fit.fitted)
    rows = [Row(str(r), f"{r}–{r + 1}") for r in reports] + [
        Row("tail", _span(d.last, d.last), True)
    ]
    selected = [carry(d.selected[r]) for r in [*reports, d.last]]
    columns = [
        Column("average", "Average", [d.average.get(r, lift(1)) for r in reports], shown),
        Column("observed", "Observed y", [fit.observed.get(r) for r in reports], shown, "(1) − 1"),
        Column("fitted", "Fitted y", list(fit.fitted.values()), shown),
        Column("residual", "Residual", [fit.residuals.get(r) for r in reports], shown, "(2) − (3)"),
        Column("factor", "Fitted factor", [d.indicated[r] for r in reports], shown, "(3) + 1"),
        Column("selected", "Selected", selected, shown),
    ]
    notes = ["x is the report that a factor starts from."]
    if d.tail is None:
        notes.append(
            f"The fit takes the average at report {d.last} to be 1: no further development."
        )
    tables = [_coefficients(name, fit), Table(name, "Reports", rows, columns, "Fitted factors")]
    return Exhibit(name, "experience", f"Fitted {d.kind} development factors", tables, notes)


def tail(d: Development, settings: ExperienceSettings) -> Exhibit:
    assert d.tail
    name, fit, extended = f"{d.kind}.tail", d.tail.fit, d.tail.extended
    reports = list(fit.observed)
    points = [
        Column("average", "Average", [d.average[r] for r in reports], Format(settings.places)),
        Column("observed", "Observed ln(y)", list(fit.observed.values()), FINE, "ln((1) − 1)"),
        Column("fitted", "Fitted ln(y)", [fit.fitted[r] for r in reports], FINE),
        Column("residual", "Residual", list(fit.residuals.values()), FINE, "(2) − (3)"),
    ]
    basis = f"Product of 1 + y over reports {min(extended)} to {max(extended)}"
    beyond = [Column("factor", "Extended factor", list(extended.values()), FINE)]
    tables = [
        _coefficients(name, fit, Line("tail", "Tail factor", d.tail.factor, FINE, basis, True)),
        Table(name, "Report", rows_of(reports), points, "Points fitted"),
        Table(f"{name}.extended", "Report", rows_of(extended), beyond, "Extension", printed=False),
    ]
    note = (
        "y is the factor less 1, and x the report it starts from. Only factors above 1 are fitted."
    )
    return Exhibit(name, "experience", f"{d.kind.capitalize()} tail factor", tables, [note])
