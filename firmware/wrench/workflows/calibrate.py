"""Calibration from the menu: what the reference is, then each step, then the result."""

from boltcore.bolt.units import from_steps
from boltcore.calibration import fit as fitting
from boltcore.calibration import steps as rules
from boltcore.compat import const
from wrench.measure import cues
from wrench.ui.entry import NumberEntry
from wrench.ui.status import Status
from wrench.ui.ui import decimal_text
from wrench.ui.widgets import Menu, Message, choose, confirm
from wrench.workflows.calibration_reading import Reading, keep
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_HEADROOM_PCT = const(115)  # of the rated torque, for a top load that a wrong scale reads high


def calibrate(wrench: Wrench) -> "Steps[None]":
    """The old calibration stays in force until the owner saves the new one."""
    wrench.undisturbed = wrench.link.guiding = True
    wrench.guard.limit_mnm = wrench.device.rated_mnm * _HEADROOM_PCT // 100
    run = _Run(wrench)
    while (yield from run.ask_reference()):
        while True:
            finished = run.steps.taken() == rules.STEPS
            went_on = yield from (run.report() if finished else run.take_step())
            if finished and went_on:
                return
            if not (went_on or run.steps.taken()):
                break
            if not went_on and (yield from run.gives_up()):
                return


def _percent(value_ppm: int) -> str:
    return decimal_text((value_ppm + 50) // 100, 2)


class _Run:
    """Its workflows give false for going back."""

    def __init__(self, wrench: Wrench) -> None:
        self._wrench, self._ui = wrench, wrench.ui
        self.steps = rules.Steps(0, wrench.device.rated_mnm, rules.USUAL_REFERENCE_PPM, 1_000_000)
        self._record = self.steps.record
        self._masses_g: dict[int, int] = {}  # by percentage

    def _with_weights(self) -> bool:
        return self._record.method == fitting.METHOD_WEIGHTS

    def ask_reference(self) -> "Steps[bool]":
        at = 0
        while 0 <= at < (3 + len(fitting.POINTS_PCT) if self._with_weights() else 2):
            if at < 3:
                answered = yield from (self._method, self._accuracy, self._lever)[at]()
            else:
                answered = yield from self._mass(fitting.POINTS_PCT[at - 3])
            at += 1 if answered else -1
        return at > 0

    def _method(self) -> "Steps[bool]":
        key = yield from choose(self._ui, self._ui.text("calibrate"), ["cal_weights", "cal_tester"])
        self._record.method = (
            fitting.METHOD_TESTER if key == "cal_tester" else fitting.METHOD_WEIGHTS
        )
        return bool(key)

    def _accuracy(self) -> "Steps[bool]":
        ui, record = self._ui, self._record
        most = rules.WORST_REFERENCE_PPM // 1000
        title = ui.text("cal_accuracy")
        tenths = yield NumberEntry(ui, title, record.reference_ppm // 1000, most, "%", 1)
        if tenths:
            record.reference_ppm = tenths * 1000
        return bool(tenths)

    def _lever(self) -> "Steps[bool]":
        ui, record = self._ui, self._record
        longest_mm, shortest_mm = rules.LONGEST_LEVER_UM // 1000, rules.SHORTEST_LEVER_UM // 1000
        title, unit = ui.text("cal_lever"), ui.text("cal_mm")
        length_mm = yield NumberEntry(
            ui, title, record.lever_um // 1000, longest_mm, unit, 0, shortest_mm
        )
        if length_mm and record.lever_um != length_mm * 1000:
            self._masses_g.clear()
            record.lever_um = length_mm * 1000
        return bool(length_mm)

    def _mass(self, percent: int) -> "Steps[bool]":
        ui, record = self._ui, self._record
        lowest_mnm, highest_mnm = rules.load_limits_mnm(record.rated_mnm, percent)
        # A little under the point, since the lever's own weight comes on top.
        usual_g = rules.weight_g(record.rated_mnm * percent // 102, record.lever_um) // 10 * 10
        mass_g = yield NumberEntry(
            ui,
            ui.text("cal_mass", percent),
            self._masses_g.get(percent, usual_g),
            rules.weight_g(highest_mnm, record.lever_um) - 1,
            ui.text("cal_kg"),
            3,
            rules.weight_g(lowest_mnm, record.lever_um) + 1,
        )
        if mass_g:
            self._masses_g[percent] = mass_g
        return bool(mass_g)

    def take_step(self) -> "Steps[bool]":
        ui, steps, percent = self._ui, self.steps, self.steps.percent()
        if percent in self._masses_g and self._with_weights():
            load = decimal_text(self._masses_g[percent], 3) + "\xa0" + ui.text("cal_kg")
        else:
            load = ui.torque_text(self._record.rated_mnm * percent // 100)
        page = Message(ui, "calibrate", ui.text(steps.instruction(), load), True)
        key = "cal_clockwise" if steps.clockwise() else "cal_anticlockwise"
        page.title = ui.text(key, steps.taken() + 1, rules.STEPS)
        if not (yield page):
            return False
        try:
            counts = yield from self._measure(page.title)
            load_mnm = None if counts is None else (yield from self._load_mnm(percent))
            if counts is not None and load_mnm is not None:
                steps.take(load_mnm, counts)
        except rules.Refused as refusal:
            yield self._refusal(refusal)
        return True

    def _measure(self, title: str) -> "Steps[int | None]":
        ui, readings = self._ui, self._record.readings_counts
        reading = Reading(self._wrench.gauge, readings[0] if readings else None)
        page = Status(ui, title, ui.text("cal_measuring"), "", "hint_back")
        page.until = reading.is_over
        answer = True
        while answer is True:  # OK does not hurry it
            answer = yield page
        if answer is False:
            return None
        counts = reading.counts()
        ui.sounds.play(cues.DONE)
        return counts

    def _load_mnm(self, percent: int) -> "Steps[int | None]":
        ui, record = self._ui, self._record
        if percent <= 0:
            return 0
        if self._with_weights():
            return rules.weight_mnm(self._masses_g[percent], record.lever_um)
        # With one more decimal than elsewhere, so that rounding stays under the wrench's error.
        usual, most = ui.steps(record.rated_mnm * percent // 10), ui.steps(record.rated_mnm * 11)
        title = ui.text("cal_tester_shows")
        shown = yield NumberEntry(ui, title, usual, most, ui.unit_name(), ui.decimals() + 1)
        return (from_steps(shown, ui.settings.unit) + 5) // 10 if shown else None

    def _refusal(self, refusal: rules.Refused) -> Message:
        self._ui.sounds.play(cues.FAULT)
        return Message(self._ui, "cal_refused", self._ui.text("cal_" + refusal.args[0]))

    def gives_up(self) -> "Steps[bool]":
        ui, keys = self._ui, ["cal_go_on", "cal_undo", "cal_give_up"]
        while True:
            key = yield from choose(ui, ui.text("calibrate"), keys)
            if key == "cal_undo":
                self.steps.undo()
            if key != "cal_give_up":
                return False
            if (yield from confirm(ui, "calibrate", ui.text("cal_leave"))):
                return True

    def report(self) -> "Steps[bool]":
        """True once the result is saved or dropped."""
        ui, wrench = self._ui, self._wrench
        while (yield Message(ui, "cal_result", self._figures(), True)):
            menu = Menu(ui, ui.text("cal_result"), [ui.text("cal_save"), ui.text("cal_give_up")])
            while (yield menu) is not None:
                if menu.selected:
                    if (yield from confirm(ui, "calibrate", ui.text("cal_leave"))):
                        return True
                    menu.selected = 0
                    continue
                try:
                    keep(wrench.store, wrench.gauge, self._record)
                except rules.Refused as refusal:
                    yield self._refusal(refusal)
                    continue
                wrench.device.calibration_damaged, wrench.keeper.cycles = False, 0
                ui.sounds.play(cues.DONE)
                page = Message(ui, "calibrate", ui.text("cal_saved"))
                page.title = ui.text("about_calibration", wrench.device.calibration_id)
                yield page
                return True
        return False

    def _figures(self) -> str:
        ui, record = self._ui, self.steps.finish(self._wrench.gauge.calibration)
        figures_ppm = (
            record.error_ppm,
            record.repeatability_ppm,
            record.hysteresis_ppm,
            fitting.nonlinearity_ppm(record),
            fitting.difference_ppm(record),
            record.mismatch_ppm,
        )
        text = ui.text("cal_figures", *map(_percent, figures_ppm))
        if record.change_ppm:
            change_ppm = max(record.change_ppm, key=abs)
            text += "\n" + ui.text("cal_change", _percent(change_ppm))
            if abs(change_ppm) > rules.LARGE_CHANGE_PPM:
                text += "\n" + ui.text("cal_large_change")
        return text
