"""The menus in the whole firmware, seen through the simulated display and buzzer."""

import pytest

from boltcore.formats.job import Job, Joint
from evenbolt.sim.logbook import describe, read_log
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.mechanic.screen_reader import read_screen
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench

BUTTONS = {"u": "up", "d": "down", "o": "ok", "b": "back"}
FAULT_HZ = 700


def press(wrench, buttons):
    for letter in buttons.replace(" ", ""):
        wrench.press(BUTTONS[letter])
        wrench.run(0.3)


def wait_for(wrench, text, timeout_s=5):
    wrench.run_until(lambda: read_screen(wrench.frame()).shows(text), timeout_s)


@pytest.mark.parametrize(
    ("buttons", "name"),
    [
        ("o o uuo o o  o ddo o o  o dddo  o", "17×M12x1.75 80 N·m"),
        (
            "dddo do do b  o o uo o o  o uuo do o  o o  do ooo  do ooo  o",
            "10×M11x1.5 29 ft·lb +90° +90°",
        ),
    ],
)
def test_a_manuals_line_leads_to_the_first_pull_in_under_a_minute(buttons, name):
    """By the simulated mechanic's clock, with the unit's setting and the reading of each page."""
    with VirtualWrench() as wrench:
        wrench.wait_ready()
        mechanic = Mechanic(wrench, head_for(Job("", Joint("M12x1.75", "10.9", 80_000), 17), 1))
        for letter in buttons.replace(" ", ""):
            wrench.run(0.4)  # a new user looks before each press
            mechanic.press(BUTTONS[letter])
        mechanic.work(until=lambda page: page.shows("TIGHTEN"))
        print(f"{wrench.now_s:.0f} s")
        assert wrench.now_s < 60
        assert name.encode() in wrench.read_file("/data/jobs")


def test_the_language_outlasts_sleep():
    with VirtualWrench() as wrench:
        wrench.wait_ready()
        press(wrench, "dddo o do b uo")
        assert wrench.state == "asleep"
        press(wrench, "o")
        wait_for(wrench, "Нова робота")


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("slow-rate", "pin 15 (RATE)"),
        ("hx711-missing", "DT and SCK"),
        ("bridge-wire-broken", "four gauge wires"),
        ("flat-battery", "Charge now"),
    ],
)
def test_a_fault_says_what_to_do(fault, words):
    with VirtualWrench(faults=[fault]) as wrench:
        wait_for(wrench, words, 10)
        press(wrench, "o")
        assert read_screen(wrench.frame()).selected == "New job"


def test_a_wrench_without_a_display_still_sounds():
    with VirtualWrench(faults=["display-absent"]) as wrench:
        wrench.run(3)
        press(wrench, "d")
        assert any(tone.hz for tone in wrench.tones)
        wrench.inject("hx711-missing")
        wrench.run_until(lambda: wrench.tone_hz == FAULT_HZ, 3)


def test_a_notice_a_fault_and_sleep_keep_the_jobs_place():
    job = Job("Any", Joint("M10x1.5", "8.8", 40_000), 10)
    with VirtualWrench() as wrench:
        wrench.wait_ready()
        press(wrench, "dddo ddo uuo b  o o o o o  o uuuuo o o  o o  o")
        mechanic = Mechanic(wrench, head_for(job, 1), seed=1)
        mechanic.work(until=lambda page: page.shows("Bolt 2"))
        wrench.inject("flat-battery")
        wait_for(wrench, "Battery empty", 40)
        press(wrench, "o")
        wait_for(wrench, "Bolt 2")
        wrench.clear("flat-battery")
        wrench.inject("hx711-missing")
        wait_for(wrench, "No gauge signal")
        wrench.clear("hx711-missing")
        wait_for(wrench, "Bolt 2")
        wrench.run_until(lambda: wrench.state == "asleep", 125)
        press(wrench, "o")
        wait_for(wrench, "Resume")
        mechanic.work(until=lambda page: page.shows("Bolt 3"))
        assert [pull.bolt for _, pull in mechanic.pulls] == [1, 2]
        assert "Traceback" not in wrench.console


def test_a_damaged_calibration_is_told_and_logged():
    with VirtualWrench(files={"/data/calibration": b"not what was saved"}) as wrench:
        wait_for(wrench, "Calibration lost")
        assert "event damaged" in map(describe, read_log(wrench.flash_image()))


def test_a_new_wrench_leads_to_its_calibration():
    with VirtualWrench(calibrated=False) as wrench:
        wait_for(wrench, "Not calibrated")
        press(wrench, "o")
        assert read_screen(wrench.frame()).selected == "Calibrate"
