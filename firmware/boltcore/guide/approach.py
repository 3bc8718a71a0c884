"""Brings one bolt to a torque, over as many grips of the ratchet as that takes.

A stuck bolt holds up to a fifth more than its running torque, so a torque only means a clamp force
while the bolt slides. An exact approach therefore starts from well below, and checks that it slid:

    BACKING_OFF -loose enough-> TIGHTENING -stop-> done
         ^                          |
         +--- stuck, or too far ----+
"""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.guide.backoff import MOST_STATIC_PCT, BackOff
from boltcore.guide.fit import Fit
from boltcore.guide.prompts import ALARM, CLOSING, NEAR, QUIET, STOP, TOO_FAR, WRONG_WAY, Guide
from boltcore.guide.watch import Watch

TIGHTENING = const(1)  # each state is also the direction to pull in
BACKING_OFF = const(-1)

GO_ON = const(-1)  # from `settle`, beside the outcomes of boltcore.records
STALLED = const(-2)  # the torque stopped rising, and without an angle only the mechanic knows why

# The stop sounds this far ahead of the target: the less the hand slows down, the further.
_CAREFUL_LEAD_PERMILLE = const(16)
_FULL_STAGE_LEAD_PERMILLE = const(40)
_EARLY_STAGE_LEAD_PERMILLE = const(100)

# Of the stop: where the beeps begin, and where they rise in pitch.
_CAREFUL_BEEPS_PERMILLE = const(520)
_STAGE_BEEPS_PERMILLE = const(750)
_NEAR_PERMILLE = const(890)

_TURNING_PERMILLE = const(980)  # of the stop: the bolt must still have moved above this
_LOWEST_RATIO_PPM = const(700_000)  # errs towards backing off further
_BACKED_PCT = const(90)  # of where it stood: a bolt that was backed off slides below this
_FREEING_PCT = const(70)  # of the expected torque: even a slackened bolt holds more
_MOST_RETRIES = const(2)
_FLEX_MDEG = const(2500)  # over a whole pull
_SINKING_MS = const(900)
_STEP_MDEG = const(250)


