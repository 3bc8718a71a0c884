import pytest

from boltcore.bolt.ratio import torque_per_kn_unm
from boltcore.fixed import combined_ppm
from boltcore.formats.job import Joint
from boltcore.probe.uncertainty import (
    readings_disagree,
    readings_uncertainty_ppm,
    sensitivity_ppm,
    unequal_ppm,
)

JOINT = Joint("M12x1.75", "10.9")


@pytest.mark.parametrize("ratio_ppm", [600_000, 760_000, 850_000])
def test_sensitivity_is_the_models_own_derivative(ratio_ppm):
    low, high = (torque_per_kn_unm(JOINT, ratio_ppm * n // 1000) for n in (999, 1001))
    assert sensitivity_ppm(JOINT, ratio_ppm)[0] / 1e6 == pytest.approx(
        (high / low - 1) / 0.002, rel=0.03
    )


def test_unequal_friction_grows_with_friction():
    assert 5000 < unequal_ppm(140_000) < 12_000
    assert unequal_ppm(280_000) > 70_000


def test_a_ratio_that_no_friction_gives_is_wholly_uncertain():
    assert readings_uncertainty_ppm([80_000], [76_000]) > 900_000


def test_repeats_narrow_the_interval_of_readings_and_scatter_widens_it():
    one = readings_uncertainty_ppm([80_000], [60_000])
    three = readings_uncertainty_ppm([80_000] * 3, [60_000] * 3)
    scattered = readings_uncertainty_ppm([80_000] * 3, [57_000, 60_000, 63_000])
    assert 30_000 < three < one < 100_000 < scattered


def test_readings_disagree_beyond_an_eighth():
    assert not readings_disagree([80_000, 70_000], [60_000])
    assert readings_disagree([80_000, 69_900], [60_000])
    assert readings_disagree([80_000], [60_000, 52_000])


def test_the_error_of_readings_is_that_of_their_mean():
    # Three equal readings and two usual ones of 0.6%: a variance of 2 · 0.6² / 4, over 3, each way.
    error_ppm = round(2 * (2 * 2 * 6000**2 / 4 / 3) ** 0.5)
    gain, friction_ppm = sensitivity_ppm(JOINT, 750_000)
    expected_ppm = combined_ppm(error_ppm * gain // 10**6, unequal_ppm(friction_ppm), 30_000)
    found_ppm = readings_uncertainty_ppm([80_000] * 3, [60_000] * 3, JOINT)
    assert found_ppm == pytest.approx(expected_ppm, rel=0.001)
