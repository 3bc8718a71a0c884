"""Replaces the firmware so that a cut at any point leaves the old one or the new one whole.

The new files go into a folder of their own and are verified there. Two renames then swap the
folders. Meanwhile each holds its own main.py, and a relay runs the one that is in place.
/data is not touched.
"""

import hashlib
from collections.abc import Callable
from pathlib import PurePosixPath

from serial import SerialException

from evenbolt.device.boards import Board
from evenbolt.device.deploy.build import APP_DIR, MAIN_PATH
from evenbolt.device.deploy.installed import import_firmware
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import OperationError

OLDEST_MICROPYTHON = (1, 25)
_MPY_VERSION = 6
_NEW_DIR = APP_DIR + ".new"
_OLD_DIR = APP_DIR + ".old"
_NEW_MAIN = MAIN_PATH + ".new"
_FOREIGN_MAIN = "/main.before-evenbolt.py"
_RELAY_MAIN = f"""\
import os
exec(open(('{APP_DIR}' if 'app' in os.listdir('/') else '{_OLD_DIR}')+'{MAIN_PATH}').read())
""".encode()
_CHUNK_BYTES = 1024
_CARRY_OVER_S = 300

# The stopped firmware leaves its watchdog an hour, which a large copy may outlast.
_HELPERS = """\
import os,hashlib,machine
def exists(p):
 try:
  os.stat(p)
 except OSError:
  return False
 return True
def is_dir(p):
 return os.stat(p)[0]&0x4000
def walk(p):
 if not is_dir(p):
  return [p]
 return [f for n in os.listdir(p) for f in walk(p+'/'+n)]
def remove(p):
 if not exists(p):
  return
 if is_dir(p):
  for n in os.listdir(p):
   remove(p+'/'+n)
  os.rmdir(p)
 else:
  os.remove(p)
def digest(p):
 machine.WDT(timeout=3600000)
 h=hashlib.sha256()
 with open(p,'rb') as f:
  while b:=f.read(512):
   h.update(b)
 return h.digest()
"""


def load_helpers(usb: UsbBoard) -> None:
    usb.run(_HELPERS)


def check_board(usb: UsbBoard, board: Board) -> str:
    """Return the board's MicroPython version, or say why this firmware cannot run there."""
    platform, machine, version, mpy = usb.evaluate(
        "(sys.platform,getattr(sys.implementation,'_machine',''),"
        "sys.implementation.version[:3],getattr(sys.implementation,'_mpy',0))"
    )
    chip = machine.rpartition(" with ")[2].lower().replace("-", "") or platform
    if platform != "esp32" or chip != board.chip:
        raise OperationError(
            f"the chip on {usb.port} is {chip}, but the board '{board.name}' needs {board.chip}; "
            "choose another with --board"
        )
    name = ".".join(map(str, version))
    if tuple(version) < OLDEST_MICROPYTHON or mpy & 0xFF != _MPY_VERSION:
        raise OperationError(
            f"MicroPython {name} on {usb.port} cannot run this firmware, which needs 1.25 or later "
            f"with .mpy version {_MPY_VERSION}; install that with --image FILE"
        )
    return name


def copy_files(
    usb: UsbBoard, files: dict[str, bytes], on_file: Callable[[str], None] = lambda path: None
) -> None:
    """Write the files, making their folders, and check each against its digest."""
    folders = {str(folder) for path in files for folder in PurePosixPath(path).parents} - {"/"}
    usb.run(f"for p in {sorted(folders)!r}:\n if not exists(p):os.mkdir(p)")
    for path, content in files.items():
        on_file(path)
        try:
            usb.transport.fs_writefile(path, content, chunk_size=_CHUNK_BYTES)
        except (ConnectionError, SerialException):
            raise
        except OSError as error:
            raise OperationError(f"the board could not write {path}: {error}") from None
        if usb.evaluate(f"digest({path!r})") != hashlib.sha256(content).digest():
            raise OperationError(f"{path} did not arrive whole; try another cable")


def _free_blocks(usb: UsbBoard) -> int:
    """MicroPython counts folders twice, so on a full flash its figure wraps round."""
    total, free = usb.evaluate("os.statvfs('/')[2:4]")
    return int(free) if 0 <= free <= total else 0


def _make_room(usb: UsbBoard, files: dict[str, bytes]) -> None:
    block_bytes, free_blocks = usb.evaluate("os.statvfs('/')[0]"), _free_blocks(usb)
    folders = {PurePosixPath(path).parent for path in files}
    # A folder is a pair of blocks, and a long one splits into two pairs.
    blocks = 4 * len(folders) + sum(-(-len(data) // (block_bytes - 8)) for data in files.values())
    blocks += 2  # the relay, and the old main.py's copy
    if blocks > free_blocks and usb.evaluate(f"exists({APP_DIR!r})"):
        import_firmware(usb, "wrench.store.usb")  # the installed one knows its own log
        usb.run(f"firmware.drop_synced({blocks * block_bytes})")
        free_blocks = _free_blocks(usb)
    if blocks > free_blocks:
        raise OperationError(
            f"the update needs {blocks * block_bytes // 1024} KB, and the wrench has "
            f"{free_blocks * block_bytes // 1024} KB free; run 'evenbolt sync' first"
        )


def _replace(usb: UsbBoard, path: str, content: bytes) -> None:
    copy_files(usb, {_NEW_MAIN: content})
    usb.run(f"os.rename({_NEW_MAIN!r},{path!r})")


def install_firmware(
    usb: UsbBoard, files: dict[str, bytes], on_file: Callable[[str], None] = lambda path: None
) -> None:
    # Clear what an interrupted update left, without removing the only whole firmware.
    usb.run(
        f"if exists({_OLD_DIR!r}) and not exists({APP_DIR!r}):os.rename({_OLD_DIR!r},{APP_DIR!r})\n"
        f"for p in {(_OLD_DIR, _NEW_DIR, _NEW_MAIN)!r}:remove(p)"
    )
    staged = {_NEW_DIR + path.removeprefix(APP_DIR): content for path, content in files.items()}
    _make_room(usb, staged)
    copy_files(usb, staged, on_file)
    if usb.evaluate(f"exists({APP_DIR!r})"):
        if usb.evaluate(f"exists({MAIN_PATH!r}) and not exists({APP_DIR + MAIN_PATH!r})"):
            _replace(usb, APP_DIR + MAIN_PATH, bytes(usb.transport.fs_readfile(MAIN_PATH)))
        _replace(usb, MAIN_PATH, _RELAY_MAIN)
        usb.run(f"os.rename({APP_DIR!r},{_OLD_DIR!r})")
    elif usb.evaluate(f"exists({MAIN_PATH!r})"):
        usb.run(f"os.rename({MAIN_PATH!r},{_FOREIGN_MAIN!r})")
    usb.run(f"os.rename({_NEW_DIR!r},{APP_DIR!r})")
    usb.run(f"os.rename({APP_DIR + MAIN_PATH!r},{MAIN_PATH!r})")
    usb.run(f"remove({_OLD_DIR!r})")


def open_log(usb: UsbBoard) -> None:
    """An older log is carried over at its first opening, which would make the first start slow."""
    usb.start_afresh()
    import_firmware(usb, "wrench.store.usb")
    usb.run("firmware.open_store()", _CARRY_OVER_S)
