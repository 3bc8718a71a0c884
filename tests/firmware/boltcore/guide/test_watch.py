import random

import pytest

from boltcore.guide.watch import Watch
from evenbolt.sim.world import Hand, random_bolt
from tests.strokes import slide, through
from tools.accuracy.probing import pull_to, rated_nm
from tools.accuracy.sensors import Sensors


def watched(samples, has_angle, expected_mnm=80_000):
    watch, states = Watch(has_angle), []
    watch.start(expected_mnm)
    for sample in samples:
        watch.feed(*sample)
        states.append(watch.sliding)
    return watch, states


@pytest.mark.parametrize("has_angle", [True, False])
def test_sliding_begins_soon_after_the_breakaway_and_ends_with_the_pull(has_angle):
    watch, states = watched(slide(1, 70, 78, 7), has_angle)
    assert 1.15 < (states.index(True) - 8) * 0.0125 < 1.3
    assert watch.slid and not watch.sliding
    assert watch.breakaway_mnm == pytest.approx(77_000, rel=0.005)
    assert watch.residual_mnm == pytest.approx(72_000, rel=0.01)
    assert watch.peak_mnm == 78_000
    assert not (watch.yielded or watch.stripped or watch.stalled)


def test_with_angle_a_held_bolt_does_not_slide():
    assert not watched(through((1, 70, 4), (3, 70, 4), (3.2, 0, 0)), True)[0].slid


def test_yield_and_stripping_show_against_angle():
    yielding, _ = watched(through((0.5, 30, 2), (3, 70, 50), (5, 72, 80)), True)
    stripping, _ = watched(through((0.5, 30, 2), (3, 70, 50), (5, 45, 80)), True)
    assert (yielding.yielded, yielding.stripped) == (True, False)
    assert stripping.stripped


@pytest.mark.parametrize(("held_s", "stalled"), [(2.0, False), (2.8, True)])
def test_a_torque_that_stops_rising_is_a_stall(held_s, stalled):
    assert watched(through((1, 60, 4), (1 + held_s, 60, 4))[:-8], False)[0].stalled == stalled


@pytest.mark.parametrize("style", ["steady", "shaky", "real"])
def test_sound_bolts_raise_no_alarm(style):
    for seed in range(15):
        rng = random.Random(seed)
        bolt = random_bolt(rng, world="sharp")
        bolt.preset(bolt.size.usual_torque_nm * 0.6)
        hand = Hand(style, rng, bolt)
        sensors = Sensors(hand, rated_nm(bolt.size), rng)
        while not sensors.step():
            pass
        watch = pull_to(hand, sensors, round(bolt.size.usual_torque_nm * 1000), True)
        assert watch.slid and not (watch.yielded or watch.stripped), seed


@pytest.mark.parametrize(("to_nm", "yielded"), [(70.8, True), (77, False)])
def test_a_bolt_that_yields_from_its_breakaway_on_is_noticed(to_nm, yielded):
    assert watched(through((1, 70, 4), (5, to_nm, 34)), True)[0].yielded == yielded


def test_a_nut_that_runs_down_at_a_low_torque_is_not_yielding():
    assert not watched(through((0.5, 35, 2), (5, 35.2, 60)), True)[0].yielded


def test_the_change_since_the_slide_began_has_its_sign():
    assert watched(through((1, 70, 4), (2, 77, 12))[:-8], True)[0].change_ppm > 70_000
    assert watched(through((1, 70, 4), (2, 63, 12))[:-8], True)[0].change_ppm < -70_000
