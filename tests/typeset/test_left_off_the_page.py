"""Rows and steps that say nothing are left off the page, and prose repeats a table's rows."""

import re

import pytest
from worked import STEADY

from calc.exhibits import charting
from calc.exhibits.model import Column, Exhibit, Row, Table
from calc.figures.figure import given
from calc.figures.formats import CHANGE
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.exhibit_csv import exhibit_csv
from ratefiling.read.filing import load
from ratefiling.typeset import glossary, narrative
from ratefiling.typeset.book import Book, Edition
from ratefiling.typeset.shown import show


def test_a_row_that_is_off_the_page_stays_in_the_csv_file():
    rows = [Row("a", "Trend"), Row("b", "Benefits", on_page=False), Row("c", "Expenses")]
    steps = Column("step", "Step", [given(x) for x in ("0.02", "0", "-0.01")], CHANGE)
    table = Table("x.y", "Cause", rows, [steps, Column("why", "Why", ["Costs", "No law"])])
    shown = show(table, {("x.y", "c", "step"): "(a)"})
    assert shown.texts == [["+2.00%", "−1.00%"], ["Costs", ""]]
    assert shown.marks == {(1, 0): "(a)"}
    assert "x.y,b,Benefits,0.00,No law" in exhibit_csv(Exhibit("x.y", "", "", [table]))


def test_a_waterfall_has_no_bar_for_a_step_of_zero():
    chart = charting.steps("", "", [("Trend", 2.0), ("Benefits", -0.0), ("Expenses", -0.5)])
    assert [point[1:] for point in chart.points[1::2]] == [
        ("Trend", 2.0),
        ("Expenses", 1.5),
        ("Whole change", 1.5),
    ]


def supplement(tmp_path, text):
    folder = STEADY.write(tmp_path)
    (folder / "prose").mkdir()
    (folder / "prose" / "supplement.md").write_text(text, "utf-8")
    book = Book(load(folder), Edition(draft=False))
    html = narrative.render(book, glossary.terms(book), Cache(tmp_path / "cache", ""))["supplement"]
    return [
        [re.sub("<.*?>", "", cell) for cell in re.findall(r"<t[hd]\b.*?>(.*?)</t[hd]>", row)]
        for row in re.findall(r"(?s)<tr.*?</tr>", html)
    ]


def test_rows_are_repeated_and_blank_rows_and_columns_are_left_out(tmp_path):
    text = """\
::: {rows="kind"}
| Losses | Future | Ratio |
| --- | --- | --: |
| []{text="{each}-name"} | [x]{when="{each}-future"} | []{figure="{each}.loss-ratio" as="percent"} |
| [Never]{when="{each}-future"} | | 1 |
:::
"""
    assert supplement(tmp_path, text) == [
        ["Losses", "Ratio"],
        ["indemnity", "41.23%"],
        ["medical", "28.71%"],
    ]


def test_rows_without_a_table_are_a_fault(tmp_path):
    with pytest.raises(FilingError, match="line 1: a block with rows holds one table"):
        supplement(tmp_path, '::: {rows="kind"}\nWords.\n:::\n')
