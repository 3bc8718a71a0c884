"""What every page works with: the database, the station, the language and the templates."""

import tempfile
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import flask
from werkzeug.wrappers import Response

from evenbolt.app.station import Station
from evenbolt.errors import InputError, OperationError
from evenbolt.records.database import Database, open_database
from evenbolt.records.database.workshop import Settings
from evenbolt.records.report.wording import LANGUAGES, Wording, texts

BUSY_WAIT_S = 5.0  # then the page says so, and keeps what was typed

Page = str | Response | tuple[str, int]


class Workplace:
    def __init__(self, database: Path) -> None:
        self.database = database
        self.station = Station(database)
        self.ending = threading.Event()


def workplace() -> Workplace:
    found: Workplace = flask.current_app.config["WORKPLACE"]
    return found


def database() -> AbstractContextManager[Database]:
    return open_database(workplace().database, writing=False, wait_s=BUSY_WAIT_S)


def settings() -> Settings:
    if "settings" not in flask.g:
        try:
            with database() as db:
                flask.g.settings = db.workshop.settings()
        except (InputError, OperationError):  # the page that says so needs a language too
            flask.g.settings = Settings()
    found: Settings = flask.g.settings
    return found


def wording(asked: str | None = None) -> Wording:
    """In the language asked for, else the workshop's, else the browser's."""
    browsers = flask.request.accept_languages.best_match(LANGUAGES)
    language = next(
        each for each in (asked, settings().language, browsers, "en") if each in LANGUAGES
    )
    return Wording(str(language), texts("evenbolt.app"))


def page(template: str, **values: Any) -> str:
    values = {"problems": {}, "trouble": None} | values
    return flask.render_template(
        template, say=wording(), settings=settings(), station=workplace().station, **values
    )


def go_to(endpoint: str, **values: Any) -> Response:
    return flask.redirect(flask.url_for(endpoint, **values), 303)


def download(name: str, write: Callable[[Path], object]) -> Response:
    """Through a private file, so that memory does not grow with a large export."""
    folder = tempfile.TemporaryDirectory(prefix="evenbolt-")
    try:
        write(path := Path(folder.name, "download" + Path(name).suffix))
        response = flask.send_file(path, as_attachment=True, download_name=name, conditional=False)
    except BaseException:
        folder.cleanup()
        raise
    response.direct_passthrough = False  # else the server would not call what follows
    response.call_on_close(folder.cleanup)
    return response
