"""The settings menu, with pairing and the page about this wrench."""

from boltcore import VERSION
from boltcore.formats.packing import pack
from wrench.link.pairing import PAIRING_DONE, PAIRING_OPEN, PAIRING_UNSAVED
from wrench.measure import cues
from wrench.ui.page import OUTDATED
from wrench.ui.settings import languages
from wrench.ui.status import Status
from wrench.ui.texts import Texts
from wrench.ui.ui import UNIT_KEYS, Ui
from wrench.ui.widgets import Menu, Message, confirm
from wrench.workflows.usage import add_usage
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.ui.page import Steps

# Language comes first, so that it can be found in a language that one cannot read.
_KEYS = ("language", "unit", "sleep_minutes", "pair", "forget", "about")
_SLEEP_MINUTES = (2, 5, 10, 30, 0)
_PAIRED = {PAIRING_DONE: "pair_done", PAIRING_UNSAVED: "pair_unsaved"}


def change_settings(wrench: Wrench) -> "Steps[None]":
    ui, index = wrench.ui, 0
    while True:
        index = yield Menu(ui, ui.text("settings"), [ui.text(key) for key in _KEYS], index)
        if index is None:
            return
        key = _KEYS[index]
        if key == "pair":
            yield from _pair(wrench)
        elif key == "about":
            yield Message(ui, key, "\n".join(_about(wrench)), True)
        elif key != "forget":
            yield from _change(wrench, key)
        elif (yield from confirm(ui, key, ui.text("forget_question"))):
            wrench.link.forget_pcs()
            yield Message(ui, key, ui.text("forget_done"))


def _language_name(code: str) -> str:
    texts = Texts(code)
    name = texts.get("language_name")
    texts.close()
    return name


def _choices(ui: Ui, field: str) -> "list[tuple[Any, str]]":
    if field == "language":
        return [(code, _language_name(code)) for code in languages()]
    if field == "unit":
        return [(unit, ui.text(key)) for unit, key in enumerate(UNIT_KEYS)]
    return [(n, ui.text("minutes", n) if n else ui.text("never")) for n in _SLEEP_MINUTES]


def _change(wrench: Wrench, field: str) -> "Steps[None]":
    ui = wrench.ui
    choices, present = _choices(ui, field), getattr(ui.settings, field)
    values = [value for value, _ in choices]
    items = [name + " ✓" * (value == present) for value, name in choices]
    index = yield Menu(ui, ui.text(field), items, values.index(present) if present in values else 0)
    if index is not None and values[index] != present:
        setattr(ui.settings, field, values[index])
        ui.texts.close()
        ui.texts = Texts(ui.settings.language)
        wrench.store.save("settings", pack(ui.settings))


def _pair(wrench: Wrench) -> "Steps[None]":
    """Pairing is open for as long as its page shows."""
    ui, link, answer = wrench.ui, wrench.link, OUTDATED
    link.open_pairing()
    wrench.undisturbed = True
    while answer == OUTDATED and link.pairing_state == PAIRING_OPEN:
        answer = yield _pairing_page(wrench, link.passkey)
    state, wrench.undisturbed = link.pairing_state, False
    link.close_pairing()
    if answer == OUTDATED:
        ui.sounds.play(cues.DONE if state in _PAIRED else cues.FAULT)
        key = _PAIRED.get(state, "pair_failed" if link.name else "pair_no_radio")
        yield Message(ui, "pair", ui.text(key))


def _pairing_page(wrench: Wrench, passkey: "int | None") -> Status:
    ui, link = wrench.ui, wrench.link
    text = ui.text("pair_waiting" if passkey is None else "pair_passkey", link.name)
    figure = "" if passkey is None else f"{passkey:06d}"
    page = Status(ui, ui.text("pair"), text, figure, "hint_cancel")
    page.until = lambda: link.pairing_state != PAIRING_OPEN or link.passkey != passkey
    return page


def _about(wrench: Wrench) -> "list[str]":
    ui, device = wrench.ui, wrench.device
    lines = [
        device.link.name or "Evenbolt",
        ui.text("about_firmware", VERSION),
        ui.text("about_board", device.board["name"]),
        ui.text("about_rating", ui.torque_text(device.rated_mnm)),
    ]
    if device.calibration_id:
        used = add_usage(device)
        days = used.days(device.store.unix_s())
        lines += [
            ui.text("about_calibration", device.calibration_id),
            ui.text("due_days", "?" if days < 0 else days),
            ui.text("due_cycles", used.cycles + wrench.keeper.cycles),
            ui.text("due_overloads", used.overloads),
        ]
    else:
        lines.append(ui.text("gauge_uncalibrated"))
    lines.append(ui.text("about_unsynced", device.store.unsynced))
    if device.battery:
        lines.append(ui.text("about_battery", device.battery.percent, device.battery.millivolts))
    return lines
