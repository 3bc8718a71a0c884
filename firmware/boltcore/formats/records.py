"""What the wrench logs. A log entry is a kind and the packed fields of that kind's record.

A session runs from a Session record to its SessionEnd, or to the next Session. Records name
their session by the sequence number of its Session entry. Torques are at the bolt, unsigned.
"""

from boltcore.compat import const
from boltcore.formats.job import Job
from boltcore.formats.packing import Packed

KIND_SESSION = const(1)
KIND_PROBE = const(2)
KIND_PULL = const(3)
KIND_TRACE = const(4)
KIND_END = const(5)
KIND_EVENT = const(6)
KIND_CLOCK = const(7)
KIND_CALIBRATION = const(8)  # the payload is a boltcore.calibration.curve.Calibration

MODE_JOB = const(0)
MODE_ONE_BOLT = const(1)
MODE_TORQUE = const(2)
MODE_TORQUE_ANGLE = const(3)
MODE_AUDIT = const(4)

PHASE_FINAL = const(0)
PHASE_CHECK = const(1)
PHASE_STAGE = const(2)
PHASE_PROBE = const(3)  # a mistake or a choice; its result is a Probed
PHASE_AUDIT = const(4)
PHASE_ANGLE = const(5)
PHASE_BACK_OFF = const(6)
PHASE_WAIT = const(7)  # of the whole job, whichever bolt it names
AT_TARGET = (PHASE_FINAL, PHASE_CHECK)
BY_TORQUE = (PHASE_FINAL, PHASE_CHECK, PHASE_STAGE, PHASE_PROBE)

OUTCOME_OK = const(0)
OUTCOME_MANUAL_TORQUE = const(1)  # the mechanic chose the manual's torque for a refused bolt
OUTCOME_SKIPPED = const(2)
OUTCOME_REDO = const(3)  # the step starts again; in PHASE_PROBE the whole bolt does
OUTCOME_BACK = const(4)
OUTCOME_OVERSHOOT = const(5)
OUTCOME_WRONG_WAY = const(6)
OUTCOME_ALREADY_TIGHT = const(7)
OUTCOME_YIELDED = const(8)
OUTCOME_STRIPPED = const(9)
OUTCOME_KEPT = const(10)  # the mechanic kept the bolt as it is, after an overshoot or the like
OUTCOME_REFUSED = const(11)  # no target, though the probe gave one or needed none: see `reason`
OUTCOME_ESTIMATED = const(12)  # the mechanic chose the best estimate for a refused bolt
OUTCOME_BEGUN = const(13)  # logged before an instruction that undoes a result or cannot be repeated
OUTCOME_DISTURBED = const(14)  # it may have been moved, and nobody knows how far
OUTCOME_MISFIT = const(15)  # the pull does not fit what is known of this bolt
OUTCOME_RETRY = const(16)  # the mechanic says that this bolt was not moved
FALLBACKS = (OUTCOME_MANUAL_TORQUE, OUTCOME_ESTIMATED)
TIGHTENED = (OUTCOME_OK, OUTCOME_MANUAL_TORQUE, OUTCOME_KEPT, OUTCOME_ESTIMATED)  # finish a step

EVENT_ERROR = const(0)  # an uncaught error; `text` has its traceback's end
EVENT_OVERLOAD = const(1)  # `value` is the peak in mN·m
EVENT_WATCHDOG = const(2)
EVENT_RESUMED = const(3)
EVENT_DISCARDED = const(4)  # `value` unsynced records were given up, with the mechanic's consent
EVENT_DAMAGED = const(5)  # `text` names the damaged file
EVENT_JOB_REFUSED = const(6)  # before its first pull; `value` is the reason, `text` the job's name
EVENT_PAST_LIMIT = const(7)  # a load past the limit, with no bolt in hand; `value` is its peak
EVENT_ZERO_SHIFTED = const(8)


class Session(Packed):
    KIND = KIND_SESSION
    FIELDS = ("mode", "job", "firmware", "board", "rated_mnm", "has_gyro")

    def __init__(self) -> None:
        self.mode = MODE_JOB
        self.job = Job()
        self.firmware = ""
        self.board = ""
        self.rated_mnm = 0
        self.has_gyro = False


