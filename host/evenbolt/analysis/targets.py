"""From readings to targets. The sums and the refusals are the wrench's own, from `boltcore`."""

import copy
from statistics import median

from boltcore.bolt import reasons
from boltcore.bolt.fallback import best_estimate
from boltcore.bolt.preload import group_force, preload_n
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.target import ratio_holds, set_target, unfit_reason
from boltcore.fixed import divide
from boltcore.formats.job import (
    MODEL_LINEAR,
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    STEP_TORQUE,
    Job,
    Joint,
)
from boltcore.formats.records import Probed
from boltcore.probe.uncertainty import readings_disagree, readings_uncertainty_ppm
from evenbolt.analysis.remarks import edge_warning, say
from evenbolt.analysis.result import AnalysedBolt, Analysis, Group
from evenbolt.errors import InputError, worded
from evenbolt.inputs import BoltReadings, Readings
from evenbolt.inputs.readings import bolt_number


def _probe(readings: BoltReadings, joint: Joint, max_mnm: int) -> AnalysedBolt:
    tighten = [round(torque * 1000) for torque in readings.tighten_nm]
    loosen = [round(torque * 1000) for torque in readings.loosen_nm]
    count, prevailing_mnm = len(tighten), joint.prevailing_mnm
    probe = Probed()
    probe.breakaways_mnm = [t for a, b in zip(tighten, loosen, strict=True) for t in (a, -b)]
    if not count or min(tighten + loosen) <= prevailing_mnm:
        probe.reason = reasons.NO_BREAKAWAY if count else reasons.TOO_FEW_STROKES
    else:
        net = [[torque - prevailing_mnm for torque in row] for row in (tighten, loosen)]
        probe.ratio_ppm = probe.breakaway_ratio_ppm = ratio_ppm(sum(net[1]), sum(net[0]))
        probe.uncertainty_ppm = readings_uncertainty_ppm(net[0], net[1], joint)
        if readings_disagree(net[0], net[1]):
            probe.reason = reasons.REPEATS_DISAGREE
        elif max(tighten + loosen) > max_mnm > 0:
            probe.reason = reasons.ABOVE_RANGE
    set_target(probe, joint, max_mnm)
    means = (divide(sum(row), count or 1) for row in (tighten, loosen))
    bolt = AnalysedBolt(readings.name, joint, probe, *means)
    if probe.reason != reasons.RATIO_LOW and not unfit_reason(joint):
        torque_mnm = joint.manual_torque_mnm or bolt.tighten_mnm
        bolt.preload_n = preload_n(torque_mnm, probe.torque_per_kn_unm, prevailing_mnm) or None
    return bolt


def in_job_order(readings: Readings, job: Job) -> list[BoltReadings]:
    """Bolts named 1 to n are those numbers. Any other names count in the order of the file."""
    by_number = {bolt_number(bolt.name): bolt for bolt in readings.bolts}
    numbers = range(1, (job.bolt_count or len(readings.bolts)) + 1)
    strangers = [bolt.name for bolt in readings.bolts if bolt_number(bolt.name) not in numbers]
    if not strangers:
        return [by_number.get(number, BoltReadings(str(number))) for number in numbers]
    if job.bolt_count:
        raise InputError(worded("strange_bolt", bolt=strangers[0], count=job.bolt_count))
    return readings.bolts


def _unchecked_notes(job: Job, bolts: list[AnalysedBolt]) -> list[str]:
    """Without the manual's torque, only the readings can hint at a wrong thread, class or unit."""
    far = [
        bolt.probe.target_mnm / bolt.tighten_mnm
        for index, bolt in enumerate(bolts)
        if bolt.probe.target_mnm and not job.joint(index).manual_torque_mnm
        if 2 * abs(bolt.probe.target_mnm - bolt.tighten_mnm) > bolt.tighten_mnm
    ]
    if 2 * len(far) <= len(bolts):
        return []
    return [worded("far_from_readings", times=median(far))]


def _aim(group: Group, max_mnm: int) -> None:
    """Some rules take the force from the group's own ratios."""
    probes = [bolt.probe for bolt in group.bolts]
    ratios_ppm = [probe.ratio_ppm for probe in probes if ratio_holds(probe.reason)]
    group.force_n, group.edge = group_force(group.joint, ratios_ppm)
    for bolt in group.bolts:
        set_target(bolt.probe, group.joint, max_mnm, group.force_n)
        if bolt.probe.reason:
            best = best_estimate(bolt.probe, group.joint, ratios_ppm, group.force_n, max_mnm)
            bolt.estimate_mnm = best.target_mnm


def _warnings(job: Job, groups: list[Group], language: str) -> list[str]:
    from evenbolt.jobs.warnings import joint_warnings  # slow to import, and `replay` needs none

    found = [say("published", language)]
    for group in groups:
        found += joint_warnings(group.joint, language)
        if group.edge:
            found.append(edge_warning(group.joint, group.edge, language))
    if not only_torques(job):
        found.append(say("more_steps", language))
    return list(dict.fromkeys(found))


def only_torques(job: Job) -> bool:
    return all(kind == STEP_TORQUE for kind, _ in job.plan())


def analyse(
    source: str, readings: Readings, job: Job, max_mnm: int = 0, language: str = "en"
) -> Analysis:
    """A job with no bolt count takes it from the readings. `max_mnm` is the wrench's range."""
    job = copy.deepcopy(job)
    ordered = in_job_order(readings, job)
    if job.procedure == PROCEDURE_PUBLISHED:
        for joint in job.joints:
            joint.model = MODEL_LINEAR
    bolts = [_probe(bolt, job.joint(index), max_mnm) for index, bolt in enumerate(ordered)]
    groups = [
        Group(joint, members)
        for joint in job.joints
        if (members := [bolt for bolt in bolts if bolt.joint is joint])
    ]
    for group in groups:
        _aim(group, max_mnm)
    job.bolt_count, job.procedure = len(bolts), PROCEDURE_NONE
    job.targets_mnm = [bolt.probe.target_mnm for bolt in bolts]
    if job.steps and only_torques(job):  # the sheet's columns
        job.stages_pct = [divide(share_ppm, 10_000) for _, share_ppm in job.plan()]
    notes = readings.notes + _unchecked_notes(job, bolts)
    return Analysis(source, job, bolts, groups, notes, _warnings(job, groups, language), language)
