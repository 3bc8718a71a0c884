"""The file "progress": a snapshot of the unfinished job, brought up to date from the log."""

from boltcore.formats import records
from boltcore.formats.packing import unpack
from boltcore.guide.released_progress import carry_over, complete
from boltcore.guide.sequence import PROGRESS_VERSION, Sequence
from wrench.store.files import Damaged
from wrench.workflows.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_STEPS: "dict[int, Any]" = {
    records.KIND_PROBE: records.Probed,
    records.KIND_PULL: records.Pull,
    records.KIND_END: records.SessionEnd,
}


def load_progress(device: Device) -> "Sequence | None":
    """None if there is no such job. A later firmware's stays, and gives just its version."""
    try:
        data = device.store.load("progress")
        if data is None:
            return None
        values = unpack(data)
        version = values[0]
        if version > PROGRESS_VERSION:
            values = [version]
        sequence = carry_over(values) if version == 1 else Sequence.from_values(values)
    except (Damaged, ValueError, TypeError, IndexError):
        device.drop_damaged("progress")
        return None
    if version <= PROGRESS_VERSION:
        _catch_up(device, sequence, version)
    return sequence


def _catch_up(device: Device, sequence: Sequence, version: int) -> None:
    for entry in device.store.entries(sequence.next_seq):
        if entry.kind == records.KIND_SESSION:
            if sequence.session:
                # The job was paused here, and is saved before it logs again. Months of other work
                # may follow, and reading those would outlast the watchdog.
                break
            if unpack(entry.payload)[0] == sequence.mode:
                sequence.session = entry.seq
        elif entry.kind in _STEPS:
            record = _STEPS[entry.kind].from_values(unpack(entry.payload))
            if record.session == sequence.session:
                if version == 1 and entry.kind == records.KIND_PULL:
                    complete(sequence, record)
                sequence.apply(record)
