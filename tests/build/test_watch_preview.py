"""`watch` shows the pages up to the indication early, unless their words may change."""

import threading
from urllib.request import urlopen

import pytest
from every_method import EVERY_METHOD
from playwright.sync_api import expect
from support import append, copy, edit
from test_multiplier import CARRIER
from test_watch_notices import PATIENCE, Watched
from worked import STEADY

from ratefiling.build import preview
from ratefiling.build.live import Live
from ratefiling.cache import Cache
from ratefiling.errors import FilingError
from ratefiling.synthetic.sample import write_sample

EXPERIENCE, PROFIT, INDICATION = (f"book/{x}.html" for x in ("experience", "profit", "indication"))
ORDER = """order:
  {date: 2027-10-01, reference: No. 1, change: 1%, loss_costs: order, expected_losses: order}
"""
SUPPORTED_CARRIER = (STEADY + CARRIER).but(
    {"multiplier.modification": None, "indication.loss_adjustment_expense": "12%"}
)
TREND = "value: 1.0%", "value: 1.5%"


@pytest.fixture(autouse=True)
def however_few_the_classes(monkeypatch):
    monkeypatch.setattr(preview, "FEWEST_CLASSES", 0)


def started(folder):
    live = Live(folder, Cache(folder.parent / "cache", ""), None)
    live.refresh()
    return live


def early_pages(live):
    """The pages that a refresh shows early. Each must be the very page that it ends with."""
    early = {}
    live.refresh(lambda files: early.update({k: x() for k, x in files.items() if ".html" in k}))
    assert early == {name: live.files[name]() for name in early}
    return set(early)


@pytest.mark.parametrize(
    ("kind", "pages"),
    [
        ("rates", {EXPERIENCE, PROFIT, INDICATION}),
        ("loss_costs", {EXPERIENCE, INDICATION}),
    ],
)
def test_an_early_page_is_the_page_of_the_whole_filing(tmp_path, kind, pages):
    write_sample(folder := tmp_path / "filing", 4, 1, kind=kind)
    live = started(folder)
    before = live.files[INDICATION]()
    edit(folder / "filing.yml", *TREND)
    assert early_pages(live) >= pages
    assert live.files[INDICATION]() != before


@pytest.mark.parametrize("name", [*EVERY_METHOD, "carrier"])
def test_so_it_is_with_every_optional_method_and_for_a_carrier(tmp_path, name):
    settings = {"indication.assessments": "1.25%"}
    folder = (EVERY_METHOD.get(name) or SUPPORTED_CARRIER).write(tmp_path, settings)
    live = started(folder)
    edit(folder / "filing.yml", "1.25%", "1.26%")
    # A carrier's page of the indication quotes the change in its rates.
    assert (EXPERIENCE if name == "carrier" else INDICATION) in early_pages(live)


def test_a_page_waits_if_its_words_or_its_exhibits_may_change(tmp_path):
    live = started(folder := copy("example", tmp_path))
    edit(folder / "filing.yml", "value: 80%", "value: 100%")  # the complement's sentence goes
    assert INDICATION not in (pages := early_pages(live))
    assert PROFIT in pages

    edit(folder / "filing.yml", "below: 15%", "below: 10%")  # no early figure moves
    assert not early_pages(live)

    (folder / "prose").mkdir()
    (folder / "prose" / "indication.after.md").write_text('Rates: []{figure="rates.change"}.')
    assert not early_pages(live)
    edit(folder / "filing.yml", *TREND)
    assert early_pages(live) == {EXPERIENCE, PROFIT}

    edit(folder / "filing.yml", "value: 1.5%", "value: 1.2%")
    append(folder / "filing.yml", ORDER)
    assert not early_pages(live)


