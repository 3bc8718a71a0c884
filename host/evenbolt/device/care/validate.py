"""Sets clamp forces from a load washer beside what the wrench made of the same bolts."""

import math
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple

from boltcore.bolt.preload import preload_n
from boltcore.bolt.ratio import torque_per_kn_unm
from boltcore.formats.job import MODEL_HELIX, MODEL_LINEAR, Joint
from evenbolt.analysis.correction import Measured, find_correction
from evenbolt.analysis.described import check_statements
from evenbolt.errors import InputError
from evenbolt.inputs import FORCE, NUMBER, Column, Row, read_table
from evenbolt.inputs.readings import BOLT, bolt_name, bolt_number
from evenbolt.joint.names import PROCEDURES, name_of
from evenbolt.joint.reasons import explain
from evenbolt.records.database import Database
from evenbolt.records.database.bolts import BoltResult
from evenbolt.records.database.session import SessionRecord

_FORCE_NAMES = (
    "clamp force, preload, load, measured, measured force, washer, load washer, washer force, "
    "tension, F, сила, зусилля, сила затяжки, сила затягування, зусилля затяжки"
)
_COLUMNS = (
    BOLT,
    Column("force", FORCE, tuple(_FORCE_NAMES.split(", "))),
    Column("session", NUMBER, ("session no", "session #", "сеанс"), required=False),
)
WASHER_PCT = 1.0
MAX_FORCES_ROWS = 10_000
_WRONG_UNIT_FACTOR = 4  # N for lbf is 4.4, and no working method is that far out

# Each is a clamp force, and what it should equal.
COMPARISONS = {
    "wrench": ("estimate_n", "measured_n"),
    "paired_ratio": ("paired_ratio_n", "measured_n"),
    "breakaway_ratio": ("breakaway_ratio_n", "measured_n"),
    "result": ("measured_n", "target_preload_n"),
    "torque_only": ("torque_only_n", "target_preload_n"),
}


class Kind(NamedTuple):
    """What bolts must have in common to share an error."""

    procedure: str
    thread: str
    grade: str
    model: int
    bearing_um: int


@dataclass
class Validation:
    bolts: list[dict[str, Any]]
    notes: list[str]
    simulated: bool
    kinds: dict[Kind, list[Measured]] = field(default_factory=dict)

    def corrections(self, washer_pct: float = WASHER_PCT) -> list[dict[str, Any]]:
        return [
            {"procedure": kind.procedure, "thread": kind.thread, "class": kind.grade or None}
            | find_correction(bolts, washer_pct)
            for kind, bolts in self.kinds.items()
        ]

    def procedures(self) -> list[dict[str, Any]]:
        groups: dict[str, list[dict[str, Any]]] = {}
        for bolt in self.bolts:
            if not bolt["reason"]:
                groups.setdefault(bolt["procedure"], []).append(bolt)
        return [
            {
                "procedure": name,
                "bolts": len(bolts),
                "within_interval": sum(map(_within_interval, bolts)),
                **{key: _statistics(bolts, *pair) for key, pair in COMPARISONS.items()},
            }
            for name, bolts in groups.items()
        ]


def error_pct(bolt: dict[str, Any], force: str, truth: str = "measured_n") -> float | None:
    return 100 * (bolt[force] / bolt[truth] - 1) if bolt[force] and bolt[truth] else None


def _within_interval(bolt: dict[str, Any]) -> bool:
    return bool(abs(bolt["measured_n"] / bolt["estimate_n"] - 1) * 100 <= bolt["uncertainty_pct"])


def _statistics(bolts: list[dict[str, Any]], force: str, truth: str) -> dict[str, Any] | None:
    errors = [error for bolt in bolts if (error := error_pct(bolt, force, truth)) is not None]
    if not errors:
        return None
    worst = max(errors, key=abs)
    return {
        "bolts": len(errors),
        "mean_pct": round(fmean(errors), 2),
        "deviation_pct": round(stdev(errors), 2) if len(errors) > 1 else None,
        "rms_pct": round(math.sqrt(fmean(error**2 for error in errors)), 2),
        "worst_pct": round(worst, 2),
    }


def _force_n(joint: Joint, model: int, ratio_ppm: int, torque_mnm: int) -> int | None:
    joint = copy(joint)
    joint.model, joint.correction_ppm = model, 0
    return preload_n(torque_mnm, torque_per_kn_unm(joint, ratio_ppm), joint.prevailing_mnm) or None


