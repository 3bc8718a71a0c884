"""What each request does, whether it came by radio or by cable.

An answer is a generator, so that the loop can sample between its short steps. It yields frames
to send, None after a step that made none, and SLOW before one that opens a file or first uses a
module. Where a pull is expected, a sync writes nothing: an erase would outlast its start.
"""

from machine import unique_id

from boltcore import VERSION
from boltcore.compat import const
from boltcore.formats import protocol
from boltcore.formats.job import JOB_VERSION, Job
from boltcore.formats.jobcheck import check_job, has_unknown_fields
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.logframes import body_at
from boltcore.formats.logreader import parse_name
from boltcore.formats.packing import get_varint
from boltcore.formats.protocol import ERROR, OK, PART, encode
from wrench.link.endpoint import Endpoint
from wrench.store.files import ENOENT, StoreFull
from wrench.store.jobs import save_job
from wrench.store.opening import renew_log
from wrench.store.segments import path_of, segments_from
from wrench.store.upkeep import upkeep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    Answer = Generator[Any, None, None]

SLOW = const(0)

_CHUNK_BYTES = const(720)
_CLOCK_TOLERANCE_S = const(5)
_YEAR_2020_S = 1_577_836_800


def _arguments(message: "list[Any]", *types: type) -> "Any":
    """Later versions may add arguments, so those beyond the known ones are ignored."""
    values = message[1 : 1 + len(types)]
    if tuple(type(value) for value in values) != types:
        raise ValueError("arguments")
    return values


def answer(wrench: Endpoint, request: "bytes | bytearray") -> "Answer":
    try:
        message = protocol.decode(request)
        handler = _HANDLERS.get(message[0])
        if handler:
            yield from handler(wrench, message)
        else:
            yield encode(ERROR, protocol.UNKNOWN, 0)
    except ValueError:
        yield encode(ERROR, protocol.MALFORMED, 0)
    except MemoryError:
        yield encode(ERROR, protocol.TOO_LARGE, 0)
    except StoreFull:
        yield encode(ERROR, protocol.FULL, 0)


def _hello(wrench: Endpoint, message: "list[Any]") -> "Answer":
    store = wrench.store
    yield encode(
        OK,
        protocol.PROTOCOL_VERSION,
        unique_id().hex(),
        VERSION,
        wrench.board_name,
        wrench.rated_mnm,
        store.log_id,
        store.next_seq,
        store.synced_seq,
        store.space,
        JOB_VERSION,
        store.unsynced,
    )


def _set_time(wrench: Endpoint, message: "list[Any]") -> "Answer":
    (unix_s,) = _arguments(message, int)
    if not _YEAR_2020_S <= unix_s < 8 * _YEAR_2020_S:
        raise ValueError("time")
    store = wrench.store
    if abs(unix_s - store.unix_s()) > _CLOCK_TOLERANCE_S:
        store.set_clock(unix_s)
    if store.clock_unlogged and not wrench.expects_pull():
        yield SLOW
        store.append()
    yield encode(OK, store.next_seq)


def _list(wrench: Endpoint, message: "list[Any]") -> "Answer":
    (from_seq,) = _arguments(message, int)
    store = wrench.store
    yield SLOW
    parse_name("")  # listing needs it, and each first use of a module gets a step of its own
    yield SLOW
    search = segments_from
    yield SLOW
    store.commit_traces()  # or the PC would take their numbers for gaps
    next_seq, moves, count = store.next_seq, store.moves, 0
    for stream in (RECORDS, TRACES):
        for segment in search(store, stream, from_seq):
            count += bool(segment)
            if segment:
                yield encode(PART, segment.name(), segment.size)
            yield SLOW
            if store.moves != moves:  # the list could have a hole
                yield encode(ERROR, protocol.INTERRUPTED, 0)
                return
    yield encode(OK, next_seq, count)


def _read(wrench: Endpoint, message: "list[Any]") -> "Answer":
    name, size, from_seq, at = _arguments(message, str, int, int, int)
    yield SLOW
    segment = parse_name(name)
    if not segment or at < 0:
        raise ValueError("name")
    store = wrench.store
    passed_seq = sent = 0
    skipping = not at and segment.seq < from_seq
    yield SLOW
    read_body = body_at
    while at < size:
        yield SLOW
        opened_at = store.next_seq, store.moves
        try:
            with open(path_of(store, segment), "rb") as file:
                if file.seek(0, 2) < size:
                    raise OSError(ENOENT)
                # A write frees blocks that this handle still points to: then open it anew.
                while at < size and (store.next_seq, store.moves) == opened_at:
                    if skipping:
                        seq, end = _entry_at(read_body, file, at, size, segment.seq)
                        skipping = 0 < seq < from_seq
                        if skipping:
                            at, passed_seq = end, seq
                        yield None
                    else:
                        file.seek(at)
                        chunk = file.read(min(_CHUNK_BYTES, size - at))
                        yield encode(PART, chunk) if sent else encode(PART, chunk, at, passed_seq)
                        at += len(chunk)
                        sent += len(chunk)
        except OSError as error:
            if error.errno != ENOENT:
                break  # littlefs cannot read the rest
            yield encode(ERROR, protocol.GONE, 0)
            return
    yield encode(OK, max(0, size - at), passed_seq, sent)


def _entry_at(
    read_body: "Any", file: "Any", at: int, size: int, first_seq: int
) -> "tuple[int, int]":
    """The entry's sequence number and its end; zeros for damage, which the PC is to see."""
    try:
        body, end = read_body(file, at, size, first_seq)
        return first_seq + get_varint(body, 0)[0], end
    except ValueError:
        return 0, 0


def _acknowledge(wrench: Endpoint, message: "list[Any]") -> "Answer":
    log_id, seq = _arguments(message, int, int)
    store = wrench.store
    if log_id != store.log_id or seq >= store.next_seq:
        raise ValueError("not of this log")
    if seq > store.synced_seq:
        store.synced_seq, store.note_unsaved = seq, True
        store.missing = 0  # the PC has been through all that was there when it asked
    if store.note_unsaved and not wrench.expects_pull():
        yield SLOW
        upkeep(store, count=True)
    yield encode(OK)


def _put_job(wrench: Endpoint, message: "list[Any]") -> "Answer":
    (values,) = _arguments(message, list)
    yield SLOW
    job = Job.from_values(values)
    reason = check_job(job, wrench.rated_mnm)
    if reason:
        yield encode(ERROR, protocol.JOB_UNFIT, reason)
    elif has_unknown_fields(values):
        raise ValueError("job")  # such a field might be one that changes a target
    elif job.name == wrench.running_job_name:
        yield encode(ERROR, protocol.JOB_RUNNING, 0)
    else:
        save_job(wrench.store, job)
        wrench.jobs_received += 1
        yield encode(OK)


def _renew_log(wrench: Endpoint, message: "list[Any]") -> "Answer":
    (log_id,) = _arguments(message, int)
    store = wrench.store
    if log_id != store.log_id:
        raise ValueError("not this log")
    yield SLOW
    renew_log(store)
    yield encode(OK)


_HANDLERS = {
    protocol.HELLO: _hello,
    protocol.SET_TIME: _set_time,
    protocol.LIST: _list,
    protocol.READ: _read,
    protocol.ACKNOWLEDGE: _acknowledge,
    protocol.PUT_JOB: _put_job,
    protocol.RENEW_LOG: _renew_log,
}
