"""Time since power-on, and the date once a PC has told it."""

import time

from machine import RTC

from boltcore.formats.logformat import FILE_VERSION, frame
from boltcore.formats.packing import pack


class Clock:
    def __init__(self) -> None:
        self.boot = 1  # counts power-ons
        self.boot_rtc_s = int(time.time())
        self.offset_s = 0  # Unix time less uptime; 0 while unknown

    def uptime_s(self) -> int:
        """Seconds since power-on, sleep included."""
        return max(0, int(time.time()) - self.boot_rtc_s)

    def keep(self) -> None:
        """Like the RTC itself, its memory outlasts sleep and resets but not a power-off."""
        RTC().memory(frame(pack([FILE_VERSION, self.boot, self.boot_rtc_s, self.offset_s])))
