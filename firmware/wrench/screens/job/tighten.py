"""A job's stage, final and check steps."""

from boltcore.bolt.preload import preload_n
from boltcore.bolt.target import range_mnm, ratio_holds
from boltcore.formats import records
from boltcore.guide.aim import lacks_target, own_target, plan_pull
from wrench.screens.job.torque import TorqueScreen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.work.job import JobRun


def start(run: "JobRun") -> None:
    sequence, device = run.sequence, run.ui.device
    max_mnm = range_mnm(run.joint, device.gauge.max_mnm)
    even_n = sum(sequence.even_n)
    probed = own_target(sequence, max_mnm)
    if probed.reason and not lacks_target(sequence):
        pull = run.pull(records.OUTCOME_REFUSED)
        pull.reason, pull.target_preload_n = probed.reason, probed.target_preload_n
        run.commit(pull)
    elif sum(sequence.even_n) != even_n:
        run.unsaved = True
        run.commit()
    else:
        Tighten(run, probed, max_mnm).ask()


class Tighten(TorqueScreen):
    run: "JobRun"

    def __init__(self, run: "JobRun", probed: records.Probed, max_mnm: int) -> None:
        has_angle = run.ui.device.has_angle()
        approach = plan_pull(
            run.sequence, probed, max_mnm, has_angle, run.standing_mnm, run.static_pct
        )
        super().__init__(run, approach)
        self.approach.usual_travel = run.usual_travel
        self._probed = probed

    def record(self, outcome: int) -> records.Pull:
        pull, probed = super().record(outcome), self._probed
        pull.target_preload_n = probed.target_preload_n
        if ratio_holds(probed.reason) and (outcome in records.TIGHTENED or self.approach.slid):
            prevailing_mnm = self.run.joint.prevailing_mnm
            pull.preload_n = preload_n(pull.torque_mnm, probed.torque_per_kn_unm, prevailing_mnm)
        if pull.phase == records.PHASE_CHECK and probed.target_mnm:
            pull.found_mnm = self.approach.found_mnm
        return pull

    def finish(self, outcome: int) -> None:
        run = self.run
        if outcome != records.OUTCOME_OK:
            super().finish(outcome)
        elif run.phase != records.PHASE_STAGE:
            super().finish(records.OUTCOME_MANUAL_TORQUE if lacks_target(run.sequence) else outcome)
        else:
            if self.approach.must_turn:
                run.usual_travel = min(run.usual_travel or 1 << 29, self.approach.travel)
            run.sequence.apply(self.record(outcome))
            run.unsaved = True
            run.commit()
