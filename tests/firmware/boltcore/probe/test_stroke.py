import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.probe.stroke import LEVEL_BITS, Recorder
from tests.strokes import PERIOD_US, slide, through


def record(samples, scale_mnm=80_000):
    recorder = Recorder(scale_mnm, True)
    for sample in samples:
        recorder.feed(*sample)
    return recorder


def torques(curve):
    return [curve.direction * (level << curve.exponent >> LEVEL_BITS) for level in curve.levels]


@pytest.mark.parametrize("way", [1, -1])
def test_a_pull_is_kept_from_an_eighth_of_its_peak(way):
    curve = record(slide(way, 70, 80)).take()
    assert (curve.direction, curve.period_us) == (way, PERIOD_US)
    kept = [abs(torque) for torque in torques(curve)]
    assert max(kept) == pytest.approx(80_000, abs=40)
    assert 10_000 <= kept[0] < 11_000
    assert max(curve.turns) * 20 == pytest.approx(11_400, abs=60)


def test_noise_starts_no_pull():
    assert not record([(PERIOD_US, 6000 * (-1) ** n, 0) for n in range(50)]).direction


def test_a_dropout_of_two_samples_does_not_end_a_pull():
    samples = slide(1, 70, 80)
    samples[100] = samples[101] = (PERIOD_US, 0, samples[100][2])
    assert max(torques(record(samples).take())) > 79_900


def test_a_pull_that_began_while_one_was_waiting_is_not_recorded_from_its_middle():
    second = slide(-1, 60, 50)
    recorder = record(slide(1, 70, 80) + second[:60])
    assert recorder.take().direction == 1
    for sample in second[60:]:
        recorder.feed(*sample)
    assert not recorder.direction


def test_a_ten_minute_pull_fits_the_same_buffer_in_order():
    curve = record(through((0.2, 20, 1), (600, 80, 300), (600.2, 0, 300))).take()
    assert 190 < len(curve.levels) <= 383
    assert len(curve.levels) * curve.period_us == pytest.approx(600e6, rel=0.01)
    assert list(curve.levels[:-1]) == sorted(curve.levels[:-1])


@given(st.floats(3, 900), st.floats(0.5, 12), st.floats(0.7, 2))
def test_recording_a_curve_gives_it_back(top_nm, seconds, scale):
    scale_mnm = round(top_nm * scale * 1000)
    pull = through((seconds, top_nm, 9), (seconds + 0.3, 0, 8))
    curve = record(pull, scale_mnm).take()
    again = [(curve.period_us, y, 20 * x) for y, x in zip(torques(curve), curve.turns, strict=True)]
    copy = record(again + [(curve.period_us, 0, 0)] * 3, scale_mnm).take()
    assert vars(copy) == vars(curve)
