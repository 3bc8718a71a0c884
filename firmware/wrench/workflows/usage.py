"""How hard the wrench has worked since its calibration, and whether that calls for a check."""

from boltcore.compat import const
from boltcore.formats.packing import Packed, pack
from boltcore.formats.records import EVENT_OVERLOAD, Event
from wrench.store.files import StoreFull
from wrench.workflows.device import Device

USAGE_VERSION = const(1)
MAX_CYCLES = const(5000)
MAX_DAYS = const(365)


class Usage(Packed):
    FIELDS = ("version", "calibration_id", "cycles", "overloads", "since_unix_s")

    def __init__(self, calibration_id: int = 0) -> None:
        self.version = USAGE_VERSION
        self.calibration_id = calibration_id
        self.cycles = 0  # pulls past a fifth of the rated torque
        self.overloads = 0
        self.since_unix_s = 0  # 0 until the wrench has known the time

    def days(self, now_unix_s: int) -> int:
        """-1 while the age is unknown."""
        return (
            (now_unix_s - self.since_unix_s) // 86400 if 0 < self.since_unix_s <= now_unix_s else -1
        )

    def check_is_due(self, now_unix_s: int) -> bool:
        worn = self.overloads > 0 or self.cycles >= MAX_CYCLES or self.days(now_unix_s) >= MAX_DAYS
        return worn and self.calibration_id != 0


def add_usage(device: Device, cycles: int = 0, overload_mnm: int = 0) -> Usage:
    """The whole usage with these added. It is stored if it has changed."""
    usage = device.load("usage", Usage)
    before = pack(usage)
    calibration = device.gauge.calibration
    if usage.calibration_id != device.calibration_id:
        usage = Usage(device.calibration_id)
        before = pack(usage)
    if calibration and not usage.since_unix_s:
        usage.since_unix_s = calibration.unix_s or device.store.unix_s()
    usage.cycles += cycles
    if overload_mnm:
        usage.overloads += 1
        device.store.log_event(Event(EVENT_OVERLOAD, overload_mnm))
    if pack(usage) != before:
        try:
            device.store.save("usage", pack(usage))
        except StoreFull:
            pass  # a count must not stop the work
    return usage


def mark_checked(device: Device) -> None:
    """The wrench read true on a tester, so the count starts again."""
    usage = Usage(device.calibration_id)
    usage.since_unix_s = device.store.unix_s()
    device.store.save("usage", pack(usage))
