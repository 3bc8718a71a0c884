"""The sessions: finding one, looking at it, annotating, printing and exporting it."""

import contextlib
import time
from dataclasses import replace
from datetime import date

import flask

from evenbolt.app.context import Page, database, download, go_to, page, wording
from evenbolt.app.printing import toolbar
from evenbolt.app.troubles import FieldError, form_problems, status_of
from evenbolt.errors import InputError, OperationError
from evenbolt.records.database import Database, Filter, Result, SessionSummary
from evenbolt.records.database.listing import parse_day
from evenbolt.records.export.bolts import HEADERS, bolt_rows
from evenbolt.records.export.formats import write_rows
from evenbolt.records.export.trace import stored_trace, write_trace
from evenbolt.records.report.customer import customer_sheet_html
from evenbolt.records.report.history import bolt_histories
from evenbolt.records.report.pages import report_html, report_values
from evenbolt.records.report.session import bolt_traces, brief_report, session_report

blueprint = flask.Blueprint("sessions", __name__, url_prefix="/sessions")

PAGE_SIZE = 50
MOST_LETTERS = {"customer": 200, "engine": 200, "note": 4000}
_FILTERS = ("words", "result", "wrench", "since", "until")


def _day(field: str) -> date | None:
    text = flask.request.args.get(field, "").strip()
    try:
        return parse_day(text, field) if text else None
    except InputError:
        raise FieldError(field, "bad_date") from None


def _filter() -> Filter:
    asked = flask.request.args
    since, until = _day("since"), _day("until")
    if since and until and since > until:
        raise FieldError("until", "bad_span")
    result = next((each for each in Result if each == asked.get("result")), None)
    words, wrench = asked.get("words", ""), asked.get("wrench")
    return Filter(since=since, until=until, result=result, wrench=wrench, words=words)


@blueprint.get("")
def index() -> Page:
    asked = {key: text for key in _FILTERS if (text := flask.request.args.get(key))}
    values: dict[str, object] = {"asked": asked, "results": list(Result), "page_size": PAGE_SIZE}
    with database() as db:
        values["wrenches"] = db.wrenches()
        try:
            wanted = _filter()
        except FieldError as error:
            return page(
                "sessions.html", found=None, **values, **form_problems(error, wording())
            ), 422
        skip = min(max(flask.request.args.get("skip", 0, int), 0), 2**62)
        found = list(db.sessions(wanted, PAGE_SIZE, skip=skip))
        # A search that fills no page has read every session already.
        total = skip + len(found) if len(found) < PAGE_SIZE else db.count_sessions(wanted)
        dateless = replace(wanted, since=None, until=None, undated=True)
        left_out = db.count_sessions(dateless) if wanted.since or wanted.until else 0
    return page("sessions.html", found=found, total=total, skip=skip, left_out=left_out, **values)


def _summary(db: Database, number: int) -> SessionSummary:
    with contextlib.suppress(InputError):
        return db.summary(number)
    flask.abort(404)


def _session_page(number: int, **values: object) -> str:
    say = wording()
    with database() as db:
        summary = _summary(db, number)
        report = brief_report(db, summary, say)
        histories = bolt_histories(db, summary, say)
    return page(
        "session.html",
        summary=summary,
        histories=histories,
        most_letters=MOST_LETTERS,
        **report_values(report),
        **values,
    )


@blueprint.get("/<int:number>")
def show(number: int) -> Page:
    return _session_page(number)


@blueprint.post("/<int:number>")
def annotate(number: int) -> Page:
    typed = {key: flask.request.form.get(key) for key in MOST_LETTERS}
    texts = {key: text and text.replace("\r\n", "\n") for key, text in typed.items()}
    try:
        for key, most in MOST_LETTERS.items():
            if len(texts[key] or "") > most:
                raise FieldError(key, "too_long", limit=most)
        with database() as db:
            db.annotate(_summary(db, number).id, **texts)
    except (FieldError, OperationError) as error:
        return _session_page(number, **form_problems(error, wording())), status_of(error)
    return go_to("sessions.show", number=number, done="saved")


@blueprint.get("/<int:number>/<any(sheet, report):kind>")
def printed(number: int, kind: str) -> Page:
    say = wording(flask.request.args.get("language"))
    bar = toolbar(flask.url_for("sessions.show", number=number), say.language)
    with database() as db:
        summary = _summary(db, number)
        if kind == "sheet":
            return customer_sheet_html(db, summary, say, bar)
        return report_html(session_report(db, summary, say), say, bar)


@blueprint.get("/export.<any(csv, xlsx, json):kind>")
@blueprint.get("/<int:number>/export.<any(csv, xlsx, json):kind>")
def export(kind: str, number: int | None = None) -> Page:
    with database() as db:
        if number is None:
            wanted, name = _filter(), time.strftime("bolts-%Y-%m-%d")
        else:
            wanted, name = Filter(session=_summary(db, number).id), f"session-{number}"
        rows = bolt_rows(db, wanted, kind == "json", wording())
        return download(f"{name}.{kind}", lambda path: write_rows(path, kind, HEADERS, rows))


@blueprint.get("/<int:number>/trace-<int:bolt>")
def trace_chart(number: int, bolt: int) -> Page:
    """A part of the session's page, which asks for it when the bolt is unfolded."""
    with database() as db:
        summary = _summary(db, number)
        found = next((b for b in db.session(summary).bolts if b.index == bolt - 1), None)
        traces = bolt_traces(db, summary, found or flask.abort(404), wording())
    return page("traces.html", traces=traces, number=number, bolt=bolt)


@blueprint.get("/<int:number>/trace-<int:bolt>.csv")
def trace(number: int, bolt: int) -> Page:
    with database() as db:
        samples = stored_trace(db, _summary(db, number), bolt)
    name = f"session-{number}-bolt-{bolt}.csv"
    return download(name, lambda path: write_trace(path, "csv", samples))
