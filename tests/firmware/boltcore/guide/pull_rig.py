"""An Approach on a simulated bolt, pulled by the simulated mechanic's arm, without the board."""

import random

from boltcore.formats import records
from boltcore.guide import prompts
from boltcore.guide.approach import GO_ON, TIGHTENING, Approach
from boltcore.guide.bolt import Bolt
from boltcore.guide.fit import Fit
from evenbolt.sim.mechanic.arm import Arm
from evenbolt.sim.mechanic.ear import Ear
from evenbolt.sim.world import Hand
from tools.accuracy.sensors import Sensors

HZ = {
    prompts.CLOSING: 2000,
    prompts.NEAR: 2400,
    prompts.STOP: 3000,
    prompts.WRONG_WAY: 400,
    prompts.TOO_FAR: 3600,
    prompts.ALARM: 700,
}


def new_approach(target_mnm, limit_mnm, has_angle, left_at_mnm=0, ratio_ppm=0):
    known = Bolt()
    known.standing_mnm, known.ratio_ppm = left_at_mnm, ratio_ppm
    return Approach(target_mnm, limit_mnm, has_angle, Fit(known, True))


class Rig:
    def __init__(self, bolt, seed, has_angle, style="steady"):
        rng = random.Random(seed)
        self.now_s, self.tones, self.pulls = 0.0, [], 0
        self.bolt, self.has_angle = bolt, has_angle
        self._hand = Hand(style, rng, bolt)
        self._sensors = Sensors(self._hand, 2.5 * bolt.size.usual_torque_nm, rng)
        self._arm = Arm(self, self._hand, Ear(rng), rng)
        self._due_s = self._beeped_s = 0.0
        self._alert = prompts.QUIET

    def approach(self, target_nm):
        approach = new_approach(round(target_nm * 1000), round(target_nm * 1600), self.has_angle)
        approach.ratio_ppm = round(self.bolt.ratio * 1e6)
        return approach

    def finish(self, approach, haste=1.0):
        """Pull until the approach gives an outcome that needs the mechanic or ends it."""
        for _ in range(12):
            outcome = self.pull(approach, haste)
            if outcome not in (GO_ON, records.OUTCOME_REDO):
                return outcome
        raise AssertionError("the approach never ends")

    def pull(self, approach, haste=1.0, mistake=None):
        self.pulls += 1
        self._alert = prompts.QUIET
        self._run(approach, 0.8)
        if approach.state == TIGHTENING:
            waits = self._arm.to_torque(1, approach.target_mnm / 1000, haste, mistake)
        else:
            waits = self._arm.back_off(-1, mistake)
        pulling = False
        for wait_s in waits:
            self._run(approach, wait_s)
            if pulling and self._hand.idle and self._alert < prompts.STOP:
                approach.settle()  # between two grips
            pulling = not self._hand.idle
        self._run(approach, 0.1)
        return approach.settle()

    def _run(self, approach, seconds):
        self._due_s += seconds
        while self.now_s < self._due_s:
            self.now_s += self._sensors.period_s
            for sample in self._sensors.step():
                self._sound(approach.feed(*sample), approach.progress_ppm)

    def _sound(self, prompt, progress_ppm):
        if prompt >= prompts.STOP:
            if prompt > self._alert:
                self._alert = prompt
                self.tones.append((self.now_s, HZ[prompt]))
        elif prompt and self.now_s - self._beeped_s >= 0.48 - 0.42 * progress_ppm / 1e6:
            self._beeped_s = self.now_s
            self.tones.append((self.now_s, HZ[prompt]))
