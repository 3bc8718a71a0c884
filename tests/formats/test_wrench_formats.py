"""A flash of each version and a recorded sync keep working. Never make these files anew."""

import asyncio
import json
import lzma
import re
from base64 import b64decode, b64encode
from pathlib import Path

import pytest
from bumble.keys import MemoryKeyStore, PairingKeys

from boltcore.calibration.fit import CalibrationRecord
from boltcore.formats import protocol, records
from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import unpack
from boltcore.guide.bolt import Bolt
from boltcore.guide.sequence import Sequence
from evenbolt.device.link import nearby
from evenbolt.device.link.client import Client
from evenbolt.device.link.sync import sync_log
from evenbolt.records.database import open_database
from evenbolt.sim.mechanic import read_screen
from evenbolt.sim.radio import Air
from evenbolt.sim.wrench import VirtualWrench
from tools.bench.full_log import data_files, log_files, rows_in
from tools.freeze_formats import content_of
from tools.soak.rig import rows_of, run_script, script_files

HERE = Path(__file__).parent
IMAGE = lzma.decompress((HERE / "flash-v1.img.xz").read_bytes())
CONTENT = json.loads((HERE / "flash-v1.json").read_text("utf-8"))
ROWS = rows_in(data_files(IMAGE))
IMAGE_2 = lzma.decompress((HERE / "flash-v2.img.xz").read_bytes())
CONTENT_2 = json.loads((HERE / "flash-v2.json").read_text("utf-8"))


def exchanges():
    """Each request, with all that was notified in answer."""
    found = []
    for way, data in json.loads((HERE / "sync-v1.json").read_text())["traffic"]:
        if way == "write":
            found.append([bytes.fromhex(data), b""])
        else:
            found[-1][1] += bytes.fromhex(data)
    return found


def as_frozen(now, frozen):
    """Without the fields that later versions have added."""
    if isinstance(frozen, dict):
        return {key: as_frozen(now[key], value) for key, value in frozen.items()}
    if isinstance(frozen, list):
        return [as_frozen(*pair) for pair in zip(now, frozen, strict=True)]
    return now


def test_all_of_the_flash_reads_as_it_did():
    assert as_frozen(content_of(IMAGE), CONTENT) == CONTENT
    assert {Path(path).name[0] for path in data_files(IMAGE) if path.count("/") == 3} == set("prt")


def test_the_sample_has_every_kind_of_record_and_every_file_that_the_specification_lists():
    assert {entry[3] for entry in CONTENT["entries"]} == set(range(1, 9))
    text = (HERE.parents[1] / "docs/reference/log-format.md").read_text("utf-8")
    listed = re.findall(r"^\| `(\w+)` \| \S", text.split("## Files")[1].split("\n## ")[0], re.M)
    assert {"jobs", *(Path(path).name for path in CONTENT_2["files"])} == set(listed)


def test_a_flash_of_version_2_reads_as_it_did_and_its_job_resumes():
    assert as_frozen(content_of(IMAGE_2), CONTENT_2) == CONTENT_2
    files = data_files(IMAGE_2)
    assert {path.split("/")[4][0] for path in files if "/old/" in path} == set("rt")
    script = "print(sum(1 for traces in (0, 1) for _ in store.entries(1, traces)), store.unsynced)"
    with VirtualWrench(files=files | script_files(script)) as wrench:
        assert run_script(wrench) == [f"{len(rows_in(files))} {len(rows_in(files))}"]
    with VirtualWrench(flash_image=IMAGE_2) as wrench:
        wrench.wait_ready()
        wrench.run(2)
        page = read_screen(wrench.frame())
        assert page.title == "Resume" and page.shows("Головка")


def test_the_benchmarks_records_are_as_large_as_the_firmwares():
    def bytes_per_bolt(rows, kind):
        bolts = sum(row[3] == records.KIND_PROBE for row in rows)
        return sum(len(row[4]) for row in rows if row[3] == kind) / bolts

    made_up = rows_in(log_files(34, 34))
    traces, probes = records.KIND_TRACE, records.KIND_PROBE
    assert bytes_per_bolt(made_up, traces) >= bytes_per_bolt(ROWS, traces)
    assert bytes_per_bolt(made_up, probes) >= 0.9 * bytes_per_bolt(ROWS, probes)


