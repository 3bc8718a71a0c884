"""The PC's side of the protocol, over any channel that carries bytes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from boltcore.formats import protocol
from boltcore.formats.job import Job
from boltcore.formats.logformat import Segment
from boltcore.formats.logreader import parse_name
from evenbolt.errors import OperationError
from evenbolt.jobs.wire import job_values
from evenbolt.joint.reasons import explain

_MOST_SEGMENTS = 10_000
_LARGEST_SEGMENT_BYTES = 1 << 20
_LARGEST_NUMBER = 1 << 62
_REFUSALS = {
    protocol.MALFORMED: "it did not understand the request; update its firmware and this tool",
    protocol.TOO_LARGE: "the request is too large for it",
    protocol.BUSY: "it was busy with another request; try again",
    protocol.UNKNOWN: "its firmware is too old for this; update it with 'evenbolt flash'",
    protocol.GONE: "it moved its records meanwhile; sync again",
    protocol.FULL: "its storage is full; run 'evenbolt sync' first",
    protocol.JOB_RUNNING: "a job of that name is running on it; finish that one, or rename this",
}


class LinkError(OperationError):
    """The conversation broke off. Nothing is lost, and the command can be repeated."""


class Refused(OperationError):
    def __init__(self, name: str, code: int, detail: int) -> None:
        cause = _REFUSALS.get(code, f"error {code}")
        if code == protocol.JOB_UNFIT:
            cause = str(explain(detail))
        super().__init__(f"{name} refused: {cause}")
        self.code = code
        self.detail = detail


class Channel(Protocol):
    async def send(self, data: bytes) -> None: ...

    async def receive(self) -> bytes:
        """The next bytes from the wrench. Raises LinkError when there will be none."""


@dataclass(frozen=True)
class Hello:
    protocol_version: int
    wrench_id: str
    firmware: str
    board: str
    rated_mnm: int
    log_id: int
    next_seq: int
    synced_seq: int
    space: int
    job_version: int = 1  # the newest that its firmware reads
    unsynced: int | None = None  # entries; the first release does not count them

    @property
    def name(self) -> str:
        return f"Evenbolt-{self.wrench_id[-4:].upper()}"


class Client:
    """One request at a time, and `hello` first."""

    def __init__(self, channel: Channel, name: str = "the wrench", simulated: bool = False) -> None:
        self.name = name
        self.simulated = simulated
        self._channel = channel
        self._received = bytearray()
        self._job_version = 1

    async def request(self, *message: Any) -> list[Any]:
        """Send a request and return the values of its OK. Raises Refused or LinkError."""
        while (values := await self._try(message)) is None:
            pass
        return values

    async def _try(
        self, message: tuple[Any, ...], on_part: Callable[[list[Any]], None] | None = None
    ) -> list[Any] | None:
        """None if a probe interrupted it."""
        await self._channel.send(bytes(protocol.encode(*message)))
        try:
            return await self.answer(on_part)
        except Refused as refusal:
            if refusal.code != protocol.INTERRUPTED:
                raise
        return None

    async def answer(self, on_part: Callable[[list[Any]], None] | None = None) -> list[Any]:
        while True:
            code, *values = await self._next_message()
            if code == protocol.OK:
                return values
            if code == protocol.ERROR:
                raise Refused(self.name, *self.typed(values, int, int))
            if code == protocol.PART and on_part:
                on_part(values)

    async def _next_message(self) -> list[Any]:
        try:
            while not (size := protocol.first_frame_size(self._received)):
                self._received += await self._channel.receive()
            data, self._received = self._received[:size], self._received[size:]
            return protocol.decode(data)
        except ValueError:
            raise self._garbled() from None

    def _garbled(self) -> LinkError:
        return LinkError(f"the answer from {self.name} was garbled; try again")

    def typed(self, values: list[Any], *types: type) -> list[Any]:
        """The leading values, which must have these types. Later versions may add more."""
        values = values[: len(types)]
        if tuple(map(type, values)) != types or any(
            isinstance(value, int) and not 0 <= value < _LARGEST_NUMBER for value in values
        ):
            raise self._garbled()
        return values

    async def hello(self) -> Hello:
        values = await self.request(protocol.HELLO, protocol.PROTOCOL_VERSION)
        if self.typed(values, int) != [protocol.PROTOCOL_VERSION]:
            raise OperationError(f"{self.name} speaks a newer protocol; update this tool")
        later = [int] * len(values[9:11])
        hello = Hello(*self.typed(values, int, str, str, str, int, int, int, int, int, *later))
        self.name, self._job_version = hello.name, hello.job_version
        return hello

    async def set_time(self, unix_s: int) -> None:
        await self.request(protocol.SET_TIME, unix_s)

    async def list_segments(self, from_seq: int) -> tuple[list[Segment], int]:
        """The files that may hold entries from this one on, and the log's next sequence number."""
        segments: list[Segment] = []

        def take(values: list[Any]) -> None:
            segment = parse_name(*self.typed(values, str, int))
            if (
                not segment
                or segment.size > _LARGEST_SEGMENT_BYTES
                or len(segments) > _MOST_SEGMENTS
            ):
                raise self._garbled()
            segments.append(segment)

        while (values := await self._try((protocol.LIST, from_seq), take)) is None:
            segments.clear()
        next_seq, count = self.typed(values, int, int)
        if count != len(segments):
            raise self._garbled()
        return segments, next_seq

    async def read_segment(
        self, segment: Segment, from_seq: int, on_data: Callable[[bytes], None]
    ) -> tuple[int, int]:
        """Returns how many bytes were unreadable, and the last entry that was passed over."""
        at = size = passed_seq = 0

        def take(values: list[Any]) -> None:
            nonlocal at, size, passed_seq
            (data,) = self.typed(values, bytes)
            if not at:
                at, passed_seq = self.typed(values[1:], int, int)
            at, size = at + len(data), size + len(data)
            if at > segment.size:
                raise self._garbled()
            on_data(data)

        values = None
        while values is None:
            size = 0
            request = (protocol.READ, segment.name(), segment.size, from_seq, at)
            values = await self._try(request, take)
        unreadable, last_passed_seq, sent = self.typed(values, int, int, int)
        if sent != size:
            raise self._garbled()  # a lost piece must not pass for damage on the wrench
        return unreadable, passed_seq or last_passed_seq

    async def acknowledge(self, log_id: int, seq: int) -> None:
        await self.request(protocol.ACKNOWLEDGE, log_id, seq)

    async def renew_log(self, log_id: int) -> None:
        await self.request(protocol.RENEW_LOG, log_id)

    async def put_job(self, job: Job) -> None:
        """After `hello`. Raises WrenchTooOldError, and sends nothing, if it would be misread."""
        await self.request(protocol.PUT_JOB, job_values(job, self._job_version))
