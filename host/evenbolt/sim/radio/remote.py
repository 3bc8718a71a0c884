"""A virtual wrench's radio for commands in other processes: HCI over a socket, on loopback only."""

import asyncio
import contextlib
import json
import os
import secrets
import sys
from collections.abc import AsyncIterator, Iterator
from typing import Any

from bumble import hci, ll
from bumble.controller import Controller
from bumble.host import Host
from bumble.keys import JsonKeyStore
from bumble.link import LocalLink
from bumble.transport.common import PacketParser

from evenbolt.errors import OperationError
from evenbolt.sim.loopback import LOOPBACK
from evenbolt.sim.marker import keys_path, marker_path
from evenbolt.sim.radio.air import FIRST_PC_ADDRESS, Air
from evenbolt.sim.radio.backend import Pc
from evenbolt.sim.radio.pairing import pair_by_menu
from evenbolt.sim.radio.stack import new_controller, power_on
from evenbolt.sim.wrench import VirtualWrench

_START_S = 8


class _Socket:
    def __init__(self, writer: asyncio.StreamWriter) -> None:
        self._writer = writer

    def on_packet(self, packet: bytes) -> None:
        if not self._writer.is_closing():
            self._writer.write(packet)


async def _pump(reader: asyncio.StreamReader, sink: Any) -> None:
    parser = PacketParser(sink)
    with contextlib.suppress(OSError, ValueError):
        while data := await reader.read(4096):
            parser.feed_data(data)


def _keys() -> JsonKeyStore:
    return JsonKeyStore("pc", str(keys_path()))


def _unplug(link: LocalLink, controller: Controller) -> None:
    for connection in controller.le_connections.values():
        connection.send_ll_control_pdu(ll.TerminateInd(hci.HCI_ErrorCode.CONNECTION_TIMEOUT_ERROR))
    link.remove_controller(controller)


@contextlib.contextmanager
def serve(wrench: VirtualWrench, paired: bool = True) -> Iterator[Air]:
    """Let `scan`, `pair`, `sync` and `job send` in other processes reach this wrench.

    Keep stepping the wrench in real time, from one thread that runs no event loop of its own.
    With `paired`, it first pairs with this PC through its menu, from its home screen.
    """
    marker: dict[str, Any] = {"greeting": secrets.token_hex(8), "token": secrets.token_hex(16)}
    one_at_a_time = asyncio.Lock()  # they all stand for the same adapter

    async def on_caller(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        ignored = (OSError, ValueError, asyncio.CancelledError)
        with contextlib.closing(writer), contextlib.suppress(*ignored):
            writer.write(f"{marker['greeting']}\n".encode())
            if await reader.readline() == f"{marker['token']}\n".encode():
                async with one_at_a_time:
                    controller = new_controller(air.link)
                    controller.host = _Socket(writer)
                    try:
                        await _pump(reader, controller)
                    finally:
                        _unplug(air.link, controller)

    path = marker_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with Air(wrench) as air, contextlib.ExitStack() as stack:
        if paired:
            keys_path().unlink(missing_ok=True)
            pc = air.new_pc(keys=_keys())
            pair_by_menu(air, wrench, pc)
            stack.enter_context(air.out_of_range(pc))
        server = air.run(asyncio.start_server(on_caller, LOOPBACK, 0))
        suffix = wrench.unique_id[-2:].hex()
        marker["port"] = server.sockets[0].getsockname()[1]
        marker["names"] = [suffix, f"evenbolt-{suffix}", air.peripherals[0].address.lower()]
        text = json.dumps(marker)
        path.unlink(missing_ok=True)
        with open(
            path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)
        ) as file:
            file.write(text)
        try:
            with air.in_background():
                yield air
        finally:
            server.close()
            with contextlib.suppress(OSError):
                if path.read_text("utf-8") == text:
                    path.unlink()


async def _ask_passkey() -> int | None:
    print("Passkey on the wrench's screen: ", end="", file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    if not (line and sys.stdin.isatty()):
        print(file=sys.stderr)
    digits = line.replace(" ", "").strip()
    return int(digits) if digits.isdecimal() and len(digits) <= 6 else None


@contextlib.asynccontextmanager
async def remote_pc(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> AsyncIterator[Pc]:
    host = Host(None, _Socket(writer))
    task = asyncio.current_task()
    assert task

    async def listen() -> None:
        await _pump(reader, host)
        task.cancel()

    listener = asyncio.create_task(listen())
    try:
        try:
            device = await asyncio.wait_for(power_on(host, FIRST_PC_ADDRESS, _keys()), _START_S)
        except TimeoutError:
            raise OperationError("another command is using the virtual wrench; end it") from None
        yield Pc(device, _ask_passkey)
    except asyncio.CancelledError:
        if not listener.done():
            raise
        raise OperationError("the virtual wrench has stopped; run 'evenbolt sim'") from None
    finally:
        listener.cancel()
        writer.close()
