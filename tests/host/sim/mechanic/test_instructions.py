import pytest

from evenbolt.sim.mechanic.instructions import Way, Wording, understand
from evenbolt.sim.mechanic.screen_reader import Page, Phrase


def page(heading="", order="", foot="OK: options"):
    action, _, detail = order.partition("  ")
    rows = {0: heading, 16: action, 35: detail, 54: foot}
    return Page(tuple(Phrase(text, 0, y, 128, 10, "small", False, 99) for y, text in rows.items()))


@pytest.mark.parametrize(
    ("order", "clockwise", "way", "torque_nm"),
    [
        ("TIGHTEN  82.4 N·m", 1, Way.TO_TORQUE, 82.4),
        ("TIGHTEN  59.0 ft·lb", 1, Way.TO_TORQUE, 80),
        ("TIGHTEN  708 in·lb", 1, Way.TO_TORQUE, 80),
        ("TIGHTEN  8.16 kgf·m", 1, Way.TO_TORQUE, 80),
        ("TIGHTEN  90°", 1, Way.THROUGH_ANGLE, 0),
        ("LOOSEN  slowly", -1, Way.STEADILY, 0),
        ("LOOSEN  back off", -1, Way.BACK_OFF, 0),
        ("TIGHTEN  to the mark", 1, Way.TO_MARK, 0),
    ],
)
def test_each_kind_of_pull(order, clockwise, way, torque_nm):
    pull = understand(page("Bolt 12  Final", order), Wording("en"))
    assert (pull.bolt, pull.phase, pull.clockwise, pull.way) == (12, "Final", clockwise, way)
    assert pull.torque_nm == pytest.approx(torque_nm, rel=1e-3)


def test_a_left_hand_thread_tightens_anticlockwise():
    pull = understand(page("Bolt 2  Stage 1/3", "TIGHTEN LH  24.0 N·m"), Wording("en"))
    assert (pull.bolt, pull.direction, pull.clockwise, pull.haste) == (2, 1, -1, 2)


def test_the_last_stage_is_pulled_with_care():
    assert understand(page("Bolt 2  Stage 3/3", "TIGHTEN  80.0 N·m"), Wording("en")).haste == 1


def test_advice_to_go_slowly_is_heeded():
    again = page("Bolt 2  Final", "TIGHTEN  80.0 N·m", "Once more, slowly")
    assert understand(again, Wording("en")).haste < 1


def test_ukrainian():
    words = Wording("uk")
    heading = f"{words('Bolt {}').format(7)}  {words('Probe')}"
    assert words("LOOSEN") != "LOOSEN"
    pull = understand(page(heading, f"{words('LOOSEN')}  {words('slowly')}"), words)
    assert (pull.bolt, pull.phase, pull.direction) == (7, "Probe", -1)


@pytest.mark.parametrize("lines", [(), ("STOP",), ("Bolt 1  Final", "Target  82.4 N·m")])
def test_other_pages_ask_for_no_pull(lines):
    assert understand(page(*lines), Wording("en")) is None
