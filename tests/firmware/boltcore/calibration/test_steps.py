import pytest

from boltcore.calibration.fit import METHOD_TESTER
from boltcore.calibration.steps import STEPS, Refused, weight_g, weight_mnm
from evenbolt.device.deploy.assets import texts
from tests.calibrations import PaperBridge


def test_each_direction_has_three_runs_up_and_down():
    bridge = PaperBridge()
    steps, asked = bridge.start(), []
    while steps.taken() < STEPS:
        asked.append((steps.instruction().rpartition("_")[2], steps.percent()))
        bridge.take(steps)
    runs = [("up", 20), ("up", 60), ("up", 100), ("down", 60), ("off", 0)] * 3
    assert asked == [
        *(("free", -2), ("clockwise", -1), *runs),
        *(("free", -2), ("anticlockwise", -1), *runs),
    ]
    assert bridge.run(3, method=METHOD_TESTER).instruction() == "cal_tester_up"


def test_a_kilogram_on_a_metre():
    assert weight_mnm(1000, 1_000_000) == 9807
    assert weight_g(98_067, 500_000) == 20_000


@pytest.mark.parametrize(
    ("step", "passes", "fails", "cause"),
    [
        (2, {"stated": 0.8}, {"stated": 0.79}, "off_point"),
        (4, {"stated": 1.05}, {"stated": 1.06}, "off_point"),
        (2, {"gain": 0.16}, {"gain": 0.14}, "no_signal"),
        (2, {}, {"gain": 0}, "no_signal"),
        (0, {}, {"extra_counts": 150_000 + 0x7FFFFF}, "saturated"),
        (21, {}, {"gain": 5}, "saturated"),
        (3, {}, {"gain": -1}, "wrong_way"),
        (19, {}, {"gain": -1}, "wrong_way"),
        (19, {"gain": 1.06}, {"gain": 1.08}, "ways_differ"),
        (19, {"gain": 0.88}, {"gain": 0.87}, "ways_differ"),
        (3, {"gain": 0.971}, {"gain": 0.969}, "off_line"),
        (21, {"gain": 1.029}, {"gain": 1.031}, "off_line"),
        (7, {"gain": 1.009}, {"gain": 1.011}, "no_repeat"),
        (31, {"gain": 0.991}, {"gain": 0.989}, "no_repeat"),
        (5, {"gain": 1.009}, {"gain": 1.011}, "sticks"),
        (6, {"extra_counts": -5900}, {"extra_counts": -6100}, "no_return"),
        (33, {"extra_counts": 6100}, {"extra_counts": 6300}, "no_return"),
    ],
)
def test_a_bad_reading_is_refused_and_can_be_taken_again(step, passes, fails, cause):
    bridge = PaperBridge()
    steps = bridge.run(step)
    with pytest.raises(Refused, match=cause):
        bridge.take(steps, **fails)
    assert f"cal_{cause}" in texts()["en"]
    assert steps.record == bridge.run(step).record
    bridge.take(steps, **passes)
    assert steps.taken() == step + 1


def test_runs_cannot_creep_apart_by_small_steps():
    with pytest.raises(Refused, match="no_repeat"):
        PaperBridge().run(gains={7: 1.008, 12: 1.016})


@pytest.mark.parametrize(("passes", "fails"), [(30_000, 31_000), (-3800, -4200)])
def test_a_heavy_or_opposing_rig_is_refused(passes, fails):
    PaperBridge(own_mnm=passes, anticlockwise=1).run()
    with pytest.raises(Refused, match="heavy_rig"):
        PaperBridge(own_mnm=fails, anticlockwise=1).run(3)
