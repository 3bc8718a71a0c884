"""The pages for a dial wrench: the report on its readings, the targets, and a blank sheet."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from boltcore.formats.job import Job
from evenbolt.analysis import Analysis, stage_torques_mnm
from evenbolt.analysis.scale import NEWTON_METRES, Scale
from evenbolt.outputs import write_page
from evenbolt.records.database import Result
from evenbolt.records.database.findings import Interval
from evenbolt.records.export.formats import write_rows
from evenbolt.records.report.facts import joint_facts, model_name, name_list
from evenbolt.records.report.model import Bolt, Happening, Report
from evenbolt.records.report.pages import render, report_html
from evenbolt.records.report.wording import Wording, sentence

_BLANK_REPEATS = 3


def _report(analysis: Analysis, say: Wording) -> Report:
    job = analysis.job
    bolts = [
        Bolt(
            index=index,
            name=bolt.name,
            joint=job.joint(index),
            status="refused" if bolt.probe.reason else "planned",
            probe=bolt.probe,
            reason=bolt.probe.reason,
            interval=Interval(bolt.probe.uncertainty_ppm),
            target_mnm=bolt.probe.target_mnm or None,
            target_preload_n=bolt.probe.target_preload_n or None,
            preload_n=None if bolt.probe.reason else bolt.probe.target_preload_n,
            manual_preload_n=bolt.preload_n,
        )
        for index, bolt in enumerate(analysis.bolts)
    ]
    refused = [bolt for bolt in bolts if bolt.reason]
    details = [say("count_planned", count=len(bolts) - len(refused), total=len(bolts))]
    verdict, result = "all", Result.MEASURED
    if refused:
        verdict, result = "some" if len(refused) < len(bolts) else "no", Result.ATTENTION
        details.append(say("which_refused", names=name_list(refused)))
    facts = [
        (say("work_order"), job.work_order),
        *joint_facts(job, bolts, say),
        (say("method"), f"{say('procedure_1')}, {model_name(job, say)}"),
        (say("readings_file"), analysis.source),
    ]
    return Report(
        title=job.name,
        kicker=say("kicker_readings"),
        result=result.value,
        verdict=say(f"verdict_{verdict}_targets"),
        verdict_details=details,
        job=job,
        bolts=bolts,
        facts=[(label, text) for label, text in facts if text],
        planned=True,
        happenings=[
            Happening(
                "",
                bolt.name,
                say("refusal", **say.advice(bolt.reason, bolt.probe, bolt.joint)._asdict()),
            )
            for bolt in refused
        ],
        warnings=[sentence(text) for text in analysis.warnings],
        assumptions=[sentence(text) for text in analysis.assumptions],
        remarks=analysis.notes,
    )


def readings_report_html(analysis: Analysis, say: Wording, toolbar: str = "") -> str:
    return report_html(_report(analysis, say), say, toolbar)


def write_readings_report(analysis: Analysis, path: Path, say: Wording) -> None:
    write_page(path, readings_report_html(analysis, say))


def write_targets_sheet(
    analysis: Analysis, path: Path, say: Wording, scale: Scale = NEWTON_METRES
) -> None:
    write_page(path, targets_sheet_html(analysis, say, scale))


def targets_values(analysis: Analysis, say: Wording, scale: Scale) -> dict[str, Any]:
    """What the table of targets needs."""
    job = analysis.job
    report = replace(_report(analysis, say), kicker=say("kicker_targets"))
    order_key = "sheet_example_order" * job.example_layout if job.positions else ""
    return {
        "report": report,
        "rows": [(report.bolts[index], stage_torques_mnm(job, index)) for index in _order(job)],
        "scale": scale,
        "order_key": order_key if job.order else "sheet_order",
    }


def targets_sheet_html(analysis: Analysis, say: Wording, scale: Scale, toolbar: str = "") -> str:
    return render("targets.html", say, toolbar, **targets_values(analysis, say, scale))


def _order(job: Job) -> list[int]:
    return [job.bolt_at(place) for place in range(job.bolt_count)]


def _blank_headers(say: Wording, scale: Scale) -> list[str]:
    return [say("bolt")] + [
        say(key, number=number, unit=say(scale.wording_key))
        for number in range(1, _BLANK_REPEATS + 1)
        for key in ("blank_tighten", "blank_loosen")
    ]


def blank_sheet_html(job: Job, say: Wording, scale: Scale, toolbar: str = "") -> str:
    bolts = [Bolt(index, str(index + 1), job.joint(index), "") for index in _order(job)]
    known = joint_facts(job, sorted(bolts, key=lambda bolt: bolt.index), say)
    facts = [(say("customer"), ""), (say("engine"), ""), *known[:2]]
    title = job.name or say("kicker_blank")
    kicker = say("kicker_blank") if job.name else "Evenbolt"
    report = Report(title, kicker, "", "", [], job, bolts, facts)
    return render("blank.html", say, toolbar, report=report, headers=_blank_headers(say, scale))


def write_blank_sheet(job: Job, path: Path, say: Wording, scale: Scale = NEWTON_METRES) -> None:
    """A page to print or, by the file's name, a CSV or XLSX to fill in, which `analyze` reads."""
    if (suffix := path.suffix.lower()[1:]) in ("csv", "xlsx"):
        headers = _blank_headers(say, scale)
        blanks = [None] * (len(headers) - 1)
        write_rows(path, suffix, headers, ([index + 1, *blanks] for index in _order(job)))
    else:
        write_page(path, blank_sheet_html(job, say, scale))
