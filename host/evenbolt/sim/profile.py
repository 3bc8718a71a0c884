"""Counts the firmware's machine instructions pass by pass, without those of the stand-ins."""

import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evenbolt.errors import OperationError
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from evenbolt.sim.wrench import Instruments, VirtualWrench

_OPTIONS = ("--collect-atstart=no", "--combine-dumps=yes", "--dump-line=no", "--separate-recs=1")
_CALIBRATION_CALLS = 100


@dataclass(frozen=True)
class Pass:
    end_s: float
    instructions: int  # counted by callgrind
    charged_instructions: int  # what the virtual clock was charged for it
    loaded: bool
    read_sample: bool


class Profile:
    """Counts cover the wrench's first boot only."""

    def __init__(self, wrench: VirtualWrench, counts_file: Path) -> None:
        self.wrench = wrench
        self._counts_file = counts_file
        self._notes: list[tuple[Any, ...]] = []
        wrench.listen("pass", self._note)

    def _note(self, payload: bytes, time_s: float) -> None:
        self._notes.append((time_s, *struct.unpack("<4i", payload)))

    def passes(self) -> list[Pass]:
        with self._counts_file.open("rb") as lines:
            totals = [int(line[7:]) for line in lines if re.match(rb"totals: \d", line)]
        marked, native, *counts = totals
        crossing = (marked - native) / _CALIBRATION_CALLS
        return [
            Pass(time_s, round(count - crossings * crossing), charged, bool(loaded), bool(reads))
            for count, (time_s, crossings, charged, loaded, reads) in zip(
                counts, self._notes, strict=False
            )
        ]


@contextmanager
def profiled(lock_heap: bool = False, **wrench_options: Any) -> Iterator[Profile]:
    """A VirtualWrench on the 32-bit build under callgrind. It runs slower than real time."""
    with tempfile.TemporaryDirectory() as folder:
        counts_file = Path(folder) / "callgrind.out"
        plain = find_interpreter_32()
        interpreter = plain and plain.under_callgrind(counts_file, *_OPTIONS)
        if interpreter is None:
            raise OperationError(NO_32_BIT)
        instruments = Instruments(lock_heap=lock_heap, mark_passes=True)
        with VirtualWrench(
            interpreter=interpreter, instruments=instruments, **wrench_options
        ) as wrench:
            yield Profile(wrench, counts_file)
