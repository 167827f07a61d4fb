"""Serve a filing's site on localhost, and rebuild it when an input or a chapter is saved."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import watchfiles

from ratefiling import files, outputs
from ratefiling.build.request import Request
from ratefiling.build.update import build
from ratefiling.build.workers import Workers
from ratefiling.errors import FilingError
from ratefiling.paths import BOOK, PROJECT
from ratefiling.progress import Progress
from ratefiling.typeset import standalone
from ratefiling.typeset.templating import fill

STATE = "/__state"


@dataclass
class State:
    """Pages reload when `stamp` changes."""

    stamp: str = "starting"
    faults: str = ""


class Handler(SimpleHTTPRequestHandler):
    def __init__(self, *arguments: Any, state: State, directory: str) -> None:
        self.state = state
        super().__init__(*arguments, directory=directory)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests would drown the build's messages."""

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def _send(self, text: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.end_headers()
        self.wfile.write(text.encode())

    def do_GET(self) -> None:
        stamp, faults = self.state.stamp, self.state.faults
        path = Path(self.translate_path(self.path))
        path = path / "index.html" if path == Path(self.directory) else path
        # Another site's page must not read the filing by pointing its own name at this machine.
        if self.headers.get("Host", "").partition(":")[0] not in ("localhost", "127.0.0.1"):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path == STATE:
            self._send(stamp)
        elif path.suffix != ".html" or (Path(self.directory).is_dir() and not path.is_file()):
            super().do_GET()
        else:
            page = (
                path.read_text("utf-8")
                if path.is_file()
                else standalone.page("page", "Not built yet")
            )
            added = fill("site/watching", faults=faults, address=STATE, stamp=stamp)
            self._send(page.replace("<body>", f"<body>{added}", 1))


def watch(filing: Path, out: Path, port: int) -> None:
    """Only the site is built, with the bundled renderer, and apart from the output of `build`."""
    out, state = out.resolve(), State()
    outputs.check_place(out)
    files.mark_output(out)
    handler = partial(Handler, state=state, directory=str(out / ".watch" / filing.name / "site"))
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), handler)
    except (OSError, OverflowError):
        raise FilingError(f"port {port} cannot be used; choose another with --port") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(
        f"Serving {filing.name} at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops)",
        flush=True,
    )

    def is_source(_: object, changed: str) -> bool:
        path = Path(changed)
        return not path.name.startswith((".", "~$")) and not path.is_relative_to(out)

    def refresh(workers: Workers) -> None:
        progress = Progress(filing.name)
        try:
            build(filing, out / ".watch", workers, Request(site_only=True), progress)
            state.faults = ""
        except (FilingError, OSError) as error:
            state.faults = str(error)
            progress.say(state.faults)
        state.stamp = str(time.time_ns())

    sources = (filing, BOOK, PROJECT / "index.qmd", PROJECT / "_quarto.yml")
    with server, Workers() as workers:
        # The first timeout starts the first build, so that a save during it is not missed.
        for changed in watchfiles.watch(
            *sources,
            watch_filter=is_source,
            rust_timeout=200,
            yield_on_timeout=True,
            raise_interrupt=False,
        ):
            if changed or state.stamp == "starting":
                refresh(workers)
