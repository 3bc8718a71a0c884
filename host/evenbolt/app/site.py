"""Puts the pages together, with what holds for all of them: headers, limits and error pages."""

from importlib.resources import files

import flask
import jinja2
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from evenbolt.app import uploads
from evenbolt.app.context import Page, Workplace, page, wording
from evenbolt.app.pages import jobs, readings, sessions, settings, wrenches
from evenbolt.app.troubles import Problem, describe, status_of, without_flags
from evenbolt.errors import InputError, OperationError
from evenbolt.records.report.pages import TEMPLATE_GLOBALS
from evenbolt.records.report.wording import LANGUAGES, sentence

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",  # the address is the key
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _failed(error: Exception) -> Page:
    return page("trouble.html", trouble=describe(error, wording())), status_of(error)


def _refused(error: HTTPException) -> Page:
    status = error.code or 500
    text = wording().either(f"http_{status}", "http_400", limit=uploads.MAX_UPLOAD_MB)
    return page("trouble.html", trouble=Problem(text)), status


def _report_style() -> Response:
    style = files("evenbolt.records.report").joinpath("templates/style.css").read_bytes()
    return flask.Response(style, mimetype="text/css")


def create_site(workplace: Workplace) -> flask.Flask:
    site = flask.Flask("evenbolt.app")
    site.config.update(
        WORKPLACE=workplace,
        MAX_CONTENT_LENGTH=uploads.MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=uploads.MAX_REQUEST_BYTES,
    )
    site.jinja_options = {
        "loader": jinja2.ChoiceLoader(
            [jinja2.PackageLoader(name) for name in ("evenbolt.app", "evenbolt.records.report")]
        ),
        "undefined": jinja2.StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    site.jinja_env.globals.update(
        TEMPLATE_GLOBALS, languages=LANGUAGES, upload_mb=uploads.MAX_UPLOAD_MB, describe=describe
    )
    site.jinja_env.filters.update(sentence=sentence, without_flags=without_flags)
    for pages in (wrenches, sessions, jobs, readings, settings):
        site.register_blueprint(pages.blueprint)
    site.add_url_rule("/report.css", "report_style", _report_style)
    site.after_request(_add_headers)
    site.register_error_handler(HTTPException, _refused)
    for kind in (InputError, OperationError, OSError):
        site.register_error_handler(kind, _failed)
    return site
