"""The library of jobs: making, checking, sending, importing and exporting them."""

import re
from dataclasses import replace

import flask

from boltcore.formats.job import MAX_BOLTS, Job
from boltcore.formats.jobcheck import MAX_TEXT, is_plain_text
from boltcore.guide.layouts import job_positions
from evenbolt.app import job_form
from evenbolt.app.context import Page, database, download, go_to, page, wording, workplace
from evenbolt.app.job_form import Keys
from evenbolt.app.troubles import FieldError, describe, form_problems, naming, status_of
from evenbolt.app.uploads import Upload, uploaded, uploaded_picture
from evenbolt.device.deploy.assets import fonts
from evenbolt.errors import InputError, OperationError, speaking
from evenbolt.inputs import read_text
from evenbolt.inputs.toml import MAX_TOML_BYTES, parse_toml
from evenbolt.jobs import load_job
from evenbolt.jobs.preview import summarise
from evenbolt.jobs.steps import has_angles
from evenbolt.jobs.warnings import job_warnings
from evenbolt.joint.names import PROCEDURES, TOLERANCES
from evenbolt.outputs import write_text
from evenbolt.records.database.workshop import LibraryJob, NameTaken
from evenbolt.records.report.facts import kind_of_bolt, number_list, step_texts

blueprint = flask.Blueprint("jobs", __name__, url_prefix="/jobs")
for helper in (has_angles, kind_of_bolt, number_list, step_texts):
    blueprint.add_app_template_global(helper)

_NEW = LibraryJob(None, "", job_form.file_text(job_form.NEW_JOB))


def _stored(number: int | None) -> LibraryJob:
    if number is None:
        return _NEW
    with database() as db:
        return (db.workshop.job(number) if number < 2**63 else None) or flask.abort(404)


def _keys(stored: LibraryJob) -> Keys:
    return parse_toml(stored.text, stored.name)


def library_job(number: int) -> Job:
    return job_form.job_of(_keys(_stored(number)))


def save(stored: LibraryJob, field: str) -> int:
    try:
        with database() as db:
            return db.workshop.save_job(stored)
    except NameTaken:
        raise FieldError(field, "name_taken", job=stored.name) from None


def _read_form(stored: LibraryJob) -> tuple[Keys, Job]:
    with speaking(wording().language):
        return job_form.read_form(_keys(stored), flask.request.form)


def _outlook(job: Job) -> dict[str, object]:
    warnings = job_warnings(job, 0, wording().language, fonts()["small"])
    return {"job": job, "groups": summarise(job, 0)["groups"], "warnings": warnings}


def _list_page(**values: object) -> str:
    with database() as db:
        jobs = [(stored, job_form.fields_of(_keys(stored))) for stored in db.workshop.jobs()]
    return page("jobs.html", jobs=jobs, **values)


@blueprint.get("")
def index() -> Page:
    return _list_page()


@blueprint.post("")
def import_file() -> Page:
    try:
        if (upload := uploaded("file")) is None:
            raise FieldError("file", "no_file")
        with speaking(wording().language), naming("file"), upload.on_disk() as path:
            stored = LibraryJob(None, load_job(path).name, read_text(path, MAX_TOML_BYTES))
        return go_to("jobs.show", number=save(stored, "file"), done="saved")
    except (FieldError, OperationError) as error:
        return _list_page(**form_problems(error, wording())), status_of(error)


def _form_page(stored: LibraryJob, fields: job_form.Fields, **values: object) -> str:
    keys = _keys(stored)
    return page(
        "job_form.html",
        stored=stored,
        fields=fields,
        others=job_form.other_keys(keys),
        has_other_rule=job_form.by_manual_rule(keys) != keys,
        choices={"procedure": PROCEDURES, "tolerance": TOLERANCES},
        limits={"bolts": MAX_BOLTS, "text": MAX_TEXT, "groups": job_form.MOST_GROUPS},
        widths=job_form.MAP_WIDTHS_MM,
        **values,
    )


