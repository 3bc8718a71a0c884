"""What the wrench makes of a paired PC's requests, good and bad."""

import asyncio
from base64 import b64decode, b64encode
from random import Random

import pytest

from boltcore.bolt import reasons
from boltcore.formats import protocol
from boltcore.formats.job import JOB_VERSION, PROCEDURE_NONE, Job, Joint
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import KIND_CLOCK
from evenbolt.device.link import ble
from evenbolt.device.link.client import Client, Refused
from evenbolt.device.link.sync import sync_log
from evenbolt.records.database import open_database
from evenbolt.sim.interpreter import find_interpreter_32
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import Instruments, Stats, VirtualWrench
from tools.bench.full_log import LOG_ID, data_files, log_files
from tools.bench.rig import start_job
from tools.bench.sync import pulls_in_syncs
from tools.soak.rig import Paired, rows_of, run_script, script_files


def job(name="Head", torque_mnm=80_000, **fields):
    made = Job(name, Joint("M12x1.75", "10.9", torque_mnm), 2)
    vars(made).update(fields)
    return made


@pytest.fixture(scope="module")
def bench():
    with Paired(log_files(2, 0)) as paired:
        paired.wrench.wait_ready()
        yield paired


async def refusal(bench, *writes):
    async with ble.open_channel(bench.pc.adapter, await bench.find()) as channel:
        client = Client(channel)
        await client.hello()
        for data in writes:
            await channel.send(bytes(data))
        with pytest.raises(Refused) as refused:
            for _ in range(len(writes) + 1):
                await client.answer()
        assert (await client.hello()).log_id == LOG_ID
        return refused.value.code, refused.value.detail


def put(made):
    return protocol.encode(protocol.PUT_JOB, made)


