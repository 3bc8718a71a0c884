"""The real drivers, gauge and loop on the simulated board."""

from pathlib import Path

import pytest

from boltcore.formats.records import KIND_EVENT
from evenbolt.device.boards import load_board
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.rig import Ramp, pull

MAIN = Path(__file__).with_name("recording_main.py").read_text()
FAULT_NAMES = (
    None,
    "missing",
    "slow rate",
    "bridge",
    "saturated",
    "uncalibrated",
    "no zero",
    "zero shifted",
)


class Rig(VirtualWrench):
    def pull(self, torque_nm, pace_nm_s=100.0):
        pull(self, torque_nm, pace_nm_s)

    def forget(self):
        self.execute("ui.count = ui.fault_bits = 0")

    def torques_nm(self):
        return [mnm / 1000 for mnm in self.evaluate("list(ui.torques[: ui.count])")]

    def record(self, seconds):
        self.forget()
        self.run(seconds)
        return self.torques_nm()

    def reading_nm(self):
        torques = self.record(0.3)
        return sum(torques) / len(torques)

    @property
    def fault(self):
        return FAULT_NAMES[self.evaluate("device.gauge.fault")]

    def faults_seen(self):
        bits = self.evaluate("ui.fault_bits")
        return {name for code, name in enumerate(FAULT_NAMES) if name and bits >> code & 1}

    def logged_events(self):
        """(code, text) of each event in the log."""
        self.execute(
            "from boltcore.formats.packing import unpack\n"
            "entries = list(device.store.entries())\n"
            f"ui.events = [unpack(item.payload) for item in entries if item.kind == {KIND_EVENT}]"
        )
        return [(code, text) for code, _, text, *_ in self.evaluate("ui.events")]


@pytest.fixture
def rig():
    """`rig(clock="gpio", seed=3, ...)` gives a wrench that has had time to start."""
    made = []

    def make(board="esp32-s3", clock="spi", torque_nm=0.0, changes=(), **options):
        board = load_board(board).model_copy(update={"hx711_clock": clock, **dict(changes)})
        made.append(Rig(board, handle=Ramp(torque_nm), files={"/main.py": MAIN}, **options))
        made[-1].run_until(lambda: made[-1].stats.passes)
        made[-1].run(1.7)
        assert "Traceback" not in made[-1].console
        return made[-1]

    yield make
    for wrench in made:
        wrench.close()
