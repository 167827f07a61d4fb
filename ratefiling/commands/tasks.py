"""The tasks for users: `invoke TASK` in a checkout, and `ratefiling TASK` once installed.

Each imports what it needs when it runs, so that none waits for another's libraries.
"""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from invoke import Collection, Context, Exit, Program, Task

from ratefiling import __version__
from ratefiling.errors import FilingError
from ratefiling.paths import find_filing, find_filings
from ratefiling.progress import Progress, set_up_streams
from ratefiling.variation import Variation

TASKS: list[Task[Any]] = []
FILING = "A name under data/, or the path of a filing's folder."
EVERY = f"{FILING} Default: every filing."
REPEATED = ("from_", "set_")  # the flags that may be given several times
SET = "KEY=VALUE: a setting in place of that in filing.yml. Give the flag again for more."
SCENARIO = "The name of a scenario in filing.yml, whose changes are made as if by --set."
KIND = "rates (the default), loss-costs or multiplier."
HELP = """Build a workers' compensation rate filing from one folder of inputs.

Usage: ratefiling TASK [OPTIONS]

{tasks}

For example:
  ratefiling init --from review.xlsx --out my-filing
  ratefiling build --filing my-filing

`ratefiling TASK --help` lists a task's options, and `ratefiling --version` gives the version."""
STORE = "The archive's folder. Default: archive."


def _in_words(error: OSError) -> str:
    message = f"{error.strerror or error}"
    if error.filename:
        message += f": {error.filename}"
    if isinstance(error, PermissionError):
        message += ". If it is open in another program, or a file in it is, close it and try again"
    return message


def command(into: list[Task[Any]], /, **helps: str) -> Callable[[Callable[..., None]], Task[Any]]:
    """Make a task that shows what a user can mend as a message, without a traceback."""

    def register(body: Callable[..., None]) -> Task[Any]:
        @wraps(body)
        def guarded(context: Context, **options: Any) -> None:
            set_up_streams()  # `invoke TASK` does not pass through `main`
            try:
                body(context, **options)
            except FilingError as error:
                raise Exit(str(error), 1) from None
            except BrokenPipeError:
                raise Exit(code=0) from None
            except OSError as error:
                raise Exit(_in_words(error), 1) from None

        lists = [name for name in helps if name in REPEATED]
        into.append(Task(guarded, help=helps, iterable=lists, auto_shortflags=False))
        return into[-1]

    return register


def _needed(value: str, flag: str) -> str:
    if not value:
        raise FilingError(f"give {flag}")
    return value


def _number(text: str, flag: str, kind: type = int) -> Any:
    try:
        number = kind(str(text).replace(",", "") if kind is int else text)
    except ValueError:
        number = -1
    if not 0 <= number < 1e30:
        expected = "a whole number" if kind is int else "a number"
        raise FilingError(f"{flag} must be {expected} that is not negative, not {text!r}")
    return number


def _kind(text: str) -> Any:
    from ratefiling.read.settings.filing_yml import kind_named

    if not (kind := kind_named(str(text))):
        raise FilingError(f"--kind must be rates, loss-costs or multiplier, not {text!r}")
    return kind


def _variation(flags: list[str] | None, scenario: str, filing: str, store: str = "") -> Variation:
    """The changes of a scenario, and then those of `--set`."""
    variation = Variation.of_flags(flags or ())
    if not scenario:
        return variation
    from ratefiling.archive.store import Store
    from ratefiling.read.filing import scenario_of

    name = _needed(filing, "--filing, to say whose scenario it is")
    version = Store(Path(store)).find(name) if store else None
    return scenario_of(version.inputs if version else find_filing(name), scenario).then(variation)


