"""What a seed stands for: a wrench, a job, and what goes wrong in it."""

from random import Random
from typing import NamedTuple

from evenbolt.sim.world.roughness import DEFAULT_WORLD

KINDS = (
    "sleep",
    "power cut",
    "notice",
    "gyro dropout",
    "zero drift",
    "resting load",
    "wrong bolt",
    "overshoot",
    "heedless pull",
    "stray pull",
    "refit",
    "skip",
    "going back",
    "job sent",
)

_NEED_TWO_BOLTS = {"wrong bolt", "going back"}
_MISHAP_COUNTS = (2, 3, 4)
_BOLT_COUNTS = (1, 1, 1, 1, 1, 2, 2, 3)
# Thread, class, and a manual's torque in N·m.
_BOLTS = (("M10x1.5", "8.8", 40), ("M10x1.5", "10.9", 50), ("M12x1.75", "10.9", 80))
_RULES = ('rule = "manual"', 'rule = "strength"')
# Together, these stretch no bolt for good.
_SNUG = ("M12x1.75", "10.9", 45)
_ANGLE = 'stages = ["100%", "12°"]'


class _Way(NamedTuple):
    keys: tuple[str, ...]
    weight: int
    usual_s_per_bolt: int


_WAYS = (
    _Way(("stages = [100]",), 8, 28),
    _Way(("stages = [50, 100]",), 2, 34),
    _Way(("stages = [100]", 'procedure = "mark"'), 1, 34),
    _Way(("stages = [100]", 'procedure = "none"'), 2, 14),
    _Way(('stages = ["70%", "back off", "wait 5 s", "100%"]',), 1, 45),
    _Way((_ANGLE,), 2, 30),
)


class Plan(NamedTuple):
    seed: int
    setting: list[str]  # lines of a scenario script
    mishaps: list[tuple[float, str]]  # each after so many seconds of work


def draw_plan(seed: int, clean: bool = False, world: str = DEFAULT_WORLD) -> Plan:
    rng = Random(f"plan {seed}")
    board = ("esp32-s3", "esp32")[seed % 2]
    possible = [kind for kind in KINDS if kind != "gyro dropout" or board == "esp32-s3"]
    kinds = rng.sample(possible, rng.choice(_MISHAP_COUNTS))
    bolts = max(rng.choice(_BOLT_COUNTS), 2 if clean or _NEED_TWO_BOLTS & set(kinds) else 1)
    (way,) = rng.choices(_WAYS, [way.weight for way in _WAYS])
    thread, grade, torque_nm = _SNUG if _ANGLE in way.keys else rng.choice(_BOLTS)
    rule = _RULES[0] if _ANGLE in way.keys else rng.choice(_RULES)
    setting = [
        f"seed {seed}",
        f"board {board}",
        f"world {world}",
        "sleep after 1 min",
        f'job thread = "{thread}"',
        f'job class = "{grade}"',
        f'job manual_torque = "{torque_nm} Nm"',
        f"job bolts = {bolts}",
        *(f"job {key}" for key in ("version = 2", rule, *way.keys)),
    ]
    moments_s = sorted(rng.uniform(0, way.usual_s_per_bolt * bolts) for _ in kinds)
    gaps_s = [to_s - from_s for from_s, to_s in zip([0, *moments_s], moments_s, strict=False)]
    return Plan(seed, setting, [] if clean else list(zip(gaps_s, kinds, strict=True)))
