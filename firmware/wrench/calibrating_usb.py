"""What `evenbolt calibrate` calls through the raw REPL. Each call prints one line of JSON."""

import json
from binascii import unhexlify
from time import sleep_ms

import machine

from boltcore import VERSION
from boltcore.calibration.fit import CalibrationRecord
from boltcore.calibration.steps import Refused
from boltcore.formats.packing import unpack
from wrench.loop import park_watchdog
from wrench.store.log import FULL
from wrench.workflows.calibration_reading import Reading, keep
from wrench.workflows.device import Device

_device = Device(None)


def describe() -> None:
    stored = _device.store.load("calibration") if _device.gauge.calibration else None
    facts = {
        "id": machine.unique_id().hex(),
        "firmware": VERSION,
        "board": _device.board["name"],
        "rated_mnm": _device.rated_mnm,
        "log_full": _device.store.space == FULL,
        "calibration": stored.hex() if stored else "",
    }
    print(json.dumps(facts))


def read(free_counts: "int | None") -> None:
    # The firmware's watchdog outlives it, and a calibration may take more than an hour.
    park_watchdog()
    gauge = _device.gauge
    # Nobody has read the converter since the last call: start it afresh.
    gauge.converter.power_down()
    reading = Reading(gauge, free_counts)
    while not reading.is_over():
        if not gauge.poll(None):
            sleep_ms(2)
    try:
        print(json.dumps({"counts": reading.counts()}))
    except Refused as refusal:
        print(json.dumps({"refused": refusal.args[0]}))


def store(record_hex: str) -> None:
    record = CalibrationRecord.from_values(unpack(unhexlify(record_hex)))
    try:
        keep(_device.store, _device.gauge, record)
        print(json.dumps({"identifier": record.identifier}))
    except Refused as refusal:
        print(json.dumps({"refused": refusal.args[0]}))
