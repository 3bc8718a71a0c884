"""One boot of the chip: a MicroPython process, and the pipes to its stand-ins."""

import json
import os
import struct
import subprocess
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from evenbolt.errors import OperationError
from evenbolt.sim.device import wire
from evenbolt.sim.interpreter import Interpreter

SIM_DIR = Path(__file__).resolve().parent
SILENCE_LIMIT_S = 60.0
_EVENT = struct.Struct(wire.EVENT)
_HEAP_KIB = 1024

Event = tuple[int, int, int, bytes]  # kind, time, number, bytes


def block(data: bytes) -> bytes:
    return struct.pack("<I", len(data)) + data


class Process:
    def __init__(
        self, interpreter: Interpreter, config: dict[str, Any], folder: Path, console: Path
    ) -> None:
        config_file, script = folder / "boot.json", folder / "boot_chip.py"
        config_file.write_text(json.dumps(config), "utf-8")
        script.write_text("from device import startup\nstartup.main()\n", "utf-8")
        heap = f"heapsize={_HEAP_KIB + config['heap_kib']}K"
        self._console = console
        with console.open("ab") as output:
            self._child = subprocess.Popen(
                [*interpreter.command, "-X", heap, script.name, config_file.name],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.PIPE,
                bufsize=0,
                cwd=folder,
                env=interpreter.process_environment([SIM_DIR]),
                start_new_session=True,  # Ctrl-C at the PC's terminal is not for the firmware
            )
        assert self._child.stdin and self._child.stderr
        self._to_chip, self._from_chip = self._child.stdin, self._child.stderr
        self._waits = 0
        self._waiting = self._spinning = False
        self._stopped = threading.Event()
        threading.Thread(target=self._guard, daemon=True).start()

    def _guard(self) -> None:
        """Code that loops without touching a stand-in stops virtual time; do not wait for ever."""
        seen = -1
        while not self._stopped.wait(SILENCE_LIMIT_S):
            if self._waiting and self._waits == seen:
                self._spinning = True
                self._child.kill()
            seen = self._waits

    def write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):  # the next read says why
            while data:
                data = data[os.write(self._to_chip.fileno(), data) :]

    def events(self) -> Iterator[Event]:
        """The events of one slice, up to its END or HALT."""
        data, at = b"", 0
        while True:
            while len(data) - at < _EVENT.size:
                data, at = data[at:] + self._read(data[at:]), 0
            kind, time_us, number, size = _EVENT.unpack_from(data, at)
            if not wire.END <= kind <= wire.REQUEST:
                raise self._failure(data[at:] + self._from_chip.read())
            at += _EVENT.size
            while len(data) - at < size:
                data, at = data[at:] + self._read(b""), 0
            yield kind, time_us, number, data[at : at + size]
            at += size
            if kind <= wire.HALT:
                return

    def _read(self, unparsed: bytes) -> bytes:
        self._waits += 1
        self._waiting = True
        data = os.read(self._from_chip.fileno(), 16384)
        self._waiting = False
        if not data:
            raise self._failure(unparsed)
        return data

    def _failure(self, complaint: bytes) -> OperationError:
        if self._spinning:
            return OperationError("the firmware loops without ever touching the clock or a pin")
        text = (self._console.read_bytes()[-1000:] + complaint).decode(errors="replace")
        return OperationError(f"the simulator's MicroPython ended: {text.strip()}")

    def stop(self) -> None:
        self._stopped.set()
        self._child.kill()
        self._child.wait()
        self._to_chip.close()
        self._from_chip.close()
