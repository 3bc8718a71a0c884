"""The server alone, with a bench that only takes notes."""

import contextlib
import http.client
import json
import queue
import re

import pytest

from evenbolt.errors import OperationError
from evenbolt.sim.web.server import STATIC_DIR, PageServer

MARK = b'{"do": "mark"}'


class Notebook:
    def __init__(self):
        self.notes = queue.SimpleQueue()

    def submit(self, command):
        self.notes.put(command.do)

    def let_go(self):
        self.notes.put("let go")


@pytest.fixture(scope="module")
def running():
    with PageServer() as server, server.serving(Notebook()):
        yield server


@pytest.fixture
def server(running):
    running.bench = Notebook()
    return running


@contextlib.contextmanager
def asking(server, path, body=None, headers=None):
    with contextlib.closing(http.client.HTTPConnection(*server.server_address, timeout=60)) as line:
        headers = {"Content-Type": "application/json", **(headers or {})}
        line.request("GET" if body is None else "POST", path, body, headers)
        with line.getresponse() as answer:
            yield answer


def ask(*request):
    with asking(*request) as answer:
        return answer.status, answer.read().decode()


def next_event(stream):
    data, _blank = stream.readline(), stream.readline()
    return json.loads(data.removeprefix(b"data: "))


def test_it_listens_on_loopback_and_names_a_busy_port(server):
    address, port = server.server_address
    assert address == "127.0.0.1"
    with pytest.raises(OperationError, match=f"port {port} is busy"):
        PageServer(port)


def test_the_page_needs_only_its_own_files(server):
    named = set()
    for file in STATIC_DIR.iterdir():
        status, text = ask(server, f"/{file.name}")
        assert status == 200
        assert set(re.findall(r"\w+://[^/]+", text)) <= {"http://www.w3.org"}  # SVG's namespace
        named.update(re.findall(r'(?:href="|src="|from "\./)([^"]+)', text))
    assert named | {"index.html"} == {file.name for file in STATIC_DIR.iterdir()}
    with asking(server, "/") as page:
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("path", ["/nothing", "/../server.py", "/static/"])
def test_it_serves_nothing_else(server, path):
    assert ask(server, path) == (404, "no such page")


def test_its_own_page_can_command_it(server):
    for host in server.hosts:
        headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
        assert ask(server, "/command", MARK, headers) == (200, "")
        assert server.bench.notes.get_nowait() == "mark"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_pages_can_neither_command_nor_watch_it(server, headers):
    assert ask(server, "/command", MARK, headers)[0] == 403
    with asking(server, "/views", None, headers) as answer:
        assert answer.status == 403
    assert server.bench.notes.empty()


@pytest.mark.parametrize(
    ("body", "headers", "status", "cause"),
    [
        (MARK, {"Content-Type": "text/plain"}, 415, "application/json"),
        (b"{", {}, 400, "Invalid JSON"),
        (b'{"do": "pick", "bolt": "one"}', {}, 400, "pick.bolt"),
        (MARK + b" " * 1000, {}, 400, "up to 1000 bytes"),
    ],
)
def test_a_bad_command_gets_its_cause(server, body, headers, status, cause):
    got, text = ask(server, "/command", body, headers)
    assert got == status and cause in text
    assert server.bench.notes.empty()


def test_each_tab_gets_all_and_then_the_changes_and_a_closed_one_lets_go(server):
    with asking(server, "/views") as first:
        server.publish({"time_s": 1, "mark": None})
        assert next_event(first) == {"time_s": 1, "mark": None}
        with asking(server, "/views") as second:
            server.publish({"time_s": 2, "mark": None})
            assert next_event(first) == {"time_s": 2}
            assert next_event(second) == {"time_s": 2, "mark": None}
            assert server.bench.notes.empty()
    for time_s in range(3, 6000):
        server.publish({"time_s": time_s})
        with contextlib.suppress(queue.Empty):
            assert server.bench.notes.get(timeout=0.01) == "let go"
            return
    pytest.fail("the handle is still held")


def test_a_private_page_answers_only_below_its_secret_path():
    with PageServer(private=True) as server, server.serving(Notebook()):
        assert ask(server, server.root + "/")[0] == 200
        for request in (("/",), ("/views",), ("/command", "{}"), ("/", None, {"Host": "other"})):
            status, text = ask(server, *request)
            assert status in (403, 404) and server.root not in text
