"""One bolt's probe: which stroke comes next, when to stop it, and what all of them add up to."""

from boltcore.bolt import reasons
from boltcore.bolt.target import safe_limit_mnm
from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats.job import PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from boltcore.formats.records import Probed
from boltcore.guide.watch import Watch
from boltcore.probe.breakaway import read_stroke
from boltcore.probe.conclusion import conclude
from boltcore.probe.estimate import Estimate, plain_readings
from boltcore.probe.stroke import (
    AGED,
    GOOD,
    JERKED,
    NO_BREAKAWAY,
    STRIPPED,
    TOO_LIGHT,
    TOO_SHORT,
    YIELDED,
    Recorder,
    Stroke,
)
from boltcore.probe.trace import encode
from boltcore.probe.verdicts import judge, static_ppm

NONE = const(0)
KEEP_PULLING = const(1)
SLIDING = const(2)
STOP = const(3)
WRONG_WAY = const(4)

STEP_READ = const(0)
STEP_RETURN = const(1)

_USUAL_MOST_ROCK_STROKES = const(14)
_MOST_STROKES = const(20)
_MOST_TREMBLING_STROKES = const(28)
_SETBACK_PPM = const(15_000)
_LOOSE_MS = const(4000)
_ENOUGH_PPM = const(9000)  # standard error of the clamp force, from the repeats alone
_ENOUGH_NO_ANGLE_PPM = const(13_000)


