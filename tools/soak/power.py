"""Three stretches of work that a power cut may end at any flash operation.

Each function runs its work with a cut at the given operation (0 for none), boots again, checks
what is left, and returns how many operations the work had done. It raises AssertionError.
"""

import contextlib
import functools
import tempfile
from collections import Counter
from pathlib import Path

from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.logreader import parse_name
from boltcore.formats.packing import pack, unpack
from evenbolt.errors import OperationError
from evenbolt.records.database import open_database
from evenbolt.sim.logbook import read_log
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import LOG_ID, Row, data_files, log_files, rows_in, small_file
from tools.soak.rig import Paired, leave_free, rows_of, run_script, script_files

_PHASES = {"Final": records.PHASE_FINAL, "Check": records.PHASE_CHECK}


def _job(name: str) -> Job:
    job = Job(name, Joint("M12x1.75", "10.9", 80_000), 2)
    job.stages_pct = [100]
    return job


def _rows(wrench: VirtualWrench) -> list[Row]:
    return rows_in(data_files(wrench.flash_image()))


def _assert_unique(rows: list[Row]) -> None:
    assert len({row[0] for row in rows}) == len(rows), "a sequence number is doubled"


class _PowerGone(Exception):
    pass


def _stop_when_off(wrench: VirtualWrench) -> None:
    if wrench.state == "off":
        raise _PowerGone


def _start_job(wrench: VirtualWrench, mechanic: Mechanic) -> None:
    for item in ("Saved jobs", "Head", "Start"):
        mechanic.choose(item)
        wrench.run(0.5)


def _tightened(wrench: VirtualWrench) -> Counter[tuple[int, int]]:
    pulls = (each for each in read_log(wrench.flash_image()) if isinstance(each, records.Pull))
    return Counter((each.phase, each.bolt) for each in pulls if each.outcome in records.TIGHTENED)


def cut_job(operation: int, torn: bool) -> int:
    """A real job of two bolts, done by the simulated mechanic."""
    job = _job("Head")
    with VirtualWrench(files={"/data/jobs": bytes(frame(pack(job)))}) as wrench:
        # The first boot, which makes the log, is part of the work.
        wrench.cut_power_at(operation, torn)
        mechanic = Mechanic(wrench, head_for(job, 0), 0)
        wrench.observers.append(_stop_when_off)
        with contextlib.suppress(_PowerGone):
            wrench.wait_ready()
            _start_job(wrench, mechanic)
            mechanic.work()
            wrench.run(2)
        wrench.observers.remove(_stop_when_off)
        operations, at_cut = wrench.stats.flash_operations, _rows(wrench)
        if operation:
            assert wrench.state == "off", "the work ended before the cut"
            # Asking for another bolt or phase confirms the step before.
            steps = [(_PHASES.get(x.phase), x.bolt - 1) for _, x in mechanic.pulls]
            confirmed = {step for step in steps if step[0] is not None and step != steps[-1]}
            assert confirmed <= set(_tightened(wrench)), "a step was shown as done, but is lost"
            mechanic.let_go()
            wrench.power_on()
            wrench.wait_ready()
            wrench.run(3)
            if not any(row[3] == records.KIND_END for row in at_cut):
                if not wrench.list_files().get("/data/progress"):
                    _start_job(wrench, mechanic)
                mechanic.work()

        rows = _rows(wrench)
        _assert_unique(rows)
        assert set(at_cut) <= set(rows), "a record is lost"
        kinds = Counter(row[3] for row in rows)
        assert kinds[records.KIND_SESSION] == kinds[records.KIND_END] == 1, kinds
        tightened = _tightened(wrench)
        for bolt in range(job.bolt_count):
            assert tightened[records.PHASE_FINAL, bolt] == 1, tightened
        assert "Traceback" not in wrench.console, wrench.console
        return operations


def cut_sync(operation: int, torn: bool) -> int:
    """A sync, which sets the clock and acknowledges, and then a job sent to the wrench."""
    old_jobs, new_job = bytes(frame(pack(_job("Old")))), _job("New")
    files = log_files(4, 1)
    with (
        Paired({**files, "/data/jobs": old_jobs}) as bench,
        tempfile.TemporaryDirectory() as folder,
        open_database(Path(folder, "soak.db")) as db,
    ):
        wrench = bench.wrench
        wrench.wait_ready()
        before = wrench.stats.flash_operations
        wrench.cut_power_at(operation, torn)
        with contextlib.suppress(OperationError):
            bench.sync(db)
            bench.talk(lambda client: client.put_job(new_job))
        operations = wrench.stats.flash_operations - before
        assert (wrench.state == "off") == bool(operation)
        assert wrench.read_file("/data/jobs") in (old_jobs, frame(pack(new_job)) + old_jobs)
        wrench.power_on()
        synced = bench.sync(db)
        rows = bench.rows()
        _assert_unique(rows)
        assert set(rows_in(files)) <= set(rows), "a record is lost"
        assert rows_of(db, synced) == rows, "the database differs from the log"
        assert "Traceback" not in wrench.console, wrench.console
        return operations


# A segment is packed; then both streams start new ones, and old files give way.
_ROTATION = """
work = Workload()
def log(*batch):
    print(store.append(*batch), len(batch))
store.crowded = True
while store.tidy(True):
    pass
log(work.session())
for stream in "tr":
    store.tails.pop(stream, None)
log(next(work.traces(store.next_seq, 0)))
log(*work.bolt(1, 0))
"""


@functools.cache
def _crowded() -> tuple[bytes, dict[str, bytes], int]:
    files = log_files(1000, 225, packed=False)
    starts = sorted(x.seq for path in files if (x := parse_name(path.rpartition("/")[2])))
    synced_seq = starts[1] - 1
    files["/data/synced"] = small_file(pack([LOG_ID, synced_seq]))
    with VirtualWrench(files=files | script_files(_ROTATION)) as wrench:
        return leave_free(wrench.flash_image(), 22), files, synced_seq


def cut_rotation(operation: int, torn: bool) -> int:
    image, files, synced_seq = _crowded()
    with VirtualWrench(flash_image=image, firmware=False) as wrench:
        wrench.cut_power_at(operation, torn)
        confirmed = run_script(wrench)
        operations = wrench.stats.flash_operations
        assert (len(confirmed) < 3) == bool(operation), confirmed
        confirmed += run_script(wrench)
        after = data_files(wrench.flash_image())

    same = {path for path in files if after.get(path) == files[path]}
    old = rows_in({path: data for path, data in files.items() if path not in same})
    new = rows_in({path: data for path, data in after.items() if path not in same})
    _assert_unique(new)
    gone = set(old) - set(new)
    assert gone, "nothing gave way, so this tests no rotation"
    traces = rows_in({path: data for path, data in after.items() if "/t" in path})
    assert len({tuple(unpack(row[4])[:2]) for row in traces}) >= 200, "a recent trace is lost"
    assert all(row[0] <= synced_seq or row[3] == records.KIND_TRACE for row in gone)
    seqs = [row[0] for row in new]
    for line in confirmed:
        last, count = map(int, line.split())
        assert all(last - back in seqs for back in range(count)), "a confirmed record is lost"
    appended = [row[3] for row in set(new) - set(old)]
    assert appended.count(records.KIND_PULL) == 2 * appended.count(records.KIND_PROBE), "half"
    return operations


STRETCHES = {"job": cut_job, "sync": cut_sync, "rotation": cut_rotation}
