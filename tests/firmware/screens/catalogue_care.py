"""Calibration and self-test. Runs on MicroPython."""

from screen_rig import press, wait
from wrench.screens import selftest

from boltcore.calibration.steps import FREE, MOUNT, STEPS, Refused, weight_mnm
from wrench.workflows import calibrate

WEIGHTS = "o oo oooo oooo ooooo ooooo"
TESTER = "do oo"
REFUSALS = (
    "unsteady gauge saturated off_point no_signal wrong_way heavy_rig ways_differ off_line "
    "no_repeat sticks no_return log_full"
)
PROMPTS = "keep_still timing press_up press_down press_ok swing pull"
FINDINGS = {
    "gauge": "hx711_unpowered hx711_data_open hx711_clock_open hx711_swapped hx711_slow "
    "hx711_garbled hx711_late hx711_spikes bridge_at_rail bridge_unpowered bridge_noisy "
    "bridge_reversed bridge_zero_moved bridge_no_signal",
    "bus": "i2c_stuck i2c_open i2c_swapped display_absent display_address display_sh1106 "
    "display_ssd1306 gyro_absent gyro_address gyro_wrong gyro_dead gyro_sign gyro_axis",
    "rest": "button_up_stuck button_down_stuck button_ok_stuck button_up_open button_down_open "
    "button_ok_open buttons_mixed battery_flat radio_dead flash_fails flash_slow memory_small "
    "loop_slow calibration_damaged",
}
FIGURES = {
    "period_us": 11_960,
    "noise_counts": 61,
    "longest_pass_us": 3_420,
    "heap_bytes": 151_000,
    "free_heap_bytes": 108_000,
    "flash_write_us": 49_200,
}


def take(flow):
    """One step of a bridge with 10 counts a mN·m, and 3% more anticlockwise."""
    steps = flow.steps
    percent = steps.percent()
    load_mnm = 0 if percent in (FREE, MOUNT) else weight_mnm(percent * 200, 1_000_000)
    counts = (load_mnm + 4000 * (percent != FREE)) * (100 if steps.clockwise() else -103) // 10
    steps.take(load_mnm, counts + steps.taken() % 3 * 150)


def calibration(buttons="", taken=0, then="", act=None):
    def reach(ui):
        gauge = ui.device.gauge
        gauge.zero.windows = gauge.counts = 0
        gauge.calibration.counts = [n * 380_000 for n in (1, 3, 5, -1, -3, -5)]
        gauge.calibration.torques_mnm = [40_000, 120_000, 200_000] * 2
        gauge.set_calibration = lambda new: None
        flow = calibrate.Calibrating(ui)
        flow.ask_method()
        press(ui, buttons)
        for _ in range(taken):
            take(flow)
        if taken:
            flow.instruct()
        press(ui, then)
        if act:
            act(flow)
        wait(ui, 40)

    return reach


def refusal(cause):
    return calibration(WEIGHTS, act=lambda flow: flow.refuse(Refused(cause), flow.instruct))


def prompt(key):
    return lambda ui: selftest.prompt(ui, "test_" + key)


def result(findings):
    return lambda ui: selftest.result_page(ui, findings.split(), {})


def uncalibrated(ui):
    ui.device.calibration_id = 0
    return selftest.result_page(ui, [], FIGURES)


SCREENS = {
    "calibrate": calibration(),
    "calibrate-accuracy": calibration("o"),
    "calibrate-lever": calibration("o oo"),
    "calibrate-mass": calibration("o oo oooo"),
    "calibrate-measuring": calibration(WEIGHTS, 2, "o"),
    "calibrate-pause": calibration(WEIGHTS, 2, "b"),
    "calibrate-leave": calibration(WEIGHTS, 2, "b ddo"),
    "calibrate-shows": calibration(TESTER, 2, act=lambda flow: flow.measured(0)),
    "calibrate-result": calibration(WEIGHTS, STEPS),
    "calibrate-save": calibration(WEIGHTS, STEPS, "ooo"),
    "calibrate-saved": calibration(WEIGHTS, STEPS, "ooo o"),
    "selftest": selftest.start,
    "selftest-passed": uncalibrated,
    "calibrate-free": calibration(WEIGHTS),
}
for name, taken in (("mount", 1), ("up", 3), ("down", 5), ("off", 6), ("turn", 18)):
    SCREENS["calibrate-weights-" + name] = calibration(WEIGHTS, taken)
    SCREENS["calibrate-tester-" + name] = calibration(TESTER, taken)
for cause in REFUSALS.split():
    SCREENS["refused-" + cause] = refusal(cause)
for key in PROMPTS.split():
    SCREENS["selftest-" + key] = prompt(key)
for name, findings in FINDINGS.items():
    SCREENS["selftest-faults-" + name] = result(findings)
