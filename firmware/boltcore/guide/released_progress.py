"""Carries a half-done job over from version 1 of the file "progress"."""

from boltcore.bolt import reasons
from boltcore.bolt.preload import target_preload_n
from boltcore.bolt.target import safe_limit_mnm, set_target
from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import Job
from boltcore.formats.packing import Packed, pack
from boltcore.guide.bolt import Bolt
from boltcore.guide.sequence import Sequence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PROBED = const(4)
_MANUAL = const(5)
_SKIPPED = const(6)
_PHASES = (records.PHASE_PROBE, records.PHASE_FINAL, records.PHASE_CHECK)


class Progress1(Packed):
    FIELDS = (
        "version",
        "mode",
        "job",
        "session",
        "next_seq",
        "sweep",
        "place",
        "finished",
        "closed",
        "completed",
        "states",
        "reasons",
        "ratios_ppm",
        "uncertainties_ppm",
        "outcomes",
        "preloads_n",
        "even_n",
    )

    def __init__(self) -> None:
        self.version = self.mode = self.session = self.next_seq = self.sweep = self.place = 0
        self.job = Job()
        self.finished = self.closed = self.completed = False
        self.states: list[int] = []
        self.reasons: list[int] = []
        self.ratios_ppm: list[int] = []
        self.uncertainties_ppm: list[int] = []
        self.outcomes: list[int] = []
        self.preloads_n: list[int] = []
        self.even_n: list[int] = []


def carry_over(values: "Any") -> Sequence:
    """From the unpacked file. Raises ValueError where it is malformed."""
    old = Progress1.from_values(values)
    new = Sequence(old.job, old.mode)
    new.session, new.next_seq, new.place = old.session, old.next_seq, old.place
    new.finished, new.closed, new.completed = old.finished, old.closed, old.completed
    new.forces_n = old.even_n
    last_step = new.target_step()
    new.step, new.phase = min(old.sweep, last_step), records.PHASE_STAGE
    if old.sweep >= last_step:
        later = old.sweep - last_step - new.probes_first()
        new.phase = _PHASES[max(0, min(later, 2))]
        new.place = 0 if later < 0 else old.place  # the last stage was a sweep of its own
        # Nothing is tightened after the last bolt, so the first check leaves it out.
        new.checks, new.checks_to = max(0, later - 1), len(new.bolts) - (later <= 2)
    for place in range(len(new.bolts)):
        index = old.job.bolt_at(place)
        visited = place < old.place or old.finished or new.phase == records.PHASE_CHECK
        new.bolts[index] = pack(_bolt(old, new, index, visited))
    return new


def _bolt(old: Progress1, new: Sequence, index: int, visited: bool) -> Bolt:
    bolt = Bolt()
    if old.sweep or visited:
        bolt.standing_mnm = 0
    if new.phase in records.AT_TARGET:
        # Its result is gone if the mechanic has taken it out, or gone back to it.
        has_result = old.preloads_n[index] or old.outcomes[index] >= 0
        unprobed = old.states[index] == _MANUAL or not old.ratios_ppm[index]
        visited = visited and old.states[index] >= _PROBED and bool(has_result or unprobed)
    bolt.ratio_ppm, bolt.uncertainty_ppm = old.ratios_ppm[index], old.uncertainties_ppm[index]
    bolt.reason = old.reasons[index]
    bolt.damage = bolt.reason if bolt.reason in (reasons.YIELDED, reasons.STRIPPED) else 0
    bolt.fallback = records.OUTCOME_MANUAL_TORQUE if old.states[index] == _MANUAL else 0
    bolt.steps_done = new.step + (visited and new.phase != records.PHASE_PROBE)
    if old.states[index] == _SKIPPED:
        bolt.outcome = records.OUTCOME_SKIPPED
    elif visited and new.phase in records.AT_TARGET:
        bolt.done, bolt.outcome = True, max(old.outcomes[index], bolt.fallback)
        bolt.kept = bolt.outcome == records.OUTCOME_KEPT
        bolt.preload_n = old.preloads_n[index]
        force_n = old.even_n[new.group(index)] or target_preload_n(old.job.joint(index))
        bolt.target_preload_n = force_n if bolt.ratio_ppm else 0
    return bolt


def complete(sequence: Sequence, pull: records.Pull) -> None:
    """Give a record of that release what it lacks: the count of steps, and an overshoot's limit."""
    bolt, last_step = sequence.bolt(pull.bolt), sequence.target_step()
    pull.steps_done = min(bolt.steps_done, sequence.step)
    if pull.outcome == records.OUTCOME_BACK:
        pull.steps_done = min(pull.steps_done, (sequence.previous() or (0,))[0])
    elif pull.outcome in records.TIGHTENED and pull.phase == records.PHASE_STAGE:
        pull.steps_done = min(sequence.step + 1, last_step)
    elif pull.outcome in records.TIGHTENED and pull.phase in records.AT_TARGET:
        pull.steps_done = last_step + 1
    elif pull.outcome == records.OUTCOME_OVERSHOOT:
        joint, probed = sequence.job.joint(pull.bolt), records.Probed()
        probed.ratio_ppm, probed.reason = bolt.ratio_ppm, bolt.reason
        probed.uncertainty_ppm = bolt.uncertainty_ppm
        if bolt.ratio_ppm:
            set_target(probed, joint, 0, pull.target_preload_n)
        pull.limit_mnm = safe_limit_mnm(joint, probed, 0)
