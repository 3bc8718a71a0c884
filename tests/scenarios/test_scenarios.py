from pathlib import Path

import pytest

from evenbolt.errors import InputError, OperationError
from evenbolt.sim.scenario import Scenario

EACH_BOARD = "# On each board."


def runs():
    for path in sorted(Path(__file__).parent.glob("*.txt")):
        yield pytest.param(path, "esp32-s3", id=path.stem)
        if EACH_BOARD in path.read_text("utf-8"):
            yield pytest.param(path, "esp32", id=f"{path.stem}-esp32")


@pytest.mark.parametrize(("path", "board"), list(runs()))
def test_scenario(path, board):
    with Scenario() as scenario:
        scenario.bench["board"] = board
        scenario.world = "sharp"  # for the tight figures; `make mishaps` works in the rough one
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
        "result is passed",
        "log shows a pull of 1 Nm or more",
        "bolt 1 has yielded",
    ],
)
def test_a_false_claim_fails_and_names_its_line(line):
    with pytest.raises(OperationError, match=f"line 1: '{line}'"), Scenario() as scenario:
        scenario.play(line)
