"""A shortcut on the desktop that starts the app on this database."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

from platformdirs import user_desktop_path

from evenbolt.errors import InputError, OperationError

_ICON = Path(__file__).with_name("static") / "icon.svg"
_POWERSHELL_S = 30
# The values come through the environment, so that no path is read as a script.
_MAKE_LINK = (
    "$shell = New-Object -ComObject WScript.Shell;"
    "$link = $shell.CreateShortcut($env:EVENBOLT_LINK);"
    "$link.TargetPath = $env:EVENBOLT_PROGRAM;"
    "$link.Arguments = $env:EVENBOLT_ARGUMENTS;"
    "$link.Save()"
)


def _desktop_argument(argument: str) -> str:
    """Quoted for the Exec key, and then escaped as any value of a desktop entry is."""
    quoted = "".join(f"\\{char}" if char in '"`$\\' else char for char in argument)
    return f'"{quoted}"'.replace("\\", "\\\\").replace("%", "%%").replace("\n", "\\n")


def _write_script(path: Path, text: str) -> Path:
    if path.exists() and b"-m evenbolt app" not in path.read_bytes().replace(b'"', b""):
        raise InputError(f"{path}: exists, and is not Evenbolt's shortcut; move it away first")
    path.write_text(text, encoding="utf-8")
    path.chmod(0o755)
    return path


def _write_link(path: Path, command: list[str]) -> Path:
    windowless = Path(command[0]).with_name("pythonw.exe")
    values = {
        "EVENBOLT_LINK": str(path),
        "EVENBOLT_PROGRAM": str(windowless) if windowless.exists() else command[0],
        "EVENBOLT_ARGUMENTS": subprocess.list2cmdline(command[1:]),
    }
    try:
        subprocess.run(
            ["powershell", "-NoProfile", "-NonInteractive", "-Command", _MAKE_LINK],
            env=os.environ | values,
            capture_output=True,
            timeout=_POWERSHELL_S,
            check=True,
        )
    except subprocess.SubprocessError:
        raise OperationError(f"{path}: PowerShell could not make the shortcut") from None
    return path


def make_shortcut(database: Path, system: str = sys.platform) -> Path:
    command = [sys.executable, "-m", "evenbolt", "app", "--db", str(database)]
    desktop = user_desktop_path()
    desktop.mkdir(parents=True, exist_ok=True)
    if system == "win32":
        return _write_link(desktop / "Evenbolt.lnk", command)
    if system == "darwin":  # through Terminal, which can be allowed to use Bluetooth
        return _write_script(
            desktop / "Evenbolt.command", f"#!/bin/sh\nexec {shlex.join(command)}\n"
        )
    entry = (
        "[Desktop Entry]\nType=Application\nName=Evenbolt\nTerminal=false\n"
        f"Icon={_ICON}\nExec={' '.join(map(_desktop_argument, command))}\n"
    )
    return _write_script(desktop / "Evenbolt.desktop", entry)
