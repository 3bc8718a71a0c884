"""Charges the firmware's computation to the clock, and keeps its heap apart from the stand-ins'."""

import micropython
from device import boundary, clock, costs, heap, wire
from device.config import config
from device.pipe import emit, frame, tally
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_micropython: "Any" = micropython
_allocated_by_all: "Callable[[], int]" = _micropython.mem_current
_COUNT_MASK = const(0x3FFFFFFF)
# A large function keeps its locals on the heap while it runs. That is not work to charge for.
_CALL_FRAMES_BYTES = const(2048)
_lock_heap: bool = config["lock_heap"]
_track_heap: bool = config["track_heap"]
_count_branches: bool = config["count_branches"]
_byte_instructions = (
    costs.BRANCH_MODE_BYTE_INSTRUCTIONS if _count_branches else costs.ALLOCATED_BYTE_INSTRUCTIONS
)

loaded = 0  # this pass began under load
_looked = False
branches = pass_reads = 0
_pass_start_us = 0
_pass_instructions = 0
_charged_mark = _idle_mark = _foreign_bytes = _entry_mark = _loaded_since_idle = 0
_locked = _was_locked = False
_depth = 1  # of `outside`; the stand-ins are still loading
_lock_depth = _firmware_locks = _lock_mark = 0
pass_observer: "Callable[[int], None] | None" = None


