"""Runs an everyday mode: one bolt after another, for as long as the mechanic likes."""

from boltcore.formats import records
from boltcore.formats.job import MAX_BOLTS
from wrench.work.run import Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.screens import Screen
    from wrench.ui import Ui


class ModeRun(Run):
    def __init__(self, ui: "Ui", opening: records.Session, angle_mdeg: int) -> None:
        """`opening` is logged with the first record, so that a mere look leaves no session."""
        super().__init__(ui, opening.job.joint(0))
        self.job = opening.job
        self.angle_mdeg = angle_mdeg
        self.last = ""  # how the bolt before ended
        self._opening = opening

    def write(self) -> None:
        if self._records and not self.session:
            self.session = self.ui.device.store.append(self._opening)
        for record in self._records:
            record.session = self.session
        super().write()

    def go(self) -> None:
        self.joint = self.job.joint(0)
        self.corner = self.job.name
        self.load("audit" if self._opening.mode == records.MODE_AUDIT else "plain").start(self)

    def next_bolt(self) -> None:
        self.moved = True
        if self.bolt + 1 < MAX_BOLTS:
            self.bolt += 1
            self.go()
        else:
            self._close(self._count_anew)

    def _count_anew(self) -> None:
        self.session = self.bolt = 0
        self.go()

    def skip(self) -> None:
        self.commit(self.pull(records.OUTCOME_SKIPPED), then=self.next_bolt)

    def options(self, back: "Screen") -> None:
        def go_on() -> None:
            self.ui.show(back)

        choices = [("choice_continue", go_on), ("choice_leave", lambda: self._close(self.leave))]
        self.ui.show(self.load("choices").menu(self, choices, go_on))

    def _close(self, then: "Callable[[], object]") -> None:
        end = records.SessionEnd()
        end.completed = True
        if self.session:
            self.commit(end, then=then)
        else:
            then()
