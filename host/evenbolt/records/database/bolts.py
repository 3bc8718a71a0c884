"""One bolt's records, beside the state and the verdict that boltcore.guide reads from them."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from enum import StrEnum

from boltcore.bolt import reasons
from boltcore.bolt.target import ratio_holds, safe_limit_mnm
from boltcore.formats import records
from boltcore.formats.job import Joint
from boltcore.formats.records import Probed, Pull
from boltcore.guide import verdict
from boltcore.guide.bolt import Bolt
from boltcore.guide.verdict import tolerance_pct as tolerance_pct


class Status(StrEnum):
    """The names of the statuses in boltcore.guide.verdict."""

    OK = "ok"
    LOW = "low"
    HIGH = "high"
    AT_TORQUE = "at_torque"
    AUDITED = "audited"
    ESTIMATED = "estimated"
    MANUAL_TORQUE = "manual_torque"
    KEPT = "kept"
    SKIPPED = "skipped"
    DAMAGED = "damaged"
    NOT_DONE = "not_done"


_STATUS_OF_CODE = {getattr(verdict, status.name): status for status in Status}
GOOD = tuple(status for code, status in _STATUS_OF_CODE.items() if code <= verdict.AUDITED)
BAD = tuple(status for code, status in _STATUS_OF_CODE.items() if code >= verdict.LOW)


@dataclass
class BoltResult:
    index: int  # from 0
    tolerance: int
    joint: Joint = field(default_factory=Joint)
    state: Bolt = field(default_factory=Bolt)
    history: list[tuple[int, Probed | Pull]] = field(default_factory=list)  # with their seq
    probe: Probed | None = None  # the one that counts
    probe_seq: int = 0
    result: Pull | None = None  # the pull that counts

    def add(self, seq: int, record: Probed | Pull) -> None:
        self.history.append((seq, record))
        was_audited = self.state.audited
        self.state.apply(self._with_limit(record))
        if isinstance(record, Probed):
            self.probe, self.probe_seq = record, seq
        elif not self.state.probed:
            self.probe, self.probe_seq = None, 0
        if not (self.state.done or self.state.skipped):
            self.result = None
        elif isinstance(record, Pull) and record.outcome == self.state.outcome and not was_audited:
            self.result = record

    def _with_limit(self, record: Probed | Pull) -> Probed | Pull:
        """Firmware 1.0 logs an overshoot without the limit that it may have passed."""
        if isinstance(record, Probed) or record.outcome != records.OUTCOME_OVERSHOOT:
            return record
        record = copy(record)
        with suppress(ValueError, ZeroDivisionError):  # a joint that this version cannot read
            record.limit_mnm = record.limit_mnm or safe_limit_mnm(self.joint, self.probe, 0)
        return record

    @property
    def damage(self) -> int:
        """The reason, or 0."""
        return self.state.damage

    @property
    def reason(self) -> int:
        """Why it has no target, or must be replaced."""
        return self.state.reason or self.state.damage

    @property
    def told_to_replace(self) -> bool:
        return bool(self.damage) or self.reason == reasons.GALLING

    @property
    def ratio_holds(self) -> bool:
        """Whether its probe is sound enough for an estimate, with a target or without."""
        return self.probe is not None and ratio_holds(self.probe.reason)

    @property
    def tightened(self) -> Pull | None:
        """The result, unless it is a skip."""
        return self.result if self.state.done else None

    @property
    def preload_n(self) -> int | None:
        """The estimated clamp force."""
        return (self.state.preload_n or None) if self.state.done and not self.damage else None

    @property
    def torque_mnm(self) -> int | None:
        return (self.tightened.torque_mnm or None) if self.tightened else None

    @property
    def target_mnm(self) -> int | None:
        source = self.tightened or self.probe
        return (source.target_mnm or None) if source else None

    @property
    def target_preload_n(self) -> int | None:
        return self.state.target_preload_n or None

    @property
    def status_code(self) -> int:
        return verdict.bolt_status(self.state, self.tolerance)

    @property
    def status(self) -> Status:
        return _STATUS_OF_CODE[self.status_code]
