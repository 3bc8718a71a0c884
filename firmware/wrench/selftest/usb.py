"""What `evenbolt selftest` runs through the raw REPL. It prints a line of JSON at a time."""

import json

import machine

from boltcore.compat import const
from wrench.link.radio import start_radio

_WATCHDOG_PARKED_MS = const(3_600_000)


def run(hands_on: bool) -> None:
    # In the order of a normal start, so that the heap is the one that the wrench has.
    radio = start_radio()

    from boltcore import VERSION
    from wrench.canvas import Canvas
    from wrench.device import Device
    from wrench.selftest.checks import PARTS, SelfTest

    device = Device(radio)
    test = SelfTest(device, lambda key: print(json.dumps({"prompt": key})))
    try:
        test.run(Canvas(device.display))
        if hands_on:
            test.run_hands_on()
    finally:
        device.signals.set(0)
        machine.WDT(timeout=_WATCHDOG_PARKED_MS)
    result = {
        "board": device.board["name"],
        "firmware": VERSION,
        "findings": [(part, test.findings[part]) for part in PARTS],
        "faults": test.faults(),
        "figures": test.figures,
    }
    print(json.dumps(result))
