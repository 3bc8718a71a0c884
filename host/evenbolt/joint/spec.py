"""A kind of bolt as the user states it, checked and turned into the core's `Joint`.

Options and job files share these keys, so both get the same checks and messages.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from boltcore.bolt.preload import we_choose_force
from boltcore.bolt.threads import Thread
from boltcore.formats.job import (
    RULE_EVEN,
    RULE_GIVEN,
    RULE_MANUAL,
    RULE_STRENGTH,
    RULE_TIGHTNESS,
    Joint,
)
from boltcore.formats.jobcheck import RANGES_OF_FIELDS
from evenbolt.errors import InputError, worded
from evenbolt.joint.lubrication import means_dry, split_notes
from evenbolt.joint.names import (
    MODELS,
    RULES,
    STEELS,
    name_of,
    parse_choice,
    parse_grade,
)
from evenbolt.joint.threads import parse_thread
from evenbolt.quantities import FACTOR, FORCE, LENGTH, PERCENT, STRENGTH, TORQUE, Kind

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
    "yield_strength": Quantity("yield_mpa", STRENGTH, 1, " MPa"),
    "correction": Quantity("correction_ppm", PERCENT, 10**4, "%"),
}
CHOICES = {"steel": STEELS, "rule": RULES, "model": MODELS}
FLAGS = ("left_hand", "prevailing_nut", "into_yield", "thread_locked", "dry")
STRENGTH_KEYS = ("class", "yield_strength")
RULE_OF_KEY = {
    "preload": RULE_GIVEN,
    "external_load": RULE_TIGHTNESS,
    "load_share": RULE_TIGHTNESS,
    "safety_factor": RULE_TIGHTNESS,
    "strength_factor": RULE_STRENGTH,
}
_KEY_NEEDED = {
    RULE_GIVEN: "preload",
    RULE_TIGHTNESS: "external_load",
    RULE_EVEN: "manual_torque",
    RULE_MANUAL: "manual_torque",
}
_ZERO_FOR_NONE = ("bearing_diameter", "prevailing_torque")
_RANGES = {field: (least, most) for field, least, most in RANGES_OF_FIELDS}


def option_name(key: str) -> str:
    return "--torque" if key == "manual_torque" else "--" + key.replace("_", "-")


def quantity_value(key: str, value: str | float, place: str) -> int:
    """One of QUANTITIES in the core's unit, within what the wrench accepts; a range's middle."""
    quantity = QUANTITIES[key]
    kind, ranged = quantity.kind, key == "manual_torque"
    amount = kind.parse_range(value, place)[0] if ranged else kind.parse(value, place)
    number = round(amount * quantity.scale)
    least, most = _RANGES[quantity.field]
    if not least <= number <= most and (number or key not in _ZERO_FOR_NONE):
        raise InputError(
            worded(
                "outside",
                place=place,
                value=quantity.show(number),
                least=quantity.show(least),
                most=quantity.show(most),
            )
        )
    return number


def build_joint(
    values: Mapping[str, Value],
    place: Callable[[str], str] = option_name,
    *,
    need_class: bool = True,
    default_rule: int = RULE_STRENGTH,
) -> Joint:
    """None means "not stated". `place` names a key in an InputError."""
    given = {key: value for key, value in values.items() if value is not None}
    if isinstance(line := given.get("manual_torque"), str):
        setting = bool(given["dry"]) if "dry" in given else None
        given["dry"] = bool(means_dry([line], setting, place("manual_torque")))
        given["manual_torque"] = split_notes(line)[0]
    if "thread" not in given:
        raise InputError(worded("no_thread", place=place("thread")))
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
    if "rule" not in given and "steel" not in given:  # which only the strength rule uses
        joint.rule = default_rule
    _settle_rule(joint, given, place)
    if need_class and not (joint.grade or joint.yield_mpa):
        _check_classless(joint, place)
    if joint.manual_torque_mnm:
        joint.manual_range_mnm = round(TORQUE.parse_range(given["manual_torque"])[1] * 1000)
    if 4 * joint.manual_range_mnm > joint.manual_torque_mnm:
        raise InputError(worded("wide_range", place=place("manual_torque")))

    diameter_um = Thread(joint.thread).diameter_um
    if joint.bearing_um and not diameter_um < joint.bearing_um <= 3 * diameter_um:
        raise InputError(
            worded("bad_bearing", place=place("bearing_diameter"), diameter=diameter_um / 1000)
        )
    if 2 * joint.prevailing_mnm > joint.manual_torque_mnm > 0:
        raise InputError(worded("high_prevailing", place=place("prevailing_torque")))
    return joint


def _check_classless(joint: Joint, place: Callable[[str], str]) -> None:
    """Without a strength, only the manual's torque can limit a target, and none can be chosen."""
    if we_choose_force(joint) or not joint.manual_torque_mnm:
        raise InputError(worded("no_class", place=place("class")))


def _settle_rule(joint: Joint, given: Mapping[str, Value], place: Callable[[str], str]) -> None:
    """A rule's own key chooses it. A key of another rule would be ignored, so it is refused."""
    stated = [key for key in RULE_OF_KEY if key in given]
    if stated and "rule" not in given:
        joint.rule = RULE_OF_KEY[stated[0]]
    rule = name_of(RULES, joint.rule)
    for key in stated:
        if RULE_OF_KEY[key] != joint.rule:
            raise InputError(
                worded(
                    "other_rule", place=place(key), own=name_of(RULES, RULE_OF_KEY[key]), rule=rule
                )
            )
    needed = _KEY_NEEDED.get(joint.rule)
    if needed and needed not in given:
        raise InputError(worded("rule_needs", place=place(needed), rule=rule))
