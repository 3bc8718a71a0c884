"""The pages for a dial wrench: the report on its readings, the targets, and a blank sheet."""

from dataclasses import replace
from pathlib import Path

from boltcore.formats.job import Job
from evenbolt.analysis import Analysis, stage_torques_mnm
from evenbolt.analysis.scale import NEWTON_METRES, Scale
from evenbolt.outputs import write_page
from evenbolt.records.database import Result
from evenbolt.records.export.formats import write_rows
from evenbolt.records.report.facts import joint_facts, model_name, name_list
from evenbolt.records.report.model import Bolt, Happening, Report
from evenbolt.records.report.pages import render, report_html
from evenbolt.records.report.wording import Wording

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
            Happening("", bolt.name, say("refusal", **say.reason(bolt.reason)._asdict()))
            for bolt in refused
        ],
        remarks=analysis.remarks + analysis.notes,
    )


def write_readings_report(analysis: Analysis, path: Path, say: Wording) -> None:
    write_page(path, report_html(_report(analysis, say), say))


def write_targets_sheet(
    analysis: Analysis, path: Path, say: Wording, scale: Scale = NEWTON_METRES
) -> None:
    job = analysis.job
    report = replace(_report(analysis, say), kicker=say("kicker_targets"))
    order = [job.bolt_at(place) for place in range(job.bolt_count)]
    rows = [(report.bolts[index], stage_torques_mnm(job, index)) for index in order]
    order_key = "sheet_example_order" * job.example_layout if job.positions else ""
    page = render(
        "targets.html",
        say,
        report=report,
        rows=rows,
        scale=scale,
        order_key=order_key if job.order else "sheet_order",
    )
    write_page(path, page)


def write_blank_sheet(job: Job, path: Path, say: Wording, scale: Scale = NEWTON_METRES) -> None:
    """A page to print or, by the file's name, a CSV or XLSX to fill in, which `analyze` reads."""
    headers = [say("bolt")]
    for number in range(1, _BLANK_REPEATS + 1):
        headers += [
            say(key, number=number, unit=say(scale.wording_key))
            for key in ("blank_tighten", "blank_loosen")
        ]
    order = [job.bolt_at(place) for place in range(job.bolt_count)]
    if (suffix := path.suffix.lower()[1:]) in ("csv", "xlsx"):
        blanks = [None] * (len(headers) - 1)
        write_rows(path, suffix, headers, ([index + 1, *blanks] for index in order))
        return
    bolts = [Bolt(index, str(index + 1), job.joint(index), "") for index in order]
    known = joint_facts(job, sorted(bolts, key=lambda bolt: bolt.index), say)
    facts = [(say("customer"), ""), (say("engine"), ""), *known[:2]]
    title = job.name or say("kicker_blank")
    kicker = say("kicker_blank") if job.name else "Evenbolt"
    report = Report(title, kicker, "", "", [], job, bolts, facts)
    write_page(path, render("blank.html", say, report=report, headers=headers))
