"""The LSM6DSOX's sensing: the handle's turning rate, with offset, noise and a clock of its own."""

import math
from collections import deque
from random import Random

_NOISE_MDPS_PER_ROOT_HZ = 3.8
_FASTEST_HZ = 6666.67
_CLOCK_STEP = 0.0015
_CTRL2_G = 0x11
_FASTEST_MODELLED_CODE = 6  # 416 Hz
_STARTING_S = 0.07
_WANDER_CYCLE_S = 900


class Gyro:
    def __init__(self, rng: Random, sign: int) -> None:
        self.frequency_fine = rng.randint(-20, 20)
        self.gain = sign * (1 + rng.uniform(-0.01, 0.01))
        self.offset_mdps = rng.uniform(-1000, 1000)
        self.wander_mdps = rng.uniform(-50, 50)
        self.registers = b""
        self.rates: deque[tuple[int, int]] = deque()  # time in microseconds, millidegrees a second
        self._clock = 1 + (self.frequency_fine + rng.uniform(-0.5, 0.5)) * _CLOCK_STEP
        self._rng = rng
        self._period_us = 0.0
        self._noise_mdps = 0.0
        self._next_us = 0.0
        self._valid_from_us = 0.0
        self._angle_deg: float | None = None

    def configure(self, registers: bytes, now_us: int) -> None:
        self.registers = registers
        code = min(registers[_CTRL2_G] >> 4, _FASTEST_MODELLED_CODE) if registers else 0
        period_us = 1e6 / (_FASTEST_HZ * self._clock / 2 ** (10 - code)) if code else 0.0
        if period_us != self._period_us:
            self._period_us = period_us
            self._next_us = now_us + period_us
            self._valid_from_us = now_us + _STARTING_S * 1e6
            self._noise_mdps = _NOISE_MDPS_PER_ROOT_HZ * math.sqrt(0.5e6 / (period_us or 1))
            self._angle_deg = None
            self.rates.clear()

    def follow(self, start_us: float, end_us: float, from_deg: float, to_deg: float) -> None:
        """Sample the turn between these two times."""
        while self._period_us and self._next_us <= end_us:
            share = max(self._next_us - start_us, 0) / (end_us - start_us)
            angle_deg = from_deg + (to_deg - from_deg) * share
            turned_deg = 0 if self._angle_deg is None else angle_deg - self._angle_deg
            self._angle_deg = angle_deg
            rate_mdps = turned_deg * 1e9 / self._period_us * self.gain + self.offset_mdps
            rate_mdps += self.wander_mdps * math.sin(math.tau * end_us / 1e6 / _WANDER_CYCLE_S)
            starting = self._next_us < self._valid_from_us
            rate_mdps += self._rng.gauss(0, 20_000 if starting else self._noise_mdps)
            self.rates.append((int(self._next_us), round(max(-4e6, min(rate_mdps, 4e6)))))
            self._next_us += self._period_us
