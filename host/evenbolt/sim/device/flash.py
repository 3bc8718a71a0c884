"""NOR flash under littlefs, kept in a file on the PC so that it outlives every reset."""

from device import channel, clock, costs, flash_times, meter, stack, wire
from device.config import config, draw
from device.pipe import emit, tally
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BLOCK_BYTES = const(4096)
_NOTES_STACK: bool = config["track_heap"]
_ERASED = b"\xff" * BLOCK_BYTES


class Flash:
    """A block device with the extended interface of `esp32.Partition`."""

    def __init__(self) -> None:
        self._file: "Any" = open(config["flash_file"], "r+b")  # noqa: SIM115
        self._blocks: int = self._file.seek(0, 2) // BLOCK_BYTES
        self._cut_in: int = config["cut_in"]
        self._torn: bool = config["cut_torn"]
        channel.listen("cut", self._arm)

    def _arm(self, payload: bytes) -> None:
        self._cut_in, self._torn = int(payload[1:]), payload[:1] == b"T"

    def readblocks(self, block: int, into: "Any", offset: int = 0) -> None:
        self._file.seek(block * BLOCK_BYTES + offset)
        self._file.readinto(into)
        tally[wire.LOADED_FLASH_ACCESSES] += meter.loaded
        if _NOTES_STACK:
            stack.note()
        meter.charge(costs.FLASH_READ_INSTRUCTIONS)
        clock.spend(flash_times.READ_US + len(into) // flash_times.READ_BYTES_PER_US)

    def writeblocks(self, block: int, data: "Any", offset: int) -> None:
        address = block * BLOCK_BYTES + offset
        cut = self._begin(0, flash_times.PROGRAM_US + flash_times.PROGRAM_US_PER_BYTE * len(data))
        with meter.outside:
            self._file.seek(address)
            cells = bytearray(self._file.read(len(data)))
            size = draw(len(data)) if cut else len(data)
            if cut:
                cells[size] &= data[size] | draw(256)
            if size == len(data) and cells == _ERASED[:size]:
                cells = data
            else:
                # Programming can only clear bits.
                for at in range(size):
                    cells[at] &= data[at]
            self._store(address, cells, cut)

    def _erase(self, block: int) -> None:
        worst = clock.faults & wire.SLOW_FLASH or not draw(flash_times.WORST_ERASE_ONE_IN)
        cut = self._begin(1, flash_times.WORST_ERASE_US if worst else flash_times.ERASE_US)
        cells: "Any" = _ERASED
        with meter.outside:
            if cut:
                # All cells of a sector rise together, so an early end leaves any of them low.
                self._file.seek(block * BLOCK_BYTES)
                cells = bytes(cell | draw(256) for cell in self._file.read(BLOCK_BYTES))
            self._store(block * BLOCK_BYTES, cells, cut)

    def _begin(self, erases: int, duration_us: int) -> bool:
        """Spend the operation's time. True if the power fails in the middle of it."""
        meter.settle()
        tally[wire.LOADED_FLASH_ACCESSES] += meter.loaded
        clock.spend(duration_us)
        emit(wire.FLASH, clock.now_us, erases)
        if self._cut_in:
            self._cut_in -= 1
            if not self._cut_in and not self._torn:
                clock.halt("power")
            return not self._cut_in
        return False

    def _store(self, address: int, cells: "Any", cut: bool) -> None:
        self._file.seek(address)
        self._file.write(cells)
        if cut:
            clock.halt("power")

    def ioctl(self, command: int, argument: int) -> int:
        if command == 6:
            self._erase(argument)
        return self._blocks if command == 4 else BLOCK_BYTES if command == 5 else 0


partition = bdev = Flash()  # this module also stands in for `flashbdev`
