"""Requests and answers over GATT."""

from boltcore.compat import const
from boltcore.formats import protocol
from boltcore.formats.logformat import unframe
from boltcore.formats.protocol import ERROR, MAX_REQUEST_BYTES, encode, first_frame_size
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.link.endpoint import Endpoint
from wrench.link.radio import FIRST_REQUEST_BYTES, Radio
from wrench.link.requests import SLOW, answer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from wrench.link.requests import Answer

    LeftOver = tuple[bytes, bytes, int]

_ENOMEM = const(12)
_ENOTCONN = (107, 128)  # the ESP32's C library has its own number
_PACKETS_PER_STEP = const(4)
_QUIET_MS = const(300)
_UNFINISHED_MS = const(3000)
_KEEP_ALIVE_MS = const(2000)
_RETRY_MS = const(8)


class Conversation:
    def __init__(self, wrench: Endpoint, radio: Radio, left_over: "LeftOver | None") -> None:
        self._wrench = wrench
        self._radio = radio
        self._was_held = bool(left_over)
        left_over = left_over or (b"", b"", FIRST_REQUEST_BYTES)
        self._received, self._unsent, self._buffer_bytes = left_over
        self._answer: Answer | None = None
        self._answer_to: Callable[[Endpoint, bytes], Answer] | None = None
        self._slow_step_next = False
        self._fault = 0  # reported once the PC stops writing
        self._received_ms = self._sent_ms = self._refused_ms = ticks_ms()

    def close(self) -> "LeftOver":
        """Returns what another Conversation needs to go on with this connection."""
        if self._radio.written and self._answer_to and not self._was_held:
            self._receive(ticks_ms(), self._answer_to)  # so that its buffer can go
        if self._answer:
            self._answer.close()
            self._unsent += encode(ERROR, protocol.INTERRUPTED, 0)
        if self._fault:
            self._unsent += encode(ERROR, self._fault, 0)
            self._received = b""
        if not (self._was_held or self._received or self._radio.written):
            self._set_buffer(FIRST_REQUEST_BYTES)  # a probe needs the heap, and a sync fits
        return self._received, self._unsent, self._buffer_bytes

    def _set_buffer(self, size_bytes: int) -> None:
        try:
            self._radio.ble.gatts_set_buffer(self._radio.requests, size_bytes, True)
            self._buffer_bytes = size_bytes
        except MemoryError:
            pass  # a job may leave no gap that large, and a sync does without

    def step(self, now_ms: int, may_block: bool) -> bool:
        """Returns whether anything moved."""
        if not self._answer_to:
            self._answer_to = answer if may_block else None  # its first use may read flash
            return False
        if self._radio.written:
            self._receive(now_ms, self._answer_to)
            return True
        # Fill each packet, unless the answer has nothing more to give just now.
        flowing = self._answer and not self._slow_step_next
        if len(self._unsent) >= (self._radio.mtu - 3 if flowing else 1):
            return self._send(now_ms)
        if self._answer:
            if self._slow_step_next and not may_block:
                if ticks_diff(now_ms, self._sent_ms) > _KEEP_ALIVE_MS:
                    self._unsent += encode(protocol.WAIT)
            else:
                self._advance(self._answer)
            return True
        quiet_ms = ticks_diff(now_ms, self._received_ms)
        if self._received and quiet_ms > _UNFINISHED_MS:
            self._fault = protocol.MALFORMED
        if self._fault and quiet_ms > _QUIET_MS:
            self._unsent += encode(ERROR, self._fault, 0)
            self._fault = 0
            self._received = b""
        return False

    def _receive(self, now_ms: int, answer_to: "Callable[[Endpoint, bytes], Answer]") -> None:
        radio = self._radio
        radio.written = False
        data = radio.ble.gatts_read(radio.requests)
        # The stack cuts off, without a word, whatever does not fit.
        overflowed = len(data) >= self._buffer_bytes
        if self._buffer_bytes == FIRST_REQUEST_BYTES and (overflowed or not self._was_held):
            self._set_buffer(MAX_REQUEST_BYTES + 1)
            if self._was_held and self._buffer_bytes > FIRST_REQUEST_BYTES:
                self._fault = protocol.INTERRUPTED  # so the PC sends it again
        self._received_ms = now_ms
        if self._fault or not data:
            return
        if self._answer:
            self._fault = protocol.BUSY
        elif overflowed or len(self._received) + len(data) > MAX_REQUEST_BYTES:
            self._fault = protocol.TOO_LARGE
        else:
            self._received += data
            try:
                size = first_frame_size(self._received)
                if size == len(self._received):
                    self._answer = answer_to(self._wrench, self._received)
                    # Even decoding a long request takes many sample periods.
                    self._slow_step_next = size > 2 * FIRST_REQUEST_BYTES
                    self._received = b""
                elif size:
                    unframe(self._received[:size])
                    self._fault = protocol.BUSY
            except ValueError:
                self._fault = protocol.MALFORMED

    def _advance(self, steps: "Answer") -> None:
        self._slow_step_next = False
        try:
            data = next(steps)
        except StopIteration:
            self._answer = None
            return
        if data == SLOW:
            self._slow_step_next = True
        elif data:
            self._unsent += data
            if protocol.is_last(data):
                steps.close()
                self._answer = None

    def _send(self, now_ms: int) -> bool:
        radio = self._radio
        if 0 <= ticks_diff(now_ms, self._refused_ms) < _RETRY_MS:
            return False
        size = radio.mtu - 3  # the stack would cut a longer one short
        at = 0
        try:
            # The stack notifies anyone, so trust is checked before every packet.
            while radio.trusted and at < _PACKETS_PER_STEP * size:
                packet = self._unsent[at : at + size]
                if not packet or (at and len(packet) < size):
                    break
                radio.ble.gatts_notify(radio.connection, radio.replies, packet)
                at += size
                self._sent_ms = now_ms
        except OSError as error:
            if error.errno != _ENOMEM and abs(error.args[0]) not in _ENOTCONN:
                raise
            self._refused_ms = now_ms
        self._unsent = self._unsent[at:]
        return at > 0
