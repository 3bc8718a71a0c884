"""Calibration from the menu, on the simulated board."""

from random import Random

import pytest

from boltcore.calibration.fit import CalibrationRecord, difference_ppm
from boltcore.formats.logformat import unframe
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import KIND_CALIBRATION
from evenbolt.sim.calibration_rig import Owner, Rig
from evenbolt.sim.wrench import CALIBRATION_PATH, VirtualWrench
from tests.calibrations import PaperBridge
from tools.accuracy import calibration as accuracy

RECORD = pack(PaperBridge().run().finish(None))
KEEP = f"""
from boltcore.calibration.fit import CalibrationRecord
from wrench.workflows.calibration_reading import keep
def keep_one():
    record = CalibrationRecord.from_values(unpack({RECORD!r}))
    keep(device.store, device.gauge, record)
    return record.identifier
def set_calibration(new):
    device.gauge.calibration = new
device.gauge.set_calibration = set_calibration
logged = []
device.store.append = lambda record: logged.append(record.identifier)
"""


def test_a_new_wrench_with_a_crooked_bridge_reads_true_after_the_guided_steps():
    with VirtualWrench("esp32", seed=2, calibrated=False, linked=False) as wrench:
        accuracy.make_crooked(wrench, 2)
        owner = accuracy.calibrate(wrench, 2)
        assert owner.pages[0][0] == "Not calibrated"
        assert owner.pages[-1][0] == "Calibration no. 1"
        assert owner.look().title == "Evenbolt"
        errors = accuracy.reading_errors(wrench, (20, 35, 80, 100))
        assert max(map(abs, errors)) < accuracy.READING_LIMIT
        stored = bytes(unframe(wrench.read_file(CALIBRATION_PATH))[1:])
        assert accuracy.logged(wrench, KIND_CALIBRATION) == [stored]
    record = CalibrationRecord.from_values(unpack(stored))
    assert difference_ppm(record) == pytest.approx(30_000, abs=2500)
    assert f"Mismatch left {(record.mismatch_ppm + 50) // 100 / 100:.2f}%" in owner.pages[-2][1]


def test_refusals_and_giving_up_keep_the_old_calibration():
    with VirtualWrench("esp32") as wrench:
        old, rig = wrench.read_file(CALIBRATION_PATH), Rig(Random(0))
        owner = Owner(wrench, rig)
        wrench.wait_ready()
        owner.set_up("Torque tester")

        def refusal():
            title, text = owner.read_message()
            wrench.press("ok")
            return text if title == "Not accepted" else title

        for _ in range(3):
            owner.step()
        owner.step(extra_nm=10)
        assert refusal().startswith("Over 3% off")

        def swing(_):
            rig.wanted_nm = 120 + 3 * (int(wrench.now_s * 2) % 2)

        wrench.observers.append(swing)
        owner.step()
        wrench.observers.clear()
        assert refusal().startswith("The reading does not settle")
        owner.step()
        assert owner.look().title == "5/34 clockwise"
        wrench.press("back")
        owner.choose("One step back")
        assert owner.look().title == "4/34 clockwise"
        wrench.inject("hx711-missing")
        owner.step()
        wrench.clear("hx711-missing")
        assert "self-test" in refusal()
        rig.obey("down free")
        wrench.press("back")
        owner.choose("Give up")
        owner.choose("Yes")
        assert owner.look().title == "Evenbolt"
        assert wrench.read_file(CALIBRATION_PATH) == old
        assert accuracy.logged(wrench, KIND_CALIBRATION) == []


def test_a_lost_calibrations_number_is_not_given_again(on_rig):
    on_rig(
        KEEP,
        """
        assert keep_one() == 2
        assert keep_one() == 3
        device.gauge.calibration = None
        assert keep_one() == 4
        assert logged == [2, 3, 4]
        assert unpack(device.store.load("calibration"))[1] == 4
        assert unpack(device.store.load("calibrations")) == [1, 4]
        """,
    )


def test_a_calibration_that_cannot_be_logged_is_not_used(on_rig):
    on_rig(
        KEEP,
        """
        def full(*records):
            raise files.StoreFull
        device.store.append = full
        try:
            cause = keep_one()
        except Exception as refusal:
            cause = refusal.args[0]
        assert cause == "log_full"
        assert device.gauge.calibration.identifier == 1
        assert device.store.load("calibration") is None
        """,
    )
