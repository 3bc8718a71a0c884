"""The joint calculator, in N, N·m, mm and MPa. Impossible input raises `InputError`."""

from evenbolt.errors import InputError
from evenbolt.joint.bolt import Bolt, Friction, Pressures, Stress, Torques
from evenbolt.joint.friction import (
    FrictionFit,
    LoadPlan,
    LoadStep,
    fit_friction,
    measure_friction,
    plan_friction_test,
)
from evenbolt.joint.locking import Locking, locking_margins
from evenbolt.joint.methods import Methods, RatioTarget, method_settings, ratio_target
from evenbolt.joint.nut import Nut, NutLoad, nut_load
from evenbolt.joint.tables import RuleOfThumb, rules_of_thumb, table_friction

__all__ = [
    "Bolt",
    "Friction",
    "FrictionFit",
    "InputError",
    "LoadPlan",
    "LoadStep",
    "Locking",
    "Methods",
    "Nut",
    "NutLoad",
    "Pressures",
    "RatioTarget",
    "RuleOfThumb",
    "Stress",
    "Torques",
    "fit_friction",
    "locking_margins",
    "measure_friction",
    "method_settings",
    "nut_load",
    "plan_friction_test",
    "ratio_target",
    "rules_of_thumb",
    "table_friction",
]
