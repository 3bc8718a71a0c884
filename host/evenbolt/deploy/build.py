"""The files that make a wrench. The simulator and `evenbolt flash` both take them from here."""

import functools
import hashlib
import os
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

import mpy_cross
import platformdirs

from evenbolt.boards import Board
from evenbolt.bundle import BOLTCORE_DIR, MAIN_FILE, WRENCH_DIR
from evenbolt.deploy.assets import asset_files
from evenbolt.errors import OperationError

APP_DIR = "/app"
MAIN_PATH = "/main.py"


def firmware_sources() -> dict[str, Path]:
    """Each module's source file, by its path below the firmware's folder."""
    return {
        path.relative_to(package.parent).as_posix(): path
        for package in (BOLTCORE_DIR, WRENCH_DIR)
        for path in sorted(package.rglob("*.py"))
    }


@functools.cache
def _compiler_version() -> str:
    return version("mpy-cross")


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


@functools.cache
def _compiled(name: str, source: bytes) -> bytes:
    digest = hashlib.sha256(f"{_compiler_version()} {name} ".encode() + source).hexdigest()
    cached = platformdirs.user_cache_path("evenbolt") / "mpy" / digest
    if cached.is_file() and (content := cached.read_bytes()):
        return content
    content = compile_module(name, source)
    try:
        cached.parent.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.getpid()}")
        partial.write_bytes(content)
        partial.replace(cached)
    except OSError:
        pass  # without a cache the next build is only slower
    return content


def firmware_files(board: Board, compiled: bool = True) -> dict[str, bytes]:
    """Content by path on the device."""
    files = {
        MAIN_PATH: MAIN_FILE.read_bytes(),
        f"{APP_DIR}/board.json": board.model_dump_json(exclude_none=True).encode(),
    }
    for name, path in firmware_sources().items():
        if compiled:
            files[f"{APP_DIR}/{name.removesuffix('.py')}.mpy"] = _compiled(name, path.read_bytes())
        else:
            files[f"{APP_DIR}/{name}"] = path.read_bytes()
    for name, content in asset_files().items():
        files[f"{APP_DIR}/assets/{name}"] = content
    return files
