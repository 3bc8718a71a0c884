"""Measures speed and memory against their limits, and exits with 1 if one is missed."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor

from evenbolt.sim.device.costs import NS_PER_INSTRUCTION
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter_32
from tools.bench import aging, charges, files, memory, pulling, records, starting, sync

# The shift takes longest by far, so it starts first.
FIRMWARE_PARTS: dict[str, Callable[[], int]] = {
    "shift": memory.shift,
    "pulling": pulling.main,
    "charges": charges.main,
    "memory": memory.main,
    "starting": starting.main,
    "sync": sync.main,
    "aging": aging.main,
    "capacity": aging.capacity,
}
PARTS = FIRMWARE_PARTS | {
    "files": files.main,
    "records": lambda: records.main([]),
}


def run_part(name: str) -> tuple[int, str]:
    """Its exit status, and what it printed."""
    if name in FIRMWARE_PARTS and not find_interpreter_32():
        return 0, f"{name}: skipped, with {NO_32_BIT}\n"
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            status = PARTS[name]()
        except Exception as error:  # the other parts took minutes, and must still print
            status = 1
            print(f"{name} failed: {type(error).__name__}: {error}")
    return status, printed.getvalue()


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.bench", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default: all"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="parts to run at a time")
    options = parser.parse_args(argv)
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"no part '{unknown[0]}': name any of {', '.join(PARTS)}")
    if options.jobs < 1:
        parser.error("--jobs takes 1 or more")
    names = options.parts or list(PARTS)
    print(f"Virtual time assumes {NS_PER_INSTRUCTION} ns an instruction; no board was measured.\n")
    missed = []
    with ProcessPoolExecutor(min(options.jobs, len(names))) as pool:
        runs = {name: pool.submit(run_part, name) for name in names}
        for name in sorted(runs, key=lambda name: name == "shift"):
            status, printed = runs[name].result()
            print(printed, flush=True)
            missed += [name] * bool(status)
    print(f"Missed a limit: {', '.join(missed)}" if missed else "No limit was missed.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
