"""The parts that the board file names, built once and handed to the screens."""

import json

from boltcore.calibration.curve import Calibration
from boltcore.formats.packing import unpack
from boltcore.formats.records import Event
from wrench.drivers.battery import Battery
from wrench.drivers.bus import Bus
from wrench.drivers.buttons import Buttons
from wrench.drivers.display import Display
from wrench.drivers.gyro import Gyro
from wrench.drivers.hx711 import Hx711
from wrench.drivers.signals import Signals
from wrench.link import Link
from wrench.measure.gauge import Gauge
from wrench.modules import APP_DIR
from wrench.store import Damaged, Store, StoreFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Device:
    def __init__(self, radio: "Any") -> None:
        with open(APP_DIR + "/board.json") as file:
            board = self.board = json.load(file)
        pins = board["pins"]
        self.rated_mnm: int = board["rated_nm"] * 1000
        self.longest_pass_us = 0  # under load, for the self-test
        self.signals = Signals(
            pins["buzzer"], [pins[key] for key in ("led", "motor") if key in pins]
        )
        self.buttons = Buttons(pins["button_up"], pins["button_down"], pins["button_ok"])
        converter = Hx711(pins["hx711_clock"], pins["hx711_data"], board["hx711_clock"] == "spi")
        self.gauge = Gauge(converter, self.rated_mnm, None)
        self.bus = Bus(pins["i2c_scl"], pins["i2c_sda"])
        self.display = Display(self.bus, board["display_address"], board["display"] == "sh1106")
        self.gyro: Gyro | None = None
        if board["gyro"]:
            self.gyro = Gyro(self.bus, board["gyro_address"], board["gyro_sign"])
        self.battery: Battery | None = None
        if "battery" in pins:
            self.battery = Battery(pins["battery"], board["battery_divider_ppm"])
        self.store = Store()
        self.calibration_damaged = False
        try:
            stored = self.store.load("calibration")
            if stored is not None:
                self.gauge.set_calibration(Calibration.from_values(unpack(stored)))
        except (Damaged, ValueError):
            self.calibration_damaged = True
        self.link = Link(radio, self)

    @property
    def calibration_id(self) -> int:
        return self.gauge.calibration.identifier if self.gauge.calibration else 0

    def has_angle(self) -> bool:
        return self.gyro is not None and self.gyro.ok

    def log_event(self, event: Event) -> None:
        """A full log must not turn a note into a failure."""
        try:
            self.store.append(event)
        except (StoreFull, OSError):
            pass

    def tend(self) -> None:
        """Once a second at rest: read the battery, and try failed I2C parts again."""
        if self.battery:
            self.battery.update()
        if self.bus.stuck():
            self.bus.restart()
        self.display.tend()
        if self.gyro and not self.gyro.running:
            self.gyro.restart()

    def sleep(self) -> None:
        """Deep sleep. OK wakes the wrench, by a restart."""
        import esp32
        import machine

        self.signals.set(0)
        self.display.power_down()
        if self.gyro:
            self.gyro.power_down()
        self.gauge.converter.power_down(hold=True)
        wake_pin = self.buttons.pins[2]
        wake_pin.init(machine.Pin.IN, machine.Pin.PULL_UP, hold=True)  # type: ignore[call-arg]
        esp32.wake_on_ext0(wake_pin, esp32.WAKEUP_ALL_LOW)
        machine.deepsleep()
