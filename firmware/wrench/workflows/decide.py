"""A bolt that was refused, damaged or mishandled: say what happened, and ask what to do."""

from boltcore.bolt import reasons
from boltcore.bolt.fallback import needs_cleaning
from boltcore.formats import records
from boltcore.formats.job import STEP_TORQUE
from wrench.measure import cues
from wrench.ui.ui import decimal_text
from wrench.ui.widgets import Message, choose
from wrench.workflows.options import carry_out, new_bolt_key, title, ways_on, ways_out
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

    Trouble = tuple[str, str, list[str]]  # the title's key, the text, and the choices' keys

_FALLBACKS = {
    "choice_estimate": records.OUTCOME_ESTIMATED,
    "choice_manual": records.OUTCOME_MANUAL_TORQUE,
}


def decide(work: Work) -> "Steps[None]":
    ui, bolt = work.ui, work.aim.bolt
    if bolt.broken:
        title_key = "mistake_yields" if bolt.damage == reasons.YIELDED else "mistake_strips"
        text, keys = ui.text(f"reason_{bolt.damage}"), ["choice_skip", "choice_new_bolt"]
        keys += ways_on(work)[1:]
    elif bolt.mistaken:
        title_key, text, keys = _angle_mistake(work) if bolt.turned_mdeg else _mistake(work)
    else:
        title_key, text, keys = _refusal(work)
    if bolt.outcome != records.OUTCOME_OVERSHOOT:  # whose own sound has not ended
        ui.sounds.play(cues.FAULT)
    while True:
        yield Message(ui, title_key, text)
        key = yield from choose(ui, title(work), keys + ways_out(work))
        pull = _record_of(work, key)
        if pull:
            work.log(pull)
            return
        yield from carry_out(work, key)


def _record_of(work: Work, key: str) -> "records.Pull | None":
    aim, bolt = work.aim, work.aim.bolt
    overshot = bolt.outcome == records.OUTCOME_OVERSHOOT
    reached_mnm = bolt.standing_mnm if overshot else 0
    if key in ("choice_retry", "choice_untouched"):
        return aim.record(records.OUTCOME_RETRY)
    if key == "choice_redo":
        # A bolt that did not turn at its target stands at least there.
        stuck = bolt.outcome == records.OUTCOME_ALREADY_TIGHT
        pull = aim.record(records.OUTCOME_REDO, aim.target_mnm if stuck else reached_mnm)
    elif key == "choice_keep":
        pull = aim.result(records.OUTCOME_KEPT, reached_mnm, overshot)
        if aim.kind != STEP_TORQUE:
            pull.target_mdeg, pull.angle_mdeg = aim.value, bolt.turned_mdeg if overshot else 0
    elif key in _FALLBACKS:
        pull = aim.record(_FALLBACKS[key])
        pull.phase = records.PHASE_PROBE
    else:
        return None
    return pull


def _mistake(work: Work) -> "Trouble":
    ui, aim, bolt = work.ui, work.aim, work.aim.bolt
    keys = ["choice_redo"] + ["choice_keep"] * (aim.phase != records.PHASE_PROBE) + ["choice_skip"]
    keys = ["choice_new_bolt"] * bool(bolt.damage) + keys
    if bolt.outcome == records.OUTCOME_OVERSHOOT:
        stands_there = bolt.standing_mnm and not bolt.damage
        got = ui.torque_text(bolt.standing_mnm if stands_there else bolt.overshoot_mnm)
        text_key = "mistake_past_limit" if bolt.damage else "mistake_too_far_text"
        return "mistake_too_far", ui.text(text_key, got, ui.torque_text(aim.target_mnm)), keys
    if bolt.outcome == records.OUTCOME_MISFIT:
        # If the socket was on this bolt, then it is not the bolt that was probed.
        keys = ["choice_retry", new_bolt_key(work, "choice_probe"), "choice_skip"]
        return "mistake_misfit", ui.text("mistake_misfit_text", aim.index + 1), keys
    return "mistake_tight", ui.text("mistake_tight_text", aim.index + 1), ["choice_retry"] + keys


def _angle_mistake(work: Work) -> "Trouble":
    """An angle cannot be done again, since it would add to the first."""
    ui, aim, bolt = work.ui, work.aim, work.aim.bolt
    keys = ["choice_skip", "choice_new_bolt", "choice_keep"]
    if bolt.damage:
        return "mistake_too_far", ui.text(f"reason_{bolt.damage}"), keys
    if bolt.outcome == records.OUTCOME_OVERSHOOT:
        turned = decimal_text(bolt.turned_mdeg // 100, 1)
        return "mistake_too_far", ui.text("mistake_angle_text", turned, aim.value // 1000), keys
    keys += ["choice_untouched"] * (bolt.standing_mnm > 0)
    if bolt.angle_lost:
        return "mistake_angle_lost", ui.text("mistake_angle_lost_text"), keys
    return "mistake_misfit", ui.text("mistake_misfit_text", aim.index + 1), keys


def _refusal(work: Work) -> "Trouble":
    ui, aim, sequence = work.ui, work.aim, work.sequence
    if aim.bolt.turned_mdeg:
        turned = decimal_text(aim.bolt.turned_mdeg // 100, 1)
        return "mistake_limit", ui.text("mistake_limit_text", turned), ["choice_skip"]
    keys = [new_bolt_key(work, "choice_probe")]
    estimate, manual_is_safe = aim.estimate(), aim.bears_manual_torque()
    # Alone, a bolt has only the strokes that were refused to go by.
    helps = len(sequence.bolts) > 1 or not manual_is_safe
    if (
        estimate.target_mnm
        and helps
        and (estimate.target_preload_n or aim.phase == records.PHASE_PROBE)
    ):
        keys.append("choice_estimate")
    keys += ["choice_manual"] * manual_is_safe + ways_on(work)
    text = ui.text(f"reason_{aim.bolt.reason}")
    if needs_cleaning(aim.probed, aim.joint):
        text += " " + ui.text("advice_clean")
    return "mistake_no_target", text, keys
