"""A row for each bolt of each session."""

from collections.abc import Iterator
from typing import Any

from boltcore.formats.records import Probed
from evenbolt.joint.reasons import explain, reason_name
from evenbolt.records.database import BoltResult, Database, Filter, SessionRecord

SESSION_HEADERS = (
    *("session", "started", "wrench", "wrench_id", "simulated", "mode", "job", "work_order"),
    *("customer", "engine", "note", "result"),
)
BOLT_HEADERS = (
    *("bolt", "status", "thread", "class", "manual_torque_nm", "tighten_breakaways_nm"),
    *("loosen_breakaways_nm", "ratio", "breakaway_ratio", "friction", "target_nm", "torque_nm"),
    *("angle_deg", "target_preload_n", "estimated_preload_n", "uncertainty_pct", "reason_code"),
    *("reason", "calibration_id"),
)
HEADERS = SESSION_HEADERS + BOLT_HEADERS
_NOT_PROBED = Probed()


def _scaled(value: int | None, per_unit: int) -> float | None:
    return value / per_unit if value else None


def bolt_values(session: SessionRecord, bolt: BoltResult, lists: bool) -> list[Any]:
    """By BOLT_HEADERS. Without `lists`, several torques share a cell, between spaces."""
    joint, probe = session.joint(bolt.index), bolt.probe or _NOT_PROBED
    breakaways = [[abs(t) / 1000 for t in probe.breakaways_mnm if t * way > 0] for way in (1, -1)]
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
        _scaled(bolt.result.angle_mdeg if bolt.result else None, 1000),
        bolt.target_preload_n,
        bolt.preload_n,
        _scaled(probe.uncertainty_ppm, 10_000),
        reason_name(bolt.reason) if bolt.reason else None,
        str(explain(bolt.reason)) if bolt.reason else None,
        bolt.history[-1][1].calibration_id if bolt.history else None,
    ]


def bolt_rows(db: Database, wanted: Filter, lists: bool) -> Iterator[list[Any]]:
    """By HEADERS, oldest session first, with one session in memory at a time."""
    for summary in db.sessions(wanted, oldest_first=True):
        about = summary.as_json()
        shared = [about[key] for key in SESSION_HEADERS]
        session = db.session(summary)
        for bolt in session.bolts:
            yield shared + bolt_values(session, bolt, lists)