class Probe:
    """Torque and angle are at the bolt, tightening positive. Only `feed` may run under load.

    The result depends on nothing but the recorded curves and `settings`, so that a stored trace
    replays exactly. `scale_mnm` is about the bolt's torque; by default the manual's.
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
    ) -> None:
        self._joint, self._rock, self._has_angle = joint, procedure == PROCEDURE_ROCK, has_angle
        self._scale_mnm = scale = scale_mnm or joint.manual_torque_mnm or full_scale_mnm // 2
        self._settings = (procedure, scale, mismatch_ppm, gain_error_ppm, int(aged))
        self._aged, self._may_end_loose = aged, may_end_loose
        self.limit_mnm = min(
            safe_limit_mnm(joint, None, full_scale_mnm) or scale * 2, scale * 3 // 2
        )
        self.direction = -1 if self._rock else 1
        self.step = STEP_READ
        self.planned_strokes = 6 if self._rock else 12
        if self._rock and may_end_loose:
            self.planned_strokes = 4 if has_angle else 5
        self.good_strokes = self.progress_ppm = self.last_mnm = 0
        self.stroke_ended = self.done = self._tugged = False
        self.strokes: list[Stroke] = []
        self._recorder, self._watch = Recorder(scale, has_angle), Watch(has_angle)
        self._watch.start(scale)
        self._state = self._place = self._floor_mnm = self._sure_mnm = self._misses = 0
        self._pull_ms = self._ratio_ppm = self._stuck_mnm = 0
        self._trace = b""

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        self._recorder.feed(dt_us, torque_mnm, angle_mdeg)
        self.stroke_ended = self._recorder.ended
        if self.stroke_ended or not self._recorder.direction:
            self._state = self._pull_ms = NONE
            if torque_mnm * self.direction > self._scale_mnm >> 5:
                self._tugged = self.step == STEP_RETURN  # so near the mark, that may be enough
            elif self._tugged and abs(torque_mnm) < self._scale_mnm >> 6:
                self.stroke_ended = True
        elif self._recorder.direction != self.direction:
            self._state = WRONG_WAY
        elif self._state != STOP:
            torque_mnm *= self.direction
            self._watch.feed(dt_us, torque_mnm, angle_mdeg * self.direction)
            if torque_mnm * 5 < self._watch.peak_mnm * 3:
                self._pull_ms += dt_us // 150  # well down from its peak, and not let go
            elif torque_mnm * 3 < self._scale_mnm and self.direction < 0:
                self._pull_ms += dt_us // 1000
            self._cue(torque_mnm)
        return self._state

    def _cue(self, torque_mnm: int) -> None:
        progress = 0
        if self._watch.sliding and (
            self.direction < 0
            or self._watch.peak_mnm
            > max(self._stuck_mnm, self._scale_mnm * (4 if self._rock else 7) >> 3)
        ):
            progress = max(1, min(self._progress(torque_mnm), 1000))
        if self._pull_ms > _LOOSE_MS:
            progress = 1000  # the bolt is not tight or gives way, and must not be run out
        elif self._rock and self.direction > 0 and 0 < self._sure_mnm < torque_mnm:
            # A stiff joint's knee can be too slight to tell while the pull goes on.
            back = torque_mnm * 25 > self._scale_mnm * (26 if self._has_angle else 23)
            progress = 1000 if back else max(progress, 1)
        self.progress_ppm = progress * 1000
        self._state = SLIDING if progress else KEEP_PULLING
        if (progress == 1000 and self.step == STEP_READ) or torque_mnm >= self.limit_mnm:
            self._state = STOP

    def _progress(self, torque_mnm: int) -> int:
        """Per mille of the slide that this stroke needs. A stiff joint gets there sooner."""
        change = self._watch.change_ppm // 1000 * self.direction
        far = self._watch.slide_mdeg // 5 if self._has_angle else self._watch.slide_ms * 3 // 2
        if self.direction > 0 and self._rock:
            # Back to the manual's torque, less what the mechanic adds while reacting.
            torque_mnm = (self._scale_mnm - torque_mnm) * 100 // (self._scale_mnm // 10 + 1)
            torque_mnm = 1000 - 6 * (torque_mnm - change // 3)
            return max(far // 3, min(far * 2, torque_mnm))
        if self.direction < 0 and not self._has_angle:
            # Only a falling torque proves the slide.
            torque_mnm = self._watch.breakaway_mnm - self._watch.residual_mnm
            torque_mnm = max(0, torque_mnm * 100 // (self._scale_mnm // 100 + 1) - 200)
            far = min(far, max(0, change) * 60 + far // 5 + torque_mnm * 2)
        if not self._rock:
            # The return to the mark must outlast the shank's unwinding.
            far, change = far // 2, change // 2
        return max(far, min(change * 40, far * 5))

    def settle(self) -> int:
        """Read the stroke that ended, and plan the next. Returns a stroke's verdict."""
        self._tugged = False
        if not self._recorder.ended:
            self.stroke_ended = False
            self._next_mark_step()
            return TOO_LIGHT
        curve = self._recorder.take()
        stopped = self.progress_ppm == PPM
        self.stroke_ended, self.progress_ppm, self._trace = False, 0, b""
        self._watch.start(self._scale_mnm)
        stroke = read_stroke(curve, self._floor_mnm)
        returning = self.step == STEP_RETURN and stroke.direction == self.direction
        if stroke.peak_mnm * 4 < self._scale_mnm:
            self.done = self.done or stopped
            if returning:
                self._next_mark_step()  # the head was back before the thread had to move
            return TOO_LIGHT
        self._trace = encode(curve, self._settings)
        if stroke.direction < 0 and self._aged and stroke.breakaway_mnm:
            stroke.verdict, self._aged = AGED, False
        judge(stroke, self.strokes, self._has_angle)
        self.strokes.append(stroke)
        self._expect(stroke)
        self._plan(stroke, stopped)
        if (
            stroke.direction < 0
            and stroke.verdict <= NO_BREAKAWAY
            and stopped
            and stroke.last_mnm * 4 <= stroke.first_mnm * 3
        ):
            return JERKED  # a slower hand would not give up so much clamp force
        # A return ends at the mark, so neither it nor its instruction gets the advice to pull on.
        returning = returning or self.step == STEP_RETURN
        return GOOD if returning and stroke.verdict in (NO_BREAKAWAY, TOO_SHORT) else stroke.verdict

    def _expect(self, stroke: Stroke) -> None:
        """Where the next tightening will slide: not under `floor`, only after a peak of `stuck`,
        and surely past `sure`."""
        self.last_mnm = stroke.last_mnm or stroke.peak_mnm
        static_mnm = 0
        if stroke.direction > 0:
            self._floor_mnm, self._sure_mnm = stroke.last_mnm * 31 // 32 or self._floor_mnm, 0
        elif stroke.last_mnm:
            before = self.strokes[-2] if len(self.strokes) > 1 else stroke
            if before.direction > 0 and before.verdict == GOOD:
                self._ratio_ppm = min(stroke.first_mnm * PPM // before.last_mnm, 900_000)
            guess_ppm = min(stroke.first_mnm * PPM // self._scale_mnm, 880_000)
            self.last_mnm = stroke.last_mnm * PPM // max(self._ratio_ppm or guess_ppm, 500_000)
            self._floor_mnm = max(
                stroke.last_mnm * 27 // 25, self.last_mnm * 15 // 16 if self._ratio_ppm else 0
            )
            self._sure_mnm = (self.last_mnm + stroke.breakaway_mnm - stroke.first_mnm) * 21 // 20
            # A slow hand gives static friction the time to come back in full.
            static_mnm = stroke.last_mnm * min(static_ppm(self.strokes), 200_000) // PPM
            stuck = sum(s.direction > 0 and s.verdict == NO_BREAKAWAY for s in self.strokes)
            slow = any(s.trembles or s.setback_ppm > _SETBACK_PPM for s in self.strokes)
            more_mnm = static_mnm * slow * 2 // 3 + self.last_mnm * min(stuck, 2) // 25
            static_mnm += more_mnm
            self._sure_mnm += more_mnm
        else:
            self._floor_mnm, self._sure_mnm = 0, self._scale_mnm * 21 // 20
        self._stuck_mnm = min(self._floor_mnm + static_mnm, self._scale_mnm * 6 // 5)

    def _next_mark_step(self) -> None:
        self._place += 1
        self.direction, self.step = -1 if self._place % 4 in (1, 2) else 1, self._place % 2

    def _plan(self, stroke: Stroke, stopped: bool) -> None:
        way, count = stroke.direction, len(self.strokes)
        self.good_strokes += stroke.verdict == GOOD
        if stroke.breakaway_mnm or self.step == STEP_RETURN:
            self._misses = 0
        else:
            self._misses += 2 if stroke.peak_mnm >= self.limit_mnm else 1
        turned = stopped or stroke.last_mnm > 0
        if self._rock:
            if turned or (way > 0 and stroke.peak_mnm * 20 > self._scale_mnm * 19):
                self.direction = -way
            at_end = self.direction < 0 or self._may_end_loose
        else:
            if way == self.direction and (turned or self.step == STEP_RETURN):
                self._next_mark_step()
            at_end = self._place % 4 == 0

        most = _USUAL_MOST_ROCK_STROKES if self._rock else _MOST_STROKES
        trembling = self._rock and sum(s.trembles for s in self.strokes) * 3 >= count
        last = _MOST_TREMBLING_STROKES if trembling else _MOST_STROKES
        if stroke.verdict in (YIELDED, STRIPPED) or self._misses > 3 or count > last + 2:
            self.done = True
        elif at_end and count >= self.planned_strokes:
            self.done = count >= last or (
                (count >= most or not stroke.sags) and self._enough(count >= most)
            )
        if not self.done and self.good_strokes >= self.planned_strokes:
            self.planned_strokes += 2 - self._may_end_loose if self._rock else 4

    def _enough(self, long: bool) -> bool:
        """A `long` probe only goes on while the scatter may cost the bolt its target."""
        if self._settings[0] == PROCEDURE_PUBLISHED:
            return min(len(row) for row in plain_readings(self.strokes)) >= 3
        estimate = Estimate(self.strokes, self._joint, self._has_angle)
        if estimate.trend_ppm or estimate.reason in (reasons.GALLING, reasons.THREAD_LOCKED):
            return True  # more strokes only harm it
        enough_ppm = _ENOUGH_PPM if self._has_angle else _ENOUGH_NO_ANGLE_PPM
        if long:
            enough_ppm = self._joint.max_uncertainty_ppm // 5
        error_ppm = max(estimate.error_ppm, estimate.drift_error_ppm // 2 * (estimate.pairs < 8))
        ratio = estimate.ratio_ppm
        # Time for galling to show, and for a trembling hand to prove that the bolt turns.
        least = 7 if estimate.uneven else 3 if self._has_angle else 6 if estimate.trembling else 4
        return estimate.pairs >= least and error_ppm * ratio <= enough_ppm * (PPM - ratio)

    def take_trace(self) -> bytes:
        trace, self._trace = self._trace, b""
        return trace

    def result(self, max_mnm: int) -> Probed:
        return conclude(self.strokes, self._joint, self._settings, self._has_angle, max_mnm)
