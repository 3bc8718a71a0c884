"""Calibration from the menu: what the reference is, then each step, then the result."""

from boltcore.bolt.units import from_steps
from boltcore.calibration import fit as fitting
from boltcore.calibration import steps as rules
from wrench import cues
from wrench.calibrating import Reading, keep
from wrench.canvas import CENTRE
from wrench.drivers.buttons import BACK
from wrench.modules import unload
from wrench.screens import Screen
from wrench.screens.entry import NumberEntry
from wrench.screens.widgets import Menu, Message, question
from wrench.ui import decimal_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui


def _percent(value_ppm: int) -> str:
    return decimal_text((value_ppm + 50) // 100, 2)


class Measuring(Screen):
    def __init__(self, flow: "Calibrating") -> None:
        super().__init__(flow.ui)
        self._flow = flow
        readings = flow.steps.record.readings_counts
        self._reading = Reading(self.ui.device.gauge, readings[0] if readings else None)

    def draw(self) -> None:
        ui = self.ui
        ui.canvas.title(self._flow.title())
        ui.canvas.text(ui.text("cal_measuring"), 64, 27, CENTRE)
        ui.canvas.hints("", ui.text("hint_back"))

    def on_button(self, button: int) -> None:
        if button == BACK:
            self._flow.instruct()

    def on_tick(self, now_ms: int) -> None:
        # This allocates under load, which costs a hanging weight nothing.
        try:
            counts = self._reading.poll()
        except rules.Refused as refusal:
            self._flow.refuse(refusal, self._flow.instruct)
            return
        if counts is not None:
            self._flow.measured(counts)


class Calibrating:
    """The old calibration stays in force until the owner saves the new one."""

    def __init__(self, ui: "Ui") -> None:
        self.ui = ui
        self.steps = rules.Steps(0, ui.device.rated_mnm, rules.USUAL_REFERENCE_PPM, 1_000_000)
        self._masses_g: dict[int, int] = {}  # by percentage

    def _show(self, screen: Screen) -> None:
        screen.undisturbed = True
        self.ui.show(screen)

    def ask_method(self) -> None:
        def pick(index: int) -> None:
            self.steps.record.method = fitting.METHOD_TESTER if index else fitting.METHOD_WEIGHTS
            self._ask_accuracy()

        text = self.ui.text
        items = [text("cal_weights"), text("cal_tester")]
        self._show(Menu(self.ui, text("calibrate"), items, pick, self.ui.home))

    def _ask_accuracy(self) -> None:
        record, ui = self.steps.record, self.ui

        def done(tenths: int) -> None:
            record.reference_ppm = tenths * 1000
            if record.method == fitting.METHOD_WEIGHTS:
                self._ask_lever()
            else:
                self.instruct()

        tenths, most = record.reference_ppm // 1000, rules.WORST_REFERENCE_PPM // 1000
        title = ui.text("cal_accuracy")
        self._show(NumberEntry(ui, title, tenths, most, done, self.ask_method, "%", 1))

    def _ask_lever(self) -> None:
        record, ui = self.steps.record, self.ui

        def done(length_mm: int) -> None:
            if record.lever_um != length_mm * 1000:
                self._masses_g.clear()
            record.lever_um = length_mm * 1000
            self._ask_mass(0)

        entry = NumberEntry(
            ui,
            ui.text("cal_lever"),
            record.lever_um // 1000,
            rules.LONGEST_LEVER_UM // 1000,
            done,
            self._ask_accuracy,
            ui.text("cal_mm"),
            lowest=rules.SHORTEST_LEVER_UM // 1000,
        )
        self._show(entry)

    def _ask_mass(self, point: int) -> None:
        record, ui, percent = self.steps.record, self.ui, fitting.POINTS_PCT[point]

        def done(mass_g: int) -> None:
            self._masses_g[percent] = mass_g
            if percent == 100:
                self.instruct()
            else:
                self._ask_mass(point + 1)

        lowest_mnm, highest_mnm = rules.load_limits_mnm(record.rated_mnm, percent)
        # A little under the point, since the lever's own weight comes on top.
        usual_g = rules.weight_g(record.rated_mnm * percent // 102, record.lever_um) // 10 * 10
        entry = NumberEntry(
            ui,
            ui.text("cal_mass", percent),
            self._masses_g.get(percent, usual_g),
            rules.weight_g(highest_mnm, record.lever_um) - 1,
            done,
            lambda: self._ask_mass(point - 1) if point else self._ask_lever(),
            ui.text("cal_kg"),
            3,
            rules.weight_g(lowest_mnm, record.lever_um) + 1,
        )
        self._show(entry)

    def title(self) -> str:
        key = "cal_clockwise" if self.steps.clockwise() else "cal_anticlockwise"
        return self.ui.text(key, self.steps.taken() + 1, rules.STEPS)

    def instruct(self) -> None:
        ui, steps = self.ui, self.steps
        if steps.taken() == rules.STEPS:
            self._report()
            return
        percent = steps.percent()
        if percent in self._masses_g and steps.record.method == fitting.METHOD_WEIGHTS:
            load = decimal_text(self._masses_g[percent], 3) + "\xa0" + ui.text("cal_kg")
        else:
            load = ui.torque_text(steps.record.rated_mnm * percent // 100)
        text = ui.text(steps.instruction(), load)
        self._show(
            Message(ui, self.title(), text, lambda: self._show(Measuring(self)), self._pause)
        )

    def _pause(self) -> None:
        ui, steps = self.ui, self.steps
        if not steps.taken():
            self.ask_method()
            return

        def pick(index: int) -> None:
            if index == 2:
                self._ask_to_leave(self._pause)
                return
            if index:
                steps.undo()
            self.instruct()

        items = [ui.text(key) for key in ("cal_go_on", "cal_undo", "cal_give_up")]
        self._show(Menu(ui, ui.text("calibrate"), items, pick, self.instruct))

    def _ask_to_leave(self, on_no: "Action") -> None:
        ui = self.ui
        self._show(question(ui, ui.text("calibrate"), ui.text("cal_leave"), ui.home, on_no))

    def measured(self, counts: int) -> None:
        ui, record, percent = self.ui, self.steps.record, self.steps.percent()
        ui.cues.play(cues.DONE)
        if percent <= 0:
            self._take(0, counts)
        elif record.method == fitting.METHOD_WEIGHTS:
            self._take(rules.weight_mnm(self._masses_g[percent], record.lever_um), counts)
        else:
            # With one more decimal than elsewhere, so that rounding stays under the wrench's error.
            entry = NumberEntry(
                ui,
                ui.text("cal_tester_shows"),
                ui.steps(record.rated_mnm * percent // 10),
                ui.steps(record.rated_mnm * 11),
                lambda shown: self._take((from_steps(shown, ui.settings.unit) + 5) // 10, counts),
                self.instruct,
                ui.unit_name(),
                ui.decimals() + 1,
            )
            self._show(entry)

    def _take(self, load_mnm: int, counts: int) -> None:
        try:
            self.steps.take(load_mnm, counts)
        except rules.Refused as refusal:
            self.refuse(refusal, self.instruct)
        else:
            self.instruct()

    def refuse(self, refusal: rules.Refused, then: "Action") -> None:
        ui = self.ui
        ui.cues.play(cues.FAULT)
        self._show(Message(ui, ui.text("cal_refused"), ui.text("cal_" + refusal.args[0]), then))

    def _report(self) -> None:
        ui = self.ui
        record = self.steps.finish(ui.device.gauge.calibration)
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
        self._show(Message(ui, ui.text("cal_result"), text, self._ask_to_save, self._pause))

    def _ask_to_save(self) -> None:
        ui = self.ui

        def pick(discard: int) -> None:
            if discard:
                self._ask_to_leave(self._ask_to_save)
            else:
                self._save()

        items = [ui.text("cal_save"), ui.text("cal_give_up")]
        self._show(Menu(ui, ui.text("cal_result"), items, pick, self._report))

    def _save(self) -> None:
        ui, device = self.ui, self.ui.device
        try:
            keep(device.store, device.gauge, self.steps.record)
        except rules.Refused as refusal:
            self.refuse(refusal, self._ask_to_save)
            return
        device.calibration_damaged = False
        ui.housekeeping.cycles = 0
        ui.cues.play(cues.DONE)
        title = ui.text("about_calibration", device.calibration_id)
        self._show(Message(ui, title, ui.text("cal_saved"), ui.home))


def start(ui: "Ui") -> None:
    # The screens hold on to this code for as long as they run, and no longer.
    unload("wrench.calibrating", "boltcore.calibration.steps", "boltcore.calibration.fit")
    Calibrating(ui).ask_method()
