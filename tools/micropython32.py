"""Unpack Debian 13's MicroPython and valgrind into .tools/, without root and without installing.

The i386 build has the ESP32's 31-bit small integers and 32-bit heap. Where PyPI has no MicroPython
wheel, this machine's own architecture is unpacked too. Whatever cannot be had is left out with a
reason, and the checks that need it skip.
"""

import importlib.util
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TOOLS_DIR = Path(__file__).resolve().parents[1] / ".tools"
RELEASE = "trixie"
# Valgrind needs the loader's symbols. Its other dependencies (gdb, perl) are not needed.
PROFILER_PACKAGES = ("valgrind", "libc6-dbg")
_TIMEOUT_S = 600


class Unavailable(Exception):
    """This machine cannot provide the package."""


def _run(*command: str | Path, cwd: Path | None = None) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=_TIMEOUT_S)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Unavailable(f"{Path(command[0]).name} did not run: {error}") from error
    if done.returncode:
        lines = done.stderr.strip().splitlines() or [f"exit status {done.returncode}"]
        raise Unavailable(f"{Path(command[0]).name} failed: {lines[-1]}")
    return done.stdout


def debian_mirror(index_targets: str) -> str:
    """The main Debian archive among the records that `apt-get indextargets` prints."""
    for record in index_targets.split("\n\n"):
        fields = dict(line.split(": ", 1) for line in record.splitlines() if ": " in line)
        if fields.get("Label") == "Debian" and "Repo-URI" in fields:
            return fields["Repo-URI"]
    raise Unavailable("apt knows no Debian mirror (on Debian, run `apt-get update` first)")


def _private_apt(work: Path, architecture: str) -> list[str]:
    """An apt-get command with its own sources, lists and cache, and nothing installed."""
    mirror = debian_mirror(_run("apt-get", "indextargets"))
    (work / "sources.list").write_text(f"deb [arch={architecture}] {mirror} {RELEASE} main\n")
    (work / "status").touch()
    for folder in ("lists/partial", "cache/archives/partial", "none"):
        (work / folder).mkdir(parents=True)
    options = {
        "Dir::Etc::SourceList": work / "sources.list",
        "Dir::Etc::SourceParts": work / "none",
        "Dir::State::Lists": work / "lists",
        "Dir::State::Status": work / "status",
        "Dir::Cache": work / "cache",
        "APT::Architecture": architecture,
        "APT::Architectures": architecture,
        "Acquire::Languages": "none",
        "Debug::NoLocking": "1",
    }
    return ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in options.items())]


def unpack(architecture: str, target: Path, extras: tuple[str, ...] = ()) -> None:
    """Fill `target` with MicroPython, its libraries and `extras`; all of it or nothing."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        work = Path(folder)
        apt = _private_apt(work, architecture)
        archives = work / "cache" / "archives"
        _run(*apt, "update", "--error-on=any")
        _run(*apt, "install", "-y", "--download-only", "--no-install-recommends", "micropython")
        if extras:
            _run(*apt, "download", *extras, cwd=archives)
        root = work / "root"
        for package in sorted(archives.glob("*.deb")):
            _run("dpkg-deb", "-x", package, root)
        loader = next(root.glob("usr/lib/*-linux-*/ld-linux*.so.*"), None)
        if loader is None:
            raise Unavailable("the packages hold no loader")
        _run(loader, "--library-path", loader.parent, root / "usr/bin/micropython", "-c", "pass")
        root.rename(target)


def _provide(what: str, target: Path, architecture: str, extras: tuple[str, ...] = ()) -> None:
    if target.is_dir():
        return
    try:
        if not shutil.which("apt-get"):
            raise Unavailable("it comes from Debian, and this machine has no apt-get")
        if architecture == "i386" and platform.machine() not in ("x86_64", "i686"):
            raise Unavailable(f"i386 programs do not run on {platform.machine()}")
        print(f"Unpacking {what} into {target}", file=sys.stderr)
        unpack(architecture or _run("dpkg", "--print-architecture").strip(), target, extras)
    except Unavailable as reason:
        print(f"Going without {what}: {reason}.", file=sys.stderr)


def main(tools_dir: Path = TOOLS_DIR) -> None:
    _provide("the 32-bit MicroPython", tools_dir / "micropython32", "i386", PROFILER_PACKAGES)
    if importlib.util.find_spec("micropython_module") is None and not shutil.which("micropython"):
        _provide("a native MicroPython", tools_dir / "micropython", "")


if __name__ == "__main__":
    main()
