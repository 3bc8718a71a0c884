"""`evenbolt replay`: a torque trace through the wrench's own detector."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evenbolt.cli import joint_options as options
from evenbolt.cli.common import JsonFlag, example, new_app, plain, print_json, print_table
from evenbolt.errors import InputError

if TYPE_CHECKING:
    from evenbolt.replay import Replay

app = new_app()


def _print_replay(result: "Replay") -> None:
    found = result.to_json()
    columns = ("start_s", "breakaway_nm", "peak_nm", "first_sliding_nm", "last_sliding_nm")
    rows = [
        (
            number,
            stroke["direction"],
            *(None if stroke[key] is None else f"{stroke[key]:.2f}" for key in columns),
            stroke["verdict"].replace("_", " "),
        )
        for number, stroke in enumerate(found["strokes"], 1)
    ]
    if rows:
        headers = ("Start, s", "Breakaway, N·m", "Peak, N·m", "Slid from", "Slid to")
        print_table(("Stroke", "Direction", *headers, "Verdict"), rows, left=(1, 7))
    else:
        print("No strokes.")
    print()
    lines = (
        ("ratio", "Ratio at the reversals", "{:.4f}"),
        ("breakaway_ratio", "Ratio of the breakaways", "{:.4f}"),
        ("friction", "Friction", "{:.3f}"),
        ("uncertainty_pct", "Clamp force known to", "±{:.1f}% (95%)"),
        ("target_preload_n", "Target clamp force", "{:,} N"),
        ("target_nm", "Target torque", "{:.1f} N·m"),
        ("reason", "No target", "{}"),
    )
    for key, label, form in lines:
        if found[key] is not None:
            print(f"{label + ':':<25}{form.format(found[key])}")
    if not found["target_nm"] and not found["reason"]:
        print("For a target torque, give --thread and --class.")


@app.command(
    epilog=example(
        "evenbolt replay trace.csv --thread M12x1.75 --class 10.9 --torque 80",
        "evenbolt replay trace.csv --no-angle --plot trace.svg",
    )
)
def replay(
    trace: Annotated[
        Path,
        typer.Argument(metavar="TRACE", help="A table of time_s, torque_nm and perhaps angle_deg."),
    ],
    thread: options.ThreadOption = None,
    grade: options.ClassOption = None,
    steel: options.SteelOption = None,
    preload: options.PreloadOption = None,
    torque: options.TorqueOption = None,
    model: options.ModelOption = None,
    strength_factor: options.StrengthFactorOption = None,
    bearing_diameter: options.BearingDiameterOption = None,
    max_uncertainty: options.MaxUncertaintyOption = None,
    max_deviation: options.MaxDeviationOption = None,
    prevailing_torque: options.PrevailingTorqueOption = None,
    prevailing_nut: options.PrevailingNutFlag = False,
    into_yield: options.IntoYieldFlag = False,
    thread_locked: options.ThreadLockedFlag = False,
    published: Annotated[
        bool, typer.Option("--published", help="Use plain breakaways and the linear model.")
    ] = False,
    aged: Annotated[bool, typer.Option("--aged", help="Leave out the first loosening.")] = False,
    no_angle: Annotated[bool, typer.Option("--no-angle", help="Ignore the angle column.")] = False,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw the trace, as .svg or .png.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a torque trace through the wrench's detector. Only the target needs the joint options."""
    from boltcore.job import PROCEDURE_PUBLISHED
    from evenbolt.replay import read_samples, replay_samples, write_plot

    given: dict[str, Any] = {
        "strength_factor": strength_factor,
        "bearing_diameter": bearing_diameter,
        "max_uncertainty": max_uncertainty,
        "max_deviation": max_deviation,
        "prevailing_torque": prevailing_torque,
        "prevailing_nut": prevailing_nut or None,
        "into_yield": into_yield or None,
        "thread_locked": thread_locked or None,
    }
    main = (thread, grade, steel, preload, torque, model)
    has_joint = any(value is not None for value in (*main, *given.values()))
    joint = options.joint_from_options(*main, **given) if has_joint else None
    if plot and plot.resolve() == trace.resolve():
        raise InputError(f"{plot}: the plot would overwrite the trace; give it another name")
    samples, notes = read_samples(trace)
    for note in notes:
        print(f"evenbolt: {plain(note)}", file=sys.stderr)
    overrides = {"procedure": PROCEDURE_PUBLISHED} if published else {}
    if aged:
        overrides["aged"] = 1
    result = replay_samples(samples, joint, use_angle=not no_angle, **overrides)
    if plot:
        write_plot(result, plot)
    if as_json:
        print_json(result.to_json())
    else:
        _print_replay(result)
