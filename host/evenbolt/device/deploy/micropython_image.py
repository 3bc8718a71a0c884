"""MicroPython's image, and the chip's boot loader as esptool reaches it."""

import os
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from evenbolt.device.deploy.ports import Port
from evenbolt.errors import InputError, OperationError

_IMAGE_MAGIC = 0xE9
_FLASH_SIZE_AT = 3
_CHIP_ID_AT = 12
# Where each chip's ROM looks for the bootloader, and the chip's number in an image's header.
_OFFSETS = {"esp32": 0x1000, "esp32s3": 0x0}
_CHIP_IDS = {"esp32": 0, "esp32s3": 9}
_TABLE_AT = 0x8000
_TABLE_BYTES = 0xC00
_PARTITION = struct.Struct("<2s2xII16s4x")
_PARTITION_MAGIC = b"\xaa\x50"
_FILE_SYSTEM_NAMES = (b"vfs", b"ffat")
_STOCK_FILE_SYSTEM_AT = 0x200000
_SUPERBLOCKS_BYTES = 0x2000
_MB = 1 << 20
_SMALLEST_FLASH_BYTES = 4 * _MB


class Partition(NamedTuple):
    name: bytes
    start: int
    end: int


def _partitions(table: bytes) -> list[Partition]:
    rows = _PARTITION.iter_unpack(table[:_TABLE_BYTES].ljust(_TABLE_BYTES, b"\0"))
    return [
        Partition(name.rstrip(b"\0"), start, start + size)
        for magic, start, size, name in rows
        if magic == _PARTITION_MAGIC
    ]


def check_image(image: Path, chip: str) -> int:
    """Refuse a file that could not start on such a chip. Returns the flash it needs, in bytes."""
    table_at = _TABLE_AT - _OFFSETS[chip]
    try:
        with image.open("rb") as file:
            head = file.read(table_at + _TABLE_BYTES)
    except OSError as error:
        raise InputError(f"{image}: {error.strerror}") from None
    if len(head) <= _CHIP_ID_AT or head[0] != _IMAGE_MAGIC:
        raise InputError(f"{image}: not an ESP32 image; use MicroPython's .bin file")
    if head[_CHIP_ID_AT] != _CHIP_IDS[chip]:
        raise InputError(f"{image}: this image is for another chip than the {chip}")
    if not head.startswith(_PARTITION_MAGIC, table_at):
        raise InputError(f"{image}: no partition table; use the whole .bin, not the .app-bin")
    declared_bytes = _MB << (head[_FLASH_SIZE_AT] >> 4)
    ends = [partition.end for partition in _partitions(head[table_at:])]
    return max(_SMALLEST_FLASH_BYTES, declared_bytes, *ends)


class BootLoader:
    """Each call resets the chip into its ROM. Only installing or restarting lets it run again."""

    def __init__(self, port: Port, chip: str) -> None:
        self._port = port
        self._chip = chip
        # After BOOT was held, a reset through the S3's own USB leaves it in the ROM.
        # A watchdog's reset reads the BOOT pin afresh.
        self._leave = "watchdog-reset" if chip == "esp32s3" and not port.is_bridge else "hard-reset"
        self.flash_bytes = 0  # as `identify` finds them; 0 and "" where esptool cannot tell
        self.wrench_id = ""

    def identify(self) -> None:
        printed = self._esptool("no-reset", "flash-id")
        if size := re.search(r"Detected flash size: (\d+)MB", printed):
            self.flash_bytes = int(size[1]) * _MB
        if mac := re.search(r"^MAC: +([0-9a-f:]{17})\s", printed, re.MULTILINE):
            self.wrench_id = mac[1].replace(":", "")

    def has_partitions(self) -> bool:
        return bool(_partitions(self._read(_TABLE_AT, _TABLE_BYTES)))

    def has_no_files(self) -> bool:
        """Whether the flash is blank wherever a MicroPython would keep its file system."""
        partitions = _partitions(self._read(_TABLE_AT, _TABLE_BYTES))
        named = {each.start for each in partitions if each.name in _FILE_SYSTEM_NAMES}
        after_the_last = max((each.end for each in partitions), default=_STOCK_FILE_SYSTEM_AT)
        return not any(
            self._read(start, _SUPERBLOCKS_BYTES).strip(b"\xff")
            for start in {_STOCK_FILE_SYSTEM_AT, *(named or {after_the_last})}
            if start < (self.flash_bytes or _SMALLEST_FLASH_BYTES)
        )

    def install(self, image: Path) -> None:
        """Erases the whole flash."""
        offset = hex(_OFFSETS[self._chip])
        self._esptool(self._leave, "write-flash", "--erase-all", offset, str(image))

    def restart(self) -> None:
        self._esptool(self._leave, "flash-id")

    def restart_by_reset_line(self) -> None:
        """MicroPython enters the ROM by a flag, which esptool clears only on this way out."""
        self._esptool("hard-reset", "flash-id")

    def _read(self, start: int, size_bytes: int) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "flash.bin"
            self._esptool("no-reset", "read-flash", hex(start), hex(size_bytes), str(file))
            content = file.read_bytes() if file.exists() else b""
        if len(content) != size_bytes:
            raise OperationError(f"esptool could not read the flash on {self._port.name}")
        return content

    def _esptool(self, after: str, *command: str) -> str:
        result = self._attempt(after, command)
        # On the S3's own USB, the reset into the ROM takes the port from under esptool.
        if result.returncode and self._port.is_native:
            self._port.follow()
            result = self._attempt(after, command)
        if result.returncode:
            cause = " ".join(result.stderr.split())[-300:]
            raise OperationError(
                f"esptool failed on {self._port.name}: {cause} "
                "(hold BOOT, tap the reset button, let go of BOOT, and run the command again)"
            )
        return result.stdout

    def _attempt(self, after: str, command: tuple[str, ...]) -> "subprocess.CompletedProcess[str]":
        options = ["--chip", self._chip, "--port", self._port.name, "--baud", "460800"]
        return subprocess.run(
            [sys.executable, "-m", "esptool", *options, "--after", after, *command],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PYTHONIOENCODING": "utf-8", "NO_COLOR": "1"},
            check=False,
        )
