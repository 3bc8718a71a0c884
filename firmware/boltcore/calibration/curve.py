"""A calibration, and the scale that turns converter counts into torque with it."""

from boltcore.calibration.segments import LOW_BITS, segments_of
from boltcore.compat import const
from boltcore.formats.packing import Packed
from boltcore.formats.records import KIND_CALIBRATION

CALIBRATION_VERSION = const(1)
POINTS = const(3)  # per direction, at about 20, 60 and 100% of the rated torque


class Calibration(Packed):
    """The start of a calibration_fit.CalibrationRecord. New fields go at the end of that."""

    KIND = KIND_CALIBRATION
    FIELDS: "tuple[str, ...]" = (
        "version",
        "identifier",
        "zero_counts",
        "counts",
        "torques_mnm",
        "mismatch_ppm",
        "error_ppm",
        "repeatability_ppm",
        "hysteresis_ppm",
        "unix_s",
    )

    def __init__(self) -> None:
        self.version = CALIBRATION_VERSION
        self.identifier = 0  # counts this wrench's calibrations from 1
        self.zero_counts = 0
        self.counts: list[int] = []  # from zero, signed: three clockwise, then three anticlockwise
        self.torques_mnm: list[int] = []  # unsigned, one for each of `counts`
        self.mismatch_ppm = 0  # how far the two directions may still differ after correction
        self.error_ppm = 0  # the bound on a reading's error, the reference's own included
        self.repeatability_ppm = 0
        self.hysteresis_ppm = 0
        self.unix_s = 0  # 0 when the wrench did not know the time


class Scale:
    """Straight lines between the calibration's points, the last one extended.

    Raises ValueError for a calibration that cannot be right.
    """

    def __init__(self, calibration: Calibration) -> None:
        counts, torques_mnm = calibration.counts, calibration.torques_mnm
        if calibration.version != CALIBRATION_VERSION or not (
            len(counts) == len(torques_mnm) == 2 * POINTS
        ):
            raise ValueError("calibration")
        self._reversed = counts[0] < 0
        self._segments = segments_of(counts, torques_mnm)
        self.max_mnm = min(torques_mnm[POINTS - 1], torques_mnm[-1])
        self.max_counts = abs(counts[POINTS - 1])

    def torque_mnm(self, counts: int) -> int:
        """Clockwise positive, for counts from zero of less than 2**24. Never allocates."""
        clockwise = (counts < 0) == self._reversed
        counts = abs(counts)
        segments = self._segments
        at = 8 if clockwise else 20
        while counts < segments[at]:
            at -= 4
        counts -= segments[at]
        slope, shift = segments[at + 2], segments[at + 3]
        rise = (counts >> LOW_BITS) * slope + ((counts & 0xFFF) * slope >> LOW_BITS)
        size_mnm = segments[at + 1] + (rise + (1 << shift >> 1) >> shift)
        return size_mnm if clockwise else -size_mnm
