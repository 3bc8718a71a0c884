import html
import re

import jinja2
import pytest

from evenbolt.app.context import Workplace
from evenbolt.app.launch import open_app
from evenbolt.app.site import create_site
from evenbolt.records.database import database_path, open_database


@pytest.fixture(autouse=True)
def no_real_wrench(tmp_path, monkeypatch):
    """The app looks for wrenches unasked, and must not find this PC's."""
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")
    monkeypatch.setattr("evenbolt.app.links.likely_ports", list)


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return jinja2.FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))


@pytest.fixture
def client(compiled_templates):
    """The pages, with no server and no link."""
    with open_database():
        site = create_site(Workplace(database_path()))
    site.testing, site.jinja_env.bytecode_cache = True, compiled_templates
    return site.test_client()


@pytest.fixture
def app():
    with open_app(database_path()) as started, started.serving():
        yield started


@pytest.fixture
def words():
    """A response's text, as a reader sees it."""
    return lambda answer: " ".join(html.unescape(re.sub("<[^>]+>", " ", answer.text)).split())
