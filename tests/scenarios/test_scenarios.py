from pathlib import Path

import pytest

from evenbolt.errors import InputError, OperationError
from evenbolt.sim.scenario import Scenario

SCRIPTS = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: path.stem)
def test_scenario(path):
    with Scenario() as scenario:
        scenario.play(path.read_text("utf-8"), path.name)


def test_an_unknown_command_fails_before_anything_runs():
    scenario = Scenario()
    with pytest.raises(InputError, match="line 3: 'pres ok' is no command"):
        scenario.play("# a comment\nstart the job\npres ok")
    assert "wrench" not in vars(scenario)


@pytest.mark.parametrize(
    "line",
    [
        "see Job done",
        "do not see New job",
        "heard stop",
        "log has: session job",
        "bolt 1 clamps within 5% of 36 kN",
    ],
)
def test_a_false_claim_fails_and_names_its_line(line):
    with pytest.raises(OperationError, match=f"line 1: '{line}'"), Scenario() as scenario:
        scenario.play(line)
