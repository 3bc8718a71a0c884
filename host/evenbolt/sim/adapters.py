"""Which radio a command uses: a running virtual wrench's, or else the system's."""

import asyncio
import contextlib
import json
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

from evenbolt.device.link.ble import Adapter
from evenbolt.sim.loopback import LOOPBACK
from evenbolt.sim.marker import marker_path

_GREETING_S = 2.0


async def _call_virtual(wanted: str | None) -> tuple[asyncio.StreamReader, Any] | None:
    """None unless the wrench that left the marker is still there, and is the one wanted."""
    writer = None
    try:
        marker = json.loads(marker_path().read_text("utf-8"))
        if wanted is None or wanted.casefold() in marker["names"]:
            async with asyncio.timeout(_GREETING_S):
                reader, writer = await asyncio.open_connection(LOOPBACK, marker["port"])
                # It speaks first, so nothing is sent to a stranger that has taken over the port.
                if await reader.readline() == f"{marker['greeting']}\n".encode():
                    writer.write(f"{marker['token']}\n".encode())
                    return reader, writer
    except (OSError, ValueError, LookupError, TypeError, OverflowError):
        pass
    if writer:
        writer.close()
    return None


@contextlib.asynccontextmanager
async def open_virtual(
    ask_passkey: Callable[[], Awaitable[int | None]] | None = None, wanted: str | None = None
) -> AsyncIterator[Adapter | None]:
    """The running virtual wrench's radio, if there is one. By default a terminal asks the key."""
    streams = await _call_virtual(wanted)
    if not streams:
        yield None
        return
    from evenbolt.sim.radio.remote import remote_pc

    async with remote_pc(*streams) as pc:
        pc.ask_passkey = ask_passkey or pc.ask_passkey
        yield pc.adapter


@contextlib.asynccontextmanager
async def open_adapter(wanted: str | None = None) -> AsyncIterator[Adapter]:
    async with open_virtual(wanted=wanted) as adapter:
        if adapter:
            note = "Using the running virtual wrench. Name a real one with --wrench."
            print(note, file=sys.stderr)
        yield adapter or Adapter()
