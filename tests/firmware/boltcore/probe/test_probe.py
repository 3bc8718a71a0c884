"""The live probe, on drawn strokes and with a simulated hand on a simulated bolt."""

from functools import partial
from math import sqrt
from statistics import fmean

import pytest

from boltcore.bolt import reasons
from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_ROCK
from boltcore.probe import procedure as cues
from boltcore.probe import stroke as verdicts
from tests.strokes import probe_of, rock, slide, through
from tools.accuracy import probing

probe_bolt = partial(probing.probe_bolt, world="sharp")


def states(probe, samples):
    seen = [probe.feed(*sample) for sample in samples]
    return [state for at, state in enumerate(seen) if not at or state != seen[at - 1]]


@pytest.mark.parametrize("has_angle", [True, False])
def test_the_cues_of_a_stroke(has_angle):
    probe, _ = probe_of([], has_angle)
    expected = [cues.NONE, cues.KEEP_PULLING, cues.SLIDING, cues.STOP, cues.NONE]
    assert states(probe, slide(-1, 60, 52, 3)) == expected
    assert probe.stroke_ended and probe.settle() == verdicts.GOOD
    assert probe.direction == 1
    assert probe.last_mnm == pytest.approx(80_000 * 52 / 60, rel=0.01)
    assert states(probe, slide(-1, 52, 48)) == [cues.NONE, cues.WRONG_WAY, cues.NONE]


def test_a_touch_is_neither_logged_nor_counted():
    probe, advice = probe_of([through((0.5, 15, 1), (0.7, 0, 0), way=-1)])
    assert (advice, probe.take_trace(), probe.strokes) == ([verdicts.TOO_LIGHT], b"", [])


def test_a_loose_bolt_is_not_run_out():
    probe, _ = probe_of([], False)
    assert cues.STOP in states(probe, through((0.3, 12, 1), (5, 10, 50), (5.2, 0, 50), way=-1))
    probe.settle()
    assert probe.done


def test_a_tightening_stops_near_the_manuals_torque_even_without_a_knee():
    probe, _ = probe_of(rock([0.76])[:1], False)
    stop = next(s for s in through((2, 120, 8)) if probe.feed(*s) == cues.STOP)
    assert 74_000 < stop[1] < 85_000


@pytest.mark.parametrize(
    ("has_angle", "loose", "count"), [(True, False, 4), (False, True, 4), (True, True, 3)]
)
def test_it_ends_once_the_ratio_is_known(has_angle, loose, count):
    strokes = rock([0.76] * 5)
    assert not probe_of(strokes[: count - 1], has_angle, may_end_loose=loose)[0].done
    assert probe_of(strokes[:count], has_angle, may_end_loose=loose)[0].done


def test_it_asks_for_another_pair_when_the_repeats_scatter():
    probe, _ = probe_of(rock([0.73, 0.79, 0.76]))
    assert (probe.done, probe.direction) == (False, -1)


def test_a_staged_probe_begins_with_the_pull_to_the_manuals_torque():
    probe, _ = probe_of([], staged=True)
    assert (probe.direction, probe.staging) == (1, True)
    states(probe, slide(1, 56, 66))
    assert (probe.settle(), probe.direction, probe.staging) == (verdicts.GOOD, 1, True)
    stop = next(s for s in slide(1, 66, 80) if probe.feed(*s) == cues.STOP)
    assert 78_000 < stop[1] < 80_000

    probe, _ = probe_of([slide(1, 56, 80, turn=19.2), *rock([0.76] * 2)[:2]], staged=True)
    assert probe.done and probe.last_mnm == pytest.approx(80_000, rel=0.01)
    assert probe.result(200_000).ratio_ppm == pytest.approx(760_000, abs=4000)


def test_it_tells_the_static_peak():
    probe, _ = probe_of(rock([0.76] * 3, static=6))
    assert 112 <= probe.static_pct <= 117


def test_the_mark_procedure_reads_and_returns():
    probe, _ = probe_of([], procedure=PROCEDURE_MARK)
    asked = []
    for _ in range(5):
        asked.append((probe.direction, probe.step))
        states(probe, slide(1, 80, 86) if probe.direction > 0 else slide(-1, 64, 58))
        probe.settle()
    read, back = cues.STEP_READ, cues.STEP_RETURN
    assert asked == [(1, read), (-1, back), (-1, read), (1, back), (1, read)]


@pytest.mark.parametrize(
    ("procedure", "gyro", "limit"),
    [(PROCEDURE_ROCK, True, 0.02), (PROCEDURE_ROCK, False, 0.03), (PROCEDURE_MARK, False, 0.035)],
)
def test_accuracy_on_a_few_sound_bolts(procedure, gyro, limit):
    trials = [
        probe_bolt(n, "sound", ("steady", "shaky")[n % 2], procedure, gyro) for n in range(12)
    ]
    targeted = [trial for trial in trials if trial.probed.target_mnm]
    assert len(targeted) >= 11
    assert sqrt(fmean(trial.error**2 for trial in targeted)) <= limit
    assert sum(abs(trial.error) * 1e6 <= trial.probed.uncertainty_ppm for trial in targeted) >= 10
    if procedure == PROCEDURE_ROCK:
        for trial in trials:
            highest_mnm = max(stroke.last_mnm for stroke in trial.probe.strokes)
            assert highest_mnm < 1.15 * trial.joint.manual_torque_mnm


