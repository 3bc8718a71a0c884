"""The rows of the accuracy tables, and what became of one bolt in a row."""

import random
from dataclasses import dataclass, field

from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from evenbolt.analysis.replay import replay_samples
from evenbolt.sim.world import random_bolt
from tools.accuracy.probing import probe_bolt, pull_to, raises_alarm
from tools.accuracy.recordings import IDLE_SHAPES, record_idle_pulls

_USUAL_HANDS = ("steady", "shaky")
_PEAK_STATIC_EXCESS = 0.08  # a tightening with less than this shows a knee


@dataclass(frozen=True)
class Row:
    label: str
    kind: str = "sound"
    procedure: int = PROCEDURE_ROCK
    gyro: bool | None = None  # None: on every other pair of bolts
    hands: tuple[str, ...] = _USUAL_HANDS
    rms_limit: float | None = None
    least_targeted: float = 0.0


SOUND_ROWS = (
    Row("rock, with gyro", gyro=True, rms_limit=0.015),
    Row("rock, torque only", gyro=False, rms_limit=0.025),
    Row("mark strokes, torque only, paired", procedure=PROCEDURE_MARK, gyro=False, rms_limit=0.035),
    Row("the published procedure", procedure=PROCEDURE_PUBLISHED, gyro=False),
)
HARD_ROWS = (
    Row("dry, μ to 0.45", "dry"),
    Row("rusty, μ to 0.5", "rusty"),
    Row("galling", "galling"),
    Row("yielding", "yielding"),
    Row("thread-locked", "thread_locked"),
    Row("seized", "seized"),
    Row("stripping", "stripping"),
    Row("friction drifts", "drifting"),
    Row("aged", "aged"),
    Row("real hand, with gyro", gyro=True, hands=("real",), least_targeted=0.9),
    Row("real hand, torque only", gyro=False, hands=("real",), least_targeted=0.9),
)


@dataclass
class Outcome:
    """Errors are shares of the wanted value."""

    strokes: int = 0
    error: float | None = None  # of the clamp force; None for a bolt without a target
    inside: bool = False
    past_yield: bool = False
    stopped_later: bool = False  # it had a target, but the watcher stopped the pull to it
    peak_errors: list[float] = field(default_factory=list)
    knee_errors: list[float] = field(default_factory=list)


def run_bolt(row: Row, seed: int) -> Outcome:
    gyro = seed // 2 % 2 == 0 if row.gyro is None else row.gyro
    trial = probe_bolt(seed, row.kind, row.hands[seed % len(row.hands)], row.procedure, gyro)
    bolt, probed, outcome = trial.bolt, trial.probed, Outcome(len(trial.slides))
    for stroke, slide in zip(trial.probe.strokes, trial.slides, strict=True):
        if slide and stroke.breakaway_mnm:
            knee = slide.direction > 0 and bolt.design.friction.static_excess < _PEAK_STATIC_EXCESS
            errors = outcome.knee_errors if knee else outcome.peak_errors
            errors.append(abs(stroke.breakaway_mnm / 1000 / slide.breakaway_nm - 1))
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
    outcome.error, outcome.inside = error, abs(error) * 1e6 <= probed.uncertainty_ppm
    return outcome


def one_torque_error(seed: int) -> float:
    """Of the same bolt, left at the manual's torque."""
    bolt = random_bolt(random.Random(seed))
    return bolt.force_n / bolt.size.usual_force_n - 1


def run_idle_pulls(seed: int) -> tuple[bool, bool]:
    """Whether six pulls that turn nothing gave any breakaway, and whether a target; no angle."""
    samples = record_idle_pulls(seed, IDLE_SHAPES[seed % len(IDLE_SHAPES)])
    probed = replay_samples(samples, Joint("M12", "10.9"), use_angle=False).probed
    return bool(probed.breakaways_mnm), probed.target_mnm > 0
