from random import Random

import pytest
from PIL import Image

from evenbolt.sim.parts.display import Display, pixels, save_picture

ON = b"\x00\x8d\x14\xa1\xc8\xaf"


def cleared(is_sh1106=False):
    display = Display(is_sh1106, Random(0))
    display.write(ON)
    for page in range(8):
        display.write(bytes([0, 0xB0 + page, 0x00, 0x10]))
        display.write(b"\x40" + bytes(132))
    return display


def lit(display):
    rows = pixels(display.frame())
    return {(x, y) for y, row in enumerate(rows) for x, pixel in enumerate(row) if pixel}


def dot(display, commands=b""):
    """Light bit 1 of column 0x13 in page 2."""
    display.write(b"\x00" + commands + b"\xb2\x03\x11")
    display.write(b"\x40\x02")
    return lit(display)


def test_it_is_dark_without_the_charge_pump_and_noisy_until_written():
    display = Display(False, Random(0))
    display.write(b"\x00\xaf")
    assert lit(display) == set()
    display.write(b"\x00\x8d\x14")
    assert len(lit(display)) > 3000


@pytest.mark.parametrize(
    ("commands", "where"),
    [
        (b"", (19, 17)),
        (b"\xa0", (108, 17)),
        (b"\xc0", (19, 46)),
        (b"\x45", (19, 12)),
        (b"\x81\xae", (19, 17)),  # an argument, not "off"
    ],
)
def test_commands_move_the_picture(commands, where):
    assert dot(cleared(), commands) == {where}


def test_inverse_and_off():
    assert len(dot(cleared(), b"\xa7")) == 128 * 64 - 1
    assert dot(cleared(), b"\xae") == set()


def test_an_sh1106_hides_its_first_two_columns():
    assert dot(cleared(is_sh1106=True)) == {(17, 17)}


def test_only_the_ssd1306_addresses_horizontally():
    pictures = []
    for display in cleared(), cleared(is_sh1106=True):
        display.write(b"\x00\x20\x00\x21\x04\x05\x22\x01\x02")
        display.write(b"\x40\x01\x01\x01")
        pictures.append(lit(display))
    assert pictures[0] == {(4, 8), (5, 8), (4, 16)} != pictures[1]


def test_commands_and_data_may_share_a_transfer(tmp_path):
    display = cleared()
    display.write(b"\x80\xb1\x80\x02\x80\x10\x40\x01\x80")
    assert lit(display) == {(2, 8), (3, 15)}
    save_picture(display.frame(), tmp_path / "screen.png", scale=2)
    assert Image.open(tmp_path / "screen.png").getbbox() == (4, 16, 8, 32)
