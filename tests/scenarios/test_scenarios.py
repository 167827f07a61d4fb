"""Scenarios and tables of them give the figures of a filing that is changed so, and say so."""

import re
import shutil
from decimal import ROUND_HALF_UP, Decimal

import openpyxl
import pytest
from support import ROOT, append, cli, contents, convert_in_office, copy, edit, value
from untypeset import idle_workers, leave_out_typesetting

from calc.figures import operations as op
from ratefiling.build.live import Live
from ratefiling.build.record import input_digests
from ratefiling.build.request import Request
from ratefiling.build.update import Run
from ratefiling.cache import Cache
from ratefiling.commands.check import check
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.progress import Progress
from ratefiling.read.filing import load
from ratefiling.review import trace
from ratefiling.scenarios import tables
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.requested import exhibits_named
from ratefiling.variation import Variation
from ratefiling.workbook.cell_formulas import sheet_name
from ratefiling.workbook.cell_map import CellMap

LAE = "indication.loss_adjustment_expense"
TRENDS = ["experience.indemnity.selected_trend", "experience.medical.selected_trend"]
TARGET = "profit.selected_cost_of_capital"
QUOTE = '[]{figure="indication.indicated" scenario="more-expense"}'


def code_blocks(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(r"^```\w*\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.fixture
def folder(tmp_path):
    """The manual's small filing, whose loss ratio is 63%, with the manual's scenario and table."""
    (folder := tmp_path / "small" / "prose").mkdir(parents=True)
    names = ("premium.csv", "combined.csv", "filing.yml")
    for name, text in zip(names, code_blocks("inputs.md"), strict=False):
        (folder.parent / name).write_text(text, "utf-8")
    append(folder.parent / "filing.yml", code_blocks("scenarios.md")[0])
    return folder.parent


def write(folder, text, name="indication.after.md"):
    (folder / "prose" / name).write_text(text + "\n", "utf-8")


def book_of(folder):
    return Book(load(folder), Edition(draft=False))


def faults(folder):
    with pytest.raises(FilingError) as caught:
        check(folder)
    return str(caught.value)


def line_of(folder, text):
    lines = (folder / "filing.yml").read_text("utf-8").splitlines()
    return next(n for n, line in enumerate(lines, 1) if text in line)


def published(folder, cache="cache"):
    out = folder.with_name("out")
    run = Run(folder, input_digests(folder), Request(), idle_workers(), Progress(quiet=True))
    run.publish(out, Cache(folder.with_name(cache), ""))
    made = contents(out)
    shutil.rmtree(out)
    return made


def test_each_cell_of_the_manuals_table_is_the_indication_by_hand(folder):
    exhibit = tables.exhibit(load(folder), "expenses")
    (table,) = exhibit.tables
    cells = {each.name: each.figure.value for each in table.entries()}
    assert cells == {
        f"scenarios.expenses.{lae}.{ratio}": (Decimal(63) * (100 + lae) / 100 / ratio - 1).quantize(
            Decimal("0.0001"), ROUND_HALF_UP
        )
        for lae in (10, 15, 20)
        for ratio in (63, 70, 72)
    }
    assert table.marks == {("15", "70"): "As filed."}


def test_a_cells_trace_gives_a_command_that_derives_it(folder):
    said = cli("explain", "--filing", folder, "--figure", "scenarios.expenses.20.63")
    command = re.search(r"run: ratefiling (.*) \(filing.yml", said)[1].split()
    derived = cli(*(folder if each == "FOLDER" else each for each in command))
    assert "= +20.00%" in said.splitlines()[0] and "indicated = +20.00%" in derived


def test_tables_writes_each_table_and_runs_a_scenario(folder, tmp_path):
    cli("tables", "--filing", folder, "--out", tmp_path / "csv")
    written = (tmp_path / "csv" / "scenarios.expenses.csv").read_text("utf-8")
    assert "scenarios.expenses,20,20%,20.00,8.00,5.00" in written
    ask = ("explain", "--filing", folder, "--figure", "indication.indicated", "--scenario")
    assert "indicated = +8.00%" in cli(*ask, "More expense")
    assert "did you mean more-expense?" in cli(*ask, "more-expenses", fails=True)


def test_a_scenarios_figure_is_traced_to_its_line_and_then_into_the_filing(folder):
    write(folder, QUOTE)
    ledger = book_of(folder).ledger
    entry = ledger.find("scenario-more-expense--indication.indicated")
    steps = "\n".join(trace.explain(entry, ledger))
    assert entry.figure.value == Decimal("0.08")
    assert "Scenario “more-expense”" in steps.splitlines()[1]
    assert f"filing.yml, line {line_of(folder, 'more-expense')}, scenario more-expense" in steps
    assert "Input: premium.csv, row 4" in steps
    added = [name for name in ledger.exhibits if name.startswith("scenario")]
    assert added == ["scenario-more-expense--indication.change"]
    assert "20% in place of 15%" in ledger.exhibits[added[0]].notes[0]


def test_a_scenario_that_no_prose_names_changes_no_exhibit(folder):
    def exhibits():
        return {name: exhibit_csv(x) for name, x in book_of(folder).ledger.exhibits.items()}

    with_scenarios = exhibits()
    edit(folder / "filing.yml", code_blocks("scenarios.md")[0], "")
    assert exhibits() == with_scenarios


def test_prose_embeds_exhibits_and_the_workbook_works_them(folder, monkeypatch, tmp_path):
    leave_out_typesetting(monkeypatch)
    more = "  late: {tables.combined.2023.2: 700000, experience.combined.selected_trend: 1%}\n"
    edit(folder / "filing.yml", "scenarios:\n", "scenarios:\n" + more)
    others = '::: {exhibit="combined.triangle"}\n:::\n\n'
    others += '::: {exhibit="indication.change" scenario=late}\n:::'
    ref = 'See []{ref="indication.change" scenario="late"}.'
    write(folder, "\n".join([code_blocks("scenarios.md")[1], others, "", ref]))
    made, book = published(folder), book_of(folder)
    page = made["site/book/indication.html"].decode()
    assert 'f=scenario-more-expense--indication.change.indicated">+8.00%' in page
    assert f"Exhibit&nbsp;{book.numbers['scenario-late--indication.change']}<" in page.replace(
        "\xa0", "&nbsp;"
    )
    for name in ("scenarios.expenses", "in-indication--combined.triangle"):
        assert page.count(f'id="{name}"') == 1 and name in book.numbers
    assert "scenario-late--combined.triangle" in set(book.exhibits) - set(book.numbers)

    # The premium is the filing's own cell, so a change to it in the workbook reaches the scenario.
    (tmp_path / "filing.xlsx").write_bytes(made["filing.xlsx"])
    workbook, places = openpyxl.load_workbook(tmp_path / "filing.xlsx"), CellMap(book)

    def cell(sheets, entry):
        sheet, row, column = places.address(entry)
        return sheets[sheet_name(book.printed[sheet].name)].cell(row + 1, column + 1)

    premium = book.filing.chapters.inputs.experience.premium[2024]
    cell(workbook, book.ledger.homes[premium]).value = 1_000_000
    workbook.save(tmp_path / "changed.xlsx")
    convert_in_office(tmp_path / "changed.xlsx", "xlsx", tmp_path / "worked", tmp_path)
    worked = openpyxl.load_workbook(tmp_path / "worked" / "changed.xlsx", data_only=True)
    name = "scenario-more-expense--indication.indicated"
    by_hand = (0.63 + 0.63 + 0.756) / 3 * 1.20 / 0.70 - 1
    assert cell(worked, book.ledger.find(name)).value == pytest.approx(by_hand, abs=5e-5)
    edit(folder / "premium.csv", "1200000", "1000000")
    late = load(folder, book.filing.scenarios["late"].variation)
    found = cell(worked, book.ledger.find("scenario-late--indication.indicated")).value
    assert found == pytest.approx(float(value(late, "indication.indicated")))


def test_a_build_and_watch_follow_prose_that_comes_to_name_a_scenario(folder, monkeypatch):
    leave_out_typesetting(monkeypatch)
    live = Live(folder, Cache(folder.with_name("watched"), ""), None)
    for text, expected in [
        ('[]{figure="indication.indicated"}', ">+3.50%<"),
        (QUOTE, ">+8.00%<"),
        (f'{QUOTE}\n\n::: {{exhibit="scenarios.expenses"}}\n:::', ">+20.00%<"),
    ]:
        write(folder, text)
        live.refresh()
        assert expected in published(folder)["site/book/indication.html"].decode()
        assert expected in live.files["book/indication.html"]()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            QUOTE.replace("more-", "mor-"),
            "no scenario named mor-expense; did you mean more-expense?",
        ),
        (
            QUOTE.replace("indicated", "indicatd"),
            "under the scenario more-expense; did you mean indication.indicated?",
        ),
        ('::: {scenario="more-expense"}\nWords.\n:::', "give scenario beside each figure"),
        ('[]{text="state" scenario="more-expense"}', "give scenario beside each figure"),
        ('::: {exhibit="scenarios.expense"}\n:::', "no exhibit named scenarios.expense"),
    ],
)
def test_prose_never_falls_back_on_the_filed_figure(folder, text, message):
    write(folder, "Words.\n\n" + text)
    said = faults(folder)
    assert "indication.after.md, line 3" in said and message in said


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("expense: 20%}", "expense: 20}", "scenario more-expense"),
        ("expense: 20%}", "expens: 20%}", "did you mean loss_adjustment_expense?"),
        (f"{{{LAE}: 20%}}", "{title: Nothing}", "give its changes as keys"),
        (f"{{{LAE}: 20%}}", "{experience.combined: {tail: none}}", "lose its selected_trend"),
        ("figure: indication.indicated", "figure: indication.indicatd", "did you mean"),
        ("[63%, 70%, 72%]", "[63%, 63.0%, 63%]", "is too like"),
        (f"{{setting: {LAE}, values: [10%, 15%, 20%]}}", "[filed, less]", "no scenario named less"),
        (
            "indication.permissible_loss_ratio, values: [63",
            f"{LAE}, values: [63",
            "on one side only",
        ),
    ],
)
def test_check_reports_a_fault_at_its_line(folder, old, new, message):
    edit(folder / "filing.yml", old, new)
    said = faults(folder)
    assert message in said and f"line {line_of(folder, new)}," in said


