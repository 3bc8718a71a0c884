import pytest

from tools.accuracy import tables
from tools.accuracy.__main__ import main
from tools.accuracy.outcomes import EFFECT_ROWS, HARD_ROWS, PUBLISHED_ROWS, SOUND_ROWS, Outcome


def outcomes(error=0.01, interval=0.05, outside=4, refused=0, past_yield=False):
    return [
        Outcome(5, None if n >= 100 - refused else error, interval * (n >= outside), past_yield)
        for n in range(100)
    ]


@pytest.mark.parametrize(
    ("change", "result"),
    [
        ({}, "pass"),
        ({"error": -0.036}, "FAIL: error"),
        ({"outside": 9}, "FAIL: interval"),
        ({"outside": 0}, "FAIL: interval"),
        ({"refused": 4}, "FAIL: refused"),
        ({"interval": 0.081}, "FAIL: width"),
    ],
)
def test_each_limit_on_sound_bolts_can_fail(capsys, change, result):
    assert tables.print_sound("", [(SOUND_ROWS[0], outcomes(**change))]) == (result == "pass")
    assert result in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "result"),
    [
        ({"refused": 9}, "pass"),
        ({"outside": 9}, "FAIL: interval"),
        ({"past_yield": True}, "FAIL: yield"),
    ],
)
def test_each_limit_on_hard_cases_can_fail(capsys, change, result):
    assert tables.print_hard([(HARD_ROWS[-1], outcomes(**change))]) == (result == "pass")
    assert result in capsys.readouterr().out


def test_the_command_prints_every_row(capsys):
    names = ("sound", "effects", "hard", "published", "idle")
    main([*(f"--table={name}" for name in names), "--bolts=1", "--processes=1"])
    printed = capsys.readouterr().out
    assert all(
        row.label in printed for row in SOUND_ROWS + EFFECT_ROWS + HARD_ROWS + PUBLISHED_ROWS
    )
    assert "One torque for all" in printed and "turn nothing" in printed
