"""What a reader must know beside a session's verdict."""

from contextlib import suppress
from functools import lru_cache

from boltcore.formats import records
from boltcore.formats.job import Job
from boltcore.formats.packing import pack, unpack
from evenbolt.jobs.warnings import job_warnings
from evenbolt.records.database import BoltResult, SessionRecord
from evenbolt.records.database.findings import (
    band_edges,
    final_angle,
    past_limit_mnm,
    short_waits_s,
)
from evenbolt.records.report.facts import number_list
from evenbolt.records.report.wording import Wording, sentence


@lru_cache(maxsize=256)  # an export meets the same job again and again
def _job_warnings(packed_job: bytes, rated_mnm: int, language: str) -> list[str]:
    with suppress(ValueError, LookupError, ArithmeticError):  # a job that this version cannot read
        job = Job.from_values(unpack(packed_job))
        return [sentence(text) for text in job_warnings(job, rated_mnm, language)]
    return []


def _bolt_remarks(bolt: BoltResult, edge: int, say: Wording) -> list[tuple[str, str]]:
    """Each as a key, and the figure that goes with it."""
    found = []
    if edge:
        found.append(("remark_rough" if edge > 0 else "remark_slick", ""))
    if (correction_ppm := bolt.joint.correction_ppm) and bolt.probe:
        found.append(("remark_correction", say.percent(correction_ppm / 1e4, 1, signed=True)))
    if (angle := final_angle(bolt)).target_mdeg and not angle.turned_mdeg:
        found.append(("remark_unmeasured", ""))
    if peak_mnm := past_limit_mnm(bolt):
        found.append(("remark_past_limit", say.nm(peak_mnm, unit=True)))
    return found


def session_remarks(session: SessionRecord, say: Wording) -> list[str]:
    groups: dict[tuple[str, str], list[str]] = {}
    edges = band_edges(session)
    for bolt in session.bolts:
        for remark in _bolt_remarks(bolt, edges[bolt.index], say):
            groups.setdefault(remark, []).append(str(bolt.index + 1))
    remarks = [
        say(key, figure=figure, names=number_list(names)) for (key, figure), names in groups.items()
    ]
    remarks += [
        say("remark_wait", seen=seen, wanted=wanted) for seen, wanted in short_waits_s(session)
    ]
    if session.start and session.mode in (records.MODE_JOB, records.MODE_ONE_BOLT):
        remarks += _job_warnings(pack(session.job), session.start.rated_mnm, say.language)
    return remarks
