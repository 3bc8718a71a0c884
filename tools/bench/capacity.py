"""How many unsynced bolts the real store holds on littlefs: `python -m tools.bench.capacity`."""

import sys

from boltcore.formats import records
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import FULL_BOLTS, KEPT_TRACES, data_files, rows_in, small_file
from tools.bench.workload import BOLTS_PER_JOB, TRACE_PIECE_BYTES, TRACE_PIECES, Workload
from tools.soak.rig import run_script, script_files, store_only, used_blocks

_SAVED_JOBS = 100
_SMALL_FILE_BYTES = {"bonds": 850, "calibration": 300, "progress": 400}

# Traces come first and last. Between, they would only be written and dropped again.
_FILL = f"""
work = Workload()
def job(traced):
    session = store.append(work.session())
    steps = []
    for bolt in range({BOLTS_PER_JOB}):
        if traced:
            store.append(*work.traces(session, bolt))
        else:
            store.next_seq += {TRACE_PIECES}
        steps += work.bolt(session, bolt)
    store.append(*steps + [work.end(session)])
jobs = 0
while store.space != FULL:
    job(jobs < 14 or store.space == LOW)
    jobs += 1
    while store.tidy(True):
        pass
"""


def main() -> int:
    with VirtualWrench() as wrench:
        flashed = wrench.flash_image()
    files = {f"/data/{name}": small_file(bytes(size)) for name, size in _SMALL_FILE_BYTES.items()}
    files["/data/jobs"] = bytes(frame(pack(Workload().session().job))) * _SAVED_JOBS
    image = flash.with_files(flashed, files)
    scripted = store_only(image, script_files(_FILL))
    assert used_blocks(scripted) >= used_blocks(image)
    with VirtualWrench(flash_image=scripted, firmware=False) as wrench:
        run_script(wrench, timeout_s=20_000)
        rows = rows_in(data_files(wrench.flash_image()))
    bolts = sum(row[3] == records.KIND_PROBE for row in rows)
    traces = sum(row[3] == records.KIND_TRACE and unpack(row[4])[2] == 0 for row in rows)
    print(
        f"Unsynced, in {flash.BLOCKS} blocks of 4 KiB (simulated); the firmware, {_SAVED_JOBS} jobs"
        f" and the small files take {used_blocks(image)}\n"
        f"Bolts, each a probe and two pulls: {bolts:,} (limit: {FULL_BOLTS:,} or more)\n"
        f"Traces of {TRACE_PIECES * TRACE_PIECE_BYTES:,} bytes: {traces}"
        f" (limit: {KEPT_TRACES} or more)"
    )
    return int(bolts < FULL_BOLTS or traces < KEPT_TRACES)


if __name__ == "__main__":
    sys.exit(main())
