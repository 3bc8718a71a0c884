import textwrap

import pytest

from evenbolt.sim.scenario import Scenario
from tools.screenshots import run_on_rig

_PREAMBLE = """
from screen_rig import Part, Rig
from boltcore.formats import records
from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack, unpack
from wrench.measure import cues, gauge
from wrench.store import files, jobs, log

def restart(before):
    global w, ui, device, press, wait, load
    w = Rig("en", before)
    ui, device, press, wait, load = w.ui, w.device, w.press, w.wait, w.load

def events():
    found = [unpack(e.payload) for e in device.store.entries() if e.kind == records.KIND_EVENT]
    return [tuple(event[:3]) for event in found]

def title():
    return getattr(w.page(), "title", "")

def words():
    return " ".join(w.page()._lines)

def pitch_hz():
    return device.signals.pitches_hz[-1]

restart(None)
"""


@pytest.fixture
def scene():
    """Runs the lines of a scenario script, and leaves the wrench on for the test to go on with."""
    with Scenario() as scenario:
        scenario.world = "sharp"
        yield scenario


@pytest.fixture
def on_rig():
    """Runs a script, with its own asserts, on MicroPython against tools/device/screen_rig.py."""

    def run(*scripts, **options):
        lines = (_PREAMBLE + "\n".join(map(textwrap.dedent, scripts))).splitlines()
        # MicroPython's tracebacks give no source, so each assert names itself.
        for at, line in enumerate(lines):
            if line.lstrip().startswith("assert "):
                lines[at] += f", {line.strip()!r}"
        return run_on_rig("\n".join(lines), **options)

    return run
