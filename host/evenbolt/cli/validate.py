"""`evenbolt validate`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evenbolt.cli.common import (
    DatabaseOption,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)

if TYPE_CHECKING:
    from evenbolt.device.care.validate import Validation

app = new_app()
_FEW_BOLTS = 10
_LABELS = {
    "wrench": "The wrench's estimate, against the washer",
    "paired_ratio": "  by the paired ratio and the helix model",
    "breakaway_ratio": "  by plain breakaways and the linear model",
    "result": "The washer, against the wanted force",
    "torque_only": "  had the manual's torque been used",
}


def _percent(value: float | None, sign: str = "+") -> str | None:
    return None if value is None else f"{value:{sign}.1f}%"


def _kn(force_n: float | None) -> str | None:
    return f"{force_n / 1000:.2f}" if force_n else None


def _print_bolts(validation: "Validation") -> None:
    from evenbolt.device.care.validate import error_pct

    headers = ("Session", "Bolt", "Procedure", "N·m", "Washer kN", "Wrench kN", "Error", "Stated")
    rows = [
        (
            *(bolt[key] for key in ("session", "bolt", "procedure")),
            bolt["torque_nm"] and f"{bolt['torque_nm']:.1f}",
            _kn(bolt["measured_n"]),
            _kn(bolt["estimate_n"]),
            _percent(error_pct(bolt, "estimate_n")),
            bolt["uncertainty_pct"] and f"±{bolt['uncertainty_pct']:.1f}%",
        )
        for bolt in validation.bolts
    ]
    print_table(headers, rows, left=(2,))
    for bolt in validation.bolts:
        if bolt["reason"]:
            print(
                f"Bolt {bolt['bolt']} of session {bolt['session']} is left out; {bolt['reason']}."
            )


def _print_procedure(group: dict[str, Any]) -> None:
    rows = [
        (
            label,
            figures["bolts"],
            _percent(figures["mean_pct"]),
            _percent(figures["deviation_pct"], ""),
            _percent(figures["rms_pct"], ""),
            _percent(figures["worst_pct"]),
        )
        for key, label in _LABELS.items()
        if (figures := group[key])
    ]
    print()
    print_table((f"Procedure: {group['procedure']}", "Bolts", "Mean", "SD", "RMS", "Worst"), rows)
    within, count = group["within_interval"], group["bolts"]
    print(f"The stated 95% interval holds the washer's force for {within} of {count}.")
    if count < _FEW_BOLTS:
        print(f"With fewer than {_FEW_BOLTS} bolts, these figures are only a hint.")


def _print_correction(found: dict[str, Any]) -> None:
    kind = " ".join(filter(None, (found["thread"], found["class"])))
    interval = f" ±{found['confidence_pct']:.1f}% (95%)" if found["confidence_pct"] else ""
    print("\n" + plain(f"{kind}, procedure {found['procedure']}:"))
    print(f"The shared error of the estimates is {found['shared_error_pct']:+.1f}%{interval}.")
    if found["reason"]:
        print(f"No correction is offered: {found['reason']}.")
        return
    if any(found["previous_correction_pct"]):
        print("This takes the place of the job's present correction, and includes it.")
    print("For these bolts, with this oil and this wrench, put in the job file:")
    print(f'  correction = "{found["correction_pct"]:+.1f}%"')


@app.command(
    epilog=example("evenbolt validate washer.csv", "evenbolt validate washer.xlsx --session 3")
)
def validate(
    forces: Annotated[
        Path, typer.Argument(help="CSV or XLSX, with the columns bolt, force, and perhaps session.")
    ],
    session: Annotated[
        int | None, typer.Option(help="For rows that name none. Default: the latest.")
    ] = None,
    accuracy: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="Of the load washer. Default: 1%.")
    ] = None,
    db: DatabaseOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare clamp forces from a load washer with the wrench's own, and offer a correction."""
    from evenbolt.device.care import validate as comparing
    from evenbolt.quantities import PERCENT
    from evenbolt.records.database import open_database

    washer_pct = PERCENT.positive(accuracy, "--accuracy") if accuracy else comparing.WASHER_PCT
    with open_database(db, writing=False) as database:
        validation = comparing.validate(database, forces, session)
    for note in validation.notes:
        print(plain(note), file=sys.stderr)
    groups, corrections = validation.procedures(), validation.corrections(washer_pct)
    if as_json:
        print_json(
            {"simulated": validation.simulated, "procedures": groups, "bolts": validation.bolts}
            | {"corrections": corrections}
        )
        return
    if validation.simulated:
        print("Simulated: these records come from a virtual wrench.")
    _print_bolts(validation)
    for group in groups:
        _print_procedure(group)
    for found in corrections:
        _print_correction(found)