def test_a_table_names_the_case_that_fails_and_has_a_limit(folder):
    edit(folder / "filing.yml", "[63%, 70%, 72%]", "[63%, 7000%]")
    assert "the case in row 10% and column 7000% cannot be calculated" in faults(folder)
    edit(folder / "filing.yml", "[10%, 15%, 20%]", str([f"{n}%" for n in range(51)]))
    assert "the table has 102 cases; the limit is 100" in faults(folder)


def test_a_table_and_a_scenario_equal_filings_that_are_read_afresh(tmp_path):
    folder = copy("example", tmp_path)
    append(folder / "filing.yml", code_blocks("scenarios.md")[2] + code_blocks("scenarios.md")[3])
    edit(folder / "filing.yml", "points: 10", "points: 8")  # a year is to be left out
    filing = load(folder)
    (table, _) = tables.exhibit(filing, "trend-and-profit").tables
    cells = {each.name.split(".", 2)[2]: each.figure.value for each in table.entries()}
    for trend, target in [(3, 11)]:
        flags = [f"{each}={trend}%" for each in TRENDS] + [f"{TARGET}={target}%"]
        afresh = load(folder, Variation.of_flags(flags)).chapters
        assert cells[f"{trend}.{target}"] == afresh.indication.indicated.value
    assert len(set(cells.values())) == 9

    flags = ["experience.exclude_years+=2021", f"{TRENDS[0]}=0%", f"{TRENDS[1]}=1%"]
    afresh = load(folder, Variation.of_flags(flags))
    made = exhibits_named(filing, ["scenario-question-3--rates.comparison"])
    filing.ledger.add(made)
    assert not any("triangle" in each.name or "irr." in each.name for each in made)
    entries = [x for each in made for table in each.tables for x in table.entries()]
    assert len(entries) > 1000
    for entry in entries:
        assert entry.figure.value == value(afresh, entry.name.partition("--")[2]), entry.name
    typed = {str(x.figure.source) for x in entries if x.figure.operation is op.INPUT}
    assert all("scenario question-3" in each for each in typed)


