"""Where a job stands. Only records move it on, so replaying the log restores it.

Each step of the job's plan is a sweep over its bolts. The last torque step is the one that gets
each bolt's own target, and may take several:

    stage, stage, ... -> [probe] -> final -> check, check, ... -> angle, angle, ...

The probe sweep is for jobs whose targets wait for the whole group. In the others, a bolt is probed
when the final sweep comes to it. A bolt that is behind, such as a new one, catches up on its visit.
"""

from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats import records
from boltcore.formats.job import (
    MAX_BOLTS,
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    PROCEDURE_ROCK,
    RULE_EVEN,
    RULE_MANUAL,
    STEP_ANGLE,
    STEP_TORQUE,
    STEP_WAIT,
    TOLERANCE_CRITICAL,
    Job,
)
from boltcore.formats.packing import Packed, pack, unpack
from boltcore.formats.records import PHASE_CHECK, PHASE_FINAL, PHASE_PROBE, PHASE_STAGE, PHASE_WAIT
from boltcore.guide.bolt import Bolt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PROGRESS_VERSION = const(2)

# Tasks, beside the phases of boltcore.formats.records.
DECIDE = const(-1)
NOTHING = const(-2)

NO_BOLT = const(-1)

_PHASE_OF_KIND = (PHASE_STAGE, records.PHASE_ANGLE, records.PHASE_BACK_OFF, PHASE_WAIT)
_LEAST_PROBE_PPM = const(650_000)  # lower down, friction is too unlike that at the full load
_MOST_CHECKS = const(3)
# A bolt's neighbours lose a few per cent of what it gains. Once the probes have seated the gasket,
# only a gain of this much of its force is worth a check.
_UNLOADING_GAIN_PCT = const(65)


