"""What an analysis of readings holds, and its JSON."""

from dataclasses import dataclass, field
from typing import Any

from boltcore.formats.job import Job, Joint
from boltcore.formats.records import Probed
from evenbolt.analysis.remarks import say
from evenbolt.analysis.scale import NEWTON_METRES, Scale
from evenbolt.joint.names import RULES, describe_bolt, name_of
from evenbolt.joint.reasons import advise, reason_name


@dataclass
class AnalysedBolt:
    name: str
    joint: Joint
    probe: Probed
    tighten_mnm: int  # the mean reading
    loosen_mnm: int
    preload_n: int | None = None  # at the manual's torque, else at the mean tightening reading
    estimate_mnm: int = 0  # for a bolt with no target: the best torque that is still safe

    def as_json(self) -> dict[str, Any]:
        probe = self.probe
        return {
            "bolt": self.name,
            "thread": self.joint.thread,
            "repeats": len(probe.breakaways_mnm) // 2,
            "tighten_nm": self.tighten_mnm / 1000 or None,
            "loosen_nm": self.loosen_mnm / 1000 or None,
            "ratio": probe.ratio_ppm / 1e6 or None,
            "friction": probe.friction_ppm / 1e6 or None,
            "preload_n": self.preload_n,
            "uncertainty_pct": probe.uncertainty_ppm / 1e4 if self.preload_n else None,
            "target_preload_n": probe.target_preload_n or None,
            "target_nm": probe.target_mnm / 1000 or None,
            "estimate_nm": self.estimate_mnm / 1000 or None,
            "reason": str(advise(probe, self.joint)) if probe.reason else None,
            "reason_code": reason_name(probe.reason) if probe.reason else None,
        }


@dataclass
class Group:
    """The bolts of one kind."""

    joint: Joint
    bolts: list[AnalysedBolt]
    force_n: int = 0
    edge: int = 0  # of the manual rule's band: 1 if rough, -1 if slick
    assumptions: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        joint = self.joint
        return {
            "bolts": [bolt.name for bolt in self.bolts],
            "thread": joint.thread,
            "class": joint.grade or None,
            "yield_mpa": joint.yield_mpa or None,
            "rule": name_of(RULES, joint.rule),
            "manual_torque_nm": joint.manual_torque_mnm / 1000 or None,
            "target_preload_n": self.force_n or None,
            "band_edge": {1: "rough", -1: "slick"}.get(self.edge),
            "assumptions": self.assumptions,
        }


@dataclass
class Analysis:
    source: str
    job: Job  # with these bolts and their targets
    bolts: list[AnalysedBolt]  # as the job indexes them
    groups: list[Group]
    notes: list[str]  # on the file; English, unless within `speaking`
    warnings: list[str]
    language: str  # of the warnings and assumptions
    scale: Scale = NEWTON_METRES  # of the owner's wrench
    unit_assumed: bool = False  # nothing says that the readings are in N·m

    @property
    def assumptions(self) -> list[str]:
        """One sentence for each kind of bolt."""
        sentences = [
            say("assumed", self.language, bolt=describe_bolt(group.joint), list="; ".join(found))
            for group in self.groups
            if (found := group.assumptions)
        ]
        return [*dict.fromkeys(sentences), *[say("unit", self.language)] * self.unit_assumed]

    @property
    def remarks(self) -> list[str]:
        """All that a page shows beside the targets."""
        return [f"{text[0].upper()}{text[1:]}." for text in self.warnings + self.assumptions]

    def as_json(self) -> dict[str, Any]:
        return {
            "target_preload_n": self.bolts[0].probe.target_preload_n or None,
            "bolts": [bolt.as_json() for bolt in self.bolts],
            "groups": [group.as_json() for group in self.groups],
            "unit_assumed": self.unit_assumed,
            "warnings": self.warnings,
            "notes": self.notes,
        }
