"""What to warn of before the first pull of a job that probes its bolts."""

from boltcore.bolt.preload import friction_band_ppm, running_mnm, target_preload_n
from boltcore.bolt.ratio import Helix
from boltcore.compat import const
from boltcore.formats.job import RULE_GIVEN, Joint

_FAR_PCT = const(8)  # the manual rule keeps a group this near to the manual's force
_FAR_GIVEN_PCT = const(25)  # a designer who states both may have counted on another lubricant
SMALL_PCT = const(15)  # of the range; below it, noise and the zero's error weigh too much


def far_from_manual(joint: Joint) -> int:
    """The target of a bolt with the usual friction, if it is far from the manual's torque; or 0."""
    force_n, manual_mnm = target_preload_n(joint), joint.manual_torque_mnm
    per_kn_unm = Helix(joint).torque_unm(friction_band_ppm(joint)[1])
    likely_mnm = force_n and running_mnm(force_n, per_kn_unm, joint.prevailing_mnm)
    far_pct = _FAR_GIVEN_PCT if joint.rule == RULE_GIVEN else _FAR_PCT
    return likely_mnm if abs(likely_mnm - manual_mnm) * 100 > far_pct * manual_mnm > 0 else 0


def too_small(joint: Joint, max_mnm: int) -> bool:
    """Whether the clamp forces may scatter by over 5% on a wrench with this range at the bolt."""
    return 0 < joint.manual_torque_mnm * 100 < SMALL_PCT * max_mnm
