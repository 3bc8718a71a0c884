"""Finding wrenches and connecting to them through bleak, with messages a workshop can act on."""

import asyncio
import contextlib
import sys
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from typing import Any

from bleak import BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData
from bleak.exc import BleakBluetoothNotAvailableError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from evenbolt.device.link.client import Client, LinkError
from evenbolt.errors import OperationError

SERVICE_UUID, REQUESTS_UUID, REPLIES_UUID = (
    f"e7b0{number:04x}-5d1c-4f6a-9b38-c41a7e2d90f5" for number in (1, 2, 3)
)
SCAN_S = 5.0

_ADAPTER_S = 4.0
_CONNECT_S = 15.0
_PAIRING_S = 90.0
_SILENCE_S = 90.0  # the wrench says nothing during a pull or a probe
_BY_CABLE = "or use a cable with --usb"
_NO_ADAPTER = f"this PC has no Bluetooth adapter; plug one in, {_BY_CABLE}"
_UNAVAILABLE = {
    Reason.NO_BLUETOOTH: _NO_ADAPTER,
    Reason.NO_BLE_CENTRAL_ROLE: f"this PC's adapter lacks Bluetooth LE; plug one in, {_BY_CABLE}",
    Reason.POWERED_OFF: f"Bluetooth is switched off; switch it on, {_BY_CABLE}",
}
_DENIED = f"this program may not use Bluetooth; allow it in the system's settings, {_BY_CABLE}"
_NO_SERVICE = (
    "no Bluetooth adapter is available: the system's Bluetooth service does not answer; "
    f"plug an adapter in and start that service, {_BY_CABLE}"
)
_PAIRING_HINTS = {
    "linux": "a passkey agent must be running: keep 'bluetoothctl' open in another terminal",
    "win32": "on Windows, pair in Settings, Bluetooth, Add device",
}
_SECURITY_WORDS = ("authenticat", "encrypt", "not paired", "notpermitted", "access denied")
_RADIO_ERRORS = (BleakError, OSError, EOFError)


class NotPaired(OperationError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name} is not paired with this PC; choose Settings, Pair a PC on it, "
            "and run 'evenbolt pair'"
        )


class HungUp(LinkError):
    """At the first request. A system that lacks the key tries to pair, and the wrench declines."""


@dataclass(frozen=True)
class Adapter:
    """The system's Bluetooth, unless options for bleak name another backend."""

    scanner_options: dict[str, Any] = field(default_factory=dict)
    client_options: dict[str, Any] = field(default_factory=dict)
    simulated: bool = False


@dataclass(frozen=True)
class Found:
    device: BLEDevice
    name: str
    rssi_dbm: int

    def is_called(self, wanted: str) -> bool:
        """By its name, the four characters that end it, or its address."""
        names = (self.name, self.name.rpartition("-")[2], self.device.address)
        return wanted.casefold() in (name.casefold() for name in names)


async def _start_scanner(adapter: Adapter, on_heard: Any) -> BleakScanner:
    try:
        scanner = BleakScanner(on_heard, [SERVICE_UUID], **adapter.scanner_options)
        await asyncio.wait_for(scanner.start(), _ADAPTER_S)
    except BleakBluetoothNotAvailableError as error:
        other = _NO_SERVICE if error.reason == Reason.UNKNOWN else _DENIED
        raise OperationError(_UNAVAILABLE.get(error.reason, other)) from None
    except _RADIO_ERRORS as error:
        detail = f" ({error})" if isinstance(error, BleakError) else ""
        raise OperationError(_NO_SERVICE + detail) from None
    return scanner


async def scan(adapter: Adapter, wanted: str | None = None, seconds: float = SCAN_S) -> list[Found]:
    """The wrenches in range, nearest first. With `wanted`, that one, as soon as it is heard."""
    found: dict[str, Found] = {}
    enough = asyncio.Event()

    def on_heard(device: BLEDevice, data: AdvertisementData) -> None:
        wrench = Found(device, data.local_name or device.name or device.address, data.rssi)
        if wanted is None or wrench.is_called(wanted):
            found[device.address] = wrench
            if wanted or adapter.simulated:
                # On the virtual link, all that advertise are heard within one interval.
                asyncio.get_running_loop().call_later(0 if wanted else 0.5, enough.set)

    scanner = await _start_scanner(adapter, on_heard)
    try:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(enough.wait(), seconds)
    finally:
        with contextlib.suppress(*_RADIO_ERRORS):
            await asyncio.wait_for(scanner.stop(), _ADAPTER_S)
    return sorted(found.values(), key=lambda wrench: (-wrench.rssi_dbm, wrench.name))


