"""Installs a MicroPython image with esptool, which erases the whole flash."""

import subprocess
import sys
from pathlib import Path

from evenbolt.errors import InputError, OperationError

_IMAGE_MAGIC = 0xE9
_CHIP_ID_AT = 12
# Where each chip's ROM looks for the bootloader, and the chip's number in an image's header.
_OFFSETS = {"esp32": 0x1000, "esp32s3": 0x0}
_CHIP_IDS = {"esp32": 0, "esp32s3": 9}
_PARTITION_TABLE_AT = 0x8000
_PARTITION_MAGIC = b"\xaa\x50"


def check_image(image: Path, chip: str) -> None:
    """Refuse a file that would leave the board erased and unable to start."""
    table_at = _PARTITION_TABLE_AT - _OFFSETS[chip]
    try:
        with image.open("rb") as file:
            head = file.read(table_at + len(_PARTITION_MAGIC))
    except OSError as error:
        raise InputError(f"{image}: {error.strerror}") from None
    if len(head) <= _CHIP_ID_AT or head[0] != _IMAGE_MAGIC:
        raise InputError(f"{image}: not an ESP32 image; use MicroPython's .bin file")
    if head[_CHIP_ID_AT] != _CHIP_IDS[chip]:
        raise InputError(f"{image}: this image is for another chip than the {chip}")
    if head[table_at:] != _PARTITION_MAGIC:
        raise InputError(f"{image}: no partition table; use the whole .bin, not the .app-bin")


def install_image(image: Path, chip: str, port: str) -> None:
    command = [sys.executable, "-m", "esptool", "--chip", chip, "--port", port, "--baud", "460800"]
    command += ["write-flash", "--erase-all", hex(_OFFSETS[chip]), str(image)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        cause = " ".join(result.stderr.split())[-300:]
        raise OperationError(
            f"esptool failed on {port}: {cause} (hold BOOT while you plug the board in, and retry)"
        )
