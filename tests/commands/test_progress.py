"""What `build` shows while it works, on a terminal and in a log, and what it ends with."""

import contextlib
import os
import re
import signal
import subprocess
from types import SimpleNamespace

import pytest
from support import COMMAND, ENVIRONMENT, FILINGS, ROOT, build, cli
from test_multiplier import CARRIER
from test_order import CLASSES, PRICED
from untypeset import leave_out_typesetting
from worked import TWO_YEARS, chosen

from ratefiling.build import result, update
from ratefiling.build.workers import Workers
from ratefiling.errors import FilingError
from ratefiling.read.filing import load
from ratefiling.typeset.book import Book, Edition

STOP_WORKERS = Workers.__exit__  # as it is before the tests share their workers
SELECTED = {"indication.selected_change": chosen("1.5%")}


@pytest.mark.parametrize(
    ("example", "words"),
    [
        (PRICED, "requested change +2.22%"),
        (PRICED.but(SELECTED), "requested change +1.50%"),
        (CARRIER, "requested change +20.48%"),  # 12,000 ÷ 9,960 − 1
        (CLASSES, "ordered change −10.00%"),
        (TWO_YEARS, "no overall change is calculated"),
    ],
)
def test_the_last_line_has_the_change_that_the_filing_asks_for(tmp_path, example, words):
    book = Book(load(example.write(tmp_path)), Edition(draft=False))
    assert result.in_words(book, []).startswith(f"{words}; ")


def test_warnings_on_responses_are_counted_and_notes_are_not(tmp_path):
    book = Book(load(TWO_YEARS.write(tmp_path)), Edition(draft=False))
    book.findings = []
    assert result.in_words(book, ["note: One."]).endswith("; no open warnings")
    assert result.in_words(book, ["warning: One.", "warning: Two."]).endswith("; 2 open warnings")


def test_a_log_has_plain_lines_and_ends_with_the_summary(tmp_path, monkeypatch):
    leave_out_typesetting(monkeypatch)
    folder, out = CARRIER.write(tmp_path, {"status": "final"}), tmp_path / "out"
    said, name = build(folder, out), folder.name
    assert not set(said) & {"\r", "\x1b"}
    assert re.search(rf"{name}: calculation \([\d.]+ s\)\n", said)
    assert said.count(f"{name}: warning: ") == 1  # that the disclosures are blank
    made = "filing.pdf, filing.xlsx, rates.csv and the site"
    last = f"{name}: requested change +20.48%; 1 open warning\n"
    assert said.endswith(f"{name}: made {made} in {out / name}\n{last}")
    assert build(folder, out).endswith(f"{name}: {out / name} has {made}\n{last}")
    varied = build(folder, out, "--set", "multiplier.modification=1.428")  # a multiplier of 2
    assert "requested change in this variation +60.64%" in varied  # 16,000 ÷ 9,960 − 1


def on_a_terminal(*arguments):
    """What a task writes to a terminal, and to its standard output, which is a pipe."""
    ours, theirs = pytest.importorskip("pty").openpty()
    environment = ENVIRONMENT | {"TERM": "xterm", "COLUMNS": "100"}
    command, shown = [*COMMAND, *arguments], b""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as task:
        os.close(theirs)
        with contextlib.suppress(OSError):  # how Linux says that the task has ended
            while piece := os.read(ours, 1 << 16):
                shown += piece
        piped = task.stdout.read()
    os.close(ours)
    assert task.returncode == 0, shown
    return shown.decode(), piped.decode()


def test_a_terminal_has_one_bar_that_only_moves_forward(tmp_path):
    folder = PRICED.write(tmp_path).rename(tmp_path / "[red]2027")  # a name that is not markup
    options = ("--filing", folder, "--out", tmp_path / "out", "--renderer", "pandoc")
    shown, piped = on_a_terminal("build", *options)
    assert piped == f"{tmp_path / 'out' / folder.name}\n"
    plain = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", shown)
    shares = [int(each) for each in re.findall(r"(\d+)% \d:\d\d:\d\d", plain)]
    assert shares == sorted(shares)
    assert len(set(shares)) > 2
    left_on_screen = [line.rpartition("\r")[2] for line in plain.split("\r\n")[:-1]]
    assert re.fullmatch(r"\[red\]2027 \S+ 100% [\d:]+ *", left_on_screen[0])
    assert not re.search(r"\([\d.]+ s\)", plain)
    assert left_on_screen[-2].startswith("[red]2027: made filing.pdf, filing.xlsx and the site in ")
    assert left_on_screen[-1].startswith("[red]2027: requested change +2.22%; ")


def test_an_interrupted_run_says_so_and_keeps_the_faults_that_it_had_found(tmp_path, monkeypatch):
    def fails_and_is_interrupted(folder, *_, **__):
        raise FilingError("a fault") if folder.name == FILINGS[0] else KeyboardInterrupt

    monkeypatch.setattr(update, "build", fails_and_is_interrupted)
    said = cli("build", "--out", tmp_path, cwd=ROOT, fails=True)
    assert said.splitlines() == [f"{FILINGS[0]}: a fault", f"{FILINGS[1]}: interrupted"]


def test_a_second_interruption_does_not_leave_the_workers_waiting():
    stopped, handler = [], signal.getsignal(signal.SIGINT)
    pool = SimpleNamespace(stop=lambda: stopped.append(signal.raise_signal(signal.SIGINT)))
    STOP_WORKERS(SimpleNamespace(printers=pool, plotter=pool))
    assert len(stopped) == 2
    assert signal.getsignal(signal.SIGINT) is handler
