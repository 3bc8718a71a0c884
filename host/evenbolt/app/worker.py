"""A thread that does one thing at a time with one kind of link."""

import asyncio
import logging
import queue
import threading
from collections.abc import Callable, Coroutine
from typing import Any

Task = Callable[[], Coroutine[Any, Any, None]]

_PAUSE_S = 2.0


class Worker:
    """Does what it is asked to, and between those tasks its round."""

    def __init__(self, round_task: Task) -> None:
        self._round = round_task
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self) -> None:
        self.submit(self._round)
        self._thread.start()

    def submit(self, task: Task) -> None:
        self._tasks.put(task)

    def stop(self) -> None:
        """After the tasks that it has."""
        self._tasks.put(None)

    def wait(self, timeout_s: float) -> None:
        self._thread.join(timeout_s)

    def _next(self) -> Task | None:
        try:
            return self._tasks.get(timeout=_PAUSE_S)
        except queue.Empty:
            return self._round

    def _run(self) -> None:
        with asyncio.Runner() as runner:
            while task := self._next():
                try:
                    runner.run(task())
                except Exception:  # a fault in one task must not end all syncing
                    logging.getLogger(__name__).exception("a link's task failed")
