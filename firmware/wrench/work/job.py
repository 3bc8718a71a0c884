"""Runs a job: keeps its Sequence safe in flash, and starts the screen for each step.

The file "progress" holds the sequence and a position in the log. A step that is logged needs no
other write, since resuming catches up from the log; a stage, which is not logged, saves the file.
"""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.packing import pack
from boltcore.guide.sequence import DECIDE, LOOSE, SKIPPED, Sequence
from wrench.work.run import Run

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens import Screen
    from wrench.ui import Ui

_CATCH_UP_ENTRIES = const(40)


class JobRun(Run):
    def __init__(self, ui: "Ui", sequence: Sequence, dots: bytes) -> None:
        """`dots` is the map, from wrench.work.boltmap."""
        super().__init__(ui, sequence.job.joint(sequence.bolt()))
        self.sequence = sequence
        self.session, self.bolt = sequence.session, sequence.bolt()
        self.standing_mnm: int | None = None  # see boltcore.aim.plan_pull
        self.static_pct = self.usual_travel = 0  # see boltcore.approach; 0 while unknown
        self.unsaved = False
        self._dots = dots
        self._at = (sequence.sweep, sequence.place)

    def write(self) -> None:
        sequence, store, written = self.sequence, self.ui.device.store, self._records
        if written and written[-1].KIND == records.KIND_PROBE:
            self.load("pull")  # the probe's code makes way for the store's
        super().write()
        for record in written:
            if record.KIND == records.KIND_SESSION:
                self.session = sequence.session = store.next_seq - 1
            elif record.KIND in (records.KIND_PROBE, records.KIND_PULL, records.KIND_END):
                sequence.apply(record)
        if sequence.closed:
            store.delete("progress")
        elif self.unsaved or (
            # Not in the middle of a probe, where the heap is at its fullest.
            store.next_seq - sequence.next_seq > _CATCH_UP_ENTRIES and self._page != "probing"
        ):
            sequence.next_seq = store.next_seq
            store.save("progress", pack(sequence))
            self.unsaved = False

    def go(self) -> None:
        sequence, ui = self.sequence, self.ui
        if sequence.finished:
            self.load("summary").start(self)
            return
        bolt, at = sequence.bolt(), (sequence.sweep, sequence.place)
        joint = sequence.job.joint(bolt)
        if at != self._at:
            self.standing_mnm = None if at > self._at else 0
            self.static_pct = 0
            if at[0] != self._at[0] or joint is not self.joint:
                self.usual_travel = 0
        self.moved = self.moved or bolt != self.bolt
        self._at, self.bolt, self.joint = at, bolt, joint
        step = sequence.step()
        if step == DECIDE:
            self.load("choices").refusal(self)
            return
        self.phase, stages = step, len(sequence.job.stages_pct)
        self.corner = ui.text(
            ("pull_final", "pull_check", "pull_stage", "pull_probe")[step],
            min(sequence.sweep + 1, stages),
            stages,
        )
        self.load("probing" if step == records.PHASE_PROBE else "tighten").start(self)

    def again(self) -> None:
        self.standing_mnm = 0
        if self.sequence.step() == records.PHASE_PROBE:
            self.sequence.states[self.bolt] = LOOSE
        self.commit()

    def refit(self) -> None:
        self.choose(records.OUTCOME_REDO)

    def choose(self, outcome: int) -> None:
        """Log what is to become of the bolt's probe."""
        pull = self.pull(outcome)
        pull.phase = records.PHASE_PROBE
        self.standing_mnm = 0
        self.commit(pull)

    def options(self, back: "Screen") -> None:
        self.load("choices").options(self, back)

    def draw_map(self) -> bool:
        """Bolts done in this sweep are solid, skipped ones crossed, and the next one is framed."""
        sequence, dots, frame = self.sequence, self._dots, self.ui.canvas.frame
        count, radius = sequence.job.bolt_count, dots[-1]
        if count == 1:
            return False
        size = 2 * radius + 1
        for place in range(count):
            bolt = sequence.job.bolt_at(place)
            x, y = dots[2 * bolt] - radius, dots[2 * bolt + 1] - radius
            if sequence.states[bolt] == SKIPPED:
                frame.line(x, y, x + size - 1, y + size - 1, 1)
                frame.line(x, y + size - 1, x + size - 1, y, 1)
            else:
                frame.rect(x, y, size, size, 1, place < sequence.place)
        x, y = dots[2 * self.bolt], dots[2 * self.bolt + 1]
        for reach, lit in ((radius + 3, 1), (radius + 1, 0), (radius, 1)):
            frame.fill_rect(x - reach, y - reach, 2 * reach + 1, 2 * reach + 1, lit)
        return True
