"""Brings the parts up in the order that memory needs, then runs the loop."""

import machine

from wrench.link import start_radio


def start() -> None:
    # The heap grows into memory that Bluetooth needs, so the radio comes first. Linked, the code
    # below is loaded already, but is small enough for the heap as it starts.
    radio = start_radio()

    from boltcore.records import EVENT_WATCHDOG, Event
    from wrench.device import Device
    from wrench.loop import Loop
    from wrench.ui import Ui

    device = Device(radio)
    if machine.reset_cause() == machine.WDT_RESET:
        device.log_event(Event(EVENT_WATCHDOG))
    Loop(device, Ui(device)).run()
