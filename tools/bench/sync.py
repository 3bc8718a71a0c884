"""What a sync costs the wrench, and a pull that starts in the midst of it."""

from collections.abc import Iterable
from dataclasses import dataclass

from boltcore.formats.packing import put_varint
from evenbolt.device.link import nearby
from evenbolt.sim.tightening import job_files
from evenbolt.sim.wrench import Instruments, Stats
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import Row, log_files
from tools.soak.rig import Paired, rows_of

_RECORDS_PER_BOLT = 3.118  # a probe, two pulls, and a share of the job's start and end
_PAUSE_S = 11
_FINE_SLICE_S = 0.005
_PULL_NM = 12
_BRISK_NM_S = 100


@dataclass
class Cost:
    records: int
    requests: int
    payload_share: float  # of the notified bytes
    virtual_s: float
    peak_heap_bytes: int


def _payload_bytes(row: Row) -> int:
    """A record's fields, kind and time. Its numbering, lengths and checksums are overhead."""
    _, _, uptime_s, _, fields = row
    time_bytes = bytearray()
    put_varint(time_bytes, uptime_s)
    return len(fields) + 1 + len(time_bytes)


def measure(records: int) -> Cost:
    files = log_files(round(records / _RECORDS_PER_BOLT), traced=0, packed=False)
    options = rig.chip_like(instruments=Instruments(track_heap=True))
    with Paired(files, **options) as bench, rig.scratch_database() as db:
        wrench = bench.wrench
        wrench.wait_ready(60)
        wrench.run(1)
        wrench.stats, started_s = Stats(), wrench.now_s
        rows, traffic = rows_of(db, bench.sync(db)), bench.radio.traffic
        notified_bytes = sum(len(data) for way, data in traffic if way == "notify")
        return Cost(
            len(rows),
            sum(way == "write" for way, _ in traffic),
            sum(map(_payload_bytes, rows)) / notified_bytes,
            wrench.now_s - started_s,
            wrench.stats.peak_heap_bytes,
        )


def pulls_in_syncs(delays_s: Iterable[float]) -> tuple[int, float]:
    """In a job's pauses, a PC syncs, and a brisk pull starts so long after its first request.

    Returns the most samples that a pull lost under load, and the loop's longest pass.
    """
    job = rig.head_job(1)
    files = job_files(job) | log_files(20, 2)
    with Paired(files, **rig.chip_like()) as bench, rig.scratch_database() as db:
        wrench, traffic = bench.wrench, bench.radio.traffic
        rig.start_job(wrench, job)
        wrench.handle = rig.Ramp()
        lost, longest_us = 0, 0
        for delay_s in delays_s:
            wrench.run(_PAUSE_S)
            traffic.clear()
            wrench.stats = Stats()
            found = bench.air.run(bench.find())
            task = bench.air.loop.create_task(nearby.sync(bench.pc.adapter, found, db))
            with bench.air.in_background():
                with rig.watched(wrench, lambda _: None, _FINE_SLICE_S):
                    wrench.run_until(lambda: traffic, 30)
                    wrench.run(delay_s)
                    rig.pull(wrench, _PULL_NM, _BRISK_NM_S)
                lost = max(lost, wrench.stats.samples_lost_loaded)
                longest_us = max(longest_us, wrench.stats.longest_pass_us)
                rig.pull(wrench, 0)
                wrench.run_until(task.done, 120)
            task.result()
        rig.check_sound(wrench)
        return lost, longest_us / 1000


def main() -> int:
    small, large = measure(1_000), measure(10_000)
    lost, _ = pulls_in_syncs((0, 0.05, 0.1, 0.2, 0.4, 1, 5, 19))
    lost_in_pause, longest_ms = pulls_in_syncs(20.6 + step * 0.11 for step in range(12))
    figures = [
        Figure("Samples that a pull loses while a PC waits", lost, at_most=0),
        Figure("The most, once the PC has waited 20 s and is served", lost_in_pause),
        Figure("The longest pass then, ms", longest_ms),
        Figure("1,000 records, s", small.virtual_s),
        Figure("10,000 records, s", large.virtual_s),
        Figure("Payload in the notified bytes, %", 100 * large.payload_share, at_least=80),
        Figure("Peak heap with 1,000, bytes", small.peak_heap_bytes),
        Figure("Peak heap with 10,000, bytes", large.peak_heap_bytes),
    ]
    return report("Sync at MTU 247", figures, "")
