import asyncio
import contextlib
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from boltcore.formats import protocol, records
from boltcore.formats.logformat import unframe
from boltcore.formats.packing import pack, unpack
from evenbolt.device.link import ble, nearby
from evenbolt.device.link.client import LinkError
from evenbolt.device.link.sync import Synced
from evenbolt.records.database import open_database
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.parts import flash
from evenbolt.sim.radio import Air, pair_by_menu
from evenbolt.sim.radio.remote import serve
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import LOG_DIR, LOG_ID, data_files, log_files, rows_in, small_file
from tools.soak.rig import Paired, leave_free, rows_of, run_script, script_files, store_only

KILLED_BEFORE_COMMITTING = """
import os, signal
from evenbolt.cli import main
from evenbolt.records.database import Database
Database.add_entries = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
main(["sync"])
"""


@pytest.fixture
def db():
    with open_database(None) as database:
        yield database


def acknowledged(bench):
    return bench.talk(lambda client: client.hello()).synced_seq


def test_a_sync_copies_the_log_and_a_repeat_adds_nothing(db, monkeypatch):
    with Paired(log_files(500, 8)) as bench:
        clock = SimpleNamespace(time=lambda: 1_800_000_000 + bench.wrench.now_s)
        monkeypatch.setattr("evenbolt.device.link.sync.time", clock)
        assert any("/p" in path for path in bench.wrench.list_files())
        first = bench.sync(db)
        rows = bench.rows()
        assert rows_of(db, first) == rows
        assert first.new_records == len(rows)
        assert first.synced_through == rows[-1][0] == acknowledged(bench)
        bench.radio.traffic.clear()
        again = bench.sync(db)
        assert (again.new_records, again.damaged_records) == (0, 0)
        assert sum(len(data) for _, data in bench.radio.traffic) < 400
        assert bench.rows() == rows


def test_a_second_pc_gets_everything(db, tmp_path):
    with Paired(log_files(20, 2)) as bench, open_database(tmp_path / "second.db") as second:
        bench.sync(db)
        assert rows_of(second, bench.sync(second)) == bench.rows()


def test_a_link_that_always_drops_gets_through_in_the_end(db):
    with Paired(log_files(60, 0)) as bench:
        for _ in range(12):
            bench.radio.cut_at = len(bench.radio.traffic) + 20
            with contextlib.suppress(LinkError):
                synced = bench.sync(db)
                break
        assert rows_of(db, synced) == bench.rows()


def test_a_cut_among_the_records_skips_none_of_the_traces_between_them(db):
    with Paired(log_files(8, 8)) as twin, open_database(None) as other:
        twin.sync(other)
        records_at, traces_at, *_ = (
            at
            for at, (way, data) in enumerate(twin.radio.traffic)
            if way == "write" and protocol.decode(data)[0] == protocol.READ
        )
    with Paired(log_files(8, 8)) as bench:
        bench.radio.cut_at = traces_at - 3
        assert bench.radio.cut_at > records_at
        with pytest.raises(LinkError):
            bench.sync(db)
        assert db.count_sessions() == 1
        assert rows_of(db, bench.sync(db)) == bench.rows()


def test_a_wrench_that_was_reset_starts_a_log_of_its_own(db):
    with Paired() as bench:
        first = bench.sync(db)
        bench.wrench.power_off()
        image = bench.wrench.flash_image()
        filesystem, context = flash._open(image)
        filesystem.remove(f"/data/log2-{first.log_id}", recursive=True)
        bench.wrench.chip.flash_file.write_bytes(context.buffer)
        bench.wrench.power_on()
        second = bench.sync(db)
        assert second.log_id != first.log_id
        assert second.new_records == len(rows_of(db, first)) == 1


@pytest.mark.parametrize("more_records", [0, 40])
def test_a_log_restored_from_a_backup_loses_nothing(db, more_records):
    with Paired(log_files(4, 0)) as bench:
        old = rows_of(db, first := bench.sync(db))
    script = f"for n in range({more_records}):\n    store.append(Event(0, n))"
    with VirtualWrench(files=log_files(2, 0) | script_files(script)) as wrench:
        run_script(wrench)
        files = data_files(wrench.flash_image())
    with Paired(files) as bench:
        second = bench.sync(db)
        assert rows_of(db, second) == bench.rows()
        assert rows_of(db, first) == old


