"""Jobs that firmware 1.0 left half done go on under this one. Never make the sample anew.

It has that firmware's /data at several moments of two jobs, each with the simulated bolts' true
ratios and forces. In "own", bolt 2 is rusty and gets the manual's torque. In "even", bolt 2 is
skipped, and bolt 1 yields in its probe.
"""

import json
import tarfile
from pathlib import Path

import pytest

from boltcore.formats import records
from evenbolt.sim.logbook import read_entries, read_log
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.parts import flash
from evenbolt.sim.scenario.records import latest_session
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench

SAMPLE = Path(__file__).with_name("half-done-v1.tar.xz")


def left_at(moment):
    with tarfile.open(SAMPLE) as tar:
        files = {
            each.name.removeprefix(moment): tar.extractfile(each).read()
            for each in tar
            if each.name.startswith(moment + "/")
        }
    truth = json.loads(files.pop("/truth.json"))
    return flash.with_files(flash.BLANK_IMAGE, files), truth


def finish(moment):
    """Gives the PC's session, the wrench's summary, the bolts, and the first instruction."""
    image, truth = left_at(moment)
    job = next(each for each in read_log(image) if isinstance(each, records.Session)).job
    head = head_for(job, truth["seed"], ratios=truth["ratios"], world="sharp")
    for bolt, force_n in zip(head.bolts, truth["forces_n"], strict=True):
        if force_n:
            bolt.preset(force_n * bolt.running_nm_per_kn / 1000)
    with VirtualWrench(seed=truth["seed"], flash_image=image) as wrench:
        wrench.wait_ready()
        mechanic = Mechanic(wrench, head, 1)
        mechanic.work(seconds=600)
        wrench.run(0.5)  # the title comes before the rest of the page
        summary = mechanic.look()
        assert "Traceback" not in wrench.console
        first = mechanic.pulls[0][1]
        session = latest_session(read_entries(wrench.flash_image()))
        return session, summary, head.bolts, (first.bolt, first.phase)


@pytest.mark.parametrize(
    ("moment", "first", "statuses", "result"),
    [
        ("own-final", (3, "Final"), ["ok", "manual_torque", "ok"], "attention"),
        ("even-final", (4, "Final"), ["damaged", "skipped", "ok", "ok"], "failed"),
    ],
)
def test_it_goes_on_where_it_was_and_ends_with_the_right_forces(moment, first, statuses, result):
    session, summary, bolts, asked = finish(moment)
    assert asked == first
    assert ([bolt.status for bolt in session.bolts], session.result) == (statuses, result)
    assert summary.shows(f"On target: 2 of {len(bolts)}") and summary.shows(f"Result: {result}")
    for recorded, bolt in zip(session.bolts, bolts, strict=True):
        if recorded.status == "ok":
            assert bolt.force_n == pytest.approx(recorded.target_preload_n, rel=0.1)
