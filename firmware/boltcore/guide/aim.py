"""The torque that a sequence's present bolt is to get, and the pull that gets it there."""

from boltcore.bolt.preload import group_force
from boltcore.bolt.target import ratio_holds, safe_limit_mnm, set_target
from boltcore.formats.job import RULE_EVEN, TOLERANCE_CRITICAL
from boltcore.formats.records import PHASE_CHECK, PHASE_STAGE, Probed
from boltcore.guide.approach import Approach
from boltcore.guide.sequence import MANUAL, PROBED, STAGED, Sequence


def own_target(sequence: Sequence, max_mnm: int) -> Probed:
    """What the bolt's probe gives within the present range. Fixes the even rule's force."""
    job, bolt, probed = sequence.job, sequence.bolt(), Probed()
    probed.ratio_ppm = sequence.ratios_ppm[bolt]
    probed.uncertainty_ppm = sequence.uncertainties_ppm[bolt]
    probed.reason = sequence.reasons[bolt]
    if probed.ratio_ppm:
        joint = job.joint(bolt)
        even = joint.rule == RULE_EVEN and not probed.reason
        set_target(probed, joint, max_mnm, _even_n(sequence) if even else 0)
    return probed


def _even_n(sequence: Sequence) -> int:
    job = sequence.job
    joint = job.joint(sequence.bolt())
    kind = job.joint_of_bolt[sequence.bolt()] if job.joint_of_bolt else 0
    if not sequence.even_n[kind]:
        ratios = sorted(
            ratio
            for bolt, ratio in enumerate(sequence.ratios_ppm)
            if ratio and job.joint(bolt) is joint and not sequence.reasons[bolt]
        )
        sequence.even_n[kind] = group_force(joint, ratios)[0]
    return sequence.even_n[kind]


def lacks_target(sequence: Sequence) -> bool:
    """Whether the bolt gets the manual's torque in place of a target of its own."""
    targets_mnm, bolt = sequence.job.targets_mnm, sequence.bolt()
    return sequence.states[bolt] == MANUAL or (bool(targets_mnm) and not targets_mnm[bolt])


def plan_pull(
    sequence: Sequence,
    probed: Probed,
    max_mnm: int,
    has_angle: bool,
    standing_mnm: "int | None",
    static_pct: int,
) -> Approach:
    """The pull for a stage, final or check step.

    `standing_mnm` is the torque that the bolt is known to stand at; None if its last step left it
    as the sequence expects, and 0 if nobody knows.
    """
    job, bolt, step = sequence.job, sequence.bolt(), sequence.step()
    joint = job.joint(bolt)
    full_mnm = (job.targets_mnm[bolt] if job.targets_mnm else 0) or joint.manual_torque_mnm
    stages_pct = [0] + job.stages_pct
    done = min(sequence.sweep, sequence.stage_count())

    def stage_mnm(number: int) -> int:
        running_mnm = (full_mnm - joint.prevailing_mnm) * stages_pct[number] // 100
        # The gauge takes less than this for no pull at all.
        return max(joint.prevailing_mnm + running_mnm, max_mnm // 40)

    if step == PHASE_STAGE:
        target_mnm = stage_mnm(min(done + 1, len(job.stages_pct)))
    else:
        target_mnm = probed.target_mnm or full_mnm
    approach = Approach(target_mnm, safe_limit_mnm(joint, probed, max_mnm), has_angle)
    approach.static_pct = static_pct or approach.static_pct
    approach.prevailing_mnm = joint.prevailing_mnm
    if probed.ratio_ppm and ratio_holds(probed.reason):
        approach.ratio_ppm = probed.ratio_ppm
    if step == PHASE_STAGE:
        must_turn = (
            standing_mnm is None
            and not job.aged
            and sequence.states[bolt] == STAGED
            and stage_mnm(done) * 4 < target_mnm * 3
        )
        approach.start_stage(full_mnm, must_turn)
    else:
        if standing_mnm is None and step == PHASE_CHECK:
            standing_mnm = target_mnm
        elif standing_mnm is None:
            staged = done > 0 and not job.aged and sequence.states[bolt] in (STAGED, PROBED)
            standing_mnm = stage_mnm(done) * 11 // 10 if staged else 0
        if step != PHASE_CHECK and sequence.check_follows():
            approach.start_interim(standing_mnm)
        else:
            approach.start_exact(standing_mnm, 15 if job.tolerance == TOLERANCE_CRITICAL else 25)
    return approach