@pytest.mark.parametrize("gyro", [True, False])
@pytest.mark.parametrize("kind", ["stiff", "soft"])
def test_stiff_and_soft_joints_both_work(kind, gyro):
    for seed in range(1, 5):
        trial = probe_bolt(seed, kind, gyro=gyro)
        assert abs(trial.error) < min(0.04 if gyro else 0.06, trial.probed.uncertainty_ppm / 1e6)


@pytest.mark.parametrize("gyro", [True, False])
def test_a_slip_is_discarded_and_made_up_for(gyro):
    trial = probe_bolt(2, gyro=gyro, mishaps={2: "slip"})
    assert trial.probe.strokes[2].verdict == verdicts.SLIPPED
    assert len(trial.probe.strokes) > len(probe_bolt(2, gyro=gyro).probe.strokes)
    assert abs(trial.error) < 0.03


@pytest.mark.parametrize("gyro", [True, False])
def test_a_seized_bolt_is_given_up_after_two_pulls(gyro):
    trial = probe_bolt(0, "seized", gyro=gyro)
    assert (trial.probed.reason, len(trial.probe.strokes)) == (reasons.SEIZED, 2)


def test_an_uneven_hand_gets_a_wider_interval():
    real, steady = ([probe_bolt(n, style=style) for n in range(4)] for style in ("real", "steady"))
    assert all(abs(one.error) * 1e6 < one.probed.uncertainty_ppm for one in real)
    wide, narrow = (sum(one.probed.uncertainty_ppm for one in row) for row in (real, steady))
    assert wide > 1.1 * narrow


def test_a_jerk_is_discarded():
    jerk = through((0.1, 60, 4), (0.6, 53, 12), (0.8, 0, 11), way=-1)
    assert probe_of([jerk])[1] == [verdicts.JERKED]


@pytest.mark.parametrize("has_angle", [True, False])
def test_a_thread_that_gives_way_after_good_strokes_ends_the_probe(has_angle):
    probe, _ = probe_of([*rock([0.76] * 2), slide(1, 70, 58)], has_angle)
    assert probe.done and probe.result(200_000).reason == reasons.STRIPPED


def test_a_tightening_that_loses_its_torque_is_stopped():
    probe, _ = probe_of(rock([0.76])[:1], False)
    assert cues.STOP in states(probe, through((0.5, 36, 2), (1, 20, 9), (2, 15, 20)))


def test_stiff_sound_joints_are_not_taken_for_galling():
    assert reasons.GALLING not in [probe_bolt(n, "stiff").probed.reason for n in range(8)]


@pytest.mark.parametrize("tug_nm", [5, 9])
def test_a_light_pull_is_enough_of_a_return_to_the_mark(tug_nm):
    probe, _ = probe_of([slide(1, 80, 86)], procedure=PROCEDURE_MARK)
    states(probe, through((0.3, 1, 0), (0.5, 0, 0), way=-1))
    assert not probe.stroke_ended
    states(probe, through((0.3, tug_nm, 1), (0.5, 0, 0), way=-1))
    assert probe.stroke_ended and probe.settle() == verdicts.TOO_LIGHT
    assert (probe.direction, probe.step, probe.stroke_ended) == (-1, cues.STEP_READ, False)


def test_a_loosening_that_runs_away_counts_and_asks_for_a_slower_pull():
    probe, advice = probe_of([slide(-1, 60, 30)])
    assert advice == [cues.TOO_QUICK] and probe.strokes[0].verdict == verdicts.GOOD


def test_a_stiff_joint_is_stopped_at_its_first_fall_and_not_left_loose():
    def stop_mnm(probe):
        return -next(s for s in slide(-1, 60, 30) if probe.feed(*s) == cues.STOP)[1]

    strokes = [slide(-1, 60, 30), slide(1, 39.5, 80)]
    assert stop_mnm(probe_of(strokes)[0]) > stop_mnm(probe_of([])[0]) + 2000
    assert not probe_of([*strokes, slide(-1, 60, 30)], may_end_loose=True)[0].done


def test_a_fall_with_no_corner_does_not_drive_the_tightenings_up():
    snap = through((1.2, 60, 0), (1.8, 2, 0), way=-1)
    probe, advice = probe_of([snap, through((3, 90, 0), (3.2, 0, 0)), snap], False)
    assert advice[0] == cues.TOO_QUICK
    stop = next(s for s in through((4, 120, 0)) if probe.feed(*s) == cues.STOP)
    assert stop[1] < 83_000


def test_a_first_pull_that_shows_no_knee_still_counts():
    from_loose = through((4, 80, 64), (4.15, 80, 64), (4.35, 0, 63))
    probe, _ = probe_of([from_loose, *rock([0.76] * 2)[:2]], staged=True)
    assert probe.done
    assert probe.result(200_000).ratio_ppm == pytest.approx(760_000, abs=4000)


def test_a_first_pull_that_turned_nothing_does_not_count():
    stuck = through((1, 80, 4), (1.15, 80, 4), (1.35, 0, 3))
    assert not probe_of([stuck, *rock([0.76] * 2)[:2]], staged=True)[0].done
