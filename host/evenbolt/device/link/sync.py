"""Bringing the database up to date with one wrench's log."""

import contextlib
import io
import time
from collections.abc import Callable
from dataclasses import dataclass

from boltcore.formats import protocol
from boltcore.formats.logformat import Segment
from boltcore.formats.logreader import read_segment
from boltcore.formats.records import Entry
from evenbolt.device.link.client import Client, Hello, LinkError, Refused
from evenbolt.records.database import Database

# Called with the wrench's name, the bytes done and the bytes in all.
Progress = Callable[[str, int, int], None]

_ATTEMPTS = 4
_VIRTUAL_PREFIX = "virtual-"


@dataclass
class Synced:
    name: str
    wrench_id: str
    simulated: bool
    firmware: str
    log_id: int
    new_records: int = 0
    damaged_records: int = 0  # stretches of damage, each usually one record
    synced_through: int = 0


class _Diverged(Exception):
    """The wrench's log is not the one that the database has under the same identity."""


async def sync_log(client: Client, db: Database, progress: Progress | None = None) -> Synced:
    """Each file is committed as it arrives, and only what is committed is acknowledged."""
    hello = await client.hello()
    wrench_id = _VIRTUAL_PREFIX * client.simulated + hello.wrench_id
    result = Synced(hello.name, wrench_id, client.simulated, hello.firmware, hello.log_id)
    db.note_wrench(wrench_id, hello.name, hello.firmware, hello.board, client.simulated)
    if waiting := _waiting(hello, db.synced_through(wrench_id, hello.log_id)):
        db.note_waiting(wrench_id, waiting)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            dated = await _set_time(client)
            await _Transfer(client, db, result, progress).run(hello)
            await client.acknowledge(hello.log_id, result.synced_through)
            if dated:
                break
        except _Diverged:
            if attempt == _ATTEMPTS:
                raise LinkError(
                    f"the log on {hello.name} contradicts the database; sync again"
                ) from None
            # Restored from a backup: its numbers would repeat. Doubled is better than lost.
            await client.renew_log(hello.log_id)
        except Refused as refusal:
            if refusal.code != protocol.GONE or attempt == _ATTEMPTS:
                raise
        hello = await client.hello()
        result.log_id = hello.log_id
    db.note_waiting(wrench_id, 0)
    return result


def _waiting(hello: Hello, had_seq: int) -> int:
    """Entries that the database lacks; at most so many, if another PC has synced meanwhile."""
    if hello.unsynced is not None and had_seq == hello.synced_seq:
        return hello.unsynced
    return max(0, hello.next_seq - 1 - had_seq)


async def _set_time(client: Client) -> bool:
    """False if the log is too full to note the time, which the sync itself will mend."""
    try:
        await client.set_time(round(time.time()))
    except Refused as refusal:
        # Otherwise this PC's clock is absurd, and the records are better left undated.
        return refusal.code != protocol.FULL
    return True


class _Transfer:
    def __init__(
        self, client: Client, db: Database, result: Synced, progress: Progress | None
    ) -> None:
        self._client = client
        self._db = db
        self._result = result
        self._progress = progress
        self._log = (result.wrench_id, result.log_id)
        self._had_seq = db.synced_through(*self._log)
        self._done_bytes = self._total_bytes = 0

    async def run(self, hello: Hello) -> None:
        if hello.next_seq <= self._had_seq:
            raise _Diverged
        # The last entry that the database has comes again, to show that the log is the same.
        segments, next_seq = await self._client.list_segments(self._had_seq)
        segments.sort(key=lambda segment: segment.seq)
        self._total_bytes = sum(segment.size for segment in segments)
        for place, segment in enumerate(segments):
            later = segments[place + 1 :]
            end_seq = next((x.seq for x in later if x.stream == segment.stream), next_seq)
            complete_seq = (later[0].seq if later else next_seq) - 1
            await self._fetch(segment, end_seq, complete_seq)
            self._db.mark_synced(*self._log, complete_seq)
        self._result.synced_through = self._db.synced_through(*self._log)

    async def _fetch(self, segment: Segment, end_seq: int, complete_seq: int) -> None:
        data = bytearray()

        def on_data(chunk: bytes) -> None:
            data.extend(chunk)
            self._report(len(data))

        try:
            unreadable, passed_seq = await self._client.read_segment(
                segment, self._had_seq, on_data
            )
        except LinkError:
            # Keep what came, so that even a link that always drops gets through in the end.
            items = _parse(segment, data)
            whole = next((n for n, item in enumerate(items) if isinstance(item, int)), len(items))
            with contextlib.suppress(_Diverged):
                if entries := self._commit(items[:whole], end_seq):
                    self._db.mark_synced(*self._log, min(entries[-1].seq, complete_seq))
            raise
        items = _parse(segment, data) + [unreadable] * bool(unreadable)
        self._commit(items, end_seq)
        self._note_damage(items, max(passed_seq, segment.seq - 1), end_seq)
        self._done_bytes += segment.size
        self._report(0)

    def _commit(self, items: list[Entry | int], end_seq: int) -> list[Entry]:
        entries = [item for item in items if isinstance(item, Entry) and item.seq < end_seq]
        for entry in entries:
            if entry.seq == self._had_seq:
                held = next(self._db.entries(*self._log, entry.seq), None)
                if held and held.seq == entry.seq and vars(held) != vars(entry):
                    raise _Diverged
        self._result.new_records += self._db.add_entries(*self._log, entries)
        return entries

    def _note_damage(self, items: list[Entry | int], previous_seq: int, end_seq: int) -> None:
        for place, item in enumerate(items):
            if isinstance(item, Entry):
                previous_seq = item.seq
                continue
            after = (x.seq for x in items[place:] if isinstance(x, Entry))
            first_seq, last_seq = previous_seq + 1, next(after, end_seq) - 1
            known = any(first == first_seq for first, *_ in self._db.damaged(*self._log))
            if last_seq > self._had_seq and first_seq <= last_seq and not known:
                self._db.note_damaged(*self._log, first_seq, last_seq)
                self._result.damaged_records += 1

    def _report(self, extra_bytes: int) -> None:
        if self._progress:
            self._progress(self._result.name, self._done_bytes + extra_bytes, self._total_bytes)


def _parse(segment: Segment, data: bytearray) -> list[Entry | int]:
    return list(read_segment(io.BytesIO(data), segment, len(data)))
