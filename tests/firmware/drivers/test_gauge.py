import pytest

from evenbolt.sim.wrench import Stats

NOTICED_AS = {
    "hx711-missing": "missing",
    "hx711-data-open": "missing",
    "hx711-clock-open": "missing",
    "hx711-swapped": "missing",
    "slow-rate": "slow rate",
    "bridge-wire-broken": "bridge",
    "bridge-noisy": "bridge",
    "bridge-unpowered": "bridge",
}


@pytest.mark.parametrize(
    ("board", "clock", "seed"), [("esp32", "spi", 1), ("esp32-s3", "spi", 2), ("esp32", "gpio", 3)]
)
def test_reads_true_torque_both_ways(rig, board, clock, seed):
    wrench = rig(board, clock, seed=seed)
    for torque_nm in (20, 200, -200, -70):
        wrench.pull(torque_nm, 400)
        assert wrench.reading_nm() == pytest.approx(torque_nm, rel=0.008)


@pytest.mark.parametrize("rate_hz", [70, 80, 94])
def test_measures_the_true_period(rig, rate_hz):
    wrench = rig(rate_hz=rate_hz)
    wrench.run(2)
    count = len(wrench.record(4))
    gaps_us = wrench.evaluate(f"list(ui.gaps[:{count}])")
    assert sum(gaps_us) / count == pytest.approx(1e6 / rate_hz, rel=0.003)


def test_time_lost_to_a_stall_is_reported(rig):
    wrench = rig(rate_hz=80)
    wrench.run(2)
    wrench.forget()
    started_s = wrench.now_s
    wrench.execute("import time; time.sleep_ms(300)")
    wrench.run(1)
    total_us = wrench.evaluate("sum(ui.gaps[: ui.count])")
    assert total_us / 1e6 == pytest.approx(wrench.now_s - started_s, abs=0.03)
    assert wrench.faults_seen() == set()


@pytest.mark.parametrize("clock", ["spi", "gpio"])
@pytest.mark.parametrize("fault", NOTICED_AS)
def test_a_fault_is_noticed_and_recovered_from(rig, fault, clock):
    wrench = rig(clock=clock)
    wrench.inject(fault)
    wrench.run(3)
    assert wrench.fault == NOTICED_AS[fault]
    assert wrench.record(1) == []
    wrench.clear(fault)
    wrench.run(2.5)
    assert wrench.fault is None
    wrench.pull(60)
    assert wrench.reading_nm() == pytest.approx(60, rel=0.008)


@pytest.mark.parametrize("fault", [*NOTICED_AS, "saturation"])
def test_a_fault_from_power_on_gives_no_torque(rig, fault):
    wrench = rig(faults=[fault])
    wrench.pull(60)
    wrench.run(2)
    assert wrench.fault is not None
    assert wrench.torques_nm() == []


@pytest.mark.parametrize("fault", ["hx711-missing", "hx711-data-open", "bridge-wire-broken"])
def test_a_wire_that_breaks_in_a_pull_makes_no_false_torque(rig, fault):
    wrench = rig()
    wrench.pull(60)
    wrench.forget()
    wrench.inject(fault)
    wrench.run(1)
    assert wrench.fault is not None
    assert all(abs(torque - 60) < 1 for torque in wrench.torques_nm())


def test_an_excitation_wire_that_opens_in_a_pull_is_noticed_within_half_a_second(rig):
    wrench = rig()
    wrench.pull(60)
    wrench.inject("bridge-unpowered")
    wrench.run(0.5)
    assert wrench.fault == "bridge"


def test_a_slow_pull_through_the_bridges_balance_is_no_open_wire(rig):
    wrench = rig()
    bridge = wrench.sensors.bridge
    balance_nm = -bridge.zero_counts / bridge.signal_counts(1)
    wrench.pull(balance_nm - 1.5)
    wrench.forget()
    wrench.pull(balance_nm + 1.5, 1)
    assert wrench.faults_seen() == set()