def side_by_side(folder, rows, scenario="{experience.exclude: []}"):
    """Each row's label and indication, and the rows' heading."""
    edit(folder / "filing.yml", "scenarios:\n", f"scenarios:\n  a: {scenario}\n")
    append(folder / "filing.yml", f"  t: {{figure: indication.indicated, rows: {rows}}}\n")
    table = tables.exhibit(load(folder), "t").tables[0]
    cells = zip(table.rows, table.columns[0].cells, strict=True)
    return {row.label: float(cell) for row, cell in cells}, table.stub


@pytest.mark.parametrize(
    ("scenario", "indicated"),
    [
        ("{experience.exclude_years+: [2022, 2023]}", 0.035),
        ("{experience.combined.selected_trend: {value: 0%, reason: Flat.}}", 0.035),
        (f"{{experience.exclude: [], {LAE}: 20%}}", 0.08),
    ],
)
def test_a_table_takes_scenarios_that_change_lists_and_groups(folder, scenario, indicated):
    found, _ = side_by_side(folder, "{scenarios: [as filed, a]}", scenario)
    assert found == {"As filed": 0.035, "a": indicated}


def test_a_tables_values_may_be_lists(folder):
    """Premium of 1,000,000 raises the loss ratio of 2024 from 63% to 75.6%."""
    edit(folder / "premium.csv", "1200000", "1000000")
    rows = "{setting: experience.exclude_years+, values: [2024, [2022, 2024], [2022, 2023]]}"
    found, _ = side_by_side(folder, rows)
    assert list(found) == ["2024", "2022; 2024", "2022; 2023"]
    assert list(found.values()) == [0.035, 0.035, 0.242]  # 75.6% × 1.15 ÷ 70% − 1


def test_a_tables_heads_say_whose_setting_it_is_and_what_was_filed(folder):
    rows = "{setting: experience.combined.selected_trend, values: [as filed, {value: 1%}]}"
    found, heading = side_by_side(folder, rows)
    assert list(found) == ["0%, as filed", "1%"]
    assert heading.lower().startswith("combined") and heading.endswith("selected annual trend")
