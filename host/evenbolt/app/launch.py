"""Starting the app once for each database, serving it on loopback, and opening the browser."""

import contextlib
import hashlib
import logging
import os
import secrets
import socket
import sqlite3
import sys
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from html import escape
from pathlib import Path

from platformdirs import user_state_path
from waitress import wasyncore
from waitress.server import create_server

from evenbolt.app.context import Workplace
from evenbolt.app.gate import Gate
from evenbolt.app.site import create_site
from evenbolt.app.uploads import MAX_REQUEST_BYTES
from evenbolt.errors import OperationError
from evenbolt.records.database import open_database
from evenbolt.sim.loopback import LOOPBACK, port_failure

_OTHERS_START_S = 10.0
_BROWSER_START_S = 15.0
_THREADS = 8


class AlreadyRunning(Exception):
    def __init__(self, url: str) -> None:
        self.url = url


@contextlib.contextmanager
def _only_one(database: Path) -> Iterator[Path]:
    """Yields the file for this app's address, which only this user may read."""
    folder = user_state_path("evenbolt", appauthor=False) / "apps"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    name = hashlib.sha256(os.fsencode(os.path.normcase(database.resolve()))).hexdigest()[:16]
    address = folder / f"{name}.url"
    deadline = time.monotonic() + _OTHERS_START_S
    # SQLite's lock works on every system, and ends with its process.
    with contextlib.closing(sqlite3.connect(folder / f"{name}.lock", timeout=0.2)) as lock:
        while not lock.in_transaction:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError as error:
                with contextlib.suppress(FileNotFoundError):
                    if url := address.read_text("ascii"):
                        raise AlreadyRunning(url) from None
                if time.monotonic() > deadline:
                    raise OperationError(f"cannot lock {folder}: {error}") from None
        address.unlink(missing_ok=True)
        address.touch(mode=0o600)
        try:
            yield address
        finally:
            address.unlink(missing_ok=True)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise port_failure(port, error) from None


class App:
    """Has its address from the start. Requests wait until `serving`."""

    def __init__(self, database: Path, listener: socket.socket) -> None:
        self.workplace = Workplace(database)
        self._listener = listener
        self._port, self._secret = listener.getsockname()[1], secrets.token_urlsafe(16)
        self.url = f"http://{LOOPBACK}:{self._port}/{self._secret}/"

    @contextlib.contextmanager
    def serving(self) -> Iterator[None]:
        with open_database(self.workplace.database):
            pass  # creates or upgrades it, which no request is to wait for
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        channels: dict[int, socket.socket] = {}
        server = create_server(
            Gate(create_site(self.workplace), self._port, self._secret),
            channels,
            sockets=[self._listener],
            threads=_THREADS,
            max_request_body_size=2 * MAX_REQUEST_BYTES,  # below this, a page names the limit
        )
        stopped = threading.Event()

        def answer() -> None:
            while not stopped.is_set():
                wasyncore.loop(0.1, map=channels, count=1)

        thread = threading.Thread(target=answer, daemon=True)
        thread.start()
        try:
            with self.workplace.station.running():
                yield
        finally:
            server.task_dispatcher.shutdown()
            stopped.set()
            thread.join()
            wasyncore.close_all(channels)


@contextlib.contextmanager
def open_app(database: Path, port: int = 0) -> Iterator[App]:
    """Raises AlreadyRunning if this user has an app open on this database."""
    with _only_one(database) as address, _listen(port) as listener:
        app = App(database, listener)
        address.write_text(app.url, "ascii")
        yield app


def open_browser(url: str, done: threading.Event) -> None:
    """Returns once `done` is set, or the browser has had time to start."""
    if sys.platform != "linux":
        webbrowser.open(url)
        return
    # There every user can read a browser's command line, so the address goes in a private file.
    # A sandboxed browser can open neither /tmp nor a hidden folder.
    with tempfile.NamedTemporaryFile("w", prefix="evenbolt-", suffix=".html", dir=Path.home()) as f:
        f.write(f'<!doctype html><meta http-equiv="refresh" content="0;url={escape(url)}">')
        f.flush()
        # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=(Path(f.name).as_uri(),), daemon=True).start()
        done.wait(_BROWSER_START_S)
