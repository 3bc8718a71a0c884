"""`evenbolt demo`: a simulated job from the first pull to the report."""

import sys
from dataclasses import asdict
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
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable
from evenbolt.sim.available import require_simulator

if TYPE_CHECKING:
    from evenbolt.sim.demo import Demo, DemoBolt

app = new_app()


@app.command(
    epilog=example("evenbolt demo", "evenbolt demo --job head.toml --seed 3 --board esp32")
)
def demo(
    out: Annotated[
        Path, text_option("--out", "DIR", "For the report and the demo's own database.")
    ] = Path("evenbolt-demo"),
    job_file: Annotated[
        Path | None, text_option("--job", "FILE", "A job file, instead of the example head.")
    ] = None,
    seed: Annotated[
        int, text_option("--seed", "N", "Fixes the bolts, the hand and the noise.")
    ] = 0,
    board_name: Annotated[
        str | None, text_option("--board", "BOARD", "A name or a file. Default: esp32-s3.")
    ] = None,
    world: Annotated[
        str, text_option("--world", "WORLD", "rough, or sharp for bolts with ideal friction.")
    ] = "rough",
    database: Annotated[
        Path | None,
        typer.Option(
            "--db", envvar="EVENBOLT_DB", metavar="FILE", help="Database, instead of DIR/demo.db."
        ),
    ] = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Tighten a simulated cylinder head with the real firmware, sync it and write its report."""
    from evenbolt.device.boards import DEFAULT_BOARD, load_board
    from evenbolt.jobs import load_job
    from evenbolt.jobs.steps import has_angles

    board = load_board(board_name or DEFAULT_BOARD)
    job = load_job(job_file, board.rated_nm) if job_file else None
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: this is a file; --out takes a folder")
    check_replaceable(out / "report.html", force)
    require_simulator()
    from evenbolt.sim.demo import run_demo
    from evenbolt.sim.world.roughness import WORLDS

    if world not in WORLDS:
        raise InputError(f"--world: unknown world '{world}'; choose from {', '.join(WORLDS)}")
    out.mkdir(parents=True, exist_ok=True)
    result = run_demo(
        job,
        board,
        seed,
        out / "report.html",
        database or out / "demo.db",
        lambda line: print(plain(line), file=sys.stderr, flush=True),
        world,
    )
    if as_json:
        print_json(asdict(result))
    else:
        print(f"\n{plain(result.job)}: true clamp forces, simulated", end="")
        if job and has_angles(job):
            _print_turned(result)
        else:
            _print_comparison(result)
        _print_ending(result, example_layout=job.example_layout if job else True)


def _print_turned(result: "Demo") -> None:
    """The wanted force and torque alone hold before the angles, so neither can judge these."""
    print(", after the angles.\n")
    print_table(
        ("Bolt", "Ratio", "Snug target, N·m", "Evenbolt, kN"),
        [_row(bolt)[:4] for bolt in result.bolts],
        left=(),
    )
    print()


def _print_comparison(result: "Demo") -> None:
    targets_n = sorted({bolt.target_preload_n for bolt in result.bolts if bolt.target_preload_n})
    wanted = " or ".join(f"{force_n / 1000:.1f}" for force_n in targets_n)
    print(f". Wanted: {wanted} kN.\n" if wanted else ".\n")
    print_table(
        ("Bolt", "Ratio", "Target, N·m", "Evenbolt, kN", "Off by", "Torque alone, kN", "Off by"),
        [_row(bolt) for bolt in result.bolts],
        left=(),
    )
    print()
    aimed = [bolt for bolt in result.bolts if bolt.target_preload_n]
    if aimed:
        ours = max(abs(bolt.true_preload_n / (bolt.target_preload_n or 1) - 1) for bolt in aimed)
        plain_torque = max(
            abs(bolt.torque_only_preload_n / (bolt.target_preload_n or 1) - 1) for bolt in aimed
        )
        print(f"Worst bolt, simulated: {ours:.1%} off, against {plain_torque:.1%} by torque alone.")


def _print_ending(result: "Demo", example_layout: bool) -> None:
    from evenbolt.sim.tightening import minutes

    for bolt in result.bolts:
        if bolt.reason:
            print(f"Bolt {bolt.bolt} needs attention, because {bolt.reason}.")
    print(
        f"Mechanic's time, simulated: {minutes(result.mechanic_time_s)} min,"
        f" against {minutes(result.torque_only_time_s)} by torque alone."
    )
    if example_layout and len(result.bolts) > 1:
        print("The bolts' positions or order are an example, and no manufacturer's.")
    print(plain(f"Records: session {result.session} in {result.database}"))
    print(plain(f"Report: {result.report}"))


def _row(bolt: "DemoBolt") -> list[object]:
    cells: list[object] = [
        bolt.bolt,
        bolt.ratio and f"{bolt.ratio:.3f}",
        bolt.target_nm and f"{bolt.target_nm:.1f}",
    ]
    for force_n in (bolt.true_preload_n, bolt.torque_only_preload_n):
        wanted_n = bolt.target_preload_n
        cells += [f"{force_n / 1000:.1f}", wanted_n and f"{force_n / wanted_n - 1:+.1%}"]
    return cells