@blueprint.get("/new")
@blueprint.get("/<int:number>/<any(edit, copy):action>")
def form(number: int | None = None, action: str = "new") -> Page:
    stored = _stored(number)
    fields = job_form.fields_of(_keys(stored), stored.map_width_mm)
    if action == "copy":
        fields["name"] = ""
    picture = Upload("", stored.picture) if stored.picture else None
    return _form_page(stored, fields, picture=picture, action=action)


@blueprint.post("/new")
@blueprint.post("/<int:number>/<any(edit, copy):action>")
def submit(number: int | None = None, action: str = "new") -> Page:
    stored, typed, picture = _stored(number), flask.request.form, None
    try:
        picture = uploaded_picture("picture")
        keys, job = _read_form(stored)
        width_mm = typed.get("map_width", 0, int)
        if "map_width" in typed and width_mm not in job_form.MAP_WIDTHS_MM:
            raise FieldError("map_width", "bad_map_width")
        text = stored.text if keys == _keys(stored) else job_form.file_text(keys)
        edited = LibraryJob(number, job.name, text, width_mm, picture.data if picture else b"")
        number = save(replace(edited, id=None) if action == "copy" else edited, "name")
    except (FieldError, OperationError) as error:
        fields = {field: typed.get(field, "") for field in job_form.fields_of({})}
        problems = form_problems(error, wording())
        return _form_page(stored, fields, picture=picture, action=action, **problems), status_of(
            error
        )
    return go_to("jobs.show", number=number, done="saved")


@blueprint.post("/check")
@blueprint.post("/<int:number>/check")
def check(number: int | None = None) -> Page:
    """The part of the form that follows the typing."""
    try:
        _, job = _read_form(_stored(number))
    except FieldError as error:
        unfinished = isinstance(error, job_form.Unfinished)
        problem = describe(error, wording())
        return page("job_problem.html", field=error.field, problem=problem, unfinished=unfinished)
    return page("job_outlook.html", **_outlook(job))


def _job_page(number: int, **values: object) -> str:
    stored, job = _stored(number), library_job(number)
    flat = job_positions(job)
    points = job_form.framed([flat[at : at + 2] for at in range(0, len(flat), 2)])
    placed = isinstance(_keys(stored).get("positions"), list)
    return page(
        "job.html",
        stored=stored if placed else replace(stored, picture=b""),
        points=points,
        width_mm=job_form.map_width_mm(points, stored.map_width_mm * placed),
        targets=[each for each in workplace().station.targets() if each.takes_jobs],
        most_letters=MAX_TEXT,
        **_outlook(job),
        **values,
    )


@blueprint.get("/<int:number>")
def show(number: int) -> Page:
    try:
        return _job_page(number)
    except InputError:  # a later release may check more strictly, and the form names the field
        return go_to("jobs.form", number=number, action="edit")


@blueprint.post("/<int:number>")
def send(number: int) -> Page:
    job, typed = library_job(number), flask.request.form
    job.work_order = typed.get("work_order", job.work_order).strip()
    if not is_plain_text(job.work_order):
        error = FieldError("work_order", "too_long", limit=MAX_TEXT)
        return _job_page(number, **form_problems(error, wording())), 422
    workplace().station.send(typed.get("wrench", ""), job)
    return go_to("jobs.show", number=number, work_order=job.work_order or None)


@blueprint.get("/<int:number>/file")
def export(number: int) -> Page:
    stored = _stored(number)
    name = re.sub(r"[^\w-]+", "-", stored.name).strip("-") or "job"
    return download(f"{name}.toml", lambda path: write_text(path, stored.text))


@blueprint.post("/<int:number>/delete")
def delete(number: int) -> Page:
    _stored(number)
    with database() as db:
        db.workshop.delete_job(number)
    return go_to("jobs.index", done="deleted")
