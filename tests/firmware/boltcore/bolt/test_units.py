import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.bolt.units import DECIMALS, from_steps, to_steps
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32

MNM_PER_STEP = (100, 135.5817948, 112.984829, 98.0665)


@given(st.integers(-1_500_000, 1_500_000), st.integers(0, 3))
def test_steps_are_the_nearest_and_convert_back(torque_mnm, unit):
    steps = to_steps(torque_mnm, unit)
    assert steps == pytest.approx(torque_mnm / MNM_PER_STEP[unit], abs=0.53)
    assert from_steps(steps, unit) == pytest.approx(steps * MNM_PER_STEP[unit], rel=2e-6, abs=1)
    assert to_steps(from_steps(steps, unit), unit) == steps


def test_steps_count_the_last_decimal_and_a_half_rounds_away_from_zero():
    shown = [to_steps(80_000, unit) / 10 ** DECIMALS[unit] for unit in range(4)]
    assert shown == [80.0, 59.0, 708, 8.16]
    assert [to_steps(mnm, 0) for mnm in (-50, -49, 49, 50)] == [-1, 0, 0, 1]
    assert [from_steps(steps, 1) for steps in (-1, 1, 2)] == [-136, 136, 271]


def test_conversion_does_not_allocate():
    interpreter = find_interpreter_32() or pytest.skip(NO_32_BIT)
    script = """
import micropython
from boltcore.bolt.units import from_steps, to_steps
def run():
    micropython.heap_lock()
    for unit in range(4):
        back = from_steps(to_steps(-10_000_000, unit), unit)
    micropython.heap_unlock()
    print(back)
run()
"""
    assert int(interpreter.run(script)) == pytest.approx(-10_000_000, abs=50)
