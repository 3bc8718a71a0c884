import json

import pytest
from pydantic import ValidationError

from evenbolt.sim.faults import FAULTS
from evenbolt.sim.web import commands


def parse(**command):
    return commands.parse_command(json.dumps(command))


def test_a_pull_leaves_the_pace_to_the_hand_unless_it_names_one():
    assert parse(do="pull", clockwise=-1) == commands.Pull(do="pull", clockwise=-1, pace=None)
    assert parse(do="pull", clockwise=1, pace="slow").pace == "slow"


def test_every_fault_of_the_simulator_can_be_named():
    assert [parse(do="fault", name=name, on=True).name for name in FAULTS] == list(FAULTS)


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ({"do": "dance"}, "dance"),
        ({"do": "pull"}, "clockwise"),
        ({"do": "pull", "clockwise": 2}, "clockwise"),
        ({"do": "pull", "clockwise": 1, "pace": "wild"}, "pace"),
        ({"do": "button", "name": "ok", "down": "yes"}, "down"),
        ({"do": "pick", "bolt": -1}, "bolt"),
        ({"do": "pick", "bolt": 64}, "bolt"),
        ({"do": "mark", "colour": "red"}, "colour"),
        ({"do": "new_bolt", "kind": "golden"}, "rusty"),
        ({"do": "fault", "name": "gremlins", "on": True}, "spikes"),
        ({"do": "load", "torque_nm": float("nan")}, "torque_nm"),
        ({"do": "load", "torque_nm": 1e9}, "torque_nm"),
    ],
)
def test_a_bad_command_is_refused_with_its_cause(command, named):
    with pytest.raises(ValidationError, match=named):
        parse(**command)
