"""An attached PDF is printed as a viewer shows it, or is refused. The viewer here is Poppler."""

import io
import shutil
import subprocess

import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from PIL import Image
from scipy import ndimage
from test_multiplier import CARRIER

from ratefiling.commands.check import check
from ratefiling.pdf import attached
from ratefiling.read.cells.sheets import Unreadable
from ratefiling.read.prose import attachments

pytestmark = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="Poppler is not installed")

BOX = [40, 150, 240, 220]
LINE = [40, 150, 240, 170]
WIDE = [40, 150, 255, 220]
QUAD = [40, 265, 140, 265, 40, 245, 140, 245]
LONG = "The company selects a modification of 0.950 because its own loss ratio is lower. END"
SAME_VALUE = {"FT": Name.Ch, "Ff": 1 << 17, "V": "", "Opt": [["", x] for x in "ABC"]}
HEADING = b"BT /Helv 14 Tf 40 250 Td (Synthetic form) Tj ET\n"
SECRET = b"BT /Helv 20 Tf 40 100 Td (SECRET) Tj ET 40 40 90 30 re f\n"


class Sample:
    """One page that is small enough to be attached at its true size."""

    def __init__(self, content=b"", **entries):
        self.pdf = pikepdf.new()
        self.page = self.pdf.add_blank_page(page_size=(300, 400)).obj
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        font.Encoding = Name.WinAnsiEncoding
        self.fonts = Dictionary(Font=Dictionary(Helv=self.pdf.make_indirect(font)))
        self.page.Resources = Dictionary(Font=self.fonts.Font)
        self.page.Contents = self.pdf.make_stream(HEADING + content)
        for key, value in entries.items():
            self.page[f"/{key}"] = value

    def picture(self, content, **entries):
        entries = {"BBox": [0, 0, 200, 70], "Resources": self.fonts, **entries}
        return self.pdf.make_stream(content, Subtype=Name.Form, **entries)

    def comment(self, kind, stored=None, **entries):
        made = Dictionary(Subtype=Name(f"/{kind}"), **{"Rect": BOX, "F": 4, **entries})
        if stored is not None:
            made.AP = Dictionary(N=self.picture(b"BT /Helv 10 Tf 2 58 Td (%s) Tj ET" % stored))
        self.page.Annots = [self.pdf.make_indirect(made)]
        return self

    def field(self, redraw=False, stored=None, **entries):
        self.comment("Widget", stored, **{"FT": Name.Tx, "T": "answer", **entries})
        self.pdf.Root.AcroForm = Dictionary(
            Fields=[self.page.Annots[0]], DA="/Helv 10 Tf 0 g", DR=self.fonts
        )
        self.pdf.Root.AcroForm.NeedAppearances = redraw
        return self

    def layer(self, how):
        on, off = (self.pdf.make_indirect(Dictionary(Type=Name.OCG, Name=x)) for x in "ab")
        default = Dictionary(OFF=[off])
        if how == "base":
            default = Dictionary(BaseState=Name.OFF, ON=[on])
        self.pdf.Root.OCProperties = Dictionary(OCGs=[on, off], D=default)
        hidden = {
            "all": Dictionary(Type=Name.OCMD, OCGs=[on, off], P=Name.AllOn),
            "expression": Dictionary(Type=Name.OCMD, VE=[Name.And, on, [Name.Not, on]]),
        }.get(how, off)
        hidden = self.pdf.make_indirect(hidden)
        self.page.Resources.Properties = Dictionary(Off=hidden, On=on)
        content = b"/OC /Off BDC 1 0 0 rg /OC /On BDC " + SECRET + b"EMC EMC "
        if how == "object":
            self.page.Resources.XObject = Dictionary(
                X=self.picture(SECRET, BBox=[0, 0, 300, 400], OC=hidden)
            )
            content = b"/X Do "
        elif how == "nested":
            inner = self.picture(content, BBox=[0, 0, 300, 400])
            inner.Resources.Properties = self.page.Resources.Properties
            self.page.Resources.XObject, content = Dictionary(X=inner), b"/X Do "
        elif how == "comment":
            self.comment("Stamp", b"SECRET", OC=hidden)
        self.page.Contents.write(HEADING + content + b"/OC /On BDC 200 40 50 50 re f EMC")
        return self

    def portfolio(self, **files):
        self.pdf.Root.Collection = Dictionary(Type=Name.Collection)
        for name, content in files.items():
            self.pdf.attachments[name] = pikepdf.AttachedFileSpec(self.pdf, content, filename=name)
        return self

    def saved(self):
        self.pdf.save(saved := io.BytesIO())
        return saved.getvalue()


def poppler(command, content):
    return subprocess.run(command.split(), input=content, capture_output=True, check=True).stdout


def pixels(content, dots=72):
    picture = poppler(f"pdftoppm -cropbox -r {dots} -png -singlefile -", content)
    return np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), dtype=int)


def printed(content):
    return attached.fitted(content)[1]


