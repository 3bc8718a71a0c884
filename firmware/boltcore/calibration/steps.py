"""The steps of a calibration, and what it refuses. The wrench's screens and the PC both run this.

Each reading is judged as it comes, so a slip costs one step and not the afternoon.
"""

from boltcore.calibration.curve import POINTS, Calibration
from boltcore.calibration.fit import (
    FIRST_RUN_STEP,
    METHOD_WEIGHTS,
    RUN_PCT,
    STEPS_EACH_WAY,
    CalibrationRecord,
    excess_ppm,
    fit,
    own_weight,
    rise_counts,
)
from boltcore.compat import const
from boltcore.fixed import PPM, divide

STEPS = 2 * STEPS_EACH_WAY
FREE = const(-2)  # in place of a percentage: the wrench lies off the rig
MOUNT = const(-1)  # it goes on the rig, with no load added

USUAL_REFERENCE_PPM = const(5000)
WORST_REFERENCE_PPM = const(20_000)
SHORTEST_LEVER_UM = const(100_000)
LONGEST_LEVER_UM = const(3_000_000)
LARGE_CHANGE_PPM = const(30_000)  # from the old calibration: more likely a slip than wear

_GRAVITY_UM_S2 = const(9_806_650)
_RAIL_COUNTS = const(0x7FFFFF)
_LEAST_RANGE_COUNTS = const(300_000)  # with fewer, the converter's noise hides the zero
_HEAVIEST_RIG_PCT = const(15)
_MOST_BEND_PPM = const(30_000)
_MOST_SCATTER_PPM = const(10_000)
_MOST_DIFFERENCE_PPM = const(100_000)
_MOST_RETURN_PPM = const(3000)  # of the full load


class Refused(Exception):
    """The argument names the cause. Its text for the owner has the key "cal_" + that name."""


def weight_mnm(mass_g: int, lever_um: int) -> int:
    return divide(mass_g * lever_um * _GRAVITY_UM_S2, PPM * PPM)


def weight_g(torque_mnm: int, lever_um: int) -> int:
    return divide(torque_mnm * PPM * PPM, lever_um * _GRAVITY_UM_S2)


def load_limits_mnm(rated_mnm: int, percent: int) -> "tuple[int, int]":
    """The loads that will do for a point. The rig's own weight comes on top."""
    return rated_mnm * percent * 8 // 1000, rated_mnm * (percent + 5) // 100


class Steps:
    def __init__(self, method: int, rated_mnm: int, reference_ppm: int, lever_um: int = 0) -> None:
        record = self.record = CalibrationRecord()
        record.method = method
        record.rated_mnm = rated_mnm
        record.reference_ppm = reference_ppm
        record.lever_um = lever_um

    def taken(self) -> int:
        return len(self.record.loads_mnm)

    def clockwise(self) -> bool:
        return self.taken() < STEPS_EACH_WAY

    def percent(self) -> int:
        """The load that the next step wants, of the rated torque; or FREE, or MOUNT."""
        at = self.taken() % STEPS_EACH_WAY - FIRST_RUN_STEP
        return at if at < 0 else RUN_PCT[at % len(RUN_PCT)]

    def instruction(self) -> str:
        """The key of the next step's text, which takes the load as its one field."""
        percent = self.percent()
        if percent == FREE:
            return "cal_free"
        key = "cal_weights_" if self.record.method == METHOD_WEIGHTS else "cal_tester_"
        if percent == MOUNT:
            return key + ("clockwise" if self.clockwise() else "anticlockwise")
        place = (self.taken() % STEPS_EACH_WAY - FIRST_RUN_STEP) % len(RUN_PCT)
        return key + ("up" if place < POINTS else "down" if percent else "off")

    def take(self, load_mnm: int, counts: int) -> None:
        """Note the next step's steady reading. Raises Refused, and then has not noted it."""
        step, percent = self.taken(), self.percent()
        self.record.loads_mnm.append(load_mnm if percent > 0 else 0)
        self.record.readings_counts.append(counts)
        if abs(counts) >= _RAIL_COUNTS:
            cause = "saturated"
        elif percent > 0:
            cause = self._judge_load(step, percent) or self._compare(step)
        else:
            cause = self._judge_return(step) if percent == 0 else ""
        if cause:
            self.undo()
            raise Refused(cause)

    def undo(self) -> None:
        self.record.loads_mnm.pop()
        self.record.readings_counts.pop()

    def finish(self, old: "Calibration | None") -> CalibrationRecord:
        """After the last step. The record gets its identifier when the wrench stores it."""
        fit(self.record, old)
        return self.record

    def _judge_load(self, step: int, percent: int) -> str:
        record = self.record
        rise, load_mnm = rise_counts(record, step), record.loads_mnm[step]
        lowest_mnm, highest_mnm = load_limits_mnm(record.rated_mnm, percent)
        if not lowest_mnm <= load_mnm <= highest_mnm:
            return "off_point"
        if abs(rise) * record.rated_mnm < _LEAST_RANGE_COUNTS * load_mnm:
            return "no_signal"
        if ((rise > 0) == (rise_counts(record, FIRST_RUN_STEP) > 0)) != (step < STEPS_EACH_WAY):
            return "wrong_way"
        own_mnm = own_weight(record, step // STEPS_EACH_WAY)[1]
        # A rig that pulls against the load bends the other direction's line into this one.
        if not -record.rated_mnm * 2 <= own_mnm * 100 <= record.rated_mnm * _HEAVIEST_RIG_PCT:
            return "heavy_rig"
        return ""

    def _compare(self, step: int) -> str:
        """Counts per torque, against the earlier readings that it should agree with."""
        record = self.record
        first = step - step % STEPS_EACH_WAY + FIRST_RUN_STEP

        def apart_ppm(other: int) -> int:
            mine = rise_counts(record, step), record.loads_mnm[step]
            theirs = rise_counts(record, other), record.loads_mnm[other]
            return abs(excess_ppm(mine[0], mine[1], theirs[0], theirs[1]))

        if step == first and apart_ppm(FIRST_RUN_STEP) > _MOST_DIFFERENCE_PPM:
            return "ways_differ"
        if apart_ppm(first) > _MOST_BEND_PPM:
            return "off_line"
        for other in range(step - len(RUN_PCT), first - 1, -len(RUN_PCT)):
            if apart_ppm(other) > _MOST_SCATTER_PPM:
                return "no_repeat"
        if (step - first) % len(RUN_PCT) == POINTS and apart_ppm(step - 2) > _MOST_SCATTER_PPM:
            return "sticks"
        return ""

    def _judge_return(self, step: int) -> str:
        left, full = abs(rise_counts(self.record, step)), abs(rise_counts(self.record, step - 2))
        return "no_return" if left * PPM > full * _MOST_RETURN_PPM else ""
