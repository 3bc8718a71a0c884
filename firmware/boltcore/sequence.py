"""Where a job stands. Only records move it on, so replaying the log restores it.

A job is a row of sweeps, each over every bolt in order:

    stage, stage, ... -> probe -> final -> check, check, ... -> finished

The probe sweep is for jobs whose targets wait for the whole group. In the others, each bolt is
probed in the final sweep, just before it is tightened. From the probe sweep on, a bolt goes

    LOOSE -seat-> UNPROBED -probe-> PROBED -tighten-> next bolt
                                    PROBED, with a reason -decide-> LOOSE | MANUAL | SKIPPED
"""

from boltcore import records
from boltcore.compat import const
from boltcore.job import PROCEDURE_NONE, PROCEDURE_PUBLISHED, RULE_EVEN, TOLERANCE_CRITICAL, Job
from boltcore.packing import Packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PROGRESS_VERSION = const(1)

UNPROBED = const(0)
LOOSE = const(1)
AHEAD = const(2)  # unprobed, and so far past its stage that the next may not turn it
PROBED = const(3)
MANUAL = const(4)
SKIPPED = const(5)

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
        self.states = [UNPROBED] * job.bolt_count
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

    def stage_count(self) -> int:
        """Without a probe, the final sweep is the last stage."""
        return len(self.job.stages_pct) - (self.job.procedure == PROCEDURE_NONE)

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
        return records.PHASE_STAGE if state == LOOSE else records.PHASE_PROBE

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
            from boltcore.corrections import correct

            correct(self, record)
        elif record.phase == records.PHASE_STAGE:
            ahead = record.torque_mnm * 10 > record.target_mnm * 11
            self.states[bolt] = AHEAD if ahead else UNPROBED
            if self.phase() == records.PHASE_STAGE:
                self.advance()
        else:
            self.states[bolt] = max(self.states[bolt], PROBED)
            self.outcomes[bolt] = record.outcome
            self.preloads_n[bolt] = record.preload_n
            if record.found_mnm:
                self.slack_pct += 100 - 100 * record.found_mnm // record.target_mnm
            self.advance()

    def has_sweep(self, sweep: int) -> bool:
        """Only some jobs need the probe sweep."""
        job = self.job
        return sweep != self.stage_count() or (
            job.procedure != PROCEDURE_NONE
            and (
                job.procedure == PROCEDURE_PUBLISHED
                or any(joint.rule == RULE_EVEN for joint in job.joints)
            )
        )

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

    def _needs_visit(self) -> bool:
        """The first check leaves out the last bolt: nothing was tightened after it."""
        first_check = self.sweep == self.stage_count() + 2
        last = self.place == self.job.bolt_count - 1
        return self.states[self.bolt()] != SKIPPED and not (first_check and last)

    def _goes_on(self) -> bool:
        checks = self.sweep - self.stage_count() - 1
        bolts = self.job.bolt_count - self.states.count(SKIPPED)
        if checks <= 0:
            return checks < 0 or bolts > 1
        # Restoring much slack slackens the neighbours again.
        most_pct = 10 if self.job.tolerance == TOLERANCE_CRITICAL else 15
        return checks < _MOST_CHECKS and self.slack_pct > most_pct * bolts
