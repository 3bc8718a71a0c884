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


def _job(file: Path | None, options: JointValues, needs_joint: bool) -> "Job":
    from boltcore.formats.job import Job, Joint
    from evenbolt.joint.spec import build_joint

    if file is None:
        return Job("", build_joint(options) if needs_joint or options else Joint())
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


def _note_bare_torques(options: JointValues, scale: "Scale") -> None:
    from evenbolt.joint.spec import option_name

    for key, value in options.items():
        if key.endswith("torque") and str(value).strip()[-1:].isdigit():
            note = (
                f"{option_name(key)} {value} counts as N·m, though your wrench reads {scale.name}"
            )
            print(plain(f"note: {note}; write the unit after it"), file=sys.stderr)


def _print_analysis(analysis: "Analysis", scale: "Scale") -> None:
    from evenbolt.analysis.scale import NEWTON_METRES

    def cell(value: float | None, decimals: int, per: float = 1) -> str | None:
        return None if value is None else f"{value / per:.{decimals}f}"

    bolts = [bolt.as_json() for bolt in analysis.bolts]
    forces_n = sorted({bolt["target_preload_n"] for bolt in bolts} - {None})
    if forces_n:
        print(f"Target clamp force: {', '.join(f'{n / 1000:.1f} kN' for n in forces_n)}")
    manual = {joint.manual_torque_mnm for joint in analysis.job.joints}
    at = f"{max(manual) / 1000:.4g} N·m" if len(manual) == 1 else "the manual's torque"
    print(f"Force: estimated at {at if any(manual) else 'the mean tightening reading'}\n")
    scales = dict.fromkeys((NEWTON_METRES, scale))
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


@app.command(
    epilog=example(
        "evenbolt analyze examples/zil130-head.csv --thread M12x1.75 --class 10.9 --torque 80",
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
    from boltcore.formats.jobcheck import MAX_TEXT
    from evenbolt.analysis import analyse, analysis_job_toml
    from evenbolt.analysis.job import parse_order, parse_stages
    from evenbolt.analysis.scale import NEWTON_METRES, parse_scale, scale_of
    from evenbolt.inputs import read_readings
    from evenbolt.outputs import check_page_name, check_replaceable, write_text
    from evenbolt.quantities import TORQUE
    from evenbolt.records.report import readings as pages
    from evenbolt.records.report.wording import Wording

    if (readings is None) == (blank_sheet is None):
        raise InputError("give either a file of readings, or --blank-sheet FILE for an empty one")
    if bolts and (readings or job_file):
        raise InputError("--bolts goes with --blank-sheet; readings and jobs have their own number")
    _check_distinct([readings, job_file, report, sheet, job_out, blank_sheet])
    for page in filter(None, (report, sheet)):
        check_page_name(page)
    for output in (report, sheet, job_out, blank_sheet):
        check_replaceable(output, force)
    say, scale = Wording(language), parse_scale(unit) if unit else NEWTON_METRES
    job = _job(job_file, joint, needs_joint=readings is not None)
    job.name = plain(name or job.name or (readings.stem if readings else ""))[:MAX_TEXT]
    job.stages_pct = parse_stages(stages) if stages else job.stages_pct
    written = {"report": report, "sheet": sheet, "job": job_out, "blank_sheet": blank_sheet}
    result: dict[str, Any] = {key: str(path) for key, path in written.items() if path}

    if blank_sheet:
        if report or sheet or job_out:
            raise InputError("--report, --sheet and --job-out need a file of readings")
        job.bolt_count = job.bolt_count or bolts or 20
        pages.write_blank_sheet(job, blank_sheet, say, scale)
    elif readings:
        rated_nm = TORQUE.positive(rated_torque, "--rated-torque") if rated_torque else 0
        found = read_readings(readings, scale.nm)
        analysis = analyse(readings.name, found, job, round(rated_nm * 1000))
        scale = scale if unit else scale_of(found.unit_nm) or scale
        if scale != NEWTON_METRES:
            _note_bare_torques({**joint, "rated_torque": rated_torque or ""}, scale)
        if order:
            analysis.job.order = parse_order(order, analysis)
        if job_out:
            write_text(job_out, analysis_job_toml(analysis))
        if report:
            pages.write_readings_report(analysis, report, say)
        if sheet:
            pages.write_targets_sheet(analysis, sheet, say, scale)
        for note in analysis.notes:
            print(plain(f"note: {note}"), file=sys.stderr)
        if not as_json:
            _print_analysis(analysis, scale)
        result = analysis.as_json() | result
    if as_json:
        print_json(result)
    elif paths := [str(path) for path in written.values() if path]:
        print(plain(f"Wrote {', '.join(paths)}."))
