"""The lines that say what was tightened, how, and with what."""

from collections.abc import Sequence
from contextlib import suppress

from boltcore.calibration.curve import Calibration
from boltcore.formats import records
from boltcore.formats.job import (
    MODEL_LINEAR,
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    STEP_ANGLE,
    STEP_BACK_OFF,
    STEP_TORQUE,
    STEP_WAIT,
    Job,
    Joint,
)
from boltcore.formats.packing import unpack
from evenbolt.jobs.steps import has_angles
from evenbolt.records.database import Database, SessionRecord, SessionSummary
from evenbolt.records.database.bolts import tolerance_pct
from evenbolt.records.database.clock import CREDIBLE_UNIX_S, local_time
from evenbolt.records.report.model import Bolt
from evenbolt.records.report.wording import Wording

Facts = list[tuple[str, str]]

_JOINT_FACTS = ("bolts", "manual_torque", "steps", "target_force")


def name_list(bolts: Sequence[Bolt]) -> str:
    return number_list([bolt.name for bolt in bolts])


def number_list(names: Sequence[str]) -> str:
    """Runs of numbers are shortened: 1–4, 7, A."""
    runs: list[list[str]] = []
    for name in names:
        last = runs[-1][-1] if runs else ""
        if last.isdecimal() and len(last) < 9 and name == str(int(last) + 1):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def kind_of_bolt(joint: Joint, say: Wording) -> str:
    parts = [joint.thread.replace("x", "×"), joint.grade and say("class", grade=joint.grade)]
    if joint.yield_mpa:
        parts.append(say("yield_strength", strength=joint.yield_mpa))
    parts += [say(flag) for flag in ("left_hand", "dry") if getattr(joint, flag)]
    return ", ".join(filter(None, parts))


def _manual_torque(joint: Joint, say: Wording) -> str:
    middle_mnm, half_mnm = joint.manual_torque_mnm, joint.manual_range_mnm
    lowest = f"{say.nm(middle_mnm - half_mnm, unit=True).split()[0]}–" if half_mnm else ""
    return lowest + say.nm(middle_mnm + half_mnm, unit=True)


def joint_facts(job: Job, bolts: Sequence[Bolt], say: Wording) -> Facts:
    """A line for each kind of bolt, which names its bolts if there are several kinds."""
    groups: dict[tuple[str, int], list[Bolt]] = {}
    for bolt in bolts:
        key = kind_of_bolt(bolt.joint, say), bolt.joint.manual_torque_mnm
        groups.setdefault(key, []).append(bolt)
    lines: dict[str, list[str]] = {key: [] for key in _JOINT_FACTS}
    for (kind, manual_mnm), members in groups.items():
        which = f" ({say('numbers', names=name_list(members))})" if len(groups) > 1 else ""
        forces = sorted({bolt.target_preload_n for bolt in members if bolt.target_preload_n})
        lines["bolts"].append(" × ".join(filter(None, [str(len(members)), kind])) + which)
        if manual_mnm:
            lines["manual_torque"].append(_manual_torque(members[0].joint, say) + which)
        if manual_mnm and job.steps:
            lines["steps"].append(" → ".join(step_texts(job, members[0].joint, say)) + which)
        if forces:
            lines["target_force"].append(" / ".join(say.kn(f, unit=True) for f in forces) + which)
    if has_angles(job):  # the force that was aimed at is only where the angles start
        lines["snug_force"], lines["target_force"] = lines["target_force"], []
    facts = [(say(key), "\n".join(texts)) for key, texts in lines.items()]
    if lines["target_force"]:
        low, high = tolerance_pct(job.tolerance)
        facts.append((say("tolerance"), f"+{high}% / −{-low}%"))
    return facts


def step_texts(job: Job, joint: Joint, say: Wording) -> list[str]:
    """The manual's steps for this kind of bolt."""

    def text(kind: int, value: int) -> str:
        if kind == STEP_TORQUE:
            return say.nm(joint.manual_torque_mnm * value / 1e6, unit=True)
        if kind == STEP_WAIT:
            minutes, seconds = divmod(value, 60)
            return (
                say("step_wait_s", count=value) if seconds else say("step_wait_min", count=minutes)
            )
        if kind == STEP_BACK_OFF:
            return say("step_back_off_by" if value else "step_back_off", angle=say.degrees(value))
        return f"+{say.degrees(value)}" if kind == STEP_ANGLE else "?"

    return [text(kind, value) for kind, value in job.plan()]


def model_name(job: Job, say: Wording) -> str:
    published = job.procedure == PROCEDURE_PUBLISHED
    linear = {published or joint.model == MODEL_LINEAR for joint in job.joints}
    return ", ".join(say("model_linear" if is_linear else "model_helix") for is_linear in linear)


def _calibrations(
    db: Database, summary: SessionSummary, session: SessionRecord, say: Wording
) -> str:
    used = {record.calibration_id for bolt in session.bolts for _, record in bolt.history}
    lines = {number: say("calibration_number", number=number) for number in sorted(used)}
    for payload, logged in db.calibrations(summary.wrench_id, before=summary):
        with suppress(ValueError):
            calibration = Calibration.from_values(unpack(payload))
            if calibration.identifier in lines:
                known = calibration.unix_s in CREDIBLE_UNIX_S
                made = local_time(calibration.unix_s) if known else logged
                lines[calibration.identifier] = say(
                    "calibration_details",
                    number=calibration.identifier,
                    date=say.time(made, "pattern_date"),
                    error=say.percent(calibration.error_ppm / 1e4, 2),
                )
    if 0 in lines:
        lines[0] = say("calibration_none")
    return "\n".join(lines.values())


def session_facts(
    db: Database, summary: SessionSummary, session: SessionRecord, bolts: list[Bolt], say: Wording
) -> Facts:
    start, job = session.start, session.job
    when = say.time(summary.started)
    if summary.started is None:
        when = say("undated_before", date=say.time(summary.received, "pattern_date"))
    method = say.either(f"mode_{summary.mode}", "mode_unknown")
    if session.mode == records.MODE_JOB:
        method = say.either(f"procedure_{job.procedure}", "mode_unknown")
    if job.procedure != PROCEDURE_NONE and any(bolt.probe for bolt in bolts) and job.joints:
        method += f", {model_name(job, say)}"
    wrench = summary.wrench
    if start:
        gyro = say("with_gyro" if start.has_gyro else "without_gyro")
        wrench += f"\n{say.nm(start.rated_mnm, unit=True)}, {gyro}"
    facts = [
        (say("customer"), summary.customer),
        (say("engine"), summary.engine),
        (say("work_order"), summary.work_order),
        (say("date"), when),
        *joint_facts(job, bolts, say),
        (say("method"), method),
        (say("wrench"), wrench),
        (say("firmware"), f"{start.firmware}, {start.board}" if start else say("not_recorded")),
        (say("calibration"), _calibrations(db, summary, session, say)),
    ]
    return [(label, text) for label, text in facts if text]
