"""The customer's sheet: a session on one page, in plain words, under the workshop's name."""

from dataclasses import replace
from pathlib import Path

from evenbolt.outputs import write_page
from evenbolt.records.database import Database, SessionSummary
from evenbolt.records.report.model import Report
from evenbolt.records.report.pages import render, report_values
from evenbolt.records.report.session import brief_report
from evenbolt.records.report.wording import Wording

_FACTS = (
    *("customer", "engine", "work_order", "date"),
    *("bolts", "manual_torque", "steps", "target_force", "snug_force", "calibration"),
)
_LETTERS_A_LINE = 90
_LARGEST_PT, _SMALLEST_PT = 10.0, 6.5
_PAGE_PT_LINES = 500  # a page holds this many lines, times their size
_STANDING_LINES = 34  # letterhead, headings and signature
_MAP_LINES = 14


def _type_pt(report: Report) -> float:
    """The more there is to say, the smaller the type, so that it stays on one page."""
    texts = [*report.verdict_details, *report.warnings, *report.note.splitlines(), report.title]
    lines = sum(1 + len(text) // _LETTERS_A_LINE for text in texts) + 3 * report.simulated
    lines += sum(len(text) for _, text in report.facts) // _LETTERS_A_LINE + len(report.bolts) // 2
    lines += _MAP_LINES * any(bolt.preload_n for bolt in report.bolts)
    fitting_pt = _PAGE_PT_LINES / (_STANDING_LINES + lines)
    return round(min(max(fitting_pt, _SMALLEST_PT), _LARGEST_PT), 1)


def customer_sheet_html(
    db: Database, summary: SessionSummary, say: Wording, toolbar: str = ""
) -> str:
    report = brief_report(db, summary, say)
    labels = set(map(say, _FACTS))
    report = replace(
        report,
        kicker=say("kicker_customer", number=summary.id),
        facts=[fact for fact in report.facts if fact[0] in labels],
    )
    workshop = db.workshop.settings()
    values = report_values(report) | {"workshop": workshop, "type_pt": _type_pt(report)}
    return render("customer.html", say, toolbar, **values)


def write_customer_sheet(
    db: Database, session_id: int | None, path: Path | str, language: str = "en"
) -> None:
    write_page(Path(path), customer_sheet_html(db, db.summary(session_id), Wording(language)))
