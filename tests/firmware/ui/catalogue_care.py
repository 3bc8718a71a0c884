"""Calibration and self-test. Runs on MicroPython."""

from boltcore.calibration.steps import FREE, STEPS
from wrench.ui.page import Page
from wrench.workflows import calibrate
from wrench.workflows.selftest import menu

WEIGHTS = "o oo oooo oooo ooooo ooooo"
TESTER = "do oo"
PROMPTS = "keep_still timing swing pull"
FIGURES = {
    "period_us": 11_960,
    "noise_counts": 61,
    "longest_pass_us": 3_420,
    "heap_bytes": 151_000,
    "free_heap_bytes": 108_000,
    "flash_write_us": 49_200,
}


def calibration(buttons="", taken=0, then=""):
    """With a bridge of 10 counts a mN·m, and 3% more anticlockwise."""

    def reach(rig):
        gauge, record = rig.device.gauge, calibrate.rules.Steps(0, 200_000, 5000, 1_000_000)
        gauge.calibration = None

        def read(reading):
            load_mnm = max(0, record.percent()) * 1961
            counts = load_mnm + 4000 * (record.percent() != FREE)
            counts = counts * (100 if record.clockwise() else -103) // 10 + record.taken() % 3 * 150
            record.take(load_mnm, counts)
            return counts

        calibrate.Reading.is_over = lambda reading: record.taken() < taken
        calibrate.Reading.counts = read
        rig.run(calibrate.calibrate(rig.wrench))
        rig.press(buttons)
        while record.taken() < taken:
            rig.press("o")
        rig.press(then)

    return reach


def prompt(key):
    return lambda rig: [rig.show(Page(rig.ui)), menu.prompt(rig.ui, "test_" + key)]


def result(faults, figures):
    return lambda rig: rig.show(menu.result_page(rig.ui, faults, figures, True))


SCREENS = {
    "calibrate": calibration(),
    "calibrate-accuracy": calibration("o"),
    "calibrate-lever": calibration("o oo"),
    "calibrate-mass": calibration("o oo oooo"),
    "calibrate-free": calibration(WEIGHTS),
    "calibrate-weights-up": calibration(WEIGHTS, 3),
    "calibrate-weights-turn": calibration(WEIGHTS, 18),
    "calibrate-shows": calibration(TESTER, 3),
    "calibrate-measuring": calibration(WEIGHTS, 2, "o"),
    "calibrate-pause": calibration(WEIGHTS, 2, "b"),
    "calibrate-leave": calibration(WEIGHTS, 2, "b ddo"),
    "calibrate-result": calibration(WEIGHTS, STEPS),
    "selftest": lambda rig: rig.choose("selftest"),
    "selftest-passed": result([], FIGURES),
    "selftest-faults": result(["hx711_slow", "button_up_open"], {}),
}
for key in PROMPTS.split():
    SCREENS["selftest-" + key] = prompt(key)
