"""Builds the simulated part that a job describes. The job gives sizes; the physics is our own."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace

from boltcore.bolt.threads import Thread, yield_mpa
from boltcore.formats.job import Job, Joint
from boltcore.guide.layouts import job_positions
from evenbolt.sim.world import Bolt, Head, Size
from evenbolt.sim.world.population import random_design, random_friction, spoil
from evenbolt.sim.world.roughness import DEFAULT_WORLD, bolt_roughness, group_roughness

_COUPLING = (0.025, 0.05)
_FINGER_TIGHT_DEG = (0.0, 15.0)
_GASKET_SCATTER = 0.15


def size_of(joint: Joint) -> Size:
    """A bolt of no stated strength is as strong as a maker would choose for the manual's torque."""
    thread = Thread(joint.thread)
    size = Size(thread.name, thread.diameter_um / 1000, thread.pitch_nm / 1e6, joint.grade)
    if joint.yield_mpa or joint.grade:
        return replace(
            size, yield_mpa=joint.yield_mpa or yield_mpa(joint.grade, thread.diameter_um)
        )
    effort = joint.manual_torque_mnm / 1000 / size.usual_torque_nm
    return replace(size, yield_mpa=size.yield_mpa * (effort or 1))


def extensions_for(job: Job) -> list[float]:
    return [job.joint(bolt).extension_ppm / 1e6 for bolt in range(job.bolt_count)]


def _friction_for(size: Size, ratio: float, joint: Joint, fall_with_load: float) -> float:
    """The ratio holds at the manual's torque, but friction is stated at the usual force."""
    mu = size.friction_for(ratio)
    force_n = joint.manual_torque_mnm / 1000 / size.nm_per_n(mu, mu)
    return mu / math.pow(force_n / size.usual_force_n, math.log2(1 - fall_with_load))


def head_for(
    job: Job,
    seed: int,
    kinds: Mapping[int, str] | None = None,
    ratios: Sequence[float] = (),
    world: str = DEFAULT_WORLD,
    frictions: Sequence[float] = (),
) -> Head:
    """Finger-tight, oiled bolts. Those of one kind share their length and, roughly, their gasket.

    `kinds` spoils bolts, by their number from 1, as `random_bolt` does. With `ratios`, each bolt's
    friction is that which gives its ratio; else it is in `frictions`, or drawn from the seed.
    For `world`, see `group_roughness`.
    """
    rng = random.Random(f"head {seed}")
    joints = {id(joint): random_design(rng, size_of(joint)) for joint in job.joints}
    rough_rng = random.Random(f"roughness {seed}")
    shared = group_roughness(rough_rng, world)
    bolts = []
    for index in range(job.bolt_count):
        joint = job.joint(index)
        design = joints[id(joint)]
        roughness = bolt_roughness(rough_rng, shared)
        mu = frictions[index] if frictions else None
        if ratios:
            mu = _friction_for(design.size, ratios[index], joint, roughness.load)
        friction = random_friction(rng, mu)
        stated_bearing = joint.bearing_um / 1000 / design.size.diameter_mm or 1.3
        design = replace(
            design,
            friction=replace(friction, prevailing_nm=joint.prevailing_mnm / 1000),
            parts_compliance=design.parts_compliance * rng.lognormvariate(0, _GASKET_SCATTER),
            bearing_diameters=design.bearing_diameters * stated_bearing / 1.3,
            left_hand=bool(joint.left_hand),
            roughness=roughness,
        )
        kind = (kinds or {}).get(index + 1, "sound")
        design = spoil(
            random.Random(f"{seed} {index}"), design, kind, joint.manual_torque_mnm / 1000
        )
        bolts.append(Bolt(design, rng.uniform(*_FINGER_TIGHT_DEG)))
    places = job_positions(job)
    return Head(bolts, list(zip(places[::2], places[1::2], strict=True)), rng.uniform(*_COUPLING))
