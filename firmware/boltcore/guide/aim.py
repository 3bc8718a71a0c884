"""What the bolt in hand is to get: its target, its one limit, and the records that say so."""

from boltcore.bolt.fallback import best_estimate
from boltcore.bolt.preload import group_force, preload_n, target_preload_n
from boltcore.bolt.target import proof_mnm, range_mnm, ratio_holds, safe_limit_mnm, set_target
from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats import records
from boltcore.formats.job import STEP_ANGLE, STEP_TORQUE, STEP_WAIT
from boltcore.formats.records import PHASE_CHECK, PHASE_FINAL, PHASE_PROBE, Probed, Pull
from boltcore.guide.bolt import probe_of
from boltcore.guide.sequence import NO_BOLT, NOTHING, Sequence

_LIGHTEST_SHARE = const(40)  # of the range; the gauge takes less for no pull at all
_UNKNOWN_BOLT_LIMIT_PCT = const(150)  # of a plain torque: few bolts take more unharmed
_STEP_ROOM_PCT = const(135)  # over a stage that is higher than the last torque
# Of a target's distance from the manual's torque. Friction falls about 3% as the load doubles,
# which makes 4%; and of a group's spread, 2% is the probes' own error.
_TEMPER_PPM = const(60_000)
_SEATING_PCT = const(113)  # up to here, a stage's pull is what any wrench might have given


