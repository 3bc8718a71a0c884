"""A board on a USB cable, reached through mpremote's raw REPL."""

import ast
import contextlib
import errno
import io
import struct
import time
from collections.abc import Iterator
from typing import Any

import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from evenbolt.device.deploy.ports import Port
from evenbolt.errors import OperationError

_REPL_ATTEMPTS = 3  # opening the port restarts some boards, which then miss the first Ctrl-C
_REPL_WAIT_S = 3
_RESET_PULSE_S = 0.1
_RETRY_S = 0.3
_SILENCE_S = 30
_PORT_GONE = (errno.EIO, errno.ENXIO, errno.ENODEV)
_LINE_ERRORS = (TransportError, serial.SerialException, ConnectionError, struct.error)
_FIND_FIRMWARE = "import os,sys\nsys.path[:]=['/app' if 'app' in os.listdir('/') else '/app.old']"


class NoMicroPythonError(OperationError):
    """The port opens, but no MicroPython answers on it."""


class UsbBoard:
    def __init__(self, port: str, transport: SerialTransport) -> None:
        self.port = port
        self.transport = transport
        self.restarts = True  # when it is handed back

    def run(self, code: str, timeout_s: float = _SILENCE_S) -> str:
        """Run code on the board and return what it printed."""
        printed, complaint = self.transport.exec_raw(code, timeout=timeout_s)
        if complaint:
            raise TransportExecError(printed, complaint.decode(errors="replace"))
        return str(printed.decode(errors="replace"))

    def start_afresh(self) -> None:
        """Forget every module that was imported, by a soft reset."""
        with contextlib.redirect_stdout(io.StringIO()):
            self.transport.enter_raw_repl()
        self.run(_FIND_FIRMWARE)

    def evaluate(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").strip())


def _unopenable(port: str, error: BaseException | None) -> OperationError:
    # pyserial keeps the errno on POSIX; on Windows it leaves only the text.
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        cause = "is busy; close the program that has it open, such as a serial monitor"
    elif code in (errno.EACCES, errno.EPERM):
        cause = "needs permission; join its group (dialout or uucp), then log in again"
    elif code == errno.ENOENT or "FileNotFoundError" in text:
        cause = "does not exist; check the cable and the name, and wake the wrench with OK"
    else:
        cause = f"cannot be opened: {text}"
    return OperationError(f"the port {port} {cause}")


def _open(port: str) -> SerialTransport:
    try:
        return SerialTransport(port, timeout=_SILENCE_S)
    except TransportError:
        pass
    except ValueError as error:
        raise _unopenable(port, error) from None
    # mpremote does not pass the cause on, so ask again.
    try:
        serial.serial_for_url(port, exclusive=True).close()
    except OSError as error:
        raise _unopenable(port, error) from None
    raise OperationError(f"the port {port} did not open; try again")


def _pulse_reset(line: serial.Serial) -> None:
    """RTS without DTR pulls a DevKit's reset pin, which also ends deep sleep."""
    with contextlib.suppress(OSError):  # a port without these lines
        line.dtr, line.rts = False, True
        time.sleep(_RESET_PULSE_S)
        line.rts = False


def _enter_repl(port: Port, transport: SerialTransport) -> None:
    for attempt in range(_REPL_ATTEMPTS):
        # On failure mpremote prints what it received, which would spoil --json.
        with contextlib.suppress(TransportError), contextlib.redirect_stdout(io.StringIO()):
            transport.enter_raw_repl(timeout_overall=_REPL_WAIT_S)
            return
        if not attempt and not port.is_native:
            _pulse_reset(transport.serial)
    raise NoMicroPythonError(
        f"no MicroPython answers on {port.name}; the wrench may be asleep: press OK or the "
        "board's reset button, and run the command again"
    )


@contextlib.contextmanager
def _naming_errors(port: str) -> Iterator[None]:
    try:
        yield
    except TransportExecError as error:
        last_line = error.error_output.strip().rpartition("\n")[2]
        raise OperationError(f"the board on {port} reported {last_line}") from None
    except (*_LINE_ERRORS, OSError) as error:
        if isinstance(error, _LINE_ERRORS) or (error.errno in _PORT_GONE and not error.filename):
            raise OperationError(
                f"lost the board on {port}; check the cable and run the command again"
            ) from None
        raise


def _close(transport: SerialTransport) -> None:
    with contextlib.suppress(OSError):
        transport.close()
    with contextlib.suppress(OSError):  # a port that has gone refuses the first, and stays open
        transport.serial.close()


def _reach(port: Port, wait_s: float) -> SerialTransport:
    deadline_s = time.monotonic() + wait_s
    while True:
        if wait_s:
            port.follow()
        try:
            with contextlib.ExitStack() as on_failure, _naming_errors(port.name):
                transport = _open(port.name)
                on_failure.callback(_close, transport)
                _enter_repl(port, transport)
                on_failure.pop_all()
            return transport
        except OperationError:
            if time.monotonic() >= deadline_s:
                raise
        time.sleep(_RETRY_S)


@contextlib.contextmanager
def connect(port: Port | str | None = None, wait_s: float = 0) -> Iterator[UsbBoard]:
    """Wake and stop the firmware, lend out the board with it importable, then restart it.

    `wait_s` is for a board that has just been reset.
    """
    port = port if isinstance(port, Port) else Port(port)
    transport = _reach(port, wait_s)
    board = UsbBoard(port.name, transport)
    try:
        with _naming_errors(port.name):
            board.run(_FIND_FIRMWARE)
            yield board
    finally:
        with contextlib.suppress(*_LINE_ERRORS, OSError):
            if board.restarts:
                transport.exec_raw_no_follow(
                    "import machine,time\ntime.sleep_ms(50)\nmachine.reset()"
                )
        _close(transport)
