"""The self-test in the menu: what to do meanwhile, then its findings and its figures."""

import sys

from wrench import cues
from wrench.modules import unload
from wrench.screens.widgets import Menu, Message
from wrench.ui import decimal_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

# A figure, what to divide it by, and its decimals.
_FIGURES = (
    ("noise_counts", 1, 0),
    ("longest_pass_us", 100, 1),
    ("heap_bytes", 1024, 0),
    ("free_heap_bytes", 1024, 0),
    ("flash_write_us", 1000, 0),
)


def prompt(ui: "Ui", key: str) -> None:
    """The loop stands still during the test, so this sends the picture itself."""
    canvas, display = ui.canvas, ui.device.display
    canvas.frame.fill(0)
    canvas.title(ui.text("selftest"))
    for row, line in enumerate(canvas.wrap(ui.text(key))):
        canvas.text(line, 0, 12 + 10 * row)
    display.touch()
    while display.pending:
        display.send_piece()


def result_page(ui: "Ui", faults: "list[str]", figures: "dict[str, int]") -> Message:
    lines = [ui.text("test_" + fault) for fault in faults]
    if not ui.device.calibration_id:
        lines.append(ui.text("test_uncalibrated"))
    if figures.get("period_us"):
        lines.append(ui.text("test_rate", decimal_text(10_000_000 // figures["period_us"], 1)))
    for name, divisor, decimals in _FIGURES:
        if name in figures:
            lines.append(ui.text("test_" + name, decimal_text(figures[name] // divisor, decimals)))
    title = ui.text("test_failed", len(faults)) if faults else ui.text("test_passed")
    page = Message(ui, title, "\n".join(lines), ui.home, ui.home)
    page.undisturbed = True
    return page


def _run(ui: "Ui", hands_on: bool) -> None:
    loaded = list(sys.modules)
    ui.cues.quiet()
    try:
        from wrench.selftest.checks import SelfTest

        test = SelfTest(ui.device, lambda key: prompt(ui, key))
        test.run(ui.canvas)
        if hands_on:
            test.run_hands_on()
    finally:
        unload(*[name for name in sys.modules if name not in loaded])
    faults = test.faults()
    ui.cues.play(cues.FAULT if faults else cues.DONE)
    ui.show(result_page(ui, faults, test.figures))


def start(ui: "Ui") -> None:
    items = [ui.text("test_quick"), ui.text("test_hands_on")]
    menu = Menu(ui, ui.text("selftest"), items, lambda index: _run(ui, index == 1), ui.home)
    menu.undisturbed = True
    ui.show(menu)
