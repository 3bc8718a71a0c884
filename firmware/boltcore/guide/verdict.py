"""The one verdict: the wrench's summary, the database, the report and the export all ask here."""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.guide.bolt import Bolt

# A bolt's status. The good ones come first, and the bad ones last.
OK = const(0)  # the estimated clamp force is within the tolerance
AT_TORQUE = const(1)  # done as asked, with no clamp force to judge
AUDITED = const(2)
ESTIMATED = const(3)  # refused, and tightened to the best estimate
MANUAL_TORQUE = const(4)
KEPT = const(5)  # accepted by the mechanic after a mistake
SKIPPED = const(6)
NOT_DONE = const(7)
LOW = const(8)
HIGH = const(9)
DAMAGED = const(10)

# A session's result.
PASSED = const(0)
MEASURED = const(1)  # an audit, which has nothing to pass
ATTENTION = const(2)  # a bolt was skipped or overridden, or records are missing
UNFINISHED = const(3)
FAILED = const(4)  # a bolt is out of tolerance or damaged


def tolerance_pct(tolerance: int) -> "tuple[int, int]":
    """How far below and above its target a clamp force may lie."""
    return (-5, 5) if tolerance == TOLERANCE_CRITICAL else (-15, 5)


def bolt_status(bolt: "Bolt", tolerance: int) -> int:
    if bolt.damage:
        return DAMAGED
    if not bolt.done:
        return SKIPPED if bolt.skipped else NOT_DONE
    if bolt.audited:
        return AUDITED
    if records.OUTCOME_MANUAL_TORQUE in (bolt.outcome, bolt.fallback):
        return MANUAL_TORQUE
    if records.OUTCOME_ESTIMATED in (bolt.outcome, bolt.fallback):
        return ESTIMATED
    force_n, target_n = bolt.preload_n, bolt.target_preload_n
    if not (force_n and target_n):
        return KEPT if bolt.kept else AT_TORQUE
    below_pct, above_pct = tolerance_pct(tolerance)
    if force_n * 100 < target_n * (100 + below_pct):
        return LOW
    if force_n * 100 > target_n * (100 + above_pct):
        return HIGH
    return KEPT if bolt.kept else OK


def session_result(statuses: "list[int]", mode: int, completed: bool, whole: bool = True) -> int:
    """`completed` as its SessionEnd says. It is not `whole` if some of its records are lost."""
    worst = max([OK] + statuses)
    if worst >= LOW:
        return FAILED
    # The other modes have no last bolt: they end when the mechanic puts the wrench down.
    if not statuses or (mode == records.MODE_JOB and not completed):
        return UNFINISHED
    if whole and worst == NOT_DONE and not completed:
        return UNFINISHED
    if not whole or worst > AUDITED:
        return ATTENTION
    return MEASURED if mode == records.MODE_AUDIT else PASSED
