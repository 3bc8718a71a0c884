"""Admitting a PC by passkey, and keeping the keys. Loaded only for that."""

import os

from boltcore.compat import const
from boltcore.formats.packing import pack
from wrench.link import PAIRING_DONE, PAIRING_FAILED, PAIRING_UNSAVED
from wrench.link.radio import NOBODY, OUR_KEY
from wrench.store import StoreFull
from wrench.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.link import Link
    from wrench.link.radio import Radio
    from wrench.store import Store

_SHOW_PASSKEY = const(3)
_PEER_KEY = const(2)
_MAX_PC_KEYS = const(8)  # two for each PC
_PAIRING_MS = const(180_000)
_KEYS_MS = const(2000)


def save_bonds(radio: "Radio", store: "Store", pc_keys: int = _MAX_PC_KEYS) -> bool:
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
    def __init__(self, link: "Link", radio: "Radio") -> None:
        self._link = link
        self._radio = radio
        self._waiting_ms = ticks_ms()

    def step(self, now_ms: int) -> int:
        """Returns the state in which the pairing has ended, or 0."""
        link, radio = self._link, self._radio
        waited_ms = ticks_diff(now_ms, self._waiting_ms)
        if radio.passkey_action == _SHOW_PASSKEY and radio.connection != NOBODY:
            return self._show_passkey()
        if link.passkey is None:
            return PAIRING_FAILED if waited_ms > _PAIRING_MS else 0
        if radio.refused or not radio.vouched:
            self._waiting_ms = now_ms
            return PAIRING_FAILED if radio.refused or not radio.enrolling else 0
        if len(radio.secrets) >= radio.saved_secrets + 2:
            return PAIRING_DONE if save_bonds(radio, link.device.store) else PAIRING_UNSAVED
        # Some versions of the stack report the encryption before the keys.
        if waited_ms < _KEYS_MS and not radio.ended:
            return 0
        if radio.key_served:
            return PAIRING_FAILED  # which looks like success where an older key secures the link
        radio.keys_bypassed = True
        return PAIRING_UNSAVED

    def _show_passkey(self) -> int:
        link, radio = self._link, self._radio
        radio.passkey_action = 0
        if link.passkey is not None:
            return PAIRING_FAILED  # one guess for each opening
        link.passkey = int.from_bytes(os.urandom(6), "little") % 1_000_000
        radio.trusted = radio.vouched = False
        radio.enrolling = True
        self._waiting_ms = ticks_ms()
        try:
            radio.ble.gap_passkey(radio.connection, _SHOW_PASSKEY, link.passkey)
        except OSError:
            return PAIRING_FAILED
        return 0
