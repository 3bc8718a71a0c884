"""What every subcommand shares: its Typer app, the common options, and safe output."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from evenbolt.errors import InputError

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ForceFlag = Annotated[
    bool, typer.Option("--force", help="Replace a file that is not Evenbolt's own output.")
]
PagePortOption = Annotated[
    int,
    typer.Option(
        "--port", metavar="N", min=0, max=65535, help="The page's port. Default: a free one."
    ),
]
NoBrowserFlag = Annotated[
    bool, typer.Option("--no-browser", help="Print the page's address, but do not open it.")
]
DatabaseOption = Annotated[
    Path | None,
    typer.Option(
        "--db", envvar="EVENBOLT_DB", metavar="FILE", help="Database, instead of the user's own."
    ),
]


def new_app(summary: str | None = None) -> typer.Typer:
    return typer.Typer(
        help=summary,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )


def example(*commands: str) -> str:
    """An `epilog` that shows the commands unwrapped."""
    return "\b\nExample:\n" + "\n".join(f"  {command}" for command in commands)


def invoke(app: typer.Typer, name: str, args: list[str]) -> int:
    try:
        status = typer.main.get_command(app).main(args, prog_name=name, standalone_mode=False)
    except typer.Abort:
        raise KeyboardInterrupt from None
    except typer.TyperException as error:
        raise InputError(f"{error.format_message()} See '{name} --help'.") from None
    return status if isinstance(status, int) else 0


def plain(text: object) -> str:
    """Text from a user or a wrench, without the characters that would steer a terminal."""
    return "".join(char if char.isprintable() else " " for char in str(text))


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, left: Sequence[int] = (0,)
) -> None:
    """Cells stay text, whatever markup they hold. Columns not in `left` align right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, header in enumerate(headers):
        table.add_column(
            Text(header), justify="left" if index in left else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text("–" if cell is None else plain(cell)) for cell in row))
    console = Console()
    if not console.is_terminal:
        console.width = 200
    console.print(table)
