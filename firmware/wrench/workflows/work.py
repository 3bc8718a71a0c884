"""A session under way: its sequence, the bolt in hand, and the log, which alone changes them."""

import gc

from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats import records
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.packing import pack_pieces
from boltcore.guide.aim import Aim
from boltcore.guide.prompts import Guide
from boltcore.guide.sequence import Sequence
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.measure import cues
from wrench.store.files import StoreFull
from wrench.ui.bolt_map import DONE, SKIPPED, TO_DO
from wrench.ui.pull import PullPage
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CATCH_UP_RECORDS = const(12)  # so many replay within the time that power-on may take
_SNAPSHOT_RECORDS = const(8)  # so a chore usually saves it before a wait has to
# No chore starts later. With the slowest erase it still ends before the socket is on the next bolt.
_CHORES_MS = const(250)


class Interrupted(Exception):
    """The task ends here. Whatever is due next follows from the log."""


class Work:
    def __init__(self, wrench: Wrench, sequence: Sequence, opening: records.Session) -> None:
        """`opening` is logged with the first record, unless the session has begun already."""
        self.wrench, self.ui, self.sequence = wrench, wrench.ui, sequence
        self.page = PullPage(wrench.ui, wrench.gauge)
        self.unwritten: tuple[Any, ...] = ()
        self.paused = False
        self.hint = ""  # for the next instruction that has none of its own
        self.pulled = False  # on this visit, and not yet logged
        self._opening = opening
        self._since_snapshot = 0  # records
        self._asked = -1  # the bolt of the latest instruction
        self._in_hand = sequence.index()
        wrench.has_bolt = wrench.link.guiding = True
        self.take_bolt()

    def take_bolt(self) -> None:
        """Start a task: look at the bolt that the sequence has come to, and set its limit."""
        wrench, sequence = self.wrench, self.sequence
        self.page.drop_guide()
        if self._in_hand != sequence.index():
            self._in_hand, wrench.chores = sequence.index(), self._do_chores
        elif not wrench.chores:
            wrench.store.commit_traces()  # the next pull may come too soon for an erase
            wrench.chores = wrench.link.take_turn
        self.aim = aim = Aim(sequence, wrench.gauge.max_mnm)
        self.page.needs_angle = self.has_angle = wrench.device.has_angle()
        self.pulled = False
        wrench.guard.limit_mnm = aim.limit_mnm * PPM // aim.joint.extension_ppm
        bolt_map = self.page.bolt_map
        if bolt_map:
            bolt_map.next = aim.index
            for place in range(len(sequence.bolts)):
                index = sequence.job.bolt_at(place)
                if bolt_map.marks[index] != SKIPPED:
                    bolt_map.marks[index] = DONE if place < sequence.place else TO_DO

    def _do_chores(self) -> None:
        """While the mechanic moves the socket. All but the first can be left out."""
        store, started_ms = self.wrench.store, ticks_ms()
        store.commit_traces()
        for stream in (RECORDS, TRACES):
            if ticks_diff(ticks_ms(), started_ms) < _CHORES_MS:
                store.write_ahead(stream)
        for chore in (self._save_if_due, self.wrench.link.take_turn):
            if ticks_diff(ticks_ms(), started_ms) < _CHORES_MS:
                chore()

    def _save_if_due(self) -> None:
        try:
            if self._since_snapshot >= _SNAPSHOT_RECORDS:
                self.save()
            elif self.wrench.store.note_unsaved:
                self.wrench.store.save_note()
        except StoreFull:
            pass  # the log can do without either

    def log(self, *batch: "Any") -> None:
        """Make the records safe, and only then let them change anything."""
        store, sequence = self.wrench.store, self.sequence
        batch = self.unwritten = self.unwritten + batch
        try:
            if not sequence.session:
                sequence.session = store.append(self._opening)
            for record in batch:
                record.session = sequence.session
                record.calibration_id = self.wrench.device.calibration_id
            if batch:
                store.append(*batch)
            self.unwritten = ()
            for record in batch:
                self._apply(record)
            if self._since_snapshot >= _CATCH_UP_RECORDS:
                self.save()
        except StoreFull:
            raise Interrupted

    def _apply(self, record: "Any") -> None:
        gc.collect()  # or the 64 bolts' states would lie all over the heap, and split it
        self.sequence.apply(record)
        self._since_snapshot += 1
        if self.page.bolt_map and record.KIND == records.KIND_PULL:
            skipped = self.sequence.bolt(record.bolt).skipped
            self.page.bolt_map.marks[record.bolt] = SKIPPED if skipped else TO_DO

    def save(self) -> None:
        """A snapshot spares a resume the whole log, and outlasts the clean-up after a sync."""
        if self.sequence.sweeps() and not self.sequence.closed:
            store = self.wrench.store
            store.commit_traces()  # or a power cut could give their numbers to later records
            self.sequence.next_seq = store.next_seq
            store.save("progress", *pack_pieces(self.sequence))
        self._since_snapshot = 0

    def end(self, completed: bool) -> None:
        record = records.SessionEnd()
        record.completed = completed
        self.log(record)

    def note_stray(self, gauge_peak_mnm: int) -> None:
        """A load that nobody guided, or one past the limit. It may have been on the bolt before."""
        aim = self.aim
        peak_mnm = gauge_peak_mnm * aim.joint.extension_ppm // PPM
        harmed = peak_mnm > aim.harm_mnm
        pull = aim.record(
            records.OUTCOME_OVERSHOOT if harmed else records.OUTCOME_DISTURBED, peak_mnm
        )
        if peak_mnm or (self.sequence.session and aim.phase != records.PHASE_WAIT):
            self.log(*([] if self.pulled else aim.doubt_before(peak_mnm)) + [pull])

    def ask(
        self,
        guide: Guide,
        direction: int,
        detail: str,
        cue: "tuple[int, ...]",
        hint_key: str = "",
        as_stage: bool = False,
    ) -> None:
        """Put an instruction on the pull page. Nothing may be waiting to be written."""
        ui, aim = self.ui, self.aim
        moved = self._asked != aim.index
        self._asked = aim.index
        hint, self.hint = ui.text(hint_key) if hint_key else self.hint, ""
        self.page.take_bolt(
            aim.index + 1, self._corner(as_stage), aim.joint.left_hand, aim.joint.extension_ppm
        )
        self.page.ask(guide, direction, detail, hint, moved)
        if hint_key != "advice_wrong_way":  # whose own sound has not ended
            ui.sounds.play(cues.DONE + cue if moved else cue)

    def _corner(self, as_stage: bool) -> str:
        sequence, aim = self.sequence, self.aim
        if not sequence.sweeps():
            return sequence.job.name
        phase = records.PHASE_STAGE if as_stage else aim.phase
        return self.ui.text(f"pull_phase_{phase}", aim.number(), len(sequence.job.plan()))
