"""The store on MicroPython and littlefs. Each script is one boot."""

import pytest

from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import LOG_DIR, LOG_ID, data_files, log_files, rows_in, small_file
from tools.soak.rig import leave_free, run_script, script_files

JOBS = "from wrench.store.jobs import *\nfrom boltcore.formats.job import *\n"
FILL = """
work = Workload()
def fill():
    store.append(work.session())
    store.append(*[record for bolt in range(17) for record in work.bolt(1, bolt)])
"""
TRACE_60_BOLTS = """
work = Workload()
for bolt in range(60):
    store.append(*work.traces(9999, bolt))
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


class Flash:
    def __init__(self, files=None, free_blocks=None, linked=False):
        with VirtualWrench(files=files, linked=linked) as wrench:
            self.image = wrench.flash_image()
        if free_blocks is not None:
            self.image = leave_free(self.image, free_blocks)

    def boot(self, script):
        files = script_files(script)
        with VirtualWrench(flash_image=self.image, firmware=False, files=files) as wrench:
            printed = run_script(wrench)
            self.image, self.stats = wrench.flash_image(), wrench.stats
        return printed

    def damage(self, path, at):
        data = bytearray(flash.read_file(self.image, path))
        data[at] ^= 0x10
        self.image = flash.with_files(self.image, {path: bytes(data)})

    def rows(self):
        return rows_in(data_files(self.image))

    def paths(self, letter):
        return [path for path in flash.list_files(self.image) if path.startswith(LOG_DIR + letter)]


def test_numbers_go_on_across_boots_and_streams():
    board = Flash()
    assert board.boot("print(store.append(Event(1)), store.append(Pull(), Trace()))") == ["1 3"]
    board.boot("store.append(Trace())")
    board.boot("pass")
    assert board.boot(
        "time.sleep(7)\nstore.append(Event(2))\n"
        "print([e.seq for e in store.entries(3)], [e.seq for e in store.entries(1, True)])"
    ) == ["[3, 5] [2, 4]"]
    rows = board.rows()[2:]
    assert [(seq, boot, kind) for seq, boot, _, kind, _ in rows] == [
        (3, 1, 3),
        (4, 2, 4),
        (5, 3, 6),
    ]
    assert rows[-1][2] in (7, 8)


def test_an_append_is_safe_on_return_and_erases_about_one_block():
    """Field reports: a log never closed is lost, and each synced append copies a block."""
    board = Flash(log_files(20, 1))
    before = len(board.rows())
    board.boot("for _ in range(20):\n    store.append(Probed(), Pull(), Pull())")
    assert len(board.rows()) == before + 60
    assert 20 <= board.stats.flash_erases <= 23


def test_opening_a_full_log_writes_nothing_and_reads_little():
    script = "at = time.ticks_ms()\nStore()\nprint(time.ticks_diff(time.ticks_ms(), at))"
    board = Flash(log_files(5000, packed=False))
    (virtual_ms,) = board.boot(script)
    assert board.stats.flash_operations == 0
    assert int(virtual_ms) < 400


@pytest.mark.parametrize("loss", ["missing", "damaged"])
def test_the_note_of_the_tails_is_not_needed(loss):
    board = Flash(log_files(300, 12))
    if loss == "missing":
        board.image = flash.with_files(board.image, {"/data/tails": None})
    else:
        board.damage("/data/tails", 9)
    assert board.boot("print(store.next_seq)") == [str(board.rows()[-1][0] + 1)]


def test_a_damaged_last_record_gives_its_number_to_no_other():
    board = Flash(log_files(3, 1))
    *before, lost = board.rows()
    board.damage(board.paths("r")[0], -6)
    assert board.boot("print(store.damaged)\nstore.append(Event())") == ["['log']"]
    *kept, new = board.rows()
    assert kept == before
    assert new[0] > lost[0] and new[1] > lost[1]


def test_an_acknowledged_number_is_not_given_again_though_its_file_is_lost():
    board = Flash(log_files(1, 0) | {"/data/synced": small_file(pack([LOG_ID, 700]))})
    assert board.boot("print(store.append(Event()))") == ["701"]


def test_a_failed_append_leaves_its_file_alone():
    script = """
import wrench.store as module
store.append(Event())
def failing(*_):
    raise OSError(5)
