"""A board file's wiring, as a list of wires and as a diagram."""

from dataclasses import dataclass
from html import escape

from evenbolt.device.boards import Board

SUPPLY = "3V3"
GROUND = "GND"
_ROW_PX = 20
_PART_GAP_PX = 14
_TOP_PX = 56
_WIRE_COLOURS = {SUPPLY: "#c0392b", GROUND: "#222"}
_SIGNAL_COLOUR = "#1f5fa8"


@dataclass(frozen=True)
class Part:
    name: str
    note: str
    wires: list[tuple[str, str]]  # the chip's pin, the part's pin


def parts(board: Board) -> list[Part]:
    gpio = {use: f"GPIO {pin}" for use, pin in board.pins.model_dump(exclude_none=True).items()}
    power = [(SUPPLY, "VCC"), (GROUND, "GND")]
    i2c = [*power, (gpio["i2c_scl"], "SCL"), (gpio["i2c_sda"], "SDA")]
    converter = [(gpio["hx711_clock"], "SCK"), (gpio["hx711_data"], "DT"), (SUPPLY, "RATE, pin 15")]
    found = [
        Part("HX711", "bridge on E+, E−, A+, A−", power + converter),
        Part(f"{board.display.upper()} display", f"address {board.display_address:#04x}", i2c),
    ]
    if board.gyro:
        note = f"address {board.gyro_address:#04x}, Z along the drive"
        found.append(Part("LSM6DSOX gyro", note, i2c))
    buttons = [(gpio[f"button_{name.lower()}"], name) for name in ("Up", "Down", "OK")]
    found.append(Part("Buttons", "each closes to ground", [*buttons, (GROUND, "common")]))
    divider = f"divider to {board.battery_divider_ppm / 10_000:g}% of the cell"
    for use, name, note, terminal, low_side in (
        ("buzzer", "Buzzer", "passive piezo, through 100 Ω", "+", "−"),
        ("led", "LED", "through 330 Ω", "anode", "cathode"),
        ("motor", "Vibration motor", "on a MOSFET, with a diode", "gate", "source"),
        ("battery", "Battery sense", divider, "middle", "foot"),
    ):
        if use in gpio:
            found.append(Part(name, note, [(gpio[use], terminal), (GROUND, low_side)]))
    return found


def _text(x: int, y: int, text: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y}" {style}>{escape(text)}</text>'


def wiring_svg(board: Board) -> str:
    shapes = []
    y = _TOP_PX
    for part in parts(board):
        height = len(part.wires) * _ROW_PX + 8
        shapes += [
            f'<rect x="280" y="{y}" width="340" height="{height}" rx="6" fill="#f3f5f7" '
            'stroke="#555"/>',
            _text(610, y + 19, part.name, 'text-anchor="end" font-weight="bold"'),
            _text(610, y + 37, part.note, 'text-anchor="end" font-size="12" fill="#444"'),
        ]
        for row, (chip_pin, part_pin) in enumerate(part.wires):
            wire_y = y + 14 + row * _ROW_PX
            colour = _WIRE_COLOURS.get(chip_pin, _SIGNAL_COLOUR)
            shapes += [
                f'<path d="M160 {wire_y}H280" stroke="{colour}" stroke-width="2.5"/>',
                _text(152, wire_y + 5, chip_pin, 'text-anchor="end" fill="#fff"'),
                _text(288, wire_y + 5, part_pin),
            ]
        y += height + _PART_GAP_PX
    title = f"Wiring of '{board.name}' ({board.chip}, rated {board.rated_nm} N·m)"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 {y + 10}" width="640" '
            'font-family="sans-serif" font-size="13">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            _text(20, 30, title, 'font-size="17" font-weight="bold"'),
            f'<rect x="20" y="{_TOP_PX - 6}" width="140" height="{y - _TOP_PX}" rx="8" '
            'fill="#26384a"/>',
            *shapes,
            "</svg>\n",
        ]
    )
