"""Brings one bolt to a torque, over as many grips of the ratchet as that takes.

A stuck bolt holds up to a fifth more than its running torque, so a torque only means a clamp force
while the bolt slides. An exact approach therefore starts from well below, and checks that it slid:

    BACKING_OFF -loose enough-> TIGHTENING -stop-> done
         ^                          |
         +--- stuck, or too far ----+
"""

from boltcore import records
from boltcore.compat import const
from boltcore.prompts import ALARM, CLOSING, NEAR, QUIET, STOP, TOO_FAR, WRONG_WAY
from boltcore.watch import Watch

TIGHTENING = const(1)  # each state is also the direction to pull in
BACKING_OFF = const(-1)

GO_ON = const(-1)  # from `settle`, beside the outcomes of boltcore.records
STALLED = const(-2)  # the torque stopped rising, and without an angle only the mechanic knows why

_EXACT_LEAD_PERMILLE = const(12)
_FULL_LEAD_PERMILLE = const(40)
_STAGE_LEAD_PERMILLE = const(100)
_CLOSING_PERMILLE = const(600)
_NEAR_PERMILLE = const(880)
_TURNING_PERMILLE = const(980)
_STATIC_PCT = const(122)
_LOWEST_RATIO_PPM = const(700_000)  # errs towards backing off further
_MOST_RETRIES = const(2)
_STEADY_MS = const(100)  # a hand that lets go passes the back-off level faster
_LOOSE_MS = const(3000)
_FLEX_MDEG = const(2500)
_TURN_MDEG = const(250)


