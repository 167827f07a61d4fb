"""Signs such as × and − survive a redirection and a download."""

from support import DATA, cli

from ratefiling.build.live import Live
from ratefiling.cache import Cache
from ratefiling.export import write_tables


def test_redirected_output_is_utf_8_under_a_legacy_encoding():
    legacy = {"PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
    said = cli(
        "explain", "--filing", DATA / "2017-12-01", "--figure", "1−2×3", env=legacy, fails=True
    )
    assert "there is no figure named 1−2×3" in said
    name = said.splitlines()[-1].strip()
    assert " — " in cli("explain", "--filing", DATA / "2017-12-01", "--figure", name, env=legacy)


def test_only_the_downloads_for_excel_have_a_byte_order_mark(filings, tmp_path):
    live = Live(DATA / "example", Cache(tmp_path / "cache", ""), None)
    live.refresh()
    write_tables(filings["example"], tables := tmp_path / "tables", print)
    plain = (tables / "rates.manual.csv").read_bytes()
    assert plain.startswith(b"table,row,")
    download = live.files["csv/rates.manual.csv"]()
    assert download.startswith(b"\xef\xbb\xbftable,row,")
    assert download.splitlines()[1:] == plain.splitlines()[1:]  # only its heads have units
    assert (tables / "rates.csv").read_bytes().startswith(b"company,")
    assert live.files["csv/rates.csv"]().startswith("company,")
