"""What one pull on the handle showed, and the recorder that cuts pulls out of the samples."""

from array import array

from boltcore.compat import const
from boltcore.probe import limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    # The line through one end of a slide: the mdeg from that end at which it begins and ends, its
    # mN·m for each degree along the pull, and the pace at the slide's end and at its own far end.
    Side = tuple[int, int, int, int, int]

# A stroke's verdict, which is also the advice to the mechanic.
GOOD = const(0)
TOO_LIGHT = const(1)
NO_BREAKAWAY = const(2)
TOO_SHORT = const(3)
JERKED = const(4)
SLIPPED = const(5)
AGED = const(6)
YIELDED = const(7)
STRIPPED = const(8)

LEVEL_BITS = const(12)  # a finished curve's peak has exactly this many
ANGLE_STEP_MDEG = const(20)
_SLACK_SAMPLES = const(3)  # fewer are a glitch
_TIMED_SAMPLES = const(1000)
_CAPACITY = const(383)  # odd, so that doubling the stride frees exactly the slots needed next


class Stroke:
    """Torques are unsigned. Zero stands for "not found"."""

    def __init__(self, direction: int, peak_mnm: int) -> None:
        self.direction = direction
        self.peak_mnm = peak_mnm
        self.verdict = NO_BREAKAWAY
        self.breakaway_mnm = 0
        self.clear = False  # the breakaway needs no other stroke to vouch for it
        self.first_mnm = 0  # the sliding torque at the clamp force that the stroke began with
        self.last_mnm = 0  # the torque that the hand let go at, whether or not the bolt slid
        self.gradient_ppm = 0  # of the sliding torque, for each degree along the pull
        self.corner_ppm = 0  # by how much its corner makes the ratio at its start read low
        self.first_doubt_ppm = self.last_doubt_ppm = 0  # standard deviations
        # These need the angle.
        self.first_side: Side | None = None
        self.last_side: Side | None = None
        self.wind_up_mnm = 0  # for each degree of the climb
        self.lag_ppm = 0  # what the doubt about the converter's lag does to the ratio
        self.pace_sums = (0, 0)  # about the line: squares, and products with the torque in ppm
        # For drawing: the times of the line's two ends, the breakaway and the release.
        self.marks_ms = (0, 0, 0, 0)
        self.line_end_mnm = 0


class Curve:
    """A finished pull, evenly sampled. A torque in mN·m is `level << exponent >> LEVEL_BITS`."""

    def __init__(self, direction: int, period_us: int, exponent: int) -> None:
        self.direction = direction
        self.period_us = period_us
        self.exponent = exponent
        self.levels = array("h")
        self.turns = array("h")  # in angle steps along the pull; empty without angle

    def torque_mnm(self, level: int) -> int:
        return level << self.exponent >> LEVEL_BITS


class Recorder:
    """Holds one pull in constant memory: when it fills up, every other sample makes way."""

    def __init__(self, scale_mnm: int, has_angle: bool) -> None:
        self.direction = 0  # of the pull in progress, or of the one that ended
        self.ended = False
        self._start_mnm = scale_mnm * limits.GRIP_PCT // 100 + 1
        self._stroke_mnm = scale_mnm * limits.STROKE_PCT // 100
        self._shift = 0
        while scale_mnm >> self._shift > 10_000:
            self._shift += 1
        self._levels = array("h", range(_CAPACITY))
        self._turns = array("h", range(_CAPACITY if has_angle else 0))
        self._armed = True
        self._count = self._stride = self._peak_mnm = self._from_mdeg = 0
        self._span_us = self._slack = 0

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        if self.ended or not self.direction:
            if abs(torque_mnm) < self._start_mnm:
                self._armed = True
            elif self.ended:
                self._armed = False
            elif self._armed:
                self.direction = 1 if torque_mnm > 0 else -1
                self._count = self._peak_mnm = self._span_us = 0
                self._stride, self._from_mdeg = 1, angle_mdeg
            if self.ended or not self.direction:
                return
        torque_mnm *= self.direction
        if torque_mnm > self._peak_mnm:
            self._peak_mnm = torque_mnm
        elif torque_mnm < self._peak_mnm >> 4 or torque_mnm < self._start_mnm * 3 >> 2:
            self._slack += 1
            if self._slack == _SLACK_SAMPLES:
                self.ended = (
                    self._count > limits.BOUNCE_SAMPLES or self._peak_mnm > self._stroke_mnm
                )
                self.direction *= self.ended
            return
        self._slack = 0
        if 0 < self._count <= _TIMED_SAMPLES:
            self._span_us += min(dt_us, 1_000_000)
        if self._count == _CAPACITY * self._stride:
            self._stride *= 2
        if self._count % self._stride == 0:
            self._levels[self._count % _CAPACITY] = min(torque_mnm >> self._shift, 32767)
            if self._turns:
                turn = (angle_mdeg - self._from_mdeg) * self.direction // ANGLE_STEP_MDEG
                self._turns[self._count % _CAPACITY] = max(-2000, min(turn, 30_000))
        self._count += 1

    def take(self) -> Curve:
        """The pull that ended, down to an eighth of its peak. Recording a curve gives it back."""
        stride, levels = self._stride, self._levels
        first, end = 0, (self._count - 1) // stride * stride
        peak = max(levels[at % _CAPACITY] for at in range(0, end + 1, stride))
        bits = 0
        while peak >> bits:
            bits += 1
        top, start = peak << LEVEL_BITS >> bits, (self._start_mnm >> self._shift) + 1
        floor = min(top, max(top // 8, (start << LEVEL_BITS >> bits) + 1))
        while levels[first % _CAPACITY] << LEVEL_BITS >> bits < floor:
            first += stride
        while levels[end % _CAPACITY] << LEVEL_BITS >> bits < floor:
            end -= stride
        period_us = (
            self._span_us // max(1, min(self._count - 1, _TIMED_SAMPLES)) or 12_500
        ) * stride
        curve = Curve(self.direction, period_us, bits + self._shift)
        places = range(first, end + 1, stride)
        curve.levels = array("h", range(len(places)))  # one that grew would split the heap
        curve.turns = array("h", range(len(places) if self._turns else 0))
        for place, at in enumerate(places):
            curve.levels[place] = levels[at % _CAPACITY] << LEVEL_BITS >> bits
            if self._turns:
                curve.turns[place] = self._turns[at % _CAPACITY] - self._turns[first % _CAPACITY]
        self.direction, self.ended = 0, False
        return curve
