"""The pages on which the mechanic decides: options, refusals and mistakes."""

from boltcore.bolt import reasons
from boltcore.formats import records
from wrench import cues
from wrench.housekeeping import SPACE_FULL
from wrench.screens.widgets import Menu, Message, question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.screens import Screen
    from wrench.screens.job.torque import TorqueScreen
    from wrench.work.job import JobRun
    from wrench.work.run import Run

    Choices = list[tuple[str, Callable[[], object]]]

_BROKEN = {reasons.YIELDED: "mistake_yields", reasons.STRIPPED: "mistake_strips"}


def menu(run: "Run", choices: "Choices", on_back: "Callable[[], object]") -> Menu:
    ui = run.ui
    items = [ui.text(key) for key, _ in choices]
    title = ui.text("pull_bolt", run.bolt + 1)
    return Menu(ui, title, items, lambda index: choices[index][1](), on_back)


def _tell(run: "Run", title_key: str, text: str, choices: "Choices") -> None:
    """A message, then a menu from which going back shows the message again."""
    ui = run.ui
    message = Message(ui, ui.text(title_key), text, lambda: ui.show(page))
    page = menu(run, choices, lambda: ui.show(message))
    ui.show(message)


def options(run: "JobRun", back: "Screen") -> None:
    ui = run.ui

    def redo() -> None:
        pull = run.pull(records.OUTCOME_REDO)
        run.commit(pull, then=run.again)

    def afresh() -> None:
        title, text = ui.text("choice_afresh"), ui.text("choice_afresh_text")
        ui.show(Message(ui, title, text, run.refit, lambda: ui.show(back)))

    choices: Choices = [("choice_continue", lambda: ui.show(back)), ("choice_redo", redo)]
    choices += _ways_on(run) + [("choice_afresh", afresh)] + _ways_out(run)
    ui.show(menu(run, choices, lambda: ui.show(back)))


def refusal(run: "JobRun") -> None:
    reason = run.sequence.reasons[run.bolt]
    choices = _ways_on(run) + _ways_out(run)
    if reason in _BROKEN:
        choices.insert(1, ("choice_new_bolt", run.refit))
    else:
        choices.insert(0, ("choice_probe", run.refit))
        if _bears_manual_torque(run):
            manual = records.OUTCOME_MANUAL_TORQUE
            choices.insert(1, ("choice_manual", lambda: run.choose(manual)))
    run.ui.cues.play(cues.FAULT)
    _tell(run, _BROKEN.get(reason, "mistake_no_target"), run.ui.text(f"reason_{reason}"), choices)


def _bears_manual_torque(run: "JobRun") -> bool:
    """On a slick bolt even the manual's torque can be too much."""
    from boltcore.bolt.preload import LIMIT_PPM, preload_n, strength_n
    from boltcore.bolt.ratio import torque_per_kn_unm
    from boltcore.bolt.target import ratio_holds

    joint, ratio_ppm = run.joint, run.sequence.ratios_ppm[run.bolt]
    if not ratio_holds(run.sequence.reasons[run.bolt]):
        return True
    per_kn_unm = torque_per_kn_unm(joint, ratio_ppm)
    force_n = preload_n(joint.manual_torque_mnm, per_kn_unm, joint.prevailing_mnm)
    return force_n <= strength_n(joint, LIMIT_PPM)


def _ways_on(run: "JobRun") -> "Choices":
    from boltcore.guide.corrections import previous

    choices: Choices = [("choice_skip", run.skip)]
    before = previous(run.sequence)
    if before:
        pull = run.pull(records.OUTCOME_BACK)
        pull.bolt = run.sequence.job.bolt_at(before[1])
        pull.phase = run.sequence.phase(before[0])
        choices.append(("choice_previous", lambda: run.commit(pull)))
    return choices


def _ways_out(run: "JobRun") -> "Choices":
    ui = run.ui

    def confirm_end() -> None:
        end, page = records.SessionEnd(), ui.screen
        end.session = run.session
        title, text = ui.text("choice_end"), ui.text("choice_end_text")
        ui.show(question(ui, title, text, lambda: run.commit(end), lambda: ui.show(page)))

    return [("choice_pause", run.leave), ("choice_end", confirm_end)]


def mistake(screen: "TorqueScreen", outcome: int) -> None:
    """After an overshoot, or a bolt that did not turn."""
    run, ui, approach = screen.run, screen.ui, screen.approach

    def redo() -> None:
        approach.back_off()
        run.commit(screen.record(records.OUTCOME_REDO), then=screen.ask)

    def retry() -> None:
        approach.retry()
        screen.ask()

    choices: Choices = [
        ("choice_redo", redo),
        ("choice_keep", lambda: screen.finish(records.OUTCOME_KEPT)),
        ("choice_skip", run.skip),
    ]
    if outcome == records.OUTCOME_OVERSHOOT:
        reached, target = ui.torque_text(approach.reached_mnm), ui.torque_text(approach.target_mnm)
        harmful = approach.reached_mnm > approach.limit_mnm
        if harmful:
            choices.insert(0, ("choice_new_bolt", run.refit))
        text = ui.text("mistake_past_limit" if harmful else "mistake_too_far_text", reached, target)
        _tell(run, "mistake_too_far", text, choices)
    else:
        ui.cues.play(cues.FAULT)
        text = ui.text("mistake_tight_text", run.bolt + 1)
        _tell(run, "mistake_tight", text, [("choice_retry", retry)] + choices)


def stalled(screen: "TorqueScreen") -> None:
    ui = screen.ui

    def rested() -> None:
        screen.approach.carry_on()
        screen.ask()

    def gave_way() -> None:
        screen.finish(screen.approach.giving_way())

    title, text = ui.text("mistake_stalled"), ui.text("mistake_stalled_text")
    ui.show(question(ui, title, text, gave_way, rested))


def broken(run: "Run", outcome: int, then: "Callable[[], object]") -> None:
    """In a mode, where there is nothing to decide."""
    ui = run.ui
    reason = reasons.YIELDED if outcome == records.OUTCOME_YIELDED else reasons.STRIPPED
    ui.show(Message(ui, ui.text(_BROKEN[reason]), ui.text(f"reason_{reason}"), then))


def log_full(run: "Run") -> None:
    """The run keeps what it could not write, and tries again whenever it is shown."""
    ui = run.ui
    ui.cues.play(cues.FAULT)
    ui.housekeeping.announce(SPACE_FULL)
    title, text = ui.text("job_not_saved"), ui.text("job_not_saved_text")
    ui.show(Message(ui, title, text, lambda: ui.show(run), run.leave))
