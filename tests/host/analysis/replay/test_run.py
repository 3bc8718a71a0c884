import json
import random
from bisect import bisect_left
from math import sqrt
from statistics import fmean, median

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.formats.job import RULE_MANUAL, Joint
from evenbolt.analysis.replay import Samples, read_samples, replay_samples, trace_svg
from tests.strokes import slide
from tools.accuracy.recordings import IDLE_SHAPES, MARK_DEG, record_idle_pulls, record_strokes


def ratio(samples, **options):
    return replay_samples(samples, **options).probed.ratio_ppm / 1e6


def resampled(samples, times):
    def column(values):
        out = []
        for time in times:
            at = max(1, bisect_left(samples.time_s, time))
            t0, t1 = samples.time_s[at - 1 : at + 1]
            out.append(values[at - 1] + (values[at] - values[at - 1]) * (time - t0) / (t1 - t0))
        return out

    return Samples(times, column(samples.torque_nm), column(samples.angle_deg))


@pytest.mark.parametrize("use_angle", [True, False])
def test_raw_rock_and_mark_traces_give_every_stroke_and_the_ratio(use_angle):
    for seed, turns in ((2, (-8, 8) * 3), (3, (-8, 8) * 3), (2, MARK_DEG)):
        samples, bolt = record_strokes(seed, turns)
        replay = replay_samples(samples, use_angle=use_angle)
        assert [s.direction for s in replay.strokes] == [s.direction for s in bolt.slides]
        assert replay.probed.ratio_ppm / 1e6 == pytest.approx(bolt.ratio, abs=0.008)


@pytest.mark.parametrize("steps_s", [(0.001, 0.001), (0.025, 0.025), (0.004, 0.03)])
def test_any_sample_rate_even_or_not(steps_s):
    clean = replay_samples(record_strokes(2)[0]).samples
    rng, times = random.Random(0), [0.0]
    while times[-1] < clean.time_s[-1] - 0.1:
        times.append(times[-1] + rng.uniform(*steps_s))
    for use_angle in (True, False):
        found = ratio(resampled(clean, times), use_angle=use_angle)
        assert found == pytest.approx(ratio(clean), abs=0.005)


@pytest.mark.parametrize(("gain", "offset_nm"), [(1, 1.5), (1, -1.5), (0.05, 0), (30, 0)])
def test_zero_and_range_come_from_the_trace(gain, offset_nm):
    samples, _ = record_strokes(3)
    moved = [gain * torque + offset_nm for torque in samples.torque_nm]
    found = ratio(Samples(samples.time_s, moved, samples.angle_deg))
    assert found == pytest.approx(ratio(samples), abs=0.002)


@pytest.mark.parametrize("shape", IDLE_SHAPES)
@pytest.mark.parametrize("use_angle", [True, False])
def test_pulls_that_turn_nothing(shape, use_angle):
    for seed in range(3):
        replay = replay_samples(
            record_idle_pulls(seed, shape), Joint("M12", "10.9"), use_angle=use_angle
        )
        assert len(replay.strokes) >= 6
        assert not any(stroke.breakaway for stroke in replay.strokes)
        assert replay.to_json()["reason_code"] == "no_breakaway"


@given(
    st.lists(
        st.tuples(st.sampled_from([1, 2, 5, 30]), st.floats(-200, 200), st.floats(-30, 30)),
        min_size=2,
        max_size=14,
    ),
    st.sampled_from([0.0005, 0.0125, 0.4]),
    st.booleans(),
)
def test_any_trace_replays_and_draws(corners, period_s, use_angle):
    torques, angles = [0.0], [0.0]
    for steps, torque, turn in corners:
        start = torques[-1]
        torques += [start + (torque - start) * (n + 1) / steps for n in range(steps)]
        angles += [angles[-1] + turn * (n + 1) / steps for n in range(steps)]
    samples = Samples([n * period_s for n in range(len(torques))], torques, angles)
    replay = replay_samples(samples, Joint("M12", "10.9"), use_angle=use_angle)
    assert bool(replay.probed.reason) != bool(replay.probed.target_mnm)
    assert trace_svg(replay).startswith("<svg")


