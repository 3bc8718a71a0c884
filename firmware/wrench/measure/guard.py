"""Sees every sample, below every page, notice and fault. Silence is never the answer to a pull."""

from boltcore.compat import const
from wrench.measure import cues
from wrench.measure.gauge import FAULT_BRIDGE, Gauge

_OWN_WEIGHT_SHARE = const(40)  # of the rated torque: less may be the wrench resting on a bolt


class StrayLoad(Exception):
    """Thrown into the workflow that has a bolt in hand, once a load that it did not guide is over.

    Its argument is the peak at the gauge, or 0 where the gauge or the gyro could not tell.
    """


class Guard:
    def __init__(self, gauge: Gauge, sounds: cues.Cues, rated_mnm: int) -> None:
        self.limit_mnm = 0  # at the gauge; 0 for the end of the calibrated range
        self.guided = False  # a page follows the samples, and says when to stop
        self.peak_mnm = 0  # since the last `clear`, as are the next three
        self.strayed = self.past_limit = self.overloaded = False
        self._gauge = gauge
        self._sounds = sounds
        self._rated_mnm = rated_mnm

    def watch(self) -> None:
        """Call with every sample and every tick. Never allocates."""
        gauge = self._gauge
        if gauge.loaded:
            self._weigh(abs(gauge.torque_mnm))
        if gauge.fault == FAULT_BRIDGE:  # a broken wire reads anything, also as it breaks
            self.peak_mnm = 0
            self.past_limit = self.overloaded = gauge.overloaded = False

    def _weigh(self, size_mnm: int) -> None:
        gauge = self._gauge
        if size_mnm > self.peak_mnm:
            self.peak_mnm = size_mnm
        self.overloaded = self.overloaded or gauge.overloaded
        if size_mnm > (self.limit_mnm or gauge.max_mnm or self._rated_mnm):
            self.strayed = self.past_limit = True
            self._sounds.insist(cues.TOO_FAR)
        elif not self.guided and size_mnm * _OWN_WEIGHT_SHARE > self._rated_mnm:
            self.strayed = True
            self._sounds.insist(cues.FAULT)

    def lose_track(self) -> None:
        """A sensor has failed, so nobody knows what becomes of the bolt."""
        self.guided = False
        self.strayed = True

    def clear(self) -> None:
        self.peak_mnm = 0
        self.strayed = self.past_limit = self.overloaded = False
