"""Every screen, in every language. After a meant change: `python -m tools.screenshots`."""

import ast
import functools
import json
import re
from dataclasses import replace

import pytest
from PIL import Image

from boltcore.bolt import reasons
from boltcore.guide import verdict
from evenbolt.bundle import WRENCH_DIR
from evenbolt.device.deploy.assets import fonts, texts
from tools import screenshots

NAMES = screenshots.catalogue_names()
catalogue = functools.cache(screenshots.shoot)


def all_shots():
    return [shot for name in NAMES for shot in catalogue(name).shots]


def screen_classes():
    classes = {
        node.name: {ast.unparse(base).split(".")[-1] for base in node.bases}
        for path in WRENCH_DIR.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ClassDef)
    }
    found = {"Page"}
    while more := {name for name, bases in classes.items() if bases & found} - found:
        found |= more
    return found


@pytest.mark.parametrize("name", NAMES)
def test_screens_are_legible_and_as_recorded(name):
    shots = catalogue(name)
    assert [problem for shot in shots.shots for problem in screenshots.problems(shot)] == []
    assert shots.hashes() == json.loads(shots.hashes_path.read_text())
    for file, picture in screenshots.doc_pictures(shots).items():
        with Image.open(screenshots.IMAGES_DIR / file) as stored:
            assert stored.convert("RGB").tobytes() == picture.convert("RGB").tobytes(), file


def test_the_catalogues_reach_every_kind_of_page():
    assert screen_classes() - {name for shot in all_shots() for name in shot.classes} == set()


@functools.cache
def firmware_nodes():
    paths = WRENCH_DIR.parent.rglob("*.py")
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8")))]


def test_no_text_is_unused():
    """A key stands in the source whole, or in two parts, or as a stem that a number follows."""
    words = {node.value for node in firmware_nodes() if isinstance(node, ast.Constant)}
    words |= {"test_button_", "test_display_"}  # the self-test puts these together

    def is_used(key):
        parts = ((key[:at], key[at:]) for at in range(1, len(key)))
        return key in words or any(
            stem in words and (end in words or re.fullmatch(r"_?\d+|\w+_(open|stuck)", end))
            for stem, end in parts
        )

    assert [key for key in texts()["en"] if not is_used(key)] == []


def test_no_text_is_missing():
    wanted = {f"reason_{n}" for n in vars(reasons).values() if isinstance(n, int) and n}
    wanted |= {f"status_{n}" for n in range(verdict.AUDITED + 1, verdict.DAMAGED + 1)}
    stems = ("advice_", "choice_", "mistake_", "pull_", "job_", "hint_", "gauge_", "test_", "due_")
    for node in firmware_nodes():
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func).rpartition(".")[2]
            at = {"text": 0, "tell": 1, "Message": 1, "confirm": 1}.get(name, len(node.args))
            key = getattr(node.args[at], "value", None) if at < len(node.args) else None
            if isinstance(key, str) and "canvas" not in ast.unparse(node.func):
                wanted |= {key, key + "_text" * (name == "tell")}
        elif isinstance(node, ast.Constant) and re.fullmatch("[a-z_]+[a-z]", str(node.value)):
            wanted |= {node.value} if node.value.startswith(stems) else set()
    assert wanted - set(texts()["en"]) - {"job_version"} == set()


def test_every_line_fits_the_display_and_so_does_every_word_of_a_sentence():
    def width(text):
        return sum(fonts()["small"][letter].width + 1 for letter in text.replace("{}", "8")) - 1

    english = texts()["en"]
    for column in texts().values():
        for key, text in column.items():
            is_sentence = re.search(r"\w[.?]( |$)|\.$", english[key]) or key.endswith("_text")
            pieces = text.split() if is_sentence else text.split("\n")
            assert max(map(width, pieces)) <= 128, text


def test_every_text_is_translated_and_has_its_glyphs():
    table = texts()
    assert {"en", "uk"} <= set(table)
    for language, column in table.items():
        assert set(table["en"]) - set(column) == set(), language
        assert set("".join(column.values())) - set(fonts()["small"]) <= {"\n"}, language


def test_no_word_mixes_latin_and_cyrillic():
    words = re.findall(r"\w+", " ".join(texts()["uk"].values()))
    assert [w for w in words if re.search("[a-zA-Z]", w) and re.search("[а-яіїєґ]", w, re.I)] == []


@pytest.mark.parametrize(
    ("drawing", "complaint"),
    [
        ("canvas.text('Fine', 0, 12)", None),
        ("canvas.text('Fine', 2, 12); layout.invert(canvas, 0, 12, 128, 10)", None),
        ("canvas.text('Too wide', 100, 12)", "clips"),
        ("canvas.text('Low', 0, 58)", "clips"),
        ("canvas.text('One', 0, 12); canvas.text('Two', 8, 15)", "overlaps"),
        ("canvas.text('One', 0, 12); canvas.frame.hline(0, 15, 128, 1)", "overlaps"),
        ("canvas.text('1 吋', 0, 12)", "no glyph for '吋'"),
        ("canvas.text('Stop', 0, 12, large=True)", "no glyph for 'p'"),
        ("layout.title(canvas, ui.text('gauge_slow_text'))", "no room"),
        ("canvas.text('', 0, 0)", "blank"),
    ],
)
def test_the_check_finds_what_is_wrong(drawing, complaint):
    preamble = (
        "from wrench.ui import layout\n"
        f"def draw(w):\n ui = w.ui; canvas = ui.canvas; canvas.frame.fill(0); {drawing}\n"
        "import sys\nsys.modules['catalogue_trial'] = rig.Part(SCREENS={'trial': draw})"
    )
    found = screenshots.problems(screenshots.shoot("trial", preamble).shots[0])
    assert complaint in found[0] if complaint else not found


def test_a_problem_on_many_screens_is_named_once():
    blank = [screenshots.Shot(name, "de", bytes(1024), [], [], []) for name in "abc"]
    assert screenshots.complaints(blank) == ["a-de and 2 more: the display is blank"]


def test_empty_cells_are_named():
    table = {"en": {"go": "Go", "stop": "Stop"}, "de": {"go": "Los"}}
    assert screenshots.untranslated(table) == ["de: 1 of 2 cells empty: stop"]


def test_the_small_font_has_german_and_polish_letters_that_differ():
    letters = "äöüąćęłńóśźż" + "aoucelnsz"
    letters += letters.upper() + "ß"
    assert len({fonts()["small"][letter] for letter in letters}) == len(letters)


def test_one_pixel_changes_the_hash():
    shot = screenshots.Shot("a", "en", bytes(1024), [], [], [])
    other = replace(shot, pixels=bytes(1023) + b"\x80")
    first, second = (screenshots.Catalogue("c", [s], []).hashes() for s in (shot, other))
    assert first != second


def test_a_strip_holds_the_english_screens_in_its_own_order():
    shots = [
        screenshots.Shot(name, language, bytes([lit]) * 1024, [], [], [])
        for name, language, lit in (("a", "en", 0), ("b", "en", 255), ("b", "uk", 0))
    ]
    strip = screenshots.doc_pictures(screenshots.Catalogue("job", shots, ["b", "a"]))
    image = strip["job-strip.png"]
    assert [image.getpixel((image.width * n // 4, image.height // 2)) for n in (1, 3)] == [1, 0]
