"""`evenbolt flash`, through the real mpremote, to the simulated board."""

import errno
import functools
import io
import re

import pytest
import serial

from boltcore.formats.job import Job, Joint
from evenbolt.device.boards import load_board
from evenbolt.device.deploy import update, usb
from evenbolt.device.deploy.build import firmware_files, firmware_sources
from evenbolt.sim.logbook import describe, read_log
from evenbolt.sim.parts import flash
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import CALIBRATION_PATH, VirtualWrench
from tools.soak.rig import leave_free

JOB = Job("Pair", Joint("M12x1.75", "10.9", 85_000), 2)

files_in = functools.lru_cache(1)(flash.read_files)


def below(image, folder):
    return {
        path.removeprefix(folder): content
        for path, content in files_in(image).items()
        if path.startswith(folder + "/")
    }


def app_of(files):
    return {path.removeprefix("/app"): data for path, data in files.items() if path != "/main.py"}


def started(image):
    with VirtualWrench(flash_image=image, firmware=False) as wrench:
        wrench.run(1)
        return wrench.console.strip()


def small_firmware(name):
    """Each starts from a module of another name, as two releases may."""
    main = re.sub(rb"from \w+ import start", f"from {name} import start".encode(), real_main())
    return {"/main.py": main, f"/app/{name}.py": f"def start(): print({name!r})".encode()}


def real_main():
    return firmware_files(load_board())["/main.py"]


def test_the_files_deployed_to_a_blank_board_run_a_job(evenbolt):
    with VirtualWrench() as other:
        data = {CALIBRATION_PATH: other.read_file(CALIBRATION_PATH), **job_files(JOB)}
    with VirtualWrench(firmware=False, files={**data, "/main.py": "print('mine')"}) as wrench:
        with UsbPort(wrench) as port:
            result = evenbolt("flash", "--board", "esp32-s3", "--port", port.url, "--json").json
        assert result["files"] == len(firmware_files(load_board()))
        assert wrench.read_file("/main.before-evenbolt.py") == b"print('mine')"
        assert not [path for path in below(wrench.flash_image(), "/app") if path.endswith(".py")]
        wrench.run(3)
        done = tighten(wrench, JOB, head_for(JOB, 1, world="sharp"), seed=1)
        assert done.forces_n == pytest.approx([36_100] * 2, rel=0.07)
        assert describe(read_log(wrench.flash_image())[-1]) == "end completed"


def test_a_cut_at_any_file_or_step_leaves_one_whole_firmware_and_the_data():
    old, new = small_firmware("old"), {**small_firmware("new"), "/app/assets/added": b"new"}
    images = []
    with VirtualWrench(firmware=False, files={**old, **job_files(JOB)}) as wrench:
        data = below(wrench.flash_image(), "/data")
        with UsbPort(wrench) as port, usb.connect(port.url) as board:
            run = board.run

            def run_after_a_snapshot(code):
                with port.lock:
                    images.append((code, wrench.flash_image()))
                return run(code)

            update.load_helpers(board)
            board.run = run_after_a_snapshot
            update.install_firmware(board, new)
            board.run("pass")

    distinct = {image: next_step for next_step, image in images}
    assert len(distinct) > 10
    running = [started(image) for image in distinct]
    assert running == sorted(running, reverse=True), list(distinct.values())
    assert set(running) == {"old", "new"}
    assert all(below(image, "/data") == data for image in distinct)
    assert files_in(images[-1][1]) == {**new, **job_files(JOB)}


def shrink_the_firmware(monkeypatch):
    """Where the files' content does not matter, two copy faster than a hundred."""
    files = {"/main.py": b"", "/app/board.json": b"{}"}
    monkeypatch.setattr("evenbolt.device.deploy.build.firmware_files", lambda *_, **__: files)
    monkeypatch.setattr(update, "open_log", id)


def test_after_a_pulled_cable_the_wrench_starts_and_the_update_can_be_repeated(
    evenbolt, monkeypatch
):
    with VirtualWrench("esp32") as wrench, UsbPort(wrench) as port:
        port.pull_cable(after_bytes=30_000, cut_power=True)
        cut = evenbolt("flash", "--board", "esp32", "--port", port.url)
        assert (cut.status, "check the cable" in cut.err) == (1, True)
        with port.lock:
            wrench.power_on()
            wrench.wait_ready()
            assert below(wrench.flash_image(), "/app.new")
        shrink_the_firmware(monkeypatch)
        assert evenbolt("flash", "--board", "esp32", "--port", port.url).status == 0
        assert not below(wrench.flash_image(), "/app.new")


