import pytest

from evenbolt.errors import InputError
from evenbolt.quantities import FORCE, LENGTH, TORQUE


@pytest.mark.parametrize("text", [80, "80", " 80Nm ", "80 N·m", "80,0 Нм", "8e1 N.m", "8000 Ncm"])
def test_spellings_of_one_torque(text):
    assert TORQUE.parse(text) == pytest.approx(80)


def test_units():
    assert TORQUE.parse("59 ft-lb") == pytest.approx(79.993, abs=1e-3)
    assert TORQUE.parse("12 lbf·in") == pytest.approx(TORQUE.parse("1 lb-ft"))
    assert TORQUE.parse("8 kgf·m") == pytest.approx(78.4532)
    assert FORCE.parse("36,1 кН") == FORCE.parse("36 100") == pytest.approx(36_100)
    assert LENGTH.parse("0.5 in") == 12.7


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is no force"),
        ("nan", "is no force"),
        ("1.2.3", "is no force"),
        ("80 Nm", "no unit of force"),
        ("30-40 kN", "a range or a sum"),
        ("30 kN + 90°", "a range or a sum"),
        ("36,000", "ambiguous; write 36000 or 36.000"),
        ("1e999", "far outside"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^--preload: .*{cause}"):
        FORCE.parse(text, "--preload")
