"""The wrench's Bluetooth stack: a Bumble device behind the firmware's `bluetooth` stand-in.

Bumble takes Just Works for authenticated, ignores plain read and write flags, and waits for a
passkey for ever. This corrects those, and leaves subscription as open as NimBLE does.
"""

import asyncio
import contextlib
import itertools
import json
from collections.abc import Coroutine
from typing import Any

from bumble import att, core, gatt, smp
from bumble.device import Connection
from bumble.link import LocalLink
from bumble.pairing import PairingConfig, PairingDelegate

from evenbolt.sim.radio.keys import FirmwareKeys
from evenbolt.sim.radio.stack import new_device
from evenbolt.sim.wrench import VirtualWrench

_MTU, _ENCRYPTION, _PASSKEY = 21, 28, 31
_SHOW_PASSKEY = 3
_READ, _WRITE_ANY = 0x02, 0x0C
_READ_SECURITY_SHIFT, _WRITE_SECURITY_SHIFT = 9, 12
_NOTIFICATION_BUFFERS = 12
_BUSY_BUFFER_S = 0.07
_PAIRING_S = 30
_IO_CAPABILITIES = list(map(PairingDelegate.IoCapability, range(5)))


class _Pairing(PairingDelegate):
    def __init__(self, peripheral: "Peripheral", connection: Connection, io: int) -> None:
        super().__init__(_IO_CAPABILITIES[io])
        self._peripheral = peripheral
        self._connection = connection

    async def accept(self) -> bool:
        self._peripheral.time_pairing()
        await self._peripheral.keys.delete(str(self._connection.peer_address))
        return True  # NimBLE gives the firmware no say

    async def generate_passkey(self) -> int:
        return await self._peripheral.ask_for_passkey()