def _for_each(name: str, work: Callable[[Path], object]) -> None:
    """Go on past a filing that fails, and report them all at the end."""
    failures = []
    gc.disable()  # figures are many and form no cycles: collect only between filings
    for n, path in enumerate(find_filings(name)):
        if n:
            gc.collect()
        try:
            held = [work(path)]
            held.append(held)  # left to the collector: freeing the last filing's figures is slow
            del held
        except FilingError as error:
            failures.append(
                str(error) if str(error).startswith(path.name) else f"{path.name}: {error}"
            )
        except PermissionError as error:
            failures.append(f"{path.name}: {_in_words(error)}")
        except KeyboardInterrupt:
            failures.append(f"{path.name}: interrupted")
            break
    gc.freeze()  # or the collector would go through them all once more on the way out
    gc.enable()
    if failures:
        raise FilingError("\n".join(failures))


@command(
    TASKS,
    filing=EVERY,
    out="Where to build. Default: _build.",
    renderer="For the site: auto, quarto or pandoc.",
    draft="Mark the build as a draft, whatever the filing's status.",
    volume_mb="Also split the PDF into volumes of at most this many megabytes.",
    set_=SET,
    scenario=SCENARIO,
)
def build(
    context: Context,
    filing: str = "",
    out: str = "_build",
    renderer: str = "auto",
    draft: bool = False,
    volume_mb: str = "",
    set_: list[str] | None = None,
    scenario: str = "",
) -> None:
    """Make the PDF, the workbook and the site."""
    from ratefiling.build import update
    from ratefiling.build.closing import Closing
    from ratefiling.build.request import Request, quarto_for
    from ratefiling.build.workers import Workers

    most = max(int(_number(volume_mb, "--volume-mb", float) * 1_000_000), 1) if volume_mb else None
    request = Request(
        quarto_for(renderer),
        draft or None,
        volume_bytes=most,
        variation=_variation(set_, scenario, filing),
    )
    with Closing() as closing, Workers() as workers:
        _for_each(
            filing,
            lambda path: print(
                update.build(
                    path, Path(out), workers, request, Progress(path.name), closing=closing
                )
            ),
        )


@command(
    TASKS,
    filing=EVERY,
    out="Where to write; several filings get a folder each. Default: _tables.",
    set_=SET,
    scenario=SCENARIO,
)
def tables(
    context: Context,
    filing: str = "",
    out: str = "_tables",
    set_: list[str] | None = None,
    scenario: str = "",
) -> None:
    """Write each exhibit as a CSV of plain numbers, without typesetting."""
    from ratefiling import outputs
    from ratefiling.export import write_tables
    from ratefiling.read.filing import load
    from ratefiling.review.intake import quick_warnings
    from ratefiling.scenarios import tables as scenario_tables

    if variation := _variation(set_, scenario, filing):
        outputs.check_place(Path(out))

    def write(path: Path) -> object:
        alone = filing and not variation
        folder = Path(out) if alone else Path(out, path.name + variation.suffix)
        loaded, say = load(path, variation), Progress(path.name).say
        count = write_tables(loaded, folder, say, scenario_tables.exhibits(loaded))
        for line in filter(None, [variation.notice(), *quick_warnings(loaded)]):
            say(line)
        print(f"{path.name}: {count} tables in {folder}")
        return loaded

    _for_each(filing, write)


@command(TASKS, filing=EVERY)
def reconcile(context: Context, filing: str = "") -> None:
    """Compare computed figures with published ones; fail on an unexplained difference."""
    from ratefiling.read.filing import load
    from ratefiling.review import reconcile as reconciling

    def compare_cells(path: Path) -> None:
        result = reconciling.reconcile(path, load(path).ledger)
        if result is None:
            print(f"{path.name}: nothing is published to compare with")
            return
        print(f"{path.name}:", "\n  ".join(reconciling.report(result)))
        if result.unexplained:
            raise FilingError(f"{len(result.unexplained):,} unexplained differences")

    _for_each(filing, compare_cells)


