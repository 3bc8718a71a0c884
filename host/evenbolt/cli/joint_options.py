"""The options that describe a joint, for every command that takes one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evenbolt.errors import InputError
from evenbolt.outputs import write_text

if TYPE_CHECKING:
    from boltcore.job import Joint


def text_option(flag: str, metavar: str, summary: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=summary, show_default=False)


ThreadOption = Annotated[
    str | None, text_option("--thread", "THREAD", "Such as M12, M12x1.5 or 1/2-13.")
]
ClassOption = Annotated[
    str | None, text_option("--class", "CLASS", "Property class or grade, such as 10.9 or SAE8.")
]
SteelOption = Annotated[
    str | None, text_option("--steel", "alloy|carbon", "For the strength rule. Default: alloy.")
]
PreloadOption = Annotated[
    str | None, text_option("--preload", "FORCE", "The clamp force, such as 36kN.")
]
TorqueOption = Annotated[
    str | None, text_option("--torque", "TORQUE", "The manual's torque, such as 80Nm or 59ft-lb.")
]
ModelOption = Annotated[
    str | None, text_option("--model", "helix|linear", "From ratio to force. Default: helix.")
]
RuleOption = Annotated[
    str | None,
    text_option("--rule", "RULE", "strength (default), given, tightness or even."),
]
StrengthFactorOption = Annotated[
    str | None,
    text_option("--strength-factor", "K", "Share of yield. Default: 0.5 alloy, 0.6 carbon."),
]
ExternalLoadOption = Annotated[
    str | None, text_option("--external-load", "FORCE", "Per bolt, for the tightness rule.")
]
LoadShareOption = Annotated[
    str | None,
    text_option("--load-share", "X", "The bolt's share of that load. Default: 0.25; gasket: 0.45."),
]
SafetyFactorOption = Annotated[
    str | None,
    text_option("--safety-factor", "X", "Against opening. Default: 2; varying loads: 2.5 to 4."),
]
BearingDiameterOption = Annotated[
    str | None,
    text_option("--bearing-diameter", "LENGTH", "Mean, under the head. Default: 1.3 diameters."),
]
MaxUncertaintyOption = Annotated[
    str | None, text_option("--max-uncertainty", "PCT", "Of the clamp force. Default: 10%.")
]
MaxDeviationOption = Annotated[
    str | None,
    text_option("--max-deviation", "PCT", "Of a target from the manual's torque. Default: 50%."),
]
PrevailingTorqueOption = Annotated[
    str | None, text_option("--prevailing-torque", "TORQUE", "A lock nut's running torque.")
]
PrevailingNutFlag = Annotated[
    bool, typer.Option("--prevailing-nut", help="A lock nut; needs --prevailing-torque.")
]
IntoYieldFlag = Annotated[
    bool, typer.Option("--into-yield", help="The bolts are tightened into yield.")
]
ThreadLockedFlag = Annotated[
    bool, typer.Option("--thread-locked", help="The bolts have thread locker.")
]


def write_svg(path: Path, svg: str) -> None:
    """The suffix guards against a slip that would overwrite the input file."""
    if path.suffix.lower() != ".svg":
        raise InputError(f"{path}: the picture is SVG, so its name must end in .svg")
    write_text(path, svg)


def joint_from_options(
    thread: str | None,
    grade: str | None,
    steel: str | None = None,
    preload: str | None = None,
    torque: str | None = None,
    model: str | None = None,
    **more: str | bool | None,
) -> "Joint":
    """`more` takes the other options by name, as in `max_deviation="75%"`. Raises InputError."""
    from evenbolt.joint.spec import build_joint

    return build_joint(
        {
            "thread": thread,
            "class": grade,
            "steel": steel,
            "preload": preload,
            "manual_torque": torque,
            "model": model,
            **more,
        }
    )
