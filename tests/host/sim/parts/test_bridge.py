import statistics
from random import Random

import pytest

from boltcore.calibration.curve import Scale
from evenbolt.sim.parts.bridge import RAIL_COUNTS, Bridge, Converter
from evenbolt.sim.parts.sensors import Sensors


def convert(torques_nm, faults=(), **bridge):
    converter = Converter(Bridge(200, **bridge), Random(1), set(faults))
    return [converter.convert(torque_nm, 0) for torque_nm in torques_nm]


def test_a_step_takes_four_conversions():
    shares = [counts / 2_147_484 for counts in convert([0] * 4 + [200] * 5)[3:]]
    assert shares == pytest.approx([0, 0.25, 0.5, 0.75, 1, 1], abs=0.001)


def test_the_noise_is_64_counts():
    assert statistics.pstdev(convert([0] * 4000)) == pytest.approx(64, rel=0.07)


def test_it_saturates_at_both_rails():
    assert (convert([900])[0], convert([-900])[0]) == (RAIL_COUNTS, -RAIL_COUNTS - 1)


def test_gain_differs_by_direction_and_load():
    bridge = Bridge(200, anticlockwise_gain=1.02, bow=0.01, sign=-1)
    assert bridge.signal_counts(-100) / bridge.signal_counts(100) == pytest.approx(-1.02)
    assert bridge.signal_counts(200) / bridge.signal_counts(2) == pytest.approx(101, rel=0.001)
    assert bridge.signal_counts(1) < 0


def test_the_zero_drifts_as_it_warms():
    bridge = Bridge(200, zero_counts=5, warm_up_counts=1000)
    assert [bridge.offset_counts(s) for s in (0, 3600)] == pytest.approx([5, 1005], abs=1)


@pytest.mark.parametrize(
    ("fault", "counts"),
    [
        ("bridge-reversed", -1_173_742),
        ("bridge-unpowered", 0),
        ("bridge-wire-broken", RAIL_COUNTS),
        ("saturation", RAIL_COUNTS),
    ],
)
def test_what_a_fault_makes_of_100_nm(fault, counts):
    assert convert([100] * 9, [fault], zero_counts=100_000)[-1] == pytest.approx(counts, abs=300)


def test_a_stored_calibration_is_good_but_not_perfect():
    errors, mismatches = [], []
    for seed in range(100):
        bridge = Bridge.drawn(Random(seed), 200)
        scale = Scale(bridge.calibration(Random(-seed - 1000)))
        gains = [scale.torque_mnm(round(bridge.signal_counts(nm))) / nm / 1000 for nm in (80, -80)]
        errors.append(gains[0] - 1)
        mismatches.append(gains[0] - gains[1])
    assert 0.0015 < statistics.pstdev(errors) < 0.003
    assert 0.0007 < statistics.pstdev(mismatches) < 0.0015


def test_the_rate_varies_from_chip_to_chip():
    rates = [Sensors(seed, 200, 1, set(), None).rate_hz for seed in range(50)]
    assert 70 <= min(rates) < 73
    assert 91 < max(rates) <= 94