@command(
    TASKS, filing=EVERY, set_=SET, scenario=SCENARIO, strict="Fail while any warning is unanswered."
)
def check(
    context: Context,
    filing: str = "",
    set_: list[str] | None = None,
    strict: bool = False,
    scenario: str = "",
) -> None:
    """Report faults in the inputs; or else the data received, and the findings."""
    from ratefiling.commands.check import checked_book, report, require_answers

    variation = _variation(set_, scenario, filing)

    def check_one(path: Path) -> None:
        book = checked_book(path, variation)
        print(f"{path.name}:", "\n  ".join(report(book)), flush=True)
        if strict:
            require_answers(book)

    _for_each(filing, check_one)


@command(
    TASKS,
    filing=FILING,
    figure="The figure's name, such as irr.loss-ratio.",
    depth="How many steps back to go. Default: all.",
    set_=SET,
    scenario=SCENARIO,
)
def explain(
    context: Context,
    filing: str = "",
    figure: str = "",
    depth: str = "",
    set_: list[str] | None = None,
    scenario: str = "",
) -> None:
    """Print a figure's derivation, down to input cells."""
    from ratefiling.read.filing import load
    from ratefiling.review import trace
    from ratefiling.typeset.book import Book, Edition
    from ratefiling.typeset.requested import exhibits_named

    steps = _number(depth, "--depth") if depth else None
    if steps == 0:
        raise FilingError("--depth must be 1 or more; 1 gives the figure's own step")
    loaded = load(find_filing(_needed(filing, "--filing")), _variation(set_, scenario, filing))
    ledger = Book(loaded, Edition(draft=False)).ledger
    named = exhibits_named(loaded, [_needed(figure, "--figure").strip().lower()])
    ledger.add([each for each in named if each.name not in ledger.exhibits])
    entry = trace.find(figure, ledger)
    if loaded.variation:
        print(loaded.variation.notice(), end="\n\n")
    for line in trace.explain(entry, ledger, steps):
        print(line)


@command(
    TASKS,
    filing=f"{FILING} An archived version is DATE/v2, or its folder.",
    against="The earlier filing or version. With --set, the default is the filing as it stands.",
    out="The report's folder. Default: _build.",
    store=STORE,
    set_=SET,
    scenario=SCENARIO,
)
def compare(
    context: Context,
    filing: str = "",
    against: str = "",
    out: str = "_build",
    store: str = "archive",
    set_: list[str] | None = None,
    scenario: str = "",
) -> None:
    """Report what changed between two filings or versions, and what moved the result."""
    from ratefiling.commands.comparing import write_comparison

    name, variation = _needed(filing, "--filing"), _variation(set_, scenario, filing, store)
    earlier = _needed(against or (name if variation else ""), "--against, or --set")
    for line in write_comparison(name, earlier, Path(store), Path(out), variation):
        print(line)


@command(
    TASKS,
    filing=FILING,
    store=STORE,
    note="Why this version is made. Default: the files that changed.",
    amends="For an amendment that moves the effective date: the version it replaces, as DATE/v2.",
)
def archive(
    context: Context,
    filing: str = "",
    store: str = "archive",
    note: str = "",
    amends: str = "",
) -> None:
    """Freeze a numbered version of a filing under its effective date."""
    from ratefiling.archive.freeze import freeze
    from ratefiling.build.closing import Closing

    path = find_filing(_needed(filing, "--filing"))
    with Closing() as closing:
        print(freeze(path, Path(store), note, Progress(path.name), closing, amends))


@command(TASKS, store=STORE, recompute="Also recompute the figures from the archived inputs.")
def verify(context: Context, store: str = "archive", recompute: bool = False) -> None:
    """Find any changed, missing or added file in the archive."""
    from ratefiling.archive.verify import Corrected
    from ratefiling.archive.verify import verify as verified

    faults = 0
    for name, problems in verified(Path(store), recompute=recompute):
        damaged = not all(isinstance(each, Corrected) for each in problems)
        faults += damaged
        print("\n  ".join([f"{name}: {'FAILS' if damaged else 'sound'}", *problems]))
    if faults:
        raise FilingError("the archive is not as it was made")


