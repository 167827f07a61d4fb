"""Serve a filing's site on localhost, and refresh it when an input or a chapter is saved."""

from __future__ import annotations

import gc
import mimetypes
import threading
import time
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import watchfiles

from ratefiling import cache, files, outputs
from ratefiling.build.live import Live
from ratefiling.build.workers import Workers
from ratefiling.errors import FilingError
from ratefiling.paths import BOOK, PROJECT
from ratefiling.progress import Progress
from ratefiling.typeset import standalone
from ratefiling.typeset.templating import fill

STATE, SCRIPT = "__state", "__watch.js"
PATIENCE = 20  # seconds that a page's question waits for a change
IDLE = 3  # seconds after a refresh, when the old figures are cleared away


class State:
    """Pages follow when `stamp` changes."""

    def __init__(self) -> None:
        self.stamp, self.faults, self._changed = "starting", "", threading.Condition()

    def change(self, faults: str) -> None:
        with self._changed:
            self.stamp, self.faults = str(time.time_ns()), faults
            self._changed.notify_all()

    def after(self, stamp: str) -> str:
        with self._changed:
            self._changed.wait_for(lambda: self.stamp != stamp, PATIENCE)
            return self.stamp


class Handler(BaseHTTPRequestHandler):
    def __init__(self, *arguments: Any, state: State, live: Live) -> None:
        self.state, self.live = state, live
        super().__init__(*arguments)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests would drown the build's messages."""

    def _send(self, name: str, content: str | bytes) -> None:
        sort = mimetypes.guess_type(name)[0] or "text/plain"
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", sort + "; charset=utf-8" * isinstance(content, str))
        self.send_header("Cache-Control", "max-age=86400" if name.endswith(".svg") else "no-store")
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(content.encode() if isinstance(content, str) else content)

    def do_GET(self) -> None:
        stamp, faults, made = self.state.stamp, self.state.faults, self.live.files
        address = urlsplit(self.path)
        name = unquote(address.path).removeprefix("/") or "index.html"
        # Another site's page must not read the filing by pointing its own name at this machine.
        if self.headers.get("Host", "").partition(":")[0] not in ("localhost", "127.0.0.1"):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif name == STATE:
            self._send(name, self.state.after(address.query))
        elif name == SCRIPT:
            self._send(name, (BOOK / "watch.js").read_text("utf-8"))
        elif name.endswith(".html") and (name in made or not made):
            page = str(made[name]()) if made else standalone.page("page", "Not built yet")
            added = fill("site/watching", faults=faults, script=SCRIPT, state=STATE, stamp=stamp)
            self._send(name, page.replace("<body>", f"<body>{added}", 1))
        elif name.endswith(".csv") and faults:
            self.send_error(HTTPStatus.CONFLICT, "Out of date until the faults are mended")
        elif name in made:
            self._send(name, made[name]())
        else:
            self.send_error(HTTPStatus.NOT_FOUND)


def _refresh(live: Live, state: State, progress: Progress) -> None:
    began = time.perf_counter()
    try:
        said = [*live.refresh(), f"ready ({time.perf_counter() - began:.1f} s)"]
        state.change("")
    except (FilingError, OSError) as error:
        said = [str(error)]
        state.change(str(error))
    for line in said:
        progress.say(line)


def watch(filing: Path, out: Path, port: int) -> None:
    """Only the site is made, with the bundled renderer. `out` holds nothing of it but a cache."""
    out, state, progress = out.resolve(), State(), Progress(filing.name)
    outputs.check_place(out)
    files.mark_output(out)
    store = cache.Cache(out / ".watch" / filing.name, cache.environment())
    live = Live(filing, store, workers := Workers())
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), partial(Handler, state=state, live=live))
    except (OSError, OverflowError):
        raise FilingError(f"port {port} cannot be used; choose another with --port") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"http://127.0.0.1:{server.server_port}/"
    print(f"Serving {filing.name} at {address} (Ctrl+C stops)", flush=True)

    def is_source(_: object, changed: str) -> bool:
        path = Path(changed)
        return not path.name.startswith((".", "~$")) and not path.is_relative_to(out)

    sources = (filing, BOOK, PROJECT / "index.qmd", PROJECT / "_quarto.yml")
    options: dict[str, Any] = {
        "rust_timeout": 200,
        "yield_on_timeout": True,
        "raise_interrupt": False,
    }
    tidy_at = float("inf")
    gc.disable()  # a collection takes as long as a refresh, so it waits for a pause
    with server, workers:
        workers.plotter.start()
        # The first timeout starts the first refresh, so that a save during it is not missed.
        for changed in watchfiles.watch(*sources, watch_filter=is_source, **options):
            if changed or state.stamp == "starting":
                _refresh(live, state, progress)
                tidy_at = time.monotonic() + IDLE
            elif time.monotonic() > tidy_at:
                tidy_at = float("inf")
                gc.collect()
                store.prune()
