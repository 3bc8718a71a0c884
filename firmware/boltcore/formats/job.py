"""What a job is: its kinds of bolt, their order and how to probe them. Data only."""

from boltcore.compat import const
from boltcore.formats.packing import Packed

JOB_VERSION = const(2)  # the newest that this code reads
MAX_BOLTS = const(64)

STEEL_ALLOY = const(0)
STEEL_CARBON = const(1)

RULE_STRENGTH = const(0)
RULE_GIVEN = const(1)
RULE_TIGHTNESS = const(2)
RULE_EVEN = const(3)
RULE_MANUAL = const(4)

MODEL_HELIX = const(0)
MODEL_LINEAR = const(1)

PROCEDURE_ROCK = const(0)
PROCEDURE_MARK = const(1)  # mark strokes, paired at the reversals
PROCEDURE_PUBLISHED = const(2)  # three pairs of plain breakaways and the linear model
PROCEDURE_NONE = const(3)  # no probing: the job's own targets, else the manual's torque

TOLERANCE_CRITICAL = const(0)  # +5/-5%
TOLERANCE_IMPORTANT = const(1)  # +5/-15%

STEP_TORQUE = const(0)  # to so many ppm of each joint's manual torque
STEP_ANGLE = const(1)  # on by so many mdeg
STEP_BACK_OFF = const(2)  # back by so many mdeg; 0 for fully loose
STEP_WAIT = const(3)  # for so many seconds


class Joint(Packed):
    """One kind of bolt. Torques are at the bolt; zero means "not stated" or "the default"."""

    FIELDS = (
        "thread",
        "grade",
        "manual_torque_mnm",
        "steel",
        "rule",
        "preload_n",
        "strength_ppm",
        "external_load_n",
        "load_share_ppm",
        "safety_ppm",
        "model",
        "bearing_um",
        "max_uncertainty_ppm",
        "max_deviation_ppm",
        "left_hand",
        "extension_ppm",
        "prevailing_nut",
        "prevailing_mnm",
        "into_yield",
        "thread_locked",
        "dry",
        "yield_mpa",
        "manual_range_mnm",
        "correction_ppm",
    )

    def __init__(self, thread: str = "", grade: str = "", manual_torque_mnm: int = 0) -> None:
        self.thread = thread  # "M12x1.75", "1/2-13"
        self.grade = grade  # "10.9", "SAE8"
        self.manual_torque_mnm = manual_torque_mnm
        self.steel = STEEL_ALLOY
        self.rule = RULE_STRENGTH
        self.preload_n = 0  # RULE_GIVEN
        self.strength_ppm = 0  # RULE_STRENGTH: K, else the steel's default
        self.external_load_n = 0  # RULE_TIGHTNESS, with the next two
        self.load_share_ppm = 0
        self.safety_ppm = 0
        self.model = MODEL_HELIX
        self.bearing_um = 0  # mean bearing diameter, else 1.3 d
        self.max_uncertainty_ppm = 200_000
        self.max_deviation_ppm = 500_000  # of the target from the manual's torque
        self.left_hand = False
        self.extension_ppm = 1_000_000  # torque at the bolt over torque at the gauge
        self.prevailing_nut = False
        self.prevailing_mnm = 0  # the nut's running torque, where it was measured
        self.into_yield = False
        self.thread_locked = False
        self.dry = False  # the manual's torque is for dry threads, not oiled ones
        self.yield_mpa = 0  # in place of the class's
        self.manual_range_mnm = 0  # half the width of a range, whose middle is the manual's torque
        self.correction_ppm = 0  # the true clamp force is the estimate times 1 plus this


class Job(Packed):
    """Bolts are indexed from 0 here and shown from 1. An empty list means the default."""

    FIELDS = (
        "version",
        "name",
        "work_order",
        "bolt_count",
        "joints",
        "joint_of_bolt",
        "order",
        "positions",
        "example_layout",
        "stages_pct",
        "procedure",
        "tolerance",
        "aged",
        "targets_mnm",
        "steps",
    )
    ITEMS = {"joints": Joint}

    def __init__(self, name: str = "", joint: "Joint | None" = None, bolt_count: int = 0) -> None:
        self.version = 1  # the oldest that reads this job rightly: see `needed_version`
        self.name = name
        self.work_order = ""
        self.bolt_count = bolt_count
        self.joints: list[Joint] = [joint] if joint else []
        self.joint_of_bolt: list[int] = []  # default: every bolt is of the first kind
        self.order: list[int] = []  # default: by index
        self.positions: list[int] = []  # x0, y0, x1, y1, ... in mm, y downwards
        self.example_layout = True  # order or positions are ours, not a manufacturer's
        self.stages_pct: list[int] = [30, 70, 100]
        self.procedure = PROCEDURE_ROCK
        self.tolerance = TOLERANCE_IMPORTANT
        self.aged = False  # the bolts have sat, so a first loosening is no measurement
        self.targets_mnm: list[int] = []  # per bolt, from readings; 0 where there is none
        self.steps: list[int] = []  # kind, value, kind, value, ...; default: `stages_pct`

    def joint(self, bolt: int) -> Joint:
        return self.joints[self.joint_of_bolt[bolt] if self.joint_of_bolt else 0]

    def bolt_at(self, place: int) -> int:
        """The bolt that comes at this place in the tightening order."""
        return self.order[place] if self.order else place

    def plan(self) -> "list[tuple[int, int]]":
        """The kind and the value of each step. Every bolt takes a step before any takes the next.

        With angles, the manual's torque is the snug torque: the last torque before the last angles.
        """
        steps = self.steps
        if steps:
            return [(steps[at], steps[at + 1]) for at in range(0, len(steps), 2)]
        return [(STEP_TORQUE, percent * 10_000) for percent in self.stages_pct]
