"""Who gets what from the wrench's radio."""

import asyncio
import contextlib

import pytest
from bleak.exc import BleakError

from boltcore import VERSION
from boltcore.formats import protocol
from evenbolt.device.link import ble, nearby
from evenbolt.device.link.client import Client
from evenbolt.errors import OperationError
from evenbolt.records.database import open_database
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.radio import Air, pair_by_menu
from evenbolt.sim.radio.air import FIRST_PC_ADDRESS
from evenbolt.sim.radio.pairing import choose, open_pairing, read_passkey
from evenbolt.sim.wrench import Instruments, Stats, VirtualWrench
from tools.bench.full_log import data_files, log_files
from tools.soak.rig import Paired

OTHER_ADDRESS = "F0:00:00:00:00:02"


@pytest.fixture
def db():
    with open_database(None) as database:
        yield database


@pytest.fixture
def bench():
    with Paired(log_files(2, 0)) as paired:
        paired.wrench.wait_ready()
        yield paired
        assert "Traceback" not in paired.wrench.console


async def intrude(bench, pc, pair):
    """Subscribe, perhaps pair, and send a request. Returns whether the write was taken."""
    with contextlib.suppress(OperationError, BleakError):
        async with ble.open_channel(pc.adapter, await bench.find()) as channel:
            if pair:
                with contextlib.suppress(BleakError):
                    await channel.gatt.pair()
            await channel.send(bytes(protocol.encode(protocol.SET_TIME, 1_900_000_000)))
            await asyncio.sleep(3)
            return True
    return False


async def wrong_passkey(wrench):
    return (await read_passkey(wrench) + 1) % 1_000_000


async def guess():
    return 123456


@pytest.mark.parametrize("address", [OTHER_ADDRESS, FIRST_PC_ADDRESS], ids=["own", "borrowed"])
@pytest.mark.parametrize(
    ("client", "pairing_open"),
    [
        ("unpaired", False),
        ("unpaired", True),
        ("just works", False),
        ("just works", True),
        ("guess", False),
        ("wrong passkey", True),
    ],
)
def test_a_stranger_gets_nothing_and_changes_nothing(bench, db, client, pairing_open, address):
    wrench = bench.wrench
    if pairing_open:
        open_pairing(wrench)
    before = data_files(wrench.flash_image())
    ask = {"guess": guess, "wrong passkey": lambda: wrong_passkey(wrench)}.get(client)
    stranger = bench.air.new_pc(ask, address=address)
    with bench.air.out_of_range(bench.pc):
        bench.pc, owner = stranger, bench.pc
        assert not bench.air.run(intrude(bench, stranger, pair=client != "unpaired"))
        bench.air.run(asyncio.sleep(3))
    assert bench.radio.traffic == []
    assert data_files(wrench.flash_image()) == before
    with bench.air.out_of_range(stranger):
        bench.pc = owner
        assert bench.sync(db).new_records


def test_a_short_key_passes_the_stack_but_not_the_firmware(bench):
    open_pairing(bench.wrench)
    before = data_files(bench.wrench.flash_image())
    pc = bench.air.new_pc(lambda: read_passkey(bench.wrench), address=OTHER_ADDRESS)
    pc.key_bytes = 7
    bench.air.run(intrude(bench, pc, pair=True))
    assert "notify" not in dict(bench.radio.traffic)
    assert data_files(bench.wrench.flash_image()) == before


def test_anyone_may_read_battery_and_device_information_only(bench):
    async def read_all():
        async with ble.open_channel(stranger.adapter, await bench.find()) as channel:
            values = {}
            for each in channel.gatt.services.characteristics.values():
                with contextlib.suppress(BleakError):
                    values[each.uuid[4:8]] = bytes(await channel.gatt.read_gatt_char(each))
            return values

    stranger = bench.air.new_pc(address=OTHER_ADDRESS)
    values = bench.air.run(read_all())
    assert 55 <= values["2a19"][0] <= 80
    assert [values[key].decode() for key in ("2a24", "2a25", "2a26")] == [
        "Evenbolt",
        bench.wrench.unique_id.hex(),
        VERSION,
    ]
    assert not {"0002", "0003"} & set(values)


def test_a_stranger_who_lingers_is_dropped(bench):
    async def linger():
        async with ble.open_channel(stranger.adapter, await bench.find()) as channel:
            await asyncio.sleep(12)
            return channel.gatt.is_connected

    stranger = bench.air.new_pc(address=OTHER_ADDRESS)
    assert not bench.air.run(linger())


@pytest.mark.parametrize("address", [OTHER_ADDRESS, FIRST_PC_ADDRESS], ids=["own", "borrowed"])
def test_a_stranger_costs_a_pull_no_sample_and_no_heap(address):
    with Paired(instruments=Instruments(lock_heap=True)) as bench:
        wrench = bench.wrench
        wrench.wait_ready()
        wrench.handle.torque_nm = 60
        wrench.run(0.5)
        wrench.stats = Stats()
        with bench.air.out_of_range(bench.pc):
            bench.pc = bench.air.new_pc(address=address)
            assert not bench.air.run(intrude(bench, bench.pc, pair=True))
        assert wrench.stats.samples_lost_loaded == wrench.stats.loaded_flash_accesses == 0
        assert "Traceback" not in wrench.console


