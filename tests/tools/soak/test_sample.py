"""A seeded sample of the cuts that `python -m tools.soak` makes."""

from random import Random

import pytest

from tools.soak import store
from tools.soak.__main__ import STRETCHES
from tools.soak.link import CONDITIONS, cut_link


@pytest.mark.parametrize(
    ("stretch", "count"), [("job", 2), ("sync", 3), ("upkeep", 4), ("carry-over", 4)]
)
def test_power_cuts_lose_and_double_nothing(stretch, count, monkeypatch):
    monkeypatch.setattr(store, "AGED_HEADS", 12)
    cut = STRETCHES[stretch]
    for place, operation in enumerate(Random(6).sample(range(1, cut(0, False) + 1), count)):
        assert cut(operation, torn=place % 2 == 1) == operation


@pytest.mark.parametrize(("mtu", "short_of_buffers"), CONDITIONS)
def test_after_a_cut_link_the_next_sync_completes_the_database(mtu, short_of_buffers):
    messages = cut_link(None, mtu, short_of_buffers)
    for message in [*Random(mtu + short_of_buffers).sample(range(messages), 3), messages - 1]:
        assert cut_link(message, mtu, short_of_buffers) == message
