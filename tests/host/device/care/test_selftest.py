import json

import pytest

from evenbolt.sim.faults import FAULTS
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.wrench import CALIBRATION_PATH, VirtualWrench

NAMED = {
    "miscounted-pulses": "hx711_garbled",
    "delayed-read": "hx711_garbled",
    "spikes": "hx711_spikes",
    "hx711-missing": "hx711_unpowered",
    "slow-rate": "hx711_slow",
    "hx711-data-open": "hx711_data_open",
    "hx711-clock-open": "hx711_clock_open",
    "hx711-swapped": "hx711_swapped",
    "bridge-wire-broken": "bridge_at_rail",
    "saturation": "bridge_at_rail",
    "bridge-unpowered": "bridge_unpowered",
    "bridge-reversed": "bridge_reversed",
    "bridge-noisy": "bridge_noisy",
    "i2c-open": "i2c_open",
    "i2c-swapped": "i2c_swapped",
    "i2c-stuck": "i2c_stuck",
    "gyro-absent": "gyro_absent",
    "gyro-dead": "gyro_dead",
    "gyro-wrong": "gyro_wrong",
    "display-absent": "display_absent",
    "display-sh1106": "display_sh1106",
    "button-up-stuck": "button_up_stuck",
    "button-down-stuck": "button_down_stuck",
    "button-ok-stuck": "button_ok_stuck",
    "radio-dead": "radio_dead",
    "flat-battery": "battery_flat",
    "slow-flash": "flash_slow",
    "adc-uncalibrated": "battery_unread",
}
# No wiring faults, and only a connection or a crash shows them: see docs/builder/selftest.md.
UNSEEN = {"stretched-clock", "ble-buffers-full", "ble-keys-bypassed", "hang"}
# One fault of the gauge a run, and others on parts that do not depend on each other.
RUNS = [
    "miscounted-pulses i2c-open",
    "delayed-read i2c-swapped",
    "spikes i2c-stuck",
    "hx711-missing gyro-absent",
    "slow-rate gyro-dead",
    "hx711-data-open gyro-wrong",
    "hx711-clock-open display-absent",
    "hx711-swapped display-sh1106",
    "bridge-wire-broken button-up-stuck",
    "saturation button-down-stuck",
    "bridge-unpowered button-ok-stuck",
    "bridge-reversed radio-dead adc-uncalibrated",
    "bridge-noisy flat-battery slow-flash",
]


def run(evenbolt, wrench, *flags):
    with wrench, UsbPort(wrench) as port:
        return evenbolt("selftest", "--port", port.url, *flags)


def faults_of(outcome):
    return {
        part["finding"]: part["advice"]
        for part in json.loads(outcome.out)["parts"]
        if part["status"] == "fault"
    }


def test_every_fault_of_the_simulator_is_accounted_for():
    assert sorted(" ".join(RUNS).split()) == sorted(NAMED)
    assert set(NAMED) | UNSEEN == set(FAULTS)


@pytest.mark.parametrize("faults", RUNS)
def test_each_fault_is_named_and_nothing_else(evenbolt, faults):
    outcome = run(evenbolt, VirtualWrench(faults=faults.split()), "--json")
    found = faults_of(outcome)
    assert set(found) == {NAMED[fault] for fault in faults.split()}
    assert all(advice.endswith(".") for advice in found.values())
    assert outcome.status == 1


def test_a_new_board_passes_and_is_measured(evenbolt):
    wrench = VirtualWrench("esp32", 3, calibrated=False, faults=["stretched-clock"], rate_hz=88)
    result = run(evenbolt, wrench, "--json").json
    assert result["passed"]
    assert result["simulated"]
    unusual = {part["part"]: part["status"] for part in result["parts"] if part["status"] != "ok"}
    assert unusual == {"gyro": "absent", "calibration": "absent"}
    figures = result["figures"]
    assert figures["rate_hz"] == pytest.approx(88, abs=0.3)
    assert figures["noise_counts"] == pytest.approx(64, rel=0.2)
    assert figures["zero_counts"] == pytest.approx(wrench.sensors.bridge.zero_counts, abs=200)
    assert 0.5 < figures["longest_pass_ms"] < 5
    assert 0 < figures["free_heap_kib"] < figures["heap_kib"]
    assert figures["battery_v"] == pytest.approx(3.95, abs=0.05)


def test_the_table_serves_a_dead_display_and_a_damaged_calibration(evenbolt):
    wrench = VirtualWrench(faults=["display-absent"], files={CALIBRATION_PATH: b"scrambled"})
    outcome = run(evenbolt, wrench)
    for words in ("(simulated)", "display does not answer", "file is damaged", "70 to 94"):
        assert words in outcome.out
    assert outcome.err.splitlines() == [
        "Lay the wrench down, and leave it alone for ten seconds.",
        "Timing the loop with a made-up pull.",
        "evenbolt: the self-test found a fault in: display, calibration",
    ]


def test_a_standing_load_is_no_reversed_bridge(evenbolt):
    wrench = VirtualWrench()
    wrench.handle.torque_nm = 9
    assert list(faults_of(run(evenbolt, wrench, "--json"))) == ["bridge_zero_moved"]


def test_a_board_without_the_firmware(evenbolt):
    outcome = run(evenbolt, VirtualWrench(firmware=False))
    assert outcome.status == 1
    assert "run 'evenbolt flash'" in outcome.err


def test_a_fast_converter_is_named_with_its_rate(evenbolt):
    outcome = run(evenbolt, VirtualWrench(rate_hz=320), "--json")
    assert list(faults_of(outcome)) == ["hx711_fast"]
    assert json.loads(outcome.out)["figures"]["rate_hz"] == pytest.approx(320, rel=0.02)
