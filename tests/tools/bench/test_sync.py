import pytest

from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from tools.bench.sync import measure


@pytest.mark.skipif(not find_interpreter_32(), reason=NO_32_BIT)
def test_notified_bytes_are_mostly_payload_with_no_round_trip_per_record():
    cost = measure(400)
    assert 0.75 <= cost.payload_share < 1
    assert cost.records > 390 and cost.requests < 8
