"""Boots like the ESP32 port: mounts the flash, runs boot.py and main.py, then serves the REPL."""

import io
import random
import sys

import vfs
from device import channel, clock, esp32, flash, gc, instruments, machine, meter, os, select, time
from device import micropython as chip_micropython
from device import sys as chip_sys
from device.config import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STANDIN_DIR = __file__[: -len("startup.py")]
_CORRUPTED = "The filesystem appears to be corrupted."

_Littlefs: "Any" = vfs.VfsLfs2
_globals: "dict[str, Any]" = {"__name__": "__main__"}
_commands: "list[bytes]" = []
_executing = False


def _install_standins() -> None:
    standins: "dict[str, Any]" = {
        "machine": machine, "time": time, "esp32": esp32, "gc": gc, "os": os, "sys": chip_sys,
    }  # fmt: skip
    standins.update(micropython=chip_micropython, select=select, flashbdev=flash)
    radio = "bluetooth" if config["bluetooth"] else "dead_radio"
    standins["bluetooth"] = getattr(__import__("device." + radio), radio)
    for name, module in standins.items():
        sys.modules[name] = sys.modules["u" + name] = module
    sys.path.clear()
    sys.path.extend(("", "/lib"))
    random.seed(config["seed"])


def _mount(device: "Any") -> bool:
    # Modification times would bring the PC's real clock into the flash, and so into every timing.
    try:
        filesystem = _Littlefs(device, mtime=False)
    except OSError:
        first_block = bytearray(flash.BLOCK_BYTES)
        device.readblocks(0, first_block)
        if any(byte != 0xFF for byte in first_block):
            return False
        print("Performing initial setup")
        _Littlefs.mkfs(device)
        filesystem = _Littlefs(device, mtime=False)
    vfs.mount(filesystem, "/")
    return True


def _traceback(error: BaseException) -> bytes:
    text: "Any" = io.StringIO()
    sys.print_exception(error, text)
    lines = text.getvalue().split("\n")
    return "\n".join(line for line in lines if _STANDIN_DIR not in line).encode()


def _execute(source: "bytes | str", name: str) -> bytes:
    """Run code as the firmware. Returns the traceback, if any."""
    global _executing
    _executing = True
    try:
        exec(compile(source, name, "exec"), _globals)
    except SystemExit:
        clock.halt("soft")
    except BaseException as error:
        with meter.outside:
            return _traceback(error)
    finally:
        _executing = False
    return b""


def _run_file(name: str) -> None:
    try:
        with open(name) as file:
            source = file.read()
    except OSError:
        return
    traceback = _execute(source, name)
    with meter.outside:
        print(traceback.decode(), end="")


def _inspect(payload: bytes) -> None:
    """Evaluate (E) or execute (X) a test's code, or measure the heap (H), free of charge."""
    if payload == b"H":
        meter.collect()
        payload = b"X"
    scope = dict(_globals, modules=sys.modules)
    try:
        answer = "=" + repr((eval if payload[:1] == b"E" else exec)(payload[1:].decode(), scope))
    except Exception as error:
        answer = "!" + _traceback(error).decode()
    channel.send("inspect", answer.encode())


def _interrupt(_: bytes) -> None:
    if _executing:
        raise KeyboardInterrupt
    channel.send("repl_ready", b"")


def _serve_repl() -> None:
    channel.send("repl_ready", b"")
    while True:
        if _commands:
            traceback = _execute(_commands.pop(0), "<stdin>")
            channel.send("repl_done", traceback)
        time.sleep_ms(5)


def main() -> None:
    instruments.install()
    channel.listen("inspect", _inspect)
    channel.listen("interrupt", _interrupt)
    channel.listen("repl", _commands.append)
    _install_standins()
    vfs.umount("/")
    clock.now_us = 0
    meter.start()
    clock.begin()
    if not _mount(flash.partition):
        _execute("import time\nwhile 1:\n print(%r)\n time.sleep(3)" % _CORRUPTED, "inisetup.py")
    else:
        _run_file("boot.py")
        if config["run_main"]:
            _run_file("main.py")
    _serve_repl()
