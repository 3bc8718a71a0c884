"""Stands in for `machine.Pin`, with the board's parts on the other end of the wires."""

from device import channel, clock, costs, hx711, meter, wire
from device.config import config, draw, wiring
from device.pipe import emit, frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

IS_S3: bool = config["chip"] == "esp32s3"
_ABSENT = (22, 23, 24, 25) if IS_S3 else (24, 28, 29, 30, 31)
_FLASH_PINS = range(26, 33) if IS_S3 else range(6, 12)
_UNCHANGED: "Any" = object()
_PIN_US = costs.PIN_US
_OUTPUT_BIT = 2

_edge = wire.BUTTON_EDGES
_buttons_down = 0


def _follow_buttons(until_us: int) -> None:
    global _edge, _buttons_down
    while frame[_edge] <= until_us:
        _buttons_down = frame[_edge + 1]
        _edge += 2


def _open(_previous_us: int) -> None:
    global _edge
    _edge = wire.BUTTON_EDGES


class Pin:
    IN = 1
    OUT = 3
    OPEN_DRAIN = 7
    PULL_DOWN = 1
    PULL_UP = 2
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = 0, 1, 2, 3

    def __new__(cls, number: "Any", *_args: "Any", **_options: "Any") -> "Pin":
        return find(number)

    def __init__(self, _number: "Any", *args: "Any", **options: "Any") -> None:
        if args or options:
            self.init(*args, **options)

    def _create(self, number: int) -> None:
        self._number = number
        self._part = ""
        for name, wired_to in wiring.items():
            if wired_to == number:
                self._part = name
        button = self._part[7:] if self._part.startswith("button_") else ""
        self._button_bit = 1 << wire.BUTTONS.index(button) if button else 0
        self._input_only = not IS_S3 and number >= 34
        self._mode = self._pull = self._latch = self._driven = 0
        self._peripheral: object = None
        self._held: bool = number in config["held_pins"]
        if self._held:
            self._held = False
            self._drive(config["held_levels"][config["held_pins"].index(number)])
            self._held = True

    def init(
        self,
        mode: "int | None" = None,
        pull: "int | None" = -1,
        *,
        value: "Any" = _UNCHANGED,
        drive: int = 2,
        hold: "Any" = _UNCHANGED,
    ) -> None:
        if self._number in _FLASH_PINS:
            clock.halt("reset")  # the chip runs its code from that flash
        self._peripheral = None
        if value is not _UNCHANGED:
            self._latch = 1 if value else 0
        if mode is not None:
            if self._input_only and mode & _OUTPUT_BIT:
                raise ValueError("pin can only be input")
            self._mode = mode
        if pull != -1 and not self._input_only:
            self._pull = pull or 0
        if hold is not _UNCHANGED:
            self._held = False
        self._drive(self._latch if self._mode & _OUTPUT_BIT else self._pull >> 1)
        if hold is not _UNCHANGED:
            self._held = bool(hold) and not self._input_only
        clock.spend(5 * _PIN_US)

    def value(self, level: "Any" = _UNCHANGED) -> "Any":
        clock.spend(_PIN_US)
        if level is not _UNCHANGED:
            return self._write(1 if level else 0)
        if self._button_bit:
            if clock.now_us >= frame[_edge]:
                _follow_buttons(clock.now_us)
            if _buttons_down & self._button_bit:
                return 0
            return 1 if self._pull == 2 else self._floating()
        if self._part == "hx711_data" and hx711.between_reads():
            meter.look_for_sample()
        return self._sense()

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._latch)

    def _write(self, level: int) -> None:
        self._latch = level
        if self._mode & _OUTPUT_BIT and self._peripheral is None:
            self._drive(level)
            if self._part == "hx711_clock" and not channel.interrupts_off:
                hx711.interrupt()
                hx711.charge_sample()

    def _drive(self, level: int) -> None:
        if self._held:
            return
        if self._part == "hx711_clock":
            hx711.drive_clock(level == 1)
        elif level != self._driven and self._part in ("led", "motor"):
            emit(wire.LED if self._part == "led" else wire.MOTOR, clock.now_us, level)
        self._driven = level

    def _sense(self) -> int:
        if self._mode == Pin.OUT:
            return self._driven
        if self._part == "hx711_data":
            level = hx711.data_level()
            if level >= 0:
                return level
        elif self._part == "hx711_clock" and clock.faults & wire.HX711_SWAPPED:
            # This is DOUT. Even a pull-up on the other wire holds the chip powered down.
            return find(wiring["hx711_data"])._driven
        elif self._part in ("i2c_scl", "i2c_sda"):
            if self._part == "i2c_sda" and clock.faults & wire.I2C_STUCK:
                return 0
            return self._latch if self._mode == Pin.OPEN_DRAIN else 1
        return self._floating()

    def _floating(self) -> int:
        return self._pull >> 1 if self._pull else draw(2)

    def __repr__(self) -> str:
        return "Pin(%d)" % self._number


_pins: "dict[int, Pin]" = {}
for _number in range(49 if IS_S3 else 40):
    if _number not in _ABSENT:
        _pins[_number] = object.__new__(Pin)
        _pins[_number]._create(_number)


def find(pin: "Any") -> Pin:
    if isinstance(pin, Pin):
        return pin
    if not isinstance(pin, int) or pin not in _pins:
        raise ValueError("invalid pin")
    return _pins[pin]


def can_wake(pin: Pin) -> bool:
    number = pin._number
    if IS_S3:
        return number <= 21
    return number in (0, 2, 4, 12, 13, 14, 15, 25, 26, 27) or number >= 32


def held(all_pads: bool) -> "list[Pin]":
    """The pins that keep their level through deep sleep."""
    return [pin for pin in _pins.values() if pin._held and (all_pads or can_wake(pin))]


clock.closing.append(_follow_buttons)
clock.opening.append(_open)
