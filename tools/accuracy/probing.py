"""One simulated bolt, probed by a hand that follows the core's cues."""

import random
from dataclasses import dataclass, field

from boltcore.formats.job import PROCEDURE_ROCK, Joint
from boltcore.formats.records import Probed
from boltcore.guide.watch import Watch
from boltcore.probe.procedure import STEP_RETURN, STOP, TOO_QUICK, Probe
from boltcore.probe.stroke import JERKED, TOO_LIGHT
from evenbolt.sim.world import DEFAULT_WORLD, Bolt, Hand, Size, Slide, random_bolt
from tools.accuracy.sensors import GAIN_ERROR_PPM, MISMATCH_PPM, ZERO_DOUBT_PPM, Sample, Sensors

_RATINGS_NM = (50, 200, 500)
_REACTION_S = (0.15, 0.28)
_REST_S = 0.6
_STEP_S = 0.015  # one step of the physics for each conversion
_PATIENCE_S = 15.0
_MOST_PULLS = 30
_TOUCH_SHARE = 0.12
_SLOWER = 0.7  # after the advice to pull slower
_MISHAP_SHARE = 0.4  # of the manual's torque: where a jerk or a slip happens


@dataclass
class Trial:
    bolt: Bolt
    joint: Joint
    probe: Probe
    hand: Hand
    sensors: Sensors
    mark_deg: float
    probed: Probed = field(default_factory=Probed)
    slides: list[Slide | None] = field(default_factory=list)  # the truth of each stroke
    pieces: list[bytes] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)  # what the core was fed

    @property
    def error(self) -> float:
        """Of the clamp force that the target gives, as a share of the wanted one."""
        return self.bolt.force_at(self.probed.target_mnm / 1000) / self.probed.target_preload_n - 1


def rated_nm(size: Size) -> int:
    return next(rating for rating in _RATINGS_NM if rating > 1.6 * size.usual_torque_nm)


def _pull(trial: Trial, rng: random.Random, mishap: str) -> None:
    """One stroke, and the rest before it."""
    probe, bolt, hand, sensors = trial.probe, trial.bolt, trial.hand, trial.sensors

    def step() -> bool:
        state = 0
        for sample in sensors.step():
            trial.samples.append(sample)
            state = probe.feed(*sample)
        return state == STOP

    hand.advance(_REST_S)
    step()
    way, reaction_s = probe.direction, rng.uniform(*_REACTION_S)
    hand.pull(way)
    left_s = _PATIENCE_S
    while left_s > 0:
        left_s -= sensors.period_s
        if step():
            left_s = min(left_s, reaction_s)
        # By eye, a mechanic sees the mark coming and needs no time to react.
        at_mark = (trial.mark_deg - bolt.head_deg) * way < 0.5 and hand.effort > _TOUCH_SHARE
        if probe.step == STEP_RETURN and at_mark:
            break
        if mishap and hand.effort > _MISHAP_SHARE:
            getattr(hand, mishap)()
            left_s, mishap = (0 if mishap == "slip" else left_s), ""
    hand.release()
    while not hand.idle:
        step()
    for _ in range(8):
        step()


def probe_bolt(
    seed: int | str,
    kind: str = "sound",
    style: str = "steady",
    procedure: int = PROCEDURE_ROCK,
    gyro: bool = True,
    bolt: Bolt | None = None,
    mishaps: dict[int, str] | None = None,
    aged: bool = False,
    world: str = DEFAULT_WORLD,
) -> Trial:
    """`mishaps` names what the hand does on a stroke, by its number: "jerk" or "slip"."""
    rng = random.Random(seed)
    bolt = bolt or random_bolt(rng, kind, world=world)
    size, rated_mnm = bolt.size, rated_nm(bolt.size) * 1000
    joint = Joint(size.thread, size.grade, round(size.usual_torque_nm * 1000))
    zero_doubt_mnm = rated_mnm * ZERO_DOUBT_PPM // 10**6
    probe = Probe(
        joint,
        procedure,
        rated_mnm,
        gyro,
        MISMATCH_PPM,
        GAIN_ERROR_PPM,
        aged,
        may_end_loose=True,
        zero_doubt_mnm=zero_doubt_mnm,
    )
    hand = Hand(style, rng, bolt)
    hand.step_s, usual_deg_per_s = _STEP_S, hand.speed_deg_per_s
    sensors = Sensors(hand, rated_mnm / 1000, rng)
    trial = Trial(bolt, joint, probe, hand, sensors, bolt.head_deg)
    for _ in range(_MOST_PULLS):
        if probe.done:
            break
        before = len(bolt.slides)
        _pull(trial, rng, (mishaps or {}).get(len(trial.slides), ""))
        advice = probe.settle() if probe.stroke_ended else TOO_LIGHT
        if advice in (JERKED, TOO_QUICK):
            hand.speed_deg_per_s = usual_deg_per_s * _SLOWER
        if advice != TOO_LIGHT:
            trial.pieces.append(probe.take_trace())
            trial.slides.append(bolt.slides[before] if len(bolt.slides) > before else None)
    trial.probed = probe.result(rated_mnm)
    return trial


def pull_to(hand: Hand, sensors: Sensors, target_mnm: int, gyro: bool) -> Watch:
    """An ordinary tightening, which ends at the target or at the watcher's alarm."""
    watch = Watch(gyro)
    watch.start(target_mnm)
    hand.pull(1)
    for _ in range(round(4 * _PATIENCE_S / sensors.period_s)):
        for sample in sensors.step():
            watch.feed(*sample)
        if hand.torque_nm * 1000 >= target_mnm or raises_alarm(watch, gyro):
            break
    return watch


def raises_alarm(watch: Watch, gyro: bool) -> bool:
    return watch.yielded or watch.stripped or (watch.stalled and not gyro)
