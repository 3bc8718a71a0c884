"""The tests that need a hand: each button, the gyro's sense, and the bridge under a pull."""

from time import sleep_ms

from machine import WDT

from boltcore.compat import const
from wrench.drivers.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.workflows.device import Device

BUTTONS = ("up", "down", "ok")

_PATIENCE_MS = const(15_000)
_SWING_MDEG = const(45_000)
_PULL_COUNTS = const(30_000)  # a tenth of the weakest bridge that calibrates
_PULL_SAMPLES = const(20)


def _wait(watchdog: WDT, seen: "Callable[[], int]") -> int:
    """What `seen` gives once that is not 0; or 0 when the time is up."""
    started_ms = ticks_ms()
    while ticks_diff(ticks_ms(), started_ms) < _PATIENCE_MS:
        watchdog.feed()
        result = seen()
        if result:
            return result
        sleep_ms(3)
    return 0


def press(device: "Device", watchdog: WDT, index: int) -> str:
    pins = device.buttons.pins

    def down() -> int:
        return sum(1 << at for at in range(3) if not pins[at].value())

    pressed = _wait(watchdog, down)
    _wait(watchdog, lambda: not down())
    sleep_ms(50)  # the contact bounces
    if pressed == 1 << index:
        return ""
    return "buttons_mixed" if pressed else "button_" + BUTTONS[index] + "_open"


def swing(device: "Device", watchdog: WDT) -> str:
    angle = device.angle
    assert angle
    start_mdeg = angle.angle_mdeg

    def turned() -> int:
        angle.poll(angle.ok)
        turn_mdeg = angle.angle_mdeg - start_mdeg
        return turn_mdeg if abs(turn_mdeg) > _SWING_MDEG else 0

    turn_mdeg = _wait(watchdog, turned)
    return "" if turn_mdeg > 0 else "gyro_sign" if turn_mdeg else "gyro_axis"


def pull(device: "Device", watchdog: WDT, rest_counts: int) -> str:
    gauge, run = device.gauge, [0]
    converter = gauge.converter

    def moved() -> int:
        if not converter.poll():
            return 0
        move = converter.counts - rest_counts
        run[0] = run[0] + 1 if abs(move) > _PULL_COUNTS else 0
        return move if run[0] >= _PULL_SAMPLES else 0

    move, calibration = _wait(watchdog, moved), gauge.calibration
    if not move:
        return "bridge_no_signal"
    return "bridge_reversed" if calibration and move * calibration.counts[0] < 0 else ""
