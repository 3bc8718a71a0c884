"""What to know before running a job that passes the check."""

from collections.abc import Container
from typing import NamedTuple

from boltcore.bolt.outlook import SMALL_PCT, far_from_manual, too_small
from boltcore.bolt.preload import friction_band_ppm, group_force, preload_n
from boltcore.bolt.ratio import Helix
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.strength import yield_force_n
from boltcore.bolt.target import range_mnm, set_target
from boltcore.formats.job import PROCEDURE_NONE, PROCEDURE_PUBLISHED, Job, Joint
from boltcore.formats.records import Probed
from evenbolt.errors import phrase
from evenbolt.jobs.steps import has_angles
from evenbolt.joint.names import describe_bolt
from evenbolt.joint.reasons import explain
from evenbolt.joint.threads import is_unusual, usual_pitches

_OILED_PCT = range(10, 22)  # the friction of used bolts, cleaned and oiled
_DRY_PCT = range(14, 25)
_USUAL_UNCERTAINTY_PPM = 80_000


class Outlook(NamedTuple):
    targets_mnm: list[int]
    refused: dict[int, list[float]]  # frictions by reason


def outlook(joint: Joint, rated_mnm: int) -> Outlook:
    """The targets that a group of sound bolts would get, and the refusals that it would meet."""
    helix = Helix(joint)
    ratios_ppm = {
        percent / 100: ratio_ppm(*(helix.torque_unm(percent * 10_000, way) for way in (-1, 1)))
        for percent in (_DRY_PCT if joint.dry else _OILED_PCT)
    }
    force_n, _ = group_force(joint, list(ratios_ppm.values()))
    found = Outlook([], {})
    for friction, ratio in ratios_ppm.items():
        probed = Probed()
        probed.ratio_ppm = ratio
        probed.uncertainty_ppm = min(_USUAL_UNCERTAINTY_PPM, joint.max_uncertainty_ppm)
        set_target(probed, joint, range_mnm(joint, rated_mnm), force_n)
        if probed.reason:
            found.refused.setdefault(probed.reason, []).append(friction)
        else:
            found.targets_mnm.append(probed.target_mnm)
    return found


def _nm(torque_mnm: int) -> str:
    return f"{round(torque_mnm / 1000, 1):g}"


def _text(key: str, language: str, joint: Joint | None = None, **values: object) -> str:
    if joint:
        values |= {"bolt": describe_bolt(joint), "manual": _nm(joint.manual_torque_mnm)}
    return phrase(__package__, "warnings.tsv", key, language).format(**values)


def joint_warnings(joint: Joint, language: str = "en", *, aims: bool = True) -> list[str]:
    """Those that need no job and no wrench. `aims`: targets come from the joint's rule."""
    found = []
    if is_unusual(joint.thread):
        usual = ", ".join(usual_pitches(joint.thread))
        key = "unusual_pitch" if usual else "unusual_size"
        found.append(_text(key, language, thread=joint.thread, usual=usual))
    if aims and (likely_mnm := far_from_manual(joint)):
        found.append(_text("far", language, joint, likely=_nm(likely_mnm)))
    return found


def _probing_warnings(joint: Joint, rated_mnm: int, language: str) -> list[str]:
    found = []
    if too_small(joint, max_mnm := range_mnm(joint, rated_mnm)):
        found.append(_text("small", language, joint, pct=SMALL_PCT, range=_nm(max_mnm)))
    for reason, frictions in outlook(joint, rated_mnm).refused.items():
        key = "refused_range" if len(frictions) > 1 else "refused"
        least, most = (f"{friction:.2f}" for friction in (frictions[0], frictions[-1]))
        cause = explain(reason, language).cause
        found.append(_text(key, language, joint, least=least, most=most, cause=cause))
    return found


def _yields_at_manual_torque(joint: Joint) -> bool:
    friction_ppm = friction_band_ppm(joint)[1]
    per_kn_unm = Helix(joint).torque_unm(friction_ppm)
    force_n = preload_n(joint.manual_torque_mnm, per_kn_unm, joint.prevailing_mnm)
    return not joint.into_yield and force_n > yield_force_n(joint, friction_ppm)


def job_warnings(
    job: Job, rated_mnm: int = 0, language: str = "en", letters: Container[str] | None = None
) -> list[str]:
    """Sentences without capital or full stop. `letters` are those that the wrench can draw."""
    probing, found = job.procedure != PROCEDURE_NONE, []
    if letters and (missing := sorted({letter for letter in job.name if letter not in letters})):
        found.append(_text("letters", language, letters="".join(missing)))
    if job.procedure == PROCEDURE_PUBLISHED:
        found.append(_text("published", language))
    joints = [job.joints[kind] for kind in sorted(set(job.joint_of_bolt))] or job.joints[:1]
    if has_angles(job) and len({joint.thread for joint in joints}) > 1:
        found.append(_text("shared_angles", language))
    for joint in joints:
        if not joint.thread:
            continue
        found += joint_warnings(joint, language, aims=probing or bool(job.targets_mnm))
        if not joint.manual_torque_mnm:
            continue
        if probing:
            found += _probing_warnings(joint, rated_mnm, language)
        elif not job.targets_mnm and _yields_at_manual_torque(joint):
            found.append(_text("past_yield", language, joint))
    return list(dict.fromkeys(found))
