"""What stands beside a target: the assumptions that move it, and the warnings."""

from collections.abc import Mapping

from boltcore.bolt.preload import friction_band_ppm, rule_factors_ppm
from boltcore.bolt.threads import Thread
from boltcore.formats.job import (
    MODEL_LINEAR,
    RULE_MANUAL,
    RULE_STRENGTH,
    RULE_TIGHTNESS,
    STEEL_CARBON,
    Joint,
)
from evenbolt.analysis.described import lacks_pitch
from evenbolt.errors import phrase
from evenbolt.joint.names import describe_bolt
from evenbolt.joint.spec import Value


def say(key: str, language: str, **values: object) -> str:
    return phrase(__package__, "remarks.tsv", key, language).format(**values)


def assumptions(joint: Joint, stated: Mapping[str, Value], language: str = "en") -> list[str]:
    """Each thing that moves this joint's targets and was not stated, or was stated as a range."""
    found = []

    def add(key: str, **values: object) -> None:
        found.append(say(key, language, **values))

    if lacks_pitch(str(stated.get("thread", ""))):
        add("pitch", thread=joint.thread)
    if joint.manual_range_mnm:
        add("middle", torque=f"{joint.manual_torque_mnm / 1000:.4g}")
    strength_ppm, load_share_ppm, safety_ppm = rule_factors_ppm(joint)
    if joint.rule == RULE_STRENGTH and not joint.strength_ppm:
        add("carbon" if joint.steel == STEEL_CARBON else "alloy", share=f"{strength_ppm / 1e4:g}")
    if joint.rule == RULE_TIGHTNESS and not joint.load_share_ppm:
        add("load_share", share=f"{load_share_ppm / 1e6:g}")
    if joint.rule == RULE_TIGHTNESS and not joint.safety_ppm:
        add("safety", factor=f"{safety_ppm / 1e6:g}")
    if joint.rule == RULE_MANUAL and not joint.dry:
        add("oiled")
    if not (joint.grade or joint.yield_mpa):
        add("no_class")
    if joint.model != MODEL_LINEAR:
        if not joint.bearing_um:
            add("bearing", diameter=f"{1.3 * Thread(joint.thread).diameter_um / 1000:.3g}")
        add("helix")
    elif "model" not in stated:
        add("linear")
    if joint.correction_ppm:
        add("correction", correction=f"{joint.correction_ppm / 1e4:+g}")
    return found


def edge_warning(joint: Joint, edge: int, language: str) -> str:
    """For a group that the manual rule brought to its band's rough (1) or slick (-1) edge."""
    friction_ppm = friction_band_ppm(joint)[2 if edge > 0 else 0]
    key = "rough" if edge > 0 else "slick"
    return say(key, language, bolt=describe_bolt(joint), friction=f"{friction_ppm / 1e6:.2f}")