@command(
    TASKS,
    from_="A file of yours, or a folder of them. Give the flag again for more.",
    out="The new folder.",
    kind=KIND,
    filing="In place of --out: a filing whose layouts to write down, and to add the files to.",
)
def init(
    context: Context,
    from_: list[str] | None = None,
    out: str = "",
    kind: str = "rates",
    filing: str = "",
) -> None:
    """Start a filing from your own workbooks and tables, or add tables to one."""
    from ratefiling.scaffold.start import start
    from ratefiling.scaffold.write_down import write_down

    if filing and out:
        raise FilingError("give --out to start a filing, or --filing to add to one, but not both")
    if filing:
        lines = write_down(find_filing(filing), from_ or ())
    elif from_:
        lines = start(from_, Path(_needed(out, "--out, the folder to write")), _kind(kind))
    else:
        raise FilingError("give --from, a file to start from")
    print("\n".join(lines))


@command(
    TASKS,
    effective="The new filing's effective date.",
    based_on="The filing to roll forward, or an archived version of it.",
    from_="Next year's workbook, in the place of this year's. Give the flag again for more.",
    out="The new folder. Default: data/DATE.",
)
def new(
    context: Context,
    effective: str = "",
    based_on: str = "",
    from_: list[str] | None = None,
    out: str = "",
) -> None:
    """Start the next filing from this one."""
    from ratefiling.read.files.in_force import as_named
    from ratefiling.scaffold.roll_forward import roll_forward

    named = Path(_needed(based_on, "--based-on")).expanduser()
    old = named if as_named(named, ".") else find_filing(based_on)
    print(roll_forward(old, _needed(effective, "--effective"), out, from_ or ()))


@command(
    TASKS,
    classes="How many classes. Default: 12.",
    seed="Default: 1.",
    out="The new folder.",
    records="About how many unit records to write.",
    kind=KIND,
)
def sample(
    context: Context,
    classes: str = "12",
    seed: str = "1",
    out: str = "",
    records: str = "0",
    kind: str = "rates",
) -> None:
    """Write a complete synthetic filing."""
    from ratefiling.synthetic.sample import write_sample

    folder = Path(_needed(out, "--out, the folder to write"))
    write_sample(
        folder,
        _number(classes, "--classes"),
        _number(seed, "--seed"),
        _number(records, "--records"),
        _kind(kind),
    )
    print(folder)


@command(
    TASKS,
    filing=FILING,
    out="Where to keep its cache. Default: _build.",
    port="On localhost. Default: 8000; 0 takes any free one.",
)
def watch(context: Context, filing: str = "", out: str = "_build", port: str = "8000") -> None:
    """Serve the site on localhost, and refresh it whenever an input or a chapter is saved."""
    from ratefiling.build.watch import watch as watching

    watching(find_filings(filing)[-1], Path(out), _number(port, "--port"))


def _one_file_to_a_flag(words: list[str]) -> list[str]:
    """A shell turns `--from *.csv` into several files after one flag.

    >>> _one_file_to_a_flag(["init", "--from", "a", "b", "--out", "c"])
    ['init', '--from', 'a', '--from', 'b', '--out', 'c']
    """
    found: list[str] = []
    for word in words:
        found += ["--from", word] if found[-2:-1] == ["--from"] and word[:1] != "-" else [word]
    return found


class _Program(Program):
    def print_help(self) -> None:
        """invoke's own options mean nothing here."""
        lines = [f"  {each.name:<11}{(each.__doc__ or '').splitlines()[0]}" for each in TASKS]
        print(HELP.format(tasks="\n".join(lines)))


def main() -> None:
    set_up_streams()
    _Program(
        version=__version__, namespace=Collection(*TASKS), name="ratefiling", binary="ratefiling"
    ).run(_one_file_to_a_flag(sys.argv))
