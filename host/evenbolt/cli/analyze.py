"""`evenbolt analyze`: each bolt's target from the readings of an ordinary dial wrench."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evenbolt.cli.common import (
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)
from evenbolt.cli.joint_options import JointValues, takes_joint, text_option
from evenbolt.cli.session_options import LanguageOption
from evenbolt.errors import InputError

if TYPE_CHECKING:
    from boltcore.formats.job import Job
    from evenbolt.analysis import Analysis
    from evenbolt.analysis.scale import Scale

app = new_app()


def _file_option(flag: str, summary: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=summary)


def _job(file: Path | None, options: JointValues) -> "Job | None":
    if file is None:
        return None
    if options:
        raise InputError("--job describes the bolts already; leave out it or the joint options")
    from evenbolt.cli.job import read_job

    return read_job(file)


def _check_distinct(files: list[Path | None]) -> None:
    seen = set()
    for file in filter(None, files):
        if file.resolve() in seen:
            raise InputError(f"{file}: named twice, so it would be overwritten")
        seen.add(file.resolve())


def _write_blank_sheet(job: "Job", path: Path, language: str, scale: "Scale") -> None:
    from evenbolt.records.report.readings import write_blank_sheet
    from evenbolt.records.report.wording import Wording

    write_blank_sheet(job, path, Wording(language), scale)


def _write_results(
    analysis: "Analysis", report: Path | None, sheet: Path | None, job_out: Path | None
) -> None:
    from evenbolt.analysis.job import analysis_job_toml, check_sheet
    from evenbolt.outputs import write_text
    from evenbolt.records.report import readings as pages
    from evenbolt.records.report.wording import Wording

    say = Wording(analysis.language)
    if sheet:
        check_sheet(analysis)
    if job_out:
        write_text(job_out, analysis_job_toml(analysis))
    if report:
        pages.write_readings_report(analysis, report, say)
    if sheet:
        pages.write_targets_sheet(analysis, sheet, say, analysis.scale)


def _print_groups(analysis: "Analysis") -> None:
    from evenbolt.joint.names import describe_bolt

    for group in analysis.groups:
        names = ", ".join(bolt.name for bolt in group.bolts)
        which = f"Bolt {names}" if len(analysis.groups) > 1 else "Bolts"
        force = f"{group.force_n / 1000:.1f} kN" if group.force_n else "none"
        kind = f"{describe_bolt(group.joint)}, {group.as_json()['rule']} rule"
        print(plain(f"{which}: {kind}. Target clamp force: {force}"))
    for sentence in analysis.assumptions:
        print(f"{sentence[0].upper()}{sentence[1:]}.")


def _print_analysis(analysis: "Analysis") -> None:
    from evenbolt.analysis.scale import NEWTON_METRES

    def cell(value: float | None, decimals: int, per: float = 1) -> str | None:
        return None if value is None else f"{value / per:.{decimals}f}"

    bolts = [bolt.as_json() for bolt in analysis.bolts]
    _print_groups(analysis)
    manual = {joint.manual_torque_mnm for joint in analysis.job.joints}
    at = f"{max(manual) / 1000:.4g} N·m" if len(manual) == 1 else "the manual's torque"
    print(f"Force: estimated at {at if any(manual) else 'the mean tightening reading'}\n")
    scales = dict.fromkeys((NEWTON_METRES, analysis.scale))
    print_table(
        ("Bolt", "Ratio", "Friction", "Force kN", "±%", *(f"Target {s.name}" for s in scales)),
        (
            (
                bolt["bolt"],
                cell(bolt["ratio"], 3),
                cell(bolt["friction"], 3),
                cell(bolt["preload_n"], 1, 1000),
                cell(bolt["uncertainty_pct"], 1),
                *(cell(bolt["target_nm"], s.decimals, s.nm) or "none" for s in scales),
            )
            for bolt in bolts
        ),
    )
    for reason in dict.fromkeys(bolt["reason"] for bolt in bolts if bolt["reason"]):
        names = ", ".join(bolt["bolt"] for bolt in bolts if bolt["reason"] == reason)
        print("\n" + plain(f"No target for bolt {names}: {reason}."))
    scale = analysis.scale
    for bolt in analysis.bolts:
        if bolt.estimate_mnm:
            torque = f"{scale.of(bolt.estimate_mnm):.{scale.decimals}f} {scale.name}"
            print(plain(f"Bolt {bolt.name}: the best safe estimate, and no target, is {torque}."))


@app.command(
    epilog=example(
        "evenbolt analyze examples/zil130-head.csv --thread M12x1.75 --class 10.9 --torque 80",
        "evenbolt analyze readings.xlsx --thread M12x1.75 --torque 73-78Nm --rule manual",
        "evenbolt analyze --blank-sheet readings.html --bolts 17",
    )
)
@takes_joint
def analyze(
    readings: Annotated[
        Path | None, typer.Argument(help="CSV or XLSX with bolt, tighten_nm and loosen_nm.")
    ] = None,
    *,
    joint: JointValues,
    rated_torque: Annotated[
        str | None, text_option("--rated-torque", "TORQUE", "The top of your wrench's range.")
    ] = None,
    unit: Annotated[
        str | None,
        text_option("--unit", "UNIT", "Your wrench's scale: Nm, ft-lb, in-lb or kgf-m."),
    ] = None,
    job_file: Annotated[
        Path | None, _file_option("--job", "Take the bolts and their order from a job file.")
    ] = None,
    name: Annotated[str | None, text_option("--name", "TEXT", "For the pages and the job.")] = None,
    order: Annotated[
        str | None, text_option("--order", "BOLTS", "The manual's order, such as 3,1,4,2.")
    ] = None,
    stages: Annotated[
        str | None, text_option("--stages", "PCTS", "Of each target. Default: 30,70,100.")
    ] = None,
    report: Annotated[Path | None, _file_option("--report", "Write the report (HTML).")] = None,
    sheet: Annotated[
        Path | None, _file_option("--sheet", "Write the targets in order and stages (HTML).")
    ] = None,
    job_out: Annotated[
        Path | None, _file_option("--job-out", "Write a job with these targets (TOML).")
    ] = None,
    blank_sheet: Annotated[
        Path | None, _file_option("--blank-sheet", "Only write an empty sheet: HTML, CSV or XLSX.")
    ] = None,
    bolts: Annotated[
        int | None, typer.Option(min=1, max=64, metavar="N", help="Rows of the empty sheet.")
    ] = None,
    language: LanguageOption = "en",
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Work out each bolt's own target torque from breakaway readings."""
    from boltcore.formats.job import Job, Joint
    from evenbolt.analysis import analyse_file
    from evenbolt.analysis.job import arrange, job_name
    from evenbolt.analysis.scale import NEWTON_METRES, parse_scale
    from evenbolt.joint.spec import build_joint
    from evenbolt.outputs import check_page_name, check_replaceable

    if (readings is None) == (blank_sheet is None):
        raise InputError("give either a file of readings, or --blank-sheet FILE for an empty one")
    if bolts and (readings or job_file):
        raise InputError("--bolts goes with --blank-sheet; readings and jobs have their own number")
    _check_distinct([readings, job_file, report, sheet, job_out, blank_sheet])
    for page in filter(None, (report, sheet)):
        check_page_name(page)
    for output in (report, sheet, job_out, blank_sheet):
        check_replaceable(output, force)
    scale = parse_scale(unit) if unit else None
    job = _job(job_file, joint)
    written = {"report": report, "sheet": sheet, "job": job_out, "blank_sheet": blank_sheet}
    result: dict[str, Any] = {key: str(path) for key, path in written.items() if path}

    if blank_sheet:
        if report or sheet or job_out:
            raise InputError("--report, --sheet and --job-out need a file of readings")
        job = job or Job("", build_joint(joint) if joint else Joint(), bolts or 20)
        job.name = job_name(name or job.name)
        _write_blank_sheet(job, blank_sheet, language, scale or NEWTON_METRES)
    elif readings:
        analysis = analyse_file(
            readings, job or joint, unit=scale, rated_torque=rated_torque, language=language
        )
        arrange(analysis, name, order, stages)
        _write_results(analysis, report, sheet, job_out)
        for warning in () if as_json else analysis.warnings:
            print(plain(f"warning: {warning}"), file=sys.stderr)
        for note in analysis.notes:
            print(plain(f"note: {note}"), file=sys.stderr)
        if not as_json:
            _print_analysis(analysis)
        result = analysis.as_json() | result
    if as_json:
        print_json(result)
    elif paths := [str(path) for path in written.values() if path]:
        print(plain(f"Wrote {', '.join(paths)}."))
