"""Quarto's markup, a filing's own chapters and tables, attachments, and the filing in force."""

import re
import shutil

import authored
import openpyxl
import pikepdf
import pytest
from authored import BOOK, READS
from support import ROOT, append, build, cli, copy, edit, pdf_pages, program, run
from test_multiplier import CARRIER

from ratefiling.commands.check import check
from ratefiling.errors import FilingError
from ratefiling.read.filing import load
from ratefiling.scaffold.roll_forward import roll_forward
from ratefiling.site.search_index import plain
from ratefiling.typeset.shown import show


def squeezed(text):
    return re.sub(r"\s", "", text)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = authored.write(tmp_path_factory.mktemp("authored"))
    assert build(folder, folder.parent / "out").endswith("; no open warnings\n")
    return folder.parent / "out" / folder.name


def test_the_site_and_the_pdf_have_the_same_text(out):
    site = plain((out / "site" / "book" / "our-method.html").read_text("utf-8"))
    pdf = run(program("pdftotext"), "-raw", out / "filing.pdf", "-")
    for text, own, other in ((site, "on screen", "on paper"), (pdf, "on paper", "on screen")):
        assert [each for each in READS if squeezed(each) not in squeezed(text)] == []
        assert f"Read {own}." in text
        assert other not in text
    everything = [
        pdf,
        *(path.read_text("utf-8") for kind in ("html", "js") for path in out.rglob(f"*.{kind}")),
    ]
    assert not any("Secret" in each for each in everything)


def test_every_link_of_the_pdf_leads_to_its_page(out):
    pages = pdf_pages(out / "filing.pdf")
    with pikepdf.open(out / "filing.pdf") as pdf:
        links = {
            str(link.NM): pages[pikepdf.Page(link.Dest[0]).index]
            for page in pdf.pages
            for link in page.get("/Annots", ())
        }
    assert re.search(r"3\. Third\s+4\. Fourth", "".join(pages))
    assert "In round dollars." in links["our-method:fn1"]
    assert "Here." in links["rates:fn1"]
    assert "Later words" in links["rates:sec-later"]
    assert "Mahler, Howard" in links["our-method:ref-mahler"]
    assert "Peers compared" in links["our-method:tbl-peers"]


def test_parts_appendices_and_attachments_are_indexed_and_numbered(out):
    pages = pdf_pages(out / "filing.pdf")
    with pikepdf.open(out / "filing.pdf") as pdf, pdf.open_outline() as outline:
        marks = {each.title: [child.title for child in each.children] for each in outline.root}
    assert marks["Support"] == ["Our method", "Loss cost multiplier", "Proposed rates"]
    assert list(marks)[-1] == "Appendix A. State form"
    assert re.search(r"Exhibit 3 +Peer multipliers", pages[1])
    assert re.search(rf"State form[ .]+{len(pages) - 1}\n", pages[1])
    assert "Filled in" in pages[-2]
    assert f"Page {len(pages)} of {len(pages)}" in pages[-1]
    assert "The data received" not in "".join(pages[:2])


