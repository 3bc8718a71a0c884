"""The PC's decoder, against whatever a wrench might send."""

import asyncio
import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.formats import protocol
from boltcore.formats.logformat import Segment
from evenbolt.device.link.client import Client, LinkError
from evenbolt.errors import OperationError

values = st.recursive(
    st.integers(-(2**64), 2**64) | st.integers(0, 9) | st.binary(max_size=9) | st.text(max_size=9),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=4,
)
messages = st.tuples(st.integers(0, 4), st.lists(values | st.just("r1-1-0"), max_size=10))


class Playback:
    def __init__(self, data, packet_bytes=20):
        self.packets = [data[at : at + packet_bytes] for at in range(0, len(data), packet_bytes)]

    async def send(self, data):
        pass

    async def receive(self):
        if not self.packets:
            raise LinkError("ended")
        return self.packets.pop(0)


@given(st.lists(st.lists(values, max_size=4), max_size=5), st.integers(1, 244))
def test_answers_survive_any_packet_size(parts, packet_bytes):
    frames = [protocol.encode(protocol.PART, *part) for part in parts]
    frames += [protocol.encode(protocol.WAIT), protocol.encode(protocol.OK, 5)]
    assert [protocol.is_last(each) for each in frames] == [False] * (len(parts) + 1) + [True]
    taken = []
    client = Client(Playback(b"".join(frames), packet_bytes))
    assert asyncio.run(client.answer(taken.append)) == [5]
    assert taken == parts


@given(st.lists(st.binary() | messages.map(lambda m: protocol.encode(m[0], *m[1]))).map(b"".join))
def test_anything_else_is_an_error_with_a_message(data):
    for call in (
        lambda client: client.hello(),
        lambda client: client.list_segments(0),
        lambda client: client.read_segment(Segment("r", 1, 1, 0, 5), 0, lambda _: None),
    ):
        with contextlib.suppress(OperationError):
            assert asyncio.run(call(Client(Playback(data))))


def test_a_lost_packet_is_noticed():
    channel = Playback(bytes(protocol.encode(protocol.PART, bytes(range(99)))) * 2)
    del channel.packets[2]
    with pytest.raises(LinkError, match="garbled"):
        asyncio.run(Client(channel).request(protocol.HELLO))


def test_a_lost_piece_is_not_taken_for_all_that_there_is():
    listed = protocol.encode(protocol.PART, "r1-1-0", 6) + protocol.encode(protocol.OK, 9, 2)
    with pytest.raises(LinkError, match="garbled"):
        asyncio.run(Client(Playback(listed)).list_segments(0))
    read = protocol.encode(protocol.PART, b"abc", 0, 0) + protocol.encode(protocol.OK, 0, 0, 6)
    with pytest.raises(LinkError, match="garbled"):
        asyncio.run(Client(Playback(read)).read_segment(Segment("r", 1, 1, 0, 6), 0, len))


def test_a_newer_protocol_is_refused():
    with pytest.raises(OperationError, match="update this tool"):
        asyncio.run(Client(Playback(protocol.encode(protocol.OK, 2))).hello())
