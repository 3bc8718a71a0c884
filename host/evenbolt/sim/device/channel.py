"""Messages between a stand-in and its other half on the PC."""

from device import clock, meter, pipe, wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

pending: "list[bytes]" = []
interrupts_off = 0
_handlers: "dict[str, Callable[[bytes], object]]" = {}
_delivering = False


def listen(topic: str, handler: "Callable[[bytes], object]") -> None:
    _handlers[topic] = handler


def _emit(kind: int, topic: str, payload: bytes) -> None:
    message = topic.encode() + b"\0" + payload
    pipe.emit(kind, clock.now_us, 0, len(message))
    pipe.write(message, len(message))


def send(topic: str, payload: bytes) -> None:
    with meter.outside:
        _emit(wire.MESSAGE, topic, payload)


def request(topic: str, payload: bytes) -> bytes:
    """Ask the PC, and have its answer in no virtual time."""
    with meter.outside:
        _emit(wire.REQUEST, topic, payload)
        pipe.flush()
        return pipe.read_block()


def deliver() -> None:
    """Run the handlers. Called only where the real chip could switch to another task."""
    global _delivering
    if _delivering or interrupts_off:
        return
    _delivering = True
    try:
        with meter.outside:
            while pending:
                topic, payload = pending.pop(0).split(b"\0", 1)
                _handlers[topic.decode()](payload)
    finally:
        _delivering = False


def _receive(_previous_us: int) -> None:
    if pipe.frame[wire.MESSAGES]:
        with meter.outside:
            for _ in range(pipe.frame[wire.MESSAGES]):
                pending.append(pipe.read_block())


clock.opening.append(_receive)