class Sequence(Packed):
    FIELDS = (
        "version",
        "mode",
        "job",
        "session",
        "next_seq",
        "step",
        "phase",
        "place",
        "finished",
        "closed",
        "completed",
        "bolts",
        "last_pulled",
        "forces_n",
        "edges",
        "checks",
        "checks_to",
        "slack_pct",
    )
    ITEMS = {"bolts": bytes}

    def __init__(self, job: "Job | None" = None, mode: int = records.MODE_JOB) -> None:
        self.version = PROGRESS_VERSION
        self.mode = mode
        self.job = job = job or Job()
        self.session = 0  # until its Session record is in the log
        self.next_seq = 0  # every record before this one is accounted for
        self.step = self.phase = 0  # of the sweep
        self.place = 0  # in the order
        self.finished = False
        self.closed = False  # its SessionEnd is in the log
        self.completed = False  # as that record says
        # Packed, since 64 objects would not fit the wrench's heap.
        self.bolts = [pack(Bolt())] * (job.bolt_count if self.sweeps() else MAX_BOLTS)
        self.last_pulled = NO_BOLT
        self.forces_n = [0] * len(job.joints)  # each group's, from its first final pull on
        self.edges = [0] * len(job.joints)
        self.checks = 0  # sweeps so far
        self.checks_to = 0  # the bolts before this place may have been unloaded
        self.slack_pct = 0  # what this check has found, summed over its bolts
        self._start_sweep(0 if self.sweeps() else len(job.plan()) - 1)

    def sweeps(self) -> bool:
        """The everyday modes do not: they finish one bolt after another, for as long as wanted."""
        return self.mode in (records.MODE_JOB, records.MODE_ONE_BOLT)

    def index(self) -> int:
        """Of the bolt in hand."""
        return self.job.bolt_at(self.place)

    def bolt(self, index: int) -> Bolt:
        return Bolt.from_values(unpack(self.bolts[index]))

    def group(self, index: int) -> int:
        return self.job.joint_of_bolt[index] if self.job.joint_of_bolt else 0

    def target_step(self) -> int:
        """The step that aims at each bolt's own target."""
        return max(at for at, step in enumerate(self.job.plan()) if step[0] == STEP_TORQUE)

    def probes(self) -> bool:
        """Never after an angle, which may have stretched the bolt."""
        before = [kind for kind, _ in self.job.plan()[: self.target_step()]]
        return self.job.procedure != PROCEDURE_NONE and STEP_ANGLE not in before

    def probes_first(self) -> bool:
        """Whether the whole group is probed before any bolt is tightened to its target."""
        by_group = any(joint.rule in (RULE_EVEN, RULE_MANUAL) for joint in self.job.joints)
        return self.probes() and (by_group or self.job.procedure == PROCEDURE_PUBLISHED)

    def probe_ppm(self) -> int:
        """The share of the manual's torque at which bolts are probed.

        A probe sweep takes the place of the last stage but one, where that is high enough. The
        final sweep is then the last stage, and no bolt is visited more often than by the manual.
        """
        step = self.target_step()
        kind, share_ppm = self.job.plan()[step - 1]
        rocks = step and self.probes_first() and self.job.procedure == PROCEDURE_ROCK
        return (
            share_ppm
            if rocks and kind == STEP_TORQUE and _LEAST_PROBE_PPM <= share_ppm < PPM
            else PPM
        )

    def step_due(self, bolt: Bolt) -> int:
        """A bolt that catches up leaves out the waits, and each stage that a torque follows."""
        plan, step = self.job.plan(), min(bolt.steps_done, self.step)
        while step < self.step and (
            plan[step][0] == STEP_WAIT or plan[step][0] == plan[step + 1][0] == STEP_TORQUE
        ):
            step += 1
        return step

    def task(self) -> int:
        """What the bolt in hand needs next: a phase, DECIDE or NOTHING."""
        bolt = self.bolt(self.index())
        if self.phase == PHASE_WAIT:
            return PHASE_WAIT
        if bolt.skipped:
            return NOTHING
        if bolt.needs_decision:
            return DECIDE
        if bolt.steps_done > self.step:
            unloaded = self.phase == PHASE_CHECK and self.place < self.checks_to
            return PHASE_CHECK if unloaded else NOTHING
        return self.phase_due(bolt)

    def phase_due(self, bolt: Bolt) -> int:
        """Of the bolt in hand, which has its step to do; NOTHING if its probe is all for now."""
        step = self.step_due(bolt)
        if self.mode == records.MODE_TORQUE_ANGLE:
            return PHASE_FINAL if step else PHASE_STAGE
        if step != self.target_step():
            return _PHASE_OF_KIND[self.job.plan()[step][0]]
        if self.probes() and not bolt.probed:
            return PHASE_PROBE
        if self.phase == PHASE_PROBE:
            return NOTHING
        return PHASE_CHECK if self.phase == PHASE_CHECK else PHASE_FINAL

    def previous(self) -> "tuple[int, int, int] | None":
        """The step, phase and place before these, unless that visit cannot be made again."""
        step, phase, place = self.step, self.phase, self.place - 1
        if place < 0:
            place = len(self.bolts) - 1
            if phase == PHASE_CHECK:
                phase = PHASE_FINAL
            elif phase == PHASE_FINAL and self.probes_first():
                phase = PHASE_PROBE
            elif (
                step and phase in records.BY_TORQUE and self.job.plan()[step - 1][0] == STEP_TORQUE
            ):
                step, phase = step - 1, PHASE_STAGE
            else:
                return None
        repeatable = phase in records.BY_TORQUE or self.bolt(self.job.bolt_at(place)).skipped
        return (step, phase, place) if repeatable and self.sweeps() else None

    def apply(self, record: "Any") -> None:
        """Take a Probed, Pull or SessionEnd of this session into account."""
        if record.KIND == records.KIND_END:
            self.finished = self.closed = True
            self.completed = record.completed
            return
        bolt = self.bolt(record.bolt)
        before_mnm = bolt.standing_mnm
        bolt.apply(record)
        if record.KIND == records.KIND_PROBE and self.job.procedure == PROCEDURE_PUBLISHED:
            bolt.ratio_ppm = record.breakaway_ratio_ppm
        self.bolts[record.bolt] = pack(bolt)
        if record.KIND == records.KIND_PROBE:
            self.last_pulled = record.bolt
        elif record.outcome == records.OUTCOME_BACK:
            self.step, self.phase, self.place = self.previous() or (self.step, self.phase, 0)
        elif record.phase == PHASE_WAIT:
            self.place = len(self.bolts) - 1
            self.next_bolt()
        elif record.outcome in records.TIGHTENED and record.phase != PHASE_PROBE:
            self.last_pulled = record.bolt
            if record.phase in records.AT_TARGET:
                self._note_target(record, before_mnm)
                if self.phase in records.AT_TARGET and record.bolt == self.index():
                    self.next_bolt()
        while not self.finished and self.task() == NOTHING:
            self.next_bolt()

    def _note_target(self, pull: records.Pull, before_mnm: int) -> None:
        group = self.group(pull.bolt)
        if not self.forces_n[group] and pull.outcome != records.OUTCOME_ESTIMATED:
            self.forces_n[group], self.edges[group] = pull.target_preload_n, pull.edge
        if pull.found_mnm:
            self.slack_pct += 100 - 100 * pull.found_mnm // pull.target_mnm
        gains_much = before_mnm * 100 < pull.torque_mnm * (100 - _UNLOADING_GAIN_PCT)
        strict = self.job.tolerance == TOLERANCE_CRITICAL or not self.probes_first()
        angle_follows = self.step < len(self.job.plan()) - 1
        if self.phase == PHASE_FINAL and (strict or gains_much) and not angle_follows:
            self.checks_to = self.place

    def next_bolt(self) -> None:
        """Only an audit calls this from outside, since it has no steps to count."""
        self.place += 1
        if self.place < len(self.bolts):
            return
        self.place = 0
        may_check = self.sweeps() and self.phase in records.AT_TARGET
        if self.phase == PHASE_PROBE:
            self.phase = PHASE_FINAL
        elif may_check and self._check_is_due():
            self.phase = PHASE_CHECK
            self.checks += 1
        elif self.step + 1 < len(self.job.plan()):
            self._start_sweep(self.step + 1)
        elif may_check or not (self.sweeps() and self._any_behind()):
            self.place, self.finished = len(self.bolts) - 1, True

    def _start_sweep(self, step: int) -> None:
        if step + 1 == self.target_step() and self.probe_ppm() < PPM:
            step += 1
        self.step = step
        self.phase = _PHASE_OF_KIND[self.job.plan()[step][0]]
        if step == self.target_step() or not self.sweeps():
            self.phase = PHASE_PROBE if self.sweeps() and self.probes_first() else PHASE_FINAL

    def _check_is_due(self) -> bool:
        if self.phase == PHASE_CHECK:
            # Restoring much slack slackens the neighbours again.
            most_pct = 10 if self.job.tolerance == TOLERANCE_CRITICAL else 15
            again = self.checks < _MOST_CHECKS and self.slack_pct > most_pct * len(self.bolts)
            self.checks_to = len(self.bolts) if again else 0
        self.slack_pct = 0
        return self.checks_to > 0 or self._any_behind()

    def _any_behind(self) -> bool:
        for index in range(len(self.bolts)):
            bolt = self.bolt(index)
            if not bolt.skipped and (bolt.steps_done <= self.step or bolt.needs_decision):
                return True
        return False
