"""The self-test from the menu, on the simulated board. tests/host/device/care has each fault."""

from random import Random

import pytest

from evenbolt.sim.calibration_rig import Owner, Rig
from evenbolt.sim.wrench import VirtualWrench
from tools.accuracy.calibration import reading_errors


def result(wrench, owner):
    wrench.run_until(lambda: owner.look().shows("OK more"), 90)
    return owner.read_message()


def test_a_sound_wrench_passes_with_its_figures_and_works_on():
    with VirtualWrench(rate_hz=75, linked=False) as wrench:
        owner = Owner(wrench, Rig(Random(0)))
        wrench.wait_ready()
        owner.choose("Self-test")
        owner.choose("Quick test")
        title, text = result(wrench, owner)
        assert title == "No fault found"
        assert float(text.partition("Rate ")[2].partition("/")[0]) == pytest.approx(75, abs=0.3)
        assert all(figure in text for figure in ("Loop", "Heap"))
        assert 45 < int(text.split("Flash ")[1].split()[0]) < 60
        assert int(text.partition("Noise ")[2].split()[0]) == pytest.approx(64, rel=0.2)
        wrench.press("ok")
        wrench.run(1)
        assert max(map(abs, reading_errors(wrench, [50]))) < 0.01
        assert not wrench.resets
        assert "/data/selftest" not in wrench.list_files()


def hands_on(wrench, buttons, sense):
    rig = Rig(Random(0))
    owner = Owner(wrench, rig)
    wrench.wait_ready()
    owner.choose("Self-test")
    owner.choose("With buttons and a pull")

    def asked(words):
        wrench.run_until(lambda: owner.look().shows(words), 30)
        wrench.run(0.4)

    for words, button in zip(("UP", "DOWN", "Press OK"), buttons, strict=False):
        asked(words)
        wrench.press(button)
    asked("Swing")
    for _ in range(20):
        rig.angle_deg += 4 * sense
        wrench.run(0.05)
    asked("Pull on")
    rig.wanted_nm = 10 * sense
    wrench.run(1)
    rig.wanted_nm = 0
    return result(wrench, owner)


def test_hands_on_a_sound_wrench():
    with VirtualWrench() as wrench:
        assert hands_on(wrench, ("up", "down", "ok"), 1)[0] == "No fault found"
        assert not wrench.resets


def test_hands_on_finds_what_is_the_wrong_way_round():
    with VirtualWrench() as wrench:
        title, text = hands_on(wrench, ("down",), -1)
    assert title == "Faults: 3"
    assert all(words in text for words in ("reads backwards", "gyro_sign", "Another button"))
