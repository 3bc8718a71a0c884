"""Small programs in place of the firmware, to see that each rule of the board bites."""

import ast
from textwrap import dedent

import pytest

from evenbolt.sim.wrench import VirtualWrench

# The pins of the board "esp32-s3".
PRELUDE = """\
import machine, time
from machine import I2C, PWM, SPI, Pin
CLOCK, DATA, SCL, SDA, BUZZER, OK = 4, 5, 9, 8, 6, 7
def refusal(function, *args, **options):
    try:
        function(*args, **options)
    except Exception as error:
        return "%s: %s" % (type(error).__name__, error)
"""


class Bare(VirtualWrench):
    @property
    def printed(self):
        assert "Traceback" not in self.console, self.console
        return [ast.literal_eval(line) for line in self.console.splitlines()]


@pytest.fixture
def board():
    """`board(program, seconds)` runs the program as main.py for so long, boot time aside."""
    made = []

    def make(program, seconds=1.0, before=lambda wrench: None, **options):
        files = {"/main.py": PRELUDE + dedent(program)}
        made.append(Bare(firmware=False, files=files, **{"rate_hz": 80, **options}))
        before(made[-1])
        made[-1].run(0.4 + seconds)
        return made[-1]

    yield make
    for wrench in made:
        wrench.close()
