"""Write a filing's CSV files: its exhibits, its rates and its risks' modifications."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from string import ascii_uppercase

from calc.exhibits.manual.manual_pages import rating_format
from calc.exhibits.model import Exhibit
from calc.figures.formats import WHOLE, Format
from calc.filing import Chapters
from calc.manual.schedule import LOSS_COST, RATE
from calc.steps.modifications import modifications_of
from ratefiling import outputs
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import as_text, csv_text, exhibit_csv
from ratefiling.paths import RATES_FILE
from ratefiling.read.filing import Filing


def rates_csv(c: Chapters) -> str:
    """A row for each class of each schedule, for a policy system to load."""
    beside = [c.rating_values(s) for s in c.schedules]
    keys = list(dict.fromkeys(key for each in beside for key in (RATE, LOSS_COST, *each)))
    heads = ["company", "effective", "class", "mark", "basis", *keys, "minimum_premium"]
    rows: list[list[object]] = [[*heads, "companion", "hazard_group", "industry_group", "name"]]
    for s, own in zip(c.schedules, beside, strict=True):
        values = {**own, s.holds: s.proposed}
        company = s.company
        if not company and c.classes and s is not c.schedules[0]:
            company = "residual market"
        for e in s.entries:
            digits, shown = e.code.rstrip(ascii_uppercase), Format(max(2, e.places))
            if e.individually_rated:
                basis = "individual"
            elif e.per_capita:
                basis = "per_capita"
            else:
                basis = "payroll"
            figures = [(values.get(key, {}).get(e.code), shown) for key in keys]
            figures = [
                (x, style if key in (RATE, LOSS_COST) else rating_format(key, [x], style))
                for key, (x, style) in zip(keys, figures, strict=True)
            ]
            figures.append((s.minimums.get(e.code), WHOLE))
            words = (e.companion.rstrip(ascii_uppercase), e.hazard_group, e.industry_group, e.name)
            rows.append(
                [
                    *(
                        as_text(company),
                        c.inputs.about.effective,
                        digits,
                        e.label[len(digits) :],
                        basis,
                    ),
                    *(f"{style.number(x.value):f}" if x else "" for x, style in figures),
                    *map(as_text, words),
                ]
            )
    return csv_text(rows)


def beside_tables(filing: Filing) -> dict[str, str]:
    """The files that go with the exhibits' CSV files: the rates, and a variation's notice.

    The notice has a file of its own, so that the tables hold nothing but data.
    """
    notice = filing.variation.notice()
    found = {RATES_FILE: rates_csv(filing.chapters)} if filing.chapters.schedules else {}
    return found | ({"VARIATION.txt": f"{notice}\n"} if notice else {})


def of_risks(c: Chapters) -> dict[str, str]:
    """The file of each risk's modification. It names employers, so the site never has it."""
    if (found := modifications_of(c)) is None:
        return {}
    rows = found.listing()
    names = {key: rows[key].map(as_text) for key in found.risks.names}
    text = rows.assign(**names).to_csv(index=False, float_format="%.15g", lineterminator="\n")
    return {"modifications.csv": text}


def write_tables(
    filing: Filing, folder: Path, say: outputs.Say, more: Sequence[Exhibit] = ()
) -> int:
    """Write a CSV for each exhibit and any `more`. Those of an earlier run are removed."""
    outputs.check_place(folder)
    try:
        _ = filing.in_force
    except FilingError as error:
        say(f"The comparisons with the filing in force are left out, because of this.\n{error}")
    made = {f"{exhibit.name}.csv": exhibit_csv(exhibit) for exhibit in (*filing.exhibits, *more)}
    outputs.write_set(
        folder, "tables", made | beside_tables(filing) | of_risks(filing.chapters), say
    )
    return len(made)
