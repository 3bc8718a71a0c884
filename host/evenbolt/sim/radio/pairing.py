"""Pairing with a virtual wrench as a person would: by its buttons, reading its screen."""

import asyncio
import re
from weakref import WeakKeyDictionary

from bumble.keys import KeyStore, MemoryKeyStore

from boltcore.formats.job import Job
from evenbolt.device.deploy.assets import texts
from evenbolt.device.link import nearby
from evenbolt.device.link.sync import Progress, Synced
from evenbolt.errors import OperationError
from evenbolt.records.database import Database
from evenbolt.sim.mechanic.screen_reader import as_seen, read_screen
from evenbolt.sim.radio.air import Air
from evenbolt.sim.radio.backend import Pc
from evenbolt.sim.wrench import VirtualWrench

_MOST_PRESSES = 40
_LOOK_S = 0.05
_MOST_LOOKS = 30
_MENU_PATH = ("settings", "pair")

# The keys of the PC that the helpers below stand for, so that it pairs with each wrench once.
_keys: WeakKeyDictionary[VirtualWrench, KeyStore] = WeakKeyDictionary()


def _press(wrench: VirtualWrench, button: str) -> None:
    """And wait for the next page, which may first have to be loaded."""
    before, seen = wrench.frame(), None
    wrench.press(button)
    for _ in range(_MOST_LOOKS):
        if before != wrench.frame() == seen:
            return
        seen = wrench.frame()
        wrench.run(_LOOK_S)


def choose(wrench: VirtualWrench, key: str) -> None:
    """Pick the menu item with this text, in whichever language it shows."""
    labels = {as_seen(language[key]) for language in texts().values() if key in language}
    for _ in range(_MOST_PRESSES):
        selected = read_screen(wrench.frame()).selected
        if selected and as_seen(selected) in labels:
            _press(wrench, "ok")
            return
        _press(wrench, "down" if selected else "back")
    raise OperationError(f"the virtual wrench is not at its menu: {read_screen(wrench.frame())}")


def open_pairing(wrench: VirtualWrench) -> None:
    wrench.wait_ready()
    for key in _MENU_PATH:
        choose(wrench, key)


def passkey_shown(wrench: VirtualWrench) -> int | None:
    lines = (line.replace(" ", "").replace("O", "0") for line in read_screen(wrench.frame()).lines)
    return next((int(line) for line in lines if re.fullmatch(r"\d{6}", line)), None)


async def read_passkey(wrench: VirtualWrench) -> int:
    while (passkey := passkey_shown(wrench)) is None:
        await asyncio.sleep(0.3)
    return passkey


def pair_by_menu(air: Air, wrench: VirtualWrench, pc: Pc) -> None:
    """From the wrench's home screen, and back to it."""
    open_pairing(wrench)
    pc.ask_passkey = lambda: read_passkey(wrench)
    address = next(each.address for each in air.peripherals if each.wrench is wrench)
    air.run(nearby.pair(pc.adapter, address))
    wrench.run_until(lambda: passkey_shown(wrench) is None)
    for button in ("ok", "back"):
        _press(wrench, button)


def _paired_pc(air: Air, wrench: VirtualWrench) -> Pc:
    pc = air.new_pc(keys=_keys.get(wrench) or MemoryKeyStore())
    if wrench not in _keys:
        pair_by_menu(air, wrench, pc)
        assert pc.device.keystore
        _keys[wrench] = pc.device.keystore
    return pc


def pair_and_sync(wrench: VirtualWrench, db: Database, progress: Progress | None = None) -> Synced:
    """The first call for a wrench pairs, which needs it at its home screen."""
    with Air(wrench) as air:
        adapter = _paired_pc(air, wrench).adapter
        found = air.run(nearby.find_one(adapter, air.peripherals[0].address))
        return air.run(nearby.sync(adapter, found, db, progress))


def send_job_to(wrench: VirtualWrench, job: Job) -> None:
    with Air(wrench) as air:
        adapter = _paired_pc(air, wrench).adapter
        air.run(nearby.send_job(adapter, air.peripherals[0].address, job))