class Probed(Packed):
    """One probe of one bolt. The bolt's latest one counts. Zero stands for "not found"."""

    KIND = KIND_PROBE
    FIELDS = (
        "session",
        "bolt",
        "calibration_id",
        "reason",
        "breakaways_mnm",
        "ratio_ppm",
        "breakaway_ratio_ppm",
        "friction_ppm",
        "uncertainty_ppm",
        "torque_per_kn_unm",
        "target_preload_n",
        "target_mnm",
        "left_mnm",
        "static_pct",
        "own_uncertainty_ppm",
        "shared_uncertainty_ppm",
    )

    def __init__(self) -> None:
        self.session = 0
        self.bolt = 0
        self.calibration_id = 0
        self.reason = 0  # why there is no target: see boltcore.bolt.reasons
        self.breakaways_mnm: list[int] = []  # in order; loosening is negative
        self.ratio_ppm = 0  # corrected: sliding torques at the same clamp force
        self.breakaway_ratio_ppm = 0  # plain
        self.friction_ppm = 0
        self.uncertainty_ppm = 0  # 95%, of the clamp force
        self.torque_per_kn_unm = 0  # µN·m of running torque per kN of clamp force
        self.target_preload_n = 0  # 0 under the even rule, until the whole group is probed
        self.target_mnm = 0
        self.left_mnm = 0  # the running torque at which the probe left the bolt
        self.static_pct = 0  # the torque that starts it, of that which keeps it going
        # The parts of `uncertainty_ppm`: this bolt's alone, and what its whole group shares.
        self.own_uncertainty_ppm = 0
        self.shared_uncertainty_ppm = 0


class Pull(Packed):
    """How one step on one bolt ended, or a mistake or a choice made during it."""

    KIND = KIND_PULL
    FIELDS = (
        "session",
        "bolt",
        "calibration_id",
        "phase",
        "outcome",
        "target_mnm",
        "torque_mnm",
        "target_preload_n",
        "preload_n",
        "angle_mdeg",
        "reason",
        "found_mnm",
        "steps_done",
        "more",
        "limit_mnm",
        "same_bolt",
        "target_mdeg",
        "edge",
        "uncertainty_ppm",
        "waited_s",
    )

    def __init__(self) -> None:
        self.session = 0
        self.bolt = 0
        self.calibration_id = 0
        self.phase = PHASE_FINAL
        self.outcome = OUTCOME_OK
        self.target_mnm = 0
        self.torque_mnm = 0  # reached; in an audit, the residual torque
        self.target_preload_n = 0
        self.preload_n = 0  # estimated; 0 without a ratio
        self.angle_mdeg = 0
        self.reason = 0  # with OUTCOME_REFUSED: see boltcore.bolt.reasons
        self.found_mnm = 0  # in a check: the torque that the bolt had slackened to, if seen
        self.steps_done = 0  # of the job's steps, by this bolt
        self.more = False  # this bolt is not done yet
        self.limit_mnm = 0  # after a mistake: a `torque_mnm` past it is damage
        self.same_bolt = False  # a redo of the probe with no new bolt, so any damage stays
        self.target_mdeg = 0  # negative to back off; with no `angle_mdeg`, it was not measured
        self.edge = 0  # 1 or -1: a rough or slick group was brought to the edge of its band
        self.uncertainty_ppm = 0  # of a best estimate, in place of the probe's
        self.waited_s = 0


class Trace(Packed):
    """A piece of a probe's trace, logged before its Probed record. Piece 0 starts a probe."""

    KIND = KIND_TRACE
    FIELDS = ("session", "bolt", "piece", "data")

    def __init__(self) -> None:
        self.session = 0
        self.bolt = 0
        self.piece = 0
        self.data = b""  # see boltcore.probe.trace


class SessionEnd(Packed):
    KIND = KIND_END
    FIELDS = ("session", "completed")

    def __init__(self) -> None:
        self.session = 0
        self.completed = False  # False when the mechanic ended it early


class Event(Packed):
    KIND = KIND_EVENT
    FIELDS = ("code", "value", "text")

    def __init__(self, code: int = 0, value: int = 0, text: str = "") -> None:
        self.code = code
        self.value = value
        self.text = text


class ClockSet(Packed):
    """The time at this entry's uptime. It dates every entry of the same boot."""

    KIND = KIND_CLOCK
    FIELDS = ("unix_s",)

    def __init__(self, unix_s: int = 0) -> None:
        self.unix_s = unix_s


class Entry:
    """A record as the log holds it. `seq` starts at 1 and never repeats within one log."""

    def __init__(self, seq: int, boot: int, uptime_s: int, kind: int, payload: bytes) -> None:
        self.seq = seq
        self.boot = boot  # counts power-ons: each starts a new stretch of uptime
        self.uptime_s = uptime_s
        self.kind = kind
        self.payload = payload
