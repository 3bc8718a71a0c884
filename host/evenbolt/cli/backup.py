"""`evenbolt backup`: a consistent copy of the database."""

import time
from pathlib import Path
from typing import Annotated

import typer

from evenbolt.cli.common import (
    DatabaseOption,
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
)
from evenbolt.errors import InputError

app = new_app()


@app.command(epilog=example("evenbolt backup", "evenbolt backup --out backups/march.db"))
def backup(
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="A new file, or a folder for a dated one.")
    ] = Path(),
    db: DatabaseOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Copy the database safely, also while another command uses it."""
    from evenbolt.records.database import back_up, database_path

    path = database_path(db)
    if not path.exists():
        raise InputError(f"{path}: there is no database yet, so nothing to copy")
    if out.is_dir():
        out /= time.strftime("evenbolt-%Y%m%d-%H%M%S.db")
    if out.exists() and not force:
        raise InputError(
            f"{out}: this file exists; --force replaces it, but a backup never replaces a database"
        )
    back_up(path, out)
    if as_json:
        print_json({"backup": str(out), "database": str(path), "size_bytes": out.stat().st_size})
    else:
        print(plain(f"Copied {path} to {out}."))
