"""Stands in for the esptool command on a simulated board, as esptool's source describes it.

It models what `evenbolt flash` relies on: the resets, the ROM's mode, the port and the flash.
"""

import struct
from collections.abc import Sequence
from pathlib import Path
from subprocess import CompletedProcess

from evenbolt.sim.usb import UsbPort

_TABLE_AT = 0x8000
_FILE_SYSTEM_AT = 0x200000
_STOCK_TABLE = struct.pack("<2s2xII16s4x", b"\xaa\x50", 0x10000, 0x1F0000, b"factory")


class Esptool:
    """Call it in place of `subprocess.run`. A port without MicroPython is a chip without code."""

    def __init__(self, port: UsbPort, flash_mb: int = 4) -> None:
        self.commands: list[str] = []
        self.has_code = port.micropython
        self.flag_outlasts_watchdog = False  # MicroPython's call for the ROM; no source says
        self._port = port
        self._flash_mb = flash_mb
        self._in_rom = self._boot_was_held = False

    def hold_boot(self) -> None:
        """Reset the chip by hand, with BOOT held."""
        with self._port.lock:
            self._boot_was_held = True
            self._reset(into_rom=True)

    def erase(self, files_too: bool = True) -> None:
        """Without `files_too`, as far as an erase gets that is cut half-way."""
        wrench = self._port.wrench
        with self._port.lock:
            self.has_code = self._port.micropython = False
            wrench.power_off()
            if files_too:
                wrench.chip.flash_file.write_bytes(b"\xff" * len(wrench.flash_image()))
            wrench.power_on()

    def __call__(self, argv: Sequence[str], **_options: object) -> CompletedProcess[str]:
        words, options = list(argv[argv.index("esptool") + 1 :]), {}
        while words[0].startswith("--"):
            options[words[0]], words = words[1], words[2:]
        port = self._port
        with port.lock:
            if options["--port"] not in [entry.device for entry in port.listing()]:
                return CompletedProcess(argv, 2, "", "Could not open the port.")
            if not self._in_rom:
                ran_micropython = port.micropython
                self._reset(into_rom=True, keeps_port=not ran_micropython)
                if port.native and ran_micropython:  # its USB device gives way to the ROM's
                    return CompletedProcess(argv, 1, "", "The device is gone.")
            self.commands.append(words[0])
            self._obey(words)
            self._leave(options.get("--after", "hard-reset"))
        mac = port.wrench.unique_id.hex(":")
        return CompletedProcess(argv, 0, f"MAC:  {mac}\nDetected flash size: {self._flash_mb}MB\n")

    def _obey(self, words: list[str]) -> None:
        if words[0] == "write-flash":
            self.erase()
            self.has_code = True
        elif words[0] == "read-flash":
            start, size = int(words[1], 0), int(words[2], 0)
            code = bytes(_TABLE_AT) + _STOCK_TABLE if self.has_code else b""
            flash = code.ljust(_FILE_SYSTEM_AT, b"\xff") + self._port.wrench.flash_image()
            Path(words[3]).write_bytes(flash[start : start + size])

    def _leave(self, after: str) -> None:
        # A reset through the S3's own USB does not read the BOOT pin again.
        stays = after == "hard-reset" and self._port.native and self._boot_was_held
        stays = stays or (after == "watchdog-reset" and self.flag_outlasts_watchdog)
        if after != "no-reset" and not stays:
            self._boot_was_held = False
            self._reset(into_rom=False)

    def _reset(self, into_rom: bool, keeps_port: bool = False) -> None:
        self._in_rom = into_rom
        self._port.micropython = self.has_code and not into_rom
        wrench = self._port.wrench
        if not keeps_port:
            wrench.power_on()
            wrench.reset()
