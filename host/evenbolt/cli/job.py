"""`evenbolt job`: create, check, preview and send job files."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evenbolt.cli import joint_options as options
from evenbolt.cli.common import (
    ForceFlag,
    JsonFlag,
    example,
    new_app,
    plain,
    print_json,
    print_table,
)
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable, write_text

if TYPE_CHECKING:
    from boltcore.formats.job import Job

app = new_app("Create, check, preview and send job files.")

JobArgument = Annotated[Path, typer.Argument(metavar="FILE", help="The job file (TOML).")]
BoardOption = Annotated[
    str | None, text_option("--board", "BOARD", "Check against this board's rated torque.")
]
_NEW = "evenbolt job new head.toml --thread M12 --torque 80Nm --bolts 17"
_NEW_ANGLES = (
    'evenbolt job new head.toml --thread M11x1.5 --stages "29ft-lb, 90deg, 90deg" --bolts 10'
)


@app.callback(epilog=example("evenbolt job preview head.toml"))
def job() -> None:
    pass


@app.command(epilog=example(_NEW, _NEW_ANGLES))
@options.takes_joint
def new(
    file: JobArgument,
    name: Annotated[str | None, text_option("--name", "TEXT", "Default: the file's name.")] = None,
    *,
    joint: options.JointValues,
    bolts: Annotated[int | None, text_option("--bolts", "N", "How many, up to 64.")] = None,
    stages: Annotated[
        str | None,
        text_option("--stages", "STEPS", "As the manual has them. Default: 30%, 70%, 100%."),
    ] = None,
    order: Annotated[
        str | None,
        text_option("--order", "ORDER", "Such as 1,3,2,4; or an example: spiral, cross, circle."),
    ] = None,
    procedure: Annotated[
        str | None, text_option("--procedure", "NAME", "rock (default), mark, published or none.")
    ] = None,
    tolerance: Annotated[
        str | None, text_option("--tolerance", "NAME", "important (default) or critical.")
    ] = None,
    work_order: Annotated[
        str | None, text_option("--work-order", "TEXT", "For the records.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a job file, with the other keys as comments. The default rule is manual."""
    from evenbolt.jobs.template import new_job_file

    new_job, text = new_job_file(
        {
            "name": file.stem if name is None else name,
            **joint,
            "bolts": bolts,
            "stages": stages,
            "order": order,
            "procedure": procedure,
            "tolerance": tolerance,
            "work_order": work_order,
        }
    )
    if file.exists() and not force:
        raise InputError(f"{file}: exists already; --force replaces it")
    write_text(file, text)
    summary = _summary(new_job, 0, file)
    if as_json:
        print_json(summary)
    else:
        print(plain(f"Wrote {file}. See it with: evenbolt job preview {file}"))
        _print_notes(summary)


@app.command(epilog=example("evenbolt job check head.toml --board esp32"))
def check(file: JobArgument, board: BoardOption = None, as_json: JsonFlag = False) -> None:
    """Run the wrench's own safety check on a job file."""
    _, summary = _load(file, board)
    if as_json:
        print_json(summary)
        return
    name, count, rated_nm = summary["name"], summary["bolt_count"], summary["rated_nm"]
    wrench = f" for a {rated_nm} N·m wrench" if rated_nm else ""
    print(plain(f"{file}: '{name}', {count} bolt{'s' * (count > 1)}, passes the check{wrench}."))
    _print_notes(summary)


