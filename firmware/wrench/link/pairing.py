"""Admitting a PC by passkey, and keeping the keys."""

import os

from boltcore.compat import const
from boltcore.formats.packing import pack
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.link.radio import NOBODY, OUR_KEY, Radio
from wrench.store.files import StoreFull
from wrench.store.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PAIRING_CLOSED = const(0)
PAIRING_OPEN = const(1)  # waiting for a PC; `passkey` appears when one asks
PAIRING_DONE = const(2)
PAIRING_FAILED = const(3)  # a wrong passkey, a PC that could not take one, or none in time
PAIRING_UNSAVED = const(4)  # done, but not in flash: power-off may end it

_SHOW_PASSKEY = const(3)
_PEER_KEY = const(2)
_MAX_PC_KEYS = const(8)  # two for each PC
_PAIRING_MS = const(180_000)
_KEYS_MS = const(2000)


def save_bonds(radio: Radio, store: Store, pc_keys: int = _MAX_PC_KEYS) -> bool:
    """Accept the stack's changes, and keep the latest PCs' keys. False if the flash is full."""
    kept: list[Any] = []
    for secret in reversed(radio.secrets):
        if secret[0] in (OUR_KEY, _PEER_KEY):
            pc_keys -= 1
            if pc_keys >= 0:
                kept.insert(0, secret)
        elif secret[0] > 0:
            kept.insert(0, secret)
    radio.secrets = kept
    radio.saved_secrets = len(kept)
    try:
        store.save("bonds", pack(kept))
    except StoreFull:
        return False  # the keys last until power-off, which is enough to sync and make room
    return True


class Pairing:
    def __init__(self, radio: Radio, store: Store) -> None:
        self.passkey: int | None = None
        self._store = store
        self._radio = radio
        self._waiting_ms = ticks_ms()

    def step(self, now_ms: int) -> int:
        """Returns the state in which the pairing has ended, or 0."""
        radio = self._radio
        waited_ms = ticks_diff(now_ms, self._waiting_ms)
        if radio.passkey_action == _SHOW_PASSKEY and radio.connection != NOBODY:
            return self._show_passkey()
        if self.passkey is None:
            return PAIRING_FAILED if waited_ms > _PAIRING_MS else 0
        if radio.refused or not radio.vouched:
            self._waiting_ms = now_ms
            return PAIRING_FAILED if radio.refused or not radio.enrolling else 0
        if len(radio.secrets) >= radio.saved_secrets + 2:
            return PAIRING_DONE if save_bonds(radio, self._store) else PAIRING_UNSAVED
        # Some versions of the stack report the encryption before the keys.
        if waited_ms < _KEYS_MS and not radio.ended:
            return 0
        if radio.key_served:
            return PAIRING_FAILED  # which looks like success where an older key secures the link
        radio.keys_bypassed = True
        return PAIRING_UNSAVED

    def _show_passkey(self) -> int:
        radio = self._radio
        radio.passkey_action = 0
        if self.passkey is not None:
            return PAIRING_FAILED  # one guess for each opening
        self.passkey = int.from_bytes(os.urandom(6), "little") % 1_000_000
        radio.trusted = radio.vouched = False
        radio.enrolling = True
        self._waiting_ms = ticks_ms()
        try:
            radio.ble.gap_passkey(radio.connection, _SHOW_PASSKEY, self.passkey)
        except OSError:
            return PAIRING_FAILED
        return 0
