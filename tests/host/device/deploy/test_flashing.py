"""`evenbolt flash --image` never loses a wrench's data: through the real mpremote, to stand-ins."""

import contextlib
import struct
import time
from types import SimpleNamespace

import pytest
from serial.urlhandler import protocol_socket

from evenbolt.device.deploy import flashing, micropython_image, ports, saved_data, update, usb
from evenbolt.errors import OperationError
from evenbolt.sim.esptool import Esptool
from evenbolt.sim.parts import flash
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.wrench import VirtualWrench

# What the files hold does not matter here, and few copy faster than many.
DATA = {"/data/calibration": b"counts", "/data/log/1": bytes(range(256)) * 5}
FIRMWARE = {"/main.py": b"", "/app/board.json": b"{}"}
SLEEPER = "import machine\nif machine.reset_cause() == 1: machine.deepsleep()"


def image_file(tmp_path, chip_id=9, size_code=2, partition_end=0x200000, magic=b"\xaa\x50"):
    header = bytes([0xE9, 0, 0, size_code << 4]) + bytes(8) + bytes([chip_id])
    table = struct.pack("<2s2xII16s4x", magic, 0x10000, partition_end - 0x10000, b"factory")
    path = tmp_path / "micropython.bin"
    path.write_bytes(header.ljust(0x8000, b"\0") + table)
    return path


@pytest.fixture
def bench(evenbolt, monkeypatch, tmp_path):
    monkeypatch.setattr("evenbolt.device.deploy.build.firmware_files", lambda *_, **__: FIRMWARE)
    monkeypatch.setattr(update, "open_log", id)
    monkeypatch.setattr(ports, "_LEAVE_S", 0.05)
    monkeypatch.setattr(protocol_socket, "time", SimpleNamespace(sleep=id))  # 0.3 s at each close
    eager = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: time.sleep(0.001))
    monkeypatch.setattr("mpremote.transport_serial.time", eager)
    with contextlib.ExitStack() as stack:

        def make(files=DATA, flash_mb=4, **options):
            wrench = stack.enter_context(VirtualWrench(firmware=False, files=files))
            wrench.run(0.6)
            port = stack.enter_context(UsbPort(wrench, **options))
            esptool = Esptool(port, flash_mb)
            monkeypatch.setattr(micropython_image, "subprocess", SimpleNamespace(run=esptool))
            monkeypatch.setattr(ports.list_ports, "comports", port.listing)
            enter = usb.SerialTransport.enter_raw_repl

            def enter_without_a_vain_wait(transport, timeout_overall):
                answers = port.micropython and wrench.state == "running"
                enter(transport, timeout_overall=30 if answers else 0.02)

            monkeypatch.setattr(usb.SerialTransport, "enter_raw_repl", enter_without_a_vain_wait)

            def run(*args, **image):
                args = ("--image", image_file(tmp_path, **image), *args)
                return evenbolt("flash", "--board", "esp32-s3", *args)

            def files_now():
                with port.lock:
                    return flash.read_files(wrench.flash_image())

            save = ("--save", tmp_path / "data.zip")
            return SimpleNamespace(port=port, esptool=esptool, run=run, files=files_now, save=save)

        yield make


@pytest.mark.parametrize("native", [False, True])
def test_the_data_is_carried_over_the_erase(bench, native):
    board = bench(native=native)
    first_name = board.port.url
    result = board.run(*board.save, "--json").json
    assert board.files() == DATA | FIRMWARE
    assert board.esptool.commands == ["flash-id", "write-flash"]
    assert (result["port"] != first_name) == native
    assert saved_data.read_saved_data(board.save[1])["calibration"] == b"counts"


def test_nothing_is_erased_unasked_and_no_file_is_replaced(bench):
    board = bench()
    unasked = board.run()
    assert (unasked.status, "--save FILE" in unasked.err) == (2, True)
    board.save[1].write_text("mine")
    assert "exists already" in board.run(*board.save).err
    assert (board.esptool.commands, board.save[1].read_text()) == ([], "mine")
    assert board.run("--erase").status == 0
    assert board.files() == FIRMWARE


def test_restore_never_replaces_other_data(bench, evenbolt):
    board = bench()
    assert board.run(*board.save, "--erase").status == 0
    assert board.files() == FIRMWARE
    restore = ("flash", "--board", "esp32-s3", "--restore", board.save[1])
    assert evenbolt(*restore).status == 0
    assert board.files() == DATA | FIRMWARE
    with usb.connect() as wrench:
        wrench.transport.fs_writefile("/data/log/1", b"newer")
    assert "has data of its own" in evenbolt(*restore).err


