"""A kind of bolt as the user states it, checked and turned into the core's `Joint`.

Options and job files share these keys, so both get the same checks and messages.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from boltcore.bolt.threads import Thread
from boltcore.formats.job import RULE_EVEN, RULE_GIVEN, RULE_STRENGTH, RULE_TIGHTNESS, Joint
from boltcore.formats.jobcheck import JOINT_RANGES
from evenbolt.errors import InputError
from evenbolt.joint.names import (
    MODELS,
    RULES,
    STEELS,
    name_of,
    parse_choice,
    parse_grade,
)
from evenbolt.joint.threads import parse_thread
from evenbolt.quantities import FACTOR, FORCE, LENGTH, PERCENT, TORQUE, Kind

Value = str | float | bool | None


class Quantity(NamedTuple):
    field: str
    kind: Kind
    scale: int  # the field's units in one `unit`
    unit: str

    def show(self, value: int) -> str:
        return f"{value / self.scale:.10g}{self.unit}"


QUANTITIES = {
    "manual_torque": Quantity("manual_torque_mnm", TORQUE, 1000, " Nm"),
    "preload": Quantity("preload_n", FORCE, 1, " N"),
    "strength_factor": Quantity("strength_ppm", FACTOR, 10**6, ""),
    "external_load": Quantity("external_load_n", FORCE, 1, " N"),
    "load_share": Quantity("load_share_ppm", FACTOR, 10**6, ""),
    "safety_factor": Quantity("safety_ppm", FACTOR, 10**6, ""),
    "bearing_diameter": Quantity("bearing_um", LENGTH, 1000, " mm"),
    "max_uncertainty": Quantity("max_uncertainty_ppm", PERCENT, 10**4, "%"),
    "max_deviation": Quantity("max_deviation_ppm", PERCENT, 10**4, "%"),
    "extension_factor": Quantity("extension_ppm", FACTOR, 10**6, ""),
    "prevailing_torque": Quantity("prevailing_mnm", TORQUE, 1000, " Nm"),
}
CHOICES = {"steel": STEELS, "rule": RULES, "model": MODELS}
FLAGS = ("left_hand", "prevailing_nut", "into_yield", "thread_locked")
RULE_OF_KEY = {
    "preload": RULE_GIVEN,
    "external_load": RULE_TIGHTNESS,
    "load_share": RULE_TIGHTNESS,
    "safety_factor": RULE_TIGHTNESS,
    "strength_factor": RULE_STRENGTH,
}
_KEY_NEEDED = {RULE_GIVEN: "preload", RULE_TIGHTNESS: "external_load", RULE_EVEN: "manual_torque"}
_ZERO_FOR_NONE = ("bearing_diameter", "prevailing_torque")
_RANGES = {field: (least, most) for field, least, most in JOINT_RANGES}


def option_name(key: str) -> str:
    return "--torque" if key == "manual_torque" else "--" + key.replace("_", "-")


def quantity_value(key: str, value: str | float, place: str) -> int:
    """One of QUANTITIES in the core's unit, within the range that the wrench accepts."""
    quantity = QUANTITIES[key]
    number = round(quantity.kind.parse(value, place) * quantity.scale)
    least, most = _RANGES[quantity.field]
    if not least <= number <= most and (number or key not in _ZERO_FOR_NONE):
        raise InputError(
            f"{place}: {quantity.show(number)} is outside {quantity.show(least)} to "
            f"{quantity.show(most)}"
        )
    return number


def build_joint(
    values: Mapping[str, Value],
    place: Callable[[str], str] = option_name,
    *,
    need_class: bool = True,
) -> Joint:
    """None means "not stated". `place` names a key in an InputError."""
    given = {key: value for key, value in values.items() if value is not None}
    for key, example in (("thread", "M12x1.75"), ("class", "10.9")):
        if key not in given and (need_class or key == "thread"):
            raise InputError(f"{place(key)}: missing; give one such as {example}")
    joint = Joint(
        parse_thread(str(given["thread"]), place("thread")),
        parse_grade(str(given["class"]), place("class")) if "class" in given else "",
    )
    for key, value in given.items():
        if key in QUANTITIES:
            setattr(joint, QUANTITIES[key].field, quantity_value(key, value, place(key)))
        elif key in CHOICES:
            setattr(joint, key, CHOICES[key][parse_choice(str(value), CHOICES[key], place(key))])
        elif key in FLAGS:
            setattr(joint, key, bool(value))
    joint.prevailing_nut |= joint.prevailing_mnm > 0
    _settle_rule(joint, given, place)

    diameter_um = Thread(joint.thread).diameter_um
    if joint.bearing_um and not diameter_um < joint.bearing_um <= 3 * diameter_um:
        raise InputError(
            f"{place('bearing_diameter')}: must lie between the bolt's diameter, "
            f"{diameter_um / 1000:g} mm, and three times that"
        )
    if 2 * joint.prevailing_mnm > joint.manual_torque_mnm > 0:
        raise InputError(f"{place('prevailing_torque')}: is over half of the manual's torque")
    return joint


def _settle_rule(joint: Joint, given: Mapping[str, Value], place: Callable[[str], str]) -> None:
    """A rule's own key chooses it. A key of another rule would be ignored, so it is refused."""
    stated = [key for key in RULE_OF_KEY if key in given]
    if stated and "rule" not in given:
        joint.rule = RULE_OF_KEY[stated[0]]
    rule = name_of(RULES, joint.rule)
    for key in stated:
        if RULE_OF_KEY[key] != joint.rule:
            raise InputError(
                f"{place(key)}: belongs to the {name_of(RULES, RULE_OF_KEY[key])} rule, "
                f"but the rule here is '{rule}'; keep one of them"
            )
    needed = _KEY_NEEDED.get(joint.rule)
    if needed and needed not in given:
        raise InputError(f"{place(needed)}: missing; the {rule} rule needs it")
