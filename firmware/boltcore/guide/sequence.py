"""Where a job stands. Only records move it on, so replaying the log restores it.

A job is a row of sweeps, each over every bolt in order:

    stage, stage, ... -> probe -> final -> check, check, ... -> finished

The probe sweep is for jobs whose targets wait for the whole group. In the others, a bolt gets its
last stage, its probe and its final pull in one visit of the final sweep. Either way it goes

    STAGED, LOOSE, AHEAD -last stage-> SEATED -probe-> PROBED -tighten-> next bolt
                                          PROBED, with a reason -decide-> LOOSE | MANUAL | SKIPPED
"""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import (
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    RULE_EVEN,
    TOLERANCE_CRITICAL,
    Job,
)
from boltcore.formats.packing import Packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PROGRESS_VERSION = const(1)

STAGED = const(0)  # where the stages so far should have left it
LOOSE = const(1)  # anywhere from finger-tight up
AHEAD = const(2)  # so far past its stage that the next may not turn it
SEATED = const(3)  # at the manual's torque
PROBED = const(4)
MANUAL = const(5)
SKIPPED = const(6)

DECIDE = const(-1)  # a step, beside the phases of boltcore.records
UNFINISHED = const(-1)  # in `outcomes`

_MOST_CHECKS = const(3)


class Sequence(Packed):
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
        "slack_pct",
    )

    def __init__(self, job: "Job | None" = None, mode: int = records.MODE_JOB) -> None:
        self.version = PROGRESS_VERSION
        self.mode = mode
        self.job = job = job or Job()
        self.session = 0  # until its Session record is in the log
        self.next_seq = 0  # every record before this one is accounted for
        self.sweep = self.place = 0
        self.finished = False
        self.closed = False  # its SessionEnd is in the log
        self.completed = False  # as that record says
        zeros = [0] * job.bolt_count
        self.states = [STAGED] * job.bolt_count
        self.reasons = zeros[:]
        self.ratios_ppm = zeros[:]  # the ratio that the target rests on
        self.uncertainties_ppm = zeros[:]
        self.outcomes = [UNFINISHED] * job.bolt_count
        self.preloads_n = zeros
        self.even_n = [0] * len(job.joints)  # the even rule's force, once it is fixed
        self.slack_pct = 0  # what this check has found, summed over its bolts
        if not self.has_sweep(0):
            self.sweep = 1

    def bolt(self) -> int:
        return self.job.bolt_at(self.place)

    def probes_first(self) -> bool:
        """Whether the whole group is probed before any bolt is tightened to its target."""
        job = self.job
        even = any(joint.rule == RULE_EVEN for joint in job.joints)
        return job.procedure == PROCEDURE_PUBLISHED or (even and job.procedure != PROCEDURE_NONE)

    def stage_count(self) -> int:
        """Of the stages that are a sweep of their own."""
        return len(self.job.stages_pct) - (not self.probes_first())

    def phase(self, sweep: int = -1) -> int:
        """Of that sweep, or else of the present one."""
        later = (self.sweep if sweep < 0 else sweep) - self.stage_count()
        if later < 0:
            return records.PHASE_STAGE
        return (records.PHASE_PROBE, records.PHASE_FINAL, records.PHASE_CHECK)[min(later, 2)]

    def step(self) -> int:
        """What the present bolt needs next: DECIDE, or a phase."""
        state, phase = self.states[self.bolt()], self.phase()
        if self.reasons[self.bolt()] and state != MANUAL:
            return DECIDE
        if state >= PROBED or phase == records.PHASE_STAGE or self.job.procedure == PROCEDURE_NONE:
            return phase
        return records.PHASE_PROBE if state == SEATED else records.PHASE_STAGE

    def apply(self, record: "Any") -> None:
        """Take a Probed, Pull or SessionEnd of this session into account."""
        if record.KIND == records.KIND_END:
            self.finished = self.closed = True
            self.completed = record.completed
            return
        bolt = record.bolt
        if record.KIND == records.KIND_PROBE:
            plain = self.job.procedure == PROCEDURE_PUBLISHED
            self.ratios_ppm[bolt] = record.breakaway_ratio_ppm if plain else record.ratio_ppm
            self.uncertainties_ppm[bolt] = record.uncertainty_ppm
            self.reasons[bolt] = record.reason
            self.states[bolt] = PROBED
            if self.phase() == records.PHASE_PROBE and not record.reason:
                self.advance()
        elif record.phase == records.PHASE_PROBE or record.outcome not in records.TIGHTENED:
            from boltcore.guide.corrections import correct

            correct(self, record)
        elif record.phase == records.PHASE_STAGE:
            ahead = record.torque_mnm * 10 > record.target_mnm * 11
            last = self.sweep + 1 >= len(self.job.stages_pct)
            self.states[bolt] = SEATED if last else AHEAD if ahead else STAGED
            if self.phase() == records.PHASE_STAGE:
                self.advance()
        else:
            self.states[bolt] = max(self.states[bolt], PROBED)
            interim = record.phase == records.PHASE_FINAL and self.check_follows()
            self.outcomes[bolt] = UNFINISHED if interim else record.outcome
            self.preloads_n[bolt] = record.preload_n
            if record.found_mnm:
                self.slack_pct += 100 - 100 * record.found_mnm // record.target_mnm
            self.advance()

    def has_sweep(self, sweep: int) -> bool:
        return sweep != self.stage_count() or self.probes_first()

    def advance(self) -> None:
        """Go to the next bolt that is not skipped."""
        while True:
            self.place += 1
            if self.place == self.job.bolt_count:
                if not self._goes_on():
                    self.place -= 1
                    self.finished = True
                    return
                self.sweep += 1
                self.place = self.slack_pct = 0
            if self.has_sweep(self.sweep) and self._needs_visit():
                return

    def check_follows(self) -> bool:
        """After this bolt's final pull. The last bolt needs none: nothing is tightened after it."""
        return self.place < self.job.bolt_count - 1

    def _needs_visit(self) -> bool:
        first_check = self.sweep == self.stage_count() + 2
        return self.states[self.bolt()] != SKIPPED and (self.check_follows() or not first_check)

    def _goes_on(self) -> bool:
        checks = self.sweep - self.stage_count() - 1
        if checks <= 0:
            return True
        bolts = self.job.bolt_count - self.states.count(SKIPPED)
        # Restoring much slack slackens the neighbours again.
        most_pct = 10 if self.job.tolerance == TOLERANCE_CRITICAL else 15
        return checks < _MOST_CHECKS and self.slack_pct > most_pct * bolts
