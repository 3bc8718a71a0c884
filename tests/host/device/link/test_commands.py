"""`scan`, `pair`, `sync` and `job send`, as their user runs them. No test uses a real adapter."""

import asyncio
import contextlib
import io
import json
import socket
import threading
import time

import pytest
from bleak.exc import BleakBluetoothNotAvailableError as Unavailable
from bleak.exc import BleakBluetoothNotAvailableReason as Reason
from bleak.exc import BleakDBusError

from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack
from evenbolt.cli.sending import send_job
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.device.link import ble
from evenbolt.errors import OperationError
from evenbolt.records.database import open_database
from evenbolt.sim import adapters
from evenbolt.sim.radio.pairing import open_pairing, passkey_shown
from evenbolt.sim.radio.remote import serve
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import LOG_ID, as_row, data_files, log_files, rows_in

JOB = Job("Head", Joint("M12x1.75", "10.9", 80_000), 17)


@pytest.fixture(autouse=True)
def system_radio(monkeypatch):
    """Stands for the system's adapter: it hears nothing, or fails as `.failure` says."""
    real = ble.BleakScanner

    class Scanner:
        failure = Unavailable("", Reason.NO_BLUETOOTH)

        def __new__(cls, *arguments, **options):
            return real(*arguments, **options) if options else super().__new__(cls)

        async def start(self):
            if Scanner.failure:
                raise Scanner.failure

        async def stop(self):
            pass

    monkeypatch.setattr(ble, "BleakScanner", Scanner)
    return Scanner


@contextlib.contextmanager
def running(wrench, paired=True):
    """The wrench runs in a thread, as it does behind `evenbolt sim`."""
    stop = threading.Event()

    def run():
        while not stop.wait(0.005):
            wrench.step(0.02)

    with serve(wrench, paired):
        thread = threading.Thread(target=run)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (Unavailable("", Reason.NO_BLUETOOTH), "no Bluetooth adapter; plug one in"),
        (Unavailable("", Reason.POWERED_OFF), "switched off; switch it on"),
        (Unavailable("", Reason.DENIED_BY_USER), "allow it"),
        (FileNotFoundError(2, "no system bus"), "no Bluetooth adapter is available"),
        (BleakDBusError("org.freedesktop.DBus.Error.ServiceUnknown", []), "start that service"),
        (TimeoutError(), "does not answer"),
    ],
)
@pytest.mark.parametrize("command", [["sync"], ["sync", "--watch"], ["scan"], ["pair"]])
def test_a_missing_radio_is_named(evenbolt, system_radio, command, failure, words):
    system_radio.failure = failure
    outcome = evenbolt(*command)
    assert (outcome.status, outcome.out) == (1, "")
    assert words in outcome.err and "--usb" in outcome.err


def test_no_wrench_in_range_is_said_within_15_seconds(evenbolt, system_radio, monkeypatch):
    allowed_s = []

    async def hurried(work, timeout):
        allowed_s.append(timeout)
        return await wait_for(work, 0.05)

    wait_for, system_radio.failure = asyncio.wait_for, None
    monkeypatch.setattr(asyncio, "wait_for", hurried)
    outcome = evenbolt("sync")
    assert outcome.status == 1 and "no wrench in range; wake it" in outcome.err
    assert 5 <= sum(allowed_s) < 15
    assert evenbolt("scan", "--json").json == {"wrenches": []}


@pytest.mark.parametrize("flags", [["--usb", "--watch"], ["--watch", "--json"]])
def test_flags_that_exclude_each_other(evenbolt, flags):
    assert evenbolt("sync", *flags).status == 2


def test_the_commands_reach_a_running_virtual_wrench(evenbolt):
    with VirtualWrench(files=log_files(3, 1)) as wrench, running(wrench):
        (seen,) = evenbolt("scan", "--json").json["wrenches"]
        assert seen["simulated"] and seen["name"].endswith(wrench.unique_id[-2:].hex().upper())
        (synced,) = evenbolt("sync", "--json").json["wrenches"]
        assert synced["new_records"] == 17 and synced["wrench_id"].startswith("virtual-")
        assert "(simulated)" in evenbolt("sync", "--wrench", seen["name"][-4:].lower()).out
        assert evenbolt("pair", "--json").json["name"] == send_job(JOB) == seen["name"]
        assert wrench.read_file("/data/jobs") == frame(pack(JOB))
        assert "no Bluetooth adapter" in evenbolt("sync", "--wrench", "Evenbolt-0000").err
    assert not adapters.marker_path().exists()
    with open_database(None) as db:
        assert db.summary(None).simulated


def test_pairing_asks_for_the_passkey_on_the_screen(evenbolt, monkeypatch):
    class Keyboard(io.StringIO):
        def readline(self):
            while not shown:
                time.sleep(0.05)
            return f"{shown[0]:06d}\n"

    def look(_):
        if (passkey := passkey_shown(wrench)) is not None:
            shown.append(passkey)

    shown = []
    monkeypatch.setattr("sys.stdin", Keyboard())
    with VirtualWrench() as wrench:
        open_pairing(wrench)
        wrench.observers.append(look)
        with running(wrench, paired=False):
            refused = evenbolt("sync")
            assert refused.status == 1 and "run 'evenbolt pair'" in refused.err
            assert "Paired with Evenbolt-" in evenbolt("pair").out
            assert evenbolt("sync").status == 0


@pytest.mark.parametrize("left", ["closed port", "someone else's port", "nonsense"])
def test_a_stale_marker_does_not_hide_the_real_radio(evenbolt, monkeypatch, left):
    monkeypatch.setattr(adapters, "_GREETING_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as server:
        marker = {"port": server.getsockname()[1], "greeting": "a", "token": "b", "names": []}
        adapters.marker_path().parent.mkdir(parents=True)
        adapters.marker_path().write_text("[" if left == "nonsense" else json.dumps(marker))
        if left == "closed port":
            server.close()
        assert "no Bluetooth adapter" in evenbolt("sync").err


def test_a_cable_does_the_same(evenbolt):
    with VirtualWrench(files=log_files(20, 2)) as wrench, UsbPort(wrench) as port:
        (synced,) = evenbolt("sync", "--usb", "--port", port.url, "--json").json["wrenches"]
        assert evenbolt("sync", "--port", port.url).out.endswith(("up to date\n", "record\n"))
        send_job(JOB, usb=True, port=port.url)
        with pytest.raises(OperationError, match="refused"):
            send_job(Job("Big", Joint("M24", "10.9", 900_000), 4), port=port.url)
        with port.lock, open_database(None) as db:
            rows = [as_row(entry) for entry in db.entries(synced["wrench_id"], LOG_ID)]
            assert rows == rows_in(data_files(wrench.flash_image()))
            assert wrench.read_file("/data/jobs") == frame(pack(JOB))
    assert synced["simulated"]


def test_a_cable_reaches_the_plain_build_and_skips_the_chips_own_log(evenbolt, monkeypatch):
    run = UsbBoard.run
    noise = "\x1b[0;31mE (1234) i2c: timeout\x1b[0m\r\n"
    monkeypatch.setattr(UsbBoard, "run", lambda *arguments: noise + run(*arguments))
    with VirtualWrench(files=log_files(3, 1), linked=False) as wrench, UsbPort(wrench) as port:
        assert "17 new records" in evenbolt("sync", "--port", port.url).out


def test_a_board_without_the_firmware_is_named(evenbolt):
    with VirtualWrench(firmware=False) as wrench, UsbPort(wrench) as port:
        outcome = evenbolt("sync", "--port", port.url)
    assert outcome.status == 1 and "evenbolt flash" in outcome.err
