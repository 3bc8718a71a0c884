"""The whole board, one slice of virtual time after another."""

import struct
from array import array
from collections.abc import Callable
from random import Random
from typing import NamedTuple

from evenbolt.device.boards import Board
from evenbolt.sim.chip import Chip
from evenbolt.sim.device import wire
from evenbolt.sim.faults import check_fault, wire_bits
from evenbolt.sim.interpreter import Interpreter
from evenbolt.sim.parts.buttons import Buttons
from evenbolt.sim.parts.display import Display
from evenbolt.sim.parts.sensors import Handle, Sensors, StillHandle
from evenbolt.sim.process import Process, block
from evenbolt.sim.stats import Instruments, Stats

_CONVERSIONS_A_FRAME = 6
LONGEST_SLICE_S = 0.05  # less than anyone's reaction time, so the handle may run this far ahead
FLAT_BATTERY_V = 3.3
_TALLY = struct.Struct(f"<{wire.TALLY_INTS}i")
_EMPTY_FRAME = array("i", [wire.NEVER_US] * wire.FRAME_INTS)
_BUTTON_INTS = wire.FRAME_INTS - wire.BUTTON_EDGES - 1

Listener = Callable[[bytes, float], bytes | None]


class Tone(NamedTuple):
    time_s: float
    hz: int  # 0 is silence


