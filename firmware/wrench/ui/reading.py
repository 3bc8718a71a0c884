"""Peak and live reading. It shows any pull, and asks for none."""

from boltcore.compat import const
from wrench.drivers.buttons import BACK, OK
from wrench.measure.gauge import Gauge
from wrench.ui import layout
from wrench.ui.canvas import RIGHT
from wrench.ui.live import Bar, Readout
from wrench.ui.page import Page
from wrench.ui.ui import Ui

_TICKS_PER_READING = const(3)


class Reading(Page):
    """The digits follow the torque, or hold the peak of the latest pull. Clockwise is positive."""

    live = True

    def __init__(self, ui: Ui, gauge: Gauge) -> None:
        super().__init__(ui)
        self._gauge = gauge
        self._readout = Readout(ui.canvas, 3, ui.decimals())
        self._bar = Bar(ui.canvas, 48)
        self._holds = self._pulling = False
        self._torque_mnm = self._peak_mnm = self._ticks = 0

    def draw(self) -> None:
        ui, canvas = self.ui, self.ui.canvas
        layout.title(canvas, ui.text("reading_peak" if self._holds else "reading_live"))
        if not self._holds:
            canvas.text(ui.text("reading_last_peak", ui.torque_text(self._peak_mnm)), 0, 12)
        canvas.text(ui.unit_name(), 128, 38, RIGHT)
        canvas.text(ui.text("reading_hint"), 0, 54)
        self._readout.draw(ui.steps(self._peak_mnm if self._holds else self._torque_mnm))
        self._bar.draw()

    def on_button(self, button: int) -> None:
        if button in (OK, BACK):
            self.finish(None)
        else:
            self._holds = not self._holds
            self.ui.stale = True

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        self._torque_mnm = torque_mnm
        if self._gauge.loaded and (not self._pulling or abs(torque_mnm) > abs(self._peak_mnm)):
            self._pulling = True
            self._peak_mnm = torque_mnm

    def on_tick(self) -> None:
        self._ticks = (self._ticks + 1) % _TICKS_PER_READING
        if not self._ticks:
            self._readout.set(self.ui.steps(self._peak_mnm if self._holds else self._torque_mnm))
            self._bar.set(abs(self._torque_mnm), self._gauge.max_mnm)

    def on_rest(self) -> None:
        if self._pulling:
            self._pulling = False
            self.ui.stale = True
