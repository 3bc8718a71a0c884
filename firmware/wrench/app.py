"""Runs the workflows: one that does the work, and a notice that may cover it for a while."""

import gc

import machine

from boltcore.compat import const
from boltcore.formats.records import EVENT_DAMAGED, EVENT_PAST_LIMIT, EVENT_WATCHDOG, Event
from wrench.drivers.buttons import BACK
from wrench.drivers.parts_file import mount_parts
from wrench.drivers.ticks import ticks_diff
from wrench.link.radio import start_radio
from wrench.loop import Loop
from wrench.measure import cues
from wrench.measure.guard import StrayLoad
from wrench.ui.page import OUTDATED, Page
from wrench.workflows.device import Device
from wrench.workflows.main import after_error, from_power_on
from wrench.workflows.notices import gauge_fault, notice
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_FAULT_REPEAT_MS = const(4000)

mount_parts()  # not in `start`, since a PC's scripts need them too


class App:
    """A workflow goes on only at rest, so it may allocate, load code and write to flash."""

    def __init__(self, wrench: Wrench) -> None:
        self._wrench, self._ui = wrench, wrench.ui
        self._gauge, self._guard = wrench.gauge, wrench.guard
        self._notice: Steps[None] | None = None
        self._cover: Page | None = None  # the notice's page
        self._fault = 0  # the gauge's; negative if its page went unread
        self._fault_ms = 0  # when it last sounded
        self._begin(from_power_on(wrench))

    def _begin(self, workflow: "Steps[None]") -> None:
        self._workflow = workflow
        self._page = Page(self._ui)
        self._page.finish(None)

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        if self._guard.guided:
            self._page.on_sample(dt_us, torque_mnm, angle_mdeg)
        self._guard.watch()

    def on_button(self, button: int) -> None:
        self._wrench.keeper.stay_awake()
        if not self._pulling():
            self._ui.sounds.play(cues.CLICK)
            (self._cover or self._page).on_button(button)

    def on_tick(self, now_ms: int) -> None:
        wrench = self._wrench
        self._guard.watch()
        self._ui.sounds.on_tick(now_ms)
        self._page.on_tick()
        if wrench.undisturbed:
            self._go_on()  # also under load, since a calibration's weights hang for minutes
        else:
            self._watch_sensors(now_ms)

    def on_rest(self) -> None:
        wrench, guard = self._wrench, self._guard
        if guard.peak_mnm or guard.strayed:
            self._end_load()
        self._page.on_rest()
        if self._ui.syncing != wrench.link.pausing:
            self._ui.syncing, self._ui.stale = wrench.link.pausing, True
        if wrench.undisturbed:
            wrench.keeper.stay_awake()
        elif not (self._notice or self._page.finished):
            self._tell_news()
        wrench.keeper.sleep_if_idle()
        self._go_on()

    def on_error(self) -> None:
        """The workflow that failed runs no more. A job keeps its place, and can be resumed."""
        self._uncover()
        self._guard.guided = False
        self._wrench.put_down()
        self._begin(after_error(self._wrench))

    def _pulling(self) -> bool:
        return self._guard.guided and self._page.live and self._gauge.loaded

    def _watch_sensors(self, now_ms: int) -> None:
        page, guard, fault = self._page, self._guard, self._gauge.fault
        if guard.guided and (fault or (page.needs_angle and not self._wrench.device.has_angle())):
            guard.lose_track()
            self._ui.sounds.play(cues.FAULT)
        if fault and page.live and not 0 <= ticks_diff(now_ms, self._fault_ms) < _FAULT_REPEAT_MS:
            self._fault_ms = now_ms
            self._ui.sounds.play(cues.FAULT)  # a dead gauge feels no pull, so it sounds anyway

    def _end_load(self) -> None:
        wrench, guard = self._wrench, self._guard
        peak_mnm, strayed, past_limit = guard.peak_mnm, guard.strayed, guard.past_limit
        wrench.keeper.count_pull(peak_mnm, guard.overloaded)
        guard.clear()
        if strayed and wrench.has_bolt:
            self._show(self._workflow.throw(StrayLoad(peak_mnm)))
        elif past_limit and not wrench.undisturbed:
            wrench.store.log_event(Event(EVENT_PAST_LIMIT, peak_mnm))

    def _tell_news(self) -> None:
        fault, before = self._gauge.fault, self._fault
        self._fault = fault
        if fault and (fault != before or self._page.live):
            self._notice = gauge_fault(self._wrench, fault != abs(before))
        else:
            due = self._wrench.keeper.check(self._page.live)
            self._notice = notice(self._wrench, due) if due else None
        if self._notice:
            self._go_on_with_notice(None)

    def _go_on(self) -> None:
        if self._cover and _has_answer(self._cover):
            self._go_on_with_notice(self._cover.answer)
        goes_on = _has_answer(self._page)
        if goes_on:
            self._guard.guided = False
            gc.collect()  # so what it keeps fills the lowest gaps, and splits no large one
            self._show(self._workflow.send(self._page.answer))
        if self._ui.stale:
            self._ui.stale = False
            self._ui.canvas.frame.fill(0)
            (self._cover or self._page).draw()
            self._ui.canvas.display.touch()
            if self._wrench.has_bolt and (goes_on or self._wrench.chores):
                self._end_wait()
        self._guard.guided = self._wrench.undisturbed or (self._page.live and not self._gauge.fault)

    def _end_wait(self) -> None:
        """Send the page in one go, which takes half as long. No pull comes before it is up."""
        wrench, display = self._wrench, self._ui.canvas.display
        while display.pending:
            display.send_piece()
        chores, wrench.chores = wrench.chores, None
        if chores:
            chores()

    def _show(self, page: Page) -> None:
        page.finished = False
        if page is not self._page or (page.live and self._ui.stale):
            self._page = page
            if self._notice:
                self._fault = -abs(self._fault)
            self._uncover()  # a notice that nobody has read comes again

    def _go_on_with_notice(self, answer: object) -> None:
        assert self._notice
        try:
            self._cover = self._notice.send(answer)
            self._ui.canvas.covered = self._ui.stale = True
        except StopIteration:
            self._uncover()
            if self._page.live and self._gauge.fault and answer != OUTDATED:
                self._page.finish(BACK)  # it cannot go on, so the mechanic gets its way out

    def _uncover(self) -> None:
        self._notice = self._cover = None
        self._ui.canvas.covered = False
        self._ui.stale = True


def _has_answer(page: Page) -> bool:
    if not page.finished and page.until and page.until():
        page.finish(OUTDATED)
    return page.finished


def start() -> None:
    # The heap grows into memory that Bluetooth needs, so the radio comes first.
    device = Device(start_radio())
    if machine.reset_cause() == machine.WDT_RESET:
        device.store.log_event(Event(EVENT_WATCHDOG))
    if device.calibration_damaged:
        device.store.log_event(Event(EVENT_DAMAGED, 0, "calibration"))
    Loop(device, App(Wrench(device, Loop))).run()
