import contextlib
import io
import json
from random import Random

import pytest

from boltcore.calibration.fit import METHOD_TESTER
from boltcore.formats.records import KIND_CALIBRATION
from evenbolt.cli import main
from evenbolt.sim.calibration_rig import Rig
from evenbolt.sim.usb import UsbPort
from evenbolt.sim.wrench import CALIBRATION_PATH, VirtualWrench
from tests.calibrations import PaperBridge
from tests.workshop import NOON, store
from tools.accuracy import calibration as accuracy
from tools.bench.made_up_log import MadeUpLog


@pytest.fixture
def at_the_rig(monkeypatch, tmp_path):
    """Runs the command with an owner who obeys each step, and else gives the listed answers."""
    monkeypatch.chdir(tmp_path)

    def run(wrench, flags, answers, steps=34):
        rig = wrench.handle = Rig(Random(1))
        out, err, left = io.StringIO(), io.StringIO(), iter(answers)

        def answer():
            question = err.getvalue().splitlines()[-1]
            err.write("\n")
            if "[Enter]" in question and err.getvalue().count("[Enter]") <= steps:
                rig.obey(question)
                return ""
            if "tester shows" in question:
                return f"{rig.load_nm / 1.355818:.3f} ft-lb"
            for text in left:
                return text
            raise EOFError

        monkeypatch.setattr("builtins.input", answer)
        with UsbPort(wrench) as port, contextlib.redirect_stdout(out):
            with contextlib.redirect_stderr(err):
                status = main(["calibrate", "--port", port.url, *flags])
            rig.obey("down free")
        return status, out.getvalue(), err.getvalue()

    return run


def test_weights_calibrate_a_crooked_bridge_and_the_record_follows(at_the_rig, tmp_path):
    with VirtualWrench("esp32", 1, calibrated=False, linked=False) as wrench:
        accuracy.make_crooked(wrench, 1)
        wrench.sensors.bridge.mv_per_v = 3.2
        answers = ("weights", "1", "1 m", "heavy", "40", "4", "12 kg", "44 lb", "y")
        status, out, err = at_the_rig(wrench, ["--json", "--reference", "<b>Set 7"], answers)
        assert status == 0, err
        for complaint in ("a bare number is mm", "is no mass", "40 kg is outside 3.27 to 5.09"):
            assert complaint in err
        result = json.loads(out)
        assert result["calibration"] == 1
        assert result["mismatch_found_pct"] == pytest.approx(-3, abs=0.25)
        assert result["own_weight_nm"] == pytest.approx([4, 4], abs=0.05)
        wrench.wait_ready()
        assert max(map(abs, accuracy.reading_errors(wrench, (20, 40, 100)))) < 0.005
        assert len(accuracy.logged(wrench, KIND_CALIBRATION)) == 1
        assert json.loads(at_the_rig(wrench, ["--record", "--json"], ())[1]) == result
    page = (tmp_path / result["record"]).read_text("utf-8")
    for words in ("not an accredited certificate", "simulated wrench", "&lt;b&gt;Set 7"):
        assert words in page


def test_a_tester_shows_the_old_calibrations_error_and_no_keeps_it(at_the_rig):
    with VirtualWrench("esp32") as wrench:
        old = wrench.read_file(CALIBRATION_PATH)
        wrench.sensors.bridge.mv_per_v *= 1.05
        status, _, err = at_the_rig(wrench, ["--tester"], ["no"])
        assert wrench.read_file(CALIBRATION_PATH) == old
    assert status == 1
    line = next(line for line in err.splitlines() if line.startswith("Old calibration's error"))
    assert float(line.split()[-1][:-1]) == pytest.approx(5, abs=0.6)
    assert "That is a lot" in err


@pytest.mark.parametrize(("last", "status", "cause"), [(["quit"], 1, "given up"), ([], 2, "ended")])
def test_a_dead_bridge_is_refused_and_the_owner_may_stop(at_the_rig, last, status, cause):
    # A calibrated wrench would already miss its bridge's offset, and refuse the first step.
    with VirtualWrench("esp32", calibrated=False, faults=["bridge-unpowered"]) as wrench:
        outcome = at_the_rig(wrench, ["--lever", "1m"], ["4", "12", "20", "back", *last], steps=3)
    lines = outcome[2].splitlines()
    assert "hardly moved" in outcome[2]
    assert "2/34" in "".join(lines[-3:])
    assert (outcome[0], cause in lines[-1]) == (status, True)


def test_a_synced_record_is_printed_without_the_wrench(evenbolt, tmp_path):
    log, first = MadeUpLog(), PaperBridge().run().finish(None)
    log.add(first, identifier=1, unix_s=NOON)
    second = PaperBridge(span=2_020_000).run(method=METHOD_TESTER, gains={8: 0.994}).finish(first)
    log.add(second, identifier=2)
    store(log)
    out = tmp_path / "record.html"
    latest = evenbolt("calibrate", "--record", "--out", out, "--language", "uk", "--json").json
    assert (latest["calibration"], latest["method"], latest["time"]) == (2, "tester", None)
    assert latest["range_nm"] == [44, 204]
    assert latest["points"][1]["errors_pct"] == pytest.approx([0.19, -0.39, 0.19], abs=0.01)
    found = [point["as_found_pct"] for point in latest["points"]]
    assert found == pytest.approx([1, 0.8, 1, None, 1, 1, 1, None], abs=0.01)
    assert "не свідоцтво" in out.read_text("utf-8")
    assert "3.00%" in evenbolt("calibrate", "--record", "--number", 1, "--out", out).out
    assert "2026-03-0" in out.read_text("utf-8")
    assert "simulated wrench" not in out.read_text("utf-8")
    assert "no calibration no. 5" in evenbolt("calibrate", "--record", "--number", 5).err
    store(log, wrench="ffee")
    assert "--wrench" in evenbolt("calibrate", "--record").err
    assert evenbolt("calibrate", "--record", "--wrench", "FFEE", "--out", out).status == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--lever 1", "a bare number is mm"),
        ("--lever 4m", "3000 mm"),
        ("--lever 1m --tester", "cannot go with --tester"),
        ("--accuracy 3%", "worse than 2%"),
        ("--accuracy 0", "more than 0"),
        ("--record --tester", "cannot go with --record"),
        ("--number 0", "needs --record"),
        ("--record --usb --wrench x", "no cable"),
        ("--language fr", "unknown language"),
        ("--out .", "folder"),
        ("--reference " + "x" * 81, "at most 80"),
        ("--record", "has no calibration"),
    ],
)
def test_bad_options_stop_it_before_the_first_weight(evenbolt, tmp_path, flags, cause):
    no_port = [] if "--record" in flags else ["--port", tmp_path / "no-port"]
    outcome = evenbolt("calibrate", *flags.split(), *no_port)
    assert outcome.status == 2
    assert cause in outcome.err
