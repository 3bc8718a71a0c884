"""A bridge on paper, taken through the steps of a calibration."""

from dataclasses import dataclass

from boltcore.calibration.fit import METHOD_WEIGHTS
from boltcore.calibration.steps import FREE, STEPS, Steps


@dataclass
class PaperBridge:
    rated_mnm: int = 200_000
    span: int = 2_000_000  # negative with the wires swapped
    anticlockwise: float = 1.03
    bow: float = 0
    own_mnm: int = 4000
    zero: int = -150_000

    def signal(self, torque_mnm):
        share = torque_mnm / self.rated_mnm
        gain = (1 + self.bow * abs(share)) * (self.anticlockwise if share < 0 else 1)
        return round(share * gain * self.span)

    def start(self, method=METHOD_WEIGHTS, reference_ppm=5000):
        return Steps(method, self.rated_mnm, reference_ppm, 1_000_000 * (method == METHOD_WEIGHTS))

    def take(self, steps, gain=1, extra_counts=0, stated=1):
        """`gain` spoils the true load, and `stated` changes the one that is asked for."""
        percent = steps.percent()
        load_mnm = round(self.rated_mnm * max(percent, 0) * stated / 100)
        true_mnm = 0 if percent == FREE else self.own_mnm + load_mnm * gain
        counts = self.signal(true_mnm if steps.clockwise() else -true_mnm)
        steps.take(load_mnm, self.zero + counts + extra_counts)

    def run(self, until=STEPS, gains=None, **options):
        steps = self.start(**options)
        while steps.taken() < until:
            self.take(steps, (gains or {}).get(steps.taken(), 1))
        return steps
