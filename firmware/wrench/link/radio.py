"""The Bluetooth stack: its services, its keys and its event handler.

The handler runs on the stack's own small task, at any moment, and one exception would
unregister it. So it only takes notes, allocating nothing unless the user is pairing.
"""

import bluetooth
from machine import unique_id

from boltcore import VERSION
from boltcore.compat import const
from boltcore.formats.packing import pack, unpack
from wrench.store.files import Damaged, load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NOBODY = const(-1)
FIRST_REQUEST_BYTES = const(32)
OUR_KEY = const(1)

_CONNECT = const(1)
_DISCONNECT = const(2)
_WRITE = const(3)
_MTU = const(21)
_ENCRYPTION = const(28)
_GET_SECRET = const(29)
_SET_SECRET = const(30)
_PASSKEY = const(31)

_READ = const(0x0002)
_WRITE_AUTHENTICATED = const(0x3008)
_NOTIFY = const(0x0010)
_DISPLAY_ONLY = const(0)
_KEY_BYTES = const(16)
_PREFERRED_MTU = const(247)
_ADVERTISING_US = const(250_000)


def _uuid(number: int) -> "Any":
    return bluetooth.UUID("e7b0%04x-5d1c-4f6a-9b38-c41a7e2d90f5" % number)


class Radio:
    def __init__(self) -> None:
        self.connection = NOBODY
        self.ended = True  # a connection has ended, and nothing is advertising yet
        self.begun = False
        self.mtu = 23
        self.trusted = False  # encrypted, with a key that a passkey vouched for
        self.refused = False  # pairing or encryption was tried and fell short of that
        self.written = False
        self.passkey_action = 0
        self.enrolling = False  # the screen shows this connection's passkey
        self.vouched = False  # and the PC has proved that it knows it
        self.keys_bypassed = False  # this build of the stack keeps its keys to itself
        self.key_served = False  # the stack has asked for this PC's key, and got it
        # [type, key, value]. A negative type marks one that the stack has asked to delete.
        self.secrets: list[Any] = []
        self.bonds_damaged = False
        try:
            self.secrets = unpack(load("bonds") or pack([]))
        except Damaged:
            self.bonds_damaged = True
        self.saved_secrets = len(self.secrets)
        self.name = "Evenbolt-" + unique_id()[-2:].hex().upper()

        ble: Any = bluetooth.BLE()  # the stubs have several of its signatures wrong
        self.ble = ble
        ble.irq(self._on_event)
        self.enrolling = True  # the stack makes its own identity key as it starts
        ble.active(True)
        self.enrolling = False
        ble.config(gap_name=self.name, mtu=_PREFERRED_MTU, io=_DISPLAY_ONLY)
        ble.config(bond=True, mitm=True, le_secure=True)
        standard = bluetooth.UUID
        own, battery, information = ble.gatts_register_services(
            (
                (_uuid(1), ((_uuid(2), _WRITE_AUTHENTICATED), (_uuid(3), _NOTIFY))),
                (standard(0x180F), ((standard(0x2A19), _READ),)),
                (standard(0x180A), [(standard(n), _READ) for n in (0x2A24, 0x2A25, 0x2A26)]),
            )
        )
        self.requests, self.replies = own
        self.battery_level = battery[0]
        for handle, text in zip(information, ("Evenbolt", unique_id().hex(), VERSION)):
            ble.gatts_write(handle, text.encode())

    def advertise(self) -> None:
        """Undo what the last connection left behind, and wait for the next."""
        del self.secrets[self.saved_secrets :]
        for secret in self.secrets:
            secret[0] = abs(secret[0])
        self.ble.gatts_set_buffer(self.requests, FIRST_REQUEST_BYTES, True)
        self.written = self.refused = self.key_served = False
        self.passkey_action = 0
        self.mtu = 23
        name = self.name.encode()
        self.ble.gap_advertise(
            _ADVERTISING_US,
            b"\x02\x01\x06\x11\x07" + bytes(_uuid(1)),
            resp_data=bytes((len(name) + 1, 0x09)) + name,
        )

    def _on_event(self, event: int, data: "Any") -> "Any":
        if event == _WRITE:
            self.written = True
        elif event == _CONNECT:
            self.connection = data[0]
            self.begun = True
        elif event == _DISCONNECT:
            self.connection = NOBODY
            self.trusted = self.enrolling = False
            self.ended = True
        elif event == _MTU:
            self.mtu = data[1]
        elif event == _ENCRYPTION:
            known = self.enrolling or self.key_served or self.keys_bypassed
            self.trusted = bool(known and data[1] and data[2] and data[4] == _KEY_BYTES)
            self.refused = not self.trusted
            self.vouched = self.trusted and self.enrolling
        elif event == _PASSKEY:
            self.passkey_action = data[1]
        elif event == _GET_SECRET:
            secret = self._find(data[0], data[2], data[1])
            if secret and data[0] == OUR_KEY:
                self.key_served = True
            return secret and secret[2]
        elif event == _SET_SECRET:
            return self._set_secret(data[0], data[1], data[2])
        return None

    def _find(self, kind: int, key: "Any", index: int = 0) -> "Any":
        for secret in self.secrets:
            if secret[0] == kind:
                if index == 0 if key is None else secret[1] == key:
                    return secret
                index -= 1
        return None

    def _set_secret(self, kind: int, key: "Any", value: "Any") -> bool:
        # The stack retries for ever if it is refused, so a stranger's changes seem to succeed.
        old = self._find(kind, key)
        if old:
            old[0] = -kind
        if value is None:
            return old is not None
        if self.enrolling:
            try:
                self.secrets.append([kind, bytes(key), bytes(value)])
            except MemoryError:
                self.refused = True
        return True


def start_radio() -> "Radio | None":
    """Call this first: the stack needs memory that a grown heap would have taken."""
    try:
        return Radio()
    except (ImportError, OSError):
        return None  # the wrench works without, and syncs over USB