def test_a_second_pc_pairs_and_both_outlast_a_power_off(bench, db):
    first, second = bench.pc, bench.air.new_pc(address=OTHER_ADDRESS)
    pair_by_menu(bench.air, bench.wrench, second)
    bench.wrench.power_off()
    bench.wrench.power_on()
    for bench.pc in (first, second):
        assert bench.sync(db).synced_through


def test_the_fifth_pc_takes_the_place_of_the_first(bench, db):
    others = [bench.air.new_pc(address=f"F0:00:00:00:01:0{n}") for n in range(4)]
    for pc in others:
        pair_by_menu(bench.air, bench.wrench, pc)
    with pytest.raises(ble.NotPaired):
        bench.sync(db)
    bench.pc = others[0]
    assert bench.sync(db).new_records


def test_a_forgotten_pc_gets_nothing(bench, db):
    for key in ("settings", "forget", "yes"):
        choose(bench.wrench, key)
    for _ in range(2):
        with pytest.raises(ble.NotPaired, match="evenbolt pair"):
            bench.sync(db)
        bench.wrench.reset()
    assert bench.radio.traffic == []
    pair_by_menu(bench.air, bench.wrench, bench.pc)
    assert bench.sync(db).new_records


def test_damaged_bonds_admit_no_one_and_are_logged(db):
    with Paired({"/data/bonds": b"\x05nonsense!"}) as bench:
        with pytest.raises(ble.NotPaired):
            bench.sync(db)
        assert b"bonds" in bench.rows()[-1][4]


def test_a_pc_without_a_passkey_agent_is_told_what_to_do(bench):
    """Field report: BlueZ cannot pair unless some program provides an agent."""
    open_pairing(bench.wrench)
    pc = bench.air.new_pc(address=OTHER_ADDRESS)
    with pytest.raises(OperationError, match="type the passkey"):
        bench.air.run(nearby.pair(pc.adapter, None))


def test_a_passkey_that_comes_too_late_is_worth_nothing(bench, db):
    async def slowly():
        passkey = await read_passkey(bench.wrench)
        await asyncio.sleep(32)
        return passkey

    open_pairing(bench.wrench)
    with pytest.raises(OperationError, match="within 30 s"):
        bench.air.run(nearby.pair(bench.air.new_pc(slowly, address=OTHER_ADDRESS).adapter, None))
    bench.wrench.run(0.5)
    assert "Not paired" in str(read_screen(bench.wrench.frame()))


def test_a_wrong_passkey_on_a_link_that_is_secure_already_fails_too(bench):
    async def pair_again():
        async with ble.open_channel(bench.pc.adapter, await bench.find()) as channel:
            await Client(channel).hello()
            await channel.gatt.unpair()
            with pytest.raises(BleakError):
                await channel.gatt.pair()
            await asyncio.sleep(3)

    open_pairing(bench.wrench)
    bench.pc.ask_passkey = lambda: wrong_passkey(bench.wrench)
    bench.air.run(pair_again())
    assert "Not paired" in str(read_screen(bench.wrench.frame()))


def test_a_system_that_tries_to_pair_unasked_counts_as_not_paired(bench, db):
    pc = bench.air.new_pc(lambda: asyncio.sleep(20), address=OTHER_ADDRESS)
    pc.pairs_unasked = True
    ((name, outcome),) = bench.air.run(nearby.sync_all(pc.adapter, None, db))
    assert isinstance(outcome, ble.NotPaired)
    db.note_wrench("id", name, "", "")
    ((_, outcome),) = bench.air.run(nearby.sync_all(pc.adapter, None, db))
    assert "hung up" in str(outcome)


def test_a_stack_that_keeps_its_keys_to_itself_is_noticed(db):
    """Field report: newer ESP-IDF replaces the hooks that save bonds."""
    with VirtualWrench(faults=["ble-keys-bypassed"]) as wrench, Air(wrench) as air:
        open_pairing(wrench)
        pc = air.new_pc(lambda: read_passkey(wrench))
        found = air.run(nearby.pair(pc.adapter, None))
        air.run(asyncio.sleep(3))
        assert "forget" in str(read_screen(wrench.frame()))
        assert air.run(nearby.sync(pc.adapter, found, db)).new_records
        for button in ("back", "back", "back"):
            wrench.press(button)
        for key in ("settings", "forget", "yes"):
            choose(wrench, key)
        with pytest.raises(OperationError):
            air.run(nearby.sync(pc.adapter, found, db))


def test_advertising_resumes_after_a_failed_connection(bench, db):
    bench.air.run(asyncio.sleep(1))
    bench.radio.fail_a_connection()
    assert bench.sync(db).new_records


@pytest.mark.parametrize(
    ("mistake", "outcome"),
    [
        ("hoard = bytearray(200_000)\nble.active(True)", "Guru Meditation"),
        ("ble.active(True)\nble.gatts_notify(0, 14, b'x')", "OSError: 128"),
        ("ble.irq(lambda *_: open('/x', 'w').close())\nble.active(True)", "recursion"),
    ],
    ids=["started late", "handle assumed", "work in the handler"],
)
def test_the_stand_in_punishes_what_the_field_reports_warn_of(mistake, outcome):
    main = f"import bluetooth\nble = bluetooth.BLE()\n{mistake}"
    with VirtualWrench(files={"/main.py": main}) as wrench:
        wrench.run(2.5)
        assert outcome in wrench.console