@pytest.mark.parametrize("letter", "rpt")
def test_a_damaged_record_costs_itself_and_is_reported_once(db, letter):
    files = log_files(500 if letter == "p" else 10, 2)
    intact = rows_in(files)
    path = next(path for path in files if path.startswith(LOG_DIR + letter))
    data = bytearray(files[path])
    data[len(data) // 2] ^= 4
    with Paired(files | {path: bytes(data)}) as bench:
        synced = bench.sync(db)
        (lost,) = set(intact) - set(rows_of(db, synced))
        ((first, last, _),) = db.damaged(synced.wrench_id, synced.log_id)
        assert first <= lost[0] <= last < first + 12
        assert (synced.damaged_records, bench.sync(db).damaged_records) == (1, 0)


def test_only_records_of_a_boot_that_met_a_pc_are_dated(db):
    with Paired(log_files(2, 0)) as bench:
        bench.wrench.run(30)
        bench.sync(db)
        _, boot, uptime_s, kind, payload = bench.rows()[-1]
    assert (boot, kind) == (2, records.KIND_CLOCK)
    assert 28 <= uptime_s <= 32
    assert abs(unpack(payload)[0] - time.time()) < 120
    assert db.summary(None).started is None


def test_a_full_log_can_be_synced_and_then_has_room(db):
    with VirtualWrench() as wrench:
        flashed = wrench.flash_image()
    fill = (
        "try:\n    while True:\n        store.append(Event(0, 0, 'x' * n))\nexcept StoreFull: pass"
    )
    script = "for n in (3000, 0):\n    " + fill.replace("\n", "\n    ")
    image = store_only(flashed, log_files(700, 0, packed=False) | script_files(script))
    image = leave_free(image, 14, "/other")
    with VirtualWrench(flash_image=image, firmware=False) as wrench:
        run_script(wrench)
        image = leave_free(flash.with_files(flashed, data_files(wrench.flash_image())), 0)
    with VirtualWrench(flash_image=image) as wrench, Air(wrench) as air:
        before = rows_in(data_files(image))
        wrench.wait_ready()
        wrench.run(1)
        assert read_screen(wrench.frame()).title == "Log full"
        for button in ("ok", "ok"):
            wrench.press(button)
        pc = air.new_pc()
        pair_by_menu(air, wrench, pc)
        ((_, synced),) = air.run(nearby.sync_all(pc.adapter, None, db))
        rows = rows_of(db, synced)
        assert rows[:-1] == before and rows[-1][3] == records.KIND_CLOCK
        assert unpack(unframe(wrench.read_file("/data/synced"))[1:])[3] < 2


def test_only_a_new_identity_takes_an_acknowledgement_back():
    async def talk(client):
        for seq in (9, 4):
            await client.acknowledge(LOG_ID, seq)
        before = await client.hello()
        await client.renew_log(LOG_ID)
        return before.synced_seq, (await client.hello()).synced_seq

    with Paired(log_files(2, 0)) as bench:
        assert bench.talk(talk) == (9, 0)


def test_an_acknowledgement_from_another_log_counts_for_nothing():
    files = log_files(2, 0) | {"/data/synced": small_file(pack([LOG_ID + 1, 9]))}
    with Paired(files) as bench:
        assert acknowledged(bench) == 0


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_pc_killed_between_receiving_and_committing_loses_nothing(db, monkeypatch, tmp_path):
    # Should the virtual wrench be slow to answer, the command must not find a real adapter.
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")

    def run(*arguments):
        with subprocess.Popen([sys.executable, *arguments]) as command:
            deadline = time.monotonic() + 120
            while command.poll() is None and time.monotonic() < deadline:
                wrench.step(0.01)
                time.sleep(0.01)
            command.kill()
        return command.returncode

    with VirtualWrench(files=log_files(5, 1)) as wrench, serve(wrench):
        assert run("-c", KILLED_BEFORE_COMMITTING) == -signal.SIGKILL
        assert unpack(unframe(wrench.read_file("/data/synced"))[1:])[1] == 0
        assert run("-m", "evenbolt", "sync") == 0
        synced = Synced("", f"virtual-{wrench.unique_id.hex()}", True, "", LOG_ID)
        assert rows_of(db, synced) == rows_in(data_files(wrench.flash_image()))


def test_a_sync_does_not_put_off_the_wrenchs_sleep(db):
    """Else a watching PC would keep it awake until its battery was flat."""
    with Paired({"/data/settings": small_file(pack([1, "en", 0, 1]))}) as bench:
        bench.wrench.run(50)
        bench.sync(db)
        bench.air.run(asyncio.sleep(15))
        assert bench.wrench.state == "asleep"


def test_several_wrenches_are_kept_apart_and_watched(db):
    async def watch_until(count):
        outcomes = []
        async with contextlib.aclosing(nearby.watch(pc.adapter, None, db)) as watching:
            async for name, outcome in watching:
                outcomes.append((name, outcome, round(ours.now_s)))
                if len(outcomes) == count:
                    return outcomes

    async def come_near():
        await asyncio.sleep(20)
        late.power_on()

    with (
        VirtualWrench(seed=1, files=log_files(2, 0)) as ours,
        VirtualWrench(seed=2, files=log_files(3, 0)) as late,
        VirtualWrench(seed=3) as foreign,
        Air(ours, late, foreign) as air,
    ):
        pc = air.new_pc()
        for wrench in (ours, late):
            pair_by_menu(air, wrench, pc)
        late.power_off()
        air.loop.create_task(come_near())
        outcomes = air.run(watch_until(4))
    refused = [outcome for _, outcome, _ in outcomes if isinstance(outcome, ble.NotPaired)]
    synced = [(each.new_records, at_s) for _, each, at_s in outcomes if isinstance(each, Synced)]
    assert len(refused) == 1
    assert [count for count, _ in synced][:2] == [9, 12]
    assert 60 <= synced[2][1] - synced[0][1] < 70
    assert db.count_sessions() == 2
