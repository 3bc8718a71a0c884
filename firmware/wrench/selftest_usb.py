"""What `evenbolt selftest` runs through the raw REPL. It prints a line of JSON at a time."""

import json

from boltcore import VERSION
from wrench.link.radio import start_radio
from wrench.loop import Loop, park_watchdog
from wrench.ui.canvas import Canvas
from wrench.workflows.device import Device
from wrench.workflows.selftest.checks import PARTS, SelfTest


def run(hands_on: bool) -> None:
    # With the radio, so that the heap is the one that the wrench has.
    device = Device(start_radio())
    test = SelfTest(device, lambda key: print(json.dumps({"prompt": key})), Loop)
    try:
        test.run(Canvas(device.display))
        if hands_on:
            test.run_hands_on()
    finally:
        device.signals.set(0)
        park_watchdog()
    result = {
        "board": device.board["name"],
        "firmware": VERSION,
        "findings": [(part, test.findings[part]) for part in PARTS],
        "faults": test.faults(),
        "figures": test.figures,
    }
    print(json.dumps(result))
