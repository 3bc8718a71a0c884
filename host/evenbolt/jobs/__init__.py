"""Job files: TOML that people write, to and from the core's `Job`."""

from evenbolt.jobs.read import load_job
from evenbolt.jobs.warnings import job_warnings
from evenbolt.jobs.write import job_to_toml

__all__ = ["job_to_toml", "job_warnings", "load_job"]
