"""Moves the handle through time, and says what the converter and the gyro make of it."""

from dataclasses import dataclass
from random import Random
from typing import Protocol

from evenbolt.sim.parts.bridge import Bridge, Converter
from evenbolt.sim.parts.gyro import Gyro

# The bench calls a pull "under load" from this share of the rated torque up.
LOAD_SHARE = 0.03
_FILTERED_PERIODS = 5


class Handle(Protocol):
    """The true torque at the drive and the rotation of the wrench's body, clockwise positive."""

    @property
    def torque_nm(self) -> float: ...

    @property
    def angle_deg(self) -> float: ...

    def advance(self, dt_s: float) -> None: ...


@dataclass
class StillHandle:
    """A handle that stays as it is set."""

    torque_nm: float = 0.0
    angle_deg: float = 0.0

    def advance(self, dt_s: float) -> None:
        pass


class Sensors:
    def __init__(
        self, seed: int, rated_nm: float, gyro_sign: int, faults: set[str], rate_hz: float | None
    ) -> None:
        self.bridge = Bridge.drawn(Random(f"bridge {seed}"), rated_nm)
        self.converter = Converter(self.bridge, Random(f"noise {seed}"), faults)
        self.gyro = Gyro(Random(f"gyro {seed}"), gyro_sign)
        self.rate_hz = rate_hz or Random(f"rate {seed}").uniform(70, 94)
        self.loaded = False
        self.next_us = 1e6 / self.rate_hz
        self._torque_nm = 0.0
        self._angle_deg = 0.0
        self._handle: Handle | None = None
        self._loaded_periods = 0

    def conversions(self, handle: Handle, start_us: int, end_us: int) -> list[int]:
        """Time from `start_us`, counts and load of each conversion that ends before `end_us`."""
        if handle is not self._handle:
            self._handle, self._torque_nm = handle, handle.torque_nm
            self._angle_deg = handle.angle_deg
        period_us = 1e6 / self.rate_hz
        load_nm = LOAD_SHARE * self.bridge.rated_nm
        found: list[int] = []
        # The firmware cannot know of a pull until it has come through the converter's filter.
        self.loaded = self._loaded_periods > _FILTERED_PERIODS
        while (at_us := self.next_us) < end_us:
            self.next_us += period_us
            handle.advance(period_us / 1e6)
            torque_nm, angle_deg = handle.torque_nm, handle.angle_deg
            loaded = abs(torque_nm) > load_nm
            self._loaded_periods = self._loaded_periods + 1 if loaded else 0
            self.loaded = self.loaded and loaded
            counts = self.converter.convert((self._torque_nm + torque_nm) / 2, at_us / 1e6)
            if counts is not None:
                found += (int(at_us) - start_us, counts, loaded)
            # The gyro's own filter delays it by about one of these periods.
            self.gyro.follow(at_us, self.next_us, self._angle_deg, angle_deg)
            self._torque_nm, self._angle_deg = torque_nm, angle_deg
        return found

    def rates(self, start_us: int, end_us: int) -> list[int]:
        """Time from `start_us` and rate of each gyro sample before `end_us`."""
        rates = self.gyro.rates
        found: list[int] = []
        while rates and rates[0][0] < end_us:
            at_us, rate_mdps = rates.popleft()
            if at_us >= start_us:
                found += (at_us - start_us, rate_mdps)
        return found
