"""A bleak backend on a Bumble device, so that the PC tool's code is the same as with an adapter."""

import asyncio
import contextlib
import uuid
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from typing import Any

from bleak.assigned_numbers import gatt_char_props_to_strs
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient, NotifyCallback
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakDeviceNotFoundError, BleakError, BleakGATTProtocolError
from bumble import att, core, hci
from bumble.device import Advertisement, Connection, Device, Peer
from bumble.pairing import PairingConfig, PairingDelegate

from evenbolt.device.link.ble import Adapter

AskPasskey = Callable[[], Awaitable[int | None]]

_DEMANDS_FOR_A_KEY = (
    att.ErrorCode.INSUFFICIENT_AUTHENTICATION,
    att.ErrorCode.INSUFFICIENT_ENCRYPTION,
)


@dataclass
class Pc:
    """A PC's Bluetooth. With no one to ask for a passkey, it can only try Just Works."""

    device: Device
    ask_passkey: AskPasskey | None = None
    mtu: int = 247
    pairs_unasked: bool = False  # as a system may, when a wrench demands a key that it lacks
    key_bytes: int = 16

    @property
    def adapter(self) -> Adapter:
        return Adapter({"backend": _Scanner, "pc": self}, {"backend": _Client, "pc": self}, True)


def _uuid_text(value: core.UUID) -> str:
    return str(uuid.UUID(bytes=value.uuid_128_bytes[::-1]))


class _Scanner(BaseBleakScanner):
    def __init__(self, callback: Any, uuids: Any, _mode: str, *, pc: Pc, **_: Any) -> None:
        super().__init__(callback, uuids)
        self._device = pc.device

    async def start(self) -> None:
        self.seen_devices = {}
        self._device.on(Device.EVENT_ADVERTISEMENT, self._on_advertisement)
        await self._device.start_scanning()

    async def stop(self) -> None:
        self._device.remove_listener(Device.EVENT_ADVERTISEMENT, self._on_advertisement)
        await self._device.stop_scanning()

    def _on_advertisement(self, heard: Advertisement) -> None:
        kinds = core.AdvertisingData.Type
        services = heard.data.get(kinds.COMPLETE_LIST_OF_128_BIT_SERVICE_CLASS_UUIDS) or []
        uuids = [_uuid_text(service) for service in services]
        if self.is_allowed_uuid(uuids):
            name, address = heard.data.get(kinds.COMPLETE_LOCAL_NAME), str(heard.address)
            data = AdvertisementData(name, {}, {}, uuids, None, heard.rssi, ())
            device = self.create_or_update_device(address, address, name, None, data)
            self.call_detection_callbacks(device, data)


class _Keyboard(PairingDelegate):
    def __init__(self, ask: AskPasskey, key_bytes: int) -> None:
        super().__init__(PairingDelegate.KEYBOARD_INPUT_ONLY, maximum_encryption_key_size=key_bytes)
        self._ask = ask

    async def get_number(self) -> int | None:
        return await self._ask()


@contextlib.contextmanager
def _as_bleak_errors() -> Iterator[None]:
    try:
        yield
    except att.ATT_Error as error:
        raise BleakGATTProtocolError(error.error_code) from None
    except core.BaseBumbleError as error:
        raise BleakError(str(error)) from None
    except asyncio.CancelledError:
        task = asyncio.current_task()
        if task and task.cancelling():
            raise
        raise BleakError("disconnected") from None  # how Bumble ends what was pending


