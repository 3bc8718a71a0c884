"""The angle turned about the drive: the gyro's rates, summed, less their offset at rest."""

from boltcore.compat import const
from wrench.drivers.gyro import NO_RATE, Gyro

_WINDOW = const(32)  # rates; the offset is kept as their sum, so in 32nds of a count
_STEADY_COUNTS = const(115)  # 2 degrees a second, peak to peak
_MAX_OFFSET = const(170 * _WINDOW)  # 3 degrees a second
_MAX_OFFSET_STEP = const(3 * _WINDOW)  # a slow, even swing must not pass for an offset
# 17.5 mdeg/s a count over 104.17 rates a second, for a 32nd of a count, times 2**20.
_MDEG_Q20 = const(5505)
_RESET_ANGLE_MDEG = const(1 << 28)


class Angle:
    def __init__(self, gyro: Gyro, sign: int) -> None:
        self.angle_mdeg = 0
        self.ok = False  # the gyro runs, and is zeroed
        self._gyro = gyro
        self._sign = sign
        self._scale_q20 = self._remainder_q20 = self._offset = 0
        self._rates = self._sum = self._lowest = self._highest = 0

    def poll(self, loaded: bool) -> None:
        """Call once a sample, and again while the gyro is `behind`."""
        gyro = self._gyro
        for _ in range(gyro.poll()):
            rate = gyro.take_rate()
            if rate != NO_RATE:
                self._add(rate, loaded)
        if not gyro.running:
            self.ok = False
            self._rates = 0

    def _add(self, rate: int, loaded: bool) -> None:
        if self.ok:
            # In two halves, so that a fast swing stays within small integers.
            turn = rate * _WINDOW - self._offset
            high = (turn >> 10) * self._scale_q20
            low = (turn & 0x3FF) * self._scale_q20 + ((high & 0x3FF) << 10) + self._remainder_q20
            self.angle_mdeg += (high >> 10) + (low >> 20)
            self._remainder_q20 = low & 0xFFFFF
        if loaded:
            self._rates = 0
            return
        if not self._rates:
            self._sum = 0
            self._lowest = self._highest = rate
        self._rates += 1
        self._sum += rate
        self._lowest = min(self._lowest, rate)
        self._highest = max(self._highest, rate)
        if self._highest - self._lowest > _STEADY_COUNTS:
            self._rates = 0
        elif self._rates == _WINDOW:
            self._rates = 0
            if abs(self._sum) < _MAX_OFFSET:
                self._zero()

    def _zero(self) -> None:
        step = self._sum - self._offset
        self._offset += max(-_MAX_OFFSET_STEP, min(step, _MAX_OFFSET_STEP)) if self.ok else step
        self._scale_q20 = self._sign * (_MDEG_Q20 * 2000 // (2000 + 3 * self._gyro.clock_steps))
        self.ok = True
        if abs(self.angle_mdeg) > _RESET_ANGLE_MDEG:
            self.angle_mdeg = 0
