"""What gives way when space runs short, and what never does."""

from collections import Counter

import pytest

from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from tests.firmware.store.rig import Flash
from tools.bench.full_log import LOG_DIR, LOG_ID, data_files, log_files, rows_in, small_file

FILL = """
work = Workload()
def fill(traced_bolts=0):
    store.append(work.session())
    for bolt in range(traced_bolts):
        store.append(*work.traces(1, bolt))
    store.append(*[record for bolt in range(17) for record in work.bolt(1, bolt)])
"""
NO_REMOVAL_WHILE_LISTING = """
listings, real_list, real_remove = [], os.ilistdir, os.remove
def ilistdir(path):
    listings.append(path)
    yield from real_list(path)
    listings.pop()
def remove(path):
    assert not listings
    real_remove(path)
os.ilistdir, os.remove = ilistdir, remove
"""
SEGMENTS = ["r1", "r101", "r201", "r301", "t2", "t50", "t102"]


def synced_note(seq):
    return {"/data/synced": small_file(pack([LOG_ID, seq]))}


@pytest.mark.parametrize(
    ("synced_seq", "gone"),
    [
        (48, "t2 t50 t102"),
        (100, "t2 r1 t50 t102"),
        (101, "t2 t50 r1 t102"),
        (9000, "t2 t50 t102 r1 r101 r201"),
    ],
)
def test_synced_files_go_first_then_traces_and_never_the_latest_records(synced_seq, gone):
    script = """
from wrench.store.upkeep import upkeep
gone, remove = [], os.remove
os.remove = lambda path: gone.append(path.split("/")[-1].split("-")[0]) or remove(path)
upkeep(store, True, 1000)
print(*gone)
"""
    files = {f"{LOG_DIR}{name}-1-0": b"x" for name in SEGMENTS} | synced_note(synced_seq)
    assert Flash(files).boot(script) == [gone]


def test_no_folder_holds_many_files_and_a_job_starts_with_room():
    board = Flash({f"{LOG_DIR}r{seq}-1-0": b"x" for seq in range(1, 31)})
    board.boot(FILL + "for _ in range(3):\n    fill(17)")
    in_folder = Counter(path.rpartition("/")[0] for path in data_files(board.image))
    assert in_folder[f"/data/log2-{LOG_ID}"] == 2 and max(in_folder.values()) == 12
    assert len(board.paths("t")) == 3


def test_synced_records_do_not_pile_up_where_there_is_room():
    files = {f"{LOG_DIR}r{seq}-1-0": b"x" for seq in range(1, 41)} | synced_note(100)
    board = Flash(files)
    board.boot("from wrench.store.upkeep import upkeep\nfor _ in range(9):\n    upkeep(store)")
    assert len(board.paths("r")) == 17


def test_too_many_unsynced_files_make_a_log_full_where_there_is_room():
    for count, space in ((48, 0), (49, 1), (61, 2)):
        board = Flash({f"{LOG_DIR}r{seq}-1-0": b"x" for seq in range(1, count + 1)})
        assert board.boot("print(store.space)") == [str(space)]


@pytest.mark.parametrize("synced", [True, False])
def test_many_jobs_get_the_room_of_synced_records_only(synced):
    jobs = b"".join(frame(pack(Job(f"{n:900}", Joint("M8"), 4))) for n in range(60))
    files = log_files(1100, 0, packed=False)
    note = synced_note(rows_in(files)[-1][0] * synced)
    board = Flash(files | note | {"/data/jobs": jobs}, free_blocks=16)
    script = "from wrench.store.jobs import *\ntry:\n    save_job(store, Job('new'))\n"
    script += "except StoreFull:\n    pass\nprint(len(job_names(store)))"
    assert board.boot(script) == [str(60 + synced)]
    assert (board.rows() == rows_in(files)) != synced


def test_an_update_gets_the_room_of_synced_entries_only():
    files = log_files(1500, 30, packed=False)
    before = rows_in(files)
    synced_seq = before[len(before) // 2][0]
    board = Flash(files | synced_note(synced_seq), free_blocks=80)
    board.boot("from wrench.store.usb import drop_synced\ndrop_synced(200 * 4096)")
    gone = set(before) - set(board.rows())
    assert gone and max(gone)[0] <= synced_seq


def test_unsynced_records_go_only_with_consent_after_warnings():
    board = Flash(log_files(700, 0, packed=False), free_blocks=72)
    before = board.rows()
    fill_up = """
levels = []
try:
    while True:
        levels += [store.space] * (store.space not in levels)
        fill()
except StoreFull:
    print(levels == [OK, LOW, FULL], store.unsynced)
"""
    printed = board.boot(FILL + fill_up)
    full = board.rows()
    assert printed == [f"True {len(full)}"] and full[: len(before)] == before
    script = "print(store.space == FULL)\nstore.discard_unsynced()\nprint(store.space == FULL)"
    printed = board.boot(FILL + script + "\nfill()\nprint(store.unsynced)")
    after = board.rows()
    assert printed == ["True", "False", str(len(after))]
    gone = sorted(set(full) - set(after))
    assert gone == full[: len(gone)] and len(gone) < len(full) // 2
    events = [unpack(row[4])[:2] for row in after if row[3] == records.KIND_EVENT]
    assert events == [[records.EVENT_DISCARDED, len(gone)]]


def test_the_oldest_traces_give_way_and_the_count_stays_true():
    """Field report: removing files while listing them corrupts littlefs."""
    board = Flash(log_files(60, 60), free_blocks=50)
    before = board.rows()
    assert board.boot("print(store.space)") == ["0"] and board.rows() == before
    board.boot(NO_REMOVAL_WHILE_LISTING + FILL + "fill(17)\nfill(17)")
    after = board.rows()
    gone = sorted(set(before) - set(after))
    assert gone and gone == [row for row in before if row[3] == records.KIND_TRACE][: len(gone)]
    assert board.boot("print(store.unsynced)") == [str(len(after))]
