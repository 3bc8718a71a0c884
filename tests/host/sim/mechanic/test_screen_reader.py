import re

import pytest

from evenbolt.device.deploy.assets import fonts, texts
from evenbolt.sim.mechanic.screen_reader import as_seen, read_screen


def blank():
    return [[0] * 128 for _ in range(64)]


def write(pixels, text, x, y, font="small"):
    for character in text:
        glyph = fonts()[font][character]
        for row in range(glyph.height):
            for column in range(glyph.width):
                if glyph.lit(column, row) and x + column < 128:
                    pixels[y + row][x + column] = 1
        x += glyph.width + (1 if font == "small" else 2)
    return x


def fill(pixels, x, y, width, height):
    for row in range(y, y + height):
        for column in range(x, x + width):
            pixels[row][column] ^= 1


def test_a_menu_reads_with_its_title_corner_and_selected_row():
    pixels = blank()
    write(pixels, "Bolt 11", 0, 0)
    write(pixels, "1/5", 110, 0)
    fill(pixels, 0, 10, 128, 1)
    for row, item in enumerate(["Probe again", "Manual torque", "Skip bolt"]):
        write(pixels, item, 2, 12 + 10 * row)
    fill(pixels, 0, 22, 128, 10)
    page = read_screen(pixels)
    assert page.rows == [["Bolt 11", "1/5"], ["Probe again"], ["Manual torque"], ["Skip bolt"]]
    assert (page.title, page.selected) == ("Bolt 11", "Manual torque")
    assert page.shows("torque Skip") and not page.shows("Redo")


def test_large_letters_and_the_readout_read_beside_small_ones_and_a_bar():
    pixels = blank()
    write(pixels, "STOP", 30, 3, "large")
    x = write(pixels, "81", 40, 24, "digits")
    fill(pixels, x, 44, 3, 3)
    write(pixels, "4", x + 5, 24, "digits")
    write(pixels, "N·m", 100, 37)
    fill(pixels, 0, 49, 90, 3)
    assert read_screen(pixels).lines == ["STOP", "81.4", "N·m"]


def test_shared_letters_take_the_alphabet_of_their_phrase():
    pixels = blank()
    write(pixels, "Болт 3 на місці", 0, 0)
    write(pixels, "Copy", 0, 20)
    assert read_screen(pixels).lines == ["Болт 3 на місці", "Copy"]


def test_a_blank_or_a_damaged_display_says_nothing():
    pixels = blank()
    assert read_screen(pixels).lines == []
    write(pixels, "STOP", 0, 20)
    fill(pixels, 0, 24, 128, 1)
    assert not read_screen(pixels).shows("STOP")


@pytest.mark.parametrize("language", ["en", "uk"])
def test_every_word_of_the_wrench_reads_back(language):
    words = sorted({w for text in texts()[language].values() for w in re.findall(r"\w{2,}", text)})
    assert len(words) > 20
    for at in range(0, len(words), 6):
        pixels = blank()
        for row, word in enumerate(words[at : at + 6]):
            write(pixels, word, 1, 10 * row)
        lines = [as_seen(line) for line in read_screen(pixels).lines]
        assert lines == [as_seen(word) for word in words[at : at + 6]]


def test_the_displays_memory_reads_like_its_pixels():
    pixels = blank()
    write(pixels, "Bolt 4", 3, 13)
    memory = bytes(
        sum(pixels[top + bit][x] << bit for bit in range(8))
        for top in range(0, 64, 8)
        for x in range(128)
    )
    assert read_screen(memory).lines == ["Bolt 4"]