def words(content):
    return " ".join(poppler("pdftotext - -", content).decode().split())


def both_pictures(content, unit=1):
    """The original's, and the same area of the printed page, on which it is centered."""
    original, page = pixels(content, 72 * unit), pixels(printed(content))
    height, width, _ = original.shape
    top = (page.shape[0] + attached.HEAD - attached.FOOT - height) // 2
    left = (page.shape[1] - width) // 2
    area = page[top : top + height, left : left + width]
    assert (page < 128).sum() == (area < 128).sum()
    return original, area


def stray_ink(first, second, reach):
    """The pixels of ink in either picture that have none within `reach` in the other."""
    count = 0
    for one, other in ((first, second), (second, first)):
        near = ndimage.minimum_filter(other, size=(2 * reach + 1, 2 * reach + 1, 1))
        count += ((one < 100) & (near > 230)).any(axis=2).sum()
    return count


def check_box(state):
    sample = Sample().field(FT=Name.Btn, V=Name(state), AS=Name(state), redraw=False)
    sample.page.Annots[0].AP = Dictionary(N=Dictionary(Yes=sample.picture(b"9 9 50 50 re f")))
    return sample


STORED = {
    "trim box": lambda: Sample(TrimBox=[9, 9, 200, 200], ArtBox=[9, 9, 99, 99]),
    "crop box": lambda: Sample(SECRET, CropBox=[60, 90, 260, 390]),
    "crop box off the paper": lambda: Sample(b"-40 9 80 9 re f", CropBox=[-50, -50, 400, 500]),
    "corners reversed": lambda: Sample(MediaBox=[320, 420, 20, 20]),
    **{f"turned {x}": lambda x=x: Sample(Rotate=x).field(stored=b"1.4") for x in (90, 180, -90)},
    "upright stamp": lambda: Sample(Rotate=90).comment("Stamp", b"FILED", F=4 + 16),
    "unbalanced content": lambda: Sample(b"q 2 0 0 2 0 0 cm").comment("Stamp", b"FILED"),
    "stretched stamp": lambda: Sample().comment("Stamp", b"FILED", Rect=[9, 9, 289, 149]),
    **{f"flags {x}": lambda x=x: Sample().comment("Stamp", b"FILED", F=x) for x in (0, 6, 36)},
    "checked": lambda: check_box("/Yes"),
    "not checked": lambda: check_box("/Off"),
    **{
        f"layer {x}": lambda x=x: Sample().layer(x)
        for x in ("off", "base", "all", "expression", "object", "nested", "comment")
    },
}
DRAWN = {
    "one line": lambda: Sample().field(V="1.437 é", Rect=LINE),
    "flush right": lambda: Sample().field(V="1.437", Rect=LINE, Q=2),
    "several lines": lambda: Sample().field(V=f"{LONG}\rSecond", Ff=1 << 12, Rect=WIDE),
    "stale": lambda: Sample().field(True, b"An older answer", V="1.437", Rect=LINE),
    "framed": lambda: Sample().field(V="1", Rect=LINE, MK={"/BC": [0]}, BS={"/W": 1}),
    "turned": lambda: Sample().field(V="1.437", Rect=[40, 40, 60, 200], MK={"/R": 90}),
    "comb": lambda: Sample().field(V="12345", Rect=LINE, Ff=1 << 24, MaxLen=8),
    "drop-down": lambda: Sample().field(FT=Name.Ch, Ff=1 << 17, V="No", Opt=["No"], Rect=LINE),
    "typed on": lambda: Sample().comment("FreeText", Contents="Typed", DA="/Helv 12 Tf 0 g"),
    "square": lambda: Sample().comment("Square", C=[1, 0, 0], IC=[0, 0, 1]),
    "circle": lambda: Sample().comment("Circle", C=[1, 0, 0], BS={"/W": 2}),
    "line": lambda: Sample().comment("Line", C=[0], L=[50, 160, 200, 210]),
    "polygon": lambda: Sample().comment("Polygon", C=[0], Vertices=[50, 160, 200, 210, 99, 160]),
    "ink": lambda: Sample().comment("Ink", C=[0], InkList=[[50, 160, 200, 210, 99, 160]]),
    "link": lambda: Sample().comment("Link", C=[0, 0, 1], Border=[0, 0, 1]),
    **{
        x: lambda x=x: Sample().comment(x, C=[1, 0, 0], QuadPoints=QUAD, Rect=[40, 245, 140, 265])
        for x in ("Underline", "StrikeOut", "Squiggly")
    },
    "highlight": lambda: Sample().comment(
        "Highlight", C=[1, 1, 0], QuadPoints=QUAD, Rect=[40, 245, 140, 265]
    ),
}


@pytest.mark.parametrize("case", STORED)
def test_what_the_pdf_stores_is_printed_as_the_viewer_shows_it(case):
    assert stray_ink(*both_pictures(STORED[case]().saved()), reach=1) == 0


