"""Guides a probe stroke by stroke, and logs its trace and its result."""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_ROCK, Joint
from boltcore.guide import prompts
from boltcore.probe import stroke
from boltcore.probe.procedure import STEP_READ, Probe
from wrench.measure import cues
from wrench.workflows.pulling import await_pull, confirm_zero
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

# By the probe's state.
_PROMPTS = (prompts.QUIET, prompts.QUIET, prompts.CLOSING, prompts.STOP, prompts.WRONG_WAY)
_ADVICE = {
    stroke.NO_BREAKAWAY: "advice_pull_on",
    stroke.TOO_SHORT: "advice_pull_on",
    stroke.JERKED: "advice_jerked",
    stroke.SLIPPED: "advice_slipped",
    stroke.AGED: "advice_aged",
}
# An error of the zero moves the clamp force by about eight times its share of the torque.
_DOUBT_SHARE = const(250)
_LEAST_DOUBT_SHARE = const(800)  # of the range: no lifting makes the zero much surer


class Strokes(prompts.Guide):
    """Puts the probe's states as prompts."""

    def __init__(self, probe: Probe, mark_mnm: int, limit_mnm: int) -> None:
        self.mark_mnm = mark_mnm
        self.progress_ppm, self.ended = 0, False
        self._probe = probe
        probe.limit_mnm = min(probe.limit_mnm, limit_mnm * 7 >> 3)  # the hand stops a little late

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        probe = self._probe
        prompt = _PROMPTS[probe.feed(dt_us, torque_mnm, angle_mdeg)]
        self.progress_ppm, self.ended = probe.progress_ppm, probe.stroke_ended
        if abs(torque_mnm) >= probe.limit_mnm:
            return max(prompt, prompts.STOP)
        return prompts.QUIET if prompt == prompts.CLOSING and probe.step != STEP_READ else prompt


def probe_bolt(work: Work) -> "Steps[None]":
    # A last loosening serves as the final pull's backing off. Without an angle, a later visit
    # must begin with one anyway.
    may_end_loose = work.has_angle or work.sequence.phase != records.PHASE_PROBE
    work.log((yield from measure(work, work.aim.joint, may_end_loose)))


def measure(work: Work, joint: Joint, may_end_loose: bool) -> "Steps[records.Probed]":
    wrench, aim, job = work.wrench, work.aim, work.sequence.job
    gauge, calibration = wrench.gauge, wrench.gauge.calibration
    assert calibration
    doubt_mnm = max(joint.manual_torque_mnm // _DOUBT_SHARE, gauge.max_mnm // _LEAST_DOUBT_SHARE)
    yield from confirm_zero(work, doubt_mnm)
    wrench.link.hold(True)  # a probe needs the heap
    probe = Probe(
        joint,
        job.procedure,
        aim.max_mnm,
        work.has_angle,
        calibration.mismatch_ppm,
        calibration.error_ppm,
        job.aged,
        may_end_loose=may_end_loose,
    )
    guide, pieces = Strokes(probe, joint.manual_torque_mnm, aim.limit_mnm), 0
    _ask(work, probe, guide, "" if job.procedure == PROCEDURE_ROCK else "advice_mark")
    while not probe.done:
        yield from await_pull(work)
        if not probe.stroke_ended:
            continue
        step, prompt = probe.step, work.page.prompt
        advice, guide.ended, work.pulled = probe.settle(), False, True
        pieces += _log_trace(work, probe.take_trace(), pieces)
        if prompt == prompts.WRONG_WAY:
            work.log(aim.record(records.OUTCOME_WRONG_WAY))
            _ask(work, probe, guide, "advice_wrong_way")
        elif not probe.done and (advice != stroke.TOO_LIGHT or prompt or step != probe.step):
            _ask(work, probe, guide, _ADVICE.get(advice, ""))
    probed = probe.result(aim.max_mnm)
    probed.bolt, probed.left_mnm = aim.index, probe.last_mnm
    return probed


def _ask(work: Work, probe: Probe, guide: Strokes, hint_key: str) -> None:
    cue: tuple[int, ...] = cues.PROBE_TIGHTEN if probe.direction > 0 else cues.PROBE_LOOSEN
    if probe.step == STEP_READ:
        work.ask(guide, probe.direction, work.ui.text("pull_slowly"), cue, hint_key)
    else:
        work.ask(guide, probe.direction, work.ui.text("pull_to_mark"), cue + cues.TO_MARK, hint_key)


def _log_trace(work: Work, data: bytes, piece: int) -> bool:
    if data:
        trace = records.Trace()
        trace.session, trace.bolt = work.sequence.session, work.aim.index
        trace.piece, trace.data = piece, data
        work.wrench.store.append_trace(trace)
    return bool(data)