class Approach(Guide):
    def __init__(self, target_mnm: int, limit_mnm: int, has_angle: bool, fit: Fit) -> None:
        """Set what is known of the bolt, then call one of the `start_` methods."""
        self.target_mnm = min(target_mnm, limit_mnm)
        self.limit_mnm = limit_mnm
        self.ratio_ppm = _LOWEST_RATIO_PPM
        self.prevailing_mnm = 0
        self.static_pct = MOST_STATIC_PCT
        self.found_mnm = 0  # the running torque at which the first back-off found the bolt
        self.first_slide_mnm = 0  # where the bolt first slid, negative if it was loosened
        self.loosened_mnm = 0  # the peak of the first back-off
        self.reached_mnm = 0
        self.slid_back = False  # the tightening turned the bolt about as far as it was backed off
        self._backed_mdeg, self._stood_mnm = 0, fit.standing_mnm
        self.must_turn = False
        self._has_angle = has_angle
        self._fit: Fit | None = fit  # until a pull has moved the bolt
        self._firmest_mnm = min(fit.most_loosening_mnm() or limit_mnm, limit_mnm * 7 >> 3)
        self._watch = Watch(has_angle)
        self._back_off = BackOff(self._watch, has_angle)
        self._careful = True
        self._feeling = False
        self._stop_mnm = self._too_far_mnm = self._standing_mnm = self._retries = 0
        self._accept_mnm = 0  # of an exact approach

    def start_stage(self, full_mnm: int, must_turn: bool) -> None:
        """A quick pull on the way to `full_mnm`. With `must_turn`, a tight bolt is a mistake."""
        self.must_turn, self._careful = must_turn, False
        early = self.target_mnm < full_mnm
        lead_permille = _EARLY_STAGE_LEAD_PERMILLE if early else _FULL_STAGE_LEAD_PERMILLE
        self._start(lead_permille, full_mnm * 9 // 8)

    def start_plain(self, too_far_pct: int) -> None:
        """A careful pull to the target, with no backing off."""
        self.must_turn = True
        self._start(_CAREFUL_LEAD_PERMILLE, self.target_mnm * too_far_pct // 100)

    def start_exact(self, standing_mnm: int, excess_permille: int) -> None:
        """A careful pull that ends on a sliding bolt, and is repeated if it ends too high.

        `standing_mnm` is the bolt's running torque now. At 0, for unknown, a first tightening finds
        out, since backing off would unscrew a bolt that is loose.
        """
        self._accept_mnm = self.target_mnm * (1000 + excess_permille) // 1000
        self._start(_CAREFUL_LEAD_PERMILLE, self.target_mnm * 21 // 20)
        self._standing_mnm = standing_mnm or self.target_mnm
        self._feeling = not standing_mnm
        if standing_mnm and self._may_stick():
            self._enter(BACKING_OFF)

    def back_off(self, standing_mnm: int) -> None:
        """Do the pull from below."""
        self._standing_mnm = standing_mnm
        self.must_turn = self._feeling = False
        self._enter(BACKING_OFF)

    def carry_on(self) -> None:
        """After STALLED, when the hand only rested."""
        self._standing_mnm = self.reached_mnm
        self._enter(TIGHTENING)

    def giving_way(self) -> int:
        """After STALLED, the outcome if the bolt did turn all the while."""
        sinks = self._sinking_ms > _SINKING_MS
        return records.OUTCOME_STRIPPED if sinks else records.OUTCOME_YIELDED

    def _start(self, lead_permille: int, too_far_mnm: int) -> None:
        self._stop_mnm = self.target_mnm * (1000 - lead_permille) // 1000
        self._too_far_mnm = min(too_far_mnm, self.limit_mnm)
        self._enter(TIGHTENING)

    def _may_stick(self) -> bool:
        return self._standing_mnm * self.static_pct > self._stop_mnm * 100

    def _loosening_mnm(self, running_mnm: int) -> int:
        friction_mnm = (running_mnm - self.prevailing_mnm) * self.ratio_ppm // 1_000_000
        return friction_mnm + self.prevailing_mnm

    def _enter(self, state: int) -> None:
        self.state = state
        tightens = state == TIGHTENING
        self.mark_mnm = self.target_mnm if tightens else self._loosening_mnm(self._standing_mnm)
        self._watch.start(self.mark_mnm)
        self._travel_mdeg = 0  # under load
        self._sinking_ms = self._angle_mdeg = self._slid_mdeg = 0
        self._doubted = False
        self._next_grip()

    def _next_grip(self) -> None:
        self._back_off.start(self.mark_mnm, self._loosening_mnm(self._stop_mnm * 97 // 100))
        self._prompt = QUIET
        self.slid = False  # at the stop
        self.progress_ppm = self._peak_mnm = self._step_mdeg = self._step_mnm = 0
        self._turning_mnm = 0  # the torque at which the bolt last moved

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        """From STOP on, the prompt stays or worsens until `settle`."""
        size_mnm = abs(torque_mnm)
        if size_mnm > self._peak_mnm:
            self._peak_mnm = size_mnm
        if self._prompt < STOP:
            self._prompt = self._guide(dt_us, torque_mnm * self.state, angle_mdeg * self.state)
        if self.state == TIGHTENING:
            self._note_turning(torque_mnm, angle_mdeg)
            if torque_mnm > self._too_far_mnm:
                self._prompt = max(self._prompt, TOO_FAR)
        return self._prompt

    def _guide(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        self._watch.feed(dt_us, torque_mnm, angle_mdeg)
        if self._watch.slid and not self.first_slide_mnm:
            self.first_slide_mnm = self._watch.residual_mnm * self.state
        self._slid_mdeg = self._watch.slide_mdeg or self._slid_mdeg
        # A bolt from the stage before may come loose at under a quarter of this stage's torque.
        if torque_mnm * (3 if self._careful else 6) < -self.mark_mnm:
            return WRONG_WAY
        if self.state == TIGHTENING:
            return self._tighten(dt_us // 1000, torque_mnm, angle_mdeg)
        prompt = self._back_off.feed(dt_us // 1000, torque_mnm, angle_mdeg)
        self.progress_ppm = self._back_off.progress_ppm
        return ALARM if torque_mnm >= self._firmest_mnm else prompt

    def _tighten(self, dt_ms: int, torque_mnm: int, angle_mdeg: int) -> int:
        watch = self._watch
        if torque_mnm * 4 > self._stop_mnm and abs(self._travel_mdeg) < 10_000_000:
            self._travel_mdeg += angle_mdeg - self._angle_mdeg
        self._angle_mdeg = angle_mdeg
        if torque_mnm >= self._stop_mnm:
            self.slid = watch.sliding
            return STOP
        stalls = not self._has_angle and self._stalls(dt_ms, torque_mnm)
        if stalls or watch.yielded or watch.stripped:
            return ALARM
        return self._beeps(torque_mnm * 125 // (self._stop_mnm >> 3))

    def _beeps(self, permille: int) -> int:
        first = _CAREFUL_BEEPS_PERMILLE if self._careful else _STAGE_BEEPS_PERMILLE
        if permille < first:
            return QUIET
        self.progress_ppm = (permille - first) * 1_000_000 // (1000 - first)
        return NEAR if self._careful and permille > _NEAR_PERMILLE else CLOSING

    def _stalls(self, dt_ms: int, torque_mnm: int) -> bool:
        """Without an angle: the torque stands still, or sinks more slowly than a hand lets go."""
        if torque_mnm >= self._watch.peak_mnm:
            self._sinking_ms = 0
        elif self.mark_mnm >> 4 < torque_mnm < self._peak_mnm * 3 >> 2:
            self._sinking_ms += dt_ms
        return self._watch.stalled or self._sinking_ms > _SINKING_MS

    def _note_turning(self, torque_mnm: int, angle_mdeg: int) -> None:
        if torque_mnm * 4 < self.mark_mnm or angle_mdeg > self._step_mdeg + _STEP_MDEG:
            if torque_mnm * 2 > self.mark_mnm:
                # The step's higher end may be flex alone, or a static peak.
                self._turning_mnm = min(torque_mnm, self._step_mnm)
            self._step_mdeg, self._step_mnm = angle_mdeg, torque_mnm

    def settle(self) -> int:
        """Call at rest after a pull. Gives GO_ON, STALLED or an outcome.

        It also goes on after OUTCOME_WRONG_WAY, and after OUTCOME_REDO for a stop that was off.
        """
        prompt, watch = self._prompt, self._watch
        self.reached_mnm = self._peak_mnm
        if self.state == BACKING_OFF and not self._retries:
            self.loosened_mnm = max(self.loosened_mnm, watch.peak_mnm)
        if self.state == BACKING_OFF and (prompt == STOP or (prompt > STOP and self._doubted)):
            return self._end_back_off()
        if prompt < STOP or prompt == WRONG_WAY:
            return self._regrip(prompt == WRONG_WAY)
        if self.state == BACKING_OFF or (prompt != ALARM and self._stuck()):
            return records.OUTCOME_ALREADY_TIGHT
        if self._fit and self._has_angle and watch.slid and self._accept_mnm:
            if not self._fit.tightens(self.first_slide_mnm):
                return records.OUTCOME_MISFIT
            self._forget_fit()
        if self._feeling and prompt != ALARM and not self._ended_sliding():
            self.back_off(self.reached_mnm)
            return GO_ON
        if prompt == TOO_FAR:
            return records.OUTCOME_OVERSHOOT
        if prompt == ALARM:
            if watch.stripped:
                return records.OUTCOME_STRIPPED
            return records.OUTCOME_YIELDED if watch.yielded else STALLED
        return self._judge_exact() if self._accept_mnm else records.OUTCOME_OK

    def _forget_fit(self) -> None:
        self._fit, self._firmest_mnm = None, self.limit_mnm * 7 >> 3

    def _regrip(self, wrong_way: bool) -> int:
        if wrong_way == (self.state == BACKING_OFF):
            self._standing_mnm = max(self._standing_mnm, self.reached_mnm)
        if wrong_way and self.reached_mnm * 2 > self.mark_mnm:
            self._forget_fit()
        self._next_grip()
        return records.OUTCOME_WRONG_WAY if wrong_way else GO_ON

    def _end_back_off(self) -> int:
        """One in doubt is asked for again only if it was too light to have freed the bolt."""
        watch = self._watch
        light = self.reached_mnm * 100 < self.mark_mnm * _FREEING_PCT
        if light and not (self._back_off.sure or self._doubted):
            if self.reached_mnm * 2 > self.mark_mnm:
                self._forget_fit()
            self._enter(BACKING_OFF)
            self._doubted = True
            return GO_ON
        if self._fit and not self._fit.loosens(watch.peak_mnm, max(0, -self.first_slide_mnm)):
            return records.OUTCOME_MISFIT
        self.first_slide_mnm = self.first_slide_mnm or -watch.peak_mnm
        self._backed_mdeg = self._backed_mdeg or self._slid_mdeg
        self._forget_fit()
        if self._back_off.sure:
            self._standing_mnm = 0
            if watch.slid and not self._retries:
                friction_mnm = (watch.residual_mnm - self.prevailing_mnm) * 1_000_000
                self.found_mnm = friction_mnm // self.ratio_ppm + self.prevailing_mnm
        self._enter(TIGHTENING)
        return GO_ON

    def _stuck(self) -> bool:
        """Only an angle tells: a hand that slows down for the beeps looks like a slide."""
        must = self.must_turn or bool(self._fit and self._fit.must_slide_by(self._stop_mnm))
        return must and self._has_angle and not self._watch.slid and self._travel_mdeg < _FLEX_MDEG

    def _ended_sliding(self) -> bool:
        if self._has_angle:
            # A hand that slows down too much lets the bolt stick again short of the stop.
            return self.slid and self._turning_mnm * 1000 > self._stop_mnm * _TURNING_PERMILLE
        # A knee is no proof either way, so the run-up must have begun low enough.
        return not self._may_stick() and (self.slid or self._retries > 0)

    def _judge_exact(self) -> int:
        slid = self._ended_sliding()
        if not self._retries:
            early = 0 < self._watch.residual_mnm * 100 < self._stood_mnm * _BACKED_PCT
            self.slid_back = early and self._slid_mdeg * 2 > self._backed_mdeg > 0
        if self._retries == _MOST_RETRIES:
            return records.OUTCOME_OK if slid else records.OUTCOME_ALREADY_TIGHT
        if slid and self.reached_mnm <= self._accept_mnm:
            return records.OUTCOME_OK
        self._retries += 1
        if not self._has_angle:
            self._forget_fit()  # the pull may have turned it unseen
        self.back_off(self.reached_mnm)
        return records.OUTCOME_REDO
