import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import Event, Session

scalars = st.integers(-(2**63), 2**63) | st.binary(max_size=40) | st.text(max_size=40)


@given(scalars | st.lists(scalars | st.lists(scalars)))
def test_values_survive_the_round_trip(value):
    assert unpack(pack(value)) == value


def test_the_bytes_are_fixed():
    assert pack([0, -1, 1, 300, b"\xff", "я", []]).hex() == "1f000408e01205ff0ad18f03"


@given(st.binary(max_size=30))
def test_any_bytes_give_a_value_or_a_value_error(data):
    with contextlib.suppress(ValueError):
        value = unpack(data)
        assert unpack(pack(value)) == value


@pytest.mark.parametrize("data", [b"", b"\x80", b"\x09a", b"\x00\x00", b"\x07" * 9 + b"\x00"])
def test_malformed_bytes_are_refused(data):
    with pytest.raises(ValueError, match=r"bad|trailing"):
        unpack(data)


def test_nested_records_come_back_whole():
    session = Session()
    session.job = Job("Головка", Joint("M12x1.75", "10.9", 80_000), 17)
    session.job.joints[0].left_hand = True
    back = Session.from_values(unpack(pack(session)))
    assert back == session
    assert back.job.joint(16).left_hand is True
    assert back != Session()


def test_missing_fields_take_defaults_and_later_ones_are_ignored():
    assert Event.from_values([2]) == Event(2)
    assert Event.from_values([2, 3, "x", "from a later release"]) == Event(2, 3, "x")


@pytest.mark.parametrize(
    "values", [5, ["1"], [1, 7], [1, "", "", 4, [3]], [1, "", "", 4, [], ["0"]]]
)
def test_a_field_of_the_wrong_type_is_refused(values):
    with pytest.raises(ValueError, match=r"\w"):
        Job.from_values(values)