class Peripheral:
    def __init__(
        self, wrench: VirtualWrench, link: LocalLink, loop: asyncio.AbstractEventLoop
    ) -> None:
        self.wrench = wrench
        self.address = ":".join(f"{byte:02X}" for byte in b"\xc2" + wrench.unique_id[1:])
        self.keys = FirmwareKeys(self._call, lambda: "ble-keys-bypassed" in wrench.faults)
        # Every write and notification so far, as ("write" | "notify", bytes).
        self.traffic: list[tuple[str, bytes]] = []
        self.cut_at: int | None = None  # the link drops in place of this entry of `traffic`
        self._link = link
        self._loop = loop
        self._state: dict[str, Any] = {}
        self._connection: Connection | None = None
        self._authenticated = self._dropping = False
        self._key_bytes = 0
        self._pairing_timer: asyncio.TimerHandle | None = None  # while a pairing goes on
        self._numbers = itertools.count(1)
        self._handle = 0
        self._waiting: dict[int, asyncio.Future[Any]] = {}
        self._characteristics: dict[int, gatt.Characteristic[bytes]] = {}
        self._work: asyncio.Queue[tuple[str, Any]] = asyncio.Queue()
        self._tasks: set[asyncio.Task[None]] = set()

    async def start(self) -> None:
        self._device, self._controller = await new_device(self._link, self.address, self.keys)
        self._device.pairing_config_factory = self._pairing_config
        self._device.on(self._device.EVENT_CONNECTION, self._on_connection)
        self.wrench.listen("ble", lambda text, _: self._on_message(*json.loads(text)))
        self.wrench.listen("ble-notify", lambda data, _: self._work.put_nowait(("notify", data)))
        self.wrench.reset_observers.append(self._on_reset)
        self._spawn(self._serve())
        self._tell("describe")

    async def stop(self) -> None:
        await self.drop()
        self.wrench.reset_observers.remove(self._on_reset)
        for topic in ("ble", "ble-notify"):
            self.wrench.listen(topic, lambda *_: None)

    async def drop(self) -> None:
        """Lose the connection, as when the wrench is carried out of range."""
        if self._connection and not self._dropping:
            self._dropping = True
            with contextlib.suppress(core.BaseBumbleError):
                await self._connection.disconnect()

    def fail_a_connection(self) -> None:
        """A connection that never comes about stops the advertising and reports only its end."""
        self._work.put_nowait(("off", None))
        self._tell("disconnect", 0xFFFF)

    def time_pairing(self) -> None:
        self._stop_timing()
        self._pairing_timer = self._loop.call_later(_PAIRING_S, self._report_security)

    def _stop_timing(self) -> None:
        if self._pairing_timer:
            self._pairing_timer.cancel()
            self._pairing_timer = None

    async def ask_for_passkey(self) -> int:
        self._tell("event", _PASSKEY, _SHOW_PASSKEY, 0)
        self._waiting[0] = self._loop.create_future()
        return int(await self._waiting[0])

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = self._loop.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _tell(self, name: str, *arguments: Any, ticket: int = 0) -> None:
        self.wrench.send("ble", json.dumps([ticket, name, arguments]).encode())

    async def _call(self, name: str, *arguments: Any) -> Any:
        ticket = next(self._numbers)
        self._waiting[ticket] = self._loop.create_future()
        self._tell(name, *arguments, ticket=ticket)
        return await self._waiting[ticket]

    def _on_message(self, name: str, *arguments: Any) -> None:
        if name in ("result", "passkey"):
            waiting = self._waiting.pop(arguments[0] if name == "result" else 0, None)
            if waiting and not waiting.done():
                waiting.set_result(arguments[-1])
        else:
            self._work.put_nowait((name, arguments))

    def _on_reset(self, _cause: str) -> None:
        self._handle = 0
        self.keys.held_by_stack.clear()
        self._work.put_nowait(("off", None))

    async def _serve(self) -> None:
        while True:
            name, content = await self._work.get()
            if name == "notify":
                await self._notify(content[0], content[1:])
            elif name == "state":
                await self._apply(content[0])
            else:
                await self.drop()
                if name == "off":
                    await self._device.stop_advertising()

    async def _passes(self, direction: str, data: bytes) -> bool:
        if self._dropping or not self._connection:
            return False
        if self.cut_at == len(self.traffic):
            self.cut_at = None
            await self.drop()
            return False
        self.traffic.append((direction, data))
        return True

    async def _notify(self, handle: int, data: bytes) -> None:
        if await self._passes("notify", data):
            assert self._connection
            await self._device.notify_subscriber(
                self._connection, self._characteristics[handle], data, force=True
            )
            busy_s = _BUSY_BUFFER_S if self._short_of_buffers() and len(self.traffic) % 3 else 0
            self._loop.call_later(busy_s, self._tell, "sent", 1)

    def _short_of_buffers(self) -> bool:
        return "ble-buffers-full" in self.wrench.faults

    async def _apply(self, state: dict[str, Any]) -> None:
        self._state = state
        self._device.gatt_server.max_mtu = state["mtu"]
        if not self._characteristics:
            for uuid, characteristics in state["services"]:
                own = [self._characteristic(*each) for each in characteristics]
                self._device.add_service(gatt.Service(_uuid(uuid), own))
        await self._device.stop_advertising()
        if state["advertisement"] and not self._connection:
            interval_us, data = state["advertisement"]
            await self._device.start_advertising(
                advertising_interval_min=interval_us / 1000,
                advertising_interval_max=interval_us / 1000,
            )
            # Bumble's controller never sends a scan response, so that rides along.
            self._controller.le_legacy_advertiser.advertising_data = bytes.fromhex(data)

    def _characteristic(self, handle: int, uuid: str, flags: int) -> gatt.Characteristic[bytes]:
        async def read(connection: Connection) -> bytes:
            if not flags & _READ:
                raise att.ATT_Error(att.ErrorCode.READ_NOT_PERMITTED)
            await self._check_security(connection, flags >> _READ_SECURITY_SHIFT)
            return bytes.fromhex(await self._call("read", handle))

        async def write(connection: Connection, data: bytes) -> None:
            if not flags & _WRITE_ANY:
                raise att.ATT_Error(att.ErrorCode.WRITE_NOT_PERMITTED)
            await self._check_security(connection, flags >> _WRITE_SECURITY_SHIFT)
            if not await self._passes("write", data):
                raise asyncio.CancelledError
            await self._call("write", handle, data.hex())

        self._characteristics[handle] = gatt.Characteristic(
            _uuid(uuid),
            gatt.Characteristic.Properties(flags & 0xFF),
            att.Attribute.READABLE | att.Attribute.WRITEABLE,
            att.AttributeValue(read, write),
        )
        return self._characteristics[handle]

    async def _check_security(self, connection: Connection, wanted: int) -> None:
        unencrypted = wanted & 3 and not connection.is_encrypted
        if unencrypted and await self.keys.knows(str(connection.peer_address)):
            raise att.ATT_Error(att.ErrorCode.INSUFFICIENT_ENCRYPTION)
        if unencrypted or (wanted & 2 and not self._authenticated):
            raise att.ATT_Error(att.ErrorCode.INSUFFICIENT_AUTHENTICATION)

    def _pairing_config(self, connection: Connection) -> PairingConfig:
        state = self._state
        return PairingConfig(
            sc=state["le_secure"],
            mitm=state["mitm"],
            bonding=state["bond"],
            delegate=_Pairing(self, connection, state["io"]),
            identity_address_type=PairingConfig.AddressType.RANDOM,
        )

    def _on_connection(self, connection: Connection) -> None:
        self._connection = connection
        self._authenticated = self._dropping = False
        self._key_bytes = 0
        self._handle = next(self._numbers) % 1000 + 1  # never 0, which firmware must not assume
        self._tell(
            "connect", self._handle, 1 if self._short_of_buffers() else _NOTIFICATION_BUFFERS
        )
        connection.on(connection.EVENT_DISCONNECTION, self._on_disconnection)
        connection.on(connection.EVENT_CONNECTION_ENCRYPTION_CHANGE, self._on_encryption)
        connection.on(
            connection.EVENT_CONNECTION_ATT_MTU_UPDATE,
            lambda: self._tell("event", _MTU, connection.att_mtu),
        )
        for event in (connection.EVENT_PAIRING, connection.EVENT_PAIRING_FAILURE):
            connection.on(event, lambda _: self._report_security())

    def _on_encryption(self) -> None:
        assert self._connection
        session = self._device.smp_manager.sessions.get(self._connection.handle)
        # NimBLE never takes authentication back, and reports a pairing only after its keys.
        if session and session.preq:
            self._authenticated |= session.pairing_method != smp.PairingMethod.JUST_WORKS
            self._key_bytes = session.preq[4]
        else:
            self._authenticated |= self.keys.last_was_authenticated
            self._key_bytes = 16
            self._report_security()

    def _report_security(self) -> None:
        """MicroPython passes on the link's state, and not whether the attempt succeeded."""
        self._stop_timing()
        encrypted = int(self._key_bytes > 0)
        state = encrypted, int(self._authenticated), encrypted, self._key_bytes
        self._tell("event", _ENCRYPTION, *state)

    def _on_disconnection(self, _reason: int) -> None:
        self._stop_timing()
        self._connection = None
        for waiting in self._waiting.values():
            waiting.cancel()
        self._waiting.clear()
        if self._handle:
            self._tell("disconnect", self._handle)


def _uuid(little_endian_hex: str) -> core.UUID:
    return core.UUID.from_bytes(bytes.fromhex(little_endian_hex))
