"""Work of the whole firmware that a power cut may end at any flash operation.

Each function runs its work with a cut at the given operation (0 for none), boots again, checks
what is left, and returns how many operations the work had done. It raises AssertionError.
"""

import contextlib
import tempfile
from collections import Counter
from pathlib import Path

from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from evenbolt.errors import OperationError
from evenbolt.records.database import open_database
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import Row, data_files, log_files, rows_in
from tools.soak.rig import Paired, rows_of
from tools.soak.store import aged_log, assert_only_expendable, assert_unique

_PHASES = {"Final": records.PHASE_FINAL, "Check": records.PHASE_CHECK}


def _job(name: str) -> Job:
    job = Job(name, Joint("M12x1.75", "10.9", 80_000), 2)
    job.stages_pct = [100]
    return job


def _rows(wrench: VirtualWrench) -> list[Row]:
    return rows_in(data_files(wrench.flash_image()))


class _PowerGone(Exception):
    pass


def _stop_when_off(wrench: VirtualWrench) -> None:
    if wrench.state == "off":
        raise _PowerGone


def _start_job(wrench: VirtualWrench, mechanic: Mechanic) -> None:
    for item in ("Saved jobs", "Head", "Start"):
        mechanic.choose(item)
        wrench.run(0.5)


def _tightened(wrench: VirtualWrench, after_seq: int) -> Counter[tuple[int, int]]:
    rows = (row for row in _rows(wrench) if row[0] > after_seq and row[3] == records.KIND_PULL)
    pulls = (records.Pull.from_values(unpack(row[4])) for row in rows)
    return Counter((each.phase, each.bolt) for each in pulls if each.outcome in records.TIGHTENED)


def cut_job(operation: int, torn: bool) -> int:
    """A real job of two bolts on an aged log, done by the simulated mechanic."""
    job, (image, synced_seq, last_seq) = _job("Head"), aged_log()
    files = {"/data/jobs": bytes(frame(pack(job)))}
    with VirtualWrench(flash_image=image, firmware=False, files=files) as wrench:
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
            assert confirmed <= set(_tightened(wrench, last_seq)), "a finished step is lost"
            mechanic.let_go()
            wrench.power_on()
            wrench.wait_ready()
            wrench.run(3)
            if not any(row[3] == records.KIND_END for row in at_cut if row[0] > last_seq):
                if not wrench.list_files().get("/data/progress"):
                    _start_job(wrench, mechanic)
                mechanic.work()

        rows = _rows(wrench)
        assert_unique(rows)
        assert_only_expendable(set(at_cut) - set(rows), synced_seq, last_seq)
        kinds = Counter(row[3] for row in rows if row[0] > last_seq)
        assert kinds[records.KIND_SESSION] == kinds[records.KIND_END] == 1, kinds
        tightened = _tightened(wrench, last_seq)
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
        assert_unique(rows)
        assert set(rows_in(files)) <= set(rows), "a record is lost"
        assert rows_of(db, synced) == rows, "the database differs from the log"
        assert "Traceback" not in wrench.console, wrench.console
        return operations