@pytest.mark.parametrize("case", DRAWN)
def test_what_a_viewer_draws_itself_is_drawn_within_five_points_of_it(case):
    original, area = both_pictures(DRAWN[case]().saved())
    assert (original != pixels(Sample().saved())).any()
    assert stray_ink(original, area, reach=5) == 0


def test_a_page_in_larger_units_has_its_true_size():
    content = Sample(b"20 20 60 60 re f", MediaBox=[0, 0, 200, 300], UserUnit=2).saved()
    assert stray_ink(*both_pictures(content, unit=2), reach=1) == 0


@pytest.mark.parametrize("how", ["off", "object", "nested", "comment"])
def test_a_hidden_layer_is_not_in_the_file(how):
    with pikepdf.open(io.BytesIO(printed(Sample().layer(how).saved()))) as pdf:
        streams = [x.read_bytes() for x in pdf.objects if isinstance(x, pikepdf.Stream)]
    assert any(b"Synthetic form" in each for each in streams)
    assert not any(b"SECRET" in each for each in streams)


@pytest.mark.parametrize(
    ("entries", "shown"),
    [
        ({"V": LONG, "Rect": LINE}, LONG),
        ({"V": " ".join([LONG] * 6), "Ff": 1 << 12}, " ".join([LONG] * 6)),
        ({"Parent": {"/V": "Inherited"}}, "Inherited"),
        ({"V": "abc", "Ff": 1 << 13}, "***"),
        ({"FT": Name.Ch, "Ff": 1 << 17, "V": "b", "Opt": [["a", "Yes"], ["b", "No"]]}, "No"),
        ({"FT": Name.Ch, "V": "No", "Opt": ["Yes", "No"]}, "Yes No"),
        ({**SAME_VALUE, "I": [1]}, "B"),
        ({**SAME_VALUE, "stored": b"B", "redraw": True}, "B"),
        ({"FT": Name.Btn, "V": Name.Yes}, "✔"),
        ({"V": "0.15", "AA": {"/F": {}}, "stored": b"15.0%", "redraw": True}, "15.0%"),
        ({"V": "1.5", "stored": b"1.4", "redraw": True}, "1.5"),
    ],
)
def test_the_whole_answer_is_printed(entries, shown):
    assert words(printed(Sample().field(**entries).saved())) == f"Synthetic form {shown}"


def test_a_portfolio_is_printed_with_its_files_in_its_own_order():
    first, second = (Sample().field(V=each).saved() for each in ("First", "Second"))
    sample = Sample().portfolio(a=second, b=first)
    sample.pdf.Root.Collection.Sort = Dictionary(S=Name.Order)
    for name, place in (("a", 2), ("b", 1)):
        sample.pdf.attachments[name].obj.CI = Dictionary(Order=place)
    count, content = attached.fitted(sample.saved())
    assert count == 3
    assert words(content) == "Synthetic form Synthetic form First Synthetic form Second"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: Sample().field(V="船舶"),
            "page 1 .* “answer” .* holds “船”.*print it to a new PDF",
        ),
        (lambda: Sample().field(V=LONG * 9, Rect=LINE), "too long for its box"),
        (lambda: Sample().field(V="0.15", AA={"/F": {}}), "a script sets the format"),
        (lambda: Sample().field(**SAME_VALUE), "choices have the same value"),
        (lambda: Sample().comment("Stamp"), r"a comment \(Stamp\)"),
        (lambda: Sample().comment("Line", L=BOX, LE=[Name.OpenArrow] * 2), "arrowhead"),
        (lambda: Sample().comment("Ink", InkList=Array([1])), "damaged"),
        (lambda: Sample().portfolio(rates=b"class,rate"), "portfolio holds rates.*attach those"),
    ],
)
def test_what_cannot_be_printed_is_refused_with_the_reason(tmp_path, make, message):
    (path := tmp_path / "form.pdf").write_bytes(make().saved())
    with pytest.raises(Unreadable, match=message):
        attachments.check(path)


def test_check_lists_what_is_not_on_the_pages(tmp_path):
    folder, sample = CARRIER.write(tmp_path), Sample().comment("Text", Contents="A note")
    sample.pdf.attachments["rates.csv"] = pikepdf.AttachedFileSpec(sample.pdf, b"class,rate")
    (folder / "form.pdf").write_bytes(sample.saved())
    with (folder / "filing.yml").open("a") as settings:
        settings.write("book:\n  appendices: [form.pdf]\n")
    report = "\n".join(check(folder))
    assert "form.pdf: the files embedded in it" in report
    assert "form.pdf: the text of its pop-up notes" in report


def test_the_bytes_do_not_depend_on_what_was_saved_before():
    Sample(HEADING).pdf.save(content := io.BytesIO())
    fitted = []
    for level in (1, 9):  # pikepdf keeps this for the whole process
        pikepdf.settings.set_flate_compression_level(level)
        fitted.append(attached.fitted(content.getvalue()))
    assert fitted[0] == fitted[1]
