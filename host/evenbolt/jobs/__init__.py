"""Job files: TOML that people write, to and from the core's `Job`."""

from evenbolt.jobs.read import load_job
from evenbolt.jobs.write import job_to_toml

__all__ = ["job_to_toml", "load_job"]
