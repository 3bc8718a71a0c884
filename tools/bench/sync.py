"""What a sync costs, on the virtual wrench: `python -m tools.bench.sync`."""

import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from boltcore.formats import protocol
from boltcore.formats.packing import put_varint
from evenbolt.records.database import open_database
from evenbolt.sim.interpreter import find_interpreter_32
from evenbolt.sim.wrench import Instruments, Stats
from tools.bench.full_log import log_files
from tools.soak.rig import Paired, rows_of

_RECORDS_PER_BOLT = 3.118  # a probe, two pulls, and a share of the job's start and end


@dataclass
class Cost:
    records: int
    notified_bytes: int
    payload_bytes: int
    requests: int
    virtual_s: float
    instructions: int
    pc_cpu_s: float
    peak_heap_bytes: int


def _payload_bytes(uptime_s: int, fields: bytes) -> int:
    """A record's own fields, kind and time. Its numbering, lengths and checksums are overhead."""
    time_bytes = bytearray()
    put_varint(time_bytes, uptime_s)
    return len(fields) + 1 + len(time_bytes)


def measure(records: int, mtu: int = 247) -> Cost:
    files = log_files(round(records / _RECORDS_PER_BOLT), traced=0, packed=False)
    options = {"interpreter": find_interpreter_32(), "instruments": Instruments(track_heap=True)}
    with (
        Paired(files, mtu, **options) as bench,
        tempfile.TemporaryDirectory() as folder,
        open_database(Path(folder, "bench.db")) as db,
    ):
        wrench = bench.wrench
        wrench.wait_ready()
        wrench.run(1)
        wrench.stats = Stats()
        started_s, started_cpu_s = wrench.now_s, time.process_time()
        rows = rows_of(db, bench.sync(db))
        cpu_s = time.process_time() - started_cpu_s
        traffic = bench.radio.traffic
        writes = [protocol.decode(data) for way, data in traffic if way == "write"]
        return Cost(
            len(rows),
            sum(len(data) for way, data in traffic if way == "notify"),
            sum(_payload_bytes(row[2], row[4]) for row in rows),
            len(writes),
            wrench.now_s - started_s,
            wrench.stats.instructions,
            cpu_s,
            wrench.stats.peak_heap_bytes,
        )


def main() -> int:
    small, large = measure(1_000), measure(10_000)
    build = "32-bit" if find_interpreter_32() else "64-bit"
    print(f"Sync at MTU 247 (simulated, {build} MicroPython)")
    print(f"{'':28}{'1,000':>15}{'10,000':>15}{'ratio':>8}")
    ratios = []
    for title, name in (
        ("Records", "records"),
        ("Notified bytes", "notified_bytes"),
        ("Requests", "requests"),
        ("Virtual seconds", "virtual_s"),
        ("Instructions on the wrench", "instructions"),
        ("CPU seconds on the PC", "pc_cpu_s"),
        ("Peak heap on the wrench", "peak_heap_bytes"),
    ):
        few, many = getattr(small, name), getattr(large, name)
        digits = 2 * isinstance(few, float)
        print(f"{title:28}{few:15,.{digits}f}{many:15,.{digits}f}{many / few:8.2f}")
        ratios += [many / few] * (name != "pc_cpu_s")
    share = large.payload_bytes / large.notified_bytes
    growth_bytes = large.peak_heap_bytes - small.peak_heap_bytes
    print(f"Payload share of the notified bytes: {share:.1%} (limit: 80% or more)")
    print(f"Worst ratio: {max(ratios):.1f} (limit: 12); heap growth: {growth_bytes} bytes")
    return int(share < 0.8 or max(ratios) > 12 or growth_bytes > 2048)


if __name__ == "__main__":
    sys.exit(main())
