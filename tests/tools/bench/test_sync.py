from tools.bench.sync import measure


def test_notified_bytes_are_mostly_payload_with_no_round_trip_per_record():
    cost = measure(400)
    assert 0.8 <= cost.payload_bytes / cost.notified_bytes < 1
    assert cost.records > 390 and cost.requests < 8
