"""All the wrenches that this PC can reach, and what the user can ask of them."""

import asyncio
import contextlib
import queue
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from boltcore.formats.job import Job
from evenbolt.app.links import Cable, Heard, Radio, synced_notice
from evenbolt.app.status import Activity, Notice, Status
from evenbolt.app.troubles import Trouble
from evenbolt.app.virtual import Virtual
from evenbolt.device.link.ble import Adapter
from evenbolt.errors import InputError, OperationError
from evenbolt.sim.adapters import open_virtual

_PASSKEY_S = 30.0  # the wrench waits no longer
_LAST_SYNC_S = 20.0


class Target(NamedTuple):
    """A wrench within reach. `key` stands for it in a form."""

    key: str
    name: str
    link: Radio | Cable
    address: str
    heard: Heard | None = None  # None on a cable

    @property
    def takes_jobs(self) -> bool:
        return self.heard is None or self.heard.paired


class Station:
    def __init__(self, database: Path) -> None:
        self.status = status = Status()
        self.bluetooth = Radio(database, status, lambda: contextlib.nullcontext(Adapter()))
        self._virtual_radio = Radio(database, status, lambda: open_virtual(self._ask_passkey))
        self._cable = Cable(database, status)
        self.virtual = Virtual(status.changed)
        self.passkeys: queue.SimpleQueue[int] | None = None  # while a page is to ask for one

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        workers = [link.worker for link in (self.bluetooth, self._cable, self._virtual_radio)]
        for worker in workers:
            worker.start()
        try:
            yield
        finally:
            if self.virtual.url:
                self.stop_virtual()
            for worker in workers:
                worker.stop()
            # A sync may be cut anywhere, but the virtual wrench's records end with it.
            self._virtual_radio.worker.wait(_LAST_SYNC_S)
            self.virtual.stop()

    def targets(self) -> list[Target]:
        radios = {"radio": self.bluetooth, "virtual": self._virtual_radio}
        return [
            Target(f"{kind} {address}", heard.found.name, radio, address, heard)
            for kind, radio in radios.items()
            for address, heard in radio.heard.items()
        ] + [Target(f"cable {port}", port, self._cable, port) for port in self._cable.ports]

    def _target(self, key: str) -> Target | None:
        target = next((each for each in self.targets() if each.key == key), None)
        if target is None:
            self.status.tell(Notice("", error=Trouble("target_gone")))
        return target

    def _ask(
        self,
        link: Radio | Cable,
        key: str,
        name: str,
        work: Callable[[Activity], Awaitable[Notice]],
    ) -> None:
        """The page shows it as under way at once, and later how it ended."""
        self.status.tell(None)
        activity = self.status.begin(key, name)

        async def task() -> None:
            with self.status.finishing(activity):
                try:
                    self.status.tell(await work(activity))
                except Exception as error:
                    self.status.tell(Notice(activity.name, error=error))
                    if not isinstance(error, Trouble | InputError | OperationError | OSError):
                        raise

        link.worker.submit(task)

    def sync(self, key: str) -> None:
        if target := self._target(key):

            async def work(activity: Activity) -> Notice:
                return synced_notice(await target.link.sync(target.address, activity))

            self._ask(target.link, "syncing", target.name, work)

    def pair(self, key: str) -> None:
        if (target := self._target(key)) and isinstance(radio := target.link, Radio):

            async def work(activity: Activity) -> Notice:
                await radio.pair(target.address)
                activity.key = "syncing"
                await radio.sync(target.address, activity)
                return Notice(target.name, "paired")

            self._ask(radio, "pairing", target.name, work)

    def send(self, key: str, job: Job) -> None:
        if target := self._target(key):

            async def work(_: Activity) -> Notice:
                async with target.link.connect(target.address) as client:
                    await client.hello()
                    await client.put_job(job)
                if target.link is self._virtual_radio:
                    self.virtual.job = job
                return Notice(client.name, "sent", {"job": job.name})

            self._ask(target.link, "sending", target.name, work)

    async def _ask_passkey(self) -> int | None:
        passkeys = self.passkeys = queue.SimpleQueue[int]()
        self.status.changed()
        try:
            return await asyncio.to_thread(passkeys.get, timeout=_PASSKEY_S)
        except queue.Empty:
            return None
        finally:
            self.passkeys = None
            self.status.changed()

    def start_virtual(self) -> None:
        async def work(_: Activity) -> Notice:
            await asyncio.to_thread(self.virtual.start)
            await self._virtual_radio.round()
            return Notice("", "virtual_started")

        self._ask(self._virtual_radio, "virtual_starting", "", work)

    def work_virtual(self) -> None:
        """On the radio's own thread, since no sync could follow the mechanic's fast time."""

        async def work(activity: Activity) -> Notice:
            job = await asyncio.to_thread(
                self.virtual.work, lambda done, total: self.status.advance(activity, done, total)
            )
            await self._sync_virtual(activity)
            return Notice("", "virtual_worked", {"job": job.name})

        self._ask(self._virtual_radio, "virtual_working", "", work)

    def stop_virtual(self) -> None:
        async def work(activity: Activity) -> Notice:
            # If this fails, it keeps running, and so keeps its records.
            await self._sync_virtual(activity)
            self.virtual.stop()
            self._virtual_radio.heard = {}
            return Notice("", "virtual_stopped")

        self._ask(self._virtual_radio, "virtual_stopping", "", work)

    async def _sync_virtual(self, activity: Activity) -> None:
        for address, heard in self._virtual_radio.heard.items():
            if heard.paired:
                await self._virtual_radio.sync(address, activity)
