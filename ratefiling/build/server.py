"""The server on localhost that shows a watched filing's site."""

from __future__ import annotations

import mimetypes
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from ratefiling.build.live import Live
from ratefiling.errors import FilingError
from ratefiling.paths import BOOK
from ratefiling.progress import Progress
from ratefiling.site.pages import Files
from ratefiling.typeset import standalone
from ratefiling.typeset.templating import fill

STATE, SCRIPT = "__state", "__watch.js"
OVERVIEW = "index.html"
GONE = "gone"  # the query of the overview, when it is shown in place of a missing page
PATIENCE = 20  # seconds that a page's question waits for a change


class Showing(NamedTuple):
    """What the server has to show. Pages follow when the `stamp` changes.

    While a refresh is under way, `early` has any files of it that are ready.
    """

    stamp: str
    faults: str = ""
    warnings: Sequence[str] = ()
    early: Mapping[str, Callable[[], str | bytes]] = {}


class State:
    def __init__(self) -> None:
        self._showing, self._changed = Showing("starting"), threading.Condition()

    @property
    def stamp(self) -> str:
        return self._showing.stamp

    def _show(self, showing: Showing) -> None:
        with self._changed:
            self._showing = showing
            self._changed.notify_all()

    def change(self, faults: str, warnings: Sequence[str] = ()) -> None:
        """A refresh has ended."""
        self._show(Showing(str(time.time_ns()), faults, warnings))

    def show_early(self, files: Files) -> None:
        """Nothing is shown early after a fault, which is likely to be found again."""
        if not self._showing.faults:
            self._show(Showing(f"{time.time_ns()}-early", "", self._showing.warnings, files))

    def for_file(self, name: str) -> Showing:
        """Once some files are ready early, any other would be out of date, so it is waited for."""
        with self._changed:
            self._changed.wait_for(lambda: name in self._showing.early or not self._showing.early)
            return self._showing

    def after(self, stamp: str) -> str:
        with self._changed:
            self._changed.wait_for(lambda: self.stamp != stamp, PATIENCE)
            return self.stamp


class Server(ThreadingHTTPServer):
    def server_bind(self) -> None:
        # Elsewhere, reusing an address only allows a prompt restart. On Windows it also lets a
        # second server take a port that is in use.
        self.allow_reuse_address = sys.platform != "win32"
        self.allow_reuse_port = False
        super().server_bind()


class Handler(BaseHTTPRequestHandler):
    def __init__(self, *arguments: Any, state: State, live: Live) -> None:
        self.state, self.live = state, live
        super().__init__(*arguments)

    def log_message(self, format: str, *args: Any) -> None:
        """Requests would drown the build's messages."""

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser has left the page that asked
            super().handle()

    def _redirect(self, address: str) -> None:
        self.send_response(HTTPStatus.FOUND)
        self.send_header("Location", address)
        self.end_headers()

    def _send(self, name: str, content: str | bytes) -> None:
        sort = mimetypes.guess_type(name)[0] or "text/plain"
        self.send_response(HTTPStatus.OK)
        encoding = "; charset=utf-8" if isinstance(content, str) else ""
        self.send_header("Content-Type", sort + encoding)
        self.send_header("Cache-Control", "max-age=86400" if name.endswith(".svg") else "no-store")
        self.end_headers()
        self.wfile.write(content.encode() if isinstance(content, str) else content)

    def _send_file(self, name: str, query: str) -> None:
        stamp, faults, warnings, early = self.state.for_file(name)
        made = early or self.live.files
        if name.endswith(".html") and (name in made or not made):
            page = str(made[name]()) if made else standalone.page("page", "Not built yet")
            added = fill(
                "site/watching",
                faults=faults,
                warnings=warnings,
                is_early=bool(early),
                is_redirected=query == GONE,
                script=SCRIPT,
                state=STATE,
                stamp=stamp,
            )
            self._send(name, page.replace("<body>", f"<body>{added}", 1))
        elif name.endswith(".html"):
            self._redirect(f"/{OVERVIEW}?{GONE}")
        elif name.endswith(".csv") and faults:
            self.send_error(HTTPStatus.CONFLICT, "Out of date until the faults are mended")
        elif name in made:
            self._send(name, made[name]())
        elif not made:
            self.send_error(HTTPStatus.SERVICE_UNAVAILABLE, "Not built yet")
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def do_GET(self) -> None:
        address = urlsplit(self.path)
        name = unquote(address.path).removeprefix("/") or OVERVIEW
        # Another site's page must not read the filing by pointing its own name at this machine.
        if self.headers.get("Host", "").partition(":")[0] not in ("localhost", "127.0.0.1"):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif name == STATE:
            self._send(name, self.state.after(address.query))
        elif name == SCRIPT:
            self._send(name, (BOOK / "watch.js").read_text("utf-8"))
        else:
            self._send_file(name, address.query)


def refresh(live: Live, state: State, progress: Progress) -> None:
    began = time.perf_counter()
    try:
        warnings = live.refresh(state.show_early)
        said = [*warnings, f"ready ({time.perf_counter() - began:.1f} s)"]
        state.change("", warnings)
    except (FilingError, OSError) as error:
        said = [str(error)]
        state.change(str(error))
    for line in said:
        progress.say(line)


def start(live: Live, state: State, port: int) -> ThreadingHTTPServer:
    try:
        server = Server(("127.0.0.1", port), partial(Handler, state=state, live=live))
    except (OSError, OverflowError):
        raise FilingError(f"port {port} cannot be used; choose another with --port") from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server
