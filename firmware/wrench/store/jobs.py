"""The stored jobs, most recently used first. They share a file, since each file costs a block."""

import os

from boltcore.compat import const
from boltcore.formats.job import JOB_VERSION, Job
from boltcore.formats.logformat import frame
from boltcore.formats.logframes import bodies
from boltcore.formats.packing import get_varint, pack, unpack
from boltcore.formats.records import EVENT_DAMAGED, Event
from wrench.store.files import DATA_DIR, StoreFull, size_of, write_file
from wrench.store.store import Store
from wrench.store.upkeep import upkeep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO

MAX_JOBS = const(128)

_PATH = DATA_DIR + "jobs"


def _stored(store: Store) -> "Iterator[bytes | bytearray | int]":
    size = size_of("jobs")
    if not size:
        return
    with open(_PATH, "rb") as file:
        for body in bodies(file, size):
            if isinstance(body, int):
                store.note_damage("jobs")
            yield body


def _name(body: "bytes | bytearray") -> "str | None":
    """Read the name alone, which is far quicker than the job. None for a later version's."""
    version, at = get_varint(body, get_varint(body, 0)[1])
    size, at = get_varint(body, at)
    return bytes(body[at : at + (size >> 2)]).decode() if version >> 3 <= JOB_VERSION else None


def _readable(store: Store) -> "Iterator[bytes | bytearray]":
    for body in _stored(store):
        if not isinstance(body, int) and _name(body) is not None:
            yield body


def job_names(store: Store) -> "list[str]":
    return [_name(body) or "" for body in _readable(store)]


def load_job(store: Store, index: int) -> Job:
    for place, body in enumerate(_readable(store)):
        if place == index:
            return Job.from_values(unpack(body))
    raise IndexError(index)


def _rewrite(store: Store, first: bytes, without_name: str) -> None:
    damaged_bytes = 0

    def write(file: "IO[bytes]") -> None:
        nonlocal damaged_bytes
        damaged_bytes = count = 0
        if first:
            file.write(frame(first))
            count = 1
        for body in _stored(store):
            if isinstance(body, int):
                damaged_bytes += body
            elif count < MAX_JOBS and _name(body) != without_name:
                file.write(frame(body))
                count += 1

    try:
        try:
            write_file(_PATH + ".new", "wb", write)
        except StoreFull:
            upkeep(store, count=True)
            write_file(_PATH + ".new", "wb", write)
        os.rename(_PATH + ".new", _PATH)
        store.jobs_changed += 1
    finally:
        store.delete("jobs.new")
    if damaged_bytes:
        store.append(Event(EVENT_DAMAGED, damaged_bytes, "jobs"))


def save_job(store: Store, job: Job) -> None:
    """Put the job first, in place of one with its name. Past MAX_JOBS the last one goes."""
    _rewrite(store, pack(job), job.name)


def delete_job(store: Store, index: int) -> None:
    _rewrite(store, b"", load_job(store, index).name)
