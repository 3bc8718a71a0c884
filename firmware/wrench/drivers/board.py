"""The parts that the board file names, and the chip's own idling and sleep."""

import select
from time import sleep_ms

import esp32
import machine

from boltcore.compat import const
from wrench.drivers.battery import Battery
from wrench.drivers.bus import Bus
from wrench.drivers.buttons import Buttons
from wrench.drivers.display import Display
from wrench.drivers.gyro import Gyro
from wrench.drivers.hx711 import Hx711
from wrench.drivers.signals import Signals
from wrench.drivers.ticks import ticks_diff, ticks_us

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SYSTEM_TICK_US = const(10_000)
_SHORTEST_HALT_US = const(2_000)  # a poll of 1 ms that a tick ends sooner waits for the next tick
# Without it, only the pins that can wake the chip stay held.
_hold_in_deep_sleep = esp32.gpio_deep_sleep_hold  # type: ignore[attr-defined]


class Board:
    def __init__(self, config: "dict[str, Any]") -> None:
        _hold_in_deep_sleep(False)
        pins = config["pins"]
        self.signals = Signals(
            pins["buzzer"], [pins[key] for key in ("led", "motor") if key in pins]
        )
        self.buttons = Buttons(pins["button_up"], pins["button_down"], pins["button_ok"])
        self.converter = Hx711(
            pins["hx711_clock"], pins["hx711_data"], config["hx711_clock"] == "spi"
        )
        self.bus = Bus(pins["i2c_scl"], pins["i2c_sda"])
        self.display = Display(self.bus, config["display_address"], config["display"] == "sh1106")
        self.gyro: Gyro | None = None
        if config["gyro"]:
            self.gyro = Gyro(self.bus, config["gyro_address"])
        self.battery: Battery | None = None
        if "battery" in pins:
            try:
                self.battery = Battery(pins["battery"], config["battery_divider_ppm"])
            except (OSError, ValueError):
                pass  # as on a chip without the ADC's calibration fuse; the self-test names it
        self._nothing = select.poll()
        self._halt()  # which shows when the ticks come

    def tend(self) -> None:
        """Once a second at rest: read the battery, and try failed I2C parts again."""
        if self.battery:
            try:
                self.battery.update()
            except OSError:
                pass  # the last reading stands
        if self.bus.stuck():
            self.bus.restart()
        self.display.tend()
        if self.gyro and not self.gyro.running:
            self.gyro.restart()

    def idle(self, wait_ms: int, at_rest: bool) -> None:
        """Wait so long. At rest, halt until the system's tick instead, if no sample comes first.

        A short `sleep_ms` lets the Bluetooth task run, but spins. Only a poll halts the processor.
        """
        now_us = ticks_us()
        halt_us = -ticks_diff(now_us, self._system_tick_us) % _SYSTEM_TICK_US
        if at_rest and _SHORTEST_HALT_US < halt_us < self.converter.due_in_us(now_us):
            self._halt()
        else:
            sleep_ms(wait_ms)

    def _halt(self) -> None:
        self._nothing.ipoll(1)
        self._system_tick_us = ticks_us()

    def sleep(self) -> None:
        """Deep sleep. OK wakes the wrench, by a restart."""
        self.signals.power_down()
        self.display.power_down()
        if self.gyro:
            self.gyro.power_down()
        self.converter.power_down(hold=True)
        wake_pin = self.buttons.pins[2]
        wake_pin.init(machine.Pin.IN, machine.Pin.PULL_UP, hold=True)  # type: ignore[call-arg]
        _hold_in_deep_sleep(True)
        esp32.wake_on_ext0(wake_pin, esp32.WAKEUP_ALL_LOW)
        machine.deepsleep()
