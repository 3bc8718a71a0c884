"""The safety check of a job. A job may come by radio, so no field is trusted."""

from boltcore.bolt import reasons
from boltcore.bolt.preload import (
    LIMIT_PPM,
    friction_band_ppm,
    strength_n,
    target_preload_n,
    we_choose_force,
)
from boltcore.bolt.ratio import Helix
from boltcore.bolt.strength import yield_force_n, yield_load_n
from boltcore.bolt.target import range_mnm, torque_reason, unfit_reason
from boltcore.bolt.threads import thread_names, yield_mpa
from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats.job import (
    JOB_VERSION,
    MAX_BOLTS,
    MODEL_LINEAR,
    PROCEDURE_NONE,
    RULE_GIVEN,
    RULE_MANUAL,
    RULE_TIGHTNESS,
    STEEL_CARBON,
    STEP_ANGLE,
    STEP_BACK_OFF,
    STEP_TORQUE,
    TOLERANCE_IMPORTANT,
    Job,
    Joint,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MAX_TEXT = const(60)  # characters
MAX_JOINTS = const(8)
MAX_STAGES = const(6)
MAX_STEPS = const(12)
MAX_POSITION_MM = const(5000)

# Field, least, most. Those from `preload_n` on may also be 0, for "not stated".
RANGES_OF_FIELDS = (
    ("manual_torque_mnm", 500, 5_000_000),
    ("steel", 0, STEEL_CARBON),
    ("rule", 0, RULE_MANUAL),
    ("model", 0, MODEL_LINEAR),
    ("max_uncertainty_ppm", 10_000, 500_000),
    ("max_deviation_ppm", 10_000, 1_000_000),
    ("extension_ppm", 500_000, 4_000_000),
    ("preload_n", 100, 2_000_000),
    ("strength_ppm", 100_000, LIMIT_PPM),
    ("external_load_n", 100, 2_000_000),
    ("load_share_ppm", 10_000, 900_000),
    ("safety_ppm", 1_000_000, 10_000_000),
    ("bearing_um", 5000, 100_000),
    ("prevailing_mnm", 1, 1_000_000),
    ("yield_mpa", 100, 2500),
    ("manual_range_mnm", 1, 1_000_000),
    ("correction_ppm", -250_000, 250_000),
)
# The least and the most value of a torque, an angle, a back-off and a wait.
STEP_RANGES = ((50_000, 3_000_000), (5000, 360_000), (0, 720_000), (1, 86_400))
_FIRST_OPTIONAL = const(7)
_SLICKEST_PPM = const(50_000)
_ROUGHEST_PPM = const(400_000)


def check_job(job: Job, rated_mnm: int) -> int:
    """Why a wrench of this rating must not run the job, or 0. A rating of 0 stands for any."""
    if job.version > JOB_VERSION:
        return reasons.JOB_NEWER
    if not _well_formed(job):
        return reasons.JOB_INVALID
    for joint in job.joints:
        reason = check_joint(joint, rated_mnm, job.procedure != PROCEDURE_NONE)
        if reason:
            return reason
    # A step that settles the joint, and is then backed off, may ask for more than the last one.
    most_ppm = max(value for kind, value in job.plan() if kind == STEP_TORQUE)
    for joint in job.joints:
        reason = check_load(joint, joint.manual_torque_mnm * most_ppm // PPM, rated_mnm)
        if reason:
            return reason
    for bolt, target_mnm in enumerate(job.targets_mnm):
        reason = target_mnm and check_torque(job.joint(bolt), target_mnm, rated_mnm)
        if reason:
            return reason
    return reasons.NONE


def has_unknown_fields(values: "list[Any]") -> bool:
    """Of an unpacked job that passed the check. Fewer fields are fine: an older PC sends those."""
    joints = values[Job.FIELDS.index("joints")]
    return len(values) > len(Job.FIELDS) or max(map(len, joints)) > len(Joint.FIELDS)


def needed_version(job: Job) -> int:
    """The version to give a job: 1 if firmware that knows no other reads it rightly."""
    for joint in job.joints:
        if (
            joint.rule == RULE_MANUAL
            or joint.yield_mpa
            or joint.correction_ppm
            or not joint.grade
            or joint.thread not in thread_names()
        ):
            return 2
    return 2 if job.steps else 1


def breaking_mnm(joint: Joint) -> int:
    """The torque at which tension alone yields a bolt of usual friction. No manual asks for it.

    A bolt of unknown strength counts as class 12.9.
    """
    load_n = yield_load_n(joint) or yield_load_n(Joint(joint.thread, "12.9"))
    return load_n * Helix(joint).torque_unm(friction_band_ppm(joint)[1]) // PPM


def check_load(joint: Joint, torque_mnm: int, rated_mnm: int) -> int:
    """Why this bolt or this wrench cannot take a torque, or 0."""
    if torque_mnm > breaking_mnm(joint):
        return reasons.TORQUE_BREAKS_BOLT
    return torque_reason(Joint(), torque_mnm, range_mnm(joint, rated_mnm))


def check_torque(joint: Joint, torque_mnm: int, rated_mnm: int) -> int:
    """Why this bolt must not be pulled to a torque that no probe backs, or 0."""
    return check_load(joint, torque_mnm, rated_mnm) or torque_reason(joint, torque_mnm, 0)


def check_joint(joint: Joint, rated_mnm: int, probing: bool = True) -> int:
    for index, (field, least, most) in enumerate(RANGES_OF_FIELDS):
        value = getattr(joint, field)
        if not least <= value <= most and (value or index < _FIRST_OPTIONAL):
            return reasons.JOB_INVALID
    try:
        helix = Helix(joint)
        if joint.grade or (we_choose_force(joint) and not joint.yield_mpa):
            yield_mpa(joint.grade)
    except ValueError:
        return reasons.UNKNOWN_BOLT
    diameter_nm = helix.thread.diameter_um * 1000
    if (
        not diameter_nm < helix.bearing_nm <= 3 * diameter_nm
        or 2 * joint.prevailing_mnm > joint.manual_torque_mnm
        or 4 * joint.manual_range_mnm > joint.manual_torque_mnm
        or (joint.rule == RULE_GIVEN and not joint.preload_n)
        or (joint.rule == RULE_TIGHTNESS and not joint.external_load_n)
    ):
        return reasons.JOB_INVALID
    reason = check_torque(joint, joint.manual_torque_mnm, rated_mnm)
    if reason or not probing:
        return reason
    force_n = target_preload_n(joint)
    if we_choose_force(joint) and force_n > strength_n(joint, LIMIT_PPM):
        return reasons.PRELOAD_HIGH
    if force_n > yield_force_n(joint, friction_band_ppm(joint)[0]):
        return reasons.NEAR_YIELD
    least_mnm = force_n * helix.torque_unm(_SLICKEST_PPM) // PPM + joint.prevailing_mnm
    most_mnm = force_n * helix.torque_unm(_ROUGHEST_PPM) // PPM + joint.prevailing_mnm
    if force_n and (
        torque_reason(joint, least_mnm, 0) == reasons.ABOVE_MANUAL
        or torque_reason(joint, most_mnm, 0) == reasons.BELOW_MANUAL
    ):
        return reasons.RULE_MISFITS_TORQUE
    return unfit_reason(joint)


def is_plain_text(text: str) -> bool:
    return len(text) <= MAX_TEXT and not any(ord(c) < 32 or 127 <= ord(c) < 160 for c in text)


def _within(values: "list[int]", count: int, least: int, most: int) -> bool:
    return not values or (len(values) == count and least <= min(values) and max(values) <= most)


def _steps_fit(job: Job) -> bool:
    """They start with a torque, and end on the manual's torque or on angles after it."""
    if len(job.steps) % 2 or len(job.steps) > 2 * MAX_STEPS:
        return False
    plan, standing_ppm = job.plan(), 0
    for kind, value in plan:
        if not (0 <= kind < len(STEP_RANGES) and _within([value], 1, *STEP_RANGES[kind])):
            return False
        if kind == STEP_TORQUE:
            standing_ppm = value
        elif kind == STEP_BACK_OFF:
            standing_ppm = 0
        elif kind == STEP_ANGLE and not standing_ppm:
            return False
    return plan[0][0] == STEP_TORQUE and plan[-1][0] <= STEP_ANGLE and standing_ppm == PPM


def _well_formed(job: Job) -> bool:
    count, stages, places = job.bolt_count, job.stages_pct, job.positions
    return (
        job.version > 0
        and bool(job.name.strip())
        and is_plain_text(job.name)
        and is_plain_text(job.work_order)
        and 0 < count <= MAX_BOLTS
        and 0 < len(job.joints) <= MAX_JOINTS
        and 0 <= job.procedure <= PROCEDURE_NONE
        and 0 <= job.tolerance <= TOLERANCE_IMPORTANT
        and _within(job.joint_of_bolt, count, 0, len(job.joints) - 1)
        and (not job.order or sorted(job.order) == list(range(count)))
        and _within(places, 2 * count, -MAX_POSITION_MM, MAX_POSITION_MM)
        and 2 * len({(places[at], places[at + 1]) for at in range(0, len(places), 2)})
        == len(places)
        and 0 < len(stages) <= MAX_STAGES
        and stages == sorted(set(stages))
        and stages[0] >= 10
        and stages[-1] == 100
        and _steps_fit(job)
        and _within(job.targets_mnm, count, 0, 5_000_000)
        and (not job.targets_mnm or job.procedure == PROCEDURE_NONE)
    )
