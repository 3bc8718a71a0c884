import string

import pytest

from evenbolt.device.deploy.assets import asset_files, fonts, read_font, read_texts
from evenbolt.errors import InputError
from tools import screenshots

UKRAINIAN = "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"
OTHER_CYRILLIC = "ёъыэўђѓѕјљњћќџ"


def table(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "texts.tsv"
    path.write_bytes(content.encode(encoding))
    return read_texts(path)


def test_the_small_font_has_ascii_and_cyrillic():
    letters = UKRAINIAN + OTHER_CYRILLIC
    assert set(string.printable[:95] + letters + letters.upper() + "№’") <= set(fonts()["small"])


@pytest.mark.parametrize("alphabet", [UKRAINIAN + UKRAINIAN.upper(), string.ascii_letters])
def test_no_two_letters_or_digits_look_alike(alphabet):
    characters = alphabet + string.digits
    assert len({fonts()["small"][character] for character in characters}) == len(characters)


@pytest.mark.parametrize(("font", "per_line"), [("small", 14), ("large", 7)])
def test_the_wrench_draws_every_glyph_as_its_source_has_it(font, per_line):
    characters = "".join("".join(fonts()[font]).split())
    lines = [characters[at : at + per_line] for at in range(0, len(characters), per_line)]
    preamble = f"""
import sys
from wrench.ui.page import Page
def drawing(line):
    def draw(w):
        w.show(Page(w.ui))
        w.ui.canvas.text(line, 0, 20, 0, {font == "large"})
    return draw
screens = {{str(at): drawing(line) for at, line in enumerate({lines!r})}}
sys.modules["catalogue_trial"] = rig.Part(SCREENS=screens)
"""
    shots = screenshots.shoot("trial", preamble).shots
    assert {shot.texts[0][0] for shot in shots} == set(lines)
    assert [problem for shot in shots for problem in screenshots.problems(shot)] == []


def test_a_table_saved_by_a_spreadsheet_reads_the_same(tmp_path):
    content = "key\ten\tuk\r\n# Note\t\t\r\n\t\t\r\ngo\tGo\\non {}\tДалі {}\r\nstop\tStop\t\r\n"
    content += 'say\t"Say ""go"""\r\n'
    expected = {
        "en": {"go": "Go\non {}", "stop": "Stop", "say": 'Say "go"'},
        "uk": {"go": "Далі {}"},
    }
    assert table(tmp_path, content, "utf-8-sig") == expected
    assert b"\0stop\tStop" in asset_files(expected)["uk.texts"]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "the columns are key, en"),
        ("key,en,uk\n", "the columns are key, en"),
        ("key\ten\tPolski\n", "language codes"),
        ("key\ten\ngo\tGo\ngo\tOn\n", "line 3: go is there twice"),
        ("key\ten\tuk\ngo\t\tДалі\n", "line 2: go needs English"),
        ("key\ten\ngo\tGo\tДалі\n", "one cell a language"),
        ("key\ten\tuk\ngo\tGo {}\tДалі\n", "uk and en differ"),
        ("key\ten\tuk\ngo\tGo {}\tДалі {\n", "uk and en differ"),
    ],
)
def test_a_bad_table_names_its_place(tmp_path, content, complaint):
    with pytest.raises(InputError, match=complaint):
        table(tmp_path, content)


def test_a_table_in_another_encoding_is_refused(tmp_path):
    with pytest.raises(InputError, match="UTF-8"):
        table(tmp_path, "key\ten\tuk\ngo\tGo\tДалі\n", "cp1251")


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("a b\n# #\n#\n", "one picture a character"),
        ("a\n##\n#\n", "a is no rectangle"),
        ("a\n#\n#\n\nb\n#\n", "b is no rectangle of 2 rows"),
        ("a\n#\n\nsame bc\n", "bc"),
    ],
)
def test_a_bad_font_names_its_glyph(tmp_path, content, complaint):
    (tmp_path / "font.txt").write_text(content)
    with pytest.raises(InputError, match=complaint):
        read_font(tmp_path / "font.txt")
