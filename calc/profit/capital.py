"""What investors require, and how much surplus they must put up."""

from __future__ import annotations

from calc.exhibits.model import Column, Exhibit, Line, Table, listing, rows_of
from calc.figures.choices import select
from calc.figures.figure import Figure, MethodError
from calc.figures.formats import CENTS, PERCENT, WHOLE
from calc.figures.functions import mean, rounded, total
from calc.profit.inputs import ProfitInputs
from calc.profit.returns import source_note

MEASURES = {
    "beta": ("", "Beta"),
    "dividend_yield": ("", "Dividend yield"),
    "past_dividends": ("Past growth", "Dividends"),
    "past_earnings": ("Past growth", "Earnings"),
    "forecast_earnings": ("Forecast growth", "Earnings"),
    "forecast_dividends": ("Forecast growth", "Dividends"),
    "forecast_retained": ("Forecast growth", "Retained to equity"),
}
RESERVES = {"losses": "Unpaid losses", "lae": "Unpaid LAE", "unearned": "Unearned premium"}


def discounted_cash_flow(dividend_yield: Figure, growth: Figure) -> Figure:
    """K = Y × (1 + G ÷ 2) + G."""
    return dividend_yield * (1 + growth / 2) + growth


def cost_of_capital(inputs: ProfitInputs) -> tuple[Figure, Exhibit]:
    """The mean of CAPM and the forecast DCF. A company's blank measure is left out of its mean."""
    settings, market, companies = inputs.settings, inputs.settings.market, inputs.companies
    cells = {key: [company.get(key) for company in companies.values()] for key in MEASURES}
    if empty := [key for key, column in cells.items() if not any(column)]:
        raise MethodError("companies", f"no company has {', '.join(empty)}; give at least one")
    m = {key: mean(filter(None, column)) for key, column in cells.items()}
    beta = rounded(m["beta"], 2)
    growth = {
        "Forecast": mean([m["forecast_earnings"], m["forecast_dividends"], m["forecast_retained"]]),
        "Historical": mean([m["past_earnings"], m["past_dividends"]]),
        "Dividends only": mean([m["past_dividends"], m["forecast_dividends"]]),
    }
    dcf = {form: discounted_cash_flow(m["dividend_yield"], g) for form, g in growth.items()}
    capm = market.risk_free + beta * market.equity_premium
    indicated = rounded(mean([capm, dcf["Forecast"]]), settings.places)
    target = select(indicated, settings.selected_cost_of_capital)

    name = "profit.capital"
    by_company = [
        Column(
            key.replace("_", "-"),
            label,
            [*cells[key], m[key]],
            CENTS if key == "beta" else PERCENT,
            "",
            spanner,
        )
        for key, (spanner, label) in MEASURES.items()
    ]
    by_form = [
        Column("growth", "Growth", list(growth.values()), PERCENT),
        Column(
            "cost", "Cost of capital", list(dcf.values()), PERCENT, "mean (2) × (1 + (8) ÷ 2) + (8)"
        ),
    ]
    lines = [
        Line("risk-free", "Risk-free rate", market.risk_free, PERCENT),
        Line("beta", "Mean beta", beta, CENTS, "Rounded"),
        Line("premium", "Equity risk premium", market.equity_premium, PERCENT),
        Line("capm", "CAPM cost of capital", capm, PERCENT, "(1) + (2) × (3)"),
        Line("dcf", "DCF cost of capital", dcf["Forecast"], PERCENT, "Forecast form"),
        Line("indicated", "Indicated cost of capital", indicated, PERCENT, "((4) + (5)) ÷ 2"),
        Line("selected", "Target rate of return", target, PERCENT, total=True),
    ]
    tables = [
        Table(f"{name}.companies", "Company", rows_of(companies, "Mean"), by_company),
        Table(f"{name}.dcf", "Form", rows_of(growth), by_form, "Discounted cash flow", 8),
        listing(name, lines, "Target"),
    ]
    notes = source_note(settings.sources.companies)
    return target, Exhibit(name, "profit", "Cost of capital", tables, notes)


def reserve_to_surplus(inputs: ProfitInputs) -> tuple[Figure, Exhibit]:
    """All years' reserves ÷ all years' surplus, to two places."""
    years = sorted(inputs.reserves, reverse=True)
    cells = {key: [inputs.reserves[year][key] for year in years] for key in (*RESERVES, "surplus")}
    cells = {key: [*column, total(column)] for key, column in cells.items()}
    reserves = [total(row) for row in zip(*(cells[key] for key in RESERVES), strict=True)]
    ratios = [rounded(r / s, 2) for r, s in zip(reserves, cells["surplus"], strict=True)]
    ratio = select(ratios[-1], inputs.settings.selected_reserve_to_surplus)
    if not ratio.value:
        raise MethodError(
            "reserves", "the reserve-to-surplus ratio is zero; check the table's units"
        )
    name = "profit.leverage"
    columns = [
        *(Column(key, label, cells[key], WHOLE, "", "Reserves") for key, label in RESERVES.items()),
        Column("reserves", "Total", reserves, WHOLE, "(1) + (2) + (3)", "Reserves"),
        Column("surplus", "Policyholder surplus", cells["surplus"], WHOLE),
        Column("ratio", "Reserves to surplus", ratios, CENTS, "(4) ÷ (5)"),
    ]
    table = Table(name, "Year", rows_of(years, "Total"), columns)
    notes = source_note(inputs.settings.sources.reserves)
    return ratio, Exhibit(name, "profit", "Reserve-to-surplus ratio", [table], notes)
