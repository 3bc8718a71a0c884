"""The lines that say what was tightened, how, and with what."""

from collections.abc import Sequence
from contextlib import suppress

from boltcore.calibration.curve import Calibration
from boltcore.formats import records
from boltcore.formats.job import MODEL_LINEAR, PROCEDURE_NONE, PROCEDURE_PUBLISHED, Job, Joint
from boltcore.formats.packing import unpack
from evenbolt.records.database import Database, SessionRecord, SessionSummary
from evenbolt.records.database.bolts import tolerance_pct
from evenbolt.records.database.clock import CREDIBLE_UNIX_S, local_time
from evenbolt.records.report.model import Bolt
from evenbolt.records.report.wording import Wording

Facts = list[tuple[str, str]]


def name_list(bolts: Sequence[Bolt]) -> str:
    """Runs of numbers are shortened: 1–4, 7, A."""
    runs: list[list[str]] = []
    for bolt in bolts:
        last = runs[-1][-1] if runs else ""
        if last.isdecimal() and len(last) < 9 and bolt.name == str(int(last) + 1):
            runs[-1].append(bolt.name)
        else:
            runs.append([bolt.name])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _kind_of_bolt(joint: Joint, say: Wording) -> str:
    parts = [joint.thread.replace("x", "×"), joint.grade and say("class", grade=joint.grade)]
    if joint.left_hand:
        parts.append(say("left_hand"))
    return ", ".join(filter(None, parts))


def joint_facts(job: Job, bolts: Sequence[Bolt], say: Wording) -> Facts:
    """A line for each kind of bolt, which names its bolts if there are several kinds."""
    groups: dict[tuple[str, int], list[Bolt]] = {}
    for bolt in bolts:
        key = _kind_of_bolt(bolt.joint, say), bolt.joint.manual_torque_mnm
        groups.setdefault(key, []).append(bolt)
    lines: dict[str, list[str]] = {"bolts": [], "manual_torque": [], "target_force": []}
    for (kind, manual_mnm), members in groups.items():
        which = f" ({say('numbers', names=name_list(members))})" if len(groups) > 1 else ""
        forces = sorted({bolt.target_preload_n for bolt in members if bolt.target_preload_n})
        lines["bolts"].append(" × ".join(filter(None, [str(len(members)), kind])) + which)
        if manual_mnm:
            lines["manual_torque"].append(say.nm(manual_mnm, unit=True) + which)
        if forces:
            lines["target_force"].append(" / ".join(say.kn(f, unit=True) for f in forces) + which)
    facts = [(say(key), "\n".join(texts)) for key, texts in lines.items()]
    if lines["target_force"]:
        low, high = tolerance_pct(job.tolerance)
        facts.append((say("tolerance"), f"+{high}% / −{-low}%"))
    return facts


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
