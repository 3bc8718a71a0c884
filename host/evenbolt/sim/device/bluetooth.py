"""Stands in for `bluetooth` on NimBLE, as a peripheral. Its Bumble half is evenbolt.sim.radio.

As on the chip: long writes and notifications are cut short without a word, a notification goes
to whoever is connected, and one exception unregisters the handler.
"""

import json
import sys
from errno import EALREADY, EINVAL, ENODEV, ENOMEM

from device import channel, clock, meter
from device.config import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ENOTCONN = 128
_CONNECT, _DISCONNECT, _WRITE, _READ_REQUEST, _MTU = 1, 2, 3, 4, 21
_GET_SECRET, _SET_SECRET = 29, 30
_IDENTITY_SECRET = 10
_DEFAULT_VALUE_BYTES = 20
_ADVERTISEMENT_BYTES = 31
_FIRST_HEAP_BYTES = 56 * 1024  # past this the heap has grown into the stack's memory
_HANDLER_US = 2000  # only flash or an import takes longer, and neither fits the handler's stack
_NOTIFY_US = 150
_START_US = 250_000


class UUID(bytes):
    """Little-endian, as its buffer is on the chip."""

    def __init__(self, value: "int | str") -> None:
        if isinstance(value, int):
            raw = value.to_bytes(2, "little")
        else:
            raw = bytes(reversed(bytes.fromhex(value.replace("-", ""))))
        if len(raw) not in (2, 16):
            raise ValueError("invalid UUID")
        super().__init__(raw)  # type: ignore[call-arg]


class _Value:
    def __init__(self, size: int = _DEFAULT_VALUE_BYTES, append: bool = False) -> None:
        self.buffer = bytearray(size)  # on the firmware's heap, as on the chip
        self.size = 0
        self.append = append


