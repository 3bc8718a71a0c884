"""`evenbolt calc friction`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc import sheet as shared
from evenbolt.cli.calc.sheet import Sheet
from evenbolt.cli.common import ForceFlag, JsonFlag
from evenbolt.errors import InputError
from evenbolt.outputs import check_replaceable

if TYPE_CHECKING:
    from evenbolt.joint import Bolt, LoadStep

EXAMPLES = (
    "evenbolt calc friction --thread M12 --preload 20kN --torque 50Nm --thread-torque 28Nm",
    "evenbolt calc friction steps.csv --thread M12 --plot friction.svg",
    "evenbolt calc friction --thread M12 --class 10.9",
)
MAX_STEPS = 10_000


def run(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[STEPS]", help="A table: preload, torque, thread_torque."),
    ] = None,
    thread: options.ThreadOption = None,
    grade: options.ClassOption = None,
    preload: options.PreloadOption = None,
    torque: Annotated[
        str | None, options.text_option("--torque", "TORQUE", "The total torque.")
    ] = None,
    thread_torque: Annotated[
        str | None,
        options.text_option("--thread-torque", "TORQUE", "Measured over a thrust bearing."),
    ] = None,
    bearing_diameter: options.BearingDiameterOption = None,
    outer_diameter: shared.OuterDiameterOption = None,
    hole_diameter: shared.HoleDiameterOption = None,
    safety_factor: Annotated[
        str | None,
        options.text_option("--safety-factor", "X", "Of the load limit: 2 to 3. Default: 2.5."),
    ] = None,
    plot: shared.PlotOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Friction from a test rig's measurements; with a class alone, the loads to test at."""
    from evenbolt.joint import LoadStep

    check_replaceable(plot, force)
    sheet = Sheet()
    bolt = sheet.bolt(thread, grade, bearing_diameter, (outer_diameter, hole_diameter))
    single = {"preload_n": preload, "torque_nm": torque, "thread_torque_nm": thread_torque}
    stated = {key: text for key, text in single.items() if text is not None}
    steps = []
    if file and stated:
        raise InputError("give either a file of load steps or the three values of one; not both")
    if file:
        sheet.show("file", str(file), file)
        steps = _read_steps(sheet, bolt, file)
    elif len(stated) == len(single):
        steps = [LoadStep(*(sheet.number(key, text, 0) for key, text in stated.items()))]
    elif stated or plot or not grade:
        raise InputError(
            "give --preload, --torque and --thread-torque, or a file of load steps; "
            "--class alone plans a test"
        )
    if steps:
        _fit(sheet, bolt, steps, plot)
    if grade or safety_factor:
        _plan(sheet, bolt, steps, safety_factor)
    sheet.print(as_json)


def _read_steps(sheet: Sheet, bolt: "Bolt", file: Path) -> list["LoadStep"]:
    from boltcore.formats.job import Joint
    from evenbolt.analysis.described import check_statements
    from evenbolt.inputs import FORCE, TORQUE, Column, read_table
    from evenbolt.joint import LoadStep, measure_friction

    columns = (
        Column("preload", FORCE, ("clamp force", "force", "load", "tension", "f", "сила")),
        Column("torque", TORQUE, ("total torque", "total", "t", "момент")),
        Column("thread_torque", TORQUE, ("thread", "tp", "момент у різьбі")),
    )
    table = read_table(file, columns, MAX_STEPS)
    joint = Joint(bolt.thread, bolt.grade or "")
    joint.bearing_um = round(bolt.bearing_mm * 1000)
    keys = ("thread", "pitch", "tpi", "bearing_diameter", "class" if bolt.grade else "")
    check_statements([s for s in table.statements if s.key in keys], joint, "the command")
    sheet.notes += table.notes
    steps = []
    for row in table.rows:
        step = LoadStep(*(row.number(column.key) for column in columns))
        if step == LoadStep(0, 0, 0):
            sheet.notes.append(f"{row.place}: skipped the step with no load")
            continue
        try:
            measure_friction(bolt, step)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
        steps.append(step)
    if not steps:
        raise InputError(f"{file}: no step has a load")
    return steps


def _fit(sheet: Sheet, bolt: "Bolt", steps: list["LoadStep"], plot: Path | None) -> None:
    from evenbolt.joint import fit_friction
    from evenbolt.joint.plots import friction_svg

    fit = fit_friction(bolt, steps)
    pairs = list(zip(steps, fit.steps, strict=True))
    sheet.results |= {
        "thread_friction": fit.friction.thread,
        "head_friction": fit.friction.head,
        "thread_friction_sd": fit.thread_sd,
        "head_friction_sd": fit.head_sd,
        "steps": [
            asdict(step) | {"thread_friction": found.thread, "head_friction": found.head}
            for step, found in pairs
        ],
    }
    if len(steps) > 1:
        sheet.table(
            ("Step", "force, kN", "torque, N·m", "in thread, N·m", "μ thread", "μ head"),
            (
                (
                    number,
                    f"{step.preload_n / 1000:.2f}",
                    f"{step.torque_nm:.1f}",
                    f"{step.thread_torque_nm:.1f}",
                    f"{found.thread:.3f}",
                    f"{found.head:.3f}",
                )
                for number, (step, found) in enumerate(pairs, 1)
            ),
        )
    sheet.table(
        ("Friction", "μ", "standard deviation"),
        (
            (name, f"{value:.3f}", None if sd is None else f"{sd:.3f}")
            for name, value, sd in (
                ("in the thread", fit.friction.thread, fit.thread_sd),
                ("under the head", fit.friction.head, fit.head_sd),
            )
        ),
    )
    if plot:
        options.write_svg(plot, friction_svg(bolt.thread, steps, fit))
        sheet.notes.append(f"Wrote {plot}")


def _plan(sheet: Sheet, bolt: "Bolt", steps: list["LoadStep"], safety: str | None) -> None:
    from evenbolt.joint.friction import TEST_SAFETY, plan_friction_test

    plan = plan_friction_test(bolt, sheet.number("safety_factor", safety, TEST_SAFETY))
    sheet.results |= {"load_limit_n": plan.limit_n, "load_steps_n": plan.steps_n}
    loads = [(f"step at {load / plan.limit_n:.1f} of it", load) for load in plan.steps_n]
    sheet.table(
        ("Test load", "kN"),
        ((name, f"{load / 1000:.2f}") for name, load in (("limit", plan.limit_n), *loads)),
    )
    if any(step.preload_n > plan.limit_n for step in steps):
        sheet.notes.append("Warning: the test went past its load limit.")