def test_a_sleeping_wrench_is_woken_by_its_reset_line(bench, monkeypatch):
    board = bench({**DATA, "/main.py": SLEEPER})

    def drive(line):
        if line.rts and not line.dtr:
            with board.port.lock:
                board.port.wrench.reset()

    monkeypatch.setattr(protocol_socket.Serial, "_update_rts_state", drive)
    with usb.connect() as wrench:
        assert wrench.evaluate("os.listdir('/data')") == ["calibration", "log"]


def test_without_that_line_no_advice_erases_and_esptool_wakes_it(bench, evenbolt):
    board = bench({**DATA, "/main.py": SLEEPER})
    advice = evenbolt("sync", "--usb").err
    assert "asleep" in advice and "flash" not in advice
    assert board.run(*board.save).status == 0
    assert board.files().items() >= DATA.items()


def test_a_wrench_started_with_boot_held_is_saved_and_runs_again(bench):
    board = bench(native=True)
    board.esptool.hold_boot()
    while not board.port.listing():
        time.sleep(0.05)
    assert board.run(*board.save).status == 0
    assert board.files() == DATA | FIRMWARE


def test_a_chip_that_the_watchdog_leaves_in_its_rom_is_reset_the_other_way(bench, monkeypatch):
    monkeypatch.setattr(flashing, "_START_S", 1)
    board = bench(native=True)
    board.esptool.flag_outlasts_watchdog = True
    assert board.run("--erase").status == 0
    assert board.files() == FIRMWARE


def test_a_board_that_stays_silent_is_erased_only_if_it_is_blank(bench, monkeypatch):
    monkeypatch.setattr(flashing, "_START_S", 0.1)
    board = bench(micropython=False)
    refused = board.run()
    assert (refused.status, "--erase" in refused.err) == (1, True)
    assert "write-flash" not in board.esptool.commands
    board.esptool.erase()
    assert board.run().status == 0
    assert board.files() == FIRMWARE


def test_a_flash_that_is_cut_at_each_step_goes_on_and_loses_nothing(bench, monkeypatch):
    """Each run gets one step further than the last, and so starts from what that one left."""
    board = bench()
    cut_steps = []

    def cut_once(owner, name, leaves=None):
        step = getattr(owner, name)

        def once(*args):
            label = (name, args[1] if name == "run" else owner)
            if label in cut_steps or (name == "run" and "os.rename" not in args[1]):
                return step(*args)
            cut_steps.append(label)
            leaves() if leaves else step(*args)
            raise OperationError("cut")

        monkeypatch.setattr(owner, name, once)

    cut_once(saved_data, "fetch_data")
    cut_once(saved_data.Keeping, "keep")
    cut_once(micropython_image.BootLoader, "identify")
    cut_once(micropython_image.BootLoader, "install", lambda: board.esptool.erase(files_too=False))
    cut_once(update, "check_board", board.esptool.erase)  # as a cut in esptool's write leaves it
    cut_once(saved_data, "copy_files")
    cut_once(update, "copy_files")
    cut_once(usb.UsbBoard, "run")
    for _ in range(20):
        outcome = board.run(*board.save)
        if not outcome.status:
            break
        assert "cut" in outcome.err
    assert len(cut_steps) >= 10
    assert board.files() == DATA | FIRMWARE


def test_a_plain_update_finishes_a_flash_that_was_cut_after_the_erase(bench, evenbolt, monkeypatch):
    board = bench()
    with monkeypatch.context() as patch:
        patch.setattr(update, "check_board", lambda *_: board.port.pull_cable())
        assert board.run(*board.save).status == 1
    assert board.files() == {}
    assert evenbolt("flash", "--board", "esp32-s3").status == 0
    assert board.files() == DATA | FIRMWARE


@pytest.mark.parametrize("image", [{"size_code": 3}, {"partition_end": 0x800000}])
def test_an_image_for_more_flash_than_the_board_has_is_refused(bench, image):
    board = bench()
    refused = board.run("--erase", **image)
    assert (refused.status, "needs 8 MB" in refused.err, board.files()) == (1, True, DATA)


@pytest.mark.parametrize(
    ("image", "cause"), [({"chip_id": 0}, "another chip"), ({"magic": b"xx"}, "no partition table")]
)
def test_a_wrong_image_is_refused_before_anything_is_erased(bench, image, cause):
    outcome = bench().run(**image)
    assert (outcome.status, cause in outcome.err) == (2, True)
