"""What a job and a mode share: the bolt in hand, the log, and the wait between two steps."""

import gc
import sys

from boltcore.compat import const
from boltcore.formats.records import OUTCOME_REDO, OUTCOME_SKIPPED, Pull
from wrench import cues
from wrench.canvas import RIGHT
from wrench.modules import unload
from wrench.screens import Screen
from wrench.screens.live import Readout
from wrench.store.files import StoreFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from boltcore.formats.job import Joint
    from wrench.ui import Ui

_PACKAGE = "wrench.screens.job."
_CORE = "guide.sequence guide.corrections bolt.target bolt.ratio bolt.preload bolt.threads"
_READOUT_PAGE = const(3)


class Run(Screen):
    """Between two steps this is the screen: it writes, swaps code, and invites no pull."""

    live = True

    def __init__(self, ui: "Ui", joint: "Joint") -> None:
        super().__init__(ui)
        self.joint = joint
        self.session = self.bolt = self.phase = 0
        self.corner = ""
        self.moved = False  # to another bolt, since the last instruction
        self.readout = Readout(ui.canvas, _READOUT_PAGE, ui.decimals())
        self._target_mnm = 0
        self._records: tuple[Any, ...] = ()
        self._then: Callable[[], object] | None = None
        self._page = ""
        self._page_modules: list[str] = []
        self._warned = False

    def go(self) -> None:
        """Start whichever step is due."""

    def again(self) -> None:
        """Start the step anew: nobody knows what its last pull did to the bolt."""
        self.commit()

    def skip(self) -> None:
        self.commit(self.pull(OUTCOME_SKIPPED))

    def refit(self) -> None:
        """The bolt has been out, and is finger-tight."""
        self.commit(self.pull(OUTCOME_REDO))

    def draw_map(self) -> bool:
        """False where there is no map."""
        return False

    def options(self, back: Screen) -> None:
        """A button was pressed on the pull screen."""

    def pull(self, outcome: int) -> Pull:
        pull = Pull()
        pull.phase, pull.outcome = self.phase, outcome
        return self.stamp(pull)  # type: ignore[no-any-return]

    def stamp(self, record: "Any") -> "Any":
        record.session, record.bolt = self.session, self.bolt
        record.calibration_id = self.ui.device.calibration_id
        return record

    def commit(
        self, *records: "Any", then: "Callable[[], object] | None" = None, target_mnm: int = 0
    ) -> None:
        """Make the records safe, and only `then` go on. A target is shown before the write."""
        self._records, self._then, self._target_mnm = records, then, target_mnm
        if target_mnm or not getattr(self.ui.screen, "shows_stop", False):
            self.ui.show(self)
        self.ui.screen = self

    def write(self) -> None:
        self.ui.device.store.append(*self._records)
        self._records = ()

    def load(self, page: str) -> "Any":
        """Import a module of wrench.screens.job, in place of the last one and all that it took."""
        self.ui.device.link.hold(page == "probing")  # which needs the most heap
        if page != self._page:
            unload("wrench.screens.widgets", "boltcore.guide.corrections", *self._page_modules)
            gc.collect()
            __import__(_PACKAGE + "pull")  # which nearly every page needs, so it stays
            before = list(sys.modules)
            __import__(_PACKAGE + page)
            self._page = page
            self._page_modules = [name for name in sys.modules if name not in before]
        return sys.modules[_PACKAGE + page]

    def leave(self) -> None:
        """Go home, and give back the heap."""
        mine = [name for name in sys.modules if name.startswith(("wrench.work.", _PACKAGE))]
        mine += ["boltcore." + name for name in _CORE.split()]
        unload(*self._page_modules + mine)
        self.ui.home()

    def draw_title(self) -> None:
        ui = self.ui
        key = "pull_bolt_left" if self.joint.left_hand else "pull_bolt"
        ui.canvas.text(ui.text(key, self.bolt + 1), 0, 0)
        ui.canvas.text(self.corner, 128, 0, RIGHT)

    def draw(self) -> None:
        ui = self.ui
        self.draw_title()
        ui.canvas.text(ui.text("pull_target" if self._target_mnm else "pull_wait"), 0, 10)
        if self._target_mnm:
            ui.canvas.text(ui.torque_text(self._target_mnm), 128, 10, RIGHT)
            self.readout.draw(ui.steps(self._target_mnm))

    def on_button(self, button: int) -> None:
        if self.ui.device.gauge.fault:
            self.leave()

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        loaded = self.ui.device.gauge.loaded
        if loaded and not self._warned:
            self.ui.cues.play(cues.STOP)
        self._warned = loaded

    def on_rest(self) -> None:
        display = self.ui.device.display
        if display.pending and display.ok:
            return
        try:
            self.write()
        except StoreFull:
            self.load("choices").log_full(self)
            return
        then, self._then = self._then or self.go, None
        then()
