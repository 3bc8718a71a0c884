"""`evenbolt calibrate`."""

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
from evenbolt.cli.joint_options import text_option
from evenbolt.cli.session_options import LanguageOption
from evenbolt.errors import InputError, OperationError
from evenbolt.outputs import check_replaceable

app = new_app()
_LONGEST_REFERENCE = 80


def _check_options(record: bool, by_cable: bool, given: dict[str, object]) -> None:
    used = [flag for flag, value in given.items() if value is not None and value is not False]
    synced_only = [flag for flag in used if flag in ("--wrench", "--number")]
    new_only = [flag for flag in used if flag not in synced_only]
    if record and new_only:
        raise InputError(f"{new_only[0]} is for a new calibration, and cannot go with --record")
    if synced_only and (by_cable or not record):
        raise InputError(f"{synced_only[0]} picks a synced record: it needs --record, and no cable")
    if "--lever" in used and "--tester" in used:
        raise InputError("--lever is for weights, and cannot go with --tester")
    if len(str(given["--reference"])) > _LONGEST_REFERENCE:
        raise InputError(f"--reference: at most {_LONGEST_REFERENCE} characters")


@app.command(
    epilog=example(
        "evenbolt calibrate --lever 1m",
        "evenbolt calibrate --tester --accuracy 0.25%",
        "evenbolt calibrate --record --usb --out calibration.html",
    )
)
def calibrate(
    lever: Annotated[
        str | None, text_option("--lever", "LENGTH", "Use weights, this far from the drive.")
    ] = None,
    tester: Annotated[bool, typer.Option("--tester", help="Use a reference tester.")] = False,
    accuracy: Annotated[
        str | None, text_option("--accuracy", "PERCENT", "Of the reference. Default: 0.5%.")
    ] = None,
    reference: Annotated[
        str | None, text_option("--reference", "TEXT", "What it is, for the record.")
    ] = None,
    record: Annotated[
        bool, typer.Option("--record", help="Only print the record of a synced calibration.")
    ] = False,
    usb: Annotated[
        bool, typer.Option("--usb", help="With --record: the one in force, over the cable.")
    ] = False,
    wrench: Annotated[
        str | None, text_option("--wrench", "TEXT", "With --record: in the wrench's name or id.")
    ] = None,
    number: Annotated[
        int | None, typer.Option(help="With --record: this calibration, not the latest.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: calibration-WRENCH-NUMBER.html.")
    ] = None,
    language: LanguageOption = "en",
    port: Annotated[str | None, typer.Option(help="Serial port, if there are several.")] = None,
    db: DatabaseOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate a wrench over USB, step by step, and write its printable record."""
    from boltcore.calibration.steps import USUAL_REFERENCE_PPM
    from evenbolt.device.care import calibrate as guide
    from evenbolt.device.care import record as records
    from evenbolt.device.deploy.usb import connect
    from evenbolt.outputs import write_text
    from evenbolt.records.database import open_database

    given = {"--lever": lever, "--tester": tester, "--accuracy": accuracy, "--reference": reference}
    by_cable = usb or port is not None or not record
    _check_options(record, by_cable, {**given, "--wrench": wrench, "--number": number})
    say = records.RecordWording(language)
    lever_um = 0 if lever is None else guide.parse_lever_um(lever, "--lever")
    accuracy_ppm = USUAL_REFERENCE_PPM if accuracy is None else guide.parse_accuracy_ppm(accuracy)
    check_replaceable(out, force)

    logged = None
    if by_cable:
        with connect(port) as board:
            found = guide.describe(board)
            if not record:
                lever_um = lever_um or (0 if tester else guide.ask_lever_um())
                new = guide.take_readings(board, found, lever_um, accuracy_ppm)
                new.reference = plain(reference or "")
                figures = records.figure_lines(records.summarise(found, new))
                guide.confirm_and_store(board, new, figures)
                found.calibration = new
    else:
        with open_database(db, writing=False) as database:
            found, logged = records.find_synced(database, wrench, number)
    if not found.calibration:
        raise OperationError(f"{found.name} is not calibrated; leave out --record to do that")

    summary = records.summarise(found, found.calibration, logged)
    safe_name = "".join(char for char in found.name if char.isalnum() or char == "-")
    out = out or Path(f"calibration-{safe_name}-{summary['calibration']}.html")
    check_replaceable(out, force)
    write_text(out, records.record_html(summary, say))
    if as_json:
        print_json({"record": str(out), **summary})
        return
    if record:
        print(records.figure_lines(summary))
    name = f"calibration no. {summary['calibration']} of {found.name}"
    print(plain(f"Wrote {out}: {name}{' (simulated)' * found.simulated}."))
