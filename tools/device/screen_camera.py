"""Draws a catalogue's screens on MicroPython, and prints pixels and texts as lines of JSON."""

import json
from binascii import hexlify

from wrench.ui import layout
from wrench.ui.canvas import Canvas, Font
from wrench.ui.live import Label
from wrench.ui.ui import Ui
from wrench.ui.widgets import Menu, Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MAX_MENU_SHOTS = 4

drawn: "list[list[Any]]" = []  # text, x, y, font height
worded: "set[str]" = set()
shortened: "set[str]" = set()
_label_texts: "dict[int, str]" = {}


def _watch(kind: "Any", name: str, watcher: "Any") -> None:
    original = getattr(kind, name)

    def watched(*args: "Any") -> "Any":
        return watcher(original, *args)

    setattr(kind, name, watched)


def _draw(original: "Any", font: Font, frame: "Any", text: str, x: int, y: int) -> None:
    if frame.pixel(127, 63) is None:
        _label_texts[id(frame)] = text
    else:
        drawn.append([text, x, y, font.height])
    original(font, frame, text, x, y)


def _show(original: "Any", label: Label) -> None:
    original(label)
    if not label._canvas.covered:
        drawn.append([_label_texts[id(label._picture)], label._x, label._y, label._height])


def _text(original: "Any", *args: "Any") -> "Any":
    text = original(*args)
    worded.add(text)
    return text


def _fit(original: "Any", canvas: Canvas, text: str, width: int) -> "Any":
    fitted = original(canvas, text, width)
    if fitted != text and text.rstrip(" ✓") in worded:
        shortened.add(text)
    return fitted


def _classes(kind: "Any") -> "list[str]":
    return [kind.__name__] + _classes(kind.__bases__[0]) if kind is not object else []


def _shoot(rig: "Any", name: str, language: str) -> None:
    rig.wait(20)
    shot = {
        "name": name,
        "language": language,
        "pixels": hexlify(bytes(rig.device.display.buffer)).decode(),
        "texts": drawn,
        "shortened": list(shortened),
        "classes": _classes(type(rig.page())),
    }
    print(json.dumps(shot))
    shortened.clear()


def _presses_to_the_rest(page: "Any") -> "list[str]":
    if isinstance(page, Message):
        return ["d"] * (page._sheets - 1 - page._sheet)
    if isinstance(page, Menu):
        rows, count = 4 - len(page._lines), len(page.items)
        lasts = [min(first + rows, count) - 1 for first in range(rows, count, rows)]
        steps = zip([page.selected] + lasts, lasts[:_MAX_MENU_SHOTS])
        return ["d" * ((last - before) % count) for before, last in steps]
    return []


class _Frame:
    """Forgets the texts that the display's buffer no longer holds."""

    def __init__(self, frame: "Any") -> None:
        self._frame = frame

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._frame, name)

    def fill(self, colour: int) -> None:
        drawn.clear()
        self._frame.fill(colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        if width == 128 and not colour:
            drawn[:] = [line for line in drawn if not y <= line[2] <= y + height - line[3]]
        self._frame.fill_rect(x, y, width, height, colour)


def shoot_catalogue(module: str, languages: "list[str]", new_rig: "Any") -> None:
    _watch(Font, "draw", _draw)
    _watch(Label, "show", _show)
    _watch(Ui, "text", _text)
    _watch(layout, "fit", _fit)
    catalogue = __import__(module)
    print(json.dumps(getattr(catalogue, "STRIP", ())))
    for language in languages:
        for name in sorted(catalogue.SCREENS):
            drawn.clear()
            rig = new_rig(language)
            rig.ui.canvas.frame = _Frame(rig.ui.canvas.frame)
            catalogue.SCREENS[name](rig)
            _shoot(rig, name, language)
            for number, buttons in enumerate(_presses_to_the_rest(rig.page())):
                rig.press(buttons)
                _shoot(rig, f"{name}-{number + 2}", language)