class Circuit:
    def __init__(
        self,
        board: Board,
        seed: int,
        interpreter: Interpreter,
        instruments: Instruments,
        rate_hz: float | None,
    ) -> None:
        self.board = board
        self.interpreter = interpreter
        self.now_us = 0
        self.slice_s = LONGEST_SLICE_S
        self.handle: Handle = StillHandle()
        self.faults: set[str] = set()
        self.chip = Chip(board, seed, interpreter, instruments)
        self.sensors = Sensors(seed, board.rated_nm, board.gyro_sign, self.faults, rate_hz)
        self.buttons = Buttons(Random(f"buttons {seed}"))
        self._display_noise = Random(f"display {seed}")
        self.display = Display(board.display == "sh1106", self._display_noise)
        self.battery_v = 3.95
        self.tones: list[Tone] = []
        self.led = self.motor = False
        self.stats = Stats()
        self.resets: list[tuple[float, str]] = []
        self.reset_observers: list[Callable[[str], object]] = []
        self._fault_bits = 0
        self._outbox: list[bytes] = []
        self._listeners: dict[str, Listener] = {
            "watchdog": self.chip.on_watchdog,
            "rtc": self.chip.on_rtc,
            "rtc_memory": self.chip.on_rtc_memory,
            "sleep": self.chip.on_sleep,
            "display_status": lambda *_: bytes([self.display.status]),
            "gyro": lambda registers, _: self.sensors.gyro.configure(registers, self.now_us),
        }

    @property
    def now_s(self) -> float:
        return self.now_us / 1e6

    @property
    def tone_hz(self) -> int:
        return self.tones[-1].hz if self.tones else 0

    def listen(self, topic: str, listener: Listener) -> None:
        """`listener(payload, time_s)` gets a stand-in's messages, and answers its requests."""
        self._listeners[topic] = listener

    def send(self, topic: str, payload: bytes) -> None:
        """For the start of the next slice. A chip that is not running hears nothing."""
        if self.chip.process:
            self._outbox.append(block(topic.encode() + b"\0" + payload))

    def inject(self, fault: str) -> None:
        self.faults.add(check_fault(fault))
        self._apply_faults(fault)

    def clear(self, fault: str) -> None:
        self.faults.discard(check_fault(fault))
        self._apply_faults(fault)

    def _apply_faults(self, changed: str) -> None:
        self._fault_bits = wire_bits(self.faults)
        self.buttons.stuck_bits = sum(
            1 << bit
            for bit, name in enumerate(wire.BUTTONS)
            if f"button-{name}-stuck" in self.faults
        )
        if changed.startswith("display-"):
            self._power_up_display()

    def _power_up_display(self) -> None:
        is_sh1106 = self.board.display == "sh1106" or "display-sh1106" in self.faults
        self.display = Display(is_sh1106, self._display_noise, self.display.version)

    def stop_chip(self, cause: str) -> None:
        """Cut the power ("power"), or reset the chip and leave the other parts as they are."""
        self.chip.stop(cause, self.now_us)
        self._outbox.clear()
        self.led = self.motor = False
        if self.tone_hz:
            self.tones.append(Tone(self.now_s, 0))
            self.stats.tone_delays_us.append(0)
        if cause == "power":
            self._power_up_display()
            self.sensors.gyro.configure(b"", self.now_us)
        self.clear("hang")
        self.resets.append((self.now_s, cause))
        for observer in self.reset_observers:
            observer(cause)

    def advance(self, at_most_us: int) -> None:
        """Run one slice."""
        chip, start_us = self.chip, self.now_us
        full_s = _CONVERSIONS_A_FRAME / self.sensors.rate_hz
        length_us = min(at_most_us, round(min(self.slice_s, LONGEST_SLICE_S, full_s) * 1e6))
        if chip.state == "running" and not chip.process:
            if start_us < chip.boot_at_us:
                length_us = min(length_us, chip.boot_at_us - start_us)
            else:
                gyro = self.sensors.gyro
                chip.boot(
                    start_us,
                    bluetooth="radio-dead" not in self.faults,
                    gyro_registers=gyro.registers.hex(),
                    gyro_frequency_fine=gyro.frequency_fine,
                )
        if chip.watchdog_at_us is not None:
            length_us = max(1, min(length_us, chip.watchdog_at_us - start_us))
        frame = self._frame(start_us, start_us + length_us)
        self.now_us += length_us
        if chip.process:
            self._exchange(chip.process, frame, start_us)
        elif chip.state == "asleep":
            chip.wake_if_due(self.now_us, self.buttons.down_bits)
        if chip.watchdog_at_us is not None and self.now_us >= chip.watchdog_at_us:
            self.stop_chip("watchdog")

    def _frame(self, start_us: int, end_us: int) -> bytes:
        sensors = self.sensors
        conversions = sensors.conversions(self.handle, start_us, end_us)
        if "slow-rate" not in self.faults:
            conversions.append(int(sensors.next_us) - start_us)
        battery_v = FLAT_BATTERY_V if "flat-battery" in self.faults else self.battery_v
        battery_uv = round(battery_v * self.board.battery_divider_ppm)
        head = [end_us - start_us, self._fault_bits, sensors.loaded, battery_uv, len(self._outbox)]
        frame = _EMPTY_FRAME[:]
        for at, values in (
            (0, head + conversions),
            (wire.RATES, sensors.rates(start_us, end_us)),
            (wire.BUTTON_EDGES, self.buttons.edges(start_us, end_us)[-_BUTTON_INTS:]),
        ):
            frame[at : at + len(values)] = array("i", values)
        return frame.tobytes()

    def _exchange(self, process: Process, frame: bytes, start_us: int) -> None:
        messages, self._outbox = self._outbox, []
        process.write(frame + b"".join(messages))
        for kind, time_us, number, data in process.events():
            if kind == wire.DISPLAY:
                self.display.write(data)
            elif kind == wire.END:
                tally = _TALLY.unpack(data)
                self.stats.add_slice(tally)
                if tally[wire.FED_AT_US]:
                    self.chip.feed_watchdog(start_us + tally[wire.FED_AT_US] - 1)
            elif kind in (wire.MESSAGE, wire.REQUEST):
                topic, payload = data.split(b"\0", 1)
                listener = self._listeners.get(topic.decode())
                answer = listener(payload, (start_us + time_us) / 1e6) if listener else None
                if kind == wire.REQUEST:
                    process.write(block(answer or b""))
            else:
                self._note(kind, (start_us + time_us) / 1e6, number, data)

    def _note(self, kind: int, time_s: float, number: int, data: bytes) -> None:
        if kind == wire.TONE:
            self.tones.append(Tone(time_s, number))
            self.stats.tone_delays_us.append(int.from_bytes(data, "little"))
        elif kind == wire.LED:
            self.led = bool(number)
        elif kind == wire.MOTOR:
            self.motor = bool(number)
        elif kind == wire.LOST:
            self.stats.add_lost_sample(time_s, bool(number))
        elif kind == wire.HEAP:
            self.stats.add_heap(number)
        elif kind == wire.FLASH:
            self.stats.flash_erases += number
            self.stats.flash_programs += 1 - number
            self.chip.cut_in = max(self.chip.cut_in - 1, 0)
        else:
            self.stop_chip(wire.HALT_CAUSES[number])
