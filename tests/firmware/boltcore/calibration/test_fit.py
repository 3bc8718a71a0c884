import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.calibration import fit as fitting
from boltcore.calibration.curve import Calibration, Scale
from boltcore.calibration.steps import STEPS
from boltcore.formats.packing import pack, unpack
from evenbolt.sim.interpreter import find_interpreter
from tests.calibrations import PaperBridge


@given(
    rated_nm=st.integers(30, 1000),
    span=st.integers(400_000, 5_000_000),
    wiring=st.sampled_from([1, -1]),
    anticlockwise=st.floats(0.93, 1.07),
    bow=st.floats(-0.025, 0.025),
    own_share=st.floats(0, 0.05),
)
def test_it_reads_true_between_the_points_and_within_its_stated_error(
    rated_nm, span, wiring, anticlockwise, bow, own_share
):
    rated_mnm = rated_nm * 1000
    bridge = PaperBridge(rated_mnm, span * wiring, anticlockwise, bow, round(rated_mnm * own_share))
    record = bridge.run(reference_ppm=1000).finish(None)
    scale = Scale(record)
    for percent in (*range(20, 101, 5), *range(-100, -19, 5)):
        true_mnm = rated_mnm * percent / 100
        error = abs(scale.torque_mnm(bridge.signal(true_mnm)) / true_mnm - 1)
        assert error < min(0.004, record.error_ppm / 1e6)


def test_the_lever_is_weighed_by_the_first_load():
    record = PaperBridge(own_mnm=21_000, span=-2_000_000).run().finish(None)
    assert record.torques_mnm == [61_000, 141_000, 221_000] * 2
    assert record.counts[:3] == [-610_000, -1_410_000, -2_210_000]
    assert record.zero_counts == -150_000


def test_drift_between_the_runs_does_not_enter():
    bridge = PaperBridge()
    steps = bridge.start()
    while steps.taken() < STEPS:
        bridge.zero += 3000 * (steps.percent() == 0)
        bridge.take(steps)
    record = steps.finish(None)
    assert record.counts == PaperBridge().run().finish(None).counts
    assert record.zero_counts == -150_000 + 9000


def test_a_perfect_bridge_is_as_good_as_its_reference():
    weights = PaperBridge().run().finish(None)
    assert (weights.residual_ppm, weights.repeatability_ppm, weights.hysteresis_ppm) == (0, 0, 0)
    assert (weights.error_ppm, weights.mismatch_ppm) == (5000, 1500)
    assert fitting.difference_ppm(weights) == 30_000
    tester = PaperBridge().run(method=fitting.METHOD_TESTER, reference_ppm=7000).finish(None)
    assert (tester.error_ppm, tester.mismatch_ppm) == (7000, 7000)


@pytest.mark.parametrize("step", [8, 25])
def test_one_low_reading_shows_as_scatter(step):
    record = PaperBridge(own_mnm=0).run(gains={step: 0.994}).finish(None)
    assert record.repeatability_ppm == pytest.approx(6000, rel=0.02)
    assert record.residual_ppm == pytest.approx(4000, rel=0.02)
    assert record.error_ppm == pytest.approx(6403, rel=0.02)
    # Errors of -4000, 2000 and 2000 ppm among nine: 2.45 * 2000 / sqrt(3), with 1500 for hanging.
    assert record.mismatch_ppm == pytest.approx(3202, rel=0.02)


@pytest.mark.parametrize("gain", [1.004, 0.996])
def test_hysteresis_is_the_way_down_against_the_way_up(gain):
    record = PaperBridge(own_mnm=0).run(gains=dict.fromkeys((22, 27, 32), gain)).finish(None)
    assert record.hysteresis_ppm == record.residual_ppm == pytest.approx(4000, abs=20)
    assert (record.repeatability_ppm, record.mismatch_ppm) == (0, 1500)


def test_a_bow_is_reported_and_widens_both_bounds():
    record = PaperBridge(bow=-0.02, own_mnm=0).run().finish(None)
    assert fitting.nonlinearity_ppm(record) == pytest.approx(16_064, abs=20)
    assert record.error_ppm == pytest.approx(5501, abs=10)
    assert record.mismatch_ppm == pytest.approx(2741, abs=10)


def test_a_bow_in_one_direction_counts():
    record = PaperBridge(own_mnm=0).run(gains=dict.fromkeys((21, 26, 31), 1.01)).finish(None)
    assert fitting.nonlinearity_ppm(record) == 10_000


def test_the_old_calibrations_error_is_found():
    old = PaperBridge().run().finish(None)
    assert old.change_ppm == []
    worn = PaperBridge(span=2_020_000, anticlockwise=1).run().finish(old)
    assert worn.change_ppm == pytest.approx([10_000] * 3 + [-19_417] * 3, abs=30)
    rewired = PaperBridge(span=-2_000_000).run().finish(old)
    assert max(rewired.change_ppm) < -1_900_000


def test_the_running_wrench_reads_the_start_of_a_record():
    record = PaperBridge().run().finish(None)
    resident = Calibration.from_values(unpack(pack(record)))
    assert unpack(pack(resident)) == unpack(pack(record))[:10]
    assert record.FIELDS[10:] == (
        *("method", "reference", "reference_ppm", "lever_um", "rated_mnm"),
        *("loads_mnm", "readings_counts", "residual_ppm", "change_ppm"),
    )


def test_micropython_fits_the_same():
    steps = PaperBridge(span=-3_100_000, bow=0.01).run(gains={8: 0.997, 22: 1.003})
    script = f"""
from boltcore.calibration.steps import Steps
from boltcore.formats.packing import pack
steps = Steps(1, 200_000, 5000, 1_000_000)
for load, counts in zip({steps.record.loads_mnm}, {steps.record.readings_counts}):
    steps.take(load, counts)
print(pack(steps.finish(None)).hex())
"""
    assert find_interpreter().run(script).strip() == pack(steps.finish(None)).hex()
