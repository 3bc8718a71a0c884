"""The virtual wrench, run on a thread of the app, and a simulated mechanic to work it."""

import contextlib
import queue
import secrets
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TYPE_CHECKING

from boltcore.formats.job import Job
from evenbolt.app.troubles import Trouble
from evenbolt.device.boards import DEFAULT_BOARD, load_board
from evenbolt.errors import InputError, OperationError
from evenbolt.sim.available import require_simulator

if TYPE_CHECKING:
    from evenbolt.sim.web.workshop import Workshop

Progress = Callable[[int, int], None]

_RANDOM_SEEDS = 100_000
_STOP_S = 10.0
_MOST_MENU_DEPTH = 4


class Virtual:
    """The simulator is imported only when it starts, since a PC may not have it."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.url = ""  # of its own page, while it runs
        self.job = Job()  # the first in its list
        self.seed = secrets.randbelow(_RANDOM_SEEDS)
        self._on_change = on_change
        self._thread: threading.Thread | None = None
        self._orders: queue.SimpleQueue[tuple[Progress, Future[Job]] | None] = queue.SimpleQueue()

    def start(self) -> None:
        """Returns once it is at its home menu."""
        if self.url:
            return
        try:
            require_simulator()
        except OperationError:
            raise Trouble(
                "virtual_windows" if sys.platform == "win32" else "virtual_missing"
            ) from None
        started: Future[None] = Future()
        self._orders = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, args=(started,), daemon=True)
        self._thread.start()
        try:
            started.result()
        except OperationError as error:
            raise Trouble("virtual_failed", str(error)) from None

    def stop(self) -> None:
        if self._thread:
            self._orders.put(None)
            self._thread.join(_STOP_S)

    def work(self, progress: Progress) -> Job:
        """Has its first job done, as fast as this PC can, and returns that job."""
        if not self.url:
            raise Trouble("target_gone")
        done: Future[Job] = Future()
        self._orders.put((progress, done))
        try:
            return done.result()
        except (InputError, OperationError) as error:
            raise Trouble("mechanic_failed", str(error)) from None

    def _run(self, started: Future[None]) -> None:
        with contextlib.ExitStack() as stack:
            try:
                from evenbolt.sim.web.workshop import open_workshop

                board = load_board(DEFAULT_BOARD)
                workshop = stack.enter_context(open_workshop(board, self.seed, private=True))
            except Exception as error:
                started.set_exception(error)
                return
            self.url, self.job = workshop.server.url, workshop.bench.stand.job
            started.set_result(None)
            try:
                while self._run_until_asked(workshop):
                    pass
            finally:
                self.url = ""
                self._on_change()

    def _run_until_asked(self, workshop: "Workshop") -> bool:
        wrench = workshop.bench.wrench
        workshop.run(lambda: not self._orders.empty() or wrench.state == "asleep")
        if wrench.state == "asleep":  # it would be out of range, with no hand near to wake it
            wrench.press("ok")
        elif order := self._orders.get():
            progress, done = order
            try:
                done.set_result(self._tighten(workshop, progress))
            except Exception as error:
                done.set_exception(error)
        else:
            return False
        return True

    def _tighten(self, workshop: "Workshop", progress: Progress) -> Job:
        from evenbolt.sim.mechanic import Instruction
        from evenbolt.sim.tightening import tighten
        from evenbolt.sim.workpiece import head_for

        bench, job = workshop.bench, self.job
        steps: set[tuple[int, str]] = set()

        def count(pull: Instruction) -> None:
            steps.add((pull.bolt, pull.phase))
            # Beside its stages, a bolt has a probe and a final pull, and may have a check.
            progress(len(steps), job.bolt_count * (len(job.plan()) + 3))

        self.seed += 1
        for _ in range(_MOST_MENU_DEPTH):
            bench.wrench.press("back")
        try:
            tighten(bench.wrench, job, head_for(job, self.seed), self.seed, on_instruction=count)
        finally:
            bench.wrench.handle = bench.grip
            bench.wrench.run(1)
            bench.step()  # takes the sounds of all that work, which no page is to play
        return job
