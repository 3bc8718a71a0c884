"""Benches for the store and the link, shared by the soak run, the benchmarks and the tests."""

import copy
import functools
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, Self, TypeVar

from bumble.keys import KeyStore, MemoryKeyStore

from evenbolt.device.boards import load_board
from evenbolt.device.deploy.build import firmware_files
from evenbolt.device.link import ble, nearby
from evenbolt.device.link.client import Client
from evenbolt.device.link.sync import Synced
from evenbolt.records.database import Database
from evenbolt.sim.parts import flash
from evenbolt.sim.radio import Air, pair_by_menu
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import workload
from tools.bench.full_log import Row, as_row, data_files, mounted, rows_in

_Result = TypeVar("_Result")

_SCRIPT_END = "script ended"
_SCRIPT_START = """import os, sys, time
sys.path.insert(0, "/app")
from boltcore.formats.records import *
from wrench.store.files import *
from wrench.store.store import Store
from workload import Workload
OK, LOW, FULL = range(3)
store = Store()
"""


@functools.cache
def _pairing() -> tuple[bytes, KeyStore]:
    keys = MemoryKeyStore()
    with VirtualWrench() as wrench, Air(wrench) as air:
        pair_by_menu(air, wrench, air.new_pc(keys=keys))
        return wrench.read_file("/data/bonds"), keys


class Paired:
    """A wrench and a PC that have paired before. Options go to the VirtualWrench."""

    def __init__(self, files: dict[str, Any] | None = None, mtu: int = 247, **options: Any) -> None:
        bonds, keys = _pairing()
        self.wrench = VirtualWrench(files={"/data/bonds": bonds, **(files or {})}, **options)
        self.air = Air(self.wrench)
        self.radio = self.air.peripherals[0]
        self.pc = self.air.new_pc(keys=copy.deepcopy(keys), mtu=mtu)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.air.close()
        self.wrench.close()

    async def find(self) -> ble.Found:
        return (await ble.scan(self.pc.adapter, self.radio.address, seconds=15))[0]

    def sync(self, db: Database) -> Synced:
        return self.air.run(nearby.sync(self.pc.adapter, self.air.run(self.find()), db))

    def talk(self, talking: Callable[[Client], Awaitable[_Result]]) -> _Result:
        async def connected() -> _Result:
            async with ble.connect(self.pc.adapter, await self.find()) as client:
                await client.hello()
                return await talking(client)

        return self.air.run(connected())

    def rows(self) -> list[Row]:
        return rows_in(data_files(self.wrench.flash_image()))


def rows_of(db: Database, synced: Synced) -> list[Row]:
    return [as_row(entry) for entry in db.entries(synced.wrench_id, synced.log_id)]


def script_files(script: str) -> dict[str, Any]:
    """Files that make the wrench run this in place of its firmware, with `store` open."""
    return {
        "/main.py": f"{_SCRIPT_START}{script}\nprint({_SCRIPT_END!r})\n".encode(),
        "/workload.py": Path(workload.__file__).read_bytes(),
    }


def run_script(wrench: VirtualWrench, timeout_s: float = 600) -> list[str]:
    """Boot, run to the script's end or a power cut, and return the lines that it printed."""
    start = len(wrench.console)
    wrench.power_on()
    for _ in range(round(timeout_s)):
        wrench.run(1)
        printed = wrench.console[start:]
        if "Traceback" in printed:
            raise AssertionError(printed)
        if _SCRIPT_END in printed or wrench.state == "off":
            wrench.power_off()
            return printed.replace(_SCRIPT_END, "").strip().splitlines()
    raise TimeoutError(wrench.console)


def used_blocks(image: bytes) -> int:
    return mounted(image).used_block_count


def store_only(image: bytes, script: dict[str, Any]) -> bytes:
    """A script and the plain modules of the store, in place of the linked firmware."""
    needed = ("/app/wrench/store/", "/app/wrench/__", "/app/boltcore/")
    plain = firmware_files(load_board(), linked=False)
    linked = [path for path in flash.list_files(image) if path.endswith((".mpy", "/parts.bin"))]
    files: dict[str, bytes | None] = dict.fromkeys(linked)
    files |= {path: data for path, data in plain.items() if path.startswith(needed)}
    return flash.with_files(image, files | script)


def leave_free(image: bytes, blocks: int, path: str = "/ballast") -> bytes:
    """The image with a file added that takes all but about this many blocks."""
    size = (flash.BLOCKS - used_blocks(image) - blocks) * (flash.BLOCK_BYTES - 8)
    return flash.with_files(image, {path: bytes(size)})
