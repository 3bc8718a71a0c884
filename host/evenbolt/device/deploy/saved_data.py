"""A wrench's log, jobs and calibration as a ZIP file, to carry them over an erase."""

import hashlib
import io
import itertools
import os
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from platformdirs import user_state_path

from evenbolt.device.deploy.update import copy_files
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import InputError, OperationError
from evenbolt.outputs import replacing

_DATA_DIR = "/data"
_STAGING_DIR = "/data.new"
_FORMAT = b"evenbolt wrench data 1"
_MAX_BYTES = 32 * 1024 * 1024


def has_data(usb: UsbBoard) -> bool:
    return bool(usb.evaluate(f"exists({_DATA_DIR!r}) and len(walk({_DATA_DIR!r}))"))


def fetch_data(usb: UsbBoard) -> bytes:
    """The ZIP file's content, with each file checked against the board's own digest."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _FORMAT
        for name in usb.evaluate(f"walk({_DATA_DIR!r})"):
            content = bytes(usb.transport.fs_readfile(name, chunk_size=1024))
            if usb.evaluate(f"digest({name!r})") != hashlib.sha256(content).digest():
                raise OperationError(f"{name} did not arrive whole; try another cable")
            archive.writestr(name.removeprefix(_DATA_DIR + "/"), content)
    return packed.getvalue()


def write_durably(path: Path, content: bytes) -> None:
    """On return the file outlasts a power cut of the PC."""
    with replacing(path) as draft:
        draft.touch(mode=0o600)  # it holds the Bluetooth keys
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    if os.name == "posix":  # Windows cannot open a folder, and journals the rename
        folder = os.open(path.resolve().parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def read_saved_data(path: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
            if (
                archive.comment == _FORMAT
                and sum(member.file_size for member in archive.infolist()) <= _MAX_BYTES
                and not any(".." in PurePosixPath(name).parts for name in names)
            ):
                return {name: archive.read(name) for name in names}
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (zipfile.BadZipFile, zlib.error):
        pass
    raise InputError(f"{path}: not a whole file of wrench data saved by 'evenbolt flash'")


def holds(usb: UsbBoard, files: dict[str, bytes]) -> bool:
    paths = {f"{_DATA_DIR}/{name}": content for name, content in files.items()}
    return all(
        usb.evaluate(f"exists({path!r}) and digest({path!r})") == hashlib.sha256(content).digest()
        for path, content in paths.items()
    )


def restore_data(usb: UsbBoard, files: dict[str, bytes]) -> None:
    """On a board without data. It appears at once and whole, by one rename."""
    usb.run(f"remove({_STAGING_DIR!r})\nremove({_DATA_DIR!r})")
    copy_files(usb, {f"{_STAGING_DIR}/{name}": content for name, content in files.items()})
    usb.run(f"os.rename({_STAGING_DIR!r},{_DATA_DIR!r})")


class Keeping:
    """The PC's own copy of one wrench's data, from before the erase to the end of the flash.

    While it exists, the next flash of that wrench knows that the last one was cut short.
    """

    def __init__(self, wrench_id: str) -> None:
        self.path = user_state_path("evenbolt", appauthor=False) / "flashing" / f"{wrench_id}.zip"

    def keep(self, content: bytes) -> None:
        self.set_aside()
        write_durably(self.path, content)

    def set_aside(self) -> Path | None:
        """A copy that was never put back is not deleted. Returns where it lies."""
        if not self.path.exists():
            return None
        names = (self.path.with_stem(f"{self.path.stem}-{number}") for number in itertools.count(1))
        return self.path.rename(next(name for name in names if not name.exists()))

    def has_copy_of(self, file: Path) -> bool:
        copies = self.path.parent.glob(f"{self.path.stem}*.zip")
        return file.is_file() and any(copy.read_bytes() == file.read_bytes() for copy in copies)
