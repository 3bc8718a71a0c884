import pytest

from boltcore.formats.jobcheck import check_job
from evenbolt.device.boards import load_board
from evenbolt.sim.web.senses import Senses
from evenbolt.sim.web.stand import example_jobs
from evenbolt.sim.web.workshop import open_bench
from evenbolt.sim.wrench import Tone
from tools.virtual_wrench.visitor import Visitor


@pytest.fixture
def bench():
    with open_bench(load_board("esp32-s3"), seed=1) as opened:
        yield opened


@pytest.fixture
def visitor(bench):
    someone = Visitor(bench.step, bench.submit)
    someone.wait_until(lambda: someone.look()["selected"] == "New job")
    return someone


def test_clicks_quicker_than_a_finger_all_count_and_a_held_button_repeats(visitor):
    for down in (True, False) * 2:
        visitor.send(do="button", name="down", down=down)
    visitor.wait(0.8)
    assert visitor.look()["selected"] == "Modes"
    visitor.press("ok", "back")
    assert visitor.look()["text"].startswith("Evenbolt")

    frames = set()
    visitor.send(do="button", name="down", down=True)
    for _ in range(15):
        visitor.wait(0.1)
        frames.add(visitor.view["frame"])
    assert len(frames) > 2


def test_the_stand_follows_the_job_and_keeps_its_bolts_through_a_power_cut(visitor):
    visitor.start_job(place=2)
    assert visitor.view["head"]["job"] == "Cylinder head"
    visitor.work(lambda screen: screen["wanted"] and screen["wanted"]["bolt"] == 2)
    forces_n = visitor.view["forces_n"]
    assert [force_n > 5000 for force_n in forces_n] == [True] * 2 + [False] * 15

    visitor.send(do="power", on=False)
    visitor.wait(0.3)
    assert (visitor.view["power"], visitor.look()["text"]) == ("off", "")
    visitor.send(do="power", on=True)
    visitor.work(lambda screen: screen["wanted"])
    assert visitor.look()["wanted"]["bolt"] == 2
    assert visitor.view["forces_n"] == pytest.approx(forces_n, rel=0.02)


def test_a_wrench_of_any_rating_takes_its_examples():
    for rated_nm in range(30, 1001, 10):
        refusals = [check_job(job, rated_nm * 1000) for job in example_jobs(rated_nm)]
        assert len(refusals) >= 2 and not any(refusals), rated_nm


def test_bolts_can_be_changed_and_marked(visitor):
    visitor.send(do="new_head", tight=True)
    visitor.send(do="pick", bolt=40)  # from a tab that still shows a larger head
    visitor.send(do="mark")
    visitor.wait(0.1)
    assert visitor.view["forces_n"][0] > 20_000 and visitor.view["past_mark_deg"] == 0
    visitor.send(do="pull", clockwise=-1, pace="fast")
    visitor.wait_until(lambda: visitor.view["past_mark_deg"] < -2)
    visitor.send(do="new_bolt", kind="rusty")
    visitor.wait(1)
    view = visitor.view
    assert (view["forces_n"], view["past_mark_deg"], view["pulling"]) == ([0], None, 0)


def test_the_wrench_reads_the_testers_load_and_names_an_injected_fault(visitor):
    visitor.press("down", "down", "ok")
    while visitor.look()["selected"] != "Peak and live":
        visitor.press("down")
    visitor.press("ok")
    visitor.send(do="load", torque_nm=50.0)
    visitor.wait_until(lambda: any(f"{nm}." in visitor.look()["text"] for nm in (49, 50)))
    visitor.send(do="load", torque_nm=0.0)
    visitor.send(do="fault", name="hx711-data-open", on=True)
    visitor.wait_until(lambda: "No gauge signal" in visitor.look()["text"])
    assert visitor.view["faults"] == ["hx711-data-open"]


def test_the_hand_slows_with_the_beeps_and_hurries_only_to_an_asked_torque():
    senses = Senses()
    senses.screen["wanted"] = {"way": "to_torque", "clockwise": 1}
    paces = [senses.pace(-1, None), senses.pace(1, None)]
    for hz in (2000, 2400, 3000, 2000):
        senses.hear([Tone(0, hz)], at_rest=False)
        paces.append(senses.pace(1, None))
    assert paces == ["steady", "fast", "steady", "slow", "slow", "slow"]
    assert senses.cue == "stop"
    senses.hear([], at_rest=True)
    assert (senses.cue, senses.pace(1, None)) == ("", "steady")  # the next may be a probe stroke
