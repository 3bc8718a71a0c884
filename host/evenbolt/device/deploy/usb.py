"""A board on a USB cable, reached through mpremote's raw REPL."""

import ast
import contextlib
import errno
import io
import struct
from collections.abc import Iterator
from typing import Any

import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports

from evenbolt.errors import OperationError

# Espressif's own USB, and the three makers of the usual serial bridges.
_BOARD_VENDORS = {0x303A, 0x10C4, 0x1A86, 0x0403}
_REPL_ATTEMPTS = 3  # opening the port restarts some boards, which then miss the first Ctrl-C
_REPL_WAIT_S = 3
_SILENCE_S = 30


class NoMicroPythonError(OperationError):
    """The port opens, but no MicroPython answers on it."""


class UsbBoard:
    def __init__(self, port: str, transport: SerialTransport) -> None:
        self.port = port
        self.transport = transport

    def run(self, code: str, timeout_s: float = _SILENCE_S) -> str:
        """Run code on the board and return what it printed."""
        printed, complaint = self.transport.exec_raw(code, timeout=timeout_s)
        if complaint:
            raise TransportExecError(printed, complaint.decode(errors="replace"))
        return str(printed.decode(errors="replace"))

    def evaluate(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").strip())


def find_port() -> str:
    usb_ports = [port for port in list_ports.comports() if port.vid is not None]
    likely = [port for port in usb_ports if port.vid in _BOARD_VENDORS] or usb_ports
    if not likely:
        raise OperationError(
            "no USB serial port found; plug the wrench in with a cable that carries data, "
            "or name the port with --port"
        )
    if len(likely) > 1:
        names = ", ".join(sorted(port.device for port in likely))
        raise OperationError(f"several serial ports could be the wrench ({names}); use --port")
    return likely[0].device


def _unopenable(port: str, error: BaseException | None) -> OperationError:
    # pyserial keeps the errno on POSIX; on Windows it leaves only the text.
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        cause = "is busy; close the program that has it open, such as a serial monitor"
    elif code in (errno.EACCES, errno.EPERM):
        cause = "needs permission; join its group (dialout or uucp), then log in again"
    elif code == errno.ENOENT or "FileNotFoundError" in text:
        cause = "does not exist; check the cable and the name"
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


def _enter_repl(port: str, transport: SerialTransport) -> None:
    for _ in range(_REPL_ATTEMPTS):
        # On failure mpremote prints what it received, which would spoil --json.
        with contextlib.suppress(TransportError), contextlib.redirect_stdout(io.StringIO()):
            transport.enter_raw_repl(timeout_overall=_REPL_WAIT_S)
            return
    raise NoMicroPythonError(
        f"no MicroPython answers on {port}; install it with 'evenbolt flash --image FILE'"
    )


@contextlib.contextmanager
def connect(port: str | None = None) -> Iterator[UsbBoard]:
    """Stop the firmware, lend out the board with the firmware importable, then restart it."""
    port = port or find_port()
    transport = _open(port)
    try:
        _enter_repl(port, transport)
        board = UsbBoard(port, transport)
        board.run(
            "import os,sys\nsys.path.insert(0,'/app' if 'app' in os.listdir('/') else '/app.old')"
        )
        yield board
    except TransportExecError as error:
        last_line = error.error_output.strip().rpartition("\n")[2]
        raise OperationError(f"the board on {port} reported {last_line}") from None
    except (TransportError, serial.SerialException, ConnectionError, struct.error):
        raise OperationError(
            f"lost the board on {port}; check the cable and run the command again"
        ) from None
    finally:
        with contextlib.suppress(TransportError, OSError, struct.error):
            if transport.in_raw_repl:
                transport.exec_raw_no_follow(
                    "import machine,time\ntime.sleep_ms(50)\nmachine.reset()"
                )
        with contextlib.suppress(OSError):
            transport.close()
