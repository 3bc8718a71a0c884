"""MicroPython's serial console, as far as mpremote uses it: Ctrl-C, the raw REPL and raw paste."""

import struct

from evenbolt.sim.wrench import VirtualWrench

_CTRL_A, _CTRL_B, _CTRL_C, _CTRL_D = 1, 2, 3, 4
_PASTE_REQUEST = b"\x05A"
_PASTE_WINDOW_BYTES = 128
_RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
_PROMPT = b"\r\n>>> "
_SECONDS_PER_BYTE = 10 / 115200


class Repl:
    """Give it what the PC types, step the wrench, and take what the board answers."""

    def __init__(self, wrench: VirtualWrench) -> None:
        self.executing = False  # a command from the PC
        self._wrench = wrench
        self._ready = self._raw = self._pasting = False
        self._typed = bytearray()
        self._line = bytearray()
        self._answer = bytearray()
        self._console_at = wrench.chip.console_file.stat().st_size
        wrench.listen("repl_ready", self._on_ready)
        wrench.listen("repl_done", self._on_done)
        wrench.reset_observers.append(self._on_reset)

    @property
    def awaited(self) -> bool:
        """The PC is waiting for the board."""
        return self.executing or (not self._ready and (self._raw or bool(self._typed)))

    def type(self, data: bytes) -> None:
        chip = self._wrench.chip
        if not chip.process and not self._raw:
            return  # off, asleep, or still in the boot ROM
        if _CTRL_C in data and not self._ready:
            self._wrench.send("interrupt", b"")
            data = data.replace(bytes([_CTRL_C]), b"")
        self._typed += data

    def answer(self) -> bytes:
        taken = 0
        while self._ready and taken < len(self._typed):
            self._take(self._typed[taken])
            taken += 1
        del self._typed[:taken]
        self._copy_console()
        answer, self._answer = bytes(self._answer), bytearray()
        return answer

    def _take(self, byte: int) -> None:
        if self._pasting:
            self._paste(byte)
        elif byte == _CTRL_A and self._line == _PASTE_REQUEST:
            self._line.clear()
            self._pasting = True
            self._answer += b"R\x01" + struct.pack("<H", _PASTE_WINDOW_BYTES) + b"\x01"
        elif byte in (_CTRL_A, _CTRL_B):
            self._line.clear()
            self._raw = byte == _CTRL_A
            self._wrench.boot_config["run_main"] = not self._raw
            self._answer += b"\r\n" + _RAW_BANNER if self._raw else _PROMPT
        elif byte == _CTRL_C:
            self._line.clear()
        elif byte == _CTRL_D:
            self._answer += b"OK" if self._raw else b""
            if self._line:
                self._execute()
            else:
                self._answer += b"\r\n"
                self._wrench.stop_chip("soft")
        elif self._raw:
            self._line.append(byte)

    def _paste(self, byte: int) -> None:
        if byte == _CTRL_C:
            self._line[:] = b"raise KeyboardInterrupt"
        if byte in (_CTRL_C, _CTRL_D):
            self._pasting = False
            self._answer.append(_CTRL_D)
            self._execute()
            return
        self._line.append(byte)
        if len(self._line) % _PASTE_WINDOW_BYTES == 0:
            self._answer.append(1)

    def _execute(self) -> None:
        source, self._line = bytes(self._line), bytearray()
        self._wrench.run(len(source) * _SECONDS_PER_BYTE)
        if self._ready:  # else the watchdog bit meanwhile
            self._ready, self.executing = False, True
            self._wrench.send("repl", source)

    def _copy_console(self) -> None:
        with self._wrench.chip.console_file.open("rb") as console:
            console.seek(self._console_at)
            printed = console.read()
        self._console_at += len(printed)
        self._answer += printed.replace(b"\n", b"\r\n")

    def _on_ready(self, _payload: bytes, _time_s: float) -> None:
        if not self.executing and not self._ready:
            self._copy_console()
            self._ready = True
            self._answer += _RAW_BANNER if self._raw else _PROMPT

    def _on_done(self, traceback: bytes, _time_s: float) -> None:
        self._copy_console()
        self._ready, self.executing = True, False
        self._answer += b"\x04" + traceback.replace(b"\n", b"\r\n") + b"\x04>"

    def _on_reset(self, cause: str) -> None:
        self._copy_console()
        if cause == "soft":
            self._answer += (b"\x04\x04" if self.executing else b"") + b"MPY: soft reboot\r\n"
        else:
            self._raw = False
            self._typed.clear()
        self._line.clear()
        self._ready = self._pasting = self.executing = False