def _compare(session: SessionRecord, bolt: BoltResult, measured_n: float) -> dict[str, Any]:
    result: dict[str, Any] = {
        "procedure": name_of(PROCEDURES, session.job.procedure),
        "measured_n": measured_n,
        "torque_nm": bolt.torque_mnm and bolt.torque_mnm / 1000,
        "target_preload_n": bolt.target_preload_n,
        **dict.fromkeys(("estimate_n", "uncertainty_pct", "paired_ratio_n", "breakaway_ratio_n")),
        **dict.fromkeys(("torque_only_n", "reason")),
    }
    probe, torque_mnm, joint = bolt.probe, bolt.torque_mnm, session.joint(bolt.index)
    if not probe:
        return result | {"reason": "it was not probed"}
    if bolt.reason:
        return result | {"reason": f"it got no target: {explain(bolt.reason).cause}"}
    if not torque_mnm or not bolt.preload_n:
        return result | {"reason": "it was not tightened to its target"}
    running_mnm = torque_mnm - joint.prevailing_mnm
    manual_mnm = max(joint.manual_torque_mnm - joint.prevailing_mnm, 0)
    return result | {
        "estimate_n": bolt.preload_n,
        "uncertainty_pct": probe.uncertainty_ppm / 10_000,
        "paired_ratio_n": _force_n(joint, MODEL_HELIX, probe.ratio_ppm, torque_mnm),
        "breakaway_ratio_n": _force_n(joint, MODEL_LINEAR, probe.breakaway_ratio_ppm, torque_mnm),
        "torque_only_n": round(measured_n * manual_mnm / running_mnm) or None,
    }


def _session_number(row: Row, default: int | None, has_column: bool) -> int | None:
    number = row.optional("session")
    if number is None:
        if has_column and default is None:
            raise InputError(f"{row.place}: the session cell is empty")
        return default
    if number != int(number) or number < 1:
        raise InputError(f"{row.place}: {number:g} is no session number; see 'evenbolt sessions'")
    return int(number)


def _find_bolt(row: Row, session: SessionRecord, number: int) -> BoltResult:
    name = bolt_name(row.text("bolt"))
    if not name:
        raise InputError(f"{row.place}: the bolt cell is empty")
    for bolt in session.bolts:
        if bolt_number(name) == bolt.index + 1:
            return bolt
    raise InputError(
        f"{row.place}: session {number} has no bolt '{name[:20]}'; "
        f"use the wrench's numbers, of which it has {len(session.bolts)}"
    )


def _check_force(row: Row, measured_n: float, expected_n: int | None) -> None:
    if measured_n <= 0:
        raise InputError(f"{row.place}: the force must be more than 0")
    if expected_n and not 1 / _WRONG_UNIT_FACTOR < measured_n / expected_n < _WRONG_UNIT_FACTOR:
        raise InputError(
            f"{row.place}: {measured_n:g} N is nowhere near this bolt's {expected_n} N; "
            "write the unit in the header, as in force_kn"
        )


def validate(db: Database, path: Path, session_id: int | None) -> Validation:
    """Rows that name no session belong to `session_id`, or else to the latest one."""
    table = read_table(path, _COLUMNS, MAX_FORCES_ROWS)
    validation = Validation([], table.notes, False)
    sessions: dict[int, SessionRecord] = {}
    seen: dict[tuple[int, int], int] = {}
    statements = table.statements_by_line()
    for row in table.rows:
        measured_n = row.optional("force")
        if measured_n is None:
            validation.notes.append(f"{row.place}: skipped, since it has no force")
            continue
        number = _session_number(row, session_id, table.has("session"))
        try:
            summary = db.summary(number)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
        if summary.id not in sessions:
            sessions[summary.id] = db.session(summary)
        bolt = _find_bolt(row, sessions[summary.id], summary.id)
        first_line = seen.setdefault((summary.id, bolt.index), row.line)
        if first_line != row.line:
            raise InputError(
                f"{row.place}: bolt {bolt.index + 1} of session {summary.id} already has a force, "
                f"on line {first_line}; add a session column if they are different runs"
            )
        joint = sessions[summary.id].joint(bolt.index)
        check_statements(statements[row.line], joint, f"session {summary.id}")
        _check_force(row, measured_n, bolt.preload_n or bolt.target_preload_n)
        validation.simulated |= summary.simulated
        compared = _compare(sessions[summary.id], bolt, round(measured_n, 1))
        validation.bolts.append({"session": summary.id, "bolt": bolt.index + 1, **compared})
        if not compared["reason"]:
            kind = Kind(
                compared["procedure"], joint.thread, joint.grade, joint.model, joint.bearing_um
            )
            measured = Measured(measured_n, compared["estimate_n"], joint.correction_ppm)
            validation.kinds.setdefault(kind, []).append(measured)
    if not validation.bolts:
        raise InputError(f"{path}: the table has no forces in it")
    return validation
