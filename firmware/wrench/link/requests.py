"""What each request does, whether it came by radio or by cable.

An answer is a generator, so that the loop can sample between its short steps. It yields frames
to send, None after a step that made none, and SLOW before one that may block for many samples.
"""

import os

from machine import unique_id

from boltcore import VERSION
from boltcore.compat import const
from boltcore.formats import protocol
from boltcore.formats.logreader import body_at, parse_name
from boltcore.formats.packing import get_varint, pack
from boltcore.formats.protocol import ERROR, OK, PART, encode
from wrench.modules import unload
from wrench.store import StoreFull
from wrench.store.segments import segments_from

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from wrench.link import Link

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


def answer(link: "Link", request: "bytes | bytearray") -> "Answer":
    try:
        message = protocol.decode(request)
        handler = _HANDLERS.get(message[0])
        if handler:
            yield from handler(link, message)
        else:
            yield encode(ERROR, protocol.UNKNOWN, 0)
    except ValueError:
        yield encode(ERROR, protocol.MALFORMED, 0)
    except MemoryError:
        yield encode(ERROR, protocol.TOO_LARGE, 0)
    except StoreFull:
        yield encode(ERROR, protocol.FULL, 0)


def _hello(link: "Link", message: "list[Any]") -> "Answer":
    device = link.device
    store = device.store
    yield encode(
        OK,
        protocol.PROTOCOL_VERSION,
        unique_id().hex(),
        VERSION,
        device.board["name"],
        device.rated_mnm,
        store.log_id,
        store.next_seq,
        store.synced_seq,
        store.space,
    )


def _set_time(link: "Link", message: "list[Any]") -> "Answer":
    (unix_s,) = _arguments(message, int)
    if not _YEAR_2020_S <= unix_s < 8 * _YEAR_2020_S:
        raise ValueError("time")
    store = link.device.store
    received_s = store.uptime_s()
    if abs(unix_s - store.unix_s()) > _CLOCK_TOLERANCE_S:
        yield SLOW
        store.set_clock(unix_s + store.uptime_s() - received_s)
    yield encode(OK, store.next_seq)


def _list(link: "Link", message: "list[Any]") -> "Answer":
    (from_seq,) = _arguments(message, int)
    store = link.device.store
    yield SLOW
    next_seq = store.next_seq
    segments = segments_from(store, from_seq)
    for segment in segments:
        yield encode(PART, segment.name(), segment.size)
    yield encode(OK, next_seq, len(segments))


def _read(link: "Link", message: "list[Any]") -> "Answer":
    name, size, from_seq, at = _arguments(message, str, int, int, int)
    segment = parse_name(name)
    if not segment or at < 0:
        raise ValueError("name")
    store = link.device.store
    passed_seq = sent = 0
    skipping = not at and segment.seq < from_seq
    while at < size:
        yield SLOW
        path = store.log_dir + name
        opened_at_seq = store.next_seq
        try:
            if os.stat(path)[6] < size:
                raise OSError
        except OSError:
            yield encode(ERROR, protocol.GONE, 0)
            return
        try:
            with open(path, "rb") as file:
                # An append frees blocks that this handle still points to: then open it anew.
                while at < size and store.next_seq == opened_at_seq:
                    if skipping:
                        seq, end = _entry_at(file, at, size, segment.seq)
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
        except OSError:
            break  # littlefs cannot read the rest
    yield encode(OK, max(0, size - at), passed_seq, sent)


def _entry_at(file: "Any", at: int, size: int, first_seq: int) -> "tuple[int, int]":
    """The entry's sequence number and its end; zeros for damage, which the PC is to see."""
    try:
        body, end = body_at(file, at, size, first_seq)
        return first_seq + get_varint(body, 0)[0], end
    except ValueError:
        return 0, 0


def _acknowledge(link: "Link", message: "list[Any]") -> "Answer":
    log_id, seq = _arguments(message, int, int)
    store = link.device.store
    if log_id != store.log_id or seq >= store.next_seq:
        raise ValueError("not of this log")
    if seq > store.synced_seq:
        yield SLOW
        store.save("synced", pack([log_id, seq]))
        store.synced_seq = seq
        if store.space or store.crowded:
            yield SLOW
            from wrench.store.rotation import Survey

            Survey(store).judge()
    yield encode(OK)


def _put_job(link: "Link", message: "list[Any]") -> "Answer":
    (values,) = _arguments(message, list)
    yield SLOW
    from boltcore.formats.job import Job
    from boltcore.formats.jobcheck import check_job, has_unknown_fields
    from wrench.store.jobs import save_job

    try:
        job = Job.from_values(values)
        reason = check_job(job, link.device.rated_mnm)
        # A field that this firmware does not know might be one that changes a target.
        if not reason and has_unknown_fields(values):
            raise ValueError("job")
        if reason:
            reply = encode(ERROR, protocol.JOB_UNFIT, reason)
        elif job.name == link.running_job_name:
            reply = encode(ERROR, protocol.JOB_RUNNING, 0)
        else:
            save_job(link.device.store, job)
            link.jobs_received += 1
            reply = encode(OK)
    finally:
        unload("boltcore.formats.jobcheck", "wrench.store.jobs")
    yield reply


def _renew_log(link: "Link", message: "list[Any]") -> "Answer":
    (log_id,) = _arguments(message, int)
    store = link.device.store
    if log_id != store.log_id:
        raise ValueError("not this log")
    yield SLOW
    from wrench.store.opening import renew_log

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
