"""The workshop's name and logo, the language, a backup, the shortcut, and quitting."""

import time

import flask

from evenbolt.app.context import Page, database, download, go_to, page, wording, workplace
from evenbolt.app.shortcut import make_shortcut
from evenbolt.app.troubles import FieldError, form_problems, status_of
from evenbolt.app.uploads import Upload, uploaded_picture
from evenbolt.errors import OperationError
from evenbolt.records.database import back_up
from evenbolt.records.report.wording import LANGUAGES

blueprint = flask.Blueprint("settings", __name__)

MOST_LETTERS = {"name": 80, "contact": 200}


def _page(logo: Upload | None = None, **values: object) -> str:
    path = workplace().database
    return page("settings.html", logo=logo, most_letters=MOST_LETTERS, path=path, **values)


@blueprint.get("/settings")
def index() -> Page:
    return _page()


@blueprint.post("/settings")
def save() -> Page:
    form, logo = flask.request.form, None
    values: dict[str, str | bytes] = {key: form.get(key, "").strip() for key in MOST_LETTERS}
    try:
        logo = uploaded_picture("logo")
        for key, most in MOST_LETTERS.items():
            if len(values[key]) > most:
                raise FieldError(key, "too_long", limit=most)
        if logo or form.get("no_logo"):
            values["logo"] = logo.data if logo else b""
        with database() as db:
            db.workshop.change_settings(**values)
    except (FieldError, OperationError) as error:
        return _page(logo, **form_problems(error, wording())), status_of(error)
    return go_to("settings.index", done="saved")


@blueprint.post("/language")
def language() -> Page:
    form = flask.request.form
    if form.get("language") not in LANGUAGES:
        flask.abort(400)
    with database() as db:
        db.workshop.change_settings(language=form["language"])
    back = "".join(filter(str.isprintable, form.get("back", "")))
    return flask.redirect(f"{flask.request.script_root}/{back.lstrip('/')}", 303)


@blueprint.get("/backup")
def backup() -> Page:
    name = time.strftime("evenbolt-%Y%m%d-%H%M%S.db")
    return download(name, lambda path: back_up(workplace().database, path))


@blueprint.post("/shortcut")
def shortcut() -> Page:
    make_shortcut(workplace().database)
    return go_to("settings.index", done="shortcut_made")


@blueprint.post("/quit")
def stop() -> Page:
    workplace().ending.set()
    return page("stopped.html")
