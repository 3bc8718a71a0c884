import textwrap

import pytest

from tools.screenshots import run_on_rig

_PREAMBLE = """
from screen_rig import load, new_ui, press, wait
from boltcore.formats import records
from boltcore.formats.packing import pack, unpack
from wrench.measure import cues
from wrench.measure import gauge
from wrench import housekeeping
from wrench.store import log as store
from wrench import work
from wrench.screens import Screen, home

def events(ui):
    found = [unpack(e.payload) for e in ui.device.store.entries() if e.kind == records.KIND_EVENT]
    return [tuple(event[:3]) for event in found]

def title(ui):
    return (ui.notice or ui.screen).title

ui = new_ui()
device = ui.device
"""


@pytest.fixture
def on_rig():
    """Runs a script, with its own asserts, on MicroPython against a Ui without hardware."""

    def run(*scripts, **options):
        lines = (_PREAMBLE + "\n".join(map(textwrap.dedent, scripts))).splitlines()
        # MicroPython's tracebacks give no source, so each assert names itself.
        for at, line in enumerate(lines):
            if line.lstrip().startswith("assert "):
                lines[at] += f", {line.strip()!r}"
        return run_on_rig("\n".join(lines), **options)

    return run
