from pathlib import Path

import pytest

from evenbolt.bundle import BOARDS_DIR
from evenbolt.device.boards import board_names, load_board
from evenbolt.device.deploy.wiring import wiring_svg

DOCS = Path(__file__).parents[3] / "docs"


def edited(tmp_path, base, old, new):
    text = (BOARDS_DIR / f"{base}.toml").read_text()
    assert old in text
    path = tmp_path / "mine.toml"
    path.write_text(text.replace(old, new))
    return path


def test_the_shipped_boards():
    plain, with_gyro = load_board("esp32"), load_board()
    assert (plain.chip, plain.rated_nm, plain.gyro) == ("esp32", 200, False)
    assert (with_gyro.chip, with_gyro.gyro) == ("esp32s3", True)


@pytest.mark.parametrize(
    ("base", "old", "new", "cause"),
    [
        ("esp32", "rated_nm", "rated_mn", "unknown key 'rated_mn'; did you mean 'rated_nm'?"),
        ("esp32", "buzzer", "buzer", "unknown key 'pins.buzer'; did you mean 'buzzer'?"),
        ("esp32", "buzzer = 27", "", "the key 'pins.buzzer' is missing"),
        ("esp32", "led = 23", "led = 27", "pins.led: GPIO 27 is also buzzer"),
        ("esp32", "led = 23", "led = 6", "GPIO 6 is reserved for flash"),
        ("esp32", "led = 23", "led = 12", "GPIO 12 is reserved for boot mode"),
        ("esp32", "led = 23", "led = 24", "GPIO 24 does not exist"),
        ("esp32", "led = 23", "led = 34", "GPIO 34 is input-only"),
        ("esp32", "battery = 35", "battery = 13", "GPIO 13 is not on ADC1"),
        ("esp32-s3", "button_ok = 7", "button_ok = 40", "does not work in deep sleep"),
        ("esp32-s3", "led = 17", "led = 19", "GPIO 19 is reserved for USB"),
        ("esp32", "rated_nm = 200", "rated_nm = 29", "rated_nm: input should be greater"),
        ("esp32", "rated_nm = 200", "rated_nm = 1001", "rated_nm: input should be less"),
        ("esp32", "led = 23", 'led = "23"', "pins.led: write a whole number without quotes"),
        ("esp32", "version = 1", "version = 2", "needs a newer evenbolt"),
        ("esp32", "[pins]", "[pins", "cannot read '[pins'"),
    ],
)
def test_a_bad_board_file_is_refused_with_its_cause(evenbolt, tmp_path, base, old, new, cause):
    outcome = evenbolt("board", "check", edited(tmp_path, base, old, new))
    assert outcome.status == 2
    assert cause in outcome.err
    assert outcome.err.count("\n") == 1


def test_a_users_own_file_is_taken_by_path(evenbolt, tmp_path):
    path = edited(tmp_path, "esp32", "ssd1306", "sh1106")
    assert evenbolt("board", "check", path, "--json").json["board"]["display"] == "sh1106"


def test_an_unknown_name_lists_the_known_ones(evenbolt):
    outcome = evenbolt("board", "check", "esp8266")
    assert outcome.status == 2
    assert "esp32, esp32-s3" in outcome.err


@pytest.mark.parametrize("name", board_names())
def test_the_wiring_names_every_pin(evenbolt, name):
    wires = evenbolt("board", "wiring", name, "--json").json["wires"]
    pins = load_board(name).pins.model_dump(exclude_none=True).values()
    assert {wire["chip_pin"] for wire in wires} == {"3V3", "GND", *(f"GPIO {pin}" for pin in pins)}


@pytest.mark.parametrize("name", ["esp32", "esp32-s3"])
def test_the_manuals_diagrams_are_current(name):
    drawn = (DOCS / "images" / f"wiring-{name}.svg").read_text(encoding="utf-8")
    assert drawn == wiring_svg(load_board(name))
