"""How many unsynced bolts the real store holds on littlefs: `python -m tools.bench.capacity`."""

import sys

from boltcore import records
from boltcore.packing import unpack
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import FULL_BOLTS, KEPT_TRACES, data_files, rows_in
from tools.bench.workload import BOLTS_PER_JOB, TRACE_PIECE_BYTES, TRACE_PIECES
from tools.soak.rig import run_script, script_files, used_blocks

FIRMWARE_BUDGET_BLOCKS = 100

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


def fill(firmware_blocks: int | None = None) -> tuple[int, int, int]:
    """Jobs until the wrench says that it is full. Returns firmware blocks, bolts and traces.

    With `firmware_blocks`, all that the store does not need is removed, and ballast added.
    """
    with VirtualWrench(files=script_files(_FILL)) as wrench:
        image = wrench.flash_image()
    if firmware_blocks:
        needed = ("/app/wrench/store/", "/app/wrench/modules", "/app/wrench/__", "/app/boltcore/")
        spare = [x for x in flash.list_files(image) if x.startswith("/app/wrench/")]
        image = flash.with_files(image, {x: None for x in spare if not x.startswith(needed)})
        size = (firmware_blocks - used_blocks(image)) * (flash.BLOCK_BYTES - 8)
        image = flash.with_files(image, {"/ballast": bytes(size)})
    with VirtualWrench(flash_image=image, firmware=False) as wrench:
        run_script(wrench, timeout_s=20_000)
        rows = rows_in(data_files(wrench.flash_image()))
    bolts = sum(row[3] == records.KIND_PROBE for row in rows)
    traces = sum(row[3] == records.KIND_TRACE and unpack(row[4])[2] == 0 for row in rows)
    return used_blocks(image), bolts, traces


def main() -> int:
    trace_bytes = TRACE_PIECES * TRACE_PIECE_BYTES
    print(f"Unsynced bolts in 2 MB, each a probe and two pulls; traces of {trace_bytes:,} bytes")
    print(f"(simulated; limits: {FULL_BOLTS:,} bolts and {KEPT_TRACES} traces)")
    short = False
    for title, size in (("400 KB for firmware", FIRMWARE_BUDGET_BLOCKS), ("This firmware", None)):
        blocks, bolts, traces = fill(size)
        print(
            f"{title}, {blocks} blocks: {bolts:,} bolts in {3 * bolts:,} records, {traces} traces"
        )
        short = short or bolts < FULL_BOLTS or traces < KEPT_TRACES
    return int(short)


if __name__ == "__main__":
    sys.exit(main())
