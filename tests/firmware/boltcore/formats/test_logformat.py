import contextlib
import io
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.formats.logformat import Segment, frame, unframe
from boltcore.formats.logreader import (
    count_after,
    last_entry,
    offset_before,
    parse_name,
    read_segment,
)
from boltcore.formats.packing import pack
from boltcore.formats.records import KIND_PROBE, KIND_PULL, Entry
from tools.bench.full_log import as_row, log_files
from tools.bench.packer import pack_segment

payloads = st.binary(max_size=300) | st.lists(st.integers(-(2**40), 2**40), max_size=9).map(pack)
contents = st.lists(st.tuples(st.sampled_from([1, KIND_PROBE, KIND_PULL, 200]), payloads))


def encoded(segment, rows):
    return b"".join(piece for *head, payload in rows for piece in segment.entry(*head, [payload]))


def written(content):
    segment = Segment("r", 70, 3, 0)
    rows = [(70 + 2 * n, 3 + n // 4, 9 * n, *each) for n, each in enumerate(content)]
    data = encoded(segment, rows)
    segment.size = len(data)
    return segment, data, rows


def read(segment, data):
    items = read_segment(io.BytesIO(data), segment, len(data))
    return [as_row(item) if isinstance(item, Entry) else item for item in items]


def packed(segment, data):
    pieces = pack_segment(io.BytesIO(data), len(data), segment.seq)
    return Segment("p", segment.seq, segment.boot, 0), b"".join(pieces)


def workshop(bolts):
    ((path, data),) = log_files(bolts, 0).items()
    return parse_name(path.rpartition("/")[2], len(data)), data


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]


def test_a_frame_is_length_body_and_crc32():
    assert frame(b"abc", 7) == b"\x03abc" + zlib.crc32(b"\x03abc", 7).to_bytes(4, "little")
    assert unframe(frame(bytes(4096))) == bytes(4096)


@pytest.mark.parametrize("size", [0, 4097])
def test_a_body_has_1_to_4096_bytes(size):
    with pytest.raises(ValueError):
        frame(bytes(size))


def with_crc(data, seed=0):
    return data + zlib.crc32(data, seed).to_bytes(4, "little")


@pytest.mark.parametrize("head", [b"\x02", b"\x04", b"\x83\x80\x00"])
def test_a_right_checksum_does_not_excuse_a_wrong_length(head):
    with pytest.raises(ValueError):
        unframe(with_crc(head + b"abc"))


def test_nothing_is_read_past_the_stated_size():
    segment, data, _ = written([(1, b"abc")])
    assert list(read_segment(io.BytesIO(data), segment, len(data) - 1)) == [len(data) - 1]


@pytest.mark.parametrize("name", ["r1-2", "x1-2-3", "r01-2-3", "r1-2-3/..", "", "r-1-2-3"])
def test_other_files_are_no_segments(name):
    assert parse_name(name) is None


@given(contents)
def test_entries_come_back_plain_and_packed(content):
    segment, data, rows = written(content)
    assert read(segment, data) == rows
    assert read(*packed(segment, data)) == rows


@pytest.mark.parametrize("first", [b"\x01", b"\x05", b"\x08", b"\x84\x00"])
def test_a_row_that_its_table_cannot_hold_comes_back_too(first):
    # Six other shapes push the first row's out of the survey, so its table knows only 4 and 6.
    others = [bytes(size) for size in range(2, 8)]
    payloads = [first, *others, *others[1:], b"\x04", b"\x06"]
    segment = Segment("r", 70, 3, 0)
    rows = [(70, 3, 0, KIND_PULL, payload) for payload in payloads]
    data = encoded(segment, rows)
    assert read(*packed(segment, data)) == rows


@pytest.mark.parametrize(("most", "size"), [(255, 1), (256, 2)])
def test_a_packed_row_is_as_the_specification_says(most, size):
    segment, numbers = Segment("r", 70, 3, 0), (0, 1, most)
    data = encoded(segment, [(70, 3, number, KIND_PULL, b"\0") for number in numbers])
    rows = b"".join(with_crc(b"\x01" + n.to_bytes(size, "little"), 70)[:-1] for n in numbers)
    tables = frame(pack([[[1, 1, 0], [1, 1, 0], [most + 1, 1, 0], [1, 1, 3], [1, 1, 0]]]), 71)
    assert packed(segment, data)[1] == tables + rows + tables


@pytest.mark.parametrize("size", [1, 100, *range(116, 128), 250, 4000])
def test_the_last_entry_is_found_from_the_end(size):
    segment, data, rows = written([(1, b"first"), (4, bytes(size))])
    assert as_row(last_entry(io.BytesIO(data), segment)) == rows[-1]
    assert last_entry(io.BytesIO(flipped(data, len(data) - 5)), segment) is None


@pytest.mark.parametrize("form", ["plain", "packed"])
def test_a_flipped_bit_anywhere_costs_one_entry_at_most_and_shows(form):
    segment, data = workshop(4)
    rows = read(segment, data)
    if form == "packed":
        segment, data = packed(segment, data)
    for at in range(0, len(data), 1 if form == "plain" else 3):
        items = read(segment, flipped(data, at))
        kept = [item for item in items if not isinstance(item, int)]
        assert set(kept) <= set(rows) and len(kept) >= len(rows) - 1, at
        assert len(items) == len(kept) + 1, at


def test_packing_keeps_the_mark_of_earlier_damage():
    segment, data = workshop(4)
    plain = read(segment, flipped(data, 300))
    again = read(*packed(segment, flipped(data, 300)))
    assert again == [1 if isinstance(item, int) else item for item in plain]


def test_a_full_segment_packs_into_five_blocks_of_eight():
    segment, data = workshop(200)
    assert len(packed(segment, data)[1]) < 0.64 * len(data)


@given(st.sampled_from("rp"), st.lists(st.tuples(st.binary(min_size=1), st.integers(4, 6))))
def test_any_file_can_be_read(stream, pieces):
    data = b"".join(bytes(frame(piece, seed)) if seed > 4 else piece for piece, seed in pieces)
    assert all(isinstance(item, (int, tuple)) for item in read(Segment(stream, 5, 1, 0), data))


@given(st.recursive(st.integers(-2, 9), lambda inner: st.lists(inner, max_size=5)), st.binary())
def test_any_tables_can_be_read(tables, row):
    data = b"\x01" + row[:1]
    data = bytes(frame(pack(tables), 6)) + data + zlib.crc32(data, 5).to_bytes(4, "little")[:3]
    assert all(isinstance(item, (int, tuple)) for item in read(Segment("p", 5, 1, 0), data))


@given(st.binary(max_size=40))
def test_unframe_takes_only_what_frame_makes(data):
    with contextlib.suppress(ValueError):
        assert frame(unframe(data)) == data


@given(contents, st.integers(60, 200))
def test_entries_are_counted_and_found_by_their_number(content, seq):
    segment, data, rows = written(content)
    later = [row for row in rows if row[0] > seq]
    tight, tight_data = packed(segment, data)
    tight.size = len(tight_data)
    assert count_after(io.BytesIO(data), segment, seq) == len(later)
    assert count_after(io.BytesIO(tight_data), tight, seq) == len(later)
    found = read(segment, data[offset_before(io.BytesIO(data), segment, seq + 1) :])
    assert found[len(found) - len(later) :] == later and len(found) <= len(later) + 1
