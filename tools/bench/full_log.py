"""Logs as the first release wrote them, for `VirtualWrench(files=log_files(...))` to carry over."""

import io
from collections.abc import Iterator
from typing import Any

from littlefs import LittleFS, UserContext

from boltcore.formats.logformat import FILE_VERSION, RECORDS, TRACES, Segment, frame
from boltcore.formats.logreader import parse_name, read_segment
from boltcore.formats.packing import pack
from boltcore.formats.records import KIND_TRACE, Entry
from evenbolt.sim.parts import flash
from tools.bench.packer import pack_segment
from tools.bench.workload import BOLTS_PER_JOB, TRACE_PIECES, Workload

LOG_ID = 4711
LOG_DIR = f"/data/log1-{LOG_ID}/"
FULL_BOLTS = 10_000
KEPT_TRACES = 200

_RECORD_BYTES = 32724
_TRACE_BYTES = 16368
_RELEASED_FIELDS = 12  # of a probe, and of a pull
_JOBS_PER_BOOT = 6
_SECONDS_PER_ENTRY = 7

Row = tuple[int, int, int, int, bytes]


def _records(bolts: int, traced: int) -> Iterator[tuple[int, int, Any]]:
    """Sequence number, job number and record. Earlier bolts' traces are gone, as on a wrench."""
    workload = Workload()
    seq = 0
    for job, first in enumerate(range(0, bolts, BOLTS_PER_JOB)):
        session = seq = seq + 1
        yield seq, job, workload.session()
        for bolt in range(min(BOLTS_PER_JOB, bolts - first)):
            if first + bolt >= bolts - traced:
                for piece, trace in enumerate(workload.traces(session, bolt), 1):
                    yield seq + piece, job, trace
            seq += TRACE_PIECES
            for record in workload.bolt(session, bolt):
                seq += 1
                yield seq, job, record
        seq += 1
        yield seq, job, workload.end(session)


def log_files(
    bolts: int = FULL_BOLTS, traced: int = KEPT_TRACES, packed: bool = True
) -> dict[str, bytes]:
    """By default a full log, none of it synced. Without `packed`, about 6,000 bolts fit."""
    files: list[tuple[Segment, bytearray]] = []
    tails: dict[str, tuple[Segment, bytearray]] = {}
    boot = boot_seq = traced_so_far = 0
    for seq, job, record in _records(bolts, traced):
        if job // _JOBS_PER_BOOT + 1 != boot:
            boot, boot_seq = job // _JOBS_PER_BOOT + 1, seq
        is_trace = record.KIND == KIND_TRACE
        stream, limit = (TRACES, _TRACE_BYTES) if is_trace else (RECORDS, _RECORD_BYTES)
        payload = pack([getattr(record, name) for name in record.FIELDS[:_RELEASED_FIELDS]])
        if stream not in tails or len(tails[stream][1]) + len(payload) + 22 > limit:
            tails[stream] = Segment(stream, seq, boot, traced_so_far * is_trace), bytearray()
            files.append(tails[stream])
        segment, data = tails[stream]
        uptime_s = (seq - boot_seq) * _SECONDS_PER_ENTRY
        data += b"".join(segment.entry(seq, boot, uptime_s, record.KIND, [payload]))
        traced_so_far += is_trace and record.piece == 0
    sealed = [each for each in files if each[0].stream == RECORDS][:-2]
    for segment, data in sealed if packed else ():
        data[:] = b"".join(pack_segment(io.BytesIO(data), len(data), segment.seq))
        segment.packed = True
    made = {LOG_DIR + segment.name(): bytes(data) for segment, data in files}
    if len(tails) == 2:
        names = [tails[stream][0].name() for stream in (RECORDS, TRACES)]
        made["/data/tails"] = small_file(pack([LOG_ID, names, 0, False, 0]))
    return made


def small_file(content: bytes) -> bytes:
    return bytes(frame(bytes([FILE_VERSION]) + content))


def as_row(entry: Entry) -> Row:
    return entry.seq, entry.boot, entry.uptime_s, entry.kind, entry.payload


def rows_in(files: dict[str, bytes]) -> list[Row]:
    """Every intact entry of these files in order, and twice if it is there twice."""
    rows = []
    for path, data in files.items():
        folder, _, name = path.rpartition("/")
        segment = parse_name(name)
        # A power cut can leave a packed file beside its plain one, which then counts.
        if segment and not (segment.packed and f"{folder}/{RECORDS}{name[1:]}" in files):
            found = read_segment(io.BytesIO(data), segment, len(data))
            rows += [as_row(entry) for entry in found if isinstance(entry, Entry)]
    return sorted(rows)


def mounted(image: bytes) -> LittleFS:
    context = UserContext(0)
    context.buffer = bytearray(image)
    return LittleFS(
        context, block_size=flash.BLOCK_BYTES, block_count=len(image) // flash.BLOCK_BYTES
    )


def data_files(image: bytes) -> dict[str, bytes]:
    filesystem, files = mounted(image), {}
    for folder, _, names in filesystem.walk("/data") if "data" in filesystem.listdir("/") else ():
        for name in names:
            with filesystem.open(f"{folder}/{name}", "rb") as file:
                files[f"{folder}/{name}"] = bytes(file.read())
    return dict(sorted(files.items()))
