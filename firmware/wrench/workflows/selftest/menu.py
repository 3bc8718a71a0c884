"""The self-test in the menu: what to do meanwhile, then its findings and its figures."""

from wrench.measure import cues
from wrench.ui import layout
from wrench.ui.ui import Ui, decimal_text
from wrench.ui.widgets import Message, choose
from wrench.workflows.selftest.checks import SelfTest
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

# A figure, what to divide it by, and its decimals.
_FIGURES = (
    ("noise_counts", 1, 0),
    ("longest_pass_us", 100, 1),
    ("heap_bytes", 1024, 0),
    ("free_heap_bytes", 1024, 0),
    ("flash_write_us", 1000, 0),
)


def self_test(wrench: Wrench) -> "Steps[None]":
    ui, wrench.undisturbed = wrench.ui, True
    key = yield from choose(ui, ui.text("selftest"), ["test_quick", "test_hands_on"])
    if not key:
        return
    ui.sounds.quiet()
    test = SelfTest(wrench.device, lambda key: prompt(ui, key), wrench.new_loop)
    test.run(ui.canvas)
    if key == "test_hands_on":
        test.run_hands_on()
    faults = test.faults()
    ui.sounds.play(cues.FAULT if faults else cues.DONE)
    yield result_page(ui, faults, test.figures, wrench.device.calibration_id > 0)


def prompt(ui: Ui, key: str) -> None:
    """The loop stands still during the test, so this sends the picture itself."""
    canvas, display = ui.canvas, ui.canvas.display
    canvas.frame.fill(0)
    layout.title(canvas, ui.text("selftest"))
    layout.lines(canvas, layout.wrap(canvas, ui.text(key)))
    display.touch()
    while display.pending:
        display.send_piece()


def result_page(
    ui: Ui, faults: "list[str]", figures: "dict[str, int]", calibrated: bool
) -> Message:
    lines = [ui.text("test_" + fault) for fault in faults]
    if not calibrated:
        lines.append(ui.text("test_uncalibrated"))
    if figures.get("period_us"):
        lines.append(ui.text("test_rate", decimal_text(10_000_000 // figures["period_us"], 1)))
    for name, divisor, decimals in _FIGURES:
        if name in figures:
            lines.append(ui.text("test_" + name, decimal_text(figures[name] // divisor, decimals)))
    page = Message(ui, "test_passed", "\n".join(lines), True)
    if faults:
        page.title = ui.text("test_failed", len(faults))
    return page
