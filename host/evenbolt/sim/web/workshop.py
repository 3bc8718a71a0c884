"""All that `evenbolt sim` runs: the bench, its page, its radio and its USB port."""

import contextlib
import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from boltcore.formats.job import Job
from evenbolt.device.boards import Board
from evenbolt.errors import OperationError
from evenbolt.sim.marker import marker_path
from evenbolt.sim.radio.remote import serve
from evenbolt.sim.tightening import job_files
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.web.bench import Bench, View
from evenbolt.sim.web.server import PageServer
from evenbolt.sim.web.stand import example_jobs
from evenbolt.sim.wrench import VirtualWrench

# A longer delay is not made up for: a spurt of time would eat the user's reaction time.
_MOST_CATCH_UP_S = 0.06


@dataclass(frozen=True)
class Workshop:
    bench: Bench
    server: PageServer
    usb: UsbPort | None

    def step(self) -> View:
        wrench = self.bench.wrench
        # Over a real cable the PC is never quick enough to meet the boot ROM.
        if self.usb and (wrench.chip.process or wrench.state != "running"):
            self.usb.serve()
        view = self.bench.step()
        self.server.publish(view)
        return view

    def run(self, stopped: Callable[[], bool]) -> None:
        """In real time, or slower on a PC that cannot keep up."""
        wrench, due_s = self.bench.wrench, time.monotonic()
        while not stopped():
            before_s = wrench.now_s
            self.step()
            now_s = time.monotonic()
            due_s = max(due_s + wrench.now_s - before_s, now_s - _MOST_CATCH_UP_S)
            time.sleep(max(0.0, due_s - now_s))


@contextlib.contextmanager
def open_bench(board: Board, seed: int, job: Job | None = None) -> Iterator[Bench]:
    """A calibrated wrench, with `job` saved ahead of the examples."""
    jobs = [job] if job else []
    examples = example_jobs(board.rated_nm)
    jobs += [example for example in examples if not job or example.name != job.name]
    ((path, _),) = job_files(jobs[0]).items()
    saved = b"".join(job_files(each)[path] for each in jobs)
    with VirtualWrench(board, seed, files={path: saved}) as wrench:
        # A serial number of its own keeps this run's log apart from that of the last one.
        wrench.boot_config["unique_id"] = secrets.token_hex(6)
        yield Bench(wrench, jobs[0], seed)


@contextlib.contextmanager
def _only_one(url: str) -> Iterator[None]:
    """A second wrench would take over the first one's radio link, and strand its records."""
    lock_path = marker_path().with_name("virtual-wrench.lock")
    url_path = lock_path.with_suffix(".url")
    lock_path.parent.mkdir(parents=True, exist_ok=True)
    url_path.touch()
    url_path.chmod(0o600)
    # SQLite's lock works on every system, and ends with its process.
    with contextlib.closing(sqlite3.connect(lock_path, timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise OperationError(f"cannot lock {lock_path}: {error}") from None
            raise OperationError(
                f"a virtual wrench is already running at {url_path.read_text('utf-8')}; "
                "use that one, or stop it with Ctrl-C in its terminal"
            ) from None
        url_path.write_text(url, "utf-8")
        yield


@contextlib.contextmanager
def open_workshop(
    board: Board, seed: int, job: Job | None = None, port: int = 0, private: bool = False
) -> Iterator[Workshop]:
    """Paired with this PC, and at its home menu. Use it from a thread without an event loop.

    A `private` one is closed to the PC's other users: it has no USB port, and a secret address.
    """
    with (
        PageServer(port, private) as server,
        _only_one(server.url),
        open_bench(board, seed, job) as bench,
        serve(bench.wrench),
        contextlib.nullcontext() if private else contextlib.closing(UsbPort(bench.wrench)) as usb,
    ):
        bench.step()  # takes the sounds of pairing, which no page is to play
        with server.serving(bench):
            yield Workshop(bench, server, usb)
