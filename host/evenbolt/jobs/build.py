"""From a job file's keys to a `Job` that passes the wrench's own check."""

from collections import Counter
from typing import Any

from boltcore.bolt import reasons
from boltcore.bolt.target import range_mnm
from boltcore.formats.job import (
    PROCEDURE_NONE,
    RULE_MANUAL,
    RULE_STRENGTH,
    STEP_ANGLE,
    STEP_TORQUE,
    Job,
    Joint,
)
from boltcore.formats.jobcheck import (
    MAX_TEXT,
    breaking_mnm,
    check_job,
    check_joint,
    check_load,
    check_torque,
    is_plain_text,
    needed_version,
)
from boltcore.guide import layouts
from evenbolt.errors import LANGUAGE, InputError, worded
from evenbolt.jobs.schema import JobFile, Place
from evenbolt.jobs.steps import (
    ANGLE_UNIT,
    Step,
    has_angles,
    last_torque,
    parse_angle,
    parse_steps,
    set_steps,
)
from evenbolt.joint.lubrication import means_dry, split_notes
from evenbolt.joint.names import PROCEDURES, TOLERANCES, describe_bolt, parse_choice
from evenbolt.joint.reasons import explain
from evenbolt.joint.spec import RULE_OF_KEY, STRENGTH_KEYS, build_joint
from evenbolt.joint.threads import parse_thread
from evenbolt.quantities import TORQUE

SHAPES = {"rows": layouts.rows, "ring": layouts.ring}
ORDERS = {
    "spiral": layouts.spiral_order,
    "cross": layouts.cross_order,
    "circle": layouts.circle_order,
}
_KEY_OF_REASON = {
    reasons.INTO_YIELD: "into_yield",
    reasons.THREAD_LOCKED: "thread_locked",
    reasons.PREVAILING_UNKNOWN: "prevailing_nut",
}


def build_job(file: JobFile, place: Place, rated_mnm: int = 0) -> Job:
    for key, text in (("name", file.name), ("work_order", file.work_order)):
        if not is_plain_text(text):
            raise InputError(worded("long_text", place=place(key, 0), limit=MAX_TEXT))
    job = Job(file.name, None, file.bolts)
    job.work_order = file.work_order
    job.aged = bool(file.aged)
    if file.procedure is not None:
        job.procedure = PROCEDURES[parse_choice(file.procedure, PROCEDURES, place("procedure", 0))]
    elif file.targets is not None:
        job.procedure = PROCEDURE_NONE
    if file.tolerance is not None:
        job.tolerance = TOLERANCES[parse_choice(file.tolerance, TOLERANCES, place("tolerance", 0))]
    steps = _steps(file, place)
    _add_joints(job, file, last_torque(steps), place)
    set_steps(job, steps, place("angle" if file.stages is None else "stages", 0))
    _check_joints(job, file, place, rated_mnm)
    _add_layout(job, file, place)
    if file.targets is not None:
        _add_targets(job, file.targets, place("targets", 0), rated_mnm)
    job.version = needed_version(job)
    if reason := check_job(job, rated_mnm):
        raise InputError(f"{place('name', 0)}: {explain(reason, LANGUAGE.get())}")
    return job


def _steps(file: JobFile, place: Place) -> list[Step]:
    steps = parse_steps(file.stages or Job().stages_pct, place("stages", 0))
    if file.angle is None:
        return steps
    if any(step.kind == STEP_ANGLE for step in steps):
        raise InputError(worded("angle_twice", place=place("angle", 0)))
    return [*steps, Step(STEP_ANGLE, parse_angle(str(file.angle), place("angle", 0)))]


def _indexes(numbers: list[int], count: int, place: str) -> list[int]:
    for number, times in Counter(numbers).items():
        if not 1 <= number <= count:
            shown = number if abs(number) < 10**9 else worded("so_high")
            raise InputError(worded("no_such_bolt", place=place, bolt=shown, count=count))
        if times > 1:
            raise InputError(worded("bolt_repeated", place=place, bolt=number, times=times))
    return [number - 1 for number in numbers]


def _add_joints(job: Job, file: JobFile, staged_torque: str | None, place: Place) -> None:
    def add(values: dict[str, Any], group: int) -> None:
        if "thread" in values and "manual_torque" not in values:
            raise InputError(worded("no_torque", place=place("manual_torque", group)))
        if ANGLE_UNIT.search(str(values.get("manual_torque"))):
            raise InputError(worded("angle_as_torque", place=place("manual_torque", group)))
        rule = RULE_STRENGTH if file.version == 1 else RULE_MANUAL
        job.joints.append(build_joint(values, lambda key: place(key, group), default_rule=rule))

    shared = file.joint_values()
    if staged_torque:
        shared.setdefault("manual_torque", staged_torque)
    lines = [*(file.stages or ()), file.manual_torque]
    shared["dry"] = means_dry(
        lines, file.dry, place("stages" if staged_torque else "manual_torque", 0)
    )
    add(shared, 0)
    shared["manual_torque"] = split_notes(str(shared["manual_torque"]))[0]
    job.joint_of_bolt = [0] * job.bolt_count if file.group else []
    for number, group in enumerate(file.group, 1):
        own = group.joint_values()
        if (
            dry := means_dry([group.manual_torque], group.dry, place("manual_torque", number))
        ) is not None:
            own["dry"] = dry
        inherited = dict(shared)
        base = job.joints[0]
        if "rule" in own or any(RULE_OF_KEY.get(key, base.rule) != base.rule for key in own):
            inherited = {k: v for k, v in shared.items() if k != "rule" and k not in RULE_OF_KEY}
        if own.keys() & set(STRENGTH_KEYS):
            inherited = {k: v for k, v in inherited.items() if k not in STRENGTH_KEYS}
        if parse_thread(own.get("thread", base.thread), place("thread", number)) != base.thread:
            # These go with the size, so another size must state its own.
            for key in ("manual_torque", "bearing_diameter", "preload"):
                inherited.pop(key, None)
            if "preload" in shared and not own.keys() & {"rule", *RULE_OF_KEY}:
                inherited["rule"] = "given"
        add(inherited | own, number)
        for bolt in _indexes(group.bolts, job.bolt_count, place("bolts", number)):
            if other := job.joint_of_bolt[bolt]:
                raise InputError(
                    worded(
                        "bolt_in_group", place=place("bolts", number), bolt=bolt + 1, group=other
                    )
                )
            job.joint_of_bolt[bolt] = number


