"""`evenbolt replay`: a torque trace through the wrench's own detector."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evenbolt.cli.common import (
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)
from evenbolt.cli.joint_options import JointValues, takes_joint
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable

if TYPE_CHECKING:
    from evenbolt.analysis.replay import Replay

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
        ("own_uncertainty_pct", "  this bolt's own part", "±{:.1f}%"),
        ("shared_uncertainty_pct", "  shared by its group", "±{:.1f}%"),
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
@takes_joint
def replay(
    trace: Annotated[
        Path,
        typer.Argument(metavar="TRACE", help="A table of time_s, torque_nm and perhaps angle_deg."),
    ],
    *,
    joint: JointValues,
    published: Annotated[
        bool, typer.Option("--published", help="Use plain breakaways and the linear model.")
    ] = False,
    aged: Annotated[bool, typer.Option("--aged", help="Leave out the first loosening.")] = False,
    no_angle: Annotated[bool, typer.Option("--no-angle", help="Ignore the angle column.")] = False,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw the trace, as .svg or .png.")
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a torque trace through the wrench's detector. Only the target needs the joint options."""
    from boltcore.formats.job import PROCEDURE_PUBLISHED
    from evenbolt.analysis.remarks import assumptions
    from evenbolt.analysis.replay import read_samples, replay_samples, write_plot
    from evenbolt.joint.spec import build_joint

    described = build_joint(joint) if joint else None
    if plot and plot.resolve() == trace.resolve():
        raise InputError(f"{plot}: the plot would overwrite the trace; give it another name")
    check_replaceable(plot, force)
    samples, notes = read_samples(trace, described)
    for note in notes:
        print(f"note: {plain(note)}", file=sys.stderr)
    overrides = {"procedure": PROCEDURE_PUBLISHED} if published else {}
    if aged:
        overrides["aged"] = 1
    result = replay_samples(samples, described, use_angle=not no_angle, **overrides)
    if plot:
        write_plot(result, plot)
    assumed = assumptions(described, joint) if described else []
    if as_json:
        print_json(result.to_json() | {"assumptions": assumed})
    else:
        _print_replay(result)
        if assumed:
            print(f"{'Assumed:':<25}{'; '.join(assumed)}")
