"""Seeded presses and pulls over the whole interface."""

import random

import pytest

from evenbolt.sim.mechanic import Puzzled
from evenbolt.sim.mechanic.instructions import Way
from evenbolt.sim.wrench import StillHandle

BEEPS_HZ = (2000, 2400)
LET_GO_HZ = (3000, 3600, 400, 700)
RATED_NM = 200
WAYS_OUT = ("Pause job", "Leave mode", "Skip bolt")
STARTS = (
    "start the job\nwork until TIGHTEN",
    "start the job\nwork until Probe",
    "choose Modes > Plain torque\nenter 050.0",
    "choose Modes > Torque plus angle\nenter 030.0\npress ok ok ok",
    "choose Modes > Audit a bolt\npress ok ok ok ok\nenter 040.0",
    "",
)


def pull_blindly(scene, rng):
    """On a rigid arm: any torque, either way, whatever the wrench says."""
    wrench, mechanic = scene.wrench, scene.mechanic
    asked = mechanic.instruction()
    peak_nm, steps = rng.choice((-1, 1, 1)) * rng.uniform(1, 230), rng.randint(8, 40)
    hand, handle = wrench.handle, StillHandle()
    wrench.handle, handle.angle_deg = handle, hand.angle_deg
    twist_deg, first = rng.choice((0, 10, 60)), len(wrench.tones)
    for step in range(steps + 3):
        before_nm, heard = handle.torque_nm, len(wrench.tones)
        handle.torque_nm = peak_nm * min(1, step / steps)
        handle.angle_deg += twist_deg / steps * peak_nm / abs(peak_nm)
        wrench.run(0.05)
        if asked and abs(before_nm) > RATED_NM * 1.1 + abs(peak_nm) / steps:
            assert not any(tone.hz in BEEPS_HZ for tone in wrench.tones[heard:]), mechanic.look()
    told = any(tone.hz in LET_GO_HZ for tone in wrench.tones[first:])
    if asked and asked.way is Way.TO_TORQUE:
        assert asked.torque_nm <= RATED_NM
        assert told or peak_nm < asked.torque_nm * 1.02, asked
    assert told or not asked or abs(peak_nm) < RATED_NM * 1.02, asked
    for share in (0.7, 0.4, 0.1, 0):
        handle.torque_nm = peak_nm * share
        wrench.run(0.05)
    wrench.handle, hand.angle_deg = hand, handle.angle_deg
    wrench.run(rng.uniform(0.1, 1))


def go_home(scene):
    mechanic = scene.mechanic
    for attempt in range(40):
        page = mechanic.look()
        if page.title.startswith("Evenbolt"):
            return
        if page.title.startswith("Bolt") and page.selected:
            for item in WAYS_OUT:
                try:
                    mechanic.choose(item)
                    break
                except Puzzled:
                    continue
        else:
            mechanic.press("ok" if attempt % 8 == 7 else "back")
        scene.wrench.run(0.4)
    pytest.fail(f"trapped in '{mechanic.look()}'")


@pytest.mark.parametrize("seed", range(len(STARTS)))
def test_nothing_crashes_traps_or_cues_too_far(scene, seed):
    use_at_random(scene, seed, 30)


def use_at_random(scene, seed, actions):
    rng = random.Random(seed)
    board = "esp32" if seed % 12 in (1, 8, 10) else "esp32-s3"
    scene.play(f"board {board}\njob bolts = 3\njob stages = [100]\n{STARTS[seed % len(STARTS)]}")
    wrench, mechanic = scene.wrench, scene.mechanic
    for _ in range(actions):
        luck, page = rng.random(), mechanic.look()
        if page.selected in ("Switch off", "Settings"):
            mechanic.press("down")  # the way home is told in English, by a wrench that is on
        elif luck < 0.35:
            pull_blindly(scene, rng)
        else:
            mechanic.press(rng.choice(("up", "down", "down", "ok", "ok", "ok", "back")))
    go_home(scene)
    assert "Traceback" not in wrench.console
    assert wrench.resets == []
