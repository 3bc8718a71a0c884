"""`evenbolt flash`."""

import sys
import time
from pathlib import Path
from typing import Annotated

import typer

from evenbolt.cli.common import ForceFlag, JsonFlag, example, new_app, print_json
from evenbolt.errors import InputError, OperationError
from evenbolt.outputs import check_replaceable

app = new_app()
_RESTART_WAIT_S = 20


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _write_files(files: dict[str, bytes], folder: Path, force: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; --build-only needs a folder")
    earlier_build = (folder / "app/board.json").exists()
    for name in files:
        check_replaceable(folder / name.lstrip("/"), force or earlier_build)
    for name, content in files.items():
        path = folder / name.lstrip("/")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def _offer_to_save(port: str, save: Path | None, erase: bool) -> Path | None:
    """Save the wrench's data unless the user gives it up. Returns the file."""
    from evenbolt.device.deploy import saved_data, update, usb

    try:
        with usb.connect(port) as board:
            update.load_helpers(board)
            if not saved_data.has_data(board) or (erase and not save):
                return None
            if not save:
                if not sys.stdin.isatty():
                    raise InputError(
                        "--image erases the wrench's log, jobs and calibration; "
                        "add --save FILE to keep them, or --erase to give them up"
                    )
                save = Path(time.strftime("wrench-data-%Y%m%d-%H%M%S.zip"))
                question = f"Save the wrench's log, jobs and calibration to {save}, and keep them?"
                if not typer.confirm(question, default=True, err=True):
                    return None
            saved_data.save_data(board, save)
    except usb.NoMicroPythonError:
        if save:
            raise OperationError(
                f"no MicroPython answers on {port}, so nothing can be saved; "
                "leave out --save to erase the board"
            ) from None
        return None
    _say(f"Saved the wrench's data to {save}. If this run is cut short, add --restore {save}.")
    return save


def _wait_for_port(port: str | None) -> None:
    """A chip with its own USB leaves the bus after esptool, and may return under another name."""
    from evenbolt.device.deploy import usb

    deadline_s = time.monotonic() + _RESTART_WAIT_S
    while time.monotonic() < deadline_s:
        try:
            with usb.connect(port):
                return
        except OperationError:
            time.sleep(1)


@app.command(
    epilog=example(
        "evenbolt flash --board esp32",
        "evenbolt flash --board esp32-s3 --image ESP32_GENERIC_S3.bin",
        "evenbolt flash --build-only build/wrench",
    )
)
def flash(
    board: Annotated[str, typer.Option(help="A board's name, or a board file.")] = "",
    port: Annotated[str | None, typer.Option(help="Serial port, if there are several.")] = None,
    image: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Install this MicroPython .bin first.")
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="With --image: keep the wrench's data through this file."
        ),
    ] = None,
    erase: Annotated[
        bool, typer.Option("--erase", help="With --image: give the wrench's data up.")
    ] = False,
    restore: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Put saved data on an erased wrench.")
    ] = None,
    build_only: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the files here, not to a board.")
    ] = None,
    plain: Annotated[
        bool,
        typer.Option("--plain", help="Keep the source's names, for the REPL. Needs more heap."),
    ] = False,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Compile the firmware and put it on a board. An update keeps log, jobs and calibration."""
    from rich.console import Console
    from rich.progress import Progress

    from boltcore import VERSION
    from evenbolt.device.boards import DEFAULT_BOARD, load_board
    from evenbolt.device.deploy import micropython_image, saved_data, update, usb
    from evenbolt.device.deploy.build import firmware_files

    if not board and not build_only:
        raise InputError("name the board with --board; 'evenbolt board list' shows the choices")
    if (save or erase) and not image:
        raise InputError("--save and --erase go with --image; a plain update keeps the data")
    spec = load_board(board or DEFAULT_BOARD)
    files = firmware_files(spec, linked=not plain)
    size_bytes = sum(map(len, files.values()))
    result = {"board": spec.name, "firmware": VERSION, "files": len(files), "bytes": size_bytes}
    summary = f"firmware {VERSION} for {spec.name} ({len(files)} files, {size_bytes // 1024} KB)"
    if build_only:
        _write_files(files, build_only, force)
        result["folder"] = str(build_only)
        summary = f"Wrote {summary} to {build_only}"
    else:
        data = saved_data.read_saved_data(restore) if restore else None
        if image:
            micropython_image.check_image(image, spec.chip)
            image_port = port or usb.find_port()
            saved = _offer_to_save(image_port, save, erase)
            if saved and not erase and data is None:
                data = saved_data.read_saved_data(saved)
            _say(f"Installing {image.name} with esptool")
            micropython_image.install_image(image, spec.chip, image_port)
            _wait_for_port(port)
        console = Console(stderr=True)
        with usb.connect(port) as wrench, Progress(console=console, transient=True) as progress:
            result |= {"port": wrench.port, "micropython": update.check_board(wrench, spec)}
            update.load_helpers(wrench)
            if data:
                saved_data.restore_data(wrench, data)
            task = progress.add_task("Copying", total=len(files))
            update.install_firmware(wrench, files, lambda path: progress.advance(task))
        summary = f"Installed and verified {summary} on {wrench.port}"
    if as_json:
        print_json(result)
    else:
        print(summary)