@pytest.mark.parametrize(("use_angle", "limit"), [(True, 0.02), (False, 0.03)])
def test_traces_from_a_separate_model(shared_data, use_angle, limit):
    force_errors, breakaway_errors = [], []
    for name, truth in json.loads((shared_data / "modelled/truth.json").read_text()).items():
        samples, _ = read_samples(shared_data / "modelled" / name)
        found = replay_samples(
            samples, Joint(truth["thread"], truth["class"]), use_angle=use_angle
        ).to_json()
        for stroke, true in zip(found["strokes"], truth["strokes"], strict=True):
            assert stroke["direction"] == true["direction"]
            assert stroke["start_s"] == pytest.approx(true["start_s"], abs=0.5)
            breakaway_errors.append(abs(stroke["breakaway_nm"] / true["breakaway_nm"] - 1))
        force_n = 1000 * found["target_nm"] / truth["running_torque_nm_per_kn"]
        force_errors.append(force_n / found["target_preload_n"] - 1)
        assert abs(force_errors[-1]) * 100 < found["uncertainty_pct"]
    assert sqrt(fmean(error**2 for error in force_errors)) < limit
    assert median(breakaway_errors) < 0.01


@pytest.mark.parametrize(("use_angle", "limit", "widest"), [(True, 0.035, 8), (False, 0.05, 11)])
def test_rough_traces_from_a_separate_model(shared_data, use_angle, limit, widest):
    errors, intervals = [], []
    for name, truth in json.loads((shared_data / "rough/truth.json").read_text()).items():
        samples, _ = read_samples(shared_data / "rough" / name)
        probed = replay_samples(samples, Joint(truth["thread"], "10.9"), use_angle=use_angle).probed
        true_unm = truth["running_torque_nm"] * 1e9 / truth["gives_preload_n"]
        errors.append(probed.torque_per_kn_unm / true_unm - 1)
        intervals.append(probed.uncertainty_ppm / 1e4)
        assert abs(errors[-1]) * 100 < intervals[-1]
    assert sqrt(fmean(error**2 for error in errors)) < limit
    assert median(intervals) < widest


@pytest.mark.parametrize("use_angle", [True, False])
def test_blunt_corners_are_read(use_angle):
    strokes = [slide(-1, 60, 57.6), slide(1, 76.8, 80)] * 4
    torques, angles = [], [0.0]
    for stroke in strokes:
        torques += [mnm / 1000 for _, mnm, _ in stroke]
        angles += [angles[-1] + mdeg / 1000 for _, _, mdeg in stroke]
    blunt = [fmean(torques[max(0, at - 6) : at + 7]) for at in range(len(torques))]
    samples = Samples([at / 80 for at in range(len(blunt))], blunt, angles[1:])
    assert ratio(samples, use_angle=use_angle) == pytest.approx(0.75, abs=0.01)


def test_the_manual_rule_takes_one_bolt_as_its_group():
    samples, bolt = record_strokes(2)
    joint = Joint(bolt.size.thread, bolt.size.grade, round(bolt.size.usual_torque_nm * 1000))
    joint.rule, joint.dry = RULE_MANUAL, bolt.mu_thread + bolt.mu_head > 0.3
    assert replay_samples(samples, joint).probed.target_mnm == joint.manual_torque_mnm


def test_real_recordings(shared_data):
    def replay(name):
        return replay_samples(read_samples(shared_data / "recordings" / name)[0]).to_json()

    (pull,) = replay("hand_pull_40Nm.csv")["strokes"]
    assert (pull["breakaway_nm"], round(pull["peak_nm"], 1)) == (None, 40.2)
    (loosening,) = replay("ipa_loosen_M8.csv")["strokes"]
    assert round(loosening["peak_nm"], 1) == round(loosening["breakaway_nm"], 1) == 5.4
    failed = replay("ipa_failed_loosen_M8.csv")
    assert (failed["ratio"], failed["reason_code"]) == (None, "no_breakaway")
    assert replay("mci_tighten_to_yield.csv")["reason_code"] == "yielded"


@pytest.mark.parametrize("nm_per_count", [1e-4, 1])
def test_a_real_idle_converter_gives_no_stroke(shared_data, nm_per_count):
    lines = (shared_data / "recordings/hx711_idle.tsv").read_text().splitlines()[1:]
    rows = [[float(cell) for cell in line.split()] for line in lines]
    samples = Samples([row[0] / 1000 for row in rows], [row[1] * nm_per_count for row in rows])
    assert not replay_samples(samples).strokes


@pytest.mark.parametrize(
    ("seed", "shape"),
    [(335, "hesitate"), (725, "hesitate"), (300_061, "bell")],
    ids=["one sharp knee", "four like ratios", "a slight sag each time"],
)
def test_what_a_trembling_hand_fakes_gives_no_target(seed, shape):
    samples = record_idle_pulls(seed, shape)
    assert not replay_samples(samples, Joint("M12", "10.9"), use_angle=False).probed.target_mnm
