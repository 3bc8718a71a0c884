"""From a calibration's readings to its points and its figures. For use at rest.

Each direction, clockwise first, has a reading of the free wrench, one of the bare rig, and three
runs. A load is the torque that is added to the bare rig's, whose own weight the readings give.
"""

from boltcore.calibration.curve import POINTS, Calibration, Scale
from boltcore.compat import const
from boltcore.fixed import PPM, divide, isqrt

METHOD_WEIGHTS = const(1)
METHOD_TESTER = const(2)

POINTS_PCT = (20, 60, 100)
RUNS = const(3)
RUN_PCT = (20, 60, 100, 60, 0)  # the second 60 is on the way down
STEPS_EACH_WAY = const(17)
FIRST_RUN_STEP = const(2)

_STUDENT_95_PCT = const(245)  # for the six degrees of freedom of three points in three runs
_HANGING_PPM = const(1500)  # assumed: how level the lever is, and just where the weights hang


class CalibrationRecord(Calibration):
    """What is logged and stored. The running wrench keeps only Calibration's fields of it."""

    FIELDS = Calibration.FIELDS + (
        "method",
        "reference",
        "reference_ppm",
        "lever_um",
        "rated_mnm",
        "loads_mnm",
        "readings_counts",
        "residual_ppm",
        "change_ppm",
    )

    def __init__(self) -> None:
        super().__init__()
        self.method = 0
        self.reference = ""  # the owner's words for the weights or the tester
        self.reference_ppm = 0  # their accuracy, as the owner states it
        self.lever_um = 0
        self.rated_mnm = 0
        self.loads_mnm: list[int] = []  # one for each step
        self.readings_counts: list[int] = []
        self.residual_ppm = 0  # the worst reading against the reference, after the fit
        self.change_ppm: list[int] = []  # the old calibration's error at each point, if any


def rise_counts(record: CalibrationRecord, step: int) -> int:
    """A reading less that of the bare rig before its run, which takes drift out."""
    back = (step % STEPS_EACH_WAY - FIRST_RUN_STEP) % len(RUN_PCT) + 1
    return record.readings_counts[step] - record.readings_counts[step - back]


def run_steps(way: int, place: int) -> "list[int]":
    """The steps at this place of each run. `way` is 0 for clockwise and 1 for anticlockwise."""
    first = way * STEPS_EACH_WAY + FIRST_RUN_STEP + place
    return [first + run * len(RUN_PCT) for run in range(RUNS)]


def own_weight(record: CalibrationRecord, way: int) -> "tuple[int, int]":
    """The counts and the torque of the bare rig, scaled by the first load."""
    free = way * STEPS_EACH_WAY
    counts = record.readings_counts[free + 1] - record.readings_counts[free]
    rise = rise_counts(record, free + FIRST_RUN_STEP)
    return counts, divide(counts * rise * record.loads_mnm[free + FIRST_RUN_STEP], rise * rise)


def excess_ppm(counts: int, torque_mnm: int, other_counts: int, other_mnm: int) -> int:
    """By how much the first pair has more counts per torque than the other."""
    return divide(abs(counts) * other_mnm * PPM, abs(other_counts) * torque_mnm) - PPM


def difference_ppm(calibration: Calibration) -> int:
    """How much stronger the bridge is anticlockwise, which the calibration takes out."""
    counts, torques = calibration.counts, calibration.torques_mnm
    return excess_ppm(counts[-1], torques[-1], counts[POINTS - 1], torques[POINTS - 1])


def nonlinearity_ppm(calibration: Calibration) -> int:
    """The most that counts per torque change from the first point to the last."""
    counts, torques = calibration.counts, calibration.torques_mnm
    return max(
        abs(excess_ppm(counts[at + 2], torques[at + 2], counts[at], torques[at]))
        for at in (0, POINTS)
    )


def errors_ppm(record: CalibrationRecord, way: int, place: int) -> "list[int]":
    """What the calibrated wrench makes of each run's load at this place, against the reference."""
    scale = Scale(record)
    own_counts, own_mnm = own_weight(record, way)
    errors = []
    for step in run_steps(way, place):
        true_mnm = own_mnm + record.loads_mnm[step]
        read_mnm = abs(scale.torque_mnm(own_counts + rise_counts(record, step)))
        errors.append(divide((read_mnm - true_mnm) * PPM, true_mnm))
    return errors


def fit(record: CalibrationRecord, old: "Calibration | None") -> None:
    """Fill in the points and the figures, from a whole set of readings."""
    record.zero_counts = record.readings_counts[STEPS_EACH_WAY]
    record.counts, record.torques_mnm, record.change_ppm = [], [], []
    for way in range(2):
        own_counts, own_mnm = own_weight(record, way)
        for place in range(POINTS):
            steps = run_steps(way, place)
            counts = divide(sum(rise_counts(record, step) for step in steps), RUNS)
            load_mnm = divide(sum(record.loads_mnm[step] for step in steps), RUNS)
            record.counts.append(own_counts + counts)
            record.torques_mnm.append(own_mnm + load_mnm)
            if old:
                read_mnm = Scale(old).torque_mnm(own_counts + counts) * (1 - 2 * way)
                record.change_ppm.append(divide(read_mnm * PPM, own_mnm + load_mnm) - PPM)
    _rate(record)


def _rate(record: CalibrationRecord) -> None:
    record.residual_ppm = record.repeatability_ppm = record.hysteresis_ppm = squares = 0
    for way in range(2):
        errors = [errors_ppm(record, way, place) for place in range(POINTS + 1)]
        for place, repeats in enumerate(errors):
            record.residual_ppm = max(record.residual_ppm, max(repeats), -min(repeats))
            record.repeatability_ppm = max(record.repeatability_ppm, max(repeats) - min(repeats))
            if place < POINTS:
                squares += sum(error * error for error in repeats)
        hysteresis_ppm = abs(divide(sum(errors[POINTS]) - sum(errors[1]), RUNS))
        record.hysteresis_ppm = max(record.hysteresis_ppm, hysteresis_ppm)
    # Straight lines miss a bowed curve by up to a seventh of its non-linearity.
    between = (nonlinearity_ppm(record) // 7) ** 2
    # The variance of a point's mean, summed over the two directions.
    scatter = squares // (POINTS * (RUNS - 1) * RUNS) * _STUDENT_95_PCT**2 // 10_000
    # The same weights serve both ways, so their error cancels. A tester's need not.
    unlike_ppm = _HANGING_PPM if record.method == METHOD_WEIGHTS else record.reference_ppm
    record.mismatch_ppm = isqrt(scatter + between + unlike_ppm**2)
    record.error_ppm = isqrt(record.residual_ppm**2 + between + record.reference_ppm**2)
