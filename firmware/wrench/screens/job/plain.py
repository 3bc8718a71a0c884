"""Plain torque, and torque plus angle."""

from boltcore.bolt import reasons
from boltcore.bolt.target import range_mnm
from boltcore.formats import records
from boltcore.guide import prompts
from boltcore.guide.approach import Approach
from boltcore.guide.turn import Turn
from wrench.screens.job.pull import PullScreen
from wrench.screens.job.torque import TorqueScreen
from wrench.screens.widgets import Message
from wrench.ui import decimal_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.work.mode import ModeRun


def start(run: "ModeRun") -> None:
    device = run.ui.device
    if run.angle_mdeg and not device.has_angle():
        ui = run.ui
        ui.show(Message(ui, ui.text("job_unfit"), ui.text("job_no_gyro"), run.leave))
        return
    limit_mnm = range_mnm(run.joint, device.gauge.max_mnm)
    approach = Approach(run.joint.manual_torque_mnm, limit_mnm, device.has_angle())
    approach.start_plain(115 if run.angle_mdeg else 105)
    run.phase = records.PHASE_STAGE if run.angle_mdeg else records.PHASE_FINAL
    Plain(run, approach).ask()


class Plain(TorqueScreen):
    run: "ModeRun"

    def usual_hint(self) -> str:
        return self.run.last or super().usual_hint()

    def finish(self, outcome: int) -> None:
        run, pull = self.run, self.record(outcome)
        if outcome not in records.TIGHTENED:
            run.commit(pull, then=lambda: run.load("choices").broken(run, outcome, run.next_bolt))
        elif not run.angle_mdeg:
            run.last = self.ui.text("pull_last", self.ui.torque_text(pull.torque_mnm))
            run.commit(pull, then=run.next_bolt)
        elif outcome == records.OUTCOME_OK:
            Angle(run, self.approach).ask()
        else:
            run.commit(pull, then=lambda: Angle(run, self.approach).ask())


class Angle(PullScreen):
    """Its digits and bar show the angle."""

    run: "ModeRun"

    def __init__(self, run: "ModeRun", snug: Approach) -> None:
        super().__init__(run, "°")
        self._snug = snug
        self._turn = Turn(snug.target_mnm, run.angle_mdeg, snug.limit_mnm)
        self._step_mdeg = 1000 // 10 ** run.ui.decimals()
        self.mark_mnm = run.angle_mdeg
        run.phase = records.PHASE_FINAL

    def ask(self, hint_key: str = "") -> None:
        self._turn.prompt = prompts.QUIET
        self.invite(1, f"{self.run.angle_mdeg // 1000}°", hint_key)

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        prompt = self._turn.feed(torque_mnm, angle_mdeg)
        self.progress_ppm = self._turn.progress_ppm
        return prompt

    def show_reading(self) -> None:
        turned_mdeg = max(0, self._turn.turned_mdeg)
        self.run.readout.set(turned_mdeg // self._step_mdeg)
        self._bar.set(turned_mdeg, self._turn.target_mdeg)

    def settle(self) -> bool:
        ui, run, turn = self.ui, self.run, self._turn
        if turn.prompt < prompts.STOP:
            return True
        pull = run.pull(records.OUTCOME_OK)
        pull.target_mnm, pull.torque_mnm = self._snug.target_mnm, turn.peak_mnm
        pull.angle_mdeg = turn.turned_mdeg
        turned = decimal_text(turn.turned_mdeg // 100, 1)
        run.last = ui.text("pull_last", turned + "°, " + ui.torque_text(turn.peak_mnm))
        if turn.prompt == prompts.WRONG_WAY:
            pull.outcome = records.OUTCOME_WRONG_WAY
            run.commit(pull, then=lambda: self.ask("advice_wrong_way"))
        elif turn.prompt == prompts.ALARM:
            pull.outcome, pull.reason = records.OUTCOME_REFUSED, reasons.ABOVE_RANGE
            self._report(pull, "mistake_limit", ui.text("mistake_limit_text", turned))
        elif turn.too_far():
            pull.outcome = records.OUTCOME_OVERSHOOT
            text = ui.text("mistake_angle_text", turned, run.angle_mdeg // 1000)
            self._report(pull, "mistake_too_far", text)
        else:
            run.commit(pull, then=run.next_bolt)
        return True

    def on_rest(self) -> None:
        if self._void:
            # Starting over would add a second angle to the first.
            pull = self.run.pull(records.OUTCOME_SKIPPED)
            pull.angle_mdeg = self._turn.turned_mdeg
            self._report(pull, "mistake_angle_lost", self.ui.text("mistake_angle_lost_text"))
        else:
            super().on_rest()

    def _report(self, pull: records.Pull, title_key: str, text: str) -> None:
        ui, run = self.ui, self.run
        run.commit(pull, then=lambda: ui.show(Message(ui, ui.text(title_key), text, run.next_bolt)))
