"""`evenbolt sync`."""

import contextlib
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from evenbolt.cli.common import DatabaseOption, JsonFlag, example, new_app, plain, print_json
from evenbolt.errors import InputError, OperationError

if TYPE_CHECKING:
    from evenbolt.device.link.nearby import Outcome
    from evenbolt.device.link.sync import Progress, Synced
    from evenbolt.records.database import Database

app = new_app()


@contextlib.contextmanager
def _progress_bar() -> "Iterator[Progress]":
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
    )
    bar = progress.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    )
    task = bar.add_task("")

    def show(name: str, done_bytes: int, total_bytes: int) -> None:
        bar.update(task, description=plain(name), completed=done_bytes, total=total_bytes)
        if done_bytes < total_bytes:
            bar.start()
        elif bar.live.is_started:
            bar.stop()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


def _describe(synced: "Synced") -> str:
    count = synced.new_records
    text = f"{count} new record{'s' * (count != 1)}" if count else "up to date"
    if synced.damaged_records:
        text += f"; {synced.damaged_records} damaged on the wrench and lost"
    return f"{plain(synced.name)}{' (simulated)' * synced.simulated}: {text}"


async def _by_cable(port: str | None, db: "Database", progress: "Progress") -> "list[Outcome]":
    from evenbolt.device.link import sync, usb

    with usb.connect(port) as client:
        synced = await sync.sync_log(client, db, progress)
    return [(synced.name, synced)]


async def _by_radio(wanted: str | None, db: "Database", progress: "Progress") -> "list[Outcome]":
    from evenbolt.device.link import nearby
    from evenbolt.sim import adapters

    async with adapters.open_adapter(wanted) as adapter:
        return await nearby.sync_all(adapter, wanted, db, progress)


async def _watch(wanted: str | None, db: "Database", progress: "Progress") -> None:
    from evenbolt.device.link import nearby
    from evenbolt.sim import adapters

    said: dict[str, str] = {}
    async with adapters.open_adapter(wanted) as adapter:
        print("Watching for wrenches. Ctrl-C ends it.", file=sys.stderr)
        async for name, outcome in nearby.watch(adapter, wanted, db, progress):
            if isinstance(outcome, OperationError):
                line, stream, news = plain(outcome), sys.stderr, False
            else:
                line, stream, news = _describe(outcome), sys.stdout, outcome.new_records > 0
            if news or line != said.get(name):
                print(time.strftime("%H:%M"), line, file=stream, flush=True)
            said[name] = line


def _conclude(outcomes: "list[Outcome]", as_json: bool) -> None:
    from evenbolt.device.link.ble import NotPaired

    done = [each for _, each in outcomes if not isinstance(each, OperationError)]
    errors = [(name, each) for name, each in outcomes if isinstance(each, OperationError)]
    # The next shop's wrench may be in range; that is no failure while ours was collected.
    skipped = [(name, each) for name, each in errors if done and isinstance(each, NotPaired)]
    if as_json and done:
        failed = [{"name": name, "error": str(error)} for name, error in errors]
        print_json({"wrenches": [asdict(each) for each in done], "failed": failed})
    elif done:
        print("\n".join(map(_describe, done)))
    for name, _ in skipped:
        print(f"{plain(name)}: skipped, not paired with this PC", file=sys.stderr)
    if len(errors) > len(skipped):
        raise OperationError(". ".join(str(each[1]) for each in errors if each not in skipped))


@app.command(epilog=example("evenbolt sync", "evenbolt sync --watch", "evenbolt sync --usb"))
def sync(
    wrench: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this wrench, not all in range.")
    ] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Keep collecting whenever a wrench comes near.")
    ] = False,
    usb: Annotated[bool, typer.Option("--usb", help="Use a cable instead of Bluetooth.")] = False,
    port: Annotated[
        str | None, typer.Option("--port", metavar="PORT", help="The cable's serial port.")
    ] = None,
    database: DatabaseOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Collect the records of every paired wrench in range, and set its clock."""
    import asyncio

    from evenbolt.records.database import open_database

    if (usb or port) and (watch or wrench):
        raise InputError("--watch and --wrench are for Bluetooth; with a cable, use --port alone")
    if watch and as_json:
        raise InputError("--watch never ends, so it has no one result for --json")
    with open_database(database) as db, _progress_bar() as progress:
        if watch:
            with contextlib.suppress(KeyboardInterrupt):
                asyncio.run(_watch(wrench, db, progress))
            return
        work = _by_cable(port, db, progress) if usb or port else _by_radio(wrench, db, progress)
        outcomes = asyncio.run(work)
    _conclude(outcomes, as_json)
