from boltcore.formats import records
from boltcore.guide import prompts
from boltcore.guide.turn import ByEye, Turn


def grip(turn, start_deg, degrees, torque_mnm=50_000):
    """One grip with 1° of flex, in steps of 0.1°. Gives the prompts by tenths of a degree."""
    turn.feed(10_000, 0, (start_deg - 1) * 1000)
    said = [
        turn.feed(10_000, torque_mnm, start_deg * 1000 + 100 * at) for at in range(10 * degrees + 1)
    ]
    turn.feed(10_000, 0, (start_deg + degrees - 1) * 1000)
    return said


def test_ratcheting_adds_up_and_the_stop_leads_by_a_degree():
    turn = Turn(90_000, 40_000, 200_000)
    assert prompts.STOP not in grip(turn, 0, 50)
    said = grip(turn, -20, 40)
    assert [said.index(p) for p in (prompts.CLOSING, prompts.NEAR, prompts.STOP)] == [141, 331, 390]
    assert (turn.turned_mdeg, turn.too_far()) == (90_000, False)


def test_turning_below_the_snug_torque_does_not_count():
    turn = Turn(90_000, 40_000, 200_000)
    grip(turn, 0, 40, torque_mnm=20_000)
    assert turn.turned_mdeg == 0


def test_too_far_wrong_way_and_the_limit():
    assert grip(Turn(90_000, 40_000, 200_000), 0, 96).index(prompts.TOO_FAR) == 951
    assert Turn(90_000, 40_000, 200_000).feed(10_000, -15_000, 0) == prompts.WRONG_WAY
    assert Turn(90_000, 40_000, 200_000).feed(10_000, 200_000, 0) == prompts.ALARM


def test_a_bolt_that_is_far_tighter_than_it_was_left_is_not_turned():
    turn = Turn(90_000, 40_000, 200_000)
    assert grip(turn, 0, 2, torque_mnm=80_000)[0] == prompts.ALARM
    assert turn.outcome == records.OUTCOME_MISFIT


def test_a_torque_that_falls_away_in_the_turn_is_a_stripping_thread():
    turn = Turn(90_000, 40_000, 200_000)
    grip(turn, 0, 20)
    assert grip(turn, 0, 50, torque_mnm=20_000)[-1] == prompts.ALARM
    assert turn.outcome == records.OUTCOME_STRIPPED


def test_by_eye_only_direction_and_limit_sound():
    assert set(grip(ByEye(1, 40_000, 200_000), 0, 200)) == {prompts.QUIET}
    assert ByEye(-1, 40_000, 200_000).feed(10_000, 20_000, 0) == prompts.WRONG_WAY
    assert ByEye(-1, 40_000, 200_000).feed(10_000, -190_000, 0) == prompts.ALARM
