"""Bumble's key store, answered by the firmware's secret handlers as NimBLE's would be."""

from collections.abc import Awaitable, Callable
from typing import Any

from bumble.keys import KeyStore, PairingKeys

_OUR_KEY, _PEER_KEY = 1, 2
_RECORD_BYTES = 88  # NimBLE's record for one key; it ignores any other size
_LTK_BYTES = 16
_RETRIES = 20


class StackHung(AssertionError):
    """The firmware refused a request that NimBLE repeats until it succeeds."""


class FirmwareKeys(KeyStore):
    def __init__(self, call: Callable[..., Awaitable[Any]], bypassed: Callable[[], bool]) -> None:
        self._call = call
        self._bypassed = bypassed
        self.held_by_stack: dict[str, PairingKeys] = {}
        self.last_was_authenticated = False

    @staticmethod
    def _key(address: str) -> str:
        return "01" + address.replace(":", "")[:12]

    async def update(self, name: str, keys: PairingKeys) -> None:
        ltk = keys.ltk or keys.ltk_peripheral
        assert ltk
        if self._bypassed():
            self.held_by_stack[name] = PairingKeys(ltk=ltk)
            return
        record = (ltk.value + bytes([ltk.authenticated])).ljust(_RECORD_BYTES, b"\0")
        for kind in (_OUR_KEY, _PEER_KEY):
            if not await self._call("set_secret", kind, self._key(name), record.hex()):
                raise StackHung("a key was refused")

    async def get(self, name: str) -> PairingKeys | None:
        keys = self.held_by_stack.get(name)
        if not self._bypassed():
            record = bytes.fromhex(await self._call("get_secret", _OUR_KEY, self._key(name)) or "")
            if len(record) == _RECORD_BYTES:
                key = PairingKeys.Key(record[:_LTK_BYTES], bool(record[_LTK_BYTES]))
                keys = PairingKeys(ltk=key)
        self.last_was_authenticated = bool(keys and keys.ltk and keys.ltk.authenticated)
        return keys

    async def knows(self, name: str) -> bool:
        if self._bypassed():
            return name in self.held_by_stack
        return bool(await self._call("get_secret", _PEER_KEY, self._key(name)))

    async def delete(self, name: str) -> None:
        """What MicroPython does, unasked, when a known address wants to pair again."""
        self.held_by_stack.pop(name, None)
        for _ in range(_RETRIES):
            if not await self.knows(name):
                return
            for kind in (_OUR_KEY, _PEER_KEY):
                await self._call("set_secret", kind, self._key(name), None)
        raise StackHung("a bond could not be deleted")
