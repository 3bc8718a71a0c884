"""`evenbolt board`."""

from pathlib import Path
from typing import Annotated

import typer

from evenbolt.cli.common import (
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable

app = new_app("List and check board files, and draw their wiring.")
app.info.epilog = example("evenbolt board check my-wrench.toml")
BoardArgument = Annotated[str, typer.Argument(help="A board's name, or a board file.")]


@app.command("list", epilog=example("evenbolt board list"))
def list_boards(as_json: JsonFlag = False) -> None:
    """List the boards that come with Evenbolt."""
    from evenbolt.device.boards import board_names, load_board

    boards = [load_board(name) for name in board_names()]
    if as_json:
        print_json({"boards": [board.model_dump() for board in boards]})
        return
    print_table(
        ("Board", "Chip", "Rated, N·m", "Display", "Gyro"),
        [(b.name, b.chip, b.rated_nm, b.display, "yes" if b.gyro else "no") for b in boards],
        left=(0, 1, 3, 4),
    )


@app.command(epilog=example("evenbolt board check my-wrench.toml"))
def check(board: BoardArgument, as_json: JsonFlag = False) -> None:
    """Check a board file's keys, and its pins against the chip."""
    from evenbolt.device.boards import load_board

    spec = load_board(board)
    if as_json:
        print_json({"board": spec.model_dump()})
    else:
        print(f"'{plain(spec.name)}' is a valid {spec.chip} board, rated {spec.rated_nm} N·m.")


@app.command(epilog=example("evenbolt board wiring esp32-s3 --out wiring.svg"))
def wiring(
    board: BoardArgument,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw it, as SVG.")] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """List a board's wires, and draw them."""
    from evenbolt.device.boards import load_board
    from evenbolt.device.deploy.wiring import parts, wiring_svg
    from evenbolt.outputs import write_text

    spec = load_board(board)
    if out:
        if out.suffix.lower() != ".svg":
            raise InputError(f"{out}: the diagram is SVG, so its name must end in .svg")
        check_replaceable(out, force)
        write_text(out, wiring_svg(spec))
    wires = [(part.name, pin, chip_pin) for part in parts(spec) for chip_pin, pin in part.wires]
    if as_json:
        keys = ("part", "part_pin", "chip_pin")
        listed = [dict(zip(keys, wire, strict=True)) for wire in wires]
        print_json({"wires": listed, "diagram": str(out) if out else None})
    else:
        print_table(("Part", "Its pin", "Goes to"), wires, left=(0, 1, 2))
