"""Board files: which parts a wrench has and on which pins, checked against the chip."""

import difflib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from evenbolt.bundle import BOARDS_DIR
from evenbolt.errors import InputError
from evenbolt.inputs.toml import read_toml

DEFAULT_BOARD = "esp32-s3"
BOARD_FILE_VERSION = 1


@dataclass(frozen=True)
class _Chip:
    pins: frozenset[int]
    reserved: dict[int, str]
    input_only: frozenset[int]
    adc1: frozenset[int]
    rtc: frozenset[int]


def _reserved(**pins_by_use: tuple[int, ...]) -> dict[int, str]:
    return {pin: use.replace("_", " ") for use, pins in pins_by_use.items() for pin in pins}


_CHIPS = {
    "esp32": _Chip(
        pins=frozenset(range(40)) - {20, 24, 28, 29, 30, 31},
        reserved=_reserved(
            flash_or_PSRAM=(*range(6, 12), 16, 17), the_console=(1, 3), boot_mode=(0, 2, 5, 12, 15)
        ),
        input_only=frozenset(range(34, 40)),
        adc1=frozenset(range(32, 40)),
        rtc=frozenset({0, 2, 4, *range(12, 16), *range(25, 28), *range(32, 40)}),
    ),
    "esp32s3": _Chip(
        pins=frozenset(range(49)) - {22, 23, 24, 25},
        reserved=_reserved(
            flash_or_PSRAM=tuple(range(26, 38)),
            USB=(19, 20),
            the_console=(43, 44),
            boot_mode=(0, 3, 45, 46),
        ),
        input_only=frozenset(),
        adc1=frozenset(range(1, 11)),
        rtc=frozenset(range(22)),
    ),
}


class Pins(BaseModel):
    """GPIO numbers."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    hx711_clock: int
    hx711_data: int
    i2c_scl: int
    i2c_sda: int
    buzzer: int
    button_up: int
    button_down: int
    button_ok: int
    led: int | None = None
    motor: int | None = None
    battery: int | None = None


class Board(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    version: int = Field(default=BOARD_FILE_VERSION, ge=1)
    name: str = Field(pattern=r"^[A-Za-z0-9 ._-]{1,24}$")
    chip: Literal["esp32", "esp32s3"]
    rated_nm: int = Field(ge=30, le=1000)
    display: Literal["ssd1306", "sh1106"] = "ssd1306"
    display_address: Literal[0x3C, 0x3D] = 0x3C
    gyro: bool = False
    gyro_address: Literal[0x6A, 0x6B] = 0x6A
    gyro_sign: Literal[1, -1] = 1
    battery_divider_ppm: int = Field(default=500_000, ge=100_000, le=580_000)
    hx711_clock: Literal["spi", "gpio"] = "spi"
    pins: Pins

    @model_validator(mode="after")
    def _check_pins(self) -> Self:
        users: dict[int, str] = {}
        for use, pin in self.pins.model_dump(exclude_none=True).items():
            problem = f"is also {users[pin]}" if pin in users else self._unfit(use, pin)
            if problem:
                raise ValueError(f"pins.{use}: GPIO {pin} {problem}")
            users[pin] = use
        return self

    def _unfit(self, use: str, pin: int) -> str | None:
        chip = _CHIPS[self.chip]
        if pin not in chip.pins:
            return f"does not exist on the {self.chip}"
        if pin in chip.reserved:
            return f"is reserved for {chip.reserved[pin]} on the {self.chip}"
        if use == "battery":
            return None if pin in chip.adc1 else f"is not on ADC1; use {_listed(chip.adc1, chip)}"
        if pin in chip.input_only:
            return f"is input-only and has no pull-up on the {self.chip}"
        if use in ("button_ok", "hx711_clock") and pin not in chip.rtc:
            return f"does not work in deep sleep; use {_listed(chip.rtc - chip.input_only, chip)}"
        return None


def _listed(pins: frozenset[int], chip: _Chip) -> str:
    return "one of " + ", ".join(str(pin) for pin in sorted(pins - chip.reserved.keys()))


def board_names() -> list[str]:
    return sorted(path.stem for path in BOARDS_DIR.glob("*.toml"))


def _describe(error: ValidationError) -> str:
    # A mistyped key also leaves one missing; the mistyped one is the cause.
    first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    place = ".".join(str(part) for part in first["loc"])
    if first["type"] == "extra_forbidden":
        known = (Pins if len(first["loc"]) > 1 else Board).model_fields
        nearest = difflib.get_close_matches(str(first["loc"][-1]).lower(), known, n=1)
        return f"unknown key '{place}'" + (f"; did you mean '{nearest[0]}'?" if nearest else "")
    if first["type"] == "missing":
        return f"the key '{place}' is missing"
    if first["type"] == "string_pattern_mismatch" and place == "name":
        return f"name: give 1 to 24 Latin letters, digits, spaces or ._-, not {first['input']!r}"
    if first["type"] in ("int_type", "bool_type") and isinstance(first["input"], str):
        wanted = "a whole number" if first["type"] == "int_type" else "true or false"
        return f"{place}: write {wanted} without quotes, not {first['input'][:40]!r}"
    if first["type"] == "value_error":
        return first["msg"].removeprefix("Value error, ")
    return f"{place}: {first['msg'][0].lower()}{first['msg'][1:]}, not {first['input']!r}"


def load_board(name_or_path: str | Path = DEFAULT_BOARD) -> Board:
    """A shipped board by name, or a user's own file by path."""
    path = Path(name_or_path)
    if str(name_or_path) in board_names():
        path = BOARDS_DIR / f"{name_or_path}.toml"
    elif not path.exists():
        raise InputError(
            f"no board '{name_or_path}': name one of {', '.join(board_names())}, or a board file"
        )
    content = read_toml(path)
    version = content.get("version")
    if isinstance(version, int) and version > BOARD_FILE_VERSION:
        raise InputError(f"{path}: board file version {version} needs a newer evenbolt")
    try:
        return Board.model_validate(content)
    except ValidationError as error:
        raise InputError(f"{path}: {_describe(error)}") from None
