"""What the wrenches logged about themselves, inside a session or not."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from boltcore.formats import records
from boltcore.formats.packing import unpack
from boltcore.formats.records import Event
from evenbolt.joint.reasons import explain
from evenbolt.records.database.clock import entry_time

_NAMES = {
    code: name.removeprefix("EVENT_").lower()
    for name, code in vars(records).items()
    if name.startswith("EVENT_")
}


@dataclass(frozen=True)
class WrenchEvent:
    seq: int
    time: datetime | None
    wrench: str
    simulated: bool
    event: Event

    @property
    def name(self) -> str:
        return _NAMES.get(self.event.code, f"event_{self.event.code}")

    @property
    def detail(self) -> str:
        event = self.event
        return {
            records.EVENT_OVERLOAD: f"{abs(event.value) / 1000:.1f} N·m; check the calibration",
            records.EVENT_PAST_LIMIT: f"{abs(event.value) / 1000:.1f} N·m, with no bolt in hand",
            records.EVENT_ZERO_SHIFTED: "calibrate the wrench",
            records.EVENT_DISCARDED: f"{event.value} unsynced records",
            records.EVENT_JOB_REFUSED: f"{event.text}: {explain(event.value).cause}",
        }.get(event.code, event.text)

    def as_json(self) -> dict[str, object]:
        return {
            "time": self.time and self.time.isoformat(),
            "wrench": self.wrench,
            "simulated": self.simulated,
            "event": self.name,
            "detail": self.detail,
        }


def find_events(
    connection: sqlite3.Connection, condition: str = "1", values: tuple[int, ...] = ()
) -> Iterator[WrenchEvent]:
    """The last to arrive comes first."""
    rows = connection.execute(
        "SELECT log, boot, uptime_s, seq, iif(name = '', wrench, name), simulated, payload"
        " FROM wrenches JOIN logs ON wrenches.id = wrench"
        " CROSS JOIN entries INDEXED BY entries_by_session ON logs.id = log"
        f" WHERE session IS NULL AND kind = ? AND {condition} ORDER BY entries.rowid DESC",
        (records.KIND_EVENT, *values),
    )
    for log, boot, uptime_s, seq, wrench, simulated, payload in rows:
        try:
            event = Event.from_values(unpack(payload))
        except ValueError:  # counted as damage when it arrived
            continue
        time = entry_time(connection, log, boot, uptime_s)
        yield WrenchEvent(seq, time, wrench, bool(simulated), event)
