"""The settings menu."""

from boltcore.formats.packing import pack
from wrench.screens.widgets import Menu, Message, question
from wrench.settings import languages
from wrench.texts import Texts
from wrench.ui import UNIT_KEYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.screens.widgets import Action
    from wrench.ui import Ui

# Language comes first, so that it can be found in a language that one cannot read.
_KEYS = ("language", "unit", "sleep_minutes", "pair", "forget", "about")
_SLEEP_MINUTES = (2, 5, 10, 30, 0)


def _language_name(code: str) -> str:
    texts = Texts(code)
    name = texts.get("language_name")
    texts.close()
    return name


def _choices(ui: "Ui", field: str) -> "list[tuple[Any, str]]":
    if field == "language":
        return [(code, _language_name(code)) for code in languages()]
    if field == "unit":
        return [(unit, ui.text(key)) for unit, key in enumerate(UNIT_KEYS)]
    return [(n, ui.text("minutes", n) if n else ui.text("never")) for n in _SLEEP_MINUTES]


def _choose(ui: "Ui", field: str, back: "Action") -> None:
    choices = _choices(ui, field)
    items, chosen = [], 0
    for index, (value, name) in enumerate(choices):
        if value == getattr(ui.settings, field):
            chosen, name = index, name + " ✓"
        items.append(name)

    def pick(index: int) -> None:
        if choices[index][0] != getattr(ui.settings, field):
            setattr(ui.settings, field, choices[index][0])
            ui.texts.close()
            ui.texts = Texts(ui.settings.language)
            ui.device.store.save("settings", pack(ui.settings))
        back()

    ui.show(Menu(ui, ui.text(field), items, pick, back, chosen))


def _open(ui: "Ui", index: int) -> None:
    key = _KEYS[index]

    def back() -> None:
        start(ui, index)

    def forget() -> None:
        ui.device.link.forget_pcs()
        ui.show(Message(ui, ui.text(key), ui.text("forget_done"), back))

    if key == "pair":
        from wrench.screens import pairing

        ui.show(pairing.Pairing(ui, back))
    elif key == "forget":
        ui.show(question(ui, ui.text(key), ui.text("forget_question"), forget, back))
    elif key == "about":
        from wrench.screens import about

        ui.show(about.page(ui, back))
    else:
        _choose(ui, key, back)


def start(ui: "Ui", selected: int = 0) -> None:
    items = [ui.text(key) for key in _KEYS]
    ui.show(Menu(ui, ui.text("settings"), items, lambda index: _open(ui, index), ui.home, selected))