write_file, module.write_file = module.write_file, failing
try:
    store.append(Event())
except OSError:
    module.write_file = write_file
print(store.append(Event()), len(os.listdir(store.log_dir)))
"""
    assert Flash().boot(script) == ["2 2"]


def test_a_small_file_is_saved_replaced_and_deleted():
    board = Flash({"/data/usage": b""})
    board.boot("store.save('settings', b'a')\nstore.save('settings', b'')\nstore.save('x', b'1')")
    assert board.boot(
        "store.delete('x')\nstore.delete('x')\n"
        "print(store.load('settings'), store.load('x'), store.load('usage'))"
    ) == ["b'' None None"]


def test_a_save_that_fails_keeps_the_old_file():
    script = "store.save('x', b'old')\ntry:\n    store.save('x', bytes(4096))\nexcept ValueError:\n"
    assert Flash().boot(script + "    print(store.load('x'))") == ["b'old'"]


def test_a_file_of_a_later_version_is_not_misread():
    script = "try:\n    store.load('x')\nexcept Damaged as error:\n    print(error)"
    assert Flash({"/data/x": bytes(frame(b"\x02new"))}).boot(script) == ["x"]


def test_a_damaged_calibration_means_no_reading():
    board = Flash()
    board.damage("/data/calibration", 12)
    script = "try:\n    store.load('calibration')\nexcept Damaged as error:\n    print(error)"
    with VirtualWrench(files=data_files(board.image)) as wrench:
        wrench.run_until(lambda: wrench.run(0.5) or read_screen(wrench.frame()).phrases)
        wrench.run(1)
        assert read_screen(wrench.frame()).title == "Calibration lost"
    assert board.boot(script) == ["calibration"]


def test_the_clock_outlasts_sleep_but_not_a_power_off():
    script = """
import machine
if machine.reset_cause() != machine.DEEPSLEEP_RESET:
    print(store.boot, store.unix_s())
    store.set_clock(1800000000)
    machine.deepsleep(20000)
