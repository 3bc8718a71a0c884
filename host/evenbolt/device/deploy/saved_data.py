"""A wrench's log, jobs and calibration as a ZIP file, to carry them over an erase."""

import zipfile
from pathlib import Path, PurePosixPath

from evenbolt.device.deploy.update import copy_files
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import InputError, OperationError

_DATA_DIR = "/data"
_STAGING_DIR = "/data.new"
_FORMAT = b"evenbolt wrench data 1"
_MAX_BYTES = 32 * 1024 * 1024


def has_data(usb: UsbBoard) -> bool:
    return bool(usb.evaluate(f"exists({_DATA_DIR!r}) and len(walk({_DATA_DIR!r}))"))


def save_data(usb: UsbBoard, path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists already; name another file with --save")
    files = {
        name: bytes(usb.transport.fs_readfile(name, chunk_size=1024))
        for name in usb.evaluate(f"walk({_DATA_DIR!r})")
    }
    path.touch(mode=0o600)  # it holds the Bluetooth keys
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = _FORMAT
        for name, content in files.items():
            archive.writestr(name.removeprefix(_DATA_DIR + "/"), content)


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
    except zipfile.BadZipFile:
        pass
    raise InputError(f"{path}: not a whole file of wrench data saved by 'evenbolt flash'")


def restore_data(usb: UsbBoard, files: dict[str, bytes]) -> None:
    if has_data(usb):
        raise OperationError(
            "the wrench has data of its own, which --restore would replace; "
            "add --image to erase it first"
        )
    usb.run(f"remove({_STAGING_DIR!r})\nremove({_DATA_DIR!r})")
    copy_files(usb, {f"{_STAGING_DIR}/{name}": content for name, content in files.items()})
    usb.run(f"os.rename({_STAGING_DIR!r},{_DATA_DIR!r})")