def test_a_pull_to_the_rail_is_saturation(rig):
    wrench = rig()
    wrench.pull(1200, 600)
    assert wrench.fault == "saturated"
    assert wrench.evaluate("device.gauge.overloaded")
    wrench.pull(0, 600)
    wrench.run(1)
    assert wrench.fault is None
    assert wrench.reading_nm() == pytest.approx(0, abs=0.1)


def test_without_a_calibration_there_is_no_reading(rig):
    wrench = rig(calibrated=False)
    wrench.pull(50)
    assert wrench.fault == "uncalibrated"
    assert wrench.torques_nm() == []


@pytest.mark.parametrize("torque_nm", [8, -30, 150])
def test_no_zero_is_taken_under_load_at_power_on(rig, torque_nm):
    wrench = rig(torque_nm=torque_nm)
    wrench.run(3)
    assert wrench.fault == "no zero"
    assert wrench.torques_nm() == []
    wrench.pull(0)
    wrench.run(1)
    assert wrench.fault is None
    assert wrench.reading_nm() == pytest.approx(0, abs=0.05)


def test_a_small_load_at_power_on_is_forgotten_once_it_lifts(rig):
    wrench = rig(torque_nm=4)
    wrench.pull(0)
    wrench.run(1)
    assert wrench.reading_nm() == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("torque_nm", [1.5, 4, 50])
def test_a_steady_load_is_never_zeroed(rig, torque_nm):
    wrench = rig()
    wrench.pull(torque_nm)
    before_nm = wrench.reading_nm()
    wrench.run(20)
    assert wrench.reading_nm() == pytest.approx(before_nm, abs=0.05)


def test_a_load_left_on_after_a_pull_is_not_zeroed(rig):
    wrench = rig()
    wrench.pull(150)
    wrench.pull(2.5)
    wrench.run(2)
    assert wrench.reading_nm() == pytest.approx(2.5, abs=0.1)


def test_the_zero_follows_drift_at_rest(rig):
    wrench = rig()
    for _ in range(40):
        wrench.sensors.bridge.drift_nm += 0.004  # twice as fast as a wrench warms up
        wrench.run(0.5)
    assert wrench.reading_nm() == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("weight_nm", [3, -4])
def test_the_wrenchs_own_weight_is_read_but_is_no_pull(rig, weight_nm):
    wrench = rig()
    assert wrench.evaluate("device.gauge.zero_doubt_mnm") > 4000
    assert wrench.evaluate("device.gauge.lifted()")
    wrench.pull(60)
    wrench.pull(weight_nm)
    assert wrench.reading_nm() == pytest.approx(weight_nm, abs=0.1)
    assert not wrench.evaluate("device.gauge.loaded")
    assert wrench.evaluate("device.gauge.zero_doubt_mnm") < 130


@pytest.mark.parametrize(
    ("options", "drift_nm", "fault"),
    [
        ({"calibrated": False}, 0, "uncalibrated"),
        ({}, 7, "zero shifted"),
        ({"faults": ["slow-rate"]}, 0, "slow rate"),
        ({"faults": ["bridge-noisy"]}, 0, "bridge"),
    ],
)
def test_a_pull_is_told_from_rest_under_a_fault(rig, options, drift_nm, fault):
    wrench = rig(**options)
    wrench.sensors.bridge.drift_nm = drift_nm
    wrench.run(6)
    assert (wrench.fault, wrench.evaluate("device.gauge.loaded")) == (fault, False)
    wrench.pull(60)
    wrench.run(0.5)
    assert (wrench.fault, wrench.evaluate("device.gauge.loaded")) == (fault, True)
    assert 40_000 < abs(wrench.evaluate("device.gauge.torque_mnm")) < 90_000


def test_a_fast_pull_is_not_taken_for_spikes(rig):
    wrench = rig()
    wrench.stats = Stats()
    wrench.forget()
    for _ in range(4):
        wrench.pull(150, 3000)
        wrench.pull(0, 3000)
    assert wrench.faults_seen() == set()
    assert max(wrench.torques_nm()) == pytest.approx(150, rel=0.008)
