"""The `evenbolt` command. Each subcommand is the module of its name, with a Typer `app`.

Only the chosen one is imported, which keeps `--help` quick.
"""

import difflib
import importlib
import io
import os
import sys

from boltcore import VERSION
from evenbolt.errors import InputError, OperationError

COMMANDS = {
    "app": "Open the workshop app in the browser",
    "demo": "Tighten a simulated cylinder head, sync it and write its report",
    "sim": "Open a virtual wrench in the browser",
    "analyze": "Work out each bolt's target from breakaway readings",
    "replay": "Run a torque trace through the wrench's detector",
    "calc": "Joint calculations: targets, friction, locking, nut load",
    "job": "Create, check, preview and send job files",
    "scan": "List the wrenches in Bluetooth range",
    "pair": "Pair this PC with a wrench",
    "sync": "Collect a wrench's records",
    "sessions": "List and annotate the recorded sessions",
    "report": "Write a session's report as one HTML file",
    "export": "Export records or traces as CSV, XLSX or JSON",
    "backup": "Copy the database safely",
    "flash": "Put the firmware on a board",
    "board": "List and check board files, and draw their wiring",
    "selftest": "Check a wrench's parts and wiring",
    "calibrate": "Calibrate a wrench, or print its calibration record",
    "validate": "Compare the wrench's estimates with a load washer",
}
_EXIT_FAILED = 1
_EXIT_BAD_INPUT = 2
_EXIT_INTERRUPTED = 130


def _overview() -> str:
    rows = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    return (
        "Usage: evenbolt COMMAND [OPTIONS]\n\n"
        "  The PC tool for the Evenbolt wrench, which sets clamp force, not just torque.\n\n"
        f"Commands:\n{rows}\n\n"
        "Options:\n"
        "  --json     Print one JSON object and nothing else\n"
        "  --db FILE  Use this database (also EVENBOLT_DB)\n"
        "  --version  Print the version\n"
        "  --help     Print this text, or after a command its own help\n\n"
        "Example:\n  evenbolt demo"
    )


def _split_leading_options(args: list[str]) -> tuple[list[str], list[str]]:
    """`--json` and `--db` may also stand before the command. Returns (rest, flags to pass on)."""
    flags = []
    while args:
        if args[0] == "--json":
            flags.append(args[0])
        elif args[0].startswith("--db="):
            os.environ["EVENBOLT_DB"] = args[0].partition("=")[2]
        elif args[0] == "--db":
            if len(args) < 2:
                raise InputError("--db needs a file name")
            args = args[1:]
            os.environ["EVENBOLT_DB"] = args[0]
        else:
            break
        args = args[1:]
    return args, flags


def _run(args: list[str]) -> int:
    args, flags = _split_leading_options(args)
    if not args or args[0] in ("--help", "-h"):
        print(_overview())
        return 0
    if args[0] == "--version":
        print(f"evenbolt {VERSION}")
        return 0
    name = args[0]
    if name not in COMMANDS:
        nearest = difflib.get_close_matches(name, COMMANDS, n=1)
        hint = f"did you mean '{nearest[0]}'?" if nearest else "see 'evenbolt --help'"
        raise InputError(f"unknown command '{name}'; {hint}")

    from evenbolt.cli.common import invoke

    app = importlib.import_module(f"evenbolt.cli.{name}").app
    return invoke(app, f"evenbolt {name}", args[1:] + flags)


def _fail(message: str, status: int) -> int:
    # Messages quote users' files, which must not steer the terminal.
    line = "".join(char if char.isprintable() else " " for char in message)
    print(f"evenbolt: {line}", file=sys.stderr)
    return status


def main(argv: list[str] | None = None) -> int:
    """Run one command and return its exit status. EVENBOLT_DEBUG=1 lets tracebacks through."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Into a file or a pipe, Windows would write its old code page, which loses letters.
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="replace")
    database = os.environ.get("EVENBOLT_DB")
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except InputError as error:
        return _fail(str(error), _EXIT_BAD_INPUT)
    except OperationError as error:
        return _fail(str(error), _EXIT_FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", _EXIT_INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_FAILED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", _EXIT_FAILED)
    except Exception as error:
        if os.environ.get("EVENBOLT_DEBUG"):
            raise
        return _fail(
            f"internal error ({type(error).__name__}: {error}); EVENBOLT_DEBUG=1 shows where",
            _EXIT_FAILED,
        )
    finally:  # a leading --db holds for this call only
        os.environ.pop("EVENBOLT_DB", None)
        if database is not None:
            os.environ["EVENBOLT_DB"] = database
