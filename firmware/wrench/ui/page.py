"""What a workflow yields. The workflow goes on with the page's answer, once the page has one."""

from boltcore.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Generator, TypeVar  # noqa: UP035

    from wrench.ui.ui import Ui

    T = TypeVar("T")
    Steps = Generator["Page", Any, T]
    Activity = Steps["Page | None"]  # gives any last page, which needs none of its code

OUTDATED = const(-1)  # the answer of a page whose `until` came true


class Page:
    live = False  # it follows a pull. Under load it is not drawn, and gets no buttons.
    needs_angle = False
    until: "Callable[[], object] | None" = None

    def __init__(self, ui: "Ui") -> None:
        self.ui = ui
        self.finished = False
        self.answer: Any = None

    def finish(self, answer: "Any") -> None:
        self.finished, self.answer = True, answer

    def draw(self) -> None:
        """Paint everything, on a cleared display. May be called again at any time."""

    def on_button(self, button: int) -> None:
        pass

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        """Every sound sample that the page may guide. Must not allocate."""

    def on_tick(self) -> None:
        """About every 20 ms, also under load. Must not allocate."""

    def on_rest(self) -> None:
        """About every 20 ms while unloaded."""
