"""The screen that guides a pull: which bolt, which way, how far. Its subclasses decide."""

from boltcore.compat import const
from boltcore.guide.prompts import NEAR, QUIET, STOP
from wrench import cues
from wrench.canvas import RIGHT
from wrench.drivers.buttons import DOWN, UP
from wrench.screens import Screen
from wrench.screens.live import Bar, Label

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.work.run import Run

_ALERTS = (cues.STOP, cues.WRONG_WAY, cues.TOO_FAR, cues.FAULT)  # by prompt, from STOP on
_TICKS_PER_READING = const(3)


class PullScreen(Screen):
    live = True

    def __init__(self, run: "Run", unit: str = "") -> None:
        ui = run.ui
        super().__init__(ui)
        self.run = run
        self.has_angle = ui.device.has_angle()
        self.progress_ppm = self.mark_mnm = 0
        self.shows_stop = False
        self._sense = -1 if run.joint.left_hand else 1
        self._lever = (run.joint.extension_ppm * 512 + 62_500) // 125_000  # in 4096ths
        self._bar = Bar(ui.canvas, 48)
        self._stop = Label(ui.canvas, ui.text("pull_stop"), 0, large=True)
        self._no_action = Label(ui.canvas, "", 10)
        self._unit = Label(ui.canvas, unit or ui.unit_name(), 38, RIGHT)
        self._lines = ("", "", "")
        self._prompt = QUIET
        self._shown_mnm = self._ticks = 0
        self._shows_map = True
        self._pulled = self._void = False

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        """Takes a sample at the bolt, tightening positive, and gives a prompt. Never allocates."""
        return QUIET

    def settle(self) -> bool:
        """Called at rest after a pull, until it returns True."""
        return True

    def usual_hint(self) -> str:
        return self.ui.text("pull_options")

    def invite(self, direction: int, detail: str, hint_key: str = "") -> None:
        """Ask for a pull. Nothing may be waiting to be written."""
        ui, run = self.ui, self.run
        action = ui.text("pull_tighten" if direction > 0 else "pull_loosen")
        self._lines = (action, detail, ui.text(hint_key) if hint_key else self.usual_hint())
        self._prompt = QUIET
        self._shown_mnm = 0
        ui.show(self)
        if hint_key != "advice_wrong_way":
            ui.cues.play(cues.DONE if run.moved else cues.TIGHTEN if direction > 0 else cues.LOOSEN)
        run.moved = False

    def draw(self) -> None:
        canvas = self.ui.canvas
        action, detail, hint = self._lines
        self.run.draw_title()
        canvas.text(action, 0, 10)
        canvas.text(detail, 128, 10, RIGHT)
        canvas.text(hint, 0, 54)
        self.shows_stop = False
        if not (self._shows_map and self.run.draw_map()):
            self._draw_digits()

    def _draw_digits(self) -> None:
        self._shows_map = False
        self.ui.canvas.frame.fill_rect(0, 20, 128, 34, 0)
        self._unit.show()
        self.run.readout.draw()
        self._bar.draw()
        self.ui.device.display.touch(20, 53)

    def on_button(self, button: int) -> None:
        if button in (UP, DOWN):
            self._shows_map = not self._shows_map
            self.ui.refresh()
        elif self._void or not self._pulled:
            self.run.options(self)

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        torque_mnm = (torque_mnm >> 6) * self._lever + ((torque_mnm & 63) * self._lever >> 6) >> 6
        if self._void:
            return
        prompt = self.feed(dt_us, torque_mnm * self._sense, angle_mdeg * self._sense)
        if prompt < STOP:
            if prompt:
                self.ui.cues.approach(self.progress_ppm, prompt == NEAR)
        elif prompt > self._prompt:
            self._prompt = prompt
            self.ui.cues.play(_ALERTS[prompt - STOP])
        elif prompt > STOP and abs(torque_mnm) > self._shown_mnm * 7 >> 3:
            # The hand has not let go, so the alarm was not heard.
            self.ui.cues.repeat(_ALERTS[self._prompt - STOP])
        if self.ui.device.gauge.loaded:
            self._pulled = True
        elif not self._pulled:
            torque_mnm = 0
        if self._prompt < STOP or abs(torque_mnm) > self._shown_mnm:
            self._shown_mnm = abs(torque_mnm)

    def on_tick(self, now_ms: int) -> None:
        """Drawing is here, to keep it out of the way of the stop cue."""
        ui = self.ui
        if self.has_angle and not self._void and not ui.device.has_angle():
            self._void = True
            if self._pulled:
                ui.cues.play(cues.FAULT)
        if ui.canvas.covered:
            return
        self._ticks = (self._ticks + 1) % _TICKS_PER_READING
        if self._shows_map:
            if self._pulled:
                self._draw_digits()
        elif not self.shows_stop and self._pulled and (self._prompt >= STOP or self._void):
            self.shows_stop = True
            self._no_action.show()
            self._stop.show()
        elif not self._ticks:
            self.show_reading()

    def show_reading(self) -> None:
        self.run.readout.set(self.ui.steps(self._shown_mnm))
        self._bar.set(self._shown_mnm, self.mark_mnm)

    def on_fault(self) -> None:
        self._void = self._void or self._pulled

    def on_rest(self) -> None:
        if self._void:
            self.run.again()
        elif self._pulled or self._prompt >= STOP:
            self._pulled = not self.settle()