@app.command(epilog=example("evenbolt job preview head.toml --out head.svg"))
def preview(
    file: JobArgument,
    out: Annotated[Path | None, text_option("--out", "FILE", "Also draw the map as SVG.")] = None,
    board: BoardOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Show a job's map, order, stages and expected targets."""
    from evenbolt.jobs.preview import map_svg, map_text

    check_replaceable(out, force)
    loaded, summary = _load(file, board)
    if out:
        options.write_svg(out, map_svg(loaded))
    if as_json:
        print_json(summary | {"map": out and str(out)})
        return
    work_order = f" (work order {summary['work_order']})" if summary["work_order"] else ""
    print(plain(f"{summary['name']}{work_order}"))
    print(f"Procedure: {summary['procedure']}. Tolerance: {summary['tolerance']}.")
    print(f"\n{map_text(loaded)}\n")
    print(f"Order: {' '.join(map(str, summary['order']))}\n")
    _print_groups(summary["groups"], plain_stages=not loaded.steps)
    if summary["targets_nm"]:
        print()
        targets = [target and f"{target:.1f}" for target in summary["targets_nm"]]
        print_table(("Bolt", "Target, N·m"), enumerate(targets, 1))
    print()
    _print_notes(summary)
    if out:
        print(plain(f"Wrote {out}"))


@app.command(epilog=example("evenbolt job send head.toml", "evenbolt job send head.toml --usb"))
def send(
    file: JobArgument,
    wrench: Annotated[
        str | None, text_option("--wrench", "NAME", "Which wrench, if several are near.")
    ] = None,
    usb: Annotated[bool, typer.Option("--usb", help="Send by cable.")] = False,
    port: Annotated[str | None, text_option("--port", "PORT", "The cable's serial port.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Send a job to a paired wrench, which checks it again."""
    loaded, summary = _load(file, None)

    from evenbolt.cli.sending import send_job

    receiver = send_job(loaded, wrench=wrench, usb=usb or port is not None, port=port)
    if as_json:
        print_json(summary | {"wrench": receiver})
    else:
        print(plain(f"Sent '{loaded.name}' to {receiver}."))
        _print_notes(summary)


def read_job(file: Path, rated_nm: float = 0) -> "Job":
    from evenbolt.jobs.read import code_page_note, load_job

    loaded = load_job(file, rated_nm)
    if note := code_page_note(file, loaded):
        print(plain(f"note: {note}"), file=sys.stderr)
    return loaded


def _load(file: Path, board: str | None) -> tuple["Job", dict[str, Any]]:
    from evenbolt.device.boards import load_board

    rated_nm = load_board(board).rated_nm if board else 0
    loaded = read_job(file, rated_nm)
    return loaded, _summary(loaded, rated_nm, file)


def _summary(loaded: "Job", rated_nm: int, file: Path) -> dict[str, Any]:
    from evenbolt.device.deploy.assets import fonts
    from evenbolt.jobs.preview import summarise

    summary = summarise(loaded, rated_nm * 1000, fonts()["small"])
    return {"file": str(file), "rated_nm": rated_nm or None} | summary


def _print_groups(groups: list[dict[str, Any]], plain_stages: bool) -> None:
    """Steps with angles and waits are too wide for a cell, so they get lines of their own."""
    rows = [list(_group_row(group, len(groups) == 1)) for group in groups]
    header = ["Bolts", "Kind", "Stages, N·m", "Rule", "Clamp force, kN", "Likely targets, N·m"]
    if not plain_stages:
        header[2] = "Manual, N·m"
        for row, group in zip(rows, groups, strict=True):
            print(plain(f"Steps of bolts ({row[0]}), N·m: {row[2]}\n"))
            row[2] = f"{group['manual_torque_nm']:.1f}"
    print_table(header, rows, left=(0, 1, 3))


def _group_row(group: dict[str, Any], alone: bool) -> tuple[str | None, ...]:
    strength = f"{group['yield_mpa']} MPa" if group["yield_mpa"] else group["class"] or ""
    kind = f"{group['thread']} {strength}".strip() + ", dry" * group["dry"]
    kind += ", left-hand" * group["left_hand"]
    if group["correction_pct"]:
        kind += f", correction {group['correction_pct']:+g}%"
    if group["extension_factor"] != 1:
        kind += f", extension ×{group['extension_factor']:g}"
    if group["prevailing_torque_nm"]:
        kind += f", lock nut {group['prevailing_torque_nm']:g} N·m"
    force_n, expected_nm = group["target_preload_n"], group["expected_targets_nm"]
    return (
        "all" if alone else " ".join(map(str, group["bolts"])),
        kind,
        " / ".join(group["steps"]),
        group["rule"],
        force_n and f"{force_n / 1000:.1f}",
        expected_nm and f"{expected_nm[0]:.0f} to {expected_nm[1]:.0f}",
    )


def _print_notes(summary: dict[str, Any]) -> None:
    from evenbolt.jobs.write import EXAMPLE_NOTE

    if summary["example_layout"]:
        print(EXAMPLE_NOTE)
    for warning in summary["warnings"]:
        print(f"Warning: {warning}.")
