"""What the commands do with the wrenches in range."""

import asyncio
from collections.abc import AsyncIterator

from boltcore.formats.job import Job
from evenbolt.device.link import ble
from evenbolt.device.link.ble import Adapter, Found
from evenbolt.device.link.sync import Progress, Synced, sync_log
from evenbolt.errors import OperationError
from evenbolt.records.database import Database

REVISIT_S = 60.0
_RETRY_S = 10.0
# Each try keeps an unpaired wrench from its own PC, and may make the system offer to pair.
_UNPAIRED_RETRY_S = 600.0

Outcome = tuple[str, Synced | OperationError]


async def find(adapter: Adapter, wanted: str | None) -> list[Found]:
    found = await ble.scan(adapter, wanted)
    if not found:
        which = f"no wrench called {wanted}" if wanted else "no wrench"
        raise OperationError(
            f"{which} in range; wake it with its OK button and bring it nearer, "
            "or use a cable with --usb"
        )
    return found


async def find_one(adapter: Adapter, wanted: str | None) -> Found:
    found = await find(adapter, wanted)
    if len(found) > 1:
        names = ", ".join(wrench.name for wrench in found)
        raise OperationError(f"several wrenches are in range ({names}); choose one with --wrench")
    return found[0]


async def pair(adapter: Adapter, wanted: str | None) -> Found:
    wrench = await find_one(adapter, wanted)
    await ble.pair(adapter, wrench)
    return wrench


async def send_job(adapter: Adapter, wanted: str | None, job: Job) -> str:
    async with ble.connect(adapter, await find_one(adapter, wanted)) as client:
        await client.hello()
        await client.put_job(job)
        return client.name


async def sync(
    adapter: Adapter, wrench: Found, db: Database, progress: Progress | None = None
) -> Synced:
    async with ble.connect(adapter, wrench) as client:
        return await sync_log(client, db, progress)


async def _try_sync(
    adapter: Adapter, wrench: Found, db: Database, progress: Progress | None
) -> Outcome:
    try:
        return wrench.name, await sync(adapter, wrench, db, progress)
    except OperationError as error:
        known = any(name == wrench.name for _, name, _ in db.wrenches())
        if isinstance(error, ble.HungUp) and not known:
            return wrench.name, ble.NotPaired(wrench.name)
        return wrench.name, error


async def sync_all(
    adapter: Adapter, wanted: str | None, db: Database, progress: Progress | None = None
) -> list[Outcome]:
    """One wrench's failure does not keep the others from their turn."""
    return [await _try_sync(adapter, each, db, progress) for each in await find(adapter, wanted)]


async def watch(
    adapter: Adapter, wanted: str | None, db: Database, progress: Progress | None = None
) -> AsyncIterator[Outcome]:
    """Sync each wrench when it comes near, and again every minute that it stays."""
    clock = asyncio.get_running_loop().time
    due_s: dict[str, float] = {}
    found = await ble.scan(adapter, wanted)
    while True:
        for wrench in found:
            if clock() >= due_s.get(wrench.device.address, 0):
                outcome = await _try_sync(adapter, wrench, db, progress)
                wait_s = REVISIT_S if isinstance(outcome[1], Synced | ble.HungUp) else _RETRY_S
                if isinstance(outcome[1], ble.NotPaired):
                    wait_s = _UNPAIRED_RETRY_S
                due_s[wrench.device.address] = clock() + wait_s
                yield outcome
        await asyncio.sleep(1)
        try:
            found = await ble.scan(adapter, wanted)
        except OperationError as error:
            # An adapter that worked may come back, after a suspend for instance.
            found = []
            yield "Bluetooth", error
            await asyncio.sleep(_RETRY_S)
