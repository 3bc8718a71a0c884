"""The ways to a wrench: a radio, which also keeps syncing those in range, and a cable."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager
from dataclasses import dataclass
from pathlib import Path

from evenbolt.app.status import Activity, Notice, Status
from evenbolt.app.troubles import Trouble
from evenbolt.app.worker import Worker
from evenbolt.device.deploy.ports import likely_ports
from evenbolt.device.link import ble, nearby, usb
from evenbolt.device.link.ble import Adapter, Found
from evenbolt.device.link.client import Client, Refused
from evenbolt.device.link.sync import Synced, sync_log
from evenbolt.errors import InputError, OperationError
from evenbolt.jobs.wire import WrenchTooOldError
from evenbolt.records.database import open_database
from evenbolt.records.database.file import Busy

_GONE_S = 20.0  # one scan may miss a wrench that is there
_SCANS = 3
_RETRY_S = 10.0
_VIRTUAL_REVISIT_S = 10.0

OpenAdapter = Callable[[], AbstractAsyncContextManager[Adapter | None]]


class Link:
    def __init__(self, database: Path, status: Status) -> None:
        self._database = database
        self._status = status

    async def _sync(self, client: Client, activity: Activity) -> Synced:
        def progress(name: str, done_bytes: int, total_bytes: int) -> None:
            activity.name = name
            self._status.advance(activity, done_bytes, total_bytes)

        with open_database(self._database) as db:
            return await sync_log(client, db, progress)


def synced_notice(synced: Synced) -> Notice:
    key = "synced_damaged" if synced.damaged_records else "synced_new"
    values: dict[str, object] = {"count": synced.new_records, "lost": synced.damaged_records}
    return Notice(synced.name, key if any(values.values()) else "synced_nothing", values)


class Cable(Link):
    """A cable stops the wrench for a moment, so it is used only when asked."""

    def __init__(self, database: Path, status: Status) -> None:
        super().__init__(database, status)
        self.ports: list[str] = []
        self.worker = Worker(self.round)

    async def round(self) -> None:
        if (ports := likely_ports()) != self.ports:
            self.ports = ports
            self._status.changed()

    @contextlib.asynccontextmanager
    async def connect(self, port: str) -> AsyncIterator[Client]:
        try:
            with usb.connect(port) as client:
                yield client
        except (Busy, Refused, WrenchTooOldError):
            raise
        except OperationError as error:
            raise Trouble("cable_failed", str(error)) from None

    async def sync(self, port: str, activity: Activity) -> Synced:
        async with self.connect(port) as client:
            return await self._sync(client, activity)


@dataclass
class Heard:
    found: Found
    simulated: bool
    paired: bool  # as far as is known
    heard_s: float = 0
    due_s: float = 0
    trouble: Exception | None = None


class Radio(Link):
    """Takes its adapter for one round or task at a time, so that commands can use it too."""

    def __init__(self, database: Path, status: Status, open_adapter: OpenAdapter) -> None:
        super().__init__(database, status)
        self._open_adapter = open_adapter
        self.heard: dict[str, Heard] = {}  # by address; replaced whole, since pages read it
        self.trouble: Exception | None = None
        self.worker = Worker(self.round)

    @contextlib.asynccontextmanager
    async def _reach(self, address: str) -> AsyncIterator[tuple[Adapter, Found]]:
        for _ in range(_SCANS):
            async with self._open_adapter() as adapter:
                if adapter and (found := await ble.scan(adapter, address)):
                    yield adapter, found[0]
                    return
        raise Trouble("out_of_range")

    @contextlib.asynccontextmanager
    async def connect(self, address: str) -> AsyncIterator[Client]:
        async with self._reach(address) as reached, ble.connect(*reached) as client:
            yield client

    async def pair(self, address: str) -> None:
        async with self._reach(address) as reached:
            try:
                await ble.pair(*reached)
            except OperationError as error:
                raise Trouble("pairing_failed", str(error)) from None
        await asyncio.sleep(1)  # it has to advertise again

    async def sync(self, address: str, activity: Activity) -> Synced:
        async with self._reach(address) as (adapter, found):
            heard = self.heard.get(address) or Heard(found, adapter.simulated, True)
            return await self._visit(adapter, heard, activity)

    async def _visit(self, adapter: Adapter, heard: Heard, activity: Activity) -> Synced:
        wait_s = _VIRTUAL_REVISIT_S if adapter.simulated else nearby.REVISIT_S
        try:
            async with ble.connect(adapter, heard.found) as client:
                synced = await self._sync(client, activity)
        except (InputError, OperationError) as error:
            heard.paired = not isinstance(error, ble.NotPaired)
            heard.trouble, wait_s = error, wait_s if isinstance(error, ble.HungUp) else _RETRY_S
            raise
        finally:
            heard.due_s = time.monotonic() + wait_s
        heard.paired, heard.trouble = True, None
        return synced

    async def round(self) -> None:
        before = (list(self.heard), str(self.trouble))
        try:
            async with self._open_adapter() as adapter:
                found = await ble.scan(adapter) if adapter else []
                self._note(found, bool(adapter and adapter.simulated))
                if adapter:
                    await self._visit_those_due(adapter, found)
            self.trouble = None
        except (InputError, OperationError) as error:
            self._note([], False)
            self.trouble = error
        if before != (list(self.heard), str(self.trouble)):
            self._status.changed()

    def _note(self, found: list[Found], simulated: bool) -> None:
        now_s = time.monotonic()
        heard = {key: each for key, each in self.heard.items() if now_s - each.heard_s < _GONE_S}
        for wrench in found:
            each = heard.get(address := wrench.device.address)
            if each is None or each.found.name != wrench.name:
                # A call on the next shop's wrench may make the system offer to pair with it.
                each = heard[address] = Heard(wrench, simulated, simulated or self._knows(wrench))
            each.found, each.heard_s = wrench, now_s
        self.heard = heard

    def _knows(self, wrench: Found) -> bool:
        with open_database(self._database, writing=False) as db:
            return any(name == wrench.name and not virtual for _, name, virtual in db.wrenches())

    async def _visit_those_due(self, adapter: Adapter, found: list[Found]) -> None:
        for heard in (self.heard[wrench.device.address] for wrench in found):
            if heard.paired and time.monotonic() >= heard.due_s:
                activity = self._status.begin("syncing", heard.found.name, unasked=True)
                # The wrench's own card shows a failure.
                with self._status.finishing(activity), contextlib.suppress(OperationError):
                    synced = await self._visit(adapter, heard, activity)
                    shown = self._status.notice
                    if (synced.new_records or synced.damaged_records) and not (
                        shown and shown.error
                    ):
                        self._status.tell(synced_notice(synced))
