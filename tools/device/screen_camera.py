"""Draws a catalogue's screens on MicroPython, and prints pixels and texts as lines of JSON."""

import json
from binascii import hexlify

from wrench.ui import Ui
from wrench.ui.canvas import Canvas, Font
from wrench.ui.live import Label
from wrench.ui.texts import Texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MAX_MENU_SHOTS = 4

drawn: "list[list[Any]]" = []  # text, x, y, font height
keys: "set[str]" = set()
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
    if not label._canvas.covered:
        top, height = label._y, label._height
        drawn[:] = [line for line in drawn if not top <= line[2] <= top + height - line[3]]
        drawn.append([_label_texts[id(label._picture)], label._x, top, height])
    original(label)


def _paint(original: "Any", ui: Ui) -> None:
    if ui._stale:
        drawn.clear()
    original(ui)


def _get(original: "Any", texts: Texts, key: str) -> "Any":
    keys.add(key)
    return original(texts, key)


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


def _shoot(ui: Ui, name: str, language: str) -> None:
    ui._paint()
    shot = {
        "name": name,
        "language": language,
        "pixels": hexlify(bytes(ui.device.display.buffer)).decode(),
        "texts": drawn,
        "keys": list(keys),
        "shortened": list(shortened),
        "classes": _classes(type(ui.notice or ui.screen)),
    }
    print(json.dumps(shot))
    shortened.clear()


def _further_pages(screen: "Any") -> "tuple[str, list[int]]":
    kinds = _classes(type(screen))  # by name, since modules are unloaded and loaded again
    if "Message" in kinds:
        return "page", list(range(screen.page + 1, screen.pages))
    if "Menu" in kinds:
        rows, count = max(1, 4 - len(screen.lines)), len(screen.items)
        lasts = [min(first + rows, count) - 1 for first in range(rows, count, rows)]
        return "selected", lasts[:_MAX_MENU_SHOTS]
    return "", []


def shoot_catalogue(module: str, languages: "list[str]", new_ui: "Any") -> None:
    _watch(Font, "draw", _draw)
    _watch(Label, "show", _show)
    _watch(Ui, "_paint", _paint)
    _watch(Ui, "text", _text)
    _watch(Texts, "get", _get)
    _watch(Canvas, "fit", _fit)
    catalogue = __import__(module)
    print(json.dumps(getattr(catalogue, "STRIP", ())))
    for language in languages:
        for name in sorted(catalogue.SCREENS):
            keys.clear()
            drawn.clear()
            ui = new_ui(language)
            screen = catalogue.SCREENS[name](ui)
            if screen:
                ui.show(screen)
            _shoot(ui, name, language)
            screen = ui.notice or ui.screen
            attribute, values = _further_pages(screen)
            for number, value in enumerate(values):
                setattr(screen, attribute, value)
                ui.refresh()
                _shoot(ui, f"{name}-{number + 2}", language)
