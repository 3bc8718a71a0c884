"""The simulated board's USB cable: a loopback port that mpremote opens as `socket://…`."""

import select
import socket
import threading
import time
from typing import Self

from serial.tools.list_ports_common import ListPortInfo

from evenbolt.sim.repl import Repl
from evenbolt.sim.wrench import VirtualWrench

_IDLE_S = 0.02
# What an ESP32 with empty flash prints, over and over.
_ROM_COMPLAINT = b"invalid header: 0xffffffff\r\n"
# Any web page can make a browser call this port, by HTTP, TLS or STUN. None of these starts as a
# terminal does, with Enter or Ctrl-C.
_TERMINAL_STARTS = (b"\r", b"\n", b"\x03")
_MOST_CALLERS = 16
_ESPRESSIF, _SILICON_LABS = 0x303A, 0x10C4
_AWAY_S = 0.3


class UsbPort:
    """Within `with`, a thread runs the wrench: at full speed while the PC waits, else in real time.

    Hold `lock` to touch the wrench meanwhile. A caller that steps the wrench itself calls `serve`
    instead of entering. `version`, `platform` and `machine` hold from the next boot.

    A `native` port is the S3's own. It is gone in deep sleep, leaves at each reset but a soft one,
    and returns under another `url`.
    """

    def __init__(
        self,
        wrench: VirtualWrench,
        *,
        micropython: bool = True,
        native: bool = False,
        version: tuple[int, int, int] | None = None,
        platform: str | None = None,
        machine: str | None = None,
    ) -> None:
        self.lock = threading.RLock()
        self.received_bytes = 0
        self.native = native
        self.micropython = micropython  # False while only the ROM runs
        self.wrench = wrench
        self._repl = Repl(wrench)
        self._returns_at_s = 0.0
        self._callers: list[socket.socket] = []  # connected, and yet to speak
        pose = {"version": version, "platform": platform, "machine": machine}
        wrench.boot_config.update({key: value for key, value in pose.items() if value})
        self._listener: socket.socket | None = None
        self._appear()
        wrench.reset_observers.append(self._on_reset)
        self._pc: socket.socket | None = None
        self._pull_at_bytes: int | None = None
        self._pull_cuts_power = False
        self._closing = threading.Event()
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._closing.set()
        self._thread.join()
        self.close()
        if self._failure:
            raise self._failure

    def close(self) -> None:
        self._hang_up()
        for each in filter(None, [self._listener, *self._callers]):
            each.close()
        self._listener, self._callers = None, []

    def listing(self) -> list[ListPortInfo]:
        """What the PC's list of serial ports would show of this one."""
        entry = ListPortInfo(self.url, skip_link_detection=True)
        entry.vid, entry.location = _ESPRESSIF if self.native else _SILICON_LABS, "1-2:1.0"
        mac = self.wrench.unique_id
        if self.native:
            entry.serial_number = mac.hex() + "0000" if self.micropython else mac.hex(":").upper()
        return [entry] if self._listener else []

    def _appear(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def _on_reset(self, cause: str) -> None:
        if self.native and cause != "soft":
            self.close()
            self._returns_at_s = time.monotonic() + _AWAY_S

    def pull_cable(self, after_bytes: int = 0, cut_power: bool = False) -> None:
        """Break the connection once the PC has sent this much more. The PC may connect again."""
        self._pull_at_bytes = self.received_bytes + after_bytes
        self._pull_cuts_power = cut_power

    def serve(self) -> None:
        """Move bytes both ways, without waiting and without stepping the wrench."""
        is_up = self.wrench.state == "running" and time.monotonic() > self._returns_at_s
        if is_up and not self._listener:
            self._appear()
        typed = self._receive()
        self.received_bytes += len(typed)
        if self._pull_at_bytes is not None and self.received_bytes >= self._pull_at_bytes:
            self._pull_at_bytes, typed = None, b""
            self._hang_up()
            if self._pull_cuts_power:
                self.wrench.power_off()
        if self.micropython:
            self._repl.type(typed)
            self._send(self._repl.answer())
        elif typed:
            self._send(_ROM_COMPLAINT)
        if self.wrench.state == "off":
            self._hang_up()

    def _readable(self, timeout_s: float) -> list[socket.socket]:
        with self.lock:
            watched = [self._pc] if self._pc else [*self._callers, *filter(None, [self._listener])]
        try:
            if watched:
                return select.select(watched, [], [], timeout_s)[0]
        except (OSError, ValueError):
            pass  # a reset from another thread has closed it
        time.sleep(timeout_s)
        return []

    def _receive(self) -> bytes:
        source = next(iter(self._readable(0)), None)
        if source is None:
            return b""
        if source is self._listener:
            self._callers.append(source.accept()[0])
            self._callers[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if len(self._callers) > _MOST_CALLERS:
                self._callers.pop(0).close()
            return b""
        try:
            typed = source.recv(65536)
        except OSError:
            typed = b""
        if source is not self._pc:
            self._callers.remove(source)
            self._pc = source
            typed = typed if typed.startswith(_TERMINAL_STARTS) else b""
        if not typed:
            self._hang_up()
        return typed

    def _send(self, data: bytes) -> None:
        try:
            if self._pc and data:
                self._pc.sendall(data)
        except OSError:
            self._hang_up()

    def _hang_up(self) -> None:
        if self._pc:
            self._pc.close()
            self._pc = None

    def _run(self) -> None:
        try:
            while not self._closing.is_set():
                with self.lock:
                    wrench = self.wrench
                    is_starting = wrench.state == "running" and not wrench.chip.process
                    booting = self.micropython and is_starting
                    # Over a real cable the PC is never this quick, so it waits out the boot ROM.
                    if not booting:
                        self.serve()
                    hurry = booting or (self.micropython and self._repl.awaited)
                if hurry or not self._readable(_IDLE_S):
                    with self.lock:
                        if self.micropython:
                            wrench.step(1 if hurry else _IDLE_S)
        except Exception as error:
            self._failure = error
            self._hang_up()
