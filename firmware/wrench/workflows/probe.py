"""Guides a probe stroke by stroke, and logs its trace and its result."""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_ROCK, TOLERANCE_CRITICAL
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.guide.prompts import ALARM, TOO_FAR, WRONG_WAY
from boltcore.guide.sequence import NO_BOLT
from boltcore.guide.strokes import Strokes
from boltcore.probe import stroke
from boltcore.probe.procedure import STEP_READ, TOO_QUICK, Probe
from wrench.measure import cues
from wrench.workflows.pulling import await_pull, confirm_zero, was_turning
from wrench.workflows.work import Interrupted, Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_ADVICE = {
    stroke.NO_BREAKAWAY: "advice_pull_on",
    stroke.TOO_SHORT: "advice_pull_on",
    stroke.JERKED: "advice_jerked",
    stroke.SLIPPED: "advice_slipped",
    stroke.AGED: "advice_aged",
    TOO_QUICK: "advice_slower",
}
# An error of the zero moves the clamp force by about eight times its share of the torque.
_DOUBT_SHARE = const(250)
_LEAST_DOUBT_SHARE = const(600)  # of the range: no lifting makes the zero much surer


def probe_bolt(work: Work) -> "Steps[None]":
    """The pull up to the stage's torque is the probe's first stroke."""
    # A last loosening serves as the final pull's backing off. Without an angle, a later visit
    # must begin with one anyway.
    may_end_loose = work.has_angle or work.sequence.phase != records.PHASE_PROBE
    work.log((yield from measure(work, work.aim.target_mnm, may_end_loose, True)))


def measure(
    work: Work, scale_mnm: int, may_end_loose: bool, staged: bool
) -> "Steps[records.Probed]":
    aim, gauge = work.aim, work.wrench.gauge
    doubt_mnm = max(scale_mnm // _DOUBT_SHARE, gauge.max_mnm // _LEAST_DOUBT_SHARE)
    yield from confirm_zero(work, doubt_mnm)
    work.wrench.link.hold(True)  # a probe needs the heap
    probe = _new_probe(work, scale_mnm, may_end_loose, staged)
    guide = Strokes(probe, scale_mnm, aim.joint.manual_torque_mnm, aim.limit_mnm, work.has_angle)
    if aim.bolt_before() != NO_BOLT:
        guide.expect_turning(aim.bolt.standing_mnm)
    pieces = 0
    _ask(work, probe, guide, "")
    while not probe.done:
        yield from await_pull(work)
        step, staging, prompt = probe.step, probe.staging, work.page.prompt
        if prompt == TOO_FAR:
            work.log(aim.record(records.OUTCOME_OVERSHOOT, guide.peak_mnm))
            raise Interrupted
        if not probe.stroke_ended:
            if prompt:  # a knock, too short for a stroke, has left STOP on the page
                _ask(work, probe, guide, "")
            continue
        if prompt == ALARM and (yield from was_turning(work)):
            sank = guide.last_mnm * 8 < guide.peak_mnm * 7
            outcome = records.OUTCOME_STRIPPED if sank else records.OUTCOME_YIELDED
            work.log(aim.record(outcome, guide.peak_mnm))
            raise Interrupted
        probe.zero_doubt_mnm = gauge.zero_doubt_mnm
        advice, guide.ended = probe.settle(), False
        pieces += _log_trace(work, probe.take_trace(), pieces)
        if not probe.done:  # the wait after the last stroke is the longest, and is spared this
            work.wrench.store.write_ahead(TRACES)
            work.wrench.store.write_ahead(RECORDS)
        if staging and not probe.staging:
            if guide.was_tight():
                tight = aim.record(records.OUTCOME_ALREADY_TIGHT, guide.peak_mnm)
                work.log(*aim.doubt_before(guide.peak_mnm) + [tight])
                raise Interrupted
            work.log(aim.result(records.OUTCOME_OK, probe.last_mnm))
        work.pulled = True
        if prompt == WRONG_WAY:
            work.log(aim.record(records.OUTCOME_WRONG_WAY))
            _ask(work, probe, guide, "advice_wrong_way")
        elif probe.done or (probe.staging and not prompt):
            continue  # the ratchet only swings back
        elif advice != stroke.TOO_LIGHT or prompt or step != probe.step:
            _ask(work, probe, guide, _ADVICE.get(advice, ""), staging and not probe.staging)
    work.page.drop_guide()
    probe.close()
    probed = probe.result(aim.max_mnm)
    probed.bolt = aim.index
    return probed


def _new_probe(work: Work, scale_mnm: int, may_end_loose: bool, staged: bool) -> Probe:
    job, gauge = work.sequence.job, work.wrench.gauge
    assert gauge.calibration
    return Probe(
        work.aim.joint,
        job.procedure,
        work.aim.max_mnm,
        work.has_angle,
        gauge.calibration.mismatch_ppm,
        gauge.calibration.error_ppm,
        job.aged,
        may_end_loose,
        scale_mnm,
        gauge.zero_doubt_mnm,
        staged,
        job.tolerance == TOLERANCE_CRITICAL,
    )


def _ask(work: Work, probe: Probe, guide: Strokes, hint_key: str, is_first: bool = False) -> None:
    ui = work.ui
    if probe.staging:
        work.ask(guide, 1, ui.torque_text(guide.mark_mnm), cues.TO_TORQUE, hint_key, True)
        return
    if is_first and work.sequence.job.procedure != PROCEDURE_ROCK:
        hint_key = "advice_mark"
    cue: tuple[int, ...] = cues.PROBE_TIGHTEN if probe.direction > 0 else cues.PROBE_LOOSEN
    if probe.step == STEP_READ:
        work.ask(guide, probe.direction, ui.text("pull_slowly"), cue, hint_key)
    else:
        work.ask(guide, probe.direction, ui.text("pull_to_mark"), cue + cues.TO_MARK, hint_key)


def _log_trace(work: Work, data: bytes, piece: int) -> bool:
    if data:
        trace = records.Trace()
        trace.session, trace.bolt = work.sequence.session, work.aim.index
        trace.piece, trace.data = piece, data
        work.wrench.store.append_trace(trace)
    return bool(data)