class GattChannel:
    def __init__(self, adapter: Adapter, wrench: Found) -> None:
        self._name = wrench.name
        self._packets: asyncio.Queue[bytes] = asyncio.Queue()
        self._accepted = False
        self.gatt = BleakClient(
            wrench.device,
            lambda _: self._packets.put_nowait(b""),
            timeout=_CONNECT_S,
            **adapter.client_options,
        )

    def _lost(self) -> LinkError:
        return LinkError(f"lost the link to {self._name}; bring it nearer and try again")

    async def open(self) -> None:
        try:
            await self.gatt.connect()
            await self.gatt.start_notify(REPLIES_UUID, self._on_packet)
        except _RADIO_ERRORS:
            raise LinkError(
                f"could not connect to {self._name}; bring it nearer and try again. If it has "
                "forgotten its PCs, remove it in this PC's Bluetooth settings and pair again"
            ) from None

    def _on_packet(self, _: object, data: bytearray) -> None:
        if data:
            self._packets.put_nowait(bytes(data))

    async def send(self, data: bytes) -> None:
        try:
            requests = self.gatt.services.get_characteristic(REQUESTS_UUID)
            if not requests:
                raise self._lost()
            # Unlike `mtu_size`, this is right on Linux too.
            size = requests.max_write_without_response_size
            for at in range(0, len(data), size):
                await asyncio.wait_for(
                    self.gatt.write_gatt_char(requests, data[at : at + size], response=True),
                    _PAIRING_S,
                )
                self._accepted = True
        except _RADIO_ERRORS as error:
            if any(word in str(error).lower() for word in _SECURITY_WORDS):
                raise NotPaired(self._name) from None
            if not self._accepted:
                raise HungUp(
                    f"{self._name} hung up; bring it nearer, or pair it with 'evenbolt pair'"
                ) from None
            raise self._lost() from None

    async def receive(self) -> bytes:
        try:
            async with asyncio.timeout(_SILENCE_S):
                packet = await self._packets.get()
        except TimeoutError:
            raise LinkError(
                f"{self._name} does not answer while it is pulled, or while it probes a bolt; "
                "finish that step and try again"
            ) from None
        if not packet:
            self._packets.put_nowait(packet)
            raise self._lost()
        return packet


@contextlib.asynccontextmanager
async def open_channel(adapter: Adapter, wrench: Found) -> AsyncIterator[GattChannel]:
    channel = GattChannel(adapter, wrench)
    try:
        await channel.open()
        yield channel
    finally:
        with contextlib.suppress(*_RADIO_ERRORS):
            await asyncio.wait_for(channel.gatt.disconnect(), _ADAPTER_S)


@contextlib.asynccontextmanager
async def connect(adapter: Adapter, wrench: Found) -> AsyncIterator[Client]:
    async with open_channel(adapter, wrench) as channel:
        yield Client(channel, wrench.name, adapter.simulated)


async def pair(adapter: Adapter, wrench: Found) -> None:
    """Pair, and prove it with a request. The system, not this tool, asks for the passkey."""
    platform = "virtual" if adapter.simulated else sys.platform
    async with open_channel(adapter, wrench) as channel:
        try:
            # On Windows bleak can only try Just Works. macOS pairs at the first request.
            if platform not in ("win32", "darwin"):
                await asyncio.wait_for(channel.gatt.pair(), _PAIRING_S)
            await Client(channel, wrench.name).hello()
        except (*_RADIO_ERRORS, NotPaired, LinkError):
            hints = [
                "choose Settings, Pair a PC on the wrench, and type the passkey within 30 s",
                _PAIRING_HINTS.get(platform),
                platform != "virtual"
                and "if this PC lists it already, remove it from the Bluetooth settings first",
            ]
            remedy = "; ".join(hint for hint in hints if isinstance(hint, str))
            raise OperationError(f"pairing with {wrench.name} failed; {remedy}") from None
