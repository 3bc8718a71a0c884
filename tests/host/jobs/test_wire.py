import pytest

from boltcore.formats.job import RULE_MANUAL, Job, Joint
from evenbolt.jobs.wire import WrenchTooOldError, job_values


def job_of(**fields):
    job = Job("Head", Joint("M12x1.75", "10.9", 80_000), 3)
    for name, value in fields.items():
        setattr(job if name in Job.FIELDS else job.joints[0], name, value)
    return job


def test_old_firmware_gets_exactly_the_fields_that_it_knows():
    values = job_values(job_of(manual_range_mnm=2000), 1)
    assert (values[0], len(values), len(values[4][0])) == (1, 14, 20)
    assert Job.from_values(values) == job_of()


@pytest.mark.parametrize(
    "fields",
    [
        {"rule": RULE_MANUAL},
        {"steps": [0, 10**6, 1, 90_000]},
        {"yield_mpa": 700},
        {"correction_ppm": -1},
        {"grade": ""},
        {"thread": "3/8-16 BSW"},
    ],
)
def test_old_firmware_gets_no_job_that_it_would_misread(fields):
    with pytest.raises(WrenchTooOldError, match="update it"):
        job_values(job_of(**fields), 1)
    assert Job.from_values(job_values(job_of(**fields), 2)) == job_of(version=2, **fields)