def _compute(instructions: int) -> None:
    global _pass_instructions
    if _pass_instructions < _COUNT_MASK >> 1:  # a larger number would allocate
        _pass_instructions += instructions
    tally[wire.INSTRUCTIONS] += instructions
    clock.spend(instructions // 100 * costs.NS_PER_INSTRUCTION // 10)


def charge(instructions: int) -> None:
    """Charge an entry of the table, unless branches are being counted instead."""
    if not _count_branches:
        _compute(instructions)


def _allocated() -> int:
    """A wrapping count of the bytes that the firmware has allocated and not itself freed."""
    return (_allocated_by_all() & _COUNT_MASK) - _foreign_bytes & _COUNT_MASK


def _since(mark: int) -> int:
    grown = _allocated() - mark & _COUNT_MASK
    return grown if grown < _COUNT_MASK >> 1 else 0


def settle(from_bytes: int = _CALL_FRAMES_BYTES) -> None:
    """Charge for what the firmware has allocated and executed since it was last charged."""
    global _charged_mark, branches
    if _depth:
        return
    size = _since(_charged_mark)
    if size > from_bytes and not _counts_are_void():
        _charged_mark = _allocated()
        if _track_heap:
            collect()
        _compute(size // heap.WORD_SCALE * _byte_instructions)
    if branches:
        count, branches = branches, 0
        _compute(count * costs.BRANCH_INSTRUCTIONS)


def _counts_are_void() -> bool:
    """MicroPython also counts the call frames that a locked heap refused."""
    micropython.heap_lock()
    return bool(_micropython.heap_unlock() or _was_locked)


def fall_idle() -> None:
    """A loop always sleeps at the same depth, so only here is its allocation known exactly."""
    global _idle_mark, _charged_mark, _loaded_since_idle, _was_locked
    if _depth:
        return
    mark = _allocated()
    if mark != _idle_mark:
        if _loaded_since_idle and frame[wire.LOADED] and not _counts_are_void():
            tally[wire.LOADED_ALLOCATION_BYTES] += _since(_idle_mark)
        settle(0)
        _idle_mark = _charged_mark = _allocated()
    _loaded_since_idle = frame[wire.LOADED]
    _was_locked = _locked
    end_pass()


def look_for_sample() -> None:
    """A pass of the firmware's loop lasts until it sleeps, or looks for a sample once more."""
    global _looked
    if _looked:
        end_pass()
        begin_pass()
    _looked = True


def end_pass() -> None:
    global _looked
    _looked = False
    if branches or _track_heap or pass_observer:
        settle()
    charge(costs.PASS_INSTRUCTIONS)
    if pass_observer:
        pass_observer(_pass_instructions)
    duration_us = clock.now_us - _pass_start_us
    tally[wire.PASSES] += 1
    if duration_us > tally[wire.LONGEST_PASS_US]:
        tally[wire.LONGEST_PASS_US] = duration_us
    if loaded:
        if duration_us > tally[wire.LONGEST_LOADED_PASS_US]:
            tally[wire.LONGEST_LOADED_PASS_US] = duration_us
        if _pass_instructions > tally[wire.LONGEST_LOADED_PASS_INSTRUCTIONS]:
            tally[wire.LONGEST_LOADED_PASS_INSTRUCTIONS] = _pass_instructions


def begin_pass() -> None:
    global loaded, _pass_start_us, _pass_instructions, pass_reads
    _pass_start_us = clock.now_us
    _pass_instructions = pass_reads = 0
    loaded = frame[wire.LOADED]
    if _lock_heap and not _depth:
        _set_lock(bool(loaded))


def _set_lock(wanted: bool) -> None:
    global _locked, _was_locked
    if wanted and not _locked:
        micropython.heap_lock()
    elif _locked and not wanted:
        micropython.heap_unlock()
    _locked = wanted
    _was_locked = _was_locked or wanted


def firmware_locks() -> None:
    global _firmware_locks, _lock_mark
    if not _firmware_locks:
        settle()  # or a page would reach the glass before the work behind it is paid for
        _lock_mark = _allocated()
    _firmware_locks += 1
    micropython.heap_lock()


def firmware_unlocks() -> int:
    """Nothing was allocated under the lock, whatever MicroPython has counted."""
    global _firmware_locks, _foreign_bytes
    _firmware_locks -= 1
    micropython.heap_unlock()
    if not _firmware_locks:
        _foreign_bytes = (_allocated_by_all() & _COUNT_MASK) - _lock_mark & _COUNT_MASK
    return _firmware_locks


def _rebase(previous_us: int) -> None:
    global _pass_start_us
    _pass_start_us = max(_pass_start_us - previous_us, -wire.NEVER_US)


def _unlock() -> int:
    """Lift every heap lock, and return how many there were."""
    micropython.heap_lock()
    depth: int = _micropython.heap_unlock()
    for _ in range(depth):
        micropython.heap_unlock()
    return depth


def _relock(depth: int) -> None:
    for _ in range(depth):
        micropython.heap_lock()


class _Outside:
    """Within this, stand-ins may allocate, and nothing is charged to the firmware."""

    def __enter__(self) -> None:
        global _depth, _lock_depth, _entry_mark
        boundary.leave()
        if not _depth:
            _entry_mark = _allocated()
            _lock_depth = _unlock()
        _depth += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        global _depth, _foreign_bytes
        _depth -= 1
        if not _depth:
            _relock(_lock_depth)
            _foreign_bytes = (_allocated_by_all() & _COUNT_MASK) - _entry_mark & _COUNT_MASK
        boundary.resume()


outside = _Outside()


def call_firmware(handler: "Callable[[Any, Any], Any]", first: "Any", second: "Any") -> "Any":
    """From `outside`, call back into the firmware, on its own account."""
    global _depth
    depth, boundary_depth = _depth, boundary.depth
    if not depth:
        return handler(first, second)
    _depth = boundary.depth = 1
    outside.__exit__(None, None, None)
    try:
        return handler(first, second)
    finally:
        outside.__enter__()
        _depth, boundary.depth = depth, boundary_depth


heap_bytes = heap.firmware_bytes
WORD_SCALE = heap.WORD_SCALE


def collect() -> int:
    """Collect at no cost in time, and report the firmware's live bytes."""
    with outside:
        heap.collect()
    size = heap_bytes()
    emit(wire.HEAP, clock.now_us, size)
    return size


def _count_branch(_: object) -> None:
    """MicroPython runs one scheduled callback at each jump, so this one counts them."""
    global branches
    if not boundary.depth:
        branches += 1
    micropython.schedule(_count_branch, None)


def start() -> None:
    """The stand-ins are loaded: from here on, the heap and the time are the firmware's."""
    global _charged_mark, _idle_mark, _depth
    clock.opening.append(_rebase)
    heap.hand_over(_allocated_by_all)
    _charged_mark = _idle_mark = _allocated()
    _depth = 0
    boundary.resume()
    if _count_branches:
        _count_branch(None)
