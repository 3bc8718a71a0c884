"""Makes samples of the wrench's formats: `python -m tools.freeze_formats FOLDER`.

Those in tests/formats stand for wrenches in the field, so they are never made anew. A new version
of a format gets new samples beside them.
"""

import io
import json
import lzma
import sys
import tempfile
from pathlib import Path
from typing import Any

from boltcore.calibration.fit import CalibrationRecord
from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.logformat import LOG_VERSION, unframe
from boltcore.formats.logframes import bodies
from boltcore.formats.packing import Packed, unpack
from boltcore.formats.protocol import PROTOCOL_VERSION
from evenbolt.records.database import open_database
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.parts import flash
from evenbolt.sim.radio.pairing import choose, send_job_to
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import StillHandle, VirtualWrench
from tools.accuracy.calibration import calibrate
from tools.bench.full_log import data_files, rows_in
from tools.soak.rig import Paired, run_script, script_files

_CLASSES: dict[int, Any] = {
    each.KIND: each
    for each in (
        *(records.Session, records.Probed, records.Pull, records.Trace),
        *(records.SessionEnd, records.Event, records.ClockSet, CalibrationRecord),
    )
}


def _plain(value: Any) -> Any:
    if isinstance(value, Packed):
        return {name: _plain(getattr(value, name)) for name in value.FIELDS}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return value.hex() if isinstance(value, bytes) else value


def content_of(image: bytes) -> dict[str, Any]:
    """All that the image stores, with records and jobs by their fields' names."""
    files = data_files(image)
    jobs = files.pop("/data/jobs")
    small = {
        path: unpack(unframe(data)[1:]) for path, data in files.items() if path.count("/") == 2
    }
    small["/data/calibration"] = CalibrationRecord.from_values(small["/data/calibration"])
    stored = bodies(io.BytesIO(jobs), len(jobs))
    return {
        "files": {path: _plain(values) for path, values in small.items()},
        "jobs": [_plain(Job.from_values(unpack(x))) for x in stored if not isinstance(x, int)],
        "entries": [
            [*head, kind, _plain(_CLASSES[kind].from_values(unpack(payload)))]
            for *head, kind, payload in rows_in(files)
        ],
    }


def _work(wrench: VirtualWrench, job: Job, until: Any = None) -> None:
    wrench.wait_ready()
    mechanic = Mechanic(wrench, head_for(job, 0), 0)
    for item in ("Saved jobs", job.name, "Start"):
        mechanic.choose(item)
        wrench.run(0.5)
    mechanic.work(until)
    mechanic.let_go()
    wrench.run(2)


def _with_tails_shelved(files: dict[str, bytes]) -> dict[str, bytes]:
    script = "from wrench.store.upkeep import upkeep\nstore.sealed = 'rt'\nupkeep(store)"
    with VirtualWrench(files=files | script_files(script)) as wrench:
        run_script(wrench)
        return data_files(wrench.flash_image())


def main(folder: Path) -> None:
    """A calibration, an overload and a job, all shelved; a job left at its check; then a sync."""
    jobs = [Job(name, Joint("M12x1.75", "10.9", 80_000), 2) for name in ("Head", "Головка")]
    jobs[0].stages_pct = jobs[1].stages_pct = [100]
    jobs[1].order, jobs[1].positions, jobs[1].work_order = [1, 0], [0, 0, -90, 40], "WO-7"
    with VirtualWrench(calibrated=False) as wrench:
        calibrate(wrench, 0)
        for job in reversed(jobs):
            send_job_to(wrench, job)
        _work(wrench, jobs[0])
        wrench.press("back")
        for key in ("settings", "sleep_minutes"):
            choose(wrench, key)
        for button in ("down", "ok"):
            wrench.press(button)
        wrench.handle = StillHandle()
        for torque_nm in (1.4 * wrench.board.rated_nm, 0):
            wrench.handle.torque_nm = torque_nm
            wrench.run(1)
        files = _with_tails_shelved(data_files(wrench.flash_image()))
    del files["/data/bonds"]
    with (
        Paired(files) as bench,
        tempfile.TemporaryDirectory() as scratch,
        open_database(Path(scratch, "freeze.db")) as db,
    ):
        bench.wrench.wait_ready()
        bench.wrench.run(1)
        bench.wrench.press("ok")  # puts off the check that the overload calls for
        _work(bench.wrench, jobs[1], lambda page: page.shows("Check"))
        bench.sync(db)
        traffic = [[way, data.hex()] for way, data in bench.radio.traffic]
        image = flash.with_files(flash.BLANK_IMAGE, data_files(bench.wrench.flash_image()))
    with (folder / f"flash-v{LOG_VERSION}.img.xz").open("xb") as file:
        file.write(lzma.compress(image))
    for name, content in (
        (f"flash-v{LOG_VERSION}.json", content_of(image)),
        (f"sync-v{PROTOCOL_VERSION}.json", {"traffic": traffic}),
    ):
        if not (folder / name).exists():
            (folder / name).write_text(_one_item_a_line(content), "utf-8")


def _one_item_a_line(content: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def part(value: Any) -> str:
        if isinstance(value, dict):
            return "{\n" + ",\n".join(f"  {text(k)}: {text(v)}" for k, v in value.items()) + "\n}"
        return "[\n" + ",\n".join(f"  {text(each)}" for each in value) + "\n]"

    return "{" + ",\n".join(f"{text(key)}: {part(value)}" for key, value in content.items()) + "}\n"


if __name__ == "__main__":
    main(Path(sys.argv[1]))
