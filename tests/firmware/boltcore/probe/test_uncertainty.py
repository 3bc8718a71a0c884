import pytest

from boltcore.bolt.ratio import torque_per_kn_unm
from boltcore.formats.job import Joint
from boltcore.probe.uncertainty import (
    force_uncertainty_ppm,
    readings_disagree,
    readings_uncertainty_ppm,
    sensitivity_ppm,
)

JOINT = Joint("M12x1.75", "10.9")


@pytest.mark.parametrize("ratio_ppm", [600_000, 760_000, 850_000])
def test_sensitivity_is_the_models_own_derivative(ratio_ppm):
    low, high = (torque_per_kn_unm(JOINT, ratio_ppm * n // 1000) for n in (999, 1001))
    assert sensitivity_ppm(JOINT, ratio_ppm)[0] / 1e6 == pytest.approx(
        (high / low - 1) / 0.002, rel=0.03
    )


def test_unequal_friction_remains_with_a_perfect_ratio_and_grows_with_friction():
    oiled, dry = (force_uncertainty_ppm(JOINT, ratio, 0, 0) for ratio in (750_000, 850_000))
    assert 5000 < oiled < 12_000
    assert dry > 70_000


def test_a_ratio_that_no_friction_gives_is_wholly_uncertain():
    assert force_uncertainty_ppm(JOINT, 950_000, 10_000, 0) > 900_000


def test_repeats_narrow_the_interval_of_readings_and_scatter_widens_it():
    one = readings_uncertainty_ppm([80_000], [60_000])
    three = readings_uncertainty_ppm([80_000] * 3, [60_000] * 3)
    scattered = readings_uncertainty_ppm([80_000] * 3, [57_000, 60_000, 63_000])
    assert 30_000 < three < one < 100_000 < scattered


def test_readings_disagree_beyond_an_eighth():
    assert not readings_disagree([80_000, 70_000], [60_000])
    assert readings_disagree([80_000, 69_900], [60_000])
    assert readings_disagree([80_000], [60_000, 52_000])


def test_a_dry_bolts_allowance_is_a_quarter_of_its_friction():
    friction = sensitivity_ppm(JOINT, 870_000)[1] / 1e6
    expected = 0.4 * friction**2 + friction / 4
    assert force_uncertainty_ppm(JOINT, 870_000, 0, 0) / 1e6 == pytest.approx(expected, rel=0.001)


def test_the_error_of_readings_is_that_of_their_mean():
    # Three equal readings and two usual ones of 0.6%: a variance of 2 · 0.6² / 4, over 3, each way.
    error_ppm = round(2 * (2 * 2 * 6000**2 / 4 / 3) ** 0.5)
    expected_ppm = force_uncertainty_ppm(JOINT, 750_000, error_ppm, 30_000)
    found_ppm = readings_uncertainty_ppm([80_000] * 3, [60_000] * 3, JOINT)
    assert found_ppm == pytest.approx(expected_ppm, rel=0.001)