HELLO = protocol.encode(protocol.HELLO, 1)
BAD = {
    "noise": ([b"\x03abcdefg"], protocol.MALFORMED),
    "no length": ([b"\xff" * 9], protocol.MALFORMED),
    "cut short": ([HELLO[:-1]], protocol.MALFORMED),
    "no list": ([frame(pack(7))], protocol.MALFORMED),
    "deep": ([frame(b"\x07" * 900 + b"\x00")], protocol.MALFORMED),
    "wrong type": ([protocol.encode(protocol.LIST, "1")], protocol.MALFORMED),
    "unknown": ([protocol.encode(99)], protocol.UNKNOWN),
    "oversized": ([frame(bytes(4000))], protocol.TOO_LARGE),
    "flood": ([HELLO * 30] * 20, protocol.BUSY),
    "absurd time": ([protocol.encode(protocol.SET_TIME, 5)], protocol.MALFORMED),
    "other file": ([protocol.encode(protocol.READ, "../bonds", 99, 0, 0)], protocol.MALFORMED),
    "before the start": ([protocol.encode(protocol.READ, "r1-1-0", 9, 0, -1)], protocol.MALFORMED),
    "gone": ([protocol.encode(protocol.READ, "r9-9-0", 99, 0, 0)], protocol.GONE),
    "other log": ([protocol.encode(protocol.ACKNOWLEDGE, LOG_ID + 1, 1)], protocol.MALFORMED),
    "future": ([protocol.encode(protocol.ACKNOWLEDGE, LOG_ID, 19)], protocol.MALFORMED),
    "renew other": ([protocol.encode(protocol.RENEW_LOG, 1)], protocol.MALFORMED),
    "job of numbers": ([put([1, 2, 3])], protocol.MALFORMED),
    "job with more": ([put([*unpack(pack(job())), 5])], protocol.MALFORMED),
    "job too strong": ([put(job(torque_mnm=400_000))], protocol.JOB_UNFIT),
    "job beyond the wrench": (
        [put(Job("Big", Joint("M16", "10.9", 240_000), 2))],
        protocol.JOB_UNFIT,
    ),
    "target too high": (
        [put(job(procedure=PROCEDURE_NONE, targets_mnm=[80_000, 199_000]))],
        protocol.JOB_UNFIT,
    ),
    "order out of range": ([put(job(order=[0, 7]))], protocol.JOB_UNFIT),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_request_gets_an_error_and_changes_nothing(bench, case):
    writes, code = BAD[case]
    before, samples = data_files(bench.wrench.flash_image()), bench.wrench.stats.samples_read
    started_s = bench.wrench.now_s
    assert bench.air.run(refusal(bench, *writes))[0] == code
    assert data_files(bench.wrench.flash_image()) == before
    assert bench.wrench.stats.samples_read - samples > 20 * (bench.wrench.now_s - started_s)
    assert "Traceback" not in bench.wrench.console


def test_a_newer_job_is_refused_with_that_reason(bench):
    assert bench.air.run(refusal(bench, put(job(version=JOB_VERSION + 1)))) == (
        protocol.JOB_UNFIT,
        reasons.JOB_NEWER,
    )


def test_the_largest_job_arrives_whole_at_the_smallest_mtu():
    large = job("Головка блоку", bolt_count=64, procedure=PROCEDURE_NONE, targets_mnm=[90_000] * 64)
    large.order, large.positions = list(range(63, -1, -1)), [n * 9 for n in range(128)]
    with Paired(mtu=23) as bench:
        bench.talk(lambda client: client.put_job(large))
        assert bench.wrench.read_file("/data/jobs") == frame(pack(large))


def test_any_request_gets_exactly_one_last_answer():
    """Seeded requests of every shape, against the decoder on MicroPython."""
    rng = Random(6)

    def value(depth=0):
        choices = [rng.randrange(-3, 12), rng.getrandbits(66), "r1-1-0", "", rng.randbytes(3)]
        if depth < 5 and rng.random() < 0.3:
            return [value(depth + 1) for _ in range(rng.randrange(4))]
        return rng.choice(choices)

    def spoiled_job():
        fields = unpack(pack(job()))
        holder = rng.choice([fields, fields[4][0]])
        holder[rng.randrange(len(holder))] = value()
        return put(fields)

    requests = [rng.randbytes(rng.randrange(12)) for _ in range(40)]
    requests += [frame(rng.randbytes(rng.randrange(1, 12))) for _ in range(80)]
    requests += [
        protocol.encode(rng.randrange(9), *[value() for _ in range(rng.randrange(4))])
        for _ in range(300)
    ]
    requests += [spoiled_job() for _ in range(40)]
    script = (
        "from wrench.link.usb import serve\n"
        "for line in open('/requests'):\n    serve(line)\n    print('.')"
    )
    files = {"/requests": b"".join(b64encode(each) + b"\n" for each in requests)}
    with VirtualWrench(files=log_files(2, 0) | files | script_files(script)) as wrench:
        answers = "\n".join(run_script(wrench)).split(".")[:-1]
    assert len(answers) == len(requests)
    for answer in answers:
        *parts, last = (protocol.decode(b64decode(line))[0] for line in answer.split())
        assert last in (protocol.OK, protocol.ERROR) and set(parts) <= {protocol.PART}


def test_a_flood_under_load_costs_no_sample_and_no_heap():
    async def flood_and_pull():
        async with ble.open_channel(bench.pc.adapter, await bench.find()) as channel:
            client = Client(channel)
            await client.hello()
            wrench.handle.torque_nm = 70
            await asyncio.sleep(0.3)
            wrench.stats = Stats()
            for _ in range(40):
                await channel.send(bytes(HELLO * 30))
            stats, wrench.stats = wrench.stats, Stats()
            wrench.handle.torque_nm = 0
            with pytest.raises(Refused, match="too large"):
                await client.answer()
            return stats

    with Paired(instruments=Instruments(lock_heap=True)) as bench:
        wrench = bench.wrench
        wrench.wait_ready()
        stats = bench.air.run(flood_and_pull())
        assert stats.samples_read > 100
        assert stats.samples_lost_loaded == stats.loaded_flash_accesses == 0
        assert "Traceback" not in wrench.console


HOLD_NOW_AND_THEN = """
def patch(Link, poll=modules["wrench.link.link"].Link.poll):
    Link.polls = Link.holds = 0
    def holding(link, at_rest):
        Link.polls += 1
        held = Link.polls % 37 > 30
        Link.holds += held and link.busy
        link.hold(held)
        poll(link, at_rest)
        assert not (held and link._conversation)
    Link.poll = holding
patch(modules["wrench.link.link"].Link)
"""


@pytest.mark.parametrize("mtu", [23, 247])
def test_a_link_on_hold_gives_its_code_back_and_then_goes_on(mtu):
    with Paired(log_files(3, 2), mtu, linked=False) as bench, open_database(None) as db:
        bench.wrench.wait_ready()
        bench.wrench.execute(HOLD_NOW_AND_THEN)
        synced = bench.sync(db)
        assert rows_of(db, synced) == bench.rows() and not synced.damaged_records
        bench.talk(lambda client: client.put_job(job()))
        assert bench.wrench.read_file("/data/jobs") == frame(pack(job()))
        assert bench.wrench.evaluate("modules['wrench.link.link'].Link.holds") > 2
        assert "Traceback" not in bench.wrench.console


def test_syncing_all_through_a_job_disturbs_nothing():
    running = job(stages_pct=[100])
    files = log_files(40, 4) | {"/data/jobs": bytes(frame(pack(running)))}
    options = {"instruments": Instruments(lock_heap=True), "interpreter": find_interpreter_32()}
    with Paired(files, **options) as bench, open_database(None) as db:
        wrench, outcomes = bench.wrench, []
        wrench.wait_ready()
        mechanic = Mechanic(wrench, head_for(running, 0), 0)
        for item in ("Saved jobs", "Head", "Start"):
            mechanic.choose(item)
            wrench.run(0.5)
        mechanic.work(until=lambda page: page.shows("TIGHTEN"))

        async def pester():
            async with ble.connect(bench.pc.adapter, await bench.find()) as client:
                await client.hello()
                with pytest.raises(Refused, match="is running"):
                    await client.put_job(job(torque_mnm=60_000))
                outcomes.append("refused")
                while True:
                    outcomes.append(await sync_log(client, db))

        task = bench.air.loop.create_task(pester())
        wrench.stats = Stats()
        with bench.air.in_background():
            assert mechanic.work().title == "Job done"
            wrench.run_until(lambda: len(outcomes) > 1, timeout_s=60)
        stats = wrench.stats
        assert not task.done(), task
        assert len(outcomes) > 1 and outcomes[1].new_records > 100
        assert stats.samples_lost_loaded == stats.loaded_flash_accesses == 0, stats
        task.cancel()
        assert rows_of(db, bench.sync(db)) == bench.rows()
        assert wrench.read_file("/data/jobs") == files["/data/jobs"]
        assert "Traceback" not in wrench.console


def test_a_pc_that_comes_in_a_pause_costs_the_next_pull_no_sample():
    if not find_interpreter_32():
        pytest.skip("needs the 32-bit MicroPython")
    assert pulls_in_syncs([0.05])[0] == 0


def test_a_sync_in_a_job_writes_nothing_until_the_next_record():
    running = job(stages_pct=[50, 100])  # the last stage begins a probe, which holds the link
    with Paired({"/data/jobs": bytes(frame(pack(running)))}) as bench, open_database(None) as db:
        wrench = bench.wrench
        mechanic = start_job(wrench, running, "TIGHTEN")
        wrench.stats = Stats()
        synced = bench.sync(db)
        assert wrench.stats.flash_operations == 0
        mechanic.work()
        assert [row[3] for row in bench.rows()].count(KIND_CLOCK) == 1
        hello = bench.talk(lambda client: client.hello())
        assert hello.synced_seq == synced.synced_through
        assert hello.unsynced == len(bench.rows()) - synced.new_records
