"""What the mechanic sees. The Ui runs one Screen at a time."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui


class Screen:
    # A live screen guides a pull. Under load it is not drawn and gets no buttons, a pull takes it
    # back from any notice, and a gauge fault covers it for as long as the fault lasts.
    live = False
    # Nothing interrupts an undisturbed screen: no notice, no fault page and no sleep.
    undisturbed = False

    def __init__(self, ui: "Ui") -> None:
        self.ui = ui

    def draw(self) -> None:
        """Paint everything, on a cleared display. May be called again at any time."""

    def on_button(self, button: int) -> None:
        pass

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        """Every sample. Must not allocate."""

    def on_tick(self, now_ms: int) -> None:
        """About every 20 ms, also under load. Must not allocate."""

    def on_rest(self) -> None:
        """About every 20 ms while unloaded: the place for flash, imports and heavy sums."""

    def on_fault(self) -> None:
        """The gauge has stopped giving samples, so a pull in progress is void."""