def test_the_page_works_in_a_browser(out, page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto((out / "site" / "book" / "our-method.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].every(each => each.naturalWidth)")
    assert page.get_by_alt_text(r"Z=\sqrt{n/N}").is_visible()
    page.get_by_role("link", name="Later words").click()
    assert page.url.endswith("rates.html#sec-later")
    page.go_back()
    page.get_by_role("link", name="the form", exact=True).click()
    address = page.get_by_role("link", name="open State form").get_attribute("href")
    assert (out / "site" / "book" / address).read_bytes()[:4] == b"%PDF"


@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not on the PATH")
def test_quarto_gives_the_same_pages(out, tmp_path):
    cli(
        "build", "--filing", out.parent.parent / out.name, "--out", tmp_path, "--renderer", "quarto"
    )
    assert (tmp_path / out.name / "filing.pdf").read_bytes() == (out / "filing.pdf").read_bytes()
    for path in out.rglob("*.html"):
        theirs = (tmp_path / out.name / path.relative_to(out)).read_text("utf-8")
        assert squeezed(plain(theirs)) == squeezed(plain(path.read_text("utf-8")))


def refusal(folder):
    with pytest.raises(FilingError) as caught:
        check(folder)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```{python}\nopen('x', 'w')\n```", "code is never run"),
        ("It is `{python} 1 + 1`.", "code is never run"),
        ("{{< env HOME >}}", "the only shortcode is include"),
        ("{{< include ../../outside.md >}}", "../../outside.md lies outside"),
        ("{{< include Our method.qmd >}}", "Our method.qmd includes itself"),
        ("::: {.panel-tabset}\nx\n:::", "the class .panel-tabset is not supported"),
        ('::: {.callout-tip collapse="true"}\nx\n:::', "the option collapse is not supported"),
        ('[x]{style="color:red"}', "the option style is not supported"),
        ('[x]{.content-hidden when-profile="a"}', "when-profile is not supported"),
        ('[x]{.content-hidden when-format="pfd"}', "there is no format named pfd"),
        ("<script>alert(1)</script>", "<script>alert(1)</script> is raw html"),
        ("\\newpage", "\\newpage is raw tex"),
        ("$\\foo{x}$", "this is not mathematics"),
        ("See @fig-none.", "@fig-none refers to nothing"),
        ("@sec-later [@mahler, p. 3]", "a label and a citation run together"),
        ('@sec-a\n\n## At []{figure="multiplier.selected"} {#sec-a}', "@sec-a cannot repeat"),
        ("@sec-a\n\n## At $x^2$ {#sec-a}", "@sec-a cannot repeat"),
        ("As @nobody says.", "@nobody refers to nothing"),
        ("A note.[^x]", "the footnote [^x] has no text"),
        ("[x](javascript:alert(1))", "the link to javascript:alert(1) is broken"),
        ("[x](profit.qmd)", "the link to profit.qmd is broken"),
        ("![x](none.png)", "there is no PNG or JPEG image none.png"),
        ("## Again {#sec-later}", "the label sec-later is given twice"),
        ("$LR = 65% + 5%$", "in mathematics a % cuts off"),
        ("::: {.content-hidden}\nx\n\nPublic.", "this block is never closed"),
        ("<!-- Secret", "this comment is never closed"),
        ("[Secret] {.content-hidden}", "these braces belong to nothing"),
        ("[^a]: Lost.", "nothing refers to [^a]"),
        ("::: {#thm-a}\nx\n:::", "only sec-, tbl-, fig- and eq-"),
    ],
)
def test_other_markup_is_a_fault_with_its_file_and_line(tmp_path, text, message):
    folder = authored.write(tmp_path, f"# Ours\n\n{text}\n")
    assert f"prose/Our method.qmd, line 3: {message}" in refusal(folder)


@pytest.mark.parametrize("markup", ['[]{text="state"}', "*very*", "$x^2$", "[it](rates.qmd)"])
def test_markup_in_a_chapters_title_is_a_fault(tmp_path, markup):
    said = refusal(authored.write(tmp_path, f"\n# Method for {markup} and more\n"))
    assert f"method.qmd, line 2: a chapter's title is plain words; take out {markup}" in said


def test_a_title_may_have_dollars_and_a_table_in_prose_is_traced_there(tmp_path):
    folder = authored.write(tmp_path, "# From $5 to $10, or $1-$2 [draft]\n")
    (folder / "peers.csv").rename(folder / "prose" / "peers.csv")
    assert "peers.csv" not in "".join(check(folder))
    (exhibit,) = load(folder).writing.exhibits
    assert next(exhibit.tables[0].entries()).figure.source.file == "prose/peers.csv"


def test_a_fault_in_front_matter_or_an_included_file_is_placed_there(tmp_path):
    folder = authored.write(tmp_path, "---\ntitle: A\nexecute:\n  eval: true\n---\n")
    assert "method.qmd, line 3: the option execute is not supported" in refusal(folder)
    folder = authored.write(tmp_path)
    append(folder / "notes" / "shared words.md", "\nSee @tbl-none.\n")
    assert "notes/shared words.md, line 3: @tbl-none" in refusal(folder)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (", rest]", "]", "the filing also has multiplier, rates; list each"),
        ("prose/Our method.qmd,", "our-methd,", "there is no file prose/our-methd.md"),
        ("  chapters:\n", "  chapter:\n", "or write chapters"),
        ("- letter", "- leter", "there is no file prose/leter.md"),
        ("- letter", "- memorandum", "memorandum is named twice"),
        ("[data]", "[index]", "only these can be dropped"),
        ("state form.pdf", "../form.pdf", "has no such file"),
        ("file: peers.csv", "file: notes/shared words.md", "give heads and 1 to"),
        ("chapter: our-method", "chapter: data", "give one of the chapters"),
        ("book:", "book:\n  exhibit: {a: b}", "this key is not known; did you mean exhibits?"),
        ("book:", "book:\n  in_force: ../none", "give a filing's folder or an archived version"),
    ],
)
def test_a_fault_in_the_books_settings_names_its_line(tmp_path, old, new, message):
    said = refusal(authored.write(tmp_path, book=BOOK.replace(old, new)))
    assert re.search(rf"filing.yml, line \d+, book\S*: .*{re.escape(message)}", said), said


