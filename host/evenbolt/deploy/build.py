"""The files that make a wrench. The simulator and `evenbolt flash` both take them from here."""

import contextlib
import hashlib
import subprocess
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import mpy_cross
import platformdirs

from evenbolt.boards import Board
from evenbolt.bundle import BOLTCORE_DIR, MAIN_FILE, WRENCH_DIR
from evenbolt.deploy import shrink
from evenbolt.deploy.assets import asset_files
from evenbolt.errors import OperationError
from evenbolt.outputs import replacing

APP_DIR = "/app"
MAIN_PATH = "/main.py"


def firmware_sources() -> dict[str, Path]:
    """Each module's source file, by its path below the firmware's folder."""
    return {
        path.relative_to(package.parent).as_posix(): path
        for package in (BOLTCORE_DIR, WRENCH_DIR)
        for path in sorted(package.rglob("*.py"))
    }


def compile_module(name: str, source: bytes) -> bytes:
    """Bytecode with no native code, so the same file runs on both chips and on a PC."""
    with tempfile.TemporaryDirectory() as folder:
        source_path, compiled_path = Path(folder, "module.py"), Path(folder, "module.mpy")
        source_path.write_bytes(source)
        process = mpy_cross.run(
            *("-march=xtensawin", "-s", name, "-o", str(compiled_path), str(source_path)),
            stderr=subprocess.PIPE,
            text=True,
        )
        complaint = process.communicate()[1]
        if process.returncode:
            raise OperationError(f"{name} does not compile: {' '.join(complaint.split())}")
        return compiled_path.read_bytes()


def _compiled_modules() -> dict[str, bytes]:
    """By source name. The latest build is kept, because every simulated run needs it."""
    sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
    recipe = (version("mpy-cross"), Path(shrink.__file__).read_bytes(), sources)
    digest = hashlib.sha256(repr(recipe).encode()).hexdigest().encode()
    cache = platformdirs.user_cache_path("evenbolt") / "firmware.zip"
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(cache) as kept:
        if kept.comment == digest:
            return {name: kept.read(name) for name in sources}
    shrunk = shrink.shrink(sources)
    with ThreadPoolExecutor(4) as pool:
        modules = dict(zip(shrunk, pool.map(compile_module, shrunk, shrunk.values()), strict=True))
    with (
        contextlib.suppress(OSError),
        replacing(cache) as draft,
        zipfile.ZipFile(draft, "w") as new,
    ):
        new.comment = digest
        for name, content in modules.items():
            new.writestr(name, content)
    return modules


def firmware_files(board: Board) -> dict[str, bytes]:
    """Content by path on the device."""
    files = {
        MAIN_PATH: MAIN_FILE.read_bytes(),
        f"{APP_DIR}/board.json": board.model_dump_json(exclude_none=True).encode(),
    }
    for name, content in _compiled_modules().items():
        files[f"{APP_DIR}/{name.removesuffix('.py')}.mpy"] = content
    for name, content in asset_files().items():
        files[f"{APP_DIR}/assets/{name}"] = content
    return files
