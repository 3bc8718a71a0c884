"""The parts that the board file names, with the gauge, the store and the link on top."""

import json

from boltcore.calibration.curve import Calibration
from boltcore.formats.packing import Packed, unpack
from boltcore.formats.records import EVENT_DAMAGED, Event
from wrench.drivers.app_dir import APP_DIR
from wrench.drivers.board import Board
from wrench.link.link import Link
from wrench.measure.angle import Angle
from wrench.measure.gauge import Gauge
from wrench.store.files import Damaged, size_of
from wrench.store.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    P = TypeVar("P", bound=Packed)


class Device(Board):
    def __init__(self, radio: "Any") -> None:
        board = self.board
        super().__init__(board)
        self.rated_mnm: int = board["rated_nm"] * 1000
        self.longest_pass_us = 0  # under load, for the self-test
        self.gauge = Gauge(self.converter, self.rated_mnm, None)
        self.angle = Angle(self.gyro, board["gyro_sign"]) if self.gyro else None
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
    def board(self) -> "dict[str, Any]":
        """Read at each use, since it would take a kilobyte of heap."""
        with open(APP_DIR + "/board.json") as file:
            board: dict[str, Any] = json.load(file)
        return board

    @property
    def calibration_id(self) -> int:
        return self.gauge.calibration.identifier if self.gauge.calibration else 0

    def has_angle(self) -> bool:
        return self.angle is not None and self.angle.ok

    def load(self, name: str, kind: "type[P]") -> "P":
        """A stored object, or its defaults."""
        try:
            data = self.store.load(name)
            if data is not None:
                return kind.from_values(unpack(data))
        except (Damaged, ValueError):
            self.drop_damaged(name)
        return kind()

    def drop_damaged(self, name: str) -> None:
        self.store.note_damage(name)
        self.store.log_event(Event(EVENT_DAMAGED, 0, name))
        self.store.delete(name)

    def has_paused_job(self) -> bool:
        return size_of("progress") > 0  # a damaged one too: resuming it reports that
