"""Answering warnings, and the differences that rounding explains. All data here are synthetic."""

import ast
import re
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from small import PREMIUM, premium, wide, write
from support import DATA, append, build, cli, copy, edit, faults

from calc.audit import finding, findings
from calc.audit.finding import IMPLAUSIBLE, NOT_READ, Finding
from calc.audit.rounding import Amount, differ
from calc.exhibits.summary import finding_list
from calc.figures.figure import given
from calc.figures.functions import total
from ratefiling.commands.check import check, checked_book, require_answers
from ratefiling.compare.report import Comparison
from ratefiling.compare.results import headline_lines
from ratefiling.errors import FilingError
from ratefiling.read.filing import load
from ratefiling.review.intake import quick_warnings
from ratefiling.scaffold.roll_forward import roll_forward
from ratefiling.variation import Variation

ROOT = Path(__file__).parents[2]
SMALL = "Premium is 650 dollars a year"


def small_book(folder, more=""):
    """Its one warning is that the amounts look to be in thousands."""
    triangles = {kind: wide(kind, 1) for kind in ("indemnity", "medical")}
    return write(folder, more, premium=premium(1), **triangles)


def said(folder, *flags):
    return "\n".join(check(folder, Variation.of_flags(flags)))


def keys(text):
    return re.findall(r"\(key: ([a-z0-9-]+)\)", text)


def answer_all(folder, reason="It is a small book."):
    found = keys(said(folder))
    append(folder / "filing.yml", "answers:\n" + "".join(f"  {k}: '{reason}'\n" for k in found))
    return found


def test_every_warning_has_a_code_that_the_manual_lists():
    sources = [
        *(ROOT / "calc/audit").glob("*.py"),
        *(ROOT / "ratefiling/review").glob("*.py"),
        ROOT / "ratefiling/read/settings/filing_yml.py",
    ]
    codes = []
    for path in sources:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Finding":
                topic = getattr(finding, getattr(node.args[0], "id", ""), None)
                if topic in finding.WARNINGS:
                    given_ = {each.arg: each.value for each in node.keywords}
                    assert {"code", "facts"} <= set(given_), f"{path.name}, line {node.lineno}"
                    codes.append(given_["code"].value)
    manual = (ROOT / "docs/review.md").read_text("utf-8")
    assert len(set(codes)) == len(codes) > 40
    assert [each for each in codes if not re.fullmatch(r"[a-z]+(-[a-z]+)+", each)] == []
    assert [each for each in codes if f"| `{each}` |" not in manual] == []


def test_every_warning_of_the_reader_has_a_code_that_the_manual_lists():
    text = "".join(path.read_text("utf-8") for path in (ROOT / "ratefiling/read").rglob("*.py"))
    codes = set(re.findall(r'(?:TableWarning\(|\.warn\(|_finding\(|code=)\s*"([a-z-]+)"', text))
    manual = (ROOT / "docs/review.md").read_text("utf-8")
    assert len(codes) > 30
    assert [each for each in sorted(codes) if f"| `{each}` |" not in manual] == []


def test_an_answer_about_a_table_stands_when_it_moves_and_lapses_when_its_values_change(tmp_path):
    rows = [["date", "change", "State"], ["2020-01-01", "4%", "NC"], ["2021-01-01", "1%", "SC"]]
    answer_all(write(tmp_path, rate_changes=rows))
    edit(tmp_path / "rate_changes.csv", "date", "Rate history\ndate")
    assert keys(said(tmp_path)) == []
    edit(tmp_path / "rate_changes.csv", "SC", "VA")
    assert "lapsed" in said(tmp_path)


def test_a_warning_without_a_code_takes_its_topic():
    assert re.fullmatch("data-not-read-[0-9a-f]{8}", Finding(NOT_READ, "Words.").key)


def test_the_key_in_the_manual_stays_valid(tmp_path):
    """Filings store keys, so a release must not change them."""
    (key,) = keys(said(small_book(tmp_path)))
    assert key in (ROOT / "docs/review.md").read_text("utf-8")


def test_what_the_terminal_offers_can_be_pasted(tmp_path):
    folder = small_book(tmp_path / "filing")
    before = cli("check", "--filing", folder, "--strict", fails=True)
    assert SMALL in before and "1 unanswered warning" in before
    pasted = re.search(r'^answers:\n  \S+: ""$', before, re.MULTILINE)[0]
    append(folder / "filing.yml", f"{pasted}\n")
    assert re.search("line 18, answers.premium-in-thousands-.*needs a reason", faults(folder))
    edit(folder / "filing.yml", '""', '"It is a small book."')
    after = cli("check", "--filing", folder, "--strict")
    assert SMALL not in after and "1 warning answered" in after
    assert quick_warnings(load(folder)) == []


