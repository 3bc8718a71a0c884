"""What the records say about each wrench: its last sync, its calibration and its overloads."""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from boltcore.calibration.curve import Calibration
from boltcore.formats import records
from boltcore.formats.packing import unpack
from evenbolt.records.database.clock import CREDIBLE_UNIX_S, entry_time, local_time


@dataclass
class Overload:
    time: datetime | None
    torque_mnm: int


@dataclass
class WrenchState:
    id: str
    name: str
    firmware: str
    simulated: bool
    synced: datetime | None  # when this database last had all of its records
    waiting: int  # records that it had beyond these, when the two last spoke
    calibration: int = 0  # the latest one's number; 0 if none is on record
    calibrated: datetime | None = None
    overloads: list[Overload] = field(default_factory=list)  # since that calibration
    earlier_overloads: int = 0


def _add_history(connection: sqlite3.Connection, wrench: WrenchState) -> None:
    rows = connection.execute(
        "SELECT log, boot, uptime_s, kind, payload FROM logs CROSS JOIN entries"
        " INDEXED BY entries_by_session ON logs.id = log"
        " WHERE wrench = ? AND session IS NULL AND kind IN (?, ?) ORDER BY log, seq",
        (wrench.id, records.KIND_CALIBRATION, records.KIND_EVENT),
    )
    for *moment, kind, payload in rows.fetchall():
        with suppress(ValueError):  # a malformed record says nothing
            if kind == records.KIND_EVENT:
                event = records.Event.from_values(unpack(payload))
                if event.code == records.EVENT_OVERLOAD:
                    time = entry_time(connection, *moment)
                    wrench.overloads.append(Overload(time, abs(event.value)))
                continue
            calibration = Calibration.from_values(unpack(payload))
            if calibration.identifier == wrench.calibration:
                continue  # a new log repeats the calibration in force
            wrench.calibration = calibration.identifier
            wrench.calibrated = (
                local_time(calibration.unix_s)
                if calibration.unix_s in CREDIBLE_UNIX_S
                else entry_time(connection, *moment)
            )
            wrench.earlier_overloads += len(wrench.overloads)
            wrench.overloads = []


def wrench_states(connection: sqlite3.Connection) -> list[WrenchState]:
    """Real wrenches first, and among them the latest to be synced."""
    rows = connection.execute(
        "SELECT id, name, firmware, simulated, synced_unix_s, waiting FROM wrenches"
        " ORDER BY simulated, synced_unix_s DESC, id"
    )
    states = []
    for key, name, firmware, simulated, synced_unix_s, waiting in rows.fetchall():
        synced = local_time(synced_unix_s) if synced_unix_s else None
        states.append(WrenchState(key, name or key, firmware, bool(simulated), synced, waiting))
        _add_history(connection, states[-1])
    return states
