"""A job as a wrench of a given age must be sent it."""

from typing import Any

from boltcore.formats.job import Job, Joint
from boltcore.formats.jobcheck import needed_version
from boltcore.formats.packing import pack, unpack
from evenbolt.errors import OperationError

# Firmware of job version 1 refuses a job with more fields than it knows.
_JOB_FIELDS_V1 = Job.FIELDS.index("steps")
_JOINT_FIELDS_V1 = Joint.FIELDS.index("dry")


class WrenchTooOldError(OperationError):
    """The wrench's firmware would misread the job."""


def job_values(job: Job, wrench_job_version: int) -> list[Any]:
    """The job's fields, for a wrench that reads jobs up to this version."""
    version = needed_version(job)
    if version > wrench_job_version:
        raise WrenchTooOldError(
            f"this wrench's firmware is too old for the job '{job.name}', so nothing was sent; "
            "update it with 'evenbolt flash'"
        )
    values = dict(zip(Job.FIELDS, unpack(pack(job)), strict=True))
    values["version"] = version
    if wrench_job_version > 1:
        return list(values.values())
    values["joints"] = [joint[:_JOINT_FIELDS_V1] for joint in values["joints"]]
    return list(values.values())[:_JOB_FIELDS_V1]
