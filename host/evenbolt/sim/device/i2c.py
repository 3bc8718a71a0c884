"""Stands in for the hardware `machine.I2C`. A transfer blocks for its time on the wire."""

from errno import ENODEV, ETIMEDOUT

from device import channel, clock, costs, gyro, meter, pins, pipe, wire
from device.config import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DISPLAY: int = config["display_address"]
_GYRO: "int | None" = config["gyro_address"]
_FASTEST_HZ = 400_000  # both parts' limit
_STUCK_US_PER_BYTE = 100_000  # the driver's deadline up to MicroPython 1.28
# From 1.29 on, the timeout is rounded down to ticks of 10 ms, and the first may be nearly over.
_SHORTEST_TIMEOUT_US = 20_000
_register = bytearray(1)


def _read(address: int, into: "Any") -> None:
    if address == _GYRO:
        gyro.read(into)
        return
    status = channel.request("display_status", b"")[0]
    for at in range(len(into)):
        into[at] = status


class I2C:
    def __new__(cls, bus: int = 0, **_options: "Any") -> "I2C":
        if bus not in (0, 1):
            raise ValueError("I2C(%d) doesn't exist" % bus)
        return _buses[bus]

    def __init__(
        self,
        _bus: int = 0,
        *,
        scl: "Any" = None,
        sda: "Any" = None,
        freq: int = 400_000,
        timeout: int = 50_000,
    ) -> None:
        self._scl = None if scl is None else pins.find(scl)
        self._sda = None if sda is None else pins.find(sda)
        self._hz, self._timeout_us = freq, timeout
        self._wired = False
        if self._scl and self._sda:
            if self._scl._input_only or self._sda._input_only:
                raise ValueError("invalid pin")
            self._scl._peripheral = self._sda._peripheral = self
            self._wired = sorted((self._scl._part, self._sda._part)) == ["i2c_scl", "i2c_sda"]
        clock.spend(5 * costs.BUS_CALL_US)

    def _answers(self, address: int) -> bool:
        if not (self._scl and self._sda and self._wired) or self._hz > _FASTEST_HZ:
            return False
        if (self._scl._part == "i2c_sda") != bool(clock.faults & wire.I2C_SWAPPED):
            return False
        if self._scl._peripheral is not self or self._sda._peripheral is not self:
            return False
        if address == _DISPLAY:
            return not clock.faults & (wire.DISPLAY_ABSENT | wire.I2C_OPEN)
        return address == _GYRO and not clock.faults & (wire.GYRO_ABSENT | wire.I2C_OPEN)

    def _transfer(self, address: int, size: int) -> None:
        """Spend the time of the address and `size` bytes, or fail as the driver does."""
        if clock.faults & wire.I2C_STUCK and self._wired:
            clock.spend(_STUCK_US_PER_BYTE * min(1 + size, 5000))
            raise OSError(ETIMEDOUT)
        if self._timeout_us < _SHORTEST_TIMEOUT_US:
            raise OSError(ETIMEDOUT)
        answers = self._answers(address)
        bits = 11 + 9 * size if answers else 11
        clock.spend(costs.BUS_CALL_US + bits * 1000 // (self._hz // 1000))
        if not answers:
            raise OSError(ENODEV)

    def scan(self) -> "list[int]":
        found = []
        for address in range(0x08, 0x78):
            try:
                self._transfer(address, 0)
                found.append(address)
            except OSError:
                pass
        return found

    def _to_display(self, address: int, size: int) -> None:
        meter.settle()
        meter.charge(size * costs.DISPLAY_BYTE_INSTRUCTIONS)
        self._transfer(address, size)
        pipe.emit(wire.DISPLAY, clock.now_us, 0, size)

    def writeto(self, address: int, data: "Any", stop: bool = True) -> int:
        size = len(data)
        if address == _DISPLAY:
            self._to_display(address, size)
            pipe.write(data, size)
        else:
            self._transfer(address, size)
            if size:
                gyro.select(data[0])
                gyro.write(data, 1)
        return size

    def writevto(self, address: int, vector: "Any", stop: bool = True) -> int:
        # Like the port from 1.29 on, this allocates a copy.
        joined = bytearray()
        for data in vector:
            joined.extend(data)
        return self.writeto(address, joined, stop)

    def writeto_mem(self, address: int, register: int, data: "Any", *, addrsize: int = 8) -> None:
        _register[0] = register
        self.writevto(address, (_register, data))

    def readfrom_into(self, address: int, into: "Any", stop: bool = True) -> None:
        self._transfer(address, len(into))
        _read(address, into)

    def readfrom_mem_into(
        self, address: int, register: int, into: "Any", *, addrsize: int = 8
    ) -> None:
        self._transfer(address, 2 + len(into))
        if address == _GYRO:
            gyro.select(register)
        _read(address, into)

    def readfrom(self, address: int, size: int, stop: bool = True) -> bytes:
        into = bytearray(size)
        self.readfrom_into(address, into)
        return bytes(into)

    def readfrom_mem(self, address: int, register: int, size: int, *, addrsize: int = 8) -> bytes:
        into = bytearray(size)
        self.readfrom_mem_into(address, register, into)
        return bytes(into)


_buses: "list[I2C]" = [object.__new__(I2C), object.__new__(I2C)]
for _bus in _buses:
    _bus.__init__()  # type: ignore[misc]