@pytest.mark.parametrize("written", ["a-key:", "a-key: ' '", "a-key: [x]", "- a-key: Why.", "Why."])
def test_an_answer_that_cannot_be_read_is_a_fault(tmp_path, written):
    assert re.search("line 1[78], answers", faults(write(tmp_path, f"answers:\n  {written}\n")))


def test_an_answer_outlives_harmless_changes(tmp_path):
    rows = premium()
    rows[3][1] *= 1000
    folder = write(tmp_path / "filing", premium=rows)
    assert "premium.csv, row 4" in said(folder)
    answer_all(folder)
    moved = shutil.move(folder, tmp_path / "moved")
    edit(moved / "premium.csv", "year,", "Premium by year\n\nyear,")
    edit(moved / "premium.csv", "640000000", "640000000.00")
    edit(moved / "filing.yml", "format", "# A comment.\nformat")
    after = said(moved, "title=Another title")
    assert keys(after) == [] and "note:" not in after


def test_an_answer_lapses_when_its_facts_change(tmp_path):
    (old,) = answer_all(small_book(tmp_path))
    edit(tmp_path / "premium.csv", "700", "701")  # which leaves the warning's words as they were
    for text in (said(tmp_path), "\n".join(quick_warnings(load(tmp_path)))):
        assert SMALL in text and keys(text) != [old]
        assert "has lapsed, because the facts have changed: “It is a small book.”" in text
        assert "note:" not in text and "Add under answers" in text


def test_a_lapsed_answer_is_not_quoted_for_another_subject(tmp_path):
    def with_factors(*factors):
        rows = zip(premium(), ["premium_development", *factors], strict=True)
        return [[*row, factor] for row, factor in rows]

    write(tmp_path, premium=with_factors(0.4, 1, 1, 1, 1, 1))
    edit(tmp_path / "filing.yml", "format: 1", "format: 2")
    answer_all(tmp_path)
    settings = (tmp_path / "filing.yml").read_text("utf-8")
    write(tmp_path, premium=with_factors(1, 0.4, 1, 1, 1, 1))
    (tmp_path / "filing.yml").write_text(settings, "utf-8")
    text = said(tmp_path)
    assert (
        "premium_development of 2019" in text and "lapsed" not in text and "can be removed" in text
    )


def test_an_idle_answer_is_noted_only_where_all_warnings_are_known(tmp_path):
    folder = write(tmp_path, "answers:\n  prose-not-in-book-12345678: Old.\n")
    assert "note: filing.yml, line 18, answers.prose-not-in-book-12345678" in said(folder)
    require_answers(checked_book(folder))
    assert quick_warnings(load(folder)) == []


def test_a_bare_code_is_told_its_key(tmp_path):
    text = said(small_book(tmp_path, "answers:\n  premium-in-thousands: Small.\n"))
    assert f"write the full key, {keys(text)[0]}" in text


def test_a_reason_that_a_comment_cuts_short_draws_a_warning(tmp_path):
    (key,) = keys(said(small_book(tmp_path)))
    append(tmp_path / "filing.yml", f"answers:\n  {key}: See memo #4.\n")
    assert "'#4.' is not read" in said(tmp_path)


def test_set_gives_and_removes_an_answer(tmp_path):
    (key,) = keys(said(small_book(tmp_path)))
    assert SMALL not in said(tmp_path, f"answers.{key}=Small.")
    answer_all(tmp_path)
    assert SMALL in said(tmp_path, f"answers.{key}=null")


def test_answers_are_no_input_of_the_method_and_are_not_rolled_forward(tmp_path):
    plain, answered = small_book(tmp_path / "plain"), small_book(tmp_path / "answered")
    answer_all(answered)
    changes = Comparison(load(plain), load(answered), ("a", "b")).inputs
    assert {each.section for each in changes} == {"Answers to warnings"}
    assert headline_lines(load(plain), load(answered)) == headline_lines(load(plain), load(plain))
    roll_forward(answered, "2027-01-01", str(tmp_path / "next"))
    assert "answers" not in (tmp_path / "next/filing.yml").read_text("utf-8")


