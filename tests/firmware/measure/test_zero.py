"""The zero alone, on counts that are made up here: 10,000 to the N·m, 80 a second."""

from random import Random

import pytest

from wrench.measure.zero import Zero

COUNTS_PER_NM = 10_000
RATE_HZ = 80
WEIGHTS_NM = (0.5, -0.5, 1, -1, 3, -3)


class Bench:
    """At every sample, it checks that the doubt is a true bound."""

    def __init__(self, drift_nm=0.0, calibrated=True):
        self.zero = Zero(0 if calibrated else None, 200 * COUNTS_PER_NM)
        self.drift_nm, self.creep_nm_per_s = drift_nm, 0.0
        self.bounded = True
        self._rng, self._angle_deg, self._load_nm = Random(1), 0.0, 0.0

    @property
    def error_nm(self):
        return self.zero.counts / COUNTS_PER_NM - self.drift_nm

    @property
    def doubt_nm(self):
        return self.zero.doubt_counts() / COUNTS_PER_NM

    def hold(self, load_nm, seconds, deg_per_s=0):
        self._load_nm = load_nm
        return self.ramp(load_nm, seconds, deg_per_s)

    def ramp(self, to_nm, seconds, deg_per_s=0):
        samples = round(seconds * RATE_HZ)
        step_nm = (to_nm - self._load_nm) / samples
        for _ in range(samples):
            self._load_nm += step_nm
            self._angle_deg += deg_per_s / RATE_HZ
            self.drift_nm += self.creep_nm_per_s / RATE_HZ
            counts = self._rng.gauss((self._load_nm + self.drift_nm) * COUNTS_PER_NM, 100)
            self.zero.feed(round(counts), round(self._angle_deg * 1000))
            assert not self.bounded or abs(self.error_nm) <= self.doubt_nm
        return self

    def pull(self, peak_nm, rest_nm=0):
        return self.ramp(peak_nm, 1).ramp(rest_nm, 0.3).hold(rest_nm, 0.6)

    def lift(self):
        assert self.hold(0, 0.5).zero.lifted()
        return self


@pytest.mark.parametrize("weight_nm", WEIGHTS_NM)
@pytest.mark.parametrize("drift_nm", [0, -1, 2])
def test_the_weight_at_power_on_leaves_a_doubt_until_the_wrench_is_lifted(drift_nm, weight_nm):
    bench = Bench(drift_nm).hold(weight_nm, 10).pull(80, weight_nm).hold(0, 2)
    assert bench.doubt_nm > 3
    assert bench.lift().doubt_nm < 0.09


@pytest.mark.parametrize("weight_nm", [*WEIGHTS_NM, 4])
def test_the_weight_never_becomes_a_known_zero(weight_nm):
    bench = Bench(-1).lift().hold(weight_nm, 150)
    assert bench.zero.resting
    assert abs(bench.error_nm) < 0.02


@pytest.mark.parametrize("weight_nm", [0, *WEIGHTS_NM])
def test_a_job_keeps_up_with_the_fastest_drift(weight_nm):
    bench = Bench(1).lift()
    bench.creep_nm_per_s = 0.004
    for _ in range(20):
        for peak_nm in (80, -60, 80, -60, 90):
            bench.pull(peak_nm, weight_nm)
        assert bench.hold(0, 1.2).doubt_nm < 0.1


def test_a_slow_pull_does_not_take_the_zero_along():
    bench = Bench().lift()
    bench.bounded = False  # in its first moments, nothing tells it from drift
    assert abs(bench.ramp(5, 10).error_nm) < 0.03


def test_a_step_of_the_zero_shows_as_doubt_after_four_pulls():
    bench = Bench().lift()
    bench.drift_nm, bench.bounded = 1, False
    assert bench.pull(80).pull(-60).pull(80).pull(-60).doubt_nm > 1
    assert abs(bench.lift().error_nm) < 0.02


def test_swinging_both_ways_makes_it_sure_without_asking():
    bench = Bench(-1).hold(1, 2).hold(-0.12, 0.4, -100).hold(0.12, 0.4, 100).hold(0, 1)
    assert bench.doubt_nm < 0.1


def test_running_down_a_lock_nut_is_no_free_swing():
    bench = Bench().hold(2, 1)
    for _ in range(4):
        bench.hold(2, 1, 60).hold(-0.12, 0.5, -100)
    assert bench.doubt_nm > 3


def test_a_pull_from_rest_is_seen_at_once():
    bench = Bench().lift().hold(3, 0.2)
    assert bench.zero.resting
    assert not bench.ramp(3.5, 0.025).zero.resting


def test_an_overload_makes_it_unsure():
    assert Bench().lift().pull(270).doubt_nm > 3


@pytest.mark.parametrize(("peak_nm", "shift_nm"), [(270, 7), (-400, -60), (50, 10)])
def test_a_bent_gauge_is_shifted_and_comes_to_rest(peak_nm, shift_nm):
    bench = Bench().lift().ramp(peak_nm, 1)
    bench.drift_nm, bench.bounded = shift_nm, False
    bench.hold(0, 6)
    assert bench.zero.shifted
    assert abs(bench.error_nm) < 0.02
    assert bench.pull(30).zero.resting
    assert bench.lift().zero.shifted


def test_a_standing_load_that_passed_for_a_shift_is_forgotten_once_it_lifts():
    bench = Bench().lift()
    bench.bounded = False
    assert bench.hold(10, 6).zero.shifted
    assert not bench.hold(0, 1).zero.shifted
    assert abs(bench.error_nm) < 0.02


def test_without_a_calibration_the_first_rest_serves():
    bench = Bench(30, calibrated=False)
    bench.bounded = False
    assert abs(bench.hold(0, 1).error_nm) < 0.02
    assert not bench.zero.shifted
