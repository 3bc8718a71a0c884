"""What the firmware's benchmarks share: the 32-bit wrench, a job and a handle."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from boltcore.formats.job import RULE_MANUAL, Job, Joint
from boltcore.formats.records import EVENT_ERROR, Event
from evenbolt.device.boards import load_board
from evenbolt.errors import OperationError
from evenbolt.records.database import Database, open_database
from evenbolt.sim.interpreter import NO_32_BIT, Interpreter, find_interpreter_32
from evenbolt.sim.logbook import read_log
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import Instruments, VirtualWrench

FASTEST_RATE_HZ = 94
STOP_HZ = 3000
HEAP_KIB = 109  # what a plain ESP32 has beside Bluetooth
DEVICE_SCRIPTS = Path(__file__).parents[1] / "device"


class Ramp:
    """A handle that moves towards `goal_nm` at a steady pace, and turns at `turn_dps`."""

    def __init__(self, torque_nm: float = 0.0) -> None:
        self.torque_nm = self.goal_nm = torque_nm
        self.angle_deg = self.turn_dps = 0.0
        self.pace_nm_s = 100.0

    def advance(self, dt_s: float) -> None:
        step = self.pace_nm_s * dt_s
        self.torque_nm += max(-step, min(self.goal_nm - self.torque_nm, step))
        self.angle_deg += self.turn_dps * dt_s


def pull(wrench: VirtualWrench, torque_nm: float, pace_nm_s: float = 100.0) -> None:
    """Move the wrench's Ramp to this torque."""
    ramp = wrench.handle
    assert isinstance(ramp, Ramp)
    ramp.goal_nm, ramp.pace_nm_s = torque_nm, pace_nm_s
    wrench.run(abs(torque_nm - ramp.torque_nm) / pace_nm_s + 0.2)


def interpreter_32() -> Interpreter:
    interpreter = find_interpreter_32()
    if interpreter is None:
        raise OperationError(NO_32_BIT)
    return interpreter


def chip_like(**options: Any) -> dict[str, Any]:
    """Arguments for a VirtualWrench with the chip's integers and the fastest converter."""
    return {"interpreter": interpreter_32(), "rate_hz": FASTEST_RATE_HZ, **options}


def small_heap(**options: Any) -> dict[str, Any]:
    """The same for a plain ESP32 with a gyro, which needs the most heap and has the least."""
    board = load_board("esp32").model_copy(update={"gyro": load_board().gyro})
    return chip_like(**{"board": board, "instruments": Instruments(heap_kib=HEAP_KIB), **options})


def head_job(bolts: int, thread: str = "M12x1.75", torque_nm: int = 80) -> Job:
    """As `evenbolt job new` makes it."""
    job = Job("Head", Joint(thread, "10.9", torque_nm * 1000), bolts)
    job.version, job.joints[0].rule = 2, RULE_MANUAL
    return job


def start_job(wrench: VirtualWrench, job: Job, phase: str = "Stage") -> Mechanic:
    """From the home menu to the first page of that phase."""
    mechanic = Mechanic(wrench, head_for(job, 1), 1)
    wrench.wait_ready()
    for item in ("Saved jobs", job.name, "Start"):
        mechanic.choose(item)
        wrench.run(0.5)
    if not mechanic.work(until=lambda page: page.shows(phase)).shows(phase):
        raise OperationError(f"the job ended before '{phase}', at '{mechanic.look()}'")
    return mechanic


def check_sound(wrench: VirtualWrench) -> None:
    """A figure from a wrench that failed or restarted would mean nothing."""
    if "Traceback" in wrench.console or wrench.resets:
        raise OperationError(f"the firmware failed: {wrench.resets} {wrench.console[-800:]}")
    for record in read_log(wrench.flash_image()):
        if isinstance(record, Event) and record.code == EVENT_ERROR:
            raise OperationError(f"the firmware logged an error: {record.text}")


@contextmanager
def watched(
    wrench: VirtualWrench, observer: Callable[[VirtualWrench], object], every_s: float
) -> Iterator[None]:
    usual_s, wrench.slice_s = wrench.slice_s, every_s
    wrench.observers.append(observer)
    try:
        yield
    finally:
        wrench.observers.remove(observer)
        wrench.slice_s = usual_s


@contextmanager
def scratch_database() -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "bench.db")) as db:
        yield db