def test_the_next_filing_keeps_what_the_book_takes_in(tmp_path):
    roll_forward(authored.write(tmp_path), "2026-07-01", str(tmp_path / "next"))
    assert check(tmp_path / "next")[0].startswith("no faults")
    assert (tmp_path / "next" / "state form.pdf").is_file()


def test_a_row_with_a_cell_too_many_is_a_fault(tmp_path):
    rows = "# Ours\n\n| a | b |\n|---|---|\n| $|x|$ | \\| |\n| a|b | lost |\n"
    assert refusal(authored.write(tmp_path, rows)).endswith(
        "line 6: this row has over 2 cells; for the sign itself, write \\|"
    )


def test_a_workbooks_table_prints_as_its_cells_show_it(tmp_path):
    folder, book = authored.write(tmp_path, "# Ours\n"), openpyxl.Workbook()
    book.active.append(["Peer", "Code", "Factor", "Change", "Premium", "Mixed"])
    book.active.append(["A", 1234, 1.45, -0.031, 1234567.891, 1 / 3])
    book.active.append(["B", 56789, 1, 0.02, 5, "n/a"])
    for row in (2, 3):
        for cell, form in zip(
            book.active[row][1:], ("00000", "0.000", "0.0%", '"$"#,##0', "0.00"), strict=True
        ):
            cell.number_format = form
    book.save(folder / "peers.xlsx")
    edit(folder / "filing.yml", "peers.csv", "peers.xlsx")
    texts = show(load(folder).writing.exhibits[0].tables[0], {}).texts
    assert [each[0] for each in texts] == ["01234", "1.450", "−3.1%", "$1,234,568", "0.33"]


def test_in_format_1_quartos_markup_stays_text(tmp_path):
    folder = copy("2017-12-01", tmp_path)
    (folder / "prose").mkdir()
    text = "$a$ and <b>b</b>\n\n::: {.content-hidden}\nShown.\n:::\n"
    (folder / "prose" / "supplement.md").write_text(text, "utf-8")
    build(folder, tmp_path / "out")
    page = tmp_path / "out" / folder.name / "site" / "book" / "supplement.html"
    assert "$a$ and <b>b</b> Shown." in plain(page.read_text("utf-8"))


def test_the_memorandum_compares_with_the_filing_in_force_and_an_archive_keeps_it(tmp_path):
    old = CARRIER.write(tmp_path, {"effective": "2025-01-01", "multiplier.modification": 0.9996})
    new = CARRIER.write(tmp_path, {"book.in_force": f"../{old.name}"})
    assert "in force proposed other rates" in cli("archive", "--filing", new, cwd=tmp_path)
    shutil.rmtree(old)
    inputs = tmp_path / "archive" / "2026-01-01" / "v1" / "data" / "inputs"
    assert "Not read: nothing" in check(inputs)
    text = plain((inputs.parent / "outputs/site/book/memorandum.html").read_text("utf-8"))
    assert "with the one effective January 1, 2025" in text
    assert "In force 1.400 Loss cost modification +0.100 This filing 1.500" in text
    assert "whether the rates are excessive, inadequate or unfairly discriminatory" in text


def test_a_checkout_may_have_parts_and_no_option_that_the_pdf_would_lack(tmp_path):
    project = tmp_path / "project"
    for name in ("calc", "ratefiling", "book"):
        shutil.copytree(ROOT / name, project / name)
    for name in ("_quarto.yml", "index.qmd"):
        shutil.copy(ROOT / name, project)
    (project / "book" / "ours.qmd").write_text("# Ours {#sec-ours}\n\n$x$ in @sec-ours.\n", "utf-8")
    part = "    - part: Extras\n      chapters: [book/ours.qmd]\n  appendices:"
    edit(project / "_quarto.yml", "  appendices:", part)
    folder, options = CARRIER.write(tmp_path), {"env": {"PYTHONPATH": str(project)}, "cwd": project}
    build(folder, tmp_path / "out", **options)
    page = tmp_path / "out" / folder.name / "site" / "book" / "ours.html"
    assert plain(page.read_text("utf-8")).endswith("Extras Ours in Ours.")
    edit(project / "_quarto.yml", "toc: false", "code-fold: true")
    said = build(folder, tmp_path / "out", fails=True, **options)
    assert re.search(r"_quarto.yml, line \d+: code-fold would not reach the PDF", said)