class Aim:
    """`gauge_max_mnm` is the top of the calibrated range. All other torques are at the bolt."""

    def __init__(self, sequence: Sequence, gauge_max_mnm: int) -> None:
        self.sequence = sequence
        self.index = sequence.index()
        self.bolt = bolt = sequence.bolt(self.index)
        self.joint = sequence.job.joint(self.index)
        self.max_mnm = range_mnm(self.joint, gauge_max_mnm)
        self.step = sequence.step_due(bolt)
        self.kind, self.value = sequence.job.plan()[self.step]
        phase = sequence.phase if bolt.steps_done > sequence.step else sequence.phase_due(bolt)
        self.phase = PHASE_PROBE if phase == NOTHING else phase
        if self.phase == PHASE_PROBE:
            self.value = sequence.probe_ppm()
        self._force_n = sequence.forces_n[sequence.group(self.index)]
        self.edge = 0  # where this bolt is the one that fixes its group's force
        self.probed = self._own_target()
        if bolt.fallback == records.OUTCOME_ESTIMATED:
            self.probed = self.estimate()
        self.target_mnm = self._target_mnm()
        limit_mnm, self.harm_mnm = self._limits_mnm()  # a mistake past the second is damage
        self.limit_mnm = min(limit_mnm, self.max_mnm)

    def _own_target(self) -> Probed:
        bolt, targets_mnm, probed = self.bolt, self.sequence.job.targets_mnm, Probed()
        probed.ratio_ppm, probed.uncertainty_ppm = bolt.ratio_ppm, bolt.uncertainty_ppm
        probed.reason = bolt.reason
        probed.target_mnm = targets_mnm[self.index] if targets_mnm else 0
        self._force_n = self._force_n or (target_preload_n(self.joint) if bolt.probed else 0)
        if bolt.probed and not self._force_n and self.sequence.phase != PHASE_PROBE:
            self._force_n, self.edge = group_force(self.joint, self._group_ratios_ppm())
        if bolt.ratio_ppm:
            set_target(probed, self.joint, self.max_mnm, self._force_n)
        if probed.target_mnm and bolt.ratio_ppm and self.sequence.probe_ppm() < PPM:
            self._temper(probed)
        return probed

    def _temper(self, probed: Probed) -> None:
        """Friction falls with load, so a bolt that goes far above its group needs a little less."""
        target_mnm, manual_mnm = probed.target_mnm, self.joint.manual_torque_mnm
        less_ppm = 2 * (target_mnm - manual_mnm) * _TEMPER_PPM // (target_mnm + manual_mnm)
        probed.target_mnm -= (target_mnm - self.joint.prevailing_mnm) * less_ppm // PPM
        probed.torque_per_kn_unm -= probed.torque_per_kn_unm * less_ppm // PPM

    def _group_ratios_ppm(self) -> "list[int]":
        sequence, ratios_ppm = self.sequence, []
        for index in range(len(sequence.bolts)):
            if sequence.group(index) == sequence.group(self.index):
                ratio_ppm, reason = probe_of(sequence.bolts[index])
                if ratio_ppm and ratio_holds(reason):
                    ratios_ppm.append(ratio_ppm)
        return ratios_ppm

    def estimate(self) -> Probed:
        """For a refused bolt. It has no target where none is safe."""
        ratios_ppm = self._group_ratios_ppm()
        return best_estimate(self.probed, self.joint, ratios_ppm, self._force_n, self.max_mnm)

    def _target_mnm(self) -> int:
        joint = self.joint
        full_mnm = joint.manual_torque_mnm
        if self.phase in (PHASE_FINAL, PHASE_CHECK) or self.kind != STEP_TORQUE:
            return self.probed.target_mnm or full_mnm
        if self.sequence.job.targets_mnm:
            full_mnm = self.probed.target_mnm or full_mnm
        running_mnm = (full_mnm - joint.prevailing_mnm) * self.value // PPM
        return max(joint.prevailing_mnm + running_mnm, self.max_mnm // _LIGHTEST_SHARE)

    def _limits_mnm(self) -> "tuple[int, int]":
        """The limit has room for a static peak, but a mistake may have turned the bolt."""
        sequence, joint = self.sequence, self.joint
        if sequence.mode == records.MODE_TORQUE:
            limit_mnm = self.target_mnm * _UNKNOWN_BOLT_LIMIT_PCT // 100
            return limit_mnm, limit_mnm
        by_angle = self.kind == STEP_ANGLE or self.bolt.turned_mdeg > 0
        # A probe to come will show whether an overshoot before it did harm: see `objection`.
        blind = self.bolt.probed or not sequence.probes()
        limit_mnm = safe_limit_mnm(joint, self.probed, 0, by_angle, blind) or self.max_mnm
        harm_mnm = blind and not by_angle and proof_mnm(joint, self.probed)
        usual_mnm = max(self.target_mnm, joint.manual_torque_mnm) * _SEATING_PCT // 100
        harm_mnm = min(limit_mnm, max(harm_mnm or limit_mnm, usual_mnm))
        highest_ppm = max(ppm for kind, ppm in sequence.job.plan() if kind == STEP_TORQUE)
        highest_mnm = joint.manual_torque_mnm * highest_ppm // PPM
        # A bolt of unknown strength surely bears more than the snug torque before its angle.
        snug = sequence.job.plan()[-1][0] == STEP_ANGLE and not (joint.grade or joint.yield_mpa)
        room_mnm = max(highest_mnm, self.target_mnm) * _STEP_ROOM_PCT // 100
        room_mnm *= snug or self.step < sequence.target_step()
        return max(limit_mnm, room_mnm), max(harm_mnm, room_mnm)

    def may_stand_high(self) -> bool:
        """After a mistake. A probe's strokes up there would stretch the bolt, or not turn it."""
        bolt = self.bolt
        unsettled = bolt.outcome not in records.TIGHTENED
        return unsettled and bolt.overshoot_mnm * 100 > self.target_mnm * _SEATING_PCT

    def number(self) -> int:
        """Of the step, as the manual counts. A probe may stand in for the step before."""
        return self.step + (self.value == self.sequence.job.plan()[self.step][1])

    def bears_manual_torque(self) -> bool:
        return self.joint.manual_torque_mnm <= self.limit_mnm

    def objection(self) -> "Pull | None":
        """What speaks against a pull, now that the bolt's friction and its group are known."""
        bolt, probed = self.bolt, self.probed
        overshot = bolt.overshoot_mnm * 100 > self.joint.manual_torque_mnm * _SEATING_PCT
        if overshot and bolt.overshoot_mnm > self.harm_mnm and not bolt.damage:
            return self.record(records.OUTCOME_OVERSHOOT, bolt.overshoot_mnm)
        has_target = probed.target_mnm or (
            bolt.fallback == records.OUTCOME_MANUAL_TORQUE and self.bears_manual_torque()
        )
        if self.phase not in records.AT_TARGET or has_target or not probed.reason:
            return None
        pull = self.record(records.OUTCOME_REFUSED)
        pull.reason, pull.target_mnm = probed.reason, 0
        return pull

    def record(self, outcome: int, torque_mnm: int = 0) -> Pull:
        """A record that leaves the step due."""
        pull = Pull()
        pull.bolt, pull.phase, pull.outcome = self.index, self.phase, outcome
        pull.steps_done, pull.more, pull.torque_mnm = self.step, True, torque_mnm
        if outcome == records.OUTCOME_REDO and self.phase == PHASE_PROBE:
            pull.phase = records.PHASE_STAGE  # in the probe's phase it would mean a new bolt
        if torque_mnm:
            pull.target_mnm = self.target_mnm
        if outcome not in records.TIGHTENED and torque_mnm:
            pull.limit_mnm = self.harm_mnm
        if self.phase in records.AT_TARGET:
            pull.target_preload_n = self.probed.target_preload_n
        return pull

    def result(self, outcome: int, torque_mnm: int, slid: bool = True) -> Pull:
        """A record that finishes the step. A torque means a clamp force only if the bolt `slid`."""
        job, probed = self.sequence.job, self.probed
        pull = self.record(outcome, torque_mnm)
        if self.phase == PHASE_PROBE:  # its first pull is a stage, and the step is still due
            pull.phase = records.PHASE_STAGE
        else:
            pull.steps_done += 1
        pull.more = any(kind != STEP_WAIT for kind, _ in job.plan()[pull.steps_done :])
        if self.phase not in records.AT_TARGET or self.kind != STEP_TORQUE:
            return pull
        if outcome == records.OUTCOME_OK and job.targets_mnm and not probed.target_mnm:
            pull.outcome = records.OUTCOME_MANUAL_TORQUE
        elif outcome == records.OUTCOME_OK:
            pull.outcome = self.bolt.fallback
        pull.edge = self.edge
        if self.bolt.fallback == records.OUTCOME_ESTIMATED:
            pull.uncertainty_ppm = probed.uncertainty_ppm
        if slid and (ratio_holds(probed.reason) or pull.uncertainty_ppm):
            lock_mnm = self.joint.prevailing_mnm
            pull.preload_n = preload_n(torque_mnm, probed.torque_per_kn_unm, lock_mnm)
        return pull

    def afresh(self, same_bolt: bool) -> Pull:
        """The bolt comes out, or is out already."""
        pull = self.record(records.OUTCOME_REDO)
        pull.phase, pull.same_bolt, pull.steps_done = PHASE_PROBE, same_bolt, 0
        return pull

    def bolt_before(self) -> int:
        """The bolt that the socket may still be on, or NO_BOLT."""
        last = self.sequence.last_pulled
        return NO_BOLT if last == self.index else last

    def doubt_before(self, torque_mnm: int) -> "list[Pull]":
        """The record, if one is due, for a load that may have been on the bolt before."""
        index = self.bolt_before()
        if index == NO_BOLT or not torque_mnm:
            return []
        # Even loosening takes over half of the torque that a bolt stands at.
        moves = torque_mnm * 2 >= self.sequence.bolt(index).standing_mnm
        return self.doubt(index, torque_mnm) if moves else []

    def doubt(self, index: int, torque_mnm: int) -> "list[Pull]":
        """The record that has another bolt done again, since it may have got this torque."""
        sequence = self.sequence
        other = sequence.bolt(index)
        if other.skipped:
            return []
        pull = Pull()
        pull.bolt, pull.phase, pull.outcome = index, sequence.phase, records.OUTCOME_DISTURBED
        pull.steps_done, pull.more = min(other.steps_done, sequence.step), True
        pull.torque_mnm = torque_mnm
        return [pull]