def _check_joints(job: Job, file: JobFile, place: Place, rated_mnm: int) -> None:
    probing = job.procedure != PROCEDURE_NONE
    most_ppm = max(value for kind, value in job.plan() if kind == STEP_TORQUE)
    for group, joint in enumerate(job.joints):
        if probing and has_angles(job):
            joint.into_yield = False  # the probe is at the snug torque, before the bolt stretches
        key = "manual_torque" if group or file.manual_torque is not None else "stages"
        if reason := check_joint(joint, rated_mnm, probing):
            key = _KEY_OF_REASON.get(reason, key)
            if reason in (reasons.PRELOAD_HIGH, reasons.NEAR_YIELD):
                key = next(key for key, rule in RULE_OF_KEY.items() if rule == joint.rule)
        elif reason := check_load(joint, joint.manual_torque_mnm * most_ppm // 10**6, rated_mnm):
            key, group = "stages", 0
        if reason:
            raise InputError(f"{place(key, group)}: {_refusal(reason, joint, rated_mnm)}")


def _refusal(reason: int, joint: Joint, rated_mnm: int) -> str:
    cause, remedy = explain(reason, LANGUAGE.get())
    if reason == reasons.TORQUE_BREAKS_BOLT:
        cause = worded(
            "bolt_takes", cause=cause, bolt=describe_bolt(joint), torque=breaking_mnm(joint) / 1000
        )
    elif reason in (reasons.ABOVE_RANGE, reasons.BELOW_RANGE):
        cause = worded("wrench_range", cause=cause, torque=range_mnm(joint, rated_mnm) / 1000)
    elif reason in (reasons.ABOVE_MANUAL, reasons.BELOW_MANUAL):
        remedy = worded("widen_deviation", percent=joint.max_deviation_ppm / 10000.0)
    elif reason in _KEY_OF_REASON:
        remedy = worded("without_probing", remedy=remedy)
    return f"{cause}: {remedy}"


def _add_layout(job: Job, file: JobFile, place: Place) -> None:
    count = job.bolt_count
    pattern = isinstance(file.order, str) and parse_choice(file.order, ORDERS, place("order", 0))
    if isinstance(file.positions, list):
        where = place("positions", 0)
        points = [(round(x), round(y)) for x, y in file.positions]
        if len(points) != count:
            raise InputError(worded("position_count", place=where, listed=len(points), count=count))
        for bolt, point in enumerate(points):
            if (first := points.index(point)) != bolt:
                raise InputError(
                    worded("same_position", place=where, first=first + 1, second=bolt + 1)
                )
        job.positions = [value for point in points for value in point]
    elif file.positions is not None:
        job.positions = SHAPES[parse_choice(file.positions, SHAPES, place("positions", 0))](count)
    elif pattern:
        job.positions = SHAPES["rows" if pattern == "spiral" else "ring"](count)

    if pattern:
        job.order = ORDERS[pattern](job.positions)
    elif isinstance(file.order, list):
        job.order = _indexes(file.order, count, place("order", 0))
        if missing := [str(bolt + 1) for bolt in range(count) if bolt not in job.order]:
            raise InputError(worded("left_out", place=place("order", 0), bolts=", ".join(missing)))

    generated = bool(pattern) or not isinstance(file.positions, list)
    if generated and file.example_layout is False:
        raise InputError(worded("generated_layout", place=place("example_layout", 0)))
    job.example_layout = generated or bool(file.example_layout)


def _add_targets(job: Job, targets: list[str | float], where: str, rated_mnm: int) -> None:
    if job.procedure != PROCEDURE_NONE:
        raise InputError(worded("targets_probing", place=where))
    if len(targets) != job.bolt_count:
        raise InputError(
            worded("target_count", place=where, listed=len(targets), count=job.bolt_count)
        )
    for bolt, target in enumerate(targets):
        place = worded("bolt_of", where=where, bolt=bolt + 1)
        target_mnm = round(TORQUE.parse(target, place) * 1000)
        if target_mnm < 0:
            raise InputError(worded("negative_target", place=place))
        if reason := target_mnm and check_torque(job.joint(bolt), target_mnm, rated_mnm):
            raise InputError(f"{place}: {_refusal(reason, job.joint(bolt), rated_mnm)}")
        job.targets_mnm.append(target_mnm)
