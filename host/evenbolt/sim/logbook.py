"""Reads a virtual wrench's log straight from its flash, and puts each record into words."""

import io
from typing import Any

from boltcore.formats import records
from boltcore.formats.logreader import parse_name, read_segment
from boltcore.formats.packing import unpack
from evenbolt.joint.reasons import reason_name
from evenbolt.sim.parts import flash

_CLASSES: dict[int, Any] = {
    kind.KIND: kind
    for kind in (
        records.Session,
        records.Probed,
        records.Pull,
        records.Trace,
        records.SessionEnd,
        records.Event,
    )
}


def read_entries(image: bytes) -> list[records.Entry]:
    entries: list[records.Entry] = []
    for path, size in flash.list_files(image).items():
        if segment := parse_name(path.rpartition("/")[2], size):
            found = read_segment(io.BytesIO(flash.read_file(image, path)), segment, size)
            entries += (entry for entry in found if not isinstance(entry, int))
    return sorted(entries, key=lambda entry: entry.seq)


def read_log(image: bytes) -> list[Any]:
    """The records of jobs and the events, in the order in which they were logged."""
    return [
        _CLASSES[entry.kind].from_values(unpack(entry.payload))
        for entry in read_entries(image)
        if entry.kind in _CLASSES
    ]


def describe(record: Any) -> str:
    """Such as "bolt 2 final ok", "bolt 1 probed near_yield" or "end completed"."""
    match record:
        case records.Session():
            return f"session {_name('MODE_', record.mode)}"
        case records.SessionEnd():
            return "end completed" if record.completed else "end early"
        case records.Event():
            return f"event {_name('EVENT_', record.code)}"
        case records.Trace():
            return f"bolt {record.bolt + 1} trace {record.piece}"
        case records.Probed():
            result = reason_name(record.reason) if record.reason else "ok"
            return f"bolt {record.bolt + 1} probed {result}"
    step = f"{_name('PHASE_', record.phase)} {_name('OUTCOME_', record.outcome)}"
    reason = f" {reason_name(record.reason)}" if record.reason else ""
    return f"bolt {record.bolt + 1} {step}{reason}"


def _name(prefix: str, number: int) -> str:
    return next(
        name.removeprefix(prefix).lower()
        for name, value in vars(records).items()
        if name.startswith(prefix) and value == number
    )