class _Stack:
    def __init__(self) -> None:
        self._active = False
        self._handler: Any = None
        self._values: dict[int, _Value] = {}
        self._connection = -1
        self._mtu = 23
        self._free_buffers = 0
        self._hanging_up = False
        self._state: dict[str, Any] = {
            "gap_name": "MPY ESP32",
            "mtu": 256,
            "io": 3,
            "bond": False,
            "mitm": False,
            "le_secure": False,
            "services": [],
            "advertisement": None,
        }
        channel.listen("ble", self._receive)

    def irq(self, handler: "Any") -> None:
        self._handler = handler

    def active(self, state: "bool | None" = None) -> bool:
        if state and not self._active:
            with meter.outside:
                if meter.collect() > _FIRST_HEAP_BYTES * meter.WORD_SCALE:
                    print("Guru Meditation Error: no memory for the Bluetooth controller")
                    clock.halt("reset")
                if self._event(_GET_SECRET, _IDENTITY_SECRET, 0, memoryview(b"irk")) is None:
                    key = memoryview((config["seed"] + 1).to_bytes(16, "little"))
                    self._event(_SET_SECRET, _IDENTITY_SECRET, memoryview(b"irk"), key)
            clock.spend(_START_US)
        elif state is not None and not state:
            self._state["advertisement"] = None
            self._tell("off")
        if state is not None:
            self._active = state
        return self._active

    def config(self, name: "str | None" = None, **settings: "Any") -> "Any":
        for key in [name] if name else settings:
            if key not in ("gap_name", "mtu", "io", "bond", "mitm", "le_secure"):
                raise ValueError("unknown config param")
            if key == "mtu":
                self._need_active()
        self._state.update(settings)
        return self._state[name] if name else None

    def gatts_register_services(self, services: "Any") -> "tuple[tuple[int, ...], ...]":
        self._need_active()
        self._values.clear()
        handles = []
        handle = 14
        for _, characteristics in services:
            own = [handle + 3 * place for place in range(len(characteristics))]
            handle = own[-1] + 4
            handles.append(tuple(own))
            for each in own:
                self._values[each] = _Value()
        with meter.outside:
            self._state["services"] = [
                [uuid.hex(), [[each, c[0].hex(), c[1]] for each, c in zip(own, characteristics)]]
                for own, (uuid, characteristics) in zip(handles, services)
            ]
        return tuple(handles)

    def gap_advertise(
        self, interval_us: "int | None", adv_data: bytes = b"", *, resp_data: bytes = b""
    ) -> None:
        self._need_active()
        if max(len(adv_data), len(resp_data)) > _ADVERTISEMENT_BYTES:
            raise OSError(-18)  # the controller's "invalid parameters"
        with meter.outside:
            self._state["advertisement"] = interval_us and [
                interval_us,
                (adv_data + resp_data).hex(),
            ]
            self._tell("state", self._state)

    def gap_disconnect(self, connection: int) -> bool:
        if connection != self._connection:
            return False
        if self._hanging_up:
            raise OSError(EALREADY)
        self._hanging_up = True
        self._tell("disconnect")
        return True

    def gap_passkey(self, connection: int, action: int, passkey: int) -> None:
        self._need_connection(connection)
        if action not in (2, 3, 4) or not 0 <= passkey <= 999_999:
            raise OSError(EINVAL)
        self._tell("passkey", passkey)

    def gatts_set_buffer(self, handle: int, size: int, append: bool = False) -> None:
        self._value(handle)
        self._values[handle] = _Value(size, append)

    def gatts_read(self, handle: int) -> bytes:
        value = self._value(handle)
        data = bytes(memoryview(value.buffer)[: value.size])
        if value.append:
            value.size = 0
        return data

    def gatts_write(self, handle: int, data: bytes) -> None:
        value = self._value(handle)
        value.buffer[: len(data)] = data
        value.size = len(data)

    def gatts_notify(self, connection: int, handle: int, data: bytes) -> None:
        self._need_connection(connection)
        clock.spend(_NOTIFY_US)
        if self._free_buffers <= 0:
            raise OSError(ENOMEM)
        self._free_buffers -= 1
        with meter.outside:
            channel.send("ble-notify", bytes((handle,)) + data[: self._mtu - 3])

    def _need_active(self) -> None:
        if not self._active:
            raise OSError(ENODEV)

    def _need_connection(self, connection: int) -> None:
        self._need_active()
        if connection != self._connection or connection < 0:
            raise OSError(_ENOTCONN)

    def _value(self, handle: int) -> _Value:
        self._need_active()
        if handle not in self._values:
            raise OSError(EINVAL)
        return self._values[handle]

    def _tell(self, *message: "Any") -> None:
        with meter.outside:
            channel.send("ble", json.dumps(message).encode())

    def _run_handler(self, event: int, data: "Any") -> "Any":
        # A heap lock belongs to its task, so only the bench's own, under load, holds here.
        locks = 0 if meter.loaded else meter._unlock()
        try:
            return self._handler(event, data)
        finally:
            meter._relock(locks)

    def _event(self, event: int, *data: "Any") -> "Any":
        if self._handler is None:
            return None
        started_ms = clock.ticks_ms()
        try:
            result = meter.call_firmware(self._run_handler, event, data)
            if (clock.ticks_ms() - started_ms & clock.TICKS_MAX) * 1000 > _HANDLER_US:
                raise RuntimeError("maximum recursion depth exceeded")
            return result
        except Exception as error:
            print("Unhandled exception in IRQ callback handler")
            sys.print_exception(error)
            self._handler = None
            return None

    def _receive(self, payload: bytes) -> None:
        ticket, name, arguments = json.loads(payload)
        result = getattr(self, "_on_" + name)(*arguments)
        if ticket:
            self._tell("result", ticket, result)

    def _on_describe(self) -> None:
        self._tell("state", self._state)

    def _on_connect(self, connection: int, buffers: int) -> None:
        self._connection, self._free_buffers, self._mtu = connection, buffers, 23
        self._hanging_up = False
        self._state["advertisement"] = None
        self._event(_CONNECT, connection, 1, memoryview(bytes(6)))

    def _on_disconnect(self, connection: int) -> None:
        self._connection = -1
        self._event(_DISCONNECT, connection, 1, memoryview(bytes(6)))

    def _on_sent(self, count: int) -> None:
        self._free_buffers += count

    def _on_event(self, event: int, *numbers: int) -> None:
        if event == _MTU:
            self._mtu = numbers[0]
        self._event(event, self._connection, *numbers)

    def _on_read(self, handle: int) -> str:
        self._event(_READ_REQUEST, self._connection, handle)
        value = self._values[handle]
        return value.buffer[: value.size].hex()

    def _on_write(self, handle: int, data_hex: str) -> None:
        value = self._values[handle]
        at = value.size if value.append else 0
        data = bytes.fromhex(data_hex)[: len(value.buffer) - at]
        value.size = at + len(data)
        value.buffer[at : value.size] = data
        self._event(_WRITE, self._connection, handle)

    def _on_get_secret(self, kind: int, key_hex: str) -> "str | None":
        value = self._event(_GET_SECRET, kind, 0, memoryview(bytes.fromhex(key_hex)))
        return None if value is None else bytes(value).hex()

    def _on_set_secret(self, kind: int, key_hex: str, value_hex: "str | None") -> bool:
        key = bytearray(bytes.fromhex(key_hex))
        value = bytearray(bytes.fromhex(value_hex or ""))
        view = memoryview(value) if value_hex else None
        done = self._event(_SET_SECRET, kind, memoryview(key), view)
        # The handler's arguments are the stack's own memory, which it reuses.
        key[:], value[:] = bytes(len(key)), bytes(len(value))
        return bool(done)


_stack = _Stack()


def BLE() -> _Stack:
    return _stack
