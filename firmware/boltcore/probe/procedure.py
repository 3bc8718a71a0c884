"""One bolt's probe: which stroke comes next, when to stop it, and what all of them add up to."""

from boltcore.bolt.target import safe_limit_mnm
from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats.job import PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from boltcore.formats.records import Probed
from boltcore.probe import limits
from boltcore.probe.conclusion import conclude
from boltcore.probe.estimate import Estimate, plain_readings
from boltcore.probe.fit import fit_stroke
from boltcore.probe.pacer import DONE, Pacer
from boltcore.probe.stroke import GOOD, NO_BREAKAWAY, TOO_LIGHT, YIELDED, Recorder, Stroke
from boltcore.probe.trace import encode
from boltcore.probe.verdicts import judge, proven, ran_away

NONE = const(0)
KEEP_PULLING = const(1)
SLIDING = const(2)
STOP = const(3)
WRONG_WAY = const(4)

TOO_QUICK = const(-1)  # advice beside the verdicts: the stroke counts, but slow down

STEP_READ = const(0)
STEP_RETURN = const(1)

_MARK_STEPS = const(4)  # tighten, return, loosen, return
_MARK_REPEATS = const(3)
_LEAST_STROKES = const(3)  # for two reversals
_MOST_MISSES = const(3)  # pulls in a row that turn nothing; one that meets the limit counts twice


