"""The simulated board's USB cable: a loopback port that mpremote opens as `socket://…`."""

import select
import socket
import threading
from typing import Self

from evenbolt.sim.repl import Repl
from evenbolt.sim.wrench import VirtualWrench

_IDLE_S = 0.02
# What an ESP32 with empty flash prints, over and over.
_ROM_COMPLAINT = b"invalid header: 0xffffffff\r\n"


class UsbPort:
    """Within `with`, a thread runs the wrench: at full speed while the PC waits, else in real time.

    Hold `lock` to touch the wrench meanwhile. A caller that steps the wrench itself calls `serve`
    instead of entering. The arguments make the board pose as something else from its next boot.
    """

    def __init__(
        self,
        wrench: VirtualWrench,
        *,
        micropython: bool = True,
        version: tuple[int, int, int] | None = None,
        platform: str | None = None,
        machine: str | None = None,
    ) -> None:
        self.lock = threading.RLock()
        self.received_bytes = 0
        self._wrench = wrench
        self._repl = Repl(wrench) if micropython else None
        pose = {"version": version, "platform": platform, "machine": machine}
        wrench.boot_config.update({key: value for key, value in pose.items() if value})
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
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
        self._listener.close()

    def pull_cable(self, after_bytes: int = 0, cut_power: bool = False) -> None:
        """Break the connection once the PC has sent this much more. The PC may connect again."""
        self._pull_at_bytes = self.received_bytes + after_bytes
        self._pull_cuts_power = cut_power

    def serve(self) -> None:
        """Move bytes both ways, without waiting and without stepping the wrench."""
        typed = self._receive()
        self.received_bytes += len(typed)
        if self._pull_at_bytes is not None and self.received_bytes >= self._pull_at_bytes:
            self._pull_at_bytes, typed = None, b""
            self._hang_up()
            if self._pull_cuts_power:
                self._wrench.power_off()
        if self._repl:
            self._repl.type(typed)
            self._send(self._repl.answer())
        elif typed:
            self._send(_ROM_COMPLAINT)
        if self._wrench.state == "off":
            self._hang_up()

    def _readable(self, timeout_s: float) -> bool:
        return bool(select.select([self._pc or self._listener], [], [], timeout_s)[0])

    def _receive(self) -> bytes:
        if not self._readable(0):
            return b""
        if self._pc is None:
            self._pc = self._listener.accept()[0]
            self._pc.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return b""
        try:
            typed = self._pc.recv(65536)
        except OSError:
            typed = b""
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
                    booting = self._wrench.state == "running" and not self._wrench.chip.process
                    # Over a real cable the PC is never this quick, so it waits out the boot ROM.
                    if not booting:
                        self.serve()
                    hurry = booting or (self._repl is not None and self._repl.awaited)
                if hurry or not self._readable(_IDLE_S):
                    with self.lock:
                        self._wrench.step(1 if hurry else _IDLE_S)
        except Exception as error:
            self._failure = error
            self._hang_up()
