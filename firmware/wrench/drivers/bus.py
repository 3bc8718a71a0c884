"""The I2C bus that display and gyro share. A failed transfer costs that part and nothing else."""

from time import sleep_us

from machine import I2C, Pin

from boltcore.compat import const

_FREQUENCY_HZ = const(400_000)
# From 1.29 on, the port waits in whole ticks of 10 ms, and with none it fails every transfer.
_TIMEOUT_US = const(20_000)


class Bus:
    def __init__(self, scl_pin: int, sda_pin: int) -> None:
        self._scl = Pin(scl_pin)
        self._sda = Pin(sda_pin)
        self.restart()

    def restart(self) -> None:
        """Clock out whatever a part was in the middle of sending, and start the bus afresh."""
        self._sda.init(Pin.IN, Pin.PULL_UP)
        self._scl.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        for level in range(18):
            self._scl.value(level & 1)
            sleep_us(10)
        self.i2c = I2C(0, scl=self._scl, sda=self._sda, freq=_FREQUENCY_HZ, timeout=_TIMEOUT_US)

    def stuck(self) -> bool:
        return not (self._scl.value() and self._sda.value())

    def write(self, address: int, data: "bytes | bytearray") -> bool:
        # On a stuck bus the port's driver waits 100 ms a byte, so look before every transfer.
        try:
            return not self.stuck() and self.i2c.writeto(address, data) == len(data)
        except OSError:
            return False

    def read(self, address: int, register: int, into: bytearray) -> bool:
        if self.stuck():
            return False
        try:
            self.i2c.readfrom_mem_into(address, register, into)
        except OSError:
            return False
        return True