class Probe:
    """Torque and angle are at the bolt, tightening positive. Only `feed` may run under load.

    The result depends on nothing but the recorded curves and their settings, so that a stored
    trace replays exactly. `scale_mnm` is about the bolt's torque; by default the manual's.
    A `staged` probe begins with the pull up to that torque. `zero_doubt_mnm` may be set anew
    before each `settle`. A `thorough` probe never ends early. The angle is `gyro_lag_us` old.
    """

    def __init__(
        self,
        joint: Joint,
        procedure: int,
        full_scale_mnm: int,
        has_angle: bool,
        mismatch_ppm: int = 0,
        gain_error_ppm: int = 0,
        aged: bool = False,
        may_end_loose: bool = False,
        scale_mnm: int = 0,
        zero_doubt_mnm: int = 0,
        staged: bool = False,
        thorough: bool = False,
        gyro_lag_us: int = limits.GYRO_LAG_US,
    ) -> None:
        self._joint, self._rock, self._has_angle = joint, procedure == PROCEDURE_ROCK, has_angle
        self._scale_mnm = scale = scale_mnm or joint.manual_torque_mnm or full_scale_mnm // 2
        self._settings = [procedure, scale, mismatch_ppm, gain_error_ppm, int(aged), zero_doubt_mnm]
        self._lag_us = limits.LAG_US - gyro_lag_us
        self._aged, self._may_end_loose = aged, may_end_loose
        self._enough_ppm = 0 if thorough else limits.ENOUGH_PPM
        self.zero_doubt_mnm, self.staging = zero_doubt_mnm, staged
        limit_mnm = scale * limits.LIMIT_PCT // 100
        self.limit_mnm = min(safe_limit_mnm(joint, None, full_scale_mnm) or limit_mnm, limit_mnm)
        self.direction = -1 if self._rock and not staged else 1
        self.step = STEP_READ
        self.last_mnm = scale  # the tightening torque at which the bolt stands
        self.static_pct = 0  # its breakaway over its sliding torque, with a margin
        self.progress_ppm = self._state = self._place = self._misses = self._floor_mnm = 0
        self.stroke_ended = self.done = self._tugged = False
        self.strokes: list[Stroke] = []
        self._recorder, self._pacer = Recorder(scale, has_angle), Pacer(scale, has_angle)
        self._trace = b""
        self._estimate: Estimate | None = None  # of all the strokes, if the result can use it
        self._expect()

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        self._recorder.feed(dt_us, torque_mnm, angle_mdeg)
        self.stroke_ended, way = self._recorder.ended, self.direction
        torque_mnm *= way
        if self.stroke_ended or not self._recorder.direction:
            self._state = NONE
            if torque_mnm > self._scale_mnm // (100 // limits.TUG_PCT):
                self._tugged = self.step == STEP_RETURN
            elif self._tugged:
                self.stroke_ended = True
        elif self._recorder.direction != way:
            self._state = WRONG_WAY
        elif self._state != STOP:
            if self.staging:
                progress = self._pacer.towards_scale(torque_mnm)
            else:
                progress = self._pacer.feed(
                    (dt_us + 500) // 1000, torque_mnm, angle_mdeg * way, way
                )
            self.progress_ppm = progress * (PPM // DONE)
            self._state = SLIDING if progress else KEEP_PULLING
            if (progress == DONE and self.step == STEP_READ) or torque_mnm >= self.limit_mnm:
                self._state = STOP
        return self._state

    def settle(self) -> int:
        """Read the stroke that ended, and plan the next. Returns the verdict to advise by."""
        stopped, returning = self.progress_ppm == PPM, self.step == STEP_RETURN
        self.stroke_ended, self._tugged, self.progress_ppm, self._trace = False, False, 0, b""
        fell = stopped and not returning and self._pacer.has_fallen()
        self._pacer.restart()
        curve = self._recorder.take() if self._recorder.ended else None
        peak_mnm = curve.torque_mnm(max(curve.levels)) if curve else 0
        if not curve or peak_mnm * 100 < self._scale_mnm * limits.STROKE_PCT:
            self.done = self.done or stopped  # the bolt is not tight, and must not be run out
            if returning and (not curve or curve.direction == self.direction):
                self._next_mark_step()  # the head was back before the thread had to move
            return TOO_LIGHT
        self._settings[-1] = self.zero_doubt_mnm
        stroke = fit_stroke(curve, self._floor_mnm, self._lag_us)
        self._trace = encode(curve, self._settings)  # only now, since the fit needs the heap
        self._estimate = None
        judge(stroke, self.strokes, self._aged)
        self.strokes.append(stroke)
        ran = stroke.direction < 0 and ran_away(stroke, fell)
        self._learn(stroke, ran)
        staging = self.staging and stroke.direction > 0
        if staging:
            self.staging = not stopped
            self.direction = -1 if stopped and self._rock else 1
            self.done = stroke.verdict >= YIELDED or len(self.strokes) >= limits.MOST_PULLS
        else:
            self._plan(stroke, stopped)
        if ran:
            return TOO_QUICK
        # These end at a mark or a torque, so they get no advice to pull on.
        set_end = (
            staging or returning or self.step == STEP_RETURN or (stopped and stroke.direction > 0)
        )
        return GOOD if set_end and stroke.verdict == NO_BREAKAWAY else stroke.verdict

    def _learn(self, stroke: Stroke, ran: bool) -> None:
        """Where the bolt stands, and where the next tightening will slide."""
        first_mnm, last_mnm = stroke.first_mnm, stroke.last_mnm
        if stroke.verdict == GOOD:
            static_pct = stroke.breakaway_mnm * 100 // first_mnm + limits.STATIC_MARGIN_PCT
            self.static_pct = max(self.static_pct, static_pct)
        if stroke.direction > 0:
            # A pull that stayed under the sliding torque has left the bolt where it was.
            if first_mnm or self.staging or last_mnm > self.last_mnm:
                self.last_mnm = last_mnm
            floor_mnm = last_mnm * (100 - limits.GUESS_PCT) // 100
            self._floor_mnm = floor_mnm if first_mnm else max(floor_mnm, self._floor_mnm)
        elif first_mnm:
            self.last_mnm = self.last_mnm * last_mnm // first_mnm
            self._floor_mnm = last_mnm * limits.LEAST_GAIN_PCT // 100
        elif ran:
            self.last_mnm = self.last_mnm * limits.RAN_PCT // 100
        self._pacer.stiff |= ran
        self._expect()

    def _expect(self) -> None:
        static_pct = min(max(100, self.static_pct - limits.STATIC_MARGIN_PCT), limits.AGED_PCT)
        ceiling_mnm = max(self._scale_mnm, self.last_mnm * (static_pct + limits.GUESS_PCT) // 100)
        if self._rock:
            floor_pct = (100 + static_pct) // 2 - limits.GUESS_PCT
        else:
            floor_pct, ceiling_mnm = static_pct + limits.LEAD_PCT, 0  # from the mark, on past it
        self._pacer.expect(self.last_mnm * floor_pct // 100, ceiling_mnm)

    def _next_mark_step(self) -> None:
        self._place += 1
        self.direction, self.step = (
            -1 if self._place % _MARK_STEPS in (1, 2) else 1,
            self._place % 2,
        )

    def _plan(self, stroke: Stroke, stopped: bool) -> None:
        way, turned = stroke.direction, stopped or stroke.first_mnm > 0
        if stroke.first_mnm or self.step == STEP_RETURN:
            self._misses = 0
        else:
            self._misses += 1 + (stroke.peak_mnm >= self.limit_mnm)
        if self._rock:
            if turned:
                self.direction = -way
            at_end = self.direction < 0 or (self._may_end_loose and not self._pacer.stiff)
        else:
            if way == self.direction and (turned or self.step == STEP_RETURN):
                self._next_mark_step()
            at_end = not self._place % _MARK_STEPS
        self.done = (
            stroke.verdict >= YIELDED
            or self._misses > _MOST_MISSES
            or len(self.strokes) >= limits.MOST_PULLS
            or (at_end and self._enough())
        )

    def _enough(self) -> bool:
        if self._settings[0] == PROCEDURE_PUBLISHED:
            return min(len(row) for row in plain_readings(self.strokes)) >= _MARK_REPEATS
        marking = not self._rock and self._place < _MARK_STEPS * _MARK_REPEATS
        if marking or len(self.strokes) < _LEAST_STROKES:
            return False
        estimate = Estimate(self.strokes, self._joint.prevailing_mnm)
        count, wanted_ppm = len(self.strokes), self._enough_ppm
        if count >= limits.USUAL_STROKES:  # only a target is worth more wear
            wanted_ppm = self._joint.max_uncertainty_ppm * 2 // 3
        # An error of the ratio moves the force by ratio / (1 - ratio) times as much.
        ratio = estimate.ratio_ppm
        known = 2 * estimate.own_ppm * ratio <= wanted_ppm * (PPM - ratio)
        if self._has_angle:
            known = (known and not estimate.galls) or count >= limits.USUAL_STROKES
        else:
            known = known and estimate.pairs > 2 and proven(self.strokes)
        enough = estimate.pairs > 1 and (known or (self._rock and count >= limits.MOST_STROKES))
        self._estimate = estimate if enough and self._has_angle else None
        return enough

    def take_trace(self) -> bytes:
        trace, self._trace = self._trace, b""
        return trace

    def close(self) -> None:
        """No further stroke will come, and the result needs the heap that they took."""
        del self._recorder, self._pacer

    def result(self, max_mnm: int) -> Probed:
        probed = conclude(self.strokes, self._joint, self._settings, max_mnm, self._estimate)
        self._estimate = None
        probed.left_mnm, probed.static_pct = self._left_mnm(), self.static_pct
        return probed

    def _left_mnm(self) -> int:
        """The running torque at which the bolt now stands, or 0 where the strokes do not tell."""
        if not self._rock:  # a return may turn the head alone, so only the mark tells
            return 0 if self._place % _MARK_STEPS else self._scale_mnm * limits.MARK_PCT // 100
        unseen = self.strokes and self.strokes[-1].direction < 0 and not self.strokes[-1].first_mnm
        return 0 if unseen else self.last_mnm
