"""Stands in for `esp32`: what wakes the chip from deep sleep."""

from device import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

WAKEUP_ALL_LOW = False
WAKEUP_ANY_HIGH = True

# By wake reason: the parts on the chosen pins, and the level that wakes.
wake_sources: "dict[str, tuple[list[str], bool]]" = {}
holds_all_pads = False


def _parts(chosen: "Any") -> "list[str]":
    found = [pins.find(pin) for pin in chosen]
    if not all(pins.can_wake(pin) for pin in found):
        raise ValueError("invalid pin")
    return [pin._part for pin in found]


def wake_on_ext0(pin: "Any", level: bool = False) -> None:
    wake_sources["2"] = (_parts(() if pin is None else (pin,)), bool(level))


def wake_on_ext1(pins: "Any", level: bool = False) -> None:
    wake_sources["3"] = (_parts(pins or ()), bool(level))


def gpio_deep_sleep_hold(enable: bool) -> None:
    global holds_all_pads
    holds_all_pads = bool(enable)
