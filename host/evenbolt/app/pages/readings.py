"""A dial wrench's readings: a spreadsheet goes in, and the sheet of targets comes out."""

import flask

from boltcore.formats.job import MAX_BOLTS, Job, Joint
from evenbolt.analysis import Analysis, analysis_job_toml
from evenbolt.analysis.job import arrange
from evenbolt.analysis.readings import analyse_file
from evenbolt.analysis.scale import SCALES, Scale
from evenbolt.analysis.targets import only_torques
from evenbolt.app.context import Page, database, download, go_to, page, wording
from evenbolt.app.job_form import steps_with_units
from evenbolt.app.pages import jobs
from evenbolt.app.printing import toolbar
from evenbolt.app.troubles import FieldError, Unfit, form_problems, naming, status_of, without_flags
from evenbolt.app.uploads import Upload, uploaded
from evenbolt.errors import InputError, OperationError, speaking
from evenbolt.joint.spec import option_name
from evenbolt.records.database.workshop import LibraryJob
from evenbolt.records.report import readings as sheets

blueprint = flask.Blueprint("readings", __name__, url_prefix="/readings")

_JOINT_KEYS = ("thread", "class", "manual_torque", "rule")
_BLANK_ROWS = 20


def _page(upload: Upload | None = None, analysis: Analysis | None = None, **values: object) -> str:
    with database() as db:
        library = db.workshop.jobs()
    return page(
        "readings.html", upload=upload, analysis=analysis, library=library, scales=SCALES, **values
    )


def _unit() -> Scale | None:
    chosen = flask.request.values.get("unit")
    return next((scale for scale in SCALES if scale.name == chosen), None)


def _bolts() -> Job | dict[str, str | None]:
    form = flask.request.form
    if number := form.get("job", 0, int):
        return jobs.library_job(number)
    values = {key: form.get(key, "").strip() or None for key in _JOINT_KEYS}
    steps_with_units(values["manual_torque"] or "", "manual_torque")
    return values


def _analysis(upload: Upload, language: str) -> Analysis:
    form, bolts = flask.request.form, _bolts()
    try:
        with upload.on_disk() as path:
            analysis = analyse_file(path, bolts, unit=_unit(), language=language)
    except InputError as error:
        place, _, cause = str(error).partition(": ")
        if field := next((key for key in _JOINT_KEYS if option_name(key) == place), None):
            raise Unfit(field, cause) from None
        raise Unfit("file", str(error)) from None
    analysis.source = upload.name
    analysis.notes = [
        without_flags(note.replace(str(path), upload.name)) for note in analysis.notes
    ]
    with naming("order"):
        arrange(analysis, form.get("name", "").strip(), form.get("order", "").strip())
    return analysis


@blueprint.get("")
def index() -> Page:
    return _page()


@blueprint.post("")
def submit() -> Page:
    say, wanted, upload = wording(), flask.request.form.get("show"), None
    try:
        if (upload := uploaded("file")) is None:
            raise FieldError("file", "no_file")
        with speaking(say.language):
            analysis = _analysis(upload, say.language)
        if not only_torques(analysis.job):
            raise FieldError("job", "no_sheet_for_angles")
        if wanted == "job":
            with speaking(say.language), naming("file"):
                text = analysis_job_toml(analysis)
            number = jobs.save(LibraryJob(None, analysis.job.name, text), "name")
            return go_to("jobs.show", number=number, done="saved")
    except (FieldError, OperationError) as error:
        return _page(upload, None, **form_problems(error, say)), status_of(error)
    if wanted == "sheet":
        return sheets.targets_sheet_html(analysis, say, analysis.scale, toolbar())
    if wanted == "report":
        return sheets.readings_report_html(analysis, say, toolbar())
    return _page(upload, analysis, sheet=sheets.targets_values(analysis, say, analysis.scale))


@blueprint.get("/blank.<any(html, xlsx):kind>")
def blank(kind: str) -> Page:
    count = min(max(flask.request.args.get("bolts", _BLANK_ROWS, int), 1), MAX_BOLTS)
    job, say, scale = Job("", Joint(), count), wording(), _unit() or SCALES[0]
    if kind == "html":
        return sheets.blank_sheet_html(job, say, scale, toolbar(flask.url_for("readings.index")))
    return download("readings.xlsx", lambda path: sheets.write_blank_sheet(job, path, say, scale))