def test_a_file_that_arrives_damaged_stops_the_update(evenbolt, monkeypatch):
    write = usb.SerialTransport.fs_writefile
    monkeypatch.setattr(
        usb.SerialTransport,
        "fs_writefile",
        lambda self, path, data, **_: write(self, path, data[1:]),
    )
    with VirtualWrench() as wrench, UsbPort(wrench) as port:
        outcome = evenbolt("flash", "--board", "esp32-s3", "--port", port.url)
        assert (outcome.status, "did not arrive whole" in outcome.err) == (1, True)
        assert below(wrench.flash_image(), "/app") == app_of(firmware_files(load_board()))


@pytest.mark.parametrize("free_blocks", [60, 3])
def test_without_room_the_update_changes_nothing(evenbolt, free_blocks):
    with VirtualWrench() as started:
        started.wait_ready()
        image = leave_free(started.flash_image(), free_blocks)
    with VirtualWrench(flash_image=image, firmware=False) as wrench, UsbPort(wrench) as port:
        outcome = evenbolt("flash", "--board", "esp32-s3", "--port", port.url)
        assert (outcome.status, "run 'evenbolt sync' first" in outcome.err) == (1, True)
        assert not below(wrench.flash_image(), "/app.new")


@pytest.mark.parametrize(
    ("pose", "cause"),
    [
        ({"machine": "Generic ESP32C3 module with ESP32C3"}, "is esp32c3, but the board"),
        ({"platform": "rp2", "machine": "Pico with RP2040"}, "is rp2040, but the board"),
        ({"version": (1, 24, 1)}, "MicroPython 1.24.1"),
        ({"micropython": False}, "no MicroPython answers"),
    ],
)
def test_an_unfit_board_is_named_and_left_alone(evenbolt, monkeypatch, pose, cause):
    if "micropython" in pose:
        monkeypatch.setattr(usb, "_REPL_WAIT_S", 0.1)
    with VirtualWrench(firmware=False) as wrench, UsbPort(wrench, **pose) as port:
        outcome = evenbolt("flash", "--board", "esp32-s3", "--port", port.url, "--json")
        assert (outcome.status, outcome.out, cause in outcome.err) == (1, "", True)
        assert not below(wrench.flash_image(), "/app.new")


@pytest.mark.parametrize(
    ("code", "cause"), [(errno.EACCES, "needs permission"), (errno.ENOENT, "does not exist")]
)
def test_a_port_that_does_not_open(evenbolt, monkeypatch, code, cause):
    def refuse(*_args, **_options):
        raise serial.SerialException(code, "could not open port")

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    outcome = evenbolt("flash", "--board", "esp32", "--port", "wrench")
    assert (outcome.status, cause in outcome.err) == (1, True)


def test_a_busy_port(evenbolt):
    pty = pytest.importorskip("pty", reason="needs pseudo-terminals")
    ours, theirs = pty.openpty()
    name = pty.os.ttyname(theirs)
    with serial.Serial(name, exclusive=True), io.FileIO(ours), io.FileIO(theirs):
        outcome = evenbolt("flash", "--board", "esp32", "--port", name)
    assert (outcome.status, "is busy" in outcome.err) == (1, True)


@pytest.mark.parametrize("board", [(), ("--board", "esp32")])
def test_every_firmware_file_compiles_for_both_chips(evenbolt, tmp_path, board):
    result = evenbolt("flash", "--build-only", tmp_path / "out", *board, "--json").json
    assert result["board"] == (board[1] if board else "esp32-s3")
    parts = {row.split()[0] for row in (tmp_path / "out/app/lines.txt").read_text().splitlines()}
    assert "wrench_app" in parts
    numbered = (tmp_path / "out/app/parts.bin").read_bytes()
    for part in parts:
        if part[1:].isdigit():
            code = numbered[int.from_bytes(numbered[4 * int(part[1:]) :][:4], "little") :]
        else:
            code = (tmp_path / f"out/app/{part}.mpy").read_bytes()
        assert code[:2] == b"M\x06"
    assert (tmp_path / "out/main.py").is_file()
    assert evenbolt("flash", "--build-only", tmp_path / "plain", "--plain", *board).status == 0
    for name in firmware_sources():
        assert (tmp_path / "plain/app" / name).with_suffix(".mpy").read_bytes()[:2] == b"M\x06"
