"""The demo's cylinder head: 17 bolts with the friction that was measured on a real one."""

from boltcore.formats.job import RULE_MANUAL, Job, Joint
from boltcore.formats.jobcheck import needed_version

# Loosening over tightening torque, per bolt, on the head of a ZIL-130 engine at 252,000 km.
# From V. V. Feloniuk's diploma thesis, 2020; examples/zil130-head.csv has the readings.
RATIOS = (
    *(0.759, 0.757, 0.758, 0.781, 0.724, 0.731, 0.800, 0.731, 0.803),
    *(0.791, 0.814, 0.800, 0.731, 0.746, 0.831, 0.785, 0.779),
)


def example_job() -> Job:
    """The job of examples/cylinder-head.toml. Its positions and order are an example."""
    joint = Joint("M12x1.75", "10.9", 80_000)
    joint.rule = RULE_MANUAL
    job = Job("Cylinder head", joint, len(RATIOS))
    job.version = needed_version(job)
    return job
