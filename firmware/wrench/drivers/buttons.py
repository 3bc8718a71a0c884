"""Three buttons that pull low. Polling them some 20 ms apart outlasts their bounce."""

from machine import Pin

from boltcore.compat import const
from wrench.drivers.ticks import ticks_add, ticks_diff

UP = const(1)
DOWN = const(2)
OK = const(3)
BACK = const(4)  # OK, held

_BACK_MS = const(700)
_FIRST_REPEAT_MS = const(500)
_REPEAT_MS = const(120)


class Buttons:
    def __init__(self, up_pin: int, down_pin: int, ok_pin: int) -> None:
        self.pins = [
            Pin(pin, Pin.IN, Pin.PULL_UP, hold=False)  # type: ignore[call-arg]
            for pin in (up_pin, down_pin, ok_pin)
        ]
        self.repeats = 0
        # A button that is down at the start woke the wrench or is stuck: it is no press.
        self._down_bits = 0b111
        self._held = 0
        self._due_ms = 0

    def poll(self, now_ms: int) -> int:
        """The button to act on, or 0. OK counts on release, since holding it means BACK."""
        was_down = self._down_bits
        pins = self.pins
        down = self._down_bits = 7 ^ (pins[0].value() | pins[1].value() << 1 | pins[2].value() << 2)
        held, pressed = self._held, down & ~was_down
        if held and not down >> held - 1 & 1:
            self._held = 0
            if held == OK:
                return OK
        if pressed:
            held = self._held = UP if pressed & 1 else DOWN if pressed & 2 else OK
            self.repeats = 0
            self._due_ms = ticks_add(now_ms, _BACK_MS if held == OK else _FIRST_REPEAT_MS)
            return 0 if held == OK else held
        if not self._held or ticks_diff(now_ms, self._due_ms) < 0:
            return 0
        if held == OK:
            self._held = 0
            return BACK
        self.repeats += 1
        self._due_ms = ticks_add(now_ms, _REPEAT_MS)
        return held