class _Client(BaseBleakClient):
    def __init__(self, target: Any, *, pc: Pc, **options: Any) -> None:
        super().__init__(target, **options)
        self._pc = pc
        self._link: Connection | None = None

    @property
    def _connection(self) -> Connection:
        if not self._link:
            raise BleakError("Not connected")
        return self._link

    @property
    def mtu_size(self) -> int:
        return 23  # as BlueZ says, whatever the truth

    @property
    def is_connected(self) -> bool:
        return self._link is not None

    async def connect(self, pair: bool, **_: Any) -> None:
        try:
            async with asyncio.timeout(self._timeout):
                self._link = await self._pc.device.connect(hci.Address(self.address), timeout=None)
        except TimeoutError:
            raise BleakDeviceNotFoundError(self.address) from None
        self._link.on(Connection.EVENT_DISCONNECTION, self._on_disconnection)
        with _as_bleak_errors():
            peer = Peer(self._link)
            if self._pc.mtu > att.ATT_DEFAULT_MTU:
                await peer.request_mtu(self._pc.mtu)
            await self._discover(peer)
        if pair:
            await self.pair()

    async def _discover(self, peer: Peer) -> None:
        self.services = BleakGATTServiceCollection()
        write_bytes = peer.connection.att_mtu - 3
        for found in await peer.discover_services():
            service = BleakGATTService(found, found.handle, _uuid_text(found.uuid))
            self.services.add_service(service)
            for each in await found.discover_characteristics():
                properties = list(gatt_char_props_to_strs(each.properties))
                self.services.add_characteristic(
                    BleakGATTCharacteristic(
                        each,
                        each.handle,
                        _uuid_text(each.uuid),
                        properties,
                        lambda: write_bytes,
                        service,
                    )
                )

    def _on_disconnection(self, _reason: int) -> None:
        self._link = self.services = None
        if self._disconnected_callback:
            self._disconnected_callback()

    async def disconnect(self) -> None:
        if self._link:
            with contextlib.suppress(BleakError), _as_bleak_errors():
                await self._link.disconnect()

    async def pair(self, *_: Any, **__: Any) -> None:
        ask, keys = self._pc.ask_passkey, self._pc.device.keystore
        if keys and await keys.get(self.address):
            # BlueZ has nothing to do then. A key that fails goes, as its user would remove it.
            with contextlib.suppress(BleakError), _as_bleak_errors():
                if not self._connection.is_encrypted:
                    await self._connection.encrypt()
                return
        self._pc.device.pairing_config_factory = lambda _: PairingConfig(
            mitm=ask is not None,
            delegate=_Keyboard(ask, self._pc.key_bytes) if ask else PairingDelegate(),
            identity_address_type=PairingConfig.AddressType.RANDOM,
        )
        with _as_bleak_errors():
            await self._connection.pair()

    async def unpair(self) -> None:
        assert self._pc.device.keystore
        await self._pc.device.keystore.delete(self.address)

    async def _secured(self, operation: Callable[[], Awaitable[Any]]) -> Any:
        """Like an operating system, encrypt with a stored key when the peer demands it."""
        connection, keys = self._connection, self._pc.device.keystore
        with _as_bleak_errors():
            try:
                return await connection.cancel_on_disconnection(operation())
            except att.ATT_Error as error:
                if connection.is_encrypted or error.error_code not in _DEMANDS_FOR_A_KEY:
                    raise
                if keys and await keys.get(self.address):
                    try:
                        await connection.encrypt()
                    except hci.HCI_Error:
                        raise error from None
                elif self._pc.pairs_unasked:
                    await self.pair()
                else:
                    raise
            return await connection.cancel_on_disconnection(operation())

    async def read_gatt_char(self, characteristic: BleakGATTCharacteristic, **_: Any) -> bytearray:
        return bytearray(await self._secured(characteristic.obj.read_value))

    async def write_gatt_char(
        self, characteristic: BleakGATTCharacteristic, data: Any, response: bool
    ) -> None:
        await self._secured(lambda: characteristic.obj.write_value(bytes(data), response))

    async def start_notify(
        self, characteristic: BleakGATTCharacteristic, callback: NotifyCallback, **_: Any
    ) -> None:
        await self._secured(lambda: characteristic.obj.subscribe(lambda x: callback(bytearray(x))))

    async def stop_notify(self, characteristic: BleakGATTCharacteristic) -> None:
        await self._secured(characteristic.obj.unsubscribe)

    async def read_gatt_descriptor(self, descriptor: Any, **_: Any) -> bytearray:
        raise BleakError("this backend lists no descriptors")

    async def write_gatt_descriptor(self, descriptor: Any, data: Any) -> None:
        raise BleakError("this backend lists no descriptors")
