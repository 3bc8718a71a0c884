"""The options that describe a joint, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from evenbolt.errors import InputError
from evenbolt.outputs import write_text

if TYPE_CHECKING:
    from boltcore.formats.job import Joint


def text_option(flag: str, metavar: str, summary: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=summary, show_default=False)


ThreadOption = Annotated[
    str | None, text_option("--thread", "THREAD", "Such as M12, M12x1.5, 1/2-13 or '3/8-20 BSF'.")
]
ClassOption = Annotated[
    str | None, text_option("--class", "CLASS", "Property class or grade, such as 10.9 or SAE8.")
]
YieldStrengthOption = Annotated[
    str | None, text_option("--yield-strength", "STRESS", "In place of the class, such as 160ksi.")
]
DryFlag = Annotated[bool, typer.Option("--dry", help="The manual's torque is for dry threads.")]
CorrectionOption = Annotated[
    str | None, text_option("--correction", "PCT", "Of the clamp force, as `validate` found it.")
]
SteelOption = Annotated[
    str | None, text_option("--steel", "alloy|carbon", "For the strength rule. Default: alloy.")
]
PreloadOption = Annotated[
    str | None, text_option("--preload", "FORCE", "The clamp force, such as 36kN.")
]
TorqueOption = Annotated[
    str | None,
    text_option("--torque", "TORQUE", "The manual's torque, such as 80Nm or 54-58ft-lb."),
]
ModelOption = Annotated[
    str | None, text_option("--model", "helix|linear", "From ratio to force. Default: helix.")
]
RuleOption = Annotated[
    str | None,
    text_option("--rule", "RULE", "manual, strength, given, tightness or even."),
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
    str | None, text_option("--max-uncertainty", "PCT", "Of the clamp force. Default: 20%.")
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


# By their keys in a job file.
_JOINT_OPTIONS = {
    "thread": ThreadOption,
    "class": ClassOption,
    "manual_torque": TorqueOption,
    "yield_strength": YieldStrengthOption,
    "dry": DryFlag,
    "steel": SteelOption,
    "preload": PreloadOption,
    "model": ModelOption,
    "rule": RuleOption,
    "strength_factor": StrengthFactorOption,
    "external_load": ExternalLoadOption,
    "load_share": LoadShareOption,
    "safety_factor": SafetyFactorOption,
    "bearing_diameter": BearingDiameterOption,
    "max_uncertainty": MaxUncertaintyOption,
    "max_deviation": MaxDeviationOption,
    "correction": CorrectionOption,
    "prevailing_torque": PrevailingTorqueOption,
    "prevailing_nut": PrevailingNutFlag,
    "into_yield": IntoYieldFlag,
    "thread_locked": ThreadLockedFlag,
}
JointValues = dict[str, str | bool]


def takes_joint(command: Callable[..., None]) -> Callable[..., None]:
    """Puts every joint option in the place of the command's parameter `joint`.

    That parameter gets the options that were given, by their keys in a job file.
    """

    @functools.wraps(command)
    def run(**values: Any) -> None:
        joint = {key: values.pop(f"joint_{key}") for key in _JOINT_OPTIONS}
        command(joint={k: v for k, v in joint.items() if v not in (None, False)}, **values)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        if parameter.name != "joint":
            parameters.append(parameter.replace(kind=keyword))
            continue
        for key, option in _JOINT_OPTIONS.items():
            default = False if get_args(option)[0] is bool else None
            parameters.append(
                inspect.Parameter(f"joint_{key}", keyword, default=default, annotation=option)
            )
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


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
