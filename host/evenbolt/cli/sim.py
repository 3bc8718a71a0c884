"""`evenbolt sim`: a virtual wrench in the browser, or under a script."""

import contextlib
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

from evenbolt.cli.common import (
    JsonFlag,
    NoBrowserFlag,
    PagePortOption,
    example,
    new_app,
    plain,
    print_json,
)
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError, OperationError
from evenbolt.sim.available import require_simulator

app = new_app()

_RANDOM_SEEDS = 100_000
_MOST_SCRIPT_BYTES = 1_000_000
_GREETING = """\
The virtual wrench is at {url}
It is simulated: the real firmware, on a model of the {board} board. Seed {seed}.

From another terminal:
  evenbolt sync
  evenbolt job send FILE
  evenbolt selftest --port {usb_port}

Ctrl-C stops it. Sync first, since it keeps nothing."""


@app.command(
    epilog=example(
        "evenbolt sim",
        "evenbolt sim --job head.toml --board esp32 --seed 3",
        "evenbolt sim --script overshoot.txt",
    )
)
def sim(
    job_file: Annotated[
        Path | None, text_option("--job", "FILE", "A job file to save beside the examples.")
    ] = None,
    board_name: Annotated[
        str | None, text_option("--board", "BOARD", "A name or a file. Default: esp32-s3.")
    ] = None,
    seed: Annotated[
        int | None, text_option("--seed", "N", "Fixes the parts and the bolts. Default: random.")
    ] = None,
    port: PagePortOption = 0,
    no_browser: NoBrowserFlag = False,
    script: Annotated[
        Path | None,
        text_option(
            "--script", "FILE", "Run this scenario, with no browser. Status 1 if it fails."
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Open a virtual wrench in the browser, with the real firmware behind it, until Ctrl-C."""
    if script is None:
        _serve(job_file, board_name, seed, port, no_browser, as_json)
    elif job_file or port:
        raise InputError("--script takes neither --job nor --port: a script describes its own job")
    else:
        _play(script, board_name, seed, as_json)


def _play(path: Path, board_name: str | None, seed: int | None, as_json: bool) -> None:
    """The script's own `board` and `seed` lines come before the flags."""
    from evenbolt.inputs.text import read_text

    script = read_text(path, _MOST_SCRIPT_BYTES)
    require_simulator()
    from evenbolt.sim.scenario import Scenario

    failure = None
    with Scenario() as scenario:
        if board_name:
            scenario.bench["board"] = board_name
        if seed is not None:
            scenario.seed = seed
        try:
            scenario.play(script, str(path))
        except OperationError as error:
            failure = error
    if as_json:
        cause = str(failure) if failure else None
        print_json(
            {"script": str(path), "passed": not failure, "failure": cause, "simulated": True}
        )
    if failure:
        raise failure
    if not as_json:
        print(f"{plain(path)}: passed (simulated)")


def _serve(
    job_file: Path | None,
    board_name: str | None,
    seed: int | None,
    port: int,
    no_browser: bool,
    as_json: bool,
) -> None:
    import webbrowser

    from evenbolt.device.boards import DEFAULT_BOARD, load_board
    from evenbolt.jobs import load_job

    board = load_board(board_name or DEFAULT_BOARD)
    job = load_job(job_file, board.rated_nm) if job_file else None
    require_simulator()
    from evenbolt.sim.web.workshop import open_workshop

    seed = secrets.randbelow(_RANDOM_SEEDS) if seed is None else seed
    print("Starting the firmware and pairing with it", file=sys.stderr, flush=True)
    with _stop_signals() as stopped, open_workshop(board, seed, job, port) as workshop:
        facts = {
            "url": workshop.server.url,
            "usb_port": workshop.usb and workshop.usb.url,
            "board": board.name,
            "seed": seed,
            "interpreter": workshop.bench.wrench.interpreter.description,
            "simulated": True,
        }
        if as_json:
            print_json(facts)
        else:
            print(_GREETING.format_map({key: plain(fact) for key, fact in facts.items()}))
        sys.stdout.flush()
        if not no_browser and not stopped():
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(facts["url"],), daemon=True).start()
        workshop.run(stopped)
    print("The virtual wrench has stopped.", file=sys.stderr)


@contextlib.contextmanager
def _stop_signals() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C stops it between two steps, and a second one at once."""
    caught: list[int] = []

    def note(number: int, _frame: object) -> None:
        if caught:
            raise KeyboardInterrupt
        caught.append(number)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
