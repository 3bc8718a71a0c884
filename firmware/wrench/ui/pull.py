"""The page that asks for a pull, and turns its guide's prompts into sounds and figures."""

from boltcore.compat import const
from boltcore.guide.prompts import NEAR, QUIET, STOP, Guide
from wrench.drivers.buttons import DOWN, UP
from wrench.measure import cues
from wrench.measure.gauge import Gauge
from wrench.ui.bolt_map import BoltMap
from wrench.ui.canvas import RIGHT
from wrench.ui.live import Bar, Label, Readout
from wrench.ui.page import Page
from wrench.ui.ui import Ui

PULLED = const(0)  # its answer, beside the buttons OK and BACK

_ALERTS = (cues.STOP, cues.WRONG_WAY, cues.TOO_FAR, cues.FAULT)  # by prompt, from STOP on
_TICKS_PER_READING = const(3)
_RESTS_TO_REMIND = const(50)  # longer than the ratchet's swing: the instruction comes back
_ACTION_Y = const(16)
_FIGURES_Y = const(32)
_LEVER_ONE = const(4096)


class PullPage(Page):
    """One serves a whole job: `take_bolt` starts a visit, and `ask` gives each instruction."""

    live = True

    def __init__(self, ui: Ui, gauge: Gauge) -> None:
        super().__init__(ui)
        self.prompt = QUIET  # the worst since the instruction, once it is STOP or worse
        self.bolt_map: BoltMap | None = None
        self._gauge = gauge
        self._guide = Guide()
        self._readout = Readout(ui.canvas, _FIGURES_Y // 8, ui.decimals())
        self._bar = Bar(ui.canvas, 58)
        self._stop = Label(ui.canvas, ui.text("pull_stop"), _ACTION_Y, large=True)
        self._unit = self._stop
        self._step_mdeg = 1000 // 10 ** ui.decimals()
        self._bolt = self._corner = self._action = self._detail = self._hint = ""
        self._sense = self._lever = self._shown_mnm = self._ticks = self._rests = 0
        self._pulled = self._shows_map = self._shows_figures = self._shows_stop = False

    def take_bolt(self, number: int, corner: str, left_hand: bool, extension_ppm: int) -> None:
        self._bolt, self._corner = self.ui.text("pull_bolt", number), corner
        self._sense = -1 if left_hand else 1
        self._lever = (extension_ppm * _LEVER_ONE + 500_000) // 1_000_000

    def drop_guide(self) -> None:
        """Its task is over."""
        self._guide = Guide()

    def ask(self, guide: Guide, direction: int, detail: str, hint: str, with_map: bool) -> None:
        ui = self.ui
        self._guide, self._detail, self._hint = guide, detail, hint
        self._action = ui.text("pull_tighten" if direction > 0 else "pull_loosen")
        self._unit = Label(ui.canvas, "°" if guide.mark_mdeg else ui.unit_name(), 46, RIGHT)
        self._shows_map = with_map and not hint
        self.prompt, self._shown_mnm = QUIET, 0
        self._pulled = False
        ui.stale = True

    def draw(self) -> None:
        ui, canvas = self.ui, self.ui.canvas
        canvas.text(self._bolt, 0, 0, large=True)
        canvas.text(self._corner, 128, 0, RIGHT)
        if ui.syncing:
            canvas.text(ui.text("pull_syncing"), 0, _ACTION_Y + 3)
        else:
            canvas.text(self._action, 0, _ACTION_Y, large=True)
            if self._sense < 0:
                canvas.text(ui.text("pull_left_hand"), 128, _ACTION_Y + 5, RIGHT)
        if self._shows_map and self.bolt_map:
            self.bolt_map.draw(canvas)
            canvas.text(self._detail, 0, 54)
        else:
            self._draw_detail()
            canvas.text(self._hint, 0, 54)
        if not self._hint:
            canvas.text(ui.text("pull_options"), 128, 54, RIGHT)
        self._shows_figures = self._shows_stop = False

    def _draw_detail(self) -> None:
        """A figure is large, and its unit small."""
        canvas = self.ui.canvas
        figure, _, unit = self._detail.partition("\xa0")
        if not figure[0].isdigit():
            figure, unit = "", self._detail
        canvas.text(unit, canvas.text(figure, 0, 35, large=True) + 6 * bool(figure), 40)

    def on_button(self, button: int) -> None:
        if button in (UP, DOWN):
            self._shows_map = not self._shows_map
            self.ui.stale = True
        elif not self._pulled:
            self.finish(button)

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        # In two parts, to stay within 31 bits.
        torque_mnm = (torque_mnm >> 6) * self._lever + ((torque_mnm & 63) * self._lever >> 6) >> 6
        prompt = self._guide.feed(dt_us, torque_mnm * self._sense, angle_mdeg * self._sense)
        if prompt < STOP:
            if prompt:
                self.ui.sounds.approach(self._guide.progress_ppm, prompt == NEAR)
        elif prompt > self.prompt:
            self.prompt = prompt
            self.ui.sounds.play(_ALERTS[prompt - STOP])
        elif prompt > STOP and abs(torque_mnm) > self._shown_mnm * 7 >> 3:
            # The hand has not let go, so the alarm was not heard.
            self.ui.sounds.repeat(_ALERTS[self.prompt - STOP])
        if self._gauge.loaded:
            self._pulled = True
        if self.prompt < STOP or abs(torque_mnm) > self._shown_mnm:
            self._shown_mnm = abs(torque_mnm)

    def on_tick(self) -> None:
        """Drawing is here, to keep it out of the way of the stop tone."""
        if self.ui.canvas.covered or not self._pulled:
            return
        self._ticks = (self._ticks + 1) % _TICKS_PER_READING
        if not self._shows_figures:
            self._draw_figures()
        elif self.prompt >= STOP and not self._shows_stop:
            self._shows_stop = True
            self._stop.show()
        elif not self._ticks:
            self._update_figures()

    def _draw_figures(self) -> None:
        self._shows_figures = True
        self.ui.canvas.frame.fill_rect(0, _FIGURES_Y, 128, 64 - _FIGURES_Y, 0)
        self._unit.show()
        self._readout.draw()
        self._bar.draw()
        self.ui.canvas.display.touch(_FIGURES_Y, 63)

    def _update_figures(self) -> None:
        guide = self._guide
        if guide.mark_mdeg:
            self._readout.set(max(0, guide.turned_mdeg) // self._step_mdeg)
            self._bar.set(guide.turned_mdeg, guide.mark_mdeg)
        else:
            self._readout.set(self.ui.steps(self._shown_mnm))
            self._bar.set(self._shown_mnm, guide.mark_mnm)

    def on_rest(self) -> None:
        if self._pulled or self.prompt >= STOP or self._guide.ended:
            self._pulled = False
            self._rests = 0
            self.finish(PULLED)
        elif self._shows_figures:
            self._rests += 1
            self.ui.stale = self.ui.stale or self._rests == _RESTS_TO_REMIND