def test_a_long_topic_hides_no_warning(tmp_path):
    folder = write(tmp_path)
    (folder / "prose").mkdir()
    for number in range(30):
        (folder / f"prose/draft{number}.docx").write_text("Words.")
    assert "And 5 more" in "\n".join(checked_book(folder).warnings)
    found = answer_all(folder)
    assert len(set(found)) == 30
    require_answers(checked_book(folder))
    edit(folder / "filing.yml", f"  {found[-1]}:", "  #")
    with pytest.raises(FilingError, match="1 unanswered"):
        require_answers(checked_book(folder))
    assert keys("\n".join(checked_book(folder).warnings)) == found[-1:]


def test_a_long_topic_does_not_move_the_names_of_later_figures():
    found = [Finding(IMPLAUSIBLE, f"Number {n}.") for n in range(30)]
    found.append(Finding("Poor fits", "Last.", given(Decimal(1))))
    (exhibit,) = finding_list.exhibits(findings.by_topic(found))
    assert [each.name for each in exhibit.tables[0].entries()] == ["findings.list.27.figure"]


def test_build_and_archive_of_a_final_filing_end_with_what_is_unanswered(tmp_path, page):
    folder, reason = small_book(tmp_path / "filing"), "<b>Small</b> *book* {{< x >}} $1$"
    answer_all(folder, reason)
    edit(folder / "filing.yml", "nature:", "status: final\nnature:")
    archive = ("archive", "--filing", folder, "--store", tmp_path / "store")
    texts = [build(folder, tmp_path / "out"), build(folder, tmp_path / "out")]
    texts += [cli(*archive), cli(*archive)]
    assert "up to date" in texts[1] and "no new version" in texts[3]
    assert all(text.endswith("; 1 open warning\n") for text in texts[:2])
    for text, summary_lines in zip(texts, (2, 2, 0, 0), strict=True):
        heading, warning, _, pasted = text.splitlines()[-4 - summary_lines :][:4]
        assert "final, but has 1 unanswered warning" in heading and SMALL not in text
        assert text.count("disclosures are blank") == 1 and keys(warning)[0] in pasted
    page.goto((tmp_path / "out/filing/site/book/findings.html").as_uri())
    assert reason in page.locator("tr", has_text=SMALL).inner_text()


def test_a_warning_of_archive_can_be_answered(tmp_path):
    folder = write(tmp_path, notes="words")
    found = checked_book(folder).of_archiving
    assert [each.code for each in found] == ["archive-of-draft", "archive-of-unread-files"]
    append(folder / "filing.yml", f"answers:\n  {found[1].key}: Kept on purpose.\n")
    book = checked_book(folder)
    assert book.warnings == []
    assert [each.answer for each in book.findings if each.is_warning] == ["Kept on purpose."]


def amount(*cells):
    return Amount(total([given(Decimal(each)) for each in cells]))


@pytest.mark.parametrize(
    ("first", "second", "is_real"),
    [
        ([1003], [1000], False),
        ([1007], [1000], True),
        ([0], [56], True),
        ([101] * 100, [10_109], False),  # a hundred cells may be out by 10
        ([101] * 100, [10_115], True),
        ([12_000, 7000, 31_000], [51_400], False),  # three cells in thousands, by 1,500
        ([12_000, 7000, 31_000], [51_600], True),
        ([50_000], [50_400], True),  # one round amount shows no rounding
    ],
)
def test_rounding_explains_only_so_much(first, second, is_real):
    assert differ(amount(*first), amount(*second)) is is_real


@pytest.mark.parametrize(("more", "is_real"), [(3, False), (499, False), (1501, True)])
def test_premium_in_thousands_is_held_against_its_triangle(tmp_path, more, is_real):
    rows = [[y, *[1000 * x + more] * (2024 - y)] for y, x in PREMIUM.items()]
    folder = write(tmp_path, premium_triangle=[["year", *range(1, 7)], *rows])
    edit(folder / "filing.yml", "format: 1", "format: 2")
    assert ("at the latest report of its triangle" in said(folder)) is is_real


def test_table_v_is_raised_only_for_real_differences(tmp_path):
    def raised(folder):
        return " ".join(map(str, findings.find(load(folder).chapters)))

    # 253,400 against 253,249, over four injury types that are each rounded to hundreds.
    assert "in the total table" not in raised(DATA / "2004-12-01")
    folder = copy("2006-12-01", tmp_path)
    assert "96,900 for 2003 in the total table, and 97,786" in raised(folder)
    assert "154,749 in the triangle and 155,214 in Table V" in raised(folder)
    edit(folder / "medical.csv", "154749", "155211")
    assert "Reported medical for 2002" not in raised(folder)
