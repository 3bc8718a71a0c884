import http.client
import json
import signal
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from evenbolt.app.launch import open_browser
from evenbolt.app.shortcut import make_shortcut
from evenbolt.errors import InputError


def ask(url, method="GET", **headers):
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.netloc, timeout=60)
    connection.request(method, parts.path, headers=headers)
    answer = connection.getresponse()
    connection.close()
    return answer.status


def test_only_its_own_address_and_page_are_answered(app):
    url, root = app.url + "sessions", "http://" + urlsplit(app.url).netloc
    assert urlsplit(url).hostname == "127.0.0.1"
    assert ask(url) == ask(url, Origin=root) == 200
    for path in ("/", "/sessions", "/backup", "/static/app.css", "/wrong/sessions"):
        assert ask(root + path) == 403
    for origin in ("http://other.example", "http://127.0.0.1:1", "null"):
        assert ask(url, Origin=origin) == ask(app.url + "quit", "POST", Origin=origin) == 403
    assert ask(url, Host="other.example") == 403
    assert not app.workplace.ending.is_set()
    assert ask(app.url + "quit", "POST", Origin=root) == 200 and app.workplace.ending.is_set()


def test_a_second_start_finds_the_first(evenbolt, tmp_path):
    command = [sys.executable, "-m", "evenbolt", "app", "--no-browser", "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        cwd=tmp_path,
        # A shell's background job, as a test run may be, hands down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as first:
        try:
            url = json.loads("".join(iter(first.stdout.readline, "}\n")) + "}")["url"]
            second = evenbolt("app", "--no-browser", "--json").json
            assert second == {"url": url, "already_running": True}
            (address,) = (tmp_path / "home").rglob("*.url")
            assert address.stat().st_mode & 0o077 == 0
            assert ask(url + "wrenches") == 200
            first.send_signal(signal.SIGINT)
            assert first.wait(60) == 0 and not address.exists()
        finally:
            first.kill()


def test_a_busy_port_and_a_foreign_file_are_named(app, evenbolt, tmp_path):
    port = urlsplit(app.url).port
    busy = evenbolt("app", "--no-browser", "--port", port, "--db", tmp_path / "other.db")
    assert busy.status == 1 and f"port {port} is busy" in busy.err
    (notes := tmp_path / "notes.txt").write_text("Not a database, though long enough. " * 9)
    assert evenbolt("app", "--no-browser", "--db", notes).status == 2


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere no command line carries it")
def test_the_address_is_kept_off_the_browsers_command_line(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    seen, done = [], threading.Event()

    def browser(uri):
        file = Path(url2pathname(urlsplit(uri).path))
        seen.extend([uri, file.read_text(), file.stat().st_mode & 0o077])
        done.set()

    monkeypatch.setattr("webbrowser.open", browser)
    open_browser("http://127.0.0.1:1/secret/", done)
    assert "secret" not in seen[0] and "secret" in seen[1] and seen[2] == 0
    assert not list(tmp_path.glob("*.html"))


@pytest.fixture
def desktop(tmp_path, monkeypatch):
    monkeypatch.setattr("evenbolt.app.shortcut.user_desktop_path", lambda: tmp_path / "Desktop")
    return tmp_path / "Desktop"


def test_a_script_shortcut_passes_an_awkward_path_whole(desktop, tmp_path):
    (awkward := tmp_path / "O'Neil $5 (100%).db").write_text("Not a database. " * 9)
    started = subprocess.run([make_shortcut(awkward, "darwin")], capture_output=True, text=True)
    assert f"{awkward}: not an Evenbolt database" in started.stderr


def test_a_desktop_entry_replaces_only_itself(desktop):
    for _ in range(2):
        entry = make_shortcut(Path("/a b/$5 100%.db"), "linux")
    assert entry.read_text().endswith('"app" "--db" "/a b/\\\\$5 100%%.db"\n')
    entry.write_text("[Desktop Entry]\nExec=other\n")
    with pytest.raises(InputError, match="not Evenbolt's shortcut"):
        make_shortcut(Path("a.db"), "linux")
