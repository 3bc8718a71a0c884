import pytest

from evenbolt.sim.scenario import Scenario


@pytest.fixture
def scene():
    """Runs the lines of a scenario script, and leaves the wrench on for the test to go on with."""
    with Scenario() as scenario:
        yield scenario
