"""Why a bolt gets no target, or a job is unfit. Logs hold these numbers, so they never change."""

from boltcore.compat import const

NONE = const(0)

# From the ratio and the joint
RATIO_HIGH = const(1)  # 1 or more
RATIO_LOW = const(2)  # under 0.5
FRICTION_HIGH = const(3)  # no friction explains the ratio
TOO_UNCERTAIN = const(4)
ABOVE_MANUAL = const(5)
BELOW_MANUAL = const(6)
ABOVE_RANGE = const(7)
BELOW_RANGE = const(8)
NEAR_YIELD = const(9)  # tension with torsion
PRELOAD_HIGH = const(10)  # plain tension over 0.8 of yield
INTO_YIELD = const(11)
THREAD_LOCKED = const(12)
PREVAILING_UNKNOWN = const(13)
LOAD_TOO_LOW = const(14)

# From the strokes
NO_BREAKAWAY = const(20)
TOO_FEW_STROKES = const(21)
REPEATS_DISAGREE = const(22)
FRICTION_DRIFTS = const(23)
YIELDED = const(24)
STRIPPED = const(25)
SEIZED = const(26)
GALLING = const(27)
UNCALIBRATED = const(28)
PAST_LIMIT = const(29)

# From the check of a job, which also gives some of the first group
JOB_NEWER = const(40)
JOB_INVALID = const(41)  # a field is out of its range, or the lists do not fit together
UNKNOWN_BOLT = const(42)  # thread or class
TORQUE_BREAKS_BOLT = const(43)
RULE_MISFITS_TORQUE = const(44)  # no usual friction gives its force near the manual's torque
