"""`evenbolt selftest`."""

import sys
from typing import Annotated

import typer

from evenbolt.cli.common import JsonFlag, example, new_app, plain, print_json, print_table
from evenbolt.errors import OperationError

app = new_app()


@app.command(epilog=example("evenbolt selftest", "evenbolt selftest --hands-on"))
def selftest(
    hands_on: Annotated[
        bool, typer.Option("--hands-on", help="Also ask for each button, a swing and a pull.")
    ] = False,
    port: Annotated[str | None, typer.Option(help="Serial port, if there are several.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check each part of a wrench over USB, and name the likely wiring fault.

    It needs no display, calibration or pairing. The exit status is 1 when it finds a fault.
    """
    from evenbolt.device.care.selftest import FIGURES, run_selftest
    from evenbolt.device.deploy import usb

    with usb.connect(port) as board:
        result = run_selftest(board, hands_on, lambda text: print(plain(text), file=sys.stderr))
    if as_json:
        print_json(result)
    else:
        simulated = " (simulated)" * result["simulated"]
        print(plain(f"Board {result['board']}, firmware {result['firmware']}{simulated}") + "\n")
        rows = [
            (part["part"], part["status"].replace("fault", "FAULT"), part["advice"] or "")
            for part in result["parts"]
        ]
        print_table(("Part", "Result", "Likely cause"), rows, left=(0, 1, 2))
        print()
        figures = [(f.label, result["figures"][f.key], f.assumed) for f in FIGURES]
        print_table(("Figure", "Measured", "Assumed"), figures, left=(0, 2))
        print("\nThe wrench beeped as the test began. If you heard nothing, check the buzzer.")
    if faulty := [part["part"] for part in result["parts"] if part["status"] == "fault"]:
        raise OperationError(f"the self-test found a fault in: {', '.join(faulty)}")
