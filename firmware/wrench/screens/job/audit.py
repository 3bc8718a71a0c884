"""An audit: the torque that a bolt still holds, and the clamp force that this stands for.

The mechanic just moves the bolt tighter, a probe then finds its friction, and a last pull leaves
it as it was found.
"""

from boltcore.bolt import reasons
from boltcore.bolt.preload import preload_n
from boltcore.bolt.target import range_mnm, safe_limit_mnm
from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.packing import pack, unpack
from boltcore.guide import prompts
from boltcore.guide.watch import Watch
from wrench.screens.job.pull import PullScreen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from boltcore.probe.procedure import Probe
    from wrench.work.mode import ModeRun

_SURE_MS = const(350)  # without an angle, a shorter knee may be the hand's own


def start(run: "ModeRun") -> None:
    run.phase = records.PHASE_AUDIT
    Residual(run).ask()


class Residual(PullScreen):
    run: "ModeRun"

    def __init__(self, run: "ModeRun") -> None:
        super().__init__(run)
        joint = run.joint
        self.mark_mnm = joint.manual_torque_mnm
        max_mnm = range_mnm(joint, run.ui.device.gauge.max_mnm)
        self._limit_mnm = min(safe_limit_mnm(joint, None, max_mnm), 2 * self.mark_mnm)
        self._watch = Watch(self.has_angle)
        self._turned = False

    def ask(self, hint_key: str = "") -> None:
        self._watch.start(self.mark_mnm)
        self.invite(1, self.ui.text("pull_slowly"), hint_key)

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        watch = self._watch
        if not self._turned:
            watch.feed(dt_us, torque_mnm, angle_mdeg)
            self._turned = watch.sliding and (self.has_angle or watch.slide_ms > _SURE_MS)
        if torque_mnm < -self.mark_mnm // 4:
            return prompts.WRONG_WAY
        if torque_mnm > self._limit_mnm + (self._limit_mnm >> 4):
            return prompts.TOO_FAR
        return prompts.STOP if self._turned or torque_mnm >= self._limit_mnm else prompts.QUIET

    def settle(self) -> bool:
        run, watch = self.run, self._watch
        pull = run.pull(records.OUTCOME_OK)
        pull.target_mnm, pull.torque_mnm = self.mark_mnm, watch.residual_mnm
        if self._turned:
            run.commit(then=_prober(run, pull, self._limit_mnm))
        elif self._prompt == prompts.WRONG_WAY:
            pull.outcome = records.OUTCOME_WRONG_WAY
            run.commit(pull, then=lambda: self.ask("advice_wrong_way"))
        elif self._prompt:
            pull.outcome, pull.reason = records.OUTCOME_REFUSED, reasons.SEIZED
            pull.torque_mnm = watch.peak_mnm
            run.commit(pull, then=lambda: run.load("audited").report(run, pull, 0))
        else:
            self.ask("advice_pull_on" if watch.peak_mnm * 4 > self.mark_mnm else "")
        return True


def _prober(run: "ModeRun", audit: records.Pull, limit_mnm: int) -> "Callable[[], None]":
    def finish(probed: records.Probed, probe: "Probe") -> "Callable[[], object]":
        last_mnm = probe.last_mnm
        audit.reason = probed.reason
        if not probed.reason:
            audit.preload_n = preload_n(audit.torque_mnm, probed.torque_per_kn_unm)

        def restore() -> None:
            run.load("audited").restore(run, audit, probed, last_mnm, limit_mnm)

        return lambda: run.commit(audit, then=restore)

    def probe() -> None:
        # The probe works around the torque that the bolt has, not the one that it should have.
        run.joint = run.joint.from_values(unpack(pack(run.joint)))
        run.joint.manual_torque_mnm = audit.torque_mnm
        run.phase = records.PHASE_PROBE
        run.load("probing").Probing(run, run.job, True, finish).ask()

    return probe
