"""What became of one bolt, read from its records in their order."""

from dataclasses import dataclass, field
from enum import StrEnum

from boltcore.bolt.target import ratio_holds
from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL
from boltcore.formats.records import Probed, Pull

_RESULTS = (records.OUTCOME_OK, records.OUTCOME_MANUAL_TORQUE, records.OUTCOME_KEPT)
_RESULT_PHASES = (records.PHASE_FINAL, records.PHASE_CHECK, records.PHASE_AUDIT)
_WITHDRAWALS = (records.OUTCOME_REDO, records.OUTCOME_BACK)
_DAMAGE = (records.OUTCOME_YIELDED, records.OUTCOME_STRIPPED)


class Status(StrEnum):
    OK = "ok"  # the estimated clamp force is within the tolerance
    LOW = "low"
    HIGH = "high"
    AT_TORQUE = "at_torque"  # done as asked, with no clamp force to judge
    AUDITED = "audited"
    MANUAL_TORQUE = "manual_torque"
    KEPT = "kept"  # accepted by the mechanic after a mistake, with no clamp force to judge
    SKIPPED = "skipped"
    DAMAGED = "damaged"
    NOT_DONE = "not_done"


GOOD = (Status.OK, Status.AT_TORQUE, Status.AUDITED)
BAD = (Status.LOW, Status.HIGH, Status.DAMAGED)


def tolerance_pct(tolerance: int) -> tuple[int, int]:
    """How far below and above its target a clamp force may lie."""
    return (-5, 5) if tolerance == TOLERANCE_CRITICAL else (-15, 5)


@dataclass
class BoltResult:
    index: int  # from 0
    tolerance: int
    history: list[tuple[int, Probed | Pull]] = field(default_factory=list)  # with their seq
    probe: Probed | None = None  # the one that counts
    probe_seq: int = 0
    result: Pull | None = None  # the pull that counts
    damage: Pull | None = None
    reason: int = 0  # why it has no target

    def add(self, seq: int, record: Probed | Pull) -> None:
        self.history.append((seq, record))
        if isinstance(record, Probed):
            self.probe, self.probe_seq, self.reason = record, seq, record.reason
            self.result = None  # probing moves the bolt
        elif record.outcome == records.OUTCOME_SKIPPED or (
            record.outcome in _RESULTS and record.phase in _RESULT_PHASES
        ):
            self.result = record
        elif record.outcome in _WITHDRAWALS:
            self.result = None
            if record.outcome == records.OUTCOME_REDO:  # a damaged bolt is replaced first
                self.damage = None
        elif record.outcome == records.OUTCOME_OVERSHOOT:  # in a check, it undoes the final pull
            self.result = None
        elif record.outcome in _DAMAGE:
            self.damage, self.result = record, None
        elif record.outcome == records.OUTCOME_REFUSED:
            self.reason = record.reason

    @property
    def ratio_holds(self) -> bool:
        """Whether its probe is sound enough for an estimate, with a target or without."""
        return self.probe is not None and ratio_holds(self.probe.reason)

    @property
    def tightened(self) -> Pull | None:
        """The result, unless it is a skip."""
        skipped = self.result and self.result.outcome == records.OUTCOME_SKIPPED
        return None if skipped else self.result

    @property
    def preload_n(self) -> int | None:
        """The estimated clamp force."""
        return (self.tightened.preload_n or None) if self.tightened and not self.damage else None

    @property
    def torque_mnm(self) -> int | None:
        return (self.tightened.torque_mnm or None) if self.tightened else None

    @property
    def target_mnm(self) -> int | None:
        source = self.tightened or self.probe
        return (source.target_mnm or None) if source else None

    @property
    def target_preload_n(self) -> int | None:
        forces = (source.target_preload_n for source in (self.result, self.probe) if source)
        return next(filter(None, forces), None)

    @property
    def status(self) -> Status:
        if self.damage:
            return Status.DAMAGED
        if self.result is None:
            return Status.NOT_DONE
        if self.result.outcome == records.OUTCOME_SKIPPED:
            return Status.SKIPPED
        if self.result.phase == records.PHASE_AUDIT:
            return Status.AUDITED
        if self.result.outcome == records.OUTCOME_MANUAL_TORQUE:
            return Status.MANUAL_TORQUE
        force, target = self.preload_n, self.target_preload_n
        if not force or not target:
            return Status.KEPT if self.result.outcome == records.OUTCOME_KEPT else Status.AT_TORQUE
        below, above = tolerance_pct(self.tolerance)
        if force * 100 < target * (100 + below):
            return Status.LOW
        return Status.HIGH if force * 100 > target * (100 + above) else Status.OK
