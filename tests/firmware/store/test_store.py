"""The store on MicroPython and littlefs. Each script is one boot."""

import pytest

from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tests.firmware.store.rig import Flash
from tools.bench.full_log import LOG_ID, data_files, log_files, small_file
from tools.soak.rig import leave_free, run_script, script_files

JOBS = "from wrench.store.jobs import *\nfrom boltcore.formats.job import *\n"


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
    board.boot("pass")
    before = len(board.rows())
    board.boot("for _ in range(20):\n    store.append(Probed(), Pull(), Pull())")
    assert len(board.rows()) == before + 60
    assert 19 <= board.stats.flash_erases <= 23


AHEAD = "store.append(*[Event(0, 0, 'x' * 99)] * 2)\nstore.write_ahead('r')\n"


def test_an_append_needs_no_erase_once_its_tail_was_opened_ahead():
    without, board = Flash(), Flash()
    without.boot(AHEAD)
    board.boot(AHEAD + "store.append(Pull())")
    assert board.stats.flash_erases == without.stats.flash_erases
    assert [row[3] for row in board.rows()] == [records.KIND_EVENT] * 2 + [records.KIND_PULL]


@pytest.mark.parametrize("ending", ["", "store.close_tails()", "store.append(Session())"])
def test_opening_ahead_changes_no_entry(ending):
    board = Flash()
    board.boot(AHEAD + ending)
    assert board.boot("print(store.append(Event()), store.damaged, store.unsynced)") == [
        "4 [] 4" if "Session" in ending else "3 [] 3"
    ]


@pytest.mark.parametrize(("ending", "kept"), [("", 0), ("store.commit_traces()", 3)])
def test_a_power_cut_keeps_all_of_a_probes_traces_or_none(ending, kept):
    board = Flash()
    board.boot(
        "trace = Trace()\ntrace.data = bytes(2000)\n"
        "for _ in range(3):\n    store.write_ahead('t')\n    store.append_trace(trace)\n"
        f"store.append(Probed())\n{ending}"
    )
    assert board.boot("print(store.append(Event()))") == ["5"]
    assert [row[3] for row in board.rows()][:-1] == [records.KIND_TRACE] * kept + [
        records.KIND_PROBE
    ]


def test_traces_that_find_no_room_are_dropped_and_not_counted():
    board = Flash()
    board.boot("store.append(Session())")
    board.image = leave_free(board.image, 2)
    assert board.boot(
        "trace = Trace()\ntrace.data = bytes(4000)\n"
        "for _ in range(8):\n    store.append_trace(trace)\n"
        "store.commit_traces()\nstore.append(Pull())\nprint(store.unsynced, store.next_seq)"
    ) == ["2 11"]
    assert [row[3] for row in board.rows()] == [records.KIND_SESSION, records.KIND_PULL]


def test_opening_a_full_log_writes_nothing_and_reads_little():
    script = "at = time.ticks_ms()\nStore()\nprint(time.ticks_diff(time.ticks_ms(), at))"
    board = Flash(log_files(2000, 50, packed=False))
    board.boot("pass")
    (virtual_ms,) = board.boot(script)
    assert board.stats.flash_operations == 0
    assert int(virtual_ms) < 400


@pytest.mark.parametrize("loss", ["missing", "damaged"])
def test_the_note_is_not_needed(loss):
    board = Flash(log_files(300, 12))
    board.boot("pass")
    if loss == "missing":
        board.image = flash.with_files(board.image, {"/data/synced": None})
    else:
        board.damage("/data/synced", 9)
    rows = board.rows()
    assert board.boot("print(store.next_seq - 1, store.unsynced)") == [f"{rows[-1][0]} {len(rows)}"]


@pytest.mark.parametrize("letter", "rt")
def test_a_damaged_last_entry_gives_its_number_to_no_other(letter):
    board = Flash()
    board.boot("for _ in range(3):\n    store.append(Pull(), Trace())")
    written = board.rows()
    board.damage(board.paths(letter)[0], -6)
    before = board.rows()
    assert board.boot("print(store.damaged)\nstore.append(Event())") == ["['log']"]
    *kept, new = board.rows()
    assert kept == before
    assert new[0] > written[-1][0] and new[1] > written[-1][1]
    printed = board.boot("print(store.damaged, store.next_seq, store.unsynced)")
    # A damaged entry counts if a later one shows that it was there.
    assert printed == [f"[] {new[0] + 1} {len(before) + 1 + (letter == 't')}"]


def test_reading_starts_at_any_number_whatever_is_damaged_before_it():
    board = Flash(log_files(260, 0, packed=False))
    script = "for seq in (1, 999, 1001, 2050):\n    print(*[e.seq for e in store.entries(seq)])"
    for _ in range(2):
        seqs = [row[0] for row in board.rows()]
        wanted = [[seq for seq in seqs if seq >= first] for first in (1, 999, 1001, 2050)]
        assert [list(map(int, line.split())) for line in board.boot(script)] == wanted
        board.damage(board.paths("r")[0], 0)


def test_an_acknowledged_number_is_not_given_again_though_its_file_is_lost():
    board = Flash(log_files(1, 0) | {"/data/synced": small_file(pack([LOG_ID, 700]))})
    assert board.boot("print(store.append(Event()))") == ["701"]


def test_a_failed_append_leaves_its_file_alone():
    script = """
import wrench.store.store as module
store.append(Event())
def failing(*_):
    raise OSError(5)
write_pieces, module.write_pieces = module.write_pieces, failing
try:
    store.append(Event())
except OSError:
    module.write_pieces = write_pieces
print(store.append(Event()), store.tails["r"].seq)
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
    print(store.clock.boot, store.unix_s())
    store.set_clock(1800000000)
    store.catch_up()
    machine.deepsleep(20000)
print(store.clock.boot, (store.unix_s() - 1800000000) // 10)
"""
    board = Flash()
    assert board.boot(script) == ["1 0", "1 2"]
    assert board.boot(script) == ["2 0", "2 2"]


def test_a_brown_out_that_spares_the_clocks_memory_dates_nothing():
    script = (
        "print(store.clock.boot, store.unix_s())\nstore.set_clock(1800000000)\nstore.catch_up()"
    )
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
        "print(*job_names(store), load_job(store, 0).bolt_count, load_job(store, 1).bolt_count)\n"
        "print(store.jobs_changed)"
    ) == ["a Головка 3 1", "5"]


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
