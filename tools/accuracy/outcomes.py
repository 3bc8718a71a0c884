"""The rows of the accuracy tables, and what became of one bolt in a row."""

import random
from dataclasses import dataclass, replace
from functools import partial

from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from evenbolt.analysis.replay import replay_samples
from evenbolt.sim.world import EFFECTS, Bolt, Design, random_bolt
from tools.accuracy.probing import probe_bolt, pull_to, raises_alarm
from tools.accuracy.recordings import IDLE_SHAPES, record_idle_pulls

_USUAL_HANDS = ("steady", "shaky")


@dataclass(frozen=True)
class Row:
    """Limits are shares; None is no limit."""

    label: str
    world: str = "rough"
    kind: str = "sound"
    procedure: int = PROCEDURE_ROCK
    gyro: bool | None = None  # None: on every other pair of bolts
    hands: tuple[str, ...] = _USUAL_HANDS
    without: tuple[str, ...] = ()  # "static" friction, or the shank's "wind-up"
    most_rms: float | None = None
    most_interval: float | None = None
    most_refused: float | None = None
    inside: tuple[float, float] = (0.92, 1.0)


_ROUGH = partial(Row, inside=(0.92, 0.99))
_SHARP = partial(Row, world="sharp", gyro=False, most_refused=0.03)
SOUND_ROWS = (
    _ROUGH("rough, rock, gyro", gyro=True, most_rms=0.035, most_interval=0.08, most_refused=0.03),
    _ROUGH(
        "rough, rock, torque only", gyro=False, most_rms=0.05, most_interval=0.11, most_refused=0.05
    ),
    _ROUGH("rough, mark, gyro", gyro=True, procedure=PROCEDURE_MARK),
    _SHARP("sharp, rock, gyro", gyro=True, most_rms=0.02),
    _SHARP("sharp, rock, torque only", most_rms=0.03),
    _SHARP("sharp, mark, torque only", procedure=PROCEDURE_MARK, most_rms=0.035),
)
EFFECT_ROWS = tuple(
    Row(
        f"{name.replace('_', ' ')}, {'gyro' if gyro else 'torque only'}",
        f"{name}!",
        gyro=gyro,
        inside=(0.88, 1.0),
    )
    for name in EFFECTS
    for gyro in (True, False)
)
_PUBLISHED = partial(
    Row, world="sharp", procedure=PROCEDURE_PUBLISHED, gyro=True, inside=(0.0, 1.0)
)
PUBLISHED_ROWS = (
    _PUBLISHED("as modelled"),
    _PUBLISHED("without static friction", without=("static",)),
    _PUBLISHED("without wind-up", without=("wind-up",)),
    _PUBLISHED("without either", without=("static", "wind-up")),
)
HARD_ROWS = (
    Row("dry, μ to 0.45", kind="dry"),
    Row("rusty, μ to 0.5", kind="rusty"),
    Row("galling", kind="galling"),
    Row("yielding", kind="yielding"),
    Row("thread-locked", kind="thread_locked"),
    Row("seized", kind="seized"),
    Row("stripping", kind="stripping"),
    Row("friction drifts", kind="drifting"),
    Row("aged", kind="aged"),
    Row("slow real hand, sharp bolts", "sharp", hands=("real",)),
)


@dataclass
class Outcome:
    """The error and the interval are shares of the wanted force."""

    strokes: int = 0
    error: float | None = None  # None for a bolt without a target
    interval: float = 0.0
    past_yield: bool = False
    stopped_later: bool = False  # it had a target, but the watcher stopped the pull to it

    @property
    def inside(self) -> bool:
        return self.error is not None and abs(self.error) <= self.interval


class _Untwisting(Design):
    @property
    def shank_nm_per_deg(self) -> float:
        return 100 * super().shank_nm_per_deg


def _bolt(row: Row, seed: int) -> Bolt:
    bolt = random_bolt(random.Random(f"bolt {seed}"), row.kind, world=row.world)
    if not row.without:
        return bolt
    design = _Untwisting(**vars(bolt.design)) if "wind-up" in row.without else bolt.design
    if "static" in row.without:
        design = replace(design, friction=replace(design.friction, static_excess=0.0))
    bolt = Bolt(design)
    bolt.preset(bolt.size.usual_torque_nm)
    return bolt


def run_bolt(row: Row, seed: int) -> Outcome:
    gyro = seed // 2 % 2 == 0 if row.gyro is None else row.gyro
    style = row.hands[seed % len(row.hands)]
    trial = probe_bolt(seed, row.kind, style, row.procedure, gyro, _bolt(row, seed))
    bolt, probed, outcome = trial.bolt, trial.probed, Outcome(len(trial.slides))
    if row.procedure == PROCEDURE_PUBLISHED and probed.torque_per_kn_unm:
        # As published, it refuses nothing.
        probed.target_mnm = probed.target_preload_n * probed.torque_per_kn_unm // 10**6
    if not probed.target_mnm:
        return outcome
    outcome.past_yield = bolt.force_at(probed.target_mnm / 1000) > bolt.stated_yield_force_n
    error = trial.error
    if row.kind in ("yielding", "stripping") and probed.target_mnm > trial.probe.last_mnm:
        # A weak bolt may give way only above the probe's torques, so the target is tried on it.
        watch = pull_to(trial.hand, trial.sensors, probed.target_mnm, gyro)
        outcome.stopped_later = raises_alarm(watch, gyro)
        if outcome.stopped_later:
            return outcome
        if bolt.yielded or bolt.stripped:
            error = bolt.force_n / probed.target_preload_n - 1
    outcome.error, outcome.interval = error, probed.uncertainty_ppm / 1e6
    return outcome


def one_torque_error(seed: int) -> float:
    """Of the same bolt, left at the manual's torque."""
    bolt = _bolt(SOUND_ROWS[0], seed)
    return bolt.force_n / bolt.size.usual_force_n - 1


def run_idle_pulls(seed: int) -> tuple[bool, bool]:
    """Whether six pulls that turn nothing gave any breakaway, and whether a target; no angle."""
    samples = record_idle_pulls(seed, IDLE_SHAPES[seed % len(IDLE_SHAPES)])
    probed = replay_samples(samples, Joint("M12", "10.9"), use_angle=False).probed
    return bool(probed.breakaways_mnm), probed.target_mnm > 0