def test_the_firmware_reads_the_same_log_and_jobs():
    script = """
from wrench.store.jobs import job_names, load_job
from boltcore.formats.packing import pack
for traces in (False, True):
    for e in store.entries(1, traces):
        print((e.seq, e.boot, e.uptime_s, e.kind, e.payload.hex()))
for index, name in enumerate(job_names(store)):
    print(name, load_job(store, index).order)
print(store.unsynced, store.damaged)
"""
    with VirtualWrench(flash_image=IMAGE, files=script_files(script)) as wrench:
        printed = run_script(wrench)
    assert set(printed[: len(ROWS)]) == {str((*row[:4], row[4].hex())) for row in ROWS}
    jobs = [f"{job['name']} {job['order']}" for job in CONTENT["jobs"]]
    assert printed[len(ROWS) :] == [*jobs, "0 []"]


def test_the_wrench_resumes_its_job_and_knows_its_pc():
    record = bytes.fromhex(next(x[2] for x in CONTENT["files"]["/data/bonds"] if x[0] == 1))
    with VirtualWrench(flash_image=IMAGE) as wrench, Air(wrench) as air, open_database(None) as db:
        wrench.wait_ready()
        wrench.run(2)
        page = read_screen(wrench.frame())
        assert page.title == "Resume" and page.shows("Головка")
        keys = MemoryKeyStore()
        keys.all_keys[air.peripherals[0].address] = PairingKeys(ltk=PairingKeys.Key(record[:16]))
        ((_, synced),) = air.run(nearby.sync_all(air.new_pc(keys=keys).adapter, None, db))
        assert rows_of(db, synced)[: len(ROWS)] == ROWS
        for name in ("settings", "calibration"):
            assert wrench.read_file(f"/data/{name}") == data_files(IMAGE)[f"/data/{name}"]


def test_the_pc_holds_the_recorded_conversation():
    class Recording:
        async def send(self, data):
            request, self.answer = recorded.pop(0)
            sent, expected = protocol.decode(data), protocol.decode(request)
            assert sent == expected or sent[0] == expected[0] == protocol.SET_TIME

        async def receive(self):
            answer, self.answer = self.answer, None
            return answer

    recorded = exchanges()
    with open_database(None) as db:
        assert rows_of(db, asyncio.run(sync_log(Client(Recording()), db))) == ROWS
        assert {each.job for each in db.sessions()} == {"Головка", "Head"}
    assert not recorded


def test_the_wrench_gives_the_recorded_answers():
    # The image is from after the sync, so it has the clock's entry and the acknowledgement.
    hello, _, *rest = exchanges()
    script = "from wrench.link.usb import serve\n" + "".join(
        f"serve({b64encode(request)})\n" for request, _ in [hello, *rest]
    )
    with VirtualWrench(flash_image=IMAGE, files=script_files(script)) as wrench:
        greeting, *frames = map(b64decode, run_script(wrench))
    assert b"".join(frames) == b"".join(answer for _, answer in rest)
    now, then = protocol.decode(greeting), protocol.decode(hello[1])
    assert now[:3] + now[4:7] == then[:3] + then[4:7]


@pytest.mark.parametrize(
    "stored",
    [
        *(records.Session, records.Probed, records.Pull, records.Trace, records.SessionEnd),
        *(records.Event, records.ClockSet, CalibrationRecord, Job, Joint, Sequence, Bolt),
    ],
)
def test_the_specification_lists_the_fields_in_their_order(stored):
    text = (HERE.parents[1] / "docs/reference/log-format.md").read_text("utf-8")
    title = {CalibrationRecord: "Calibration", Sequence: "Progress"}.get(stored, stored.__name__)
    section = re.search(rf"^### {title}\b.*?(?=^#|\Z)", text, re.M | re.S)[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.M)
    assert tuple(re.findall(r"`(\w+)`", " ".join(cells))) == stored.FIELDS


def test_the_examples_in_the_specification_are_right():
    docs = HERE.parents[1] / "docs/reference"
    encoded = bytes.fromhex("13 28 04 0a 68 69 07 05 ff")
    assert encoded.hex(" ") in (docs / "log-format.md").read_text("utf-8")
    assert unpack(encoded) == [5, -1, "hi", [b"\xff"]]
    assert protocol.encode(protocol.HELLO, 1).hex(" ") in (docs / "protocol.md").read_text("utf-8")
