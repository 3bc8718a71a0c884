"""A row for each bolt of each session."""

from collections.abc import Iterator
from typing import Any

from boltcore.formats.records import Probed
from evenbolt.joint.reasons import reason_name
from evenbolt.records.database import BoltResult, Database, Filter, SessionRecord, findings
from evenbolt.records.report.facts import step_texts
from evenbolt.records.report.remarks import session_remarks
from evenbolt.records.report.wording import Wording

SESSION_HEADERS = (
    *("session", "started", "wrench", "wrench_id", "simulated", "mode", "job", "work_order"),
    *("customer", "engine", "note", "result"),
)
BOLT_HEADERS = (
    *("bolt", "status", "thread", "class", "manual_torque_nm", "tighten_breakaways_nm"),
    *("loosen_breakaways_nm", "ratio", "breakaway_ratio", "friction", "target_nm", "torque_nm"),
    *("angle_deg", "target_preload_n", "estimated_preload_n", "uncertainty_pct", "reason_code"),
    *("reason", "calibration_id", "own_uncertainty_pct", "shared_uncertainty_pct"),
    *("target_angle_deg", "angle_measured", "band_edge", "correction_pct", "past_limit_nm"),
    *("replace", "steps"),
)
HEADERS = (*SESSION_HEADERS, *BOLT_HEADERS, "warnings")
_EDGES = {1: "rough", -1: "slick"}
_NOT_PROBED = Probed()
_ENGLISH = Wording("en")


def _scaled(value: int | None, per_unit: int) -> float | None:
    return value / per_unit if value else None


def _bolt_values(
    session: SessionRecord, bolt: BoltResult, edge: int, lists: bool, say: Wording
) -> list[Any]:
    joint, probe = session.joint(bolt.index), bolt.probe or _NOT_PROBED
    breakaways = [[abs(t) / 1000 for t in probe.breakaways_mnm if t * way > 0] for way in (1, -1)]
    angle, interval = findings.final_angle(bolt), findings.interval(bolt)
    steps = step_texts(session.job, joint, say) if session.job.steps else []
    return [
        bolt.index + 1,
        bolt.status.value,
        joint.thread or None,
        joint.grade or None,
        _scaled(joint.manual_torque_mnm, 1000),
        *(breakaways if lists else (" ".join(map(str, torques)) for torques in breakaways)),
        _scaled(probe.ratio_ppm, 1_000_000),
        _scaled(probe.breakaway_ratio_ppm, 1_000_000),
        _scaled(probe.friction_ppm, 1_000_000),
        _scaled(bolt.target_mnm, 1000),
        _scaled(bolt.torque_mnm, 1000),
        _scaled(angle.turned_mdeg, 1000),
        bolt.target_preload_n,
        bolt.preload_n,
        _scaled(interval.whole_ppm, 10_000),
        reason_name(bolt.reason) if bolt.reason else None,
        str(say.advice(bolt.reason, probe, joint)) if bolt.reason else None,
        bolt.history[-1][1].calibration_id if bolt.history else None,
        _scaled(interval.own_ppm, 10_000),
        _scaled(interval.shared_ppm, 10_000),
        _scaled(angle.target_mdeg, 1000),
        bool(angle.turned_mdeg) if any(angle) else None,
        _EDGES.get(edge),
        _scaled(joint.correction_ppm, 10_000),
        _scaled(findings.past_limit_mnm(bolt), 1000),
        bolt.told_to_replace,
        steps if lists else "; ".join(steps),
    ]


def bolt_values(session: SessionRecord, lists: bool, say: Wording) -> list[list[Any]]:
    """For each bolt, by BOLT_HEADERS. Without `lists`, several values share a cell."""
    edges = findings.band_edges(session)
    return [_bolt_values(session, bolt, edges[bolt.index], lists, say) for bolt in session.bolts]


def bolt_rows(
    db: Database, wanted: Filter, lists: bool, say: Wording = _ENGLISH
) -> Iterator[list[Any]]:
    """By HEADERS, oldest session first, with one session in memory at a time."""
    for summary in db.sessions(wanted, oldest_first=True):
        about = summary.as_json()
        shared = [about[key] for key in SESSION_HEADERS]
        session = db.session(summary)
        remarks = session_remarks(session, say)
        for values in bolt_values(session, lists, say):
            yield [*shared, *values, remarks if lists else " ".join(remarks)]
