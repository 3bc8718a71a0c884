"""The files that make a wrench. The simulator and `evenbolt flash` both take them from here."""

import contextlib
import hashlib
import re
import subprocess
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from itertools import repeat
from pathlib import Path

import mpy_cross
import platformdirs

from evenbolt.bundle import BOLTCORE_DIR, MAIN_FILE, WRENCH_DIR
from evenbolt.device.boards import Board
from evenbolt.device.deploy import constructors, linker, names, on_demand, parts, shrink
from evenbolt.device.deploy.assets import asset_files
from evenbolt.device.deploy.import_order import leaves_first
from evenbolt.device.deploy.linker import installed_module as installed_module
from evenbolt.errors import OperationError
from evenbolt.outputs import replacing

APP_DIR = "/app"
MAIN_PATH = "/main.py"
_START_MODULE = "wrench.app"
_LOADER_MODULE = "wrench.loader"
# All of a plain build's code would leave Bluetooth no memory to start in.
_RADIO_FIRST = """from wrench.link import radio
started = radio.start_radio()
radio.start_radio = lambda: started
"""
_LINES_FILE = "lines.txt"  # for wrench.store.tracebacks
_PARTS_FILE = "parts.bin"  # for wrench.drivers.parts_file
_LINKER_FILES = [step.__file__ for step in (shrink, on_demand, constructors, parts, linker, names)]


def firmware_sources() -> dict[str, Path]:
    """Each module's source file, by its path below the firmware's folder."""
    return {
        path.relative_to(package.parent).as_posix(): path
        for package in (BOLTCORE_DIR, WRENCH_DIR)
        for path in sorted(package.rglob("*.py"))
    }


def compile_module(name: str, source: bytes, lean: bool = False) -> bytes:
    """Bytecode with no native code, so the same file runs on both chips and on a PC.

    `lean` leaves out line numbers, and assertions.
    """
    with tempfile.TemporaryDirectory() as folder:
        source_path, compiled_path = Path(folder, "module.py"), Path(folder, "module.mpy")
        source_path.write_bytes(source)
        process = mpy_cross.run(
            f"-O{3 * lean}",
            *("-march=xtensawin", "-s", name, "-o", str(compiled_path), str(source_path)),
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
        complaint = process.communicate()[1]
        if process.returncode:
            raise OperationError(f"{name} does not compile: {' '.join(complaint.split())}")
        return compiled_path.read_bytes()


def build(
    sources: dict[str, bytes], start_module: str | None, lean: bool = False
) -> dict[str, bytes]:
    """Content by path below /app. It is linked around that module's `start`, if one is named."""
    files = {}
    if start_module:
        try:
            result = linker.link(sources, f"{start_module}:start", _LOADER_MODULE)
        except shrink.LinkError as error:
            raise OperationError(f"the firmware does not link: {error}") from None
        # A lean traceback has line 1 throughout, which no row may claim.
        files[_LINES_FILE] = (
            re.sub(r" \d+ ", " 1 ", result.lines) if lean else result.lines
        ).encode()
        sources = result.sources
    with ThreadPoolExecutor(4) as pool:
        compiled = pool.map(compile_module, sources, sources.values(), repeat(lean))
        paths = (name.removesuffix(".py") + ".mpy" for name in sources)
        return files | dict(zip(paths, compiled, strict=True))


def with_parts_file(files: dict[str, bytes]) -> dict[str, bytes]:
    """The numbered parts in one file, after a table of their offsets."""
    parts = {int(name[1:-4]): name for name in files if re.fullmatch(r"p\d+\.mpy", name)}
    count = max(parts) + 1
    table, code = b"", b""
    for number in range(count):
        table += (4 * count + len(code)).to_bytes(4, "little")
        code += files[parts[number]] if number in parts else b""
    others = {name: content for name, content in files.items() if name not in parts.values()}
    return others | {_PARTS_FILE: table + code}


def _cached_build(linked: bool, lean: bool) -> dict[str, bytes]:
    """The latest build is kept, because every simulated run needs it."""
    sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
    tools = [Path(str(file)).read_bytes() for file in (__file__, *_LINKER_FILES)]
    digest = hashlib.sha256(repr((version("mpy-cross"), tools, sources)).encode()).hexdigest()
    kind = "-lean" if lean else "" if linked else "-plain"
    cache = platformdirs.user_cache_path("evenbolt") / f"firmware{kind}.zip"
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(cache) as kept:
        if kept.comment == digest.encode():
            return {name: kept.read(name) for name in kept.namelist()}
    files = build(sources, _START_MODULE if linked else None, lean)
    files = with_parts_file(files) if linked else files
    with (
        contextlib.suppress(OSError),
        replacing(cache) as draft,
        zipfile.ZipFile(draft, "w") as new,
    ):
        new.comment = digest.encode()
        for name, content in files.items():
            new.writestr(name, content)
    return files


def firmware_files(board: Board, linked: bool = True) -> dict[str, bytes]:
    """Content by path on the device.

    Not `linked`, modules and names are as in the source, for scripts that use them. That takes
    far more heap.
    """
    main = MAIN_FILE.read_text(encoding="utf-8")
    if linked:
        main = main.replace(_START_MODULE, installed_module(_START_MODULE))
    else:
        sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
        imports = "".join(f"import {name}\n" for name in leaves_first(sources, _START_MODULE))
        main = main.replace(f"from {_START_MODULE}", f"{_RADIO_FIRST}{imports}from {_START_MODULE}")
    files = {
        "board.json": board.model_dump_json(exclude_none=True).encode(),
        # Line numbers would take 4 KiB of a heap that has none to spare.
        **_cached_build(linked, lean=linked and board.chip == "esp32"),
        **{f"assets/{name}": content for name, content in asset_files().items()},
    }
    return {MAIN_PATH: main.encode()} | {f"{APP_DIR}/{name}": data for name, data in files.items()}
