"""Guides a Probe stroke by stroke, and logs its trace and its result."""

from boltcore.bolt.target import range_mnm
from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_ROCK
from boltcore.guide import prompts
from boltcore.probe import stroke
from boltcore.probe.procedure import STEP_READ, Probe
from wrench.screens.job.pull import PullScreen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from boltcore.formats.job import Job
    from wrench.work.job import JobRun
    from wrench.work.run import Run

    Action = Callable[[], object]

# By the probe's state.
_PROMPTS = (prompts.QUIET, prompts.QUIET, prompts.CLOSING, prompts.STOP, prompts.WRONG_WAY)
_ADVICE = {
    stroke.NO_BREAKAWAY: "advice_pull_on",
    stroke.TOO_SHORT: "advice_pull_on",
    stroke.JERKED: "advice_jerked",
    stroke.SLIPPED: "advice_slipped",
    stroke.AGED: "advice_aged",
}
_STATIC_MARGIN_PCT = const(6)
_TRACE_HELD_BYTES = const(1500)


def start(run: "JobRun") -> None:
    def finish(probed: records.Probed, probe: Probe) -> "Action":
        run.standing_mnm = probe.last_mnm
        run.static_pct = _static_pct(probe)
        return run.go

    # Where the final pull follows at once, a last loosening serves as its backing off.
    may_end_loose = run.sequence.phase() != records.PHASE_PROBE
    Probing(run, run.sequence.job, may_end_loose, finish).ask()


def _static_pct(probe: Probe) -> int:
    """The highest static peak of the tightening strokes, with a margin; 0 if there was none."""
    peaks_pct = [
        one.breakaway_mnm * 100 // one.first_mnm + _STATIC_MARGIN_PCT
        for one in probe.strokes
        if one.direction > 0 and one.verdict == stroke.GOOD
    ]
    return max(peaks_pct + [0])


class Probing(PullScreen):
    def __init__(
        self,
        run: "Run",
        job: "Job",
        may_end_loose: bool,
        on_result: "Callable[[records.Probed, Probe], Action]",
    ) -> None:
        """`on_result` gives what is to follow once the result is in the log."""
        super().__init__(run)
        gauge, joint = run.ui.device.gauge, run.joint
        calibration = gauge.calibration
        assert calibration
        self._max_mnm = range_mnm(joint, gauge.max_mnm)
        self._probe = Probe(
            joint,
            job.procedure,
            self._max_mnm,
            self.has_angle,
            calibration.mismatch_ppm,
            calibration.error_ppm,
            job.aged,
            may_end_loose=may_end_loose,
        )
        self.mark_mnm = joint.manual_torque_mnm
        self._on_result = on_result
        self._first_hint = "" if job.procedure == PROCEDURE_ROCK else "advice_mark"
        self._traces: list[records.Trace] = []
        self._pieces = 0

    def ask(self, hint_key: str = "") -> None:
        probe, ui = self._probe, self.ui
        detail = ui.text("pull_slowly" if probe.step == STEP_READ else "pull_to_mark")
        self.invite(probe.direction, detail, hint_key or ("" if self._pieces else self._first_hint))

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        return self._prompt_for(self._probe.feed(dt_us, torque_mnm, angle_mdeg), abs(torque_mnm))

    def _prompt_for(self, state: int, size_mnm: int) -> int:
        probe, prompt = self._probe, _PROMPTS[state]
        self.progress_ppm = probe.progress_ppm
        if size_mnm > probe.limit_mnm + (probe.limit_mnm >> 3):
            return prompts.TOO_FAR
        if size_mnm >= probe.limit_mnm:
            return max(prompt, prompts.STOP)
        return prompts.QUIET if prompt == prompts.CLOSING and probe.step != STEP_READ else prompt

    def settle(self) -> bool:
        probe, run = self._probe, self.run
        if not probe.stroke_ended:
            return True
        wrong_way = self._prompt == prompts.WRONG_WAY
        step = probe.step
        advice = probe.settle()
        piece = probe.take_trace()
        if piece:
            trace = run.stamp(records.Trace())
            trace.piece, trace.data = self._pieces, piece
            self._pieces += 1
            self._traces.append(trace)
        due: list[object] = [run.pull(records.OUTCOME_WRONG_WAY)] if wrong_way else []
        if probe.done or sum(len(trace.data) for trace in self._traces) > _TRACE_HELD_BYTES:
            due.extend(self._traces)
            self._traces = []
        hint_key = "advice_wrong_way" if wrong_way else _ADVICE.get(advice, "")
        if probe.done:
            probed = run.stamp(probe.result(self._max_mnm))
            due.append(probed)
            run.commit(*due, then=self._on_result(probed, probe), target_mnm=probed.target_mnm)
        elif due:
            run.commit(*due, then=lambda: self.ask(hint_key))
        elif advice != stroke.TOO_LIGHT or self.shows_stop or step != probe.step:
            self.ask(hint_key)
        return True

    def on_rest(self) -> None:
        self._pulled = self._pulled or self._probe.stroke_ended
        super().on_rest()
