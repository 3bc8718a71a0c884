import csv
import random
from statistics import mean, median, pstdev

import pytest

from evenbolt.sim.world import Hand, Size, random_bolt

M12 = Size("M12x1.75", 12, 1.75)
STEP_S = 0.004


def hand_on_a_tight_bolt(style, seed=0):
    rng = random.Random(seed)
    return Hand(
        style, rng, random_bolt(rng, size=M12, torque_nm=1.3 * M12.usual_torque_nm, world="sharp")
    )


def rise(hand, top_nm):
    hand.pull(1)
    torques = []
    while hand.torque_nm < top_nm:
        hand.advance(STEP_S)
        torques.append(hand.torque_nm)
    return torques


def unevenness(torques, step_s, top_nm):
    """Of the rise from 10 to 92%: the scatter of its rate over 250 and 50 ms, and its tremor."""
    start, end = (next(i for i, t in enumerate(torques) if t > s * top_nm) for s in (0.1, 0.92))

    def scatter(window_s):
        span = round(window_s / step_s)
        rates = [torques[i + span] - torques[i] for i in range(start, end - span)]
        return pstdev(rates) / mean(rates)

    half = round(0.0625 / step_s)
    ripples = [
        torques[i] - sum(torques[i - half : i + half + 1]) / (2 * half + 1)
        for i in range(max(start, half), end - half)
    ]
    return scatter(0.25), scatter(0.05), pstdev(ripples) / top_nm


def typical_unevenness(style):
    top_nm = M12.usual_torque_nm
    pulls = [rise(hand_on_a_tight_bolt(style, seed), top_nm) for seed in range(40)]
    figures = [unevenness(torques, STEP_S, top_nm) for torques in pulls]
    return [median(column) for column in zip(*figures, strict=True)]


def read_trace(path):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    step_s = float(rows[-1]["time_s"]) / (len(rows) - 1)
    return [float(row["torque_nm"]) for row in rows], step_s


def test_the_real_hand_is_as_uneven_as_the_recorded_pull(shared_data):
    torques, step_s = read_trace(shared_data / "recordings" / "hand_pull_40Nm.csv")
    recorded = unevenness(torques, step_s, max(torques))
    for ours, theirs in zip(typical_unevenness("real"), recorded, strict=True):
        assert 0.95 * theirs < ours < 1.35 * theirs


def test_the_styles_grow_more_uneven():
    steady, shaky, real = (typical_unevenness(style) for style in ("steady", "shaky", "real"))
    for figure in range(3):
        assert 0 < steady[figure] < shaky[figure] < real[figure]


def test_play_comes_before_the_load_and_flex_goes_with_it():
    hand = hand_on_a_tight_bolt("steady")
    rise(hand, 0.01)
    assert hand.angle_deg == pytest.approx(hand.play_deg / 2, abs=0.05)
    rise(hand, 70)
    loaded_deg = hand.angle_deg
    hand.release()
    hand.advance(0.1)
    assert hand.torque_nm > 20
    hand.advance(0.6)
    assert hand.idle and hand.torque_nm == 0
    assert 0.7 < loaded_deg - hand.angle_deg < 3
    assert hand.bolt.slides == []


def test_ratcheting_turns_the_wrench_and_not_the_bolt():
    hand = hand_on_a_tight_bolt("steady")
    head_deg = hand.bolt.head_deg
    hand.swing(-45)
    hand.advance(0.2)
    assert -0.5 < hand.torque_nm < 0
    hand.advance(1)
    assert (hand.angle_deg, hand.torque_nm, hand.bolt.head_deg) == pytest.approx((-45, 0, head_deg))


def test_a_jerk_adds_the_whole_torque_within_a_fifth_of_a_second():
    hand = hand_on_a_tight_bolt("steady")
    rise(hand, 10)
    hand.jerk()
    hand.advance(0.2)
    assert hand.torque_nm > 80


def test_a_slipped_socket_drops_the_load_at_once_and_the_wrench_flies_on():
    hand = hand_on_a_tight_bolt("steady")
    rise(hand, 60)
    angle_deg = hand.angle_deg
    hand.slip()
    hand.advance(STEP_S)
    assert hand.torque_nm < 0.5
    hand.advance(1)
    assert hand.idle and hand.angle_deg > angle_deg + 14


def test_a_pace_of_zero_holds_the_load():
    hand = hand_on_a_tight_bolt("steady")
    rise(hand, 40)
    hand.pace = 0
    hand.advance(5)
    assert 40 < hand.torque_nm < 48
