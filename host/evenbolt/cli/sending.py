"""`evenbolt job send`'s two ways to a wrench."""

import asyncio

from boltcore.formats.job import Job
from evenbolt.device.link import nearby
from evenbolt.device.link.usb import connect
from evenbolt.sim.adapters import open_adapter


def send_job(
    job: Job, wrench: str | None = None, usb: bool = False, port: str | None = None
) -> str:
    """Put a job on a wrench, and return that wrench's name."""
    return asyncio.run(_send_by_cable(job, port) if usb or port else _send_by_radio(job, wrench))


async def _send_by_cable(job: Job, port: str | None) -> str:
    with connect(port) as client:
        await client.hello()
        await client.put_job(job)
        return client.name


async def _send_by_radio(job: Job, wrench: str | None) -> str:
    async with open_adapter(wrench) as adapter:
        return await nearby.send_job(adapter, wrench, job)
