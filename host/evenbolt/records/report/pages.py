"""Fills the templates. Everything that goes into one is escaped."""

import functools
from pathlib import Path
from typing import Any

import jinja2

from boltcore import VERSION
from evenbolt.outputs import write_page
from evenbolt.records.database import Database
from evenbolt.records.database.bolts import tolerance_pct
from evenbolt.records.report import boltmap, charts, statistics
from evenbolt.records.report.facts import name_list
from evenbolt.records.report.model import Report
from evenbolt.records.report.pictures import picture_url
from evenbolt.records.report.session import session_report
from evenbolt.records.report.wording import Wording

_WIDE_COLUMNS, _NARROW_COLUMNS = 16, 9
TEMPLATE_GLOBALS: dict[str, object] = {
    "version": VERSION,
    "charts": charts,
    "grade": boltmap.grade,
    "name_list": name_list,
    "picture_url": picture_url,
}


@functools.cache
def environment(*packages: str) -> jinja2.Environment:
    """With the templates of these packages beside the report's own."""
    loaders = [jinja2.PackageLoader(name) for name in (*packages, "evenbolt.records.report")]
    made = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.globals.update(TEMPLATE_GLOBALS)
    return made


def render(template: str, say: Wording, toolbar: str = "", **values: object) -> str:
    """`toolbar` is markup that the app shows above the page, and does not print."""
    return environment().get_template(template).render(values, say=say, toolbar=toolbar)


def report_values(report: Report) -> dict[str, Any]:
    """What the templates need to show a report, or parts of one."""
    bolts, limits = report.bolts, tolerance_pct(report.job.tolerance)
    error_pct = statistics.usual_error_pct(bolts)
    return {
        "report": report,
        "limits": limits,
        "wide_map": boltmap.lay_out(report.job, bolts, _WIDE_COLUMNS),
        "narrow_map": boltmap.lay_out(report.job, bolts, _NARROW_COLUMNS),
        # Planned forces equal their targets, which is no finding.
        "own": statistics.spread(
            (b.deviation_pct for b in bolts if not report.planned), limits, error_pct
        ),
        "alone": statistics.spread((b.manual_deviation_pct for b in bolts), limits, error_pct),
        "least_bolts": statistics.MIN_CAPABILITY_BOLTS,
        "to_clean": statistics.to_clean(bolts),
        "to_replace": statistics.to_replace(bolts),
        "attention": statistics.needing_attention(bolts),
    }


def report_html(report: Report, say: Wording, toolbar: str = "") -> str:
    return render("report.html", say, toolbar, **report_values(report))


def write_report(
    db: Database, session_id: int | None, path: Path | str, language: str = "en"
) -> None:
    """Write that session's report, or the latest one's, as one HTML file."""
    say = Wording(language)
    write_page(Path(path), report_html(session_report(db, db.summary(session_id), say), say))
