"""A character that the PDF would print as nothing is an error that says where it was typed."""

import pytest
from test_multiplier import CARRIER

from calc.exhibits.model import Chart
from ratefiling.commands.check import check, checked_book
from ratefiling.errors import FilingError
from ratefiling.pdf import book_characters, printer

pytestmark = pytest.mark.skipif(bool(printer.lacking()), reason="Pango is not installed")

# Unicode has assigned nothing to this code, so no machine has a font for it.
ODD = "\U00050000"
INVISIBLE = "a\u200bb\ufe0fc\u00add\u2060e\u200df\U000e0101g\u2003h"
OWN_TABLE = "book:\n  exhibits:\n    peers: {file: peers.csv, title: Peers, chapter: memorandum}\n"


def filing(parent, settings="", name="Baking", prose=None, peer=None):
    costs = f"class,name,loss_cost\n0908P,Maids,100\n1001,{name},2.00\n2002,Sales,0.50\n"
    folder = CARRIER.write(parent)
    texts = {"loss_costs.csv": costs}
    if prose is not None:
        (folder / "prose").mkdir(exist_ok=True)
        texts["prose/memorandum.after.md"] = f"First.\n\n{prose}\n"
    if peer is not None:
        texts["peers.csv"] = f"Peer,Multiplier\n{peer},1.4\n"
        settings += OWN_TABLE
    texts["filing.yml"] = (folder / "filing.yml").read_text("utf-8") + settings
    for file, text in texts.items():
        (folder / file).write_text(text, "utf-8")
    return folder


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"name": f"Ship {ODD}"}, f"loss_costs.csv, row 3, column B: “Ship {ODD}”"),
        ({"peer": f"A {ODD} Co"}, f"peers.csv, row 2, column A: “A {ODD} Co”"),
        (
            {"settings": OWN_TABLE.replace("Peers", f"Peers {ODD}")},
            rf"filing.yml, line \d+, book.exhibits.peers.title: “Peers {ODD}”",
        ),
        ({"prose": f"We *say* {ODD}."}, r"prose/memorandum.after.md, line 3: “We \*say"),
        ({"prose": "We say &#x50000;."}, f"after.md, line 3: “We say {ODD}.”"),
        ({"prose": r"So $\text{船} = 1$."}, "after.md, line 3: .*the font of formulas lacks 船"),
    ],
)
def test_check_names_the_character_its_text_and_its_place(tmp_path, typed, said):
    folder = filing(tmp_path, **typed)
    if "settings" in typed:
        (folder / "peers.csv").write_text("Peer,Multiplier\nA Co,1.4\n")
    with pytest.raises(FilingError, match=said) as caught:
        check(folder)
    assert "1 fault in" in str(caught.value)
    assert "(U+8239)" in str(caught.value) or "(U+50000)" in str(caught.value)


def test_what_is_invisible_or_is_not_printed_is_no_error(tmp_path):
    prose = f"{INVISIBLE} Ζεύς $\\alpha ≤ 1$ <!-- {ODD} -->"
    assert check(filing(tmp_path, name=INVISIBLE, prose=prose))[0].startswith("no faults")


def test_a_chart_has_only_its_own_font(tmp_path):
    book = checked_book(filing(tmp_path))
    chart = Chart("bars", "Changes", "Group", "Change", (("", "Done ✔", 1.0),))
    object.__setattr__(book.printed[0], "charts", [chart])
    with pytest.raises(FilingError, match=r"“Done ✔” .* the font of charts lacks ✔ \(U\+2714\)"):
        book_characters.check(book)


def test_the_printer_refuses_what_reaches_it_by_any_other_way():
    assert b"%PDF" in printer.typeset(f"<p>{INVISIBLE}</p>", "")
    with pytest.raises(FilingError, match=rf"“A & B{ODD}” cannot be printed: .*\(U\+50000\)"):
        printer.typeset(f"<p>Fine</p><p>A &amp; <b>B</b>{ODD}</p>", "")
