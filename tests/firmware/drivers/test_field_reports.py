"""Six ways in which HX711 projects have failed in public. None may put out a wrong torque."""

from itertools import pairwise

import pytest

both_clocks = pytest.mark.parametrize("clock", ["spi", "gpio"])


def worst_error_under(wrench, fault, seconds):
    """Hold 80 N·m with the fault present. Returns the worst error, and the share delivered."""
    wrench.pull(80)
    clean_nm = wrench.reading_nm()
    wrench.inject(fault)
    torques = wrench.record(seconds)
    share = len(torques) / (seconds * wrench.sensors.rate_hz)
    return max(abs(torque - clean_nm) for torque in torques), share


@both_clocks
def test_interrupts_cannot_stretch_a_clock_pulse(rig, clock):
    wrench = rig(clock=clock)
    error_nm, share = worst_error_under(wrench, "stretched-clock", 6)
    assert error_nm < 0.05
    assert share > 0.99
    assert wrench.stats.samples_lost_loaded == 0


@both_clocks
@pytest.mark.parametrize("seed", [0, 1])
def test_miscounted_pulses_give_no_sample_from_the_wrong_channel(rig, clock, seed):
    wrench = rig(clock=clock, seed=seed)
    error_nm, share = worst_error_under(wrench, "miscounted-pulses", 12)
    assert error_nm < 1
    assert share > 0.5


@both_clocks
def test_a_read_that_straddles_a_conversion_is_dropped(rig, clock):
    wrench = rig(clock=clock)
    error_nm, share = worst_error_under(wrench, "delayed-read", 12)
    assert error_nm < 0.05
    assert share > 0.5
    assert wrench.evaluate("device.gauge.converter.late_reads") > 3


def test_lone_spikes_never_become_a_peak(rig):
    wrench = rig()
    error_nm, share = worst_error_under(wrench, "spikes", 40)
    assert error_nm < 0.6
    assert share > 0.99
    assert wrench.faults_seen() == set()


@pytest.mark.parametrize("spike_counts", [40_000, -40_000, 20_000_000, -20_000_000])
def test_a_spike_on_a_rising_pull_leaves_it_rising(rig, spike_counts):
    wrench = rig()
    wrench.handle.goal_nm = 150
    wrench.run(0.3)
    wrench.forget()
    wrench.run(0.3)
    wrench.sensors.converter.next_spike_counts = spike_counts
    wrench.run(0.3)
    torques = wrench.torques_nm()
    step_nm = 100 / wrench.sensors.rate_hz
    for before, after in pairwise(torques):
        assert after - before == pytest.approx(step_nm, rel=0.1)


@both_clocks
def test_a_missing_chip_gives_no_believable_zeros(rig, clock):
    wrench = rig(clock=clock, faults=["hx711-missing"])
    assert wrench.fault == "missing"
    assert wrench.torques_nm() == []


def test_a_board_strapped_for_ten_samples_a_second_is_named(rig):
    wrench = rig(faults=["slow-rate"])
    wrench.run(2)
    assert wrench.fault == "slow rate"
    assert wrench.torques_nm() == []
