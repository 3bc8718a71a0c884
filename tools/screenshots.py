"""Draws every catalogued screen in every language, checks it, and records its pixels' hash.

python -m tools.screenshots [CATALOGUE ...] [--sheet FILE [--language CODE]]
"""

import argparse
import functools
import hashlib
import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageDraw

from evenbolt.device.deploy.assets import LETTER_GAP, Texts, asset_files, fonts, texts
from evenbolt.device.deploy.build import firmware_sources
from evenbolt.device.deploy.import_order import leaves_first
from evenbolt.errors import InputError, OperationError
from evenbolt.sim.interpreter import Interpreter, find_interpreter

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES_DIR = ROOT / "tests" / "firmware" / "ui"
IMAGES_DIR = ROOT / "docs" / "images"

WIDTH, HEIGHT = 128, 64
_BEZEL = 4
_PALETTE = (12, 16, 24, 170, 225, 255, 255, 255, 255)  # dark, lit, paper


@dataclass(frozen=True)
class Shot:
    name: str
    language: str
    pixels: bytes
    texts: list[tuple[str, int, int, int]]  # text, x, y, font height
    shortened: list[str]
    classes: list[str]

    @property
    def label(self) -> str:
        return f"{self.name}-{self.language}"


def _lit(pixels: bytes, x: int, y: int) -> bool:
    return bool(pixels[y // 8 * WIDTH + x] >> y % 8 & 1)


@dataclass(frozen=True)
class Catalogue:
    name: str
    shots: list[Shot]
    strip: list[str]

    @property
    def hashes_path(self) -> Path:
        return CATALOGUES_DIR / f"catalogue_{self.name}.json"

    def hashes(self) -> dict[str, str]:
        return {shot.label: hashlib.sha256(shot.pixels).hexdigest()[:16] for shot in self.shots}


_usual_assets = functools.cache(asset_files)


@functools.cache
def _imports() -> str:
    """Nested, they would overflow the 32-bit interpreter's stack."""
    sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
    return "import " + ", ".join(leaves_first(sources, "wrench.app"))


def catalogue_names() -> list[str]:
    paths = sorted(CATALOGUES_DIR.glob("catalogue_*.py"))
    return [path.stem.removeprefix("catalogue_") for path in paths]


def run_on_rig(
    script: str, table: Texts | None = None, interpreter: Interpreter | None = None
) -> str:
    """Run a script on MicroPython, with tools/device/screen_rig.py imported as `rig`."""
    with tempfile.TemporaryDirectory() as folder:
        assets = Path(folder, "assets")
        assets.mkdir()
        for name, content in (asset_files(table) if table else _usual_assets()).items():
            (assets / name).write_bytes(content)
        return (interpreter or find_interpreter()).run(
            f"import screen_rig as rig\nrig.install({folder!r})\n{_imports()}\n{script}",
            paths=[ROOT / "tools" / "device", CATALOGUES_DIR],
        )


def shoot(name: str, preamble: str = "") -> Catalogue:
    head, *lines = run_on_rig(
        f"{preamble}\nimport screen_camera\n"
        f"screen_camera.shoot_catalogue('catalogue_{name}', {list(texts())}, rig.Rig)"
    ).splitlines()
    found = [json.loads(line) for line in lines]
    shots = [Shot(**shot | {"pixels": bytes.fromhex(shot["pixels"])}) for shot in found]
    return Catalogue(name, shots, json.loads(head))


def _text_problem(shot: Shot, text: str, x: int, y: int, height: int) -> str | None:
    first, last = max(y, 0) // 8 * WIDTH, (y + height + 7) // 8 * WIDTH
    band = (bytes(first) + shot.pixels[first:last]).ljust(len(shot.pixels), b"\0")
    return _compare(band, text, x, y, height)


@functools.cache
def _compare(pixels: bytes, text: str, x: int, y: int, height: int) -> str | None:
    """Draws the text again from the glyphs' source, and compares that with the display."""
    font, gap = (fonts()["small"], LETTER_GAP) if height == 10 else (fonts()["large"], 2)
    if missing := [character for character in text if character not in font]:
        return f"no glyph for {missing[0]!r} in"
    ink = set()
    for glyph in (font[character] for character in text):
        cells = ((column, row) for row in range(height) for column in range(glyph.width))
        ink |= {(x + column, y + row) for column, row in cells if glyph.lit(column, row)}
        x += glyph.width + gap
    if not ink:
        return None
    if not all(0 <= x < WIDTH and 0 <= y < HEIGHT for x, y in ink):
        return "the display's edge clips"
    columns, rows = zip(*ink, strict=True)
    box = [
        (x, y)
        for x in range(max(min(columns) - 1, 0), min(max(columns) + 2, WIDTH))
        for y in range(min(rows), max(rows) + 1)
    ]
    plain_or_inverted = len({_lit(pixels, *point) == (point in ink) for point in box}) == 1
    return None if plain_or_inverted else "something overlaps"


def problems(shot: Shot) -> list[str]:
    found = [f"{shot.label}: no room for {text!r}" for text in shot.shortened]
    for line in shot.texts:
        if problem := _text_problem(shot, *line):
            found.append(f"{shot.label}: {problem} {line[0]!r}")
    return found if any(shot.pixels) else [f"{shot.label}: the display is blank"]


def complaints(shots: list[Shot]) -> list[str]:
    """Each problem once, though a hint's shows on most screens."""
    labels: dict[str, list[str]] = {}
    for shot in shots:
        for problem in problems(shot):
            labels.setdefault(problem.removeprefix(shot.label), []).append(shot.label)
    return [
        first + (f" and {len(more)} more" if more else "") + problem
        for problem, (first, *more) in labels.items()
    ]


def untranslated(table: Texts) -> list[str]:
    lines = []
    for language, column in table.items():
        if keys := [key for key in table["en"] if key not in column]:
            named = ", ".join(keys[:5]) + ", …" * (len(keys) > 5)
            lines.append(f"{language}: {len(keys)} of {len(table['en'])} cells empty: {named}")
    return lines


def picture(shots: list[Shot], columns: int, scale: int = 2, captions: bool = False) -> Image.Image:
    gap = 12 if captions else 4
    across, down = WIDTH + 2 * _BEZEL + 4, HEIGHT + 2 * _BEZEL + gap
    rows = -(-len(shots) // columns)
    image = Image.new("P", (columns * across - 4, rows * down - (0 if captions else gap)), 2)
    image.putpalette(_PALETTE)
    draw = ImageDraw.Draw(image)
    for index, shot in enumerate(shots):
        left, top = index % columns * across + _BEZEL, index // columns * down + _BEZEL
        right, bottom = left + WIDTH + _BEZEL - 1, top + HEIGHT + _BEZEL - 1
        draw.rectangle((left - _BEZEL, top - _BEZEL, right, bottom), 0)
        points = ((x, y) for x in range(WIDTH) for y in range(HEIGHT))
        draw.point([(left + x, top + y) for x, y in points if _lit(shot.pixels, x, y)], 1)
        if captions:
            draw.text((left, bottom), shot.label, 0)
    return image.resize((image.width * scale, image.height * scale), Image.Resampling.NEAREST)


def doc_pictures(catalogue: Catalogue) -> dict[str, Image.Image]:
    """Those that the manual shows, by file name under docs/images."""
    manual = "".join(page.read_text("utf-8") for page in IMAGES_DIR.parent.rglob("*.md"))
    named = {f"screen-{shot.label}.png": shot for shot in catalogue.shots}
    pictures = {name: picture([shot], 1) for name, shot in named.items() if name in manual}
    if catalogue.strip:
        english = {shot.name: shot for shot in catalogue.shots if shot.language == "en"}
        strip = [english[name] for name in catalogue.strip]
        pictures[f"{catalogue.name}-strip.png"] = picture(strip, min(len(strip), 4))
    return pictures


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.screenshots", description=__doc__)
    parser.add_argument("catalogues", nargs="*", metavar="CATALOGUE", help="default: all")
    parser.add_argument("--sheet", type=Path, help="also draw all the screens into this PNG")
    parser.add_argument("--language", metavar="CODE", help="the only one on the sheet")
    arguments = parser.parse_args()
    if unknown := set(arguments.catalogues) - set(catalogue_names()):
        parser.error(f"no catalogue {unknown.pop()}; there are: {', '.join(catalogue_names())}")
    try:
        if arguments.language not in (None, *texts()):
            parser.error(f"no language {arguments.language}; there are: {', '.join(texts())}")
        catalogues = [shoot(name) for name in arguments.catalogues or catalogue_names()]
    except (InputError, OperationError) as error:
        print(error, file=sys.stderr)
        return 1
    IMAGES_DIR.mkdir(parents=True, exist_ok=True)
    for catalogue in catalogues:
        path, hashes = catalogue.hashes_path, catalogue.hashes()
        before = json.loads(path.read_text()) if path.exists() else {}
        changed = [label for label in hashes if hashes[label] != before.get(label)]
        path.write_text(json.dumps(hashes, indent=1, sort_keys=True) + "\n")
        for name, image in doc_pictures(catalogue).items():
            image.save(IMAGES_DIR / name, optimize=True, bits=2)
        named = f": {', '.join(changed)}" if 0 < len(changed) <= 20 else ""
        print(f"{catalogue.name}: {len(hashes)} pictures, {len(changed)} changed{named}")
    shots = [shot for catalogue in catalogues for shot in catalogue.shots]
    if arguments.sheet:
        drawn = [shot for shot in shots if arguments.language in (None, shot.language)]
        picture(drawn, 7, captions=True).save(arguments.sheet)
    found = complaints(shots) + untranslated(texts())
    print("\n".join(found) or "No text is clipped, overlapped or short of a glyph.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
