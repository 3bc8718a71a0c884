"""`evenbolt calc nut`."""

from typing import Annotated

import typer

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc import sheet as shared
from evenbolt.cli.calc.sheet import parse
from evenbolt.cli.common import ForceFlag, JsonFlag
from evenbolt.cli.joint_options import text_option
from evenbolt.outputs import check_replaceable

EXAMPLES = (
    "evenbolt calc nut --thread M12 --class 10.9 --plot nut.svg",
    "evenbolt calc nut --thread M12 --preload 30kN --tapered --bolt-lambda 2 --nut-lambda 2.5",
)
_ASSUMED_CLASS = "8.8"


def run(
    thread: options.ThreadOption = None,
    grade: options.ClassOption = None,
    steel: options.SteelOption = None,
    preload: options.PreloadOption = None,
    friction: shared.FrictionOption = None,
    thread_friction: shared.ThreadFrictionOption = None,
    head_friction: shared.HeadFrictionOption = None,
    coating: shared.CoatingOption = None,
    lubricant: shared.LubricantOption = None,
    height: Annotated[
        str | None, text_option("--height", "LENGTH", "The nut's. Default: 0.8 diameters.")
    ] = None,
    outer_diameter: Annotated[
        str | None, text_option("--outer-diameter", "LENGTH", "The nut's. Default: 1.5 diameters.")
    ] = None,
    tapered: Annotated[
        bool, typer.Option("--tapered", help="The 120° self-locking thread; needs both lambdas.")
    ] = False,
    bolt_lambda: Annotated[
        str | None, text_option("--bolt-lambda", "X", "λ1, a turn's compliance. Default: 0.86.")
    ] = None,
    nut_lambda: Annotated[
        str | None, text_option("--nut-lambda", "X", "λ2, the same for the nut. Default: 1.")
    ] = None,
    bolt_modulus: Annotated[
        str | None, text_option("--bolt-modulus", "MODULUS", "Default: 210GPa.")
    ] = None,
    nut_modulus: Annotated[
        str | None, text_option("--nut-modulus", "MODULUS", "Default: 210GPa.")
    ] = None,
    plot: shared.PlotOption = None,
    force: ForceFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """The load on each turn of the nut, with and without torsion."""
    from evenbolt.joint import Nut, nut_load
    from evenbolt.joint.plots import nut_svg

    check_replaceable(plot, force)
    sheet = shared.Sheet()
    # The shares do not depend on the force, so any class will do.
    bolt = sheet.bolt(thread, grade or (None if preload else _ASSUMED_CLASS))
    if not (grade or preload):
        sheet.defaults.append("class")
    force_n = sheet.preload_n(bolt, preload, steel)
    _, middle, _ = sheet.friction(friction, thread_friction, head_friction, coating, lubricant)
    nut = Nut(
        parse("height_mm", height),
        parse("outer_diameter_mm", outer_diameter),
        tapered,
        parse("bolt_lambda", bolt_lambda),
        parse("nut_lambda", nut_lambda),
        sheet.number("bolt_modulus_mpa", bolt_modulus, Nut.bolt_modulus_mpa),
        sheet.number("nut_modulus_mpa", nut_modulus, Nut.nut_modulus_mpa),
    )
    load = nut_load(bolt, force_n, middle, nut)
    sheet.show("profile", "tapered 120°" if tapered else "standard 60°", tapered or None)
    sheet.show("height_mm", load.height_mm, height)
    sheet.show("outer_diameter_mm", load.outer_diameter_mm, outer_diameter)
    sheet.show("bolt_lambda", load.bolt_lambda, bolt_lambda)
    sheet.show("nut_lambda", load.nut_lambda, nut_lambda)

    loads_n = list(enumerate(zip(load.with_torsion_n, load.without_torsion_n, strict=True), 1))
    sheet.results = {
        "reconstructed": True,
        "unconfirmed_constants": ["bolt_lambda", "nut_lambda"],
        "torque_nm": load.torque_nm,
        "engaged_turns": load.turns,
        "turns": [
            {"turn": turn, "with_torsion_n": twisted, "without_torsion_n": straight}
            for turn, (twisted, straight) in loads_n
        ],
    }
    sheet.table(
        ("Turn", "with torsion, N", "%", "without, N", "%"),
        (
            (turn, *(cell for n in pair for cell in (f"{n:.0f}", f"{100 * n / force_n:.1f}")))
            for turn, pair in loads_n
        ),
    )
    sheet.notes += [
        f"Turns count from the bearing face; there are {load.turns:.1f}. "
        f"The wrench torque is {load.torque_nm:.1f} N·m.",
        "The model is reconstructed from an incomplete paper. Its constants "
        f"λ1 = {load.bolt_lambda:g} (bolt) and λ2 = {load.nut_lambda:g} (nut) are unconfirmed.",
    ]
    if tapered:
        sheet.notes.append("The turns are assumed to get lower towards the bearing face.")
    if plot:
        options.write_svg(plot, nut_svg(bolt.thread + ", tapered 120°" * tapered, load))
        sheet.notes.append(f"Wrote {plot}")
    sheet.print(as_json)
