"""The real pages, workflows and store on MicroPython, with no hardware and no loop behind them.

Import this before anything from `wrench`. It stands in for `machine` and `time`.
"""

import sys

import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = 4096


class Clock:
    """It never wraps: the simulated board covers that."""

    now_ms = 0
    sleep_ms = sleep_us = None

    def ticks_ms(self) -> int:
        return self.now_ms

    def ticks_add(self, ticks: int, delta: int) -> int:
        return ticks + delta

    def ticks_diff(self, later: int, earlier: int) -> int:
        return later - earlier

    def ticks_us(self) -> int:
        return self.now_ms * 1000

    def time(self) -> int:
        return self.now_ms // 1000


class Part:
    """Has just the attributes that it is given."""

    def __init__(self, **attributes: "Any") -> None:
        for name, value in attributes.items():
            setattr(self, name, value)


class Machine:
    """Lets the drivers be imported. To use one is an error."""

    def __init__(self) -> None:
        self.RTC = lambda: Part(memory=lambda data=b"": b"")
        self.PWRON_RESET = 1
        self.reset_cause = lambda: self.PWRON_RESET

    def __getattr__(self, name: str) -> None:
        return None


class Flash:
    def __init__(self) -> None:
        self._blocks: dict[int, bytearray] = {}

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        data = self._blocks.get(block)
        buffer[:] = data[offset : offset + len(buffer)] if data else bytes(len(buffer))

    def writeblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        if block not in self._blocks:
            self._blocks[block] = bytearray(_BLOCK_BYTES)
        self._blocks[block][offset : offset + len(buffer)] = buffer

    def ioctl(self, operation: int, argument: int) -> int:
        return {4: 400, 5: _BLOCK_BYTES}.get(operation, 0)


class Link:
    def __init__(self) -> None:
        self.name = "Evenbolt-3F2A"
        self.connected = self.busy = self.pausing = self.forgotten = False
        self.jobs_received = self.pairing_state = 0
        self.passkey = self.running_job_name = None

    def open_pairing(self) -> None:
        self.pairing_state = 1

    def close_pairing(self) -> None:
        self.pairing_state = 0

    def hold(self, held: bool) -> None:
        pass

    def take_turn(self) -> None:
        pass

    def forget_pcs(self) -> None:
        self.forgotten = True


class Asleep(BaseException):
    """On a board, sleep ends in a restart."""


class Rig:
    """One power-on of a wrench, at its first page. `device` is that of the power-on before."""

    def __init__(self, language: str = "en", device: "Any" = None) -> None:
        from wrench.app import App
        from wrench.ui.texts import Texts
        from wrench.workflows.wrench import Wrench

        self.device = device or _new_device()
        self.wrench = Wrench(self.device, None)
        self.ui, self.asleep = self.wrench.ui, False
        if language != "en":
            self.ui.settings.language, self.ui.texts = language, Texts(language)
        self.app = App(self.wrench)
        self.wait(40)

    def page(self) -> "Any":
        return self.app._cover or self.app._page

    def run(self, workflow: "Any") -> None:
        """In place of the one that runs."""
        self.app._begin(workflow)
        self.wait(20)

    def show(self, page: "Any") -> None:
        """Until it has its answer; then a blank one."""
        from wrench.ui.page import Page

        self.run(each for each in (page, Page(self.ui)))

    def wait(self, duration_ms: int, step_ms: int = 20) -> None:
        """Call the App as the loop does, without samples."""
        try:
            for _ in range(0 if self.asleep else duration_ms // step_ms):
                clock.now_ms += step_ms
                self.app.on_tick(clock.now_ms)
                if not self.device.gauge.loaded:
                    self.app.on_rest()
        except Asleep:
            self.asleep = True

    def press(self, buttons: str) -> None:
        """One letter a press: u for up, d for down, o for OK, b for back."""
        for letter in buttons.replace(" ", ""):
            self.app.on_button("udob".index(letter) + 1)
            self.wait(40)

    def choose(self, *keys: str) -> None:
        """Pick the menu items that have these texts."""
        for key in keys:
            menu = self.page()
            menu.selected = menu.items.index(self.ui.text(key))
            self.press("o")

    def load(self, torque_mnm: int) -> None:
        """One sample at this torque, and one tick."""
        gauge = self.device.gauge
        gauge.torque_mnm, gauge.loaded = torque_mnm, abs(torque_mnm) > 2000
        gauge.overloaded = gauge.loaded and (gauge.overloaded or abs(torque_mnm) > 250_000)
        self.app.on_sample(gauge.converter.period_us, torque_mnm, 0)
        self.wait(20)


def _fall_asleep() -> None:
    raise Asleep


def _new_device() -> "Any":
    """With empty flash."""
    from boltcore.calibration.curve import Calibration
    from wrench.drivers.display import Display
    from wrench.store.store import Store
    from wrench.workflows.device import Device

    try:
        vfs.umount("/data")
    except OSError:
        pass  # the first time
    littlefs: Any = vfs.VfsLfs2
    flash = Flash()
    littlefs.mkfs(flash)
    vfs.mount(littlefs(flash, mtime=False), "/data")

    class Bare(Device):
        __init__ = Part.__init__

        @property
        def board(self) -> "dict[str, Any]":
            return {"name": "esp32-s3"}

    bus: Any = Part(write=lambda address, data: True)
    calibration, pitches_hz = Calibration(), [0]
    calibration.identifier = 1
    gauge = Part(
        torque_mnm=0,
        loaded=False,
        overloaded=False,
        fault=0,
        calibration=calibration,
        max_mnm=200_000,
        zero_doubt_mnm=0,
        converter=Part(period_us=12_500),
        zero=Part(windows=0),
    )
    return Bare(
        rated_mnm=200_000,
        calibration_damaged=False,
        display=Display(bus, 0, False),
        gauge=gauge,
        angle=Part(ok=True),
        battery=Part(percent=80, millivolts=4010),
        signals=Part(set=pitches_hz.append, pitches_hz=pitches_hz),
        store=Store(),
        link=Link(),
        sleep=_fall_asleep,
    )


clock = Clock()
_stand_ins: "Any" = sys.modules
# MicroPython 1.25 imports attributes from an object, but no methods.
_stand_ins["time"] = Part(**{name: getattr(clock, name) for name in dir(Clock) if name[0] != "_"})
_stand_ins["machine"] = _stand_ins["esp32"] = _stand_ins["bluetooth"] = Machine()


def install(folder: str) -> None:
    """Name the folder that holds `assets`."""
    from wrench.drivers import app_dir

    app_dir.APP_DIR = folder
