"""Routes the loop's calls to the one screen that runs, and to a notice on top of it."""

from struct import pack_into

from boltcore.bolt.units import DECIMALS, to_steps
from wrench import cues, work
from wrench.canvas import Canvas
from wrench.housekeeping import Housekeeping
from wrench.screens import Screen
from wrench.settings import load_settings
from wrench.texts import Texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.device import Device

UNIT_KEYS = ("unit_nm", "unit_ftlb", "unit_inlb", "unit_kgfm")


class Ui:
    def __init__(self, device: "Device") -> None:
        self.device = device
        self.canvas = Canvas(device.display)
        self.cues = cues.Cues(device.signals)
        self.screen = Screen(self)
        self.notice: Screen | None = None
        self._under_notice = b""
        self._stale = False
        self._next: tuple[Any, ...] = (resume_or_home,)
        self.housekeeping = Housekeeping(self)
        self.settings = load_settings(self)
        self.texts = Texts(self.settings.language)

    def text(self, key: str, *args: object) -> str:
        return self.texts.get(key).format(*args)

    def decimals(self) -> int:
        return DECIMALS[self.settings.unit]

    def steps(self, torque_mnm: int) -> int:
        """A torque as a Readout takes it, in the chosen unit. Does not allocate."""
        return to_steps(torque_mnm, self.settings.unit)

    def unit_name(self) -> str:
        return self.text(UNIT_KEYS[self.settings.unit])

    def torque_text(self, torque_mnm: int) -> str:
        return decimal_text(self.steps(torque_mnm), self.decimals()) + "\xa0" + self.unit_name()

    def show(self, screen: Screen) -> None:
        """Run this screen from now on. It is drawn before the loop's next pass at rest."""
        self.screen = screen
        self._stale = True

    def refresh(self) -> None:
        self._stale = True

    def home(self) -> None:
        from wrench.screens import home

        self.device.link.hold(False)
        home.start(self)

    def hand_over(self, *call: "Any") -> None:
        """Drop the running screen, and call `function(ui, *args)` once its heap can be reused."""
        self.screen = Screen(self)
        self._stale = False
        self._next = call

    def notify(self, notice: Screen) -> None:
        """Cover the running screen, which keeps its place, until `dismiss`."""
        if not self.notice:
            self._paint()
            self._under_notice = bytes(self.device.display.buffer) if self.screen.live else b""
        self.notice = notice
        self.canvas.covered = self._stale = True

    def dismiss(self) -> None:
        self.notice = None
        self._under_notice = b""
        self.canvas.covered = False
        self._stale = True

    def _paint(self) -> None:
        if self._stale:
            self._stale = False
            self.canvas.frame.fill(0)
            (self.notice or self.screen).draw()
            self.device.display.touch()

    def _pulling(self) -> bool:
        return self.screen.live and self.device.gauge.loaded and not self.device.gauge.fault

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        if self.notice and self._pulling():
            # The mechanic's eyes are on the bolt: put the pixels back without touching flash.
            pack_into("1024s", self.device.display.buffer, 0, self._under_notice)
            self.device.display.touch()
            self.dismiss()
        if abs(torque_mnm) > self.housekeeping.peak_mnm:
            self.housekeeping.peak_mnm = abs(torque_mnm)
        self.screen.on_sample(dt_us, torque_mnm, angle_mdeg)

    def on_button(self, button: int) -> None:
        self.housekeeping.stay_awake()
        if not self._pulling():
            self.cues.play(cues.CLICK)
            (self.notice or self.screen).on_button(button)
            self._paint()

    def on_tick(self, now_ms: int) -> None:
        self.cues.on_tick(now_ms)
        self.housekeeping.on_tick(now_ms)
        self.screen.on_tick(now_ms)
        if not self._pulling():
            self._paint()

    def on_rest(self) -> None:
        if self._next:
            call, self._next = self._next, ()
            call[0](self, *call[1:])
        self.housekeeping.on_rest()
        (self.notice or self.screen).on_rest()
        self._paint()

    def on_error(self) -> None:
        """The screen that failed runs no more. A job keeps its place, and resumes from the menu."""
        self.dismiss()
        self.screen = Screen(self)
        self.cues.play(cues.FAULT)
        from wrench.screens import faults

        self.show(faults.error_page(self))


def resume_or_home(ui: Ui) -> None:
    if not work.resume(ui):
        ui.home()


def decimal_text(steps: int, decimals: int) -> str:
    """1234 with two decimals is "12.34"."""
    whole, part = divmod(abs(steps), 10**decimals)
    fraction = "." + str(10**decimals + part)[1:] if decimals else ""
    return ("-" if steps < 0 else "") + str(whole) + fraction