print(store.boot, (store.unix_s() - 1800000000) // 10)
"""
    board = Flash()
    assert board.boot(script) == ["1 0", "1 2"]
    assert board.boot(script) == ["2 0", "2 2"]


def test_a_brown_out_that_spares_the_clocks_memory_dates_nothing():
    script = "print(store.boot, store.unix_s())\nstore.set_clock(1800000000)"
    with VirtualWrench(files=script_files(script)) as wrench:
        assert run_script(wrench) == ["1 0"]
        memory = wrench.boot_config["rtc_memory"]
        wrench.power_on()
        wrench.boot_config["rtc_memory"] = memory
        assert memory and run_script(wrench) == ["2 0"]


def test_jobs_are_kept_recent_first():
    board = Flash()
    assert board.boot(
        JOBS + "for name in ('a', 'Головка', 'c', 'a'):\n"
        "    save_job(store, Job(name, Joint('M8'), len(job_names(store))))\n"
        "delete_job(store, 1)\n"
        "print(*job_names(store), load_job(store, 0).bolt_count, load_job(store, 1).bolt_count)"
    ) == ["a Головка 3 1"]


def test_over_a_hundred_jobs_fit_and_damage_costs_one():
    jobs = b"".join(frame(pack(Job(f"job {n}", Joint("M8"), 4))) for n in range(128))
    board = Flash({"/data/jobs": jobs})
    script = JOBS + "save_job(store, Job('new'))\nnames = job_names(store)\n"
    script += "print(len(names), names[0], names[-1], store.damaged)"
    assert board.boot(script) == ["128 new job 126 []"]
    board.damage("/data/jobs", 1000)
    assert board.boot(script) == ["127 new job 126 ['jobs']"]
    code, _, name = unpack(board.rows()[-1][4])
    assert (code, name) == (records.EVENT_DAMAGED, "jobs")


@pytest.mark.parametrize("synced", [True, False])
def test_many_jobs_get_the_room_of_synced_records_only(synced):
    jobs = b"".join(frame(pack(Job(f"{n:900}", Joint("M8"), 4))) for n in range(60))
    files = log_files(1100, 0, packed=False)
    note = small_file(pack([LOG_ID, rows_in(files)[-1][0] * synced]))
    board = Flash(files | {"/data/jobs": jobs, "/data/synced": note}, free_blocks=10)
    script = "try:\n    save_job(store, Job('new'))\nexcept StoreFull:\n    pass\n"
    assert board.boot(JOBS + script + "print(len(job_names(store)))") == [str(60 + synced)]
    assert (board.rows() == rows_in(files)) != synced


@pytest.mark.parametrize("behind", [199, 200])
def test_an_update_gets_room_only_soon_after_a_sync(behind):
    files = log_files(2200, 4, packed=False)
    before = rows_in(files)
    note = small_file(pack([LOG_ID, before[-1][0] - behind]))
    board = Flash(files | {"/data/synced": note}, free_blocks=10)
    script = "from wrench.store.usb import drop_synced\ndrop_synced(20 * 4096)\n"
    enough = board.boot(script + "print(20 <= os.statvfs('/')[3] < 40)")
    kept = board.rows()
    assert kept == before[-len(kept) :]
    assert (enough, kept == before) == ([str(behind < 200)], behind == 200)


def test_synced_records_go_first_and_oldest_first():
    files = log_files(1300, 0, packed=False)
    board = Flash(files, free_blocks=30)
    before = board.rows()
    synced_seq = before[len(before) // 2][0]
    board.image = flash.with_files(
        board.image, {"/data/synced": small_file(pack([LOG_ID, synced_seq]))}
    )
    board.boot(FILL + "for _ in range(20):\n    fill()")
    gone = sorted(set(before) - set(board.rows()))
    assert gone and gone == before[: len(gone)]
    assert gone[-1][0] <= synced_seq


def test_unsynced_records_go_only_with_consent_after_warnings():
    board = Flash(log_files(700, 0, packed=False), free_blocks=40)
    before = board.rows()
    fill_up = """
levels = []
try:
    while True:
        levels += [store.space] * (store.space not in levels)
        fill()
except StoreFull:
    print(levels == [OK, LOW, FULL], store.unsynced == store.next_seq - 1)
"""
    assert board.boot(FILL + fill_up) == ["True True"]
    full = board.rows()
    assert full[: len(before)] == before
    script = "print(store.space == FULL)\nstore.discard_unsynced()\nprint(store.space == FULL)"
    assert board.boot(FILL + script + "\nfill()") == ["True", "False"]
    after = board.rows()
    gone = sorted(set(full) - set(after))
    assert gone == full[: len(gone)] and len(gone) < len(full) // 3
    events = [unpack(row[4])[:2] for row in after if row[3] == records.KIND_EVENT]
    assert events == [[records.EVENT_DISCARDED, after[0][0] - 1]]


def test_old_traces_give_way_but_not_the_latest_200():
    """Field report: removing files while listing them corrupts littlefs."""
    board = Flash(log_files(205, 205), free_blocks=30)
    before = board.rows()
    board.boot(NO_REMOVAL_WHILE_LISTING + TRACE_60_BOLTS)
    after = board.rows()
    traced = [unpack(row[4])[:3] for row in after if row[3] == records.KIND_TRACE]
    assert 200 <= sum(piece == 0 for _, _, piece in traced) < 240
    assert all(row[3] == records.KIND_TRACE for row in set(before) - set(after))


def test_a_crowded_log_is_packed_while_the_wrench_lies_unused():
    board = Flash(log_files(400, 1, packed=False) | {"/data/tails": None}, 38, linked=True)
    before = board.rows()

    def shows(name):
        return any(name in path for path in data_files(wrench.flash_image()))

    with VirtualWrench(flash_image=board.image, firmware=False) as wrench:
        wrench.run(29)
        assert not shows("/data/packing") and not shows("/p1-")
        wrench.run_until(lambda: shows("/data/packing") or wrench.run(0.5), 10)
        for torque_nm in (40, 0):
            wrench.handle.torque_nm = torque_nm
            wrench.run(1)
        assert not shows("/data/packing") and not shows("/p1-")
        wrench.run(30)
        wrench.run_until(lambda: not shows("/r1-") or wrench.run(3), 60)
        assert not wrench.resets and not wrench.console
        board.image = wrench.flash_image()
    assert board.paths("p") and len(board.paths("r")) == 1
    assert board.rows() == before
    printed = Flash(data_files(board.image)).boot("print(sum(1 for _ in store.entries()))")
    assert printed == [str(sum(row[3] != records.KIND_TRACE for row in before))]
