"""A wrench on the bench: the real firmware on the simulated board, and the ways to work it."""

import ast
import functools
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from random import Random
from typing import Any, Self

from boltcore.formats.logformat import FILE_VERSION, frame
from boltcore.formats.packing import pack
from evenbolt.device.boards import DEFAULT_BOARD, Board, load_board
from evenbolt.device.deploy.build import firmware_files
from evenbolt.errors import OperationError
from evenbolt.sim.chip import State
from evenbolt.sim.circuit import Circuit, Tone
from evenbolt.sim.interpreter import Interpreter, find_interpreter
from evenbolt.sim.parts import display, flash
from evenbolt.sim.parts.sensors import Handle, StillHandle
from evenbolt.sim.stats import Instruments, Stats

__all__ = ["Handle", "Instruments", "Stats", "StillHandle", "Tone", "VirtualWrench"]

CALIBRATION_PATH = "/data/calibration"
_AFTER_PRESS_S = 0.3  # to draw a page and send it
_READY_SAMPLES = 60

_firmware_files = functools.cache(firmware_files)


@functools.cache
def _firmware_image(board: Board, linked: bool) -> bytes:
    return flash.with_files(flash.BLANK_IMAGE, _firmware_files(board, linked))


class VirtualWrench(Circuit):
    """Powered on when built, but no time passes until it is run. Use it as a context manager.

    `seed` fixes the parts as well as their noise, so give a `flash_image` the seed it was made
    with; it keeps its own calibration. `files` are written last, and None removes one. The linked
    build is the one that is flashed; a /main.py of your own gets the plain one, with every name.
    """

    def __init__(
        self,
        board: Board | str | Path = DEFAULT_BOARD,
        seed: int = 0,
        handle: Handle | None = None,
        calibrated: bool = True,
        flash_image: bytes | None = None,
        files: Mapping[str, bytes | str | None] | None = None,
        faults: Iterable[str] = (),
        interpreter: Interpreter | None = None,
        *,
        firmware: bool = True,
        linked: bool | None = None,
        rate_hz: float | None = None,
        instruments: Instruments | None = None,
    ) -> None:
        board = board if isinstance(board, Board) else load_board(board)
        interpreter = interpreter or find_interpreter()
        super().__init__(board, seed, interpreter, instruments or Instruments(), rate_hz)
        self.handle = handle or self.handle
        self.observers: list[Callable[[VirtualWrench], object]] = []
        for fault in faults:
            self.inject(fault)

        if linked is None:
            linked = "/main.py" not in (files or {})
        extra: dict[str, bytes | None] = {}
        if flash_image is None:
            flash_image = _firmware_image(board, linked) if firmware else flash.BLANK_IMAGE
            if calibrated and firmware:
                calibration = self.sensors.bridge.calibration(Random(f"calibration {seed}"))
                extra[CALIBRATION_PATH] = bytes(frame(bytes([FILE_VERSION]) + pack(calibration)))
        elif firmware:
            extra.update(_firmware_files(board, linked))
        for path, content in (files or {}).items():
            extra[path] = content.encode() if isinstance(content, str) else content
        self.chip.flash_file.write_bytes(flash.with_files(flash_image, extra))
        self.power_on()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self.chip.stop("power", self.now_us)
        self.chip.remove_folder()

    def step(self, at_most_s: float = 1.0) -> None:
        """Run one slice, then call the observers."""
        self.advance(max(round(at_most_s * 1e6), 1))
        for observer in self.observers:
            observer(self)

    def run(self, seconds: float) -> None:
        end_us = self.now_us + round(seconds * 1e6)
        while self.now_us < end_us:
            self.step((end_us - self.now_us) / 1e6)

    def run_until(self, predicate: Callable[[], object], timeout_s: float = 10) -> None:
        """Raises TimeoutError, with the end of the console, when the virtual time is up."""
        end_s = self.now_s + timeout_s
        while not predicate():
            if self.now_s >= end_s:
                raise TimeoutError(f"not within {timeout_s} s. Console: {self.console[-800:]}")
            self.step()

    def wait_ready(self, timeout_s: float = 10) -> None:
        """Run until the screen is lit and the firmware has had samples enough to take its zero."""
        wanted = self.stats.samples_read + _READY_SAMPLES
        self.run_until(lambda: self.display.lit and self.stats.samples_read >= wanted, timeout_s)

    def tap(self, button: str, hold_s: float | None = None, delay_s: float = 0) -> float:
        """Schedule a press of "up", "down", "ok" or "back". Returns when it will be over."""
        return self.buttons.tap(button, self.now_us + round(delay_s * 1e6), hold_s) / 1e6

    def press(self, button: str, hold_s: float | None = None) -> None:
        """Press, release, and give the firmware a moment."""
        self.run(self.tap(button, hold_s) + _AFTER_PRESS_S - self.now_s)

    @property
    def state(self) -> State:
        return self.chip.state

    @property
    def unique_id(self) -> bytes:
        return self.chip.unique_id

    @property
    def boot_config(self) -> dict[str, Any]:
        """What the stand-ins find in `config` at the next boot."""
        return self.chip.config

    def power_on(self) -> None:
        if self.state == "off":
            self.chip.restart("power", self.now_us)

    def power_off(self) -> None:
        if self.state != "off":
            self.stop_chip("power")

    def reset(self) -> None:
        """The board's reset button."""
        if self.state != "off":
            self.stop_chip("reset")

    def cut_power_at(self, operation: int, torn: bool = False) -> None:
        """Lose power at the n-th flash erase or program from now: before it, or torn half-way.

        0 calls the cut off.
        """
        self.chip.cut_in, self.chip.cut_torn = operation, torn
        self.send("cut", b"%s%d" % (b"T" if torn else b"-", operation))

    @property
    def display_version(self) -> int:
        return self.display.version

    def frame(self) -> bytes:
        return self.display.frame()

    def pixels(self) -> list[list[int]]:
        return display.pixels(self.frame())

    def screenshot(self, path: Path | str, scale: int = 4) -> None:
        display.save_picture(self.frame(), path, scale)

    @property
    def console(self) -> str:
        """Everything that the firmware has printed, over all its boots."""
        return self.chip.console_file.read_text("utf-8", errors="replace")

    def flash_image(self) -> bytes:
        return self.chip.flash_file.read_bytes()

    def read_file(self, path: str) -> bytes:
        return flash.read_file(self.flash_image(), path)

    def list_files(self) -> dict[str, int]:
        """Size by path."""
        return flash.list_files(self.flash_image())

    def evaluate(self, expression: str) -> Any:
        """A literal from inside the running firmware, with main.py's globals and `modules`."""
        return ast.literal_eval(self._inspect(f"E{expression}"))

    def execute(self, statements: str) -> None:
        self._inspect(f"X{statements}")

    def measure_heap(self) -> int:
        """The firmware's own live bytes, code included."""
        self._inspect("H")
        return self.stats.heap_bytes

    def deepest_stack_bytes(self) -> int:
        """Of the C stack in this boot, a few stand-in frames included. Needs `track_heap`."""
        return int(self.evaluate("modules['device.stack'].deepest_bytes"))

    def _inspect(self, request: str) -> str:
        answers: list[str] = []
        self.run_until(lambda: self.chip.process)
        self.listen("inspect", lambda answer, _: answers.append(answer.decode()))
        self.send("inspect", request.encode())
        self.step(0.006)
        self.run_until(lambda: answers, timeout_s=30)
        if answers[0].startswith("!"):
            raise OperationError(answers[0][1:])
        return answers[0][1:]
