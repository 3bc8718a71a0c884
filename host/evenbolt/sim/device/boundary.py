"""Tells the firmware's instructions from the stand-ins', for counting jumps or for callgrind."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_ABSENT: "Any" = object()
_DUMP_STATS = 0x43540000
_TOGGLE_COLLECT = 0x43540002
# i386: xor edx,edx; the four rotations and the exchange that valgrind takes as a request; ret.
_REQUEST_CODE = b"\x31\xd2\xc1\xc7\x03\xc1\xc7\x0d\xc1\xc7\x1d\xc1\xc7\x13\x87\xdb\xc3"
_READ_WRITE_EXECUTE, _PRIVATE_ANONYMOUS = 7, 0x22

depth = 1  # 0 while the firmware runs
crossings = 0
_toggle: "Any" = None
dump: "Any" = None


def leave() -> None:
    global depth, crossings
    depth += 1
    if _toggle and depth == 1:
        _toggle()
        crossings += 1


def resume() -> None:
    global depth
    depth -= 1
    if _toggle and not depth:
        _toggle()


def _finish(standin: "Any", a: "Any", b: "Any", c: "Any", d: "Any") -> "Any":
    try:
        if b is _ABSENT:
            return standin() if a is _ABSENT else standin(a)
        if c is _ABSENT:
            return standin(a, b)
        return standin(a, b, c) if d is _ABSENT else standin(a, b, c, d)
    finally:
        resume()


def wrapped(standin: "Any") -> "Any":
    """The same function of up to four arguments, with the boundary marked."""

    # Any larger, and its frame would come from the heap, at the firmware's expense.
    def call(
        a: "Any" = _ABSENT, b: "Any" = _ABSENT, c: "Any" = _ABSENT, d: "Any" = _ABSENT
    ) -> "Any":
        leave()
        return _finish(standin, a, b, c, d)

    return call


def wrapped_lightly(standin: "Any") -> "Any":
    """For locking the heap: a frame taken on one side of the lock would count as allocated."""

    def call() -> "Any":
        leave()
        result = standin()
        resume()
        return result

    return call


def mark(owner: object, names: str, wrap: "Any" = wrapped) -> None:
    for name in names.split():
        setattr(owner, name, wrap(getattr(owner, name)))


def _client_request(number: int) -> "Callable[[], None]":
    """A native function that makes this request of valgrind, and does nothing without it."""
    ffi, uctypes = __import__("ffi"), __import__("uctypes")
    mmap = ffi.open("libc.so.6").func("p", "mmap", "piiiii")
    address = mmap(0, 4096, _READ_WRITE_EXECUTE, _PRIVATE_ANONYMOUS, -1, 0) & 0xFFFFFFFF
    code = struct.pack("<BI", 0xB8, address + 64) + _REQUEST_CODE  # mov eax, the request
    page = uctypes.bytearray_at(address, 128)
    page[: len(code)] = code
    page[64:68] = struct.pack("<I", number)
    request: Callable[[], None] = ffi.func("v", address, "")
    return request


def connect_callgrind() -> None:
    """The first two dumps give the cost of a crossing: 100 of them, then 100 native calls."""
    global _toggle, dump, crossings
    _toggle, dump = _client_request(_TOGGLE_COLLECT), _client_request(_DUMP_STATS)
    for function in (wrapped(abs), abs):
        resume()
        for _ in range(100):
            function(1)
        leave()
        dump()
    crossings = 0