def test_factors_that_stand_beside_the_last_filings_wait_for_them(tmp_path):
    folder, last = copy("example", tmp_path / "new"), copy("example", tmp_path / "old")
    edit(last / "filing.yml", "effective: 2027-12-01", "effective: 2027-07-01")
    append(folder / "filing.yml", "book: {in_force: ../../old/example}\n")
    edit(folder / "filing.yml", *TREND)
    live = started(folder)
    edit(folder / "filing.yml", "value: 1.5%", "value: 1.6%")
    assert early_pages(live) == {PROFIT, INDICATION}


def test_a_small_filing_is_shown_only_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(preview, "FEWEST_CLASSES", 9)  # the example has eight
    live = started(folder := copy("example", tmp_path))
    edit(folder / "filing.yml", *TREND)
    assert not early_pages(live)


def test_a_fault_of_the_class_rates_is_still_reported(tmp_path):
    live = started(folder := copy("example", tmp_path))
    last_good = live.files
    edit(folder / "filing.yml", *TREND)
    edit(folder / "filing.yml", "{below: 15%, above: 15%}", "{below: 0%, above: 0%}")
    with pytest.raises(FilingError, match="leave too little room"):
        live.refresh()
    assert live.files is last_good


def test_early_figures_give_way_to_the_last_good_ones_after_a_fault(tmp_path, page, monkeypatch):
    page.route("**/*.svg", lambda route: route.abort())
    watched = Watched(copy("example", tmp_path), Cache(tmp_path / "cache", ""))
    page.goto(watched.address + INDICATION)
    indicated, show_early = page.locator("main .figure a").first, watched.state.show_early
    old = indicated.inner_text()

    def until_it_is_seen(files):
        show_early(files)
        expect(indicated).not_to_have_text(old, timeout=PATIENCE)

    monkeypatch.setattr(watched.state, "show_early", until_it_is_seen)
    edit(watched.folder / "filing.yml", *TREND)
    edit(watched.folder / "filing.yml", "{below: 15%, above: 15%}", "{below: 0%, above: 0%}")
    watched.show(page)
    expect(page.get_by_role("alert")).to_contain_text("leave too little room")
    expect(indicated).to_have_text(old)
    expect(page.locator("a.moved")).to_have_count(0)
    stamp = watched.state.stamp
    show_early({INDICATION: str})
    assert watched.state.stamp == stamp
    watched.stop()


def test_the_browser_says_that_a_page_is_early_and_keeps_its_marks(tmp_path, page, monkeypatch):
    page.route("**/*.svg", lambda route: route.abort())
    watched = Watched(copy("example", tmp_path), Cache(tmp_path / "cache", ""))
    page.goto(watched.address + INDICATION)
    indicated = page.locator("main .figure a").first
    indicated.click()
    expect(trace := page.locator("#trace .value")).to_have_text(indicated.inner_text())
    old, go_on, show_early = indicated.inner_text(), threading.Event(), watched.state.show_early
    old_rates, rates = urlopen(watched.address + "book/rates.html").read(), []
    monkeypatch.setattr(watched.state, "show_early", lambda x: (show_early(x), go_on.wait()))
    edit(watched.folder / "filing.yml", *TREND)
    (refreshing := threading.Thread(target=watched.refresh, daemon=True)).start()
    try:
        expect(page.locator(".early")).to_contain_text("still being calculated", timeout=PATIENCE)
        expect(indicated).to_have_attribute("title", f"Was {old}")
        expect(trace).to_be_hidden()
        asking = threading.Thread(
            target=lambda: rates.append(urlopen(watched.address + "book/rates.html").read())
        )
        asking.start()
        asking.join(0.5)
        assert not rates, "a page that is not ready is not answered with its old figures"
    finally:
        go_on.set()
        refreshing.join()
    asking.join()
    assert rates[0].partition(b"<main")[2] != old_rates.partition(b"<main")[2]
    expect(page.locator(".early")).to_have_count(0, timeout=PATIENCE)
    expect(indicated).to_have_attribute("title", f"Was {old}")
    expect(trace).to_be_visible()
    expect(trace).to_have_text(indicated.inner_text())
    watched.stop()
