"""The store's own work, which a power cut may end at any flash operation.

The functions are as in `power`, but run a script in place of the firmware, and are far quicker.
"""

import functools
from collections.abc import Iterable

from boltcore.formats import records
from boltcore.formats.logformat import unframe
from boltcore.formats.packing import pack, unpack
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.aging import age, new_wrench
from tools.bench.full_log import LOG_DIR, LOG_ID, Row, data_files, log_files, rows_in, small_file
from tools.soak.rig import leave_free, run_script, script_files, store_only

AGED_HEADS = 36  # a multiple of 12, so that the next trace segment starts a shelf

# Both tails take entries and are shelved, old files give way, and a PC acknowledges.
_UPKEEP = """
from wrench.store.upkeep import upkeep
work = Workload()
def log(*batch):
    print(store.append(*batch), len(batch))
session = work.session()
log(next(work.traces(1, 0)))
log(*work.bolt(1, 0))
store.sealed = "rt"
log(work.end(1))
upkeep(store, count=True)
log(session)
"""
_CARRY_OVER = "print(store.unsynced, store.append(Event()))"


def assert_unique(rows: list[Row]) -> None:
    assert len({row[0] for row in rows}) == len(rows), "a sequence number is doubled"


def assert_only_expendable(gone: Iterable[Row], synced_seq: int, last_old_seq: int) -> None:
    for seq, _, _, kind, _ in gone:
        old_trace = kind == records.KIND_TRACE and seq <= last_old_seq
        assert seq <= synced_seq or old_trace, f"entry {seq} is lost"


@functools.cache
def aged_log() -> tuple[bytes, int, int]:
    """A flash after many real heads and syncs; its last synced number, and its last one."""
    image = age(new_wrench(), AGED_HEADS, 10).image
    note = unpack(unframe(flash.read_file(image, "/data/synced"))[1:])
    return image, note[1], rows_in(data_files(image))[-1][0]


@functools.cache
def _short_of_room() -> tuple[bytes, dict[str, bytes]]:
    image = leave_free(store_only(aged_log()[0], script_files(_UPKEEP)), 64)
    return image, data_files(image)


def _run_twice(image: bytes, operation: int, torn: bool) -> tuple[int, list[str], list[str], bytes]:
    """The operations and lines up to the cut, the lines after it, and the flash at the end."""
    with VirtualWrench(flash_image=image, firmware=False) as wrench:
        wrench.cut_power_at(operation, torn)
        before = run_script(wrench)
        operations = wrench.stats.flash_operations
        return operations, before, run_script(wrench), wrench.flash_image()


def _changes(before: dict[str, bytes], after: dict[str, bytes]) -> tuple[list[Row], list[Row]]:
    """The rows of each, leaving out the files that are the same in both, and there just once."""
    contents = [(path.rpartition("/")[2], data) for path, data in after.items()]
    was = {(path.rpartition("/")[2], data) for path, data in before.items()}
    same = {each for each in contents if each in was and contents.count(each) == 1}
    old, new = (
        rows_in({x: data for x, data in files.items() if (x.rpartition("/")[2], data) not in same})
        for files in (before, after)
    )
    return old, new


def cut_upkeep(operation: int, torn: bool) -> int:
    (_, synced_seq, last_seq), (image, files) = aged_log(), _short_of_room()
    operations, confirmed, later, image = _run_twice(image, operation, torn)
    assert (len(confirmed) < 4) == bool(operation), confirmed
    old, new = _changes(files, data_files(image))
    assert_unique(new)
    gone = set(old) - set(new)
    assert gone, "nothing gave way, so this tests no upkeep"
    assert_only_expendable(gone, synced_seq, last_seq)
    appended = {row[0]: row[3] for row in set(new) - set(old)}
    assert min(appended) > last_seq, "a sequence number is given again"
    for line in confirmed + later:
        last, count = map(int, line.split())
        assert all(last - back in appended for back in range(count)), "a confirmed record is lost"
    kinds = list(appended.values())
    assert kinds.count(records.KIND_PULL) == 2 * kinds.count(records.KIND_PROBE), "half a batch"
    return operations


@functools.cache
def _released() -> tuple[bytes, dict[str, bytes], int, int]:
    """With enough traces for two shelves, and as a cut in its packing would have left it."""
    files = log_files(500, 68)
    rows = rows_in(files)
    plain = f"{LOG_DIR}r1-1-0"
    files[plain] = log_files(500, 68, packed=False)[plain]
    unsynced = 400
    files["/data/synced"] = small_file(pack([LOG_ID, rows[-unsynced - 1][0]]))
    with VirtualWrench(files=files | {"/data/packing": bytes(300)}) as wrench:
        image = store_only(wrench.flash_image(), script_files(_CARRY_OVER))
    return image, files, unsynced, rows[-1][0]


def cut_carry_over(operation: int, torn: bool) -> int:
    image, files, unsynced, last_seq = _released()
    operations, confirmed, later, image = _run_twice(image, operation, torn)
    assert bool(confirmed) != bool(operation), confirmed
    after = data_files(image)
    assert not any(path.startswith(LOG_DIR) for path in after), "a file is left behind"
    old, new = _changes({x: data for x, data in files.items() if "/p1-" not in x}, after)
    assert not old, "an entry is lost or changed"
    assert [row[0] for row in new] == list(range(last_seq + 1, last_seq + 2 + len(confirmed)))
    assert later == [f"{unsynced + len(confirmed)} {new[-1][0]}"], later
    return operations
