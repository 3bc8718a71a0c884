"""The real mpremote against the simulated board's serial port."""

import socket
from contextlib import contextmanager

import pytest
import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport

from evenbolt.sim.usb import UsbPort
from evenbolt.sim.wrench import VirtualWrench


@contextmanager
def raw_repl(wrench, wait_s=30, **pose):
    with UsbPort(wrench, **pose) as port:
        transport = SerialTransport(port.url, timeout=30)
        try:
            transport.enter_raw_repl(timeout_overall=wait_s)
            yield transport, port
        finally:
            transport.serial.close()


@pytest.mark.parametrize("raw_paste", [True, False])
def test_it_interrupts_the_firmware_copies_and_runs(raw_paste):
    content = bytes(range(256)) * 3
    with VirtualWrench() as wrench:
        wrench.wait_ready()
        with raw_repl(wrench) as (transport, _):
            transport.use_raw_paste = raw_paste
            transport.fs_writefile("/copied", content)
            assert transport.exec("import sys; print(sys.platform)") == b"esp32\r\n"
            assert not transport.eval("'wrench.loop' in sys.modules")
            with pytest.raises(TransportExecError, match="ZeroDivisionError"):
                transport.exec("1 // 0")
        assert "KeyboardInterrupt" in wrench.console
        assert wrench.read_file("/copied") == content


def test_a_watchdog_left_running_bites_in_the_repl():
    main = "import machine, time\nw = machine.WDT(timeout=60000)\nwhile 1: time.sleep(1); w.feed()"
    with VirtualWrench(firmware=False, files={"/main.py": main}) as wrench:
        with raw_repl(wrench):
            pass
        wrench.run(61)
        assert [cause for _, cause in wrench.resets] == ["soft", "watchdog"]


def test_it_can_pose_as_another_board():
    with (
        VirtualWrench(firmware=False) as wrench,
        raw_repl(wrench, version=(1, 19, 1), platform="rp2") as (transport, _),
    ):
        transport.exec("import sys")
        assert transport.eval("(sys.platform, sys.implementation.version[:2])") == ("rp2", (1, 19))


def test_without_micropython_there_is_no_repl():
    with (
        VirtualWrench(firmware=False) as wrench,
        pytest.raises(TransportError, match="could not enter"),
        raw_repl(wrench, wait_s=0.3, micropython=False),
    ):
        pass


def test_a_pulled_cable_breaks_a_copy():
    with VirtualWrench(firmware=False) as wrench:
        with raw_repl(wrench) as (transport, port):
            port.pull_cable(after_bytes=1000, cut_power=True)
            with pytest.raises(serial.SerialException):
                transport.fs_writefile("/copied", b"x" * 4000)
        assert wrench.state == "off"
        assert wrench.read_file("/copied") == b""


AT_THE_REPL = b"\r\x03\r\x01open('/planted','w').close()\x04"


@pytest.mark.parametrize(
    "start",
    [
        b"POST / HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: text/plain\r\n\r\n",
        b"\x16\x03\x01\x02\x00",  # TLS
        b"\x00\x03\x00\x40\x21\x12\xa4\x42",  # STUN
    ],
)
def test_what_a_browser_sends_never_reaches_the_repl(start):
    with VirtualWrench(firmware=False) as wrench, UsbPort(wrench) as port:
        address = ("127.0.0.1", int(port.url.rpartition(":")[2]))
        with socket.create_connection(address, 30) as idle:
            with socket.create_connection(address, 30) as page:
                page.sendall(start + AT_THE_REPL)
                assert page.recv(100) == b""
            assert port.received_bytes == 0
            # A caller that says nothing does not keep the port from a terminal.
            with socket.create_connection(address, 30) as terminal, terminal.makefile("rb") as echo:
                terminal.sendall(AT_THE_REPL)
                assert any(b"raw REPL" in line for line in echo)
            idle.shutdown(socket.SHUT_WR)