class Approach:
    """`feed` takes torque and angle at the bolt, tightening positive, and never allocates."""

    def __init__(self, target_mnm: int, limit_mnm: int, has_angle: bool) -> None:
        self.target_mnm = min(target_mnm, limit_mnm)
        self.limit_mnm = limit_mnm
        self.ratio_ppm = _LOWEST_RATIO_PPM
        self.prevailing_mnm = 0
        self.usual_travel = 0  # the least `travel` of the stage's earlier bolts
        self.found_mnm = 0  # the running torque at which the first back-off found the bolt
        self.retries = self.reached_mnm = 0
        self._has_angle = has_angle
        self._watch = Watch(has_angle)
        self._exact = self.must_turn = False
        self._stop_mnm = self._accept_mnm = self._too_far_mnm = self._standing_mnm = 0
        self._near_permille = _NEAR_PERMILLE

    def start_stage(self, full_mnm: int, must_turn: bool) -> None:
        """A quick pull on the way to `full_mnm`. With `must_turn`, a tight bolt is a mistake."""
        self.must_turn = must_turn
        self._near_permille = 1000
        lead_permille = _STAGE_LEAD_PERMILLE if self.target_mnm < full_mnm else _FULL_LEAD_PERMILLE
        self._set_marks(lead_permille, full_mnm * 9 // 8 - self.target_mnm)
        self._enter(TIGHTENING)

    def start_plain(self) -> None:
        """A careful pull to the target, with no backing off."""
        self.must_turn = True
        self._set_marks(_EXACT_LEAD_PERMILLE, self.target_mnm // 20)
        self._enter(TIGHTENING)

    def start_exact(self, standing_mnm: int, excess_permille: int) -> None:
        """A careful pull that ends on a sliding bolt, and is repeated if it ends too high."""
        self._exact = True
        self._standing_mnm = standing_mnm
        self._set_marks(_EXACT_LEAD_PERMILLE, self.target_mnm // 20)
        self._accept_mnm = self.target_mnm + self.target_mnm * excess_permille // 1000
        self._enter(BACKING_OFF if self._may_stick() else TIGHTENING)

    def back_off(self, standing_mnm: int) -> None:
        self._standing_mnm = standing_mnm
        self.must_turn = False
        self._enter(BACKING_OFF)

    def _set_marks(self, lead_permille: int, margin_mnm: int) -> None:
        self._stop_mnm = self.target_mnm - self.target_mnm * lead_permille // 1000
        self._too_far_mnm = min(self.target_mnm + margin_mnm, self.limit_mnm)

    def _may_stick(self) -> bool:
        return self._standing_mnm * _STATIC_PCT > self._stop_mnm * 100

    def _loosening_mnm(self, running_mnm: int) -> int:
        friction_mnm = (running_mnm - self.prevailing_mnm) * self.ratio_ppm // 1_000_000
        return friction_mnm + self.prevailing_mnm

    def _enter(self, state: int) -> None:
        self.state = state
        self.mark_mnm = self.target_mnm
        self._level_mnm = self._loosening_mnm(self._stop_mnm * 97 // 100)
        if state == BACKING_OFF:
            self.mark_mnm = self._loosening_mnm(self._standing_mnm)
        self._watch.start(self.mark_mnm)
        self.travel = self._angle_mdeg = 0  # under load: in millidegrees, or else in ms
        self._next_grip()

    def _next_grip(self) -> None:
        self._prompt = QUIET
        self.progress_ppm = self.peak_mnm = self._steady_ms = self._loose_ms = 0
        self._turned_mdeg = self._turned_mnm = 0
        self._turning_mnm = 0  # the torque at which the bolt last moved
        self.slid = False

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        """Returns one of boltcore.prompts. From STOP on, it stays or worsens until `settle`."""
        torque_mnm *= self.state
        if abs(torque_mnm) > self.peak_mnm:
            self.peak_mnm = abs(torque_mnm)
        if self._prompt < STOP:
            self._watch.feed(dt_us, torque_mnm, angle_mdeg * self.state)
            if torque_mnm < -self.mark_mnm // 3:
                self._prompt = WRONG_WAY
            elif self.state == TIGHTENING:
                self._prompt = self._tighten(dt_us // 1000, torque_mnm, angle_mdeg)
            else:
                self._prompt = self._loosen(dt_us // 1000, torque_mnm)
        if torque_mnm * 4 < self.mark_mnm or angle_mdeg > self._turned_mdeg + _TURN_MDEG:
            # Flex alone makes the torque climb more steeply than any joint does.
            if torque_mnm * 2 > self.mark_mnm > (torque_mnm - self._turned_mnm) * 45:
                self._turning_mnm = torque_mnm
            self._turned_mdeg, self._turned_mnm = angle_mdeg, torque_mnm
        if self.state == TIGHTENING and torque_mnm > self._too_far_mnm:
            self._prompt = max(self._prompt, TOO_FAR)
        return TOO_FAR if abs(torque_mnm) > self.limit_mnm else self._prompt

    def _tighten(self, dt_ms: int, torque_mnm: int, angle_mdeg: int) -> int:
        watch = self._watch
        if torque_mnm * 4 > self._stop_mnm and abs(self.travel) < 10_000_000:
            self.travel += angle_mdeg - self._angle_mdeg if self._has_angle else dt_ms
        self._angle_mdeg = angle_mdeg
        if torque_mnm >= self._stop_mnm:
            self.slid = watch.sliding
            return STOP
        if watch.yielded or watch.stripped or (watch.stalled and not self._has_angle):
            return ALARM
        permille = max(torque_mnm, 0) * 125 // (self._stop_mnm >> 3)
        if permille < _CLOSING_PERMILLE:
            return QUIET
        self.progress_ppm = (permille - _CLOSING_PERMILLE) * 2500
        return NEAR if permille > self._near_permille else CLOSING

    def _loosen(self, dt_ms: int, torque_mnm: int) -> int:
        watch = self._watch
        if torque_mnm >= self.limit_mnm:
            return ALARM
        if self._level_mnm // 32 < torque_mnm and self.peak_mnm * 4 < self.mark_mnm:
            self._loose_ms += dt_ms
        if self._loose_ms > _LOOSE_MS:
            return STOP
        self.slid = self.slid or watch.sliding
        if not self.slid or torque_mnm * 4 < self._level_mnm:
            return QUIET
        # This bolt's own static peak shows how far below the stop it must start from.
        static_pct = max(102, min(self.peak_mnm * 100 // watch.residual_mnm, _STATIC_PCT))
        level_mnm = min(self._level_mnm * 100 // static_pct, self.peak_mnm * 15 >> 4)
        if level_mnm * 3 >> 2 < torque_mnm <= level_mnm:
            self._steady_ms += dt_ms
        else:
            self._steady_ms = max(0, self._steady_ms - dt_ms)
        left = (torque_mnm - level_mnm) * 100 // max(1, self.peak_mnm - level_mnm)
        self.progress_ppm = (100 - max(0, left)) * 10_000
        return STOP if self._steady_ms >= _STEADY_MS else CLOSING

    def settle(self) -> int:
        """Call at rest after a pull. Gives GO_ON, STALLED or an outcome.

        After OUTCOME_WRONG_WAY, and after OUTCOME_REDO for a stop just too high, it goes on too.
        """
        prompt, watch = self._prompt, self._watch
        self.reached_mnm = reached_mnm = self.peak_mnm
        if prompt < STOP or prompt == WRONG_WAY:
            if (prompt == WRONG_WAY) == (self.state == BACKING_OFF):
                self._standing_mnm = max(self._standing_mnm, reached_mnm)
            self._next_grip()
            return records.OUTCOME_WRONG_WAY if prompt == WRONG_WAY else GO_ON
        if self.state == BACKING_OFF:
            if prompt == ALARM:
                return records.OUTCOME_ALREADY_TIGHT
            if watch.slid and not self.retries:
                friction_mnm = (watch.residual_mnm - self.prevailing_mnm) * 1_000_000
                self.found_mnm = friction_mnm // self.ratio_ppm + self.prevailing_mnm
            self._standing_mnm = 0
            self._enter(TIGHTENING)
            return GO_ON
        if prompt == TOO_FAR:
            return records.OUTCOME_OVERSHOOT
        if prompt == ALARM:
            if watch.stripped:
                return records.OUTCOME_STRIPPED
            return records.OUTCOME_YIELDED if watch.yielded else STALLED
        return self._judge_exact() if self._exact else self._judge_stage()

    def retry(self) -> None:
        """After OUTCOME_ALREADY_TIGHT: the socket was on another bolt."""
        self._enter(self.state)

    def carry_on(self) -> None:
        """After STALLED: the hand only rested."""
        self._standing_mnm = self.reached_mnm
        self._next_grip()

    def _judge_stage(self) -> int:
        stuck = not self._watch.slid and (
            self.travel * 9 < self.usual_travel * 4
            or (self._has_angle and self.travel < _FLEX_MDEG)
        )
        return records.OUTCOME_ALREADY_TIGHT if stuck and self.must_turn else records.OUTCOME_OK

    def _judge_exact(self) -> int:
        if self._has_angle:
            # A hand that slows down too much lets the bolt stick again short of the stop.
            slid = self.slid and self._turning_mnm * 1000 > self._stop_mnm * _TURNING_PERMILLE
        else:
            # A knee can pass unseen, so a second clean run-up has to do.
            slid = self.slid or (self.retries > 0 and not self._may_stick())
        if self.retries == _MOST_RETRIES:
            return records.OUTCOME_OK if slid else records.OUTCOME_ALREADY_TIGHT
        if slid and self.reached_mnm <= self._accept_mnm:
            return records.OUTCOME_OK
        self.retries += 1
        self.back_off(self.reached_mnm)
        return records.OUTCOME_REDO
