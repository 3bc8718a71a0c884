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


def _ask_where_to_save() -> Path | None:
    if not sys.stdin.isatty():
        raise InputError(
            "--image erases the wrench's log, jobs and calibration; "
            "add --save FILE to keep them, or --erase to give them up"
        )
    file = Path(time.strftime("wrench-data-%Y%m%d-%H%M%S.zip"))
    question = f"Save the wrench's log, jobs and calibration to {file}, and keep them?"
    if typer.confirm(question, default=True, err=True):
        return file
    if typer.confirm("Erase them for good?", default=False, err=True):
        return None
    raise InputError("nothing was erased; --erase gives the data up, and --save FILE keeps it")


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
    from evenbolt.device.deploy import micropython_image, saved_data, usb
    from evenbolt.device.deploy.build import firmware_files
    from evenbolt.device.deploy.flashing import Flashing
    from evenbolt.device.deploy.ports import Port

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
            micropython_image.check_image(image, spec.chip)  # a wrong file needs no board
        flashing = Flashing(spec, Port(port), _say, _ask_where_to_save, save, erase, force)
        if image:
            flashing.install_micropython(image)
        with Progress(console=Console(stderr=True), transient=True) as progress:
            task = progress.add_task("Copying", total=len(files))
            try:
                version = flashing.install_firmware(files, data, lambda _: progress.advance(task))
            except usb.NoMicroPythonError as error:
                advice = "" if image else ". A new board needs --image FILE"
                raise OperationError(f"{error}{advice}") from None
        result |= {"port": flashing.port.name, "micropython": version}
        summary = f"Installed and verified {summary} on {flashing.port.name}"
    if as_json:
        print_json(result)
    else:
        print(summary)
