"""Cases that need a finer hand than a script has, or a look behind the PC's result."""

import pytest

from boltcore.formats.logformat import FILE_VERSION, frame
from boltcore.formats.packing import pack
from evenbolt.records.database import Result, Status
from evenbolt.sim.scenario import Scenario
from evenbolt.sim.scenario.records import database_of, latest_session

AUDIT = """
job thread = "M10"
job class = "8.8"
job manual_torque = "40 Nm"
bolt 1 stands at 32 Nm
choose Modes > Audit a bolt
press ok ok ok ok
enter 040.0
"""


@pytest.fixture
def scene():
    with Scenario() as scenario:
        scenario.world = "sharp"
        yield scenario


def test_a_retry_of_the_restoring_pull_keeps_the_audit(scene):
    scene.play(AUDIT)
    mechanic = scene.mechanic
    mechanic.work(lambda _: bool((asked := mechanic.instruction()) and asked.torque_nm), 100)
    restoring_nm = mechanic.instruction().torque_nm
    mechanic.hand.pull(1, 0.5)
    scene.wrench.run_until(lambda: mechanic.hand.torque_nm > restoring_nm * 1.034, 30)
    scene.play("let go\nwork until Audit of bolt 1\nresult is measured")
    assert latest_session(scene.entries()).bolts[0].status == Status.AUDITED


def test_a_mode_whose_last_record_is_damaged_does_not_pass(scene):
    scene.play("choose Modes > Plain torque\nenter 045.0\nwork until Bolt 2\nresult is passed")
    with database_of(scene.entries()) as db:
        db.note_damaged("virtual", 1, db.synced_through("virtual", 1) + 1)
        assert db.summary().result != Result.PASSED


def test_a_bolt_that_was_to_be_replaced_is_so_listed(scene):
    scene.play("job bolts = 1\njob stages = [100]\nbolt 1 has friction 0.13\nstart the job")
    scene.play("work until Final & TIGHTEN\npull to 150 Nm\nlet go\nwork")
    assert latest_session(scene.entries()).bolts[0].told_to_replace


def test_progress_of_a_later_version_is_left_alone(scene):
    later = scene.files["/data/progress"] = bytes(frame(bytes([FILE_VERSION]) + pack([99, 1])))
    scene.play("wait 2 s\npress ok ok")
    assert scene.wrench.read_file("/data/progress") == later
