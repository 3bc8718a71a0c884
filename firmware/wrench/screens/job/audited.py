"""The end of an audit: put the bolt back as it was found, and give the result."""

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.guide.approach import Approach
from wrench import cues
from wrench.screens.job.torque import TorqueScreen
from wrench.screens.widgets import Message
from wrench.ui import decimal_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.work.mode import ModeRun


def restore(
    run: "ModeRun", audit: records.Pull, probed: records.Probed, last_mnm: int, limit_mnm: int
) -> None:
    if probed.reason in (reasons.YIELDED, reasons.STRIPPED):
        report(run, audit, 0)
        return
    approach = Approach(audit.torque_mnm, limit_mnm, run.ui.device.has_angle())
    if not probed.reason:
        approach.ratio_ppm = probed.ratio_ppm
    approach.start_exact(0 if probed.reason else last_mnm, 30)
    run.phase = records.PHASE_STAGE
    screen = Restore(run, approach)
    screen.then = lambda: report(run, audit, probed.uncertainty_ppm)
    screen.ask()


class Restore(TorqueScreen):
    then: "Callable[[], None]"

    def finish(self, outcome: int) -> None:
        run = self.run
        if outcome == records.OUTCOME_OK:
            self.then()
        elif outcome == records.OUTCOME_KEPT:
            run.commit(self.record(outcome), then=self.then)
        else:
            run.commit(
                self.record(outcome),
                then=lambda: run.load("choices").broken(run, outcome, self.then),
            )


def report(run: "ModeRun", audit: records.Pull, uncertainty_ppm: int) -> None:
    ui = run.ui
    key = "audit_holds" if audit.outcome == records.OUTCOME_OK else "audit_stuck"
    share_pct = (audit.torque_mnm * 100 + audit.target_mnm // 2) // audit.target_mnm
    text = ui.text(key, ui.torque_text(audit.torque_mnm), share_pct) + "\n"
    if audit.preload_n:
        force = decimal_text((audit.preload_n + 50) // 100, 1)
        text += ui.text("summary_force", force, (uncertainty_ppm + 9999) // 10_000)
    else:
        text += ui.text("audit_no_force") + " " + ui.text(f"reason_{audit.reason}")
    ui.cues.play(cues.DONE if audit.preload_n else cues.FAULT)
    ui.show(Message(ui, ui.text("audit_title", run.bolt + 1), text, run.next_bolt))
