"""Putting the targets to use: their stages, their order, and a job for the wrench."""

import re
from pathlib import Path

from boltcore.fixed import PPM
from boltcore.formats.job import MAX_BOLTS, STEP_TORQUE, Job
from boltcore.formats.jobcheck import MAX_TEXT, check_job, needed_version
from evenbolt.analysis.result import Analysis
from evenbolt.analysis.targets import only_torques
from evenbolt.errors import LANGUAGE, InputError, worded
from evenbolt.inputs.readings import bolt_key, bolt_number
from evenbolt.joint.reasons import explain

_FIRST_LINE = "# These targets hold only for the bolts that were read, each in its own hole."


def stage_torques_mnm(job: Job, bolt: int) -> list[int]:
    """Empty for a bolt with no target. A lock nut's running torque is needed at every stage."""
    target_mnm, prevailing_mnm = job.targets_mnm[bolt], job.joint(bolt).prevailing_mnm
    shares_ppm = [share for kind, share in job.plan() if kind == STEP_TORQUE and target_mnm]
    return [prevailing_mnm + (target_mnm - prevailing_mnm) * ppm // PPM for ppm in shares_ppm]


def parse_stages(text: str) -> list[int]:
    parts = re.split(r"[,;/\s]+", text.replace("%", "").strip())
    stages = [int(part) if re.fullmatch(r"\d{2,3}", part) else 0 for part in parts]
    if stages != sorted(set(stages)) or stages[0] < 10 or stages[-1] != 100:
        raise InputError("--stages: give rising percentages that end in 100, such as 30,70,100")
    return stages


def parse_order(text: str, analysis: Analysis) -> list[int]:
    indexes = {bolt_key(bolt.name): index for index, bolt in enumerate(analysis.bolts)}
    order = []
    for name in (part.strip() for part in text.split("," if "," in text else None)):
        if bolt_key(name) not in indexes:
            raise InputError(worded("order_stranger", bolt=name))
        order.append(indexes.pop(bolt_key(name)))
    if indexes:
        left_out = ", ".join(analysis.bolts[index].name for index in indexes.values())
        raise InputError(worded("order_left_out", bolts=left_out))
    return order


def job_name(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)[:MAX_TEXT]


def arrange(
    analysis: Analysis, name: str | None, order: str | None = None, stages: str | None = None
) -> None:
    """Gives the analysis's job what was typed of these. The name defaults to the file's."""
    job = analysis.job
    job.name = job_name(name or job.name or Path(analysis.source).stem)
    if order:
        job.order = parse_order(order, analysis)
    if stages:
        if not only_torques(job):
            raise InputError("--stages would drop the job's angles, back-offs or waits")
        job.stages_pct, job.steps = parse_stages(stages), []


def check_sheet(analysis: Analysis) -> None:
    if not only_torques(analysis.job):
        raise InputError(
            "a sheet of targets has only torques, and would leave out this job's other steps; "
            "write a report or a job instead"
        )


def analysis_job_toml(analysis: Analysis) -> str:
    """Raises InputError if the wrench would not take the job."""
    from evenbolt.jobs import job_to_toml

    job = analysis.job
    if not all(joint.manual_torque_mnm for joint in job.joints):
        raise InputError(worded("job_needs_torque"))
    if job.bolt_count > MAX_BOLTS:
        raise InputError(worded("job_many_bolts", limit=MAX_BOLTS))
    if not any(job.targets_mnm):
        first = explain(analysis.bolts[0].probe.reason, LANGUAGE.get())
        raise InputError(worded("job_no_targets", reason=first))
    job.version = needed_version(job)
    if reason := check_job(job, 0):
        raise InputError(worded("job_refused", reason=explain(reason, LANGUAGE.get())))
    remarks = analysis.remarks
    for number, bolt in enumerate(analysis.bolts, 1):
        if bolt_number(bolt.name) not in (None, number):
            raise InputError(worded("job_numbers", bolt=bolt.name, number=number))
        if bolt_number(bolt.name) is None:
            remarks.append(f"Bolt {number} is {bolt.name!r} in the readings.")
        if bolt.probe.reason:
            cause = explain(bolt.probe.reason).cause
            remarks.append(f"Bolt {number} gets the manual's torque: {cause}.")
        if bolt.estimate_mnm:
            remarks.append(f"Its best safe estimate is {bolt.estimate_mnm / 1000:.1f} Nm.")
    return "\n".join([_FIRST_LINE, *(f"# {remark}" for remark in remarks), job_to_toml(job)])
