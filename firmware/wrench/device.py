"""The parts that the board file names, built once and handed to the screens."""

import json

from boltcore.calibration.curve import Calibration
from boltcore.formats.packing import unpack
from boltcore.formats.records import Event
from wrench.drivers.board import Board
from wrench.link.link import Link
from wrench.measure.gauge import Gauge
from wrench.modules import APP_DIR
from wrench.store.files import Damaged, StoreFull
from wrench.store.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Device(Board):
    def __init__(self, radio: "Any") -> None:
        with open(APP_DIR + "/board.json") as file:
            board = self.board = json.load(file)
        super().__init__(board)
        self.rated_mnm: int = board["rated_nm"] * 1000
        self.longest_pass_us = 0  # under load, for the self-test
        self.gauge = Gauge(self.converter, self.rated_mnm, None)
        self.store = Store()
        self.calibration_damaged = False
        try:
            stored = self.store.load("calibration")
            if stored is not None:
                self.gauge.set_calibration(Calibration.from_values(unpack(stored)))
        except (Damaged, ValueError):
            self.calibration_damaged = True
        self.link = Link(radio, self.store, board, self.battery)

    @property
    def calibration_id(self) -> int:
        return self.gauge.calibration.identifier if self.gauge.calibration else 0

    def log_event(self, event: Event) -> None:
        """A full log must not turn a note into a failure."""
        try:
            self.store.append(event)
        except (StoreFull, OSError):
            pass
