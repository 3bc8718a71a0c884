"""Guides one Approach, and logs what goes wrong on the way."""

from boltcore.formats import records
from boltcore.guide.approach import GO_ON, STALLED, TIGHTENING, Approach
from wrench.screens.job.pull import PullScreen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.work.run import Run


class TorqueScreen(PullScreen):
    def __init__(self, run: "Run", approach: Approach) -> None:
        super().__init__(run)
        self.approach = approach

    def record(self, outcome: int) -> records.Pull:
        pull = self.run.pull(outcome)
        pull.target_mnm, pull.torque_mnm = self.approach.target_mnm, self.approach.reached_mnm
        return pull

    def finish(self, outcome: int) -> None:
        """The bolt is tight, or is kept as it is, or has given way."""
        self.run.commit(self.record(outcome))

    def ask(self, hint_key: str = "") -> None:
        approach, ui = self.approach, self.ui
        self.mark_mnm = approach.mark_mnm
        if approach.state == TIGHTENING:
            self.invite(1, ui.torque_text(approach.target_mnm), hint_key)
        else:
            self.invite(-1, ui.text("pull_back_off"), hint_key)

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        prompt = self.approach.feed(dt_us, torque_mnm, angle_mdeg)
        self.progress_ppm = self.approach.progress_ppm
        return prompt

    def settle(self) -> bool:
        run, state = self.run, self.approach.state
        outcome = self.approach.settle()
        if outcome == GO_ON:
            if state != self.approach.state or self.shows_stop:
                self.ask("advice_pull_on" if state == self.approach.state else "")
        elif outcome == STALLED:
            run.load("choices").stalled(self)
        elif outcome == records.OUTCOME_WRONG_WAY:
            run.commit(self.record(outcome), then=lambda: self.ask("advice_wrong_way"))
        elif outcome == records.OUTCOME_REDO:
            run.commit(self.record(outcome), then=lambda: self.ask("advice_once_more"))
        elif outcome in (records.OUTCOME_OVERSHOOT, records.OUTCOME_ALREADY_TIGHT):
            run.commit(
                self.record(outcome), then=lambda: run.load("choices").mistake(self, outcome)
            )
        else:
            self.finish(outcome)
        return True
