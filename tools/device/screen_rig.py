"""A Ui with no hardware behind it, on MicroPython: the real display buffer and the real store.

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
        self.connected = self.busy = self.forgotten = False
        self.jobs_received = self.pairing_state = 0
        self.passkey = self.running_job_name = None

    def open_pairing(self) -> None:
        self.pairing_state = 1

    def close_pairing(self) -> None:
        self.pairing_state = 0

    def hold(self, held: bool) -> None:
        pass

    def forget_pcs(self) -> None:
        self.forgotten = True


class Device:
    def __init__(self) -> None:
        from boltcore.calibration.curve import Calibration
        from wrench.drivers.display import Display
        from wrench.store.store import Store

        bus: Any = Part(write=lambda address, data: True)
        calibration = Calibration()
        calibration.identifier = self.calibration_id = 1
        self.calibration_damaged = self.asleep = False
        self.board = {"name": "esp32-s3"}
        self.rated_mnm = 200_000
        self.display = Display(bus, 0, False)
        self.gauge: Any = Part(
            torque_mnm=0,
            loaded=False,
            overloaded=False,
            fault=0,
            calibration=calibration,
            max_mnm=self.rated_mnm,
            period_us=12_500,
            zero=Part(found=True, held=False),
        )
        self.gyro: Any = Part(ok=True, angle_mdeg=0)
        self.battery = Part(percent=80, millivolts=4010)
        self.buttons = Part(repeats=0)
        self.signals = self
        self.pitch_hz = 0
        self.store = Store()
        self.link = Link()

    def set(self, frequency_hz: int) -> None:
        self.pitch_hz = frequency_hz

    def has_angle(self) -> bool:
        return self.gyro is not None and self.gyro.ok

    def log_event(self, event: "Any") -> None:
        self.store.append(event)

    def sleep(self) -> None:
        self.asleep = True


clock = Clock()
_stand_ins: "Any" = sys.modules
# MicroPython 1.25 imports attributes from an object, but no methods.
_stand_ins["time"] = Part(**{name: getattr(clock, name) for name in dir(Clock) if name[0] != "_"})
_stand_ins["machine"] = _stand_ins["bluetooth"] = Machine()


def install(app_dir: str) -> None:
    """Name the folder that holds `assets`."""
    from wrench.drivers import app_dir as modules

    modules.APP_DIR = app_dir


def new_ui(language: str = "en", device: "Any" = None) -> "Any":
    """A Ui on empty flash, or after a restart of this device. No screen runs yet."""
    if device is None:
        try:
            vfs.umount("/data")
        except OSError:
            pass  # the first time
        littlefs: Any = vfs.VfsLfs2
        flash = Flash()
        littlefs.mkfs(flash)
        vfs.mount(littlefs(flash, mtime=False), "/data")
        device = Device()
    from wrench.ui import Ui
    from wrench.ui.texts import Texts

    ui = Ui(device)
    ui._next = ()
    if language != "en":
        ui.settings.language = language
        ui.texts = Texts(language)
    return ui


def wait(ui: "Any", duration_ms: int, step_ms: int = 20) -> None:
    """Call the Ui as the loop does, without samples."""
    for _ in range(duration_ms // step_ms):
        clock.now_ms += step_ms
        ui.on_tick(clock.ticks_ms())
        if not ui.device.gauge.loaded:
            ui.on_rest()


def press(ui: "Any", buttons: str) -> None:
    """One letter a press: u for up, d for down, o for OK, b for back."""
    for letter in buttons.replace(" ", ""):
        ui.on_button("udob".index(letter) + 1)
        wait(ui, 20)


def load(ui: "Any", torque_mnm: int) -> None:
    """One sample at this torque, and one tick."""
    gauge = ui.device.gauge
    gauge.torque_mnm = torque_mnm
    gauge.loaded = abs(torque_mnm) > 2000
    gauge.overloaded = gauge.loaded and (gauge.overloaded or abs(torque_mnm) > 250_000)
    ui.on_sample(gauge.period_us, torque_mnm, 0)
    wait(ui, 20)
