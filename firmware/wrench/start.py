"""Brings the parts up in the order that memory needs, then runs the loop."""

import machine

from wrench.link.radio import start_radio


def start() -> None:
    # The heap grows into memory that Bluetooth needs, so the radio comes first. Linked, the code
    # below is loaded already, but is small enough for the heap as it starts.
    radio = start_radio()

    from boltcore.formats.records import EVENT_WATCHDOG, Event
    from wrench.device import Device
    from wrench.loop import Loop
    from wrench.ui import Ui

    device = Device(radio)
    if machine.reset_cause() == machine.WDT_RESET:
        device.log_event(Event(EVENT_WATCHDOG))
    ui = Ui(device)
    _forget_constructors(radio, device, device.link, device.buttons, device.signals, device.battery)
    _forget_constructors(device.converter, device.gyro, device.display)
    _forget_constructors(ui, ui.canvas, ui.canvas.small, ui.cues, ui.housekeeping)
    Loop(device, ui).run()


def _forget_constructors(*parts: object) -> None:
    """No more of these are built before the next restart, so that code can leave the heap."""
    for part in parts:
        if part:
            type(part).__init__ = None  # type: ignore  # `del` would leave it in the class's table
