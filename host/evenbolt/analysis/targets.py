"""From readings to targets. The sums and the refusals are the wrench's own, from `boltcore`."""

import copy
from dataclasses import dataclass
from statistics import median
from typing import Any

from boltcore.bolt import reasons
from boltcore.bolt.preload import group_force, preload_n
from boltcore.bolt.ratio import ratio_ppm
from boltcore.bolt.target import set_target, unfit_reason
from boltcore.fixed import divide
from boltcore.formats.job import (
    MODEL_LINEAR,
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    RULE_EVEN,
    Job,
    Joint,
)
from boltcore.formats.records import Probed
from boltcore.probe.uncertainty import readings_disagree, readings_uncertainty_ppm
from evenbolt.errors import InputError
from evenbolt.inputs import BoltReadings, Readings
from evenbolt.inputs.readings import bolt_number
from evenbolt.joint.reasons import explain, reason_name


@dataclass
class AnalysedBolt:
    name: str
    probe: Probed
    tighten_mnm: int  # the mean reading
    loosen_mnm: int
    preload_n: int | None = None  # at the manual's torque, else at the mean tightening reading

    def as_json(self) -> dict[str, Any]:
        probe = self.probe
        return {
            "bolt": self.name,
            "repeats": len(probe.breakaways_mnm) // 2,
            "tighten_nm": self.tighten_mnm / 1000 or None,
            "loosen_nm": self.loosen_mnm / 1000 or None,
            "ratio": probe.ratio_ppm / 1e6 or None,
            "friction": probe.friction_ppm / 1e6 or None,
            "preload_n": self.preload_n,
            "uncertainty_pct": probe.uncertainty_ppm / 1e4 if self.preload_n else None,
            "target_preload_n": probe.target_preload_n or None,
            "target_nm": probe.target_mnm / 1000 or None,
            "reason": str(explain(probe.reason)) if probe.reason else None,
            "reason_code": reason_name(probe.reason) if probe.reason else None,
        }


@dataclass
class Analysis:
    source: str
    job: Job  # with these bolts and their targets
    bolts: list[AnalysedBolt]  # as the job indexes them
    notes: list[str]

    def as_json(self) -> dict[str, Any]:
        return {
            "target_preload_n": self.bolts[0].probe.target_preload_n or None,
            "bolts": [bolt.as_json() for bolt in self.bolts],
            "notes": self.notes,
        }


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
    bolt = AnalysedBolt(readings.name, probe, *means)
    if probe.reason != reasons.RATIO_LOW and not unfit_reason(joint):
        torque_mnm = joint.manual_torque_mnm or bolt.tighten_mnm
        bolt.preload_n = preload_n(torque_mnm, probe.torque_per_kn_unm, prevailing_mnm) or None
    return bolt


def _in_job_order(readings: Readings, job: Job) -> list[BoltReadings]:
    """Bolts named 1 to n are those numbers. Any other names count in the order of the file."""
    by_number = {bolt_number(bolt.name): bolt for bolt in readings.bolts}
    numbers = range(1, (job.bolt_count or len(readings.bolts)) + 1)
    strangers = [bolt.name for bolt in readings.bolts if bolt_number(bolt.name) not in numbers]
    if not strangers:
        return [by_number.get(number, BoltReadings(str(number))) for number in numbers]
    if job.bolt_count:
        raise InputError(
            f"the readings name bolt '{strangers[0]}', but the job's bolts are "
            f"numbered 1 to {job.bolt_count}"
        )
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
    return [
        f"the targets are about {median(far):.2g} times the readings; check the thread, the class "
        "and the unit, and give the manual's torque with --torque"
    ]


def analyse(source: str, readings: Readings, job: Job, max_mnm: int = 0) -> Analysis:
    """A job with no bolt count takes it from the readings. `max_mnm` is the wrench's range."""
    job = copy.deepcopy(job)
    ordered = _in_job_order(readings, job)
    if job.procedure == PROCEDURE_PUBLISHED:
        for joint in job.joints:
            joint.model = MODEL_LINEAR
    bolts = [_probe(bolt, job.joint(index), max_mnm) for index, bolt in enumerate(ordered)]
    for joint in job.joints:
        if joint.rule == RULE_EVEN:
            probes = [bolt.probe for index, bolt in enumerate(bolts) if job.joint(index) is joint]
            force_n, _ = group_force(joint, [p.ratio_ppm for p in probes if not p.reason])
            for probe in probes:
                set_target(probe, joint, max_mnm, force_n)
    job.bolt_count, job.procedure = len(bolts), PROCEDURE_NONE
    job.targets_mnm = [bolt.probe.target_mnm for bolt in bolts]
    return Analysis(source, job, bolts, readings.notes + _unchecked_notes(job, bolts))
