"""Raw traces for `replay`: strokes that follow no cue, and pulls that turn nothing."""

import math
import random
from dataclasses import replace

from evenbolt.analysis.replay import Samples
from evenbolt.sim.world import Bolt, Hand, random_bolt
from tools.accuracy.probing import rated_nm
from tools.accuracy.sensors import Sensors

ROCK_DEG = (-8, 8) * 3  # turns of the thread
MARK_DEG = (4, -2, -5, 3) * 3
IDLE_SHAPES = ("sine", "bell", "hold", "ramp", "wander", "hesitate")

_GRAIN = 0.0035  # of the sliding friction, which no real thread repeats exactly
_GRAIN_S = 0.2


def record_strokes(
    seed: int | str,
    turns_deg: tuple[int, ...] = ROCK_DEG,
    style: str = "steady",
    kind: str = "sound",
) -> tuple[Samples, Bolt]:
    """With the converter's spikes, offset and drift left in."""
    rng = random.Random(seed)
    design = random_bolt(rng, kind, world="sharp").design
    bolt = Bolt(replace(design, left_hand=False))
    bolt.preset(bolt.size.usual_torque_nm)
    hand = Hand(style, rng, bolt)
    sensors = Sensors(hand, rated_nm(bolt.size), rng)
    angles: list[float] = []
    samples, grain = Samples([], [], angles), 0.0
    kept = math.exp(-sensors.period_s / _GRAIN_S)

    def step() -> None:
        nonlocal grain
        sensors.convert()
        grain = kept * grain + rng.gauss(0, _GRAIN * math.sqrt(1 - kept**2))
        samples.time_s.append(round(len(angles) * sensors.period_s, 4))
        samples.torque_nm.append(round(sensors.raw_nm + grain * hand.torque_nm, 3))
        angles.append(round(sensors.angle_deg, 2))

    for turn_deg in (*turns_deg, 0):
        for _ in range(60):
            step()
        before, wanted_deg = len(bolt.slides), abs(turn_deg) * rng.uniform(0.7, 1.3)
        hand.pull(1 if turn_deg > 0 else -1)
        while turn_deg and hand.effort < 1.6:
            step()
            if len(bolt.slides) > before and bolt.slides[-1].turn_deg > wanted_deg:
                break
        hand.release()
        while not hand.idle:
            step()
    return samples, bolt


def _idle_pull(rng: random.Random, shape: str, period_s: float) -> list[float]:
    """Torque as a share of its top, for one pull on something that does not turn."""
    rise, fall = round(rng.uniform(0.6, 2.5) / period_s), round(rng.uniform(0.2, 1.2) / period_s)
    if shape == "sine":
        return [math.sin(math.pi * n / (rise + fall)) for n in range(rise + fall)]
    ease = (lambda share: share) if shape == "ramp" else (lambda s: (1 - math.cos(math.pi * s)) / 2)
    levels = [ease(n / rise) for n in range(rise + 1)]
    if shape in ("hold", "ramp"):
        levels += [1.0] * round(rng.uniform(0.0, 1.0) / period_s)
    elif shape != "bell":
        # The rate wanders; a hesitating hand's may stay near zero, or go below it, for a while.
        levels, wander, tremor = [0.0], rng.gauss(0, 1), rng.uniform(0, 0.015)
        kept = math.exp(-period_s / rng.uniform(0.2, 0.6))
        pace, hold = 1.0, round(rng.uniform(0.0, 1.2) / period_s)
        while hold >= 0 and len(levels) < 1500:
            wander = kept * wander + rng.gauss(0, math.sqrt(1 - kept**2))
            rate = math.exp(0.6 * wander) if shape == "wander" else 1 + 0.8 * wander
            if levels[-1] >= 1 or pace != 1:
                rate, hold, pace = 0.05 * wander * rise * period_s, hold - 1, 0.0
            last = levels[-1] - levels[-2] if len(levels) > 1 else 0.0
            levels.append(max(0.0, levels[-1] + last + (rate / rise - last) * period_s / 0.06))
        levels = [v + v**3 * tremor * math.sin(50 * n * period_s) for n, v in enumerate(levels)]
    return levels + [levels[-1] * (1 + math.cos(math.pi * n / fall)) / 2 for n in range(fall + 1)]


def record_idle_pulls(seed: int | str, shape: str, top_nm: float = 80.0) -> Samples:
    """Six pulls to the torques that a sound bolt would show. The angle is the wrench's own flex."""
    rng = random.Random(seed)
    period_s, ratio, flex_deg = 1 / rng.uniform(70, 94), rng.uniform(0.7, 0.85), rng.uniform(1, 7)
    torques = [0.0] * 60
    for top in (-ratio * top_nm, top_nm) * 3:
        top *= rng.uniform(0.99, 1.01)
        torques += [top * level for level in _idle_pull(rng, shape, period_s)] + [0.0] * 60
    return Samples(
        [n * period_s for n in range(len(torques))],
        [sum(torques[max(0, n - 3) : n + 1]) / 4 + rng.gauss(0, 0.02) for n in range(len(torques))],
        [torque / top_nm * flex_deg + rng.gauss(0, 0.01) for torque in torques],
    )
