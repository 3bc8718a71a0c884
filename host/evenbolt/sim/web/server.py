"""Serves the page on loopback: views as server-sent events, and commands by POST."""

import contextlib
import json
import os
import queue
import secrets
import socketserver
import threading
from collections.abc import Iterator
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path

from pydantic import ValidationError

from evenbolt.sim.loopback import LOOPBACK, own_hosts, port_failure
from evenbolt.sim.web.bench import Bench, View
from evenbolt.sim.web.commands import parse_command

STATIC_DIR = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_MOST_COMMAND_BYTES = 1000
_MOST_WAITING_VIEWS = 3000
_STALLED_S = 30


class PageServer(socketserver.ThreadingTCPServer):
    """Takes its port when built, and answers within `serving`."""

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would share a busy port
    request_queue_size = 32
    bench: Bench

    def __init__(self, port: int = 0, private: bool = False) -> None:
        try:
            super().__init__((LOOPBACK, port), _Request)
        except OSError as error:
            raise port_failure(port, error) from None
        port = self.server_address[1]
        self.root = f"/{secrets.token_urlsafe(16)}" if private else ""
        self.url = f"http://{LOOPBACK}:{port}{self.root}/"
        self.hosts = own_hosts(port)
        self.files = {f"/{path.name}": path for path in STATIC_DIR.iterdir()}
        self.files["/"] = self.files["/index.html"]
        self.pages: set[queue.SimpleQueue[View | None]] = set()

    @contextlib.contextmanager
    def serving(self, bench: Bench) -> Iterator[None]:
        self.bench = bench
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield
        finally:
            self.shutdown()
            for page in list(self.pages):
                page.put(None)

    def publish(self, view: View) -> None:
        for page in list(self.pages):
            # A page that has stopped reading is dropped, and connects again when it wakes.
            page.put(view if page.qsize() < _MOST_WAITING_VIEWS else None)


class _Request(BaseHTTPRequestHandler):
    server: PageServer
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = _STALLED_S

    def handle(self) -> None:
        with contextlib.suppress(OSError):  # the browser has gone
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        pass

    def do_GET(self) -> None:
        path = self._path_below_root()
        if not self._is_ours(from_our_page=path == "/views"):
            return
        if path == "/views":
            self._stream_views()
        elif file := self.server.files.get(path):
            self._answer(HTTPStatus.OK, file.read_bytes(), _TYPES.get(file.suffix, "text/plain"))
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "no such page")

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not self._is_ours(from_our_page=True):
            return
        if self._path_below_root() != "/command":
            self._refuse(HTTPStatus.NOT_FOUND, "no such page")
        elif self.headers.get_content_type() != "application/json":
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "a command is application/json")
        elif not (length.isdecimal() and len(length) < 9 and int(length) <= _MOST_COMMAND_BYTES):
            self._refuse(HTTPStatus.BAD_REQUEST, f"a command has up to {_MOST_COMMAND_BYTES} bytes")
        else:
            try:
                self.server.bench.submit(parse_command(self.rfile.read(int(length))))
            except ValidationError as error:
                problem = error.errors()[0]
                place = ".".join(map(str, problem["loc"])) or "command"
                self._refuse(HTTPStatus.BAD_REQUEST, f"{place}: {problem['msg']}")
            else:
                self._answer(HTTPStatus.OK, b"", "text/plain")

    def _path_below_root(self) -> str:
        path, root = self.path.partition("?")[0], self.server.root
        is_below = secrets.compare_digest(path[: len(root)].encode(), root.encode())
        return path[len(root) :] if is_below else ""

    def _is_ours(self, from_our_page: bool) -> bool:
        """Any site open in the browser can send to loopback, also under a name of its own."""
        host, origin = self.headers.get("Host"), self.headers.get("Origin")
        site = self.headers.get("Sec-Fetch-Site", "none") if from_our_page else "none"
        if (
            host in self.server.hosts
            and origin in (None, f"http://{host}")
            and site in ("none", "same-origin")
        ):
            return True
        self._refuse(HTTPStatus.FORBIDDEN, "the virtual wrench answers only its own page")
        return False

    def _stream_views(self) -> None:
        """Each event holds what has changed since the last."""
        views: queue.SimpleQueue[View | None] = queue.SimpleQueue()
        shown: View = {}
        self.close_connection = True
        self.server.pages.add(views)
        try:
            self._start(HTTPStatus.OK, "text/event-stream")
            self.end_headers()
            while view := views.get():
                changes = {key: now for key, now in view.items() if shown.get(key, ...) != now}
                self.wfile.write(f"data: {json.dumps(changes)}\n\n".encode())
                shown = view
        finally:
            self.server.pages.discard(views)
            self.server.bench.let_go()

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self.close_connection = True  # the request's body may be unread
        self._answer(status, reason.encode(), "text/plain")

    def _answer(self, status: HTTPStatus, body: bytes, content_type: str) -> None:
        self._start(status, content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def _start(self, status: HTTPStatus, content_type: str) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{content_type}; charset=utf-8")
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        if self.close_connection:
            self.send_header("Connection", "close")
