"""`evenbolt calc joint`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc import sheet as shared
from evenbolt.cli.calc.sheet import Sheet
from evenbolt.cli.common import JsonFlag
from evenbolt.errors import InputError

if TYPE_CHECKING:
    from evenbolt.joint import Bolt, Friction

EXAMPLES = ("evenbolt calc joint --thread M14x2 --class 8.8 --coating zinc --lubricant oil",)
_OUR_RULES = ("strength", "tightness")  # under the others, VDI 2230's limit holds


def run(
    thread: options.ThreadOption = None,
    grade: options.ClassOption = None,
    yield_strength: options.YieldStrengthOption = None,
    steel: options.SteelOption = None,
    rule: options.RuleOption = None,
    strength_factor: options.StrengthFactorOption = None,
    preload: options.PreloadOption = None,
    external_load: options.ExternalLoadOption = None,
    load_share: options.LoadShareOption = None,
    safety_factor: options.SafetyFactorOption = None,
    torque: options.TorqueOption = None,
    dry: options.DryFlag = False,
    friction: shared.FrictionOption = None,
    thread_friction: shared.ThreadFrictionOption = None,
    head_friction: shared.HeadFrictionOption = None,
    coating: shared.CoatingOption = None,
    lubricant: shared.LubricantOption = None,
    bearing_diameter: options.BearingDiameterOption = None,
    outer_diameter: shared.OuterDiameterOption = None,
    hole_diameter: shared.HoleDiameterOption = None,
    turns: Annotated[
        str | None, options.text_option("--turns", "X", "Engaged. Default: 0.8 diameters' worth.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Geometry, target forces, torques, stresses and pressures of one joint."""
    from boltcore.bolt.preload import friction_band_ppm, rule_factors_ppm, target_preload_n
    from evenbolt.joint import Friction
    from evenbolt.joint.spec import quantity_value

    sheet = Sheet()
    ring = (outer_diameter, hole_diameter)
    bolt = sheet.bolt(thread, grade, bearing_diameter, ring, True, yield_strength)
    low, middle, high = sheet.friction(friction, thread_friction, head_friction, coating, lubricant)

    joint = options.joint_from_options(
        thread,
        grade,
        sheet.steel(steel),
        strength_factor=strength_factor,
        yield_strength=yield_strength,
    )
    sheet.show("strength_factor", rule_factors_ppm(joint)[0] / 1e6, strength_factor)
    targets_n = {"strength": target_preload_n(joint)}
    if external_load or load_share or safety_factor:
        joint = options.joint_from_options(
            thread,
            grade,
            yield_strength=yield_strength,
            external_load=external_load,
            load_share=load_share,
            safety_factor=safety_factor,
        )
        _, share_ppm, safety_ppm = rule_factors_ppm(joint)
        sheet.show("external_load_n", joint.external_load_n, external_load)
        sheet.show("load_share", share_ppm / 1e6, load_share)
        sheet.show("safety_factor", safety_ppm / 1e6, safety_factor)
        targets_n["tightness"] = target_preload_n(joint)
    if preload is not None:
        targets_n["given"] = quantity_value("preload", preload, "--preload")
        sheet.show("preload_n", targets_n["given"], preload)
    likeliest_rule = list(targets_n)[-1]
    if torque is not None:
        torque_nm = quantity_value("manual_torque", torque, "--torque") / 1000
        sheet.show("torque_nm", torque_nm, torque)
        targets_n["even"] = round(bolt.preload_n(torque_nm, middle))
        joint.dry = dry
        band = [Friction(ppm / 1e6, ppm / 1e6) for ppm in friction_band_ppm(joint)]
        most_n, _, least_n = (round(bolt.preload_n(torque_nm, end)) for end in band)
        targets_n["manual"] = min(max(targets_n["even"], least_n), most_n)
        span_n = [bolt.preload_n(torque_nm, end) for end in (high, low)]
        sheet.results["preload_at_torque_n"] = span_n
        sheet.notes.append(
            f"{torque_nm:g} N·m gives {_span([force / 1000 for force in span_n])} kN. The even "
            "and manual rules are shown at the middle friction, for the group's median."
        )

    force_n = _targets(sheet, bolt, targets_n, rule, likeliest_rule)
    _torques(sheet, bolt, force_n, (low, high))
    _thumb_and_pressures(sheet, bolt, force_n, turns, outer_diameter)
    sheet.print(as_json)


def _span(values: list[float], decimals: int = 1) -> str:
    return " to ".join(dict.fromkeys(f"{value:.{decimals}f}" for value in values))


def _targets(
    sheet: Sheet, bolt: "Bolt", targets_n: dict[str, int], rule: str | None, default_rule: str
) -> int:
    from evenbolt.joint.names import RULES, parse_choice

    chosen = parse_choice(rule or default_rule, RULES, "--rule")
    if chosen not in targets_n:
        needed = {"given": "--preload", "tightness": "--external-load"}.get(chosen, "--torque")
        raise InputError(f"--rule: the {chosen} rule needs {needed}")
    sheet.show("rule", chosen, rule)
    force_n = targets_n[chosen]
    bolt.check_preload(force_n)
    names = ("diameter_mm", "pitch_mm", "d1_mm", "d2_mm", "helix_deg", "area_mm2", "yield_mpa")
    sheet.results |= {name: getattr(bolt, name) for name in names} | {
        "targets_n": targets_n,
        "limit_n": bolt.limit_n,
        "target_preload_n": force_n,
        "within_limit": force_n <= bolt.limit_n,
    }
    sheet.table(
        ("Thread and steel", ""),
        (
            ("minor diameter d1, mm", f"{bolt.d1_mm:.3f}"),
            ("pitch diameter d2, mm", f"{bolt.d2_mm:.3f}"),
            ("helix angle, degrees", f"{bolt.helix_deg:.2f}"),
            ("section at d1, mm²", f"{bolt.area_mm2:.1f}"),
            ("yield strength, MPa", bolt.yield_mpa),
        ),
    )
    rows = [
        (f"{name} rule" + " (used below)" * (name == chosen), f"{target_n / 1000:.1f}")
        for name, target_n in targets_n.items()
    ]
    sheet.table(
        ("Clamp force", "kN"), [*rows, ("limit, 0.8 of yield", f"{bolt.limit_n / 1e3:.1f}")]
    )
    sheet.notes += [
        f"Warning: the {name} rule's force is over the limit; aim for less or use a stronger bolt."
        for name, target_n in targets_n.items()
        if target_n > bolt.limit_n and name in _OUR_RULES
    ]
    return force_n


def _torques(sheet: Sheet, bolt: "Bolt", force_n: int, ends: tuple["Friction", "Friction"]) -> None:
    cases = [asdict(bolt.torques(force_n, end)) | asdict(bolt.stress(force_n, end)) for end in ends]
    spans = {key: [case[key] for case in cases] for key in cases[0]}
    sheet.results |= spans

    def part(key: str) -> str:
        shares = [100 * case[key] / case["tighten_nm"] for case in cases]
        return f"{_span(spans[key])} ({_span(shares, 0)}%)"

    sheet.table(
        ("Torque", "N·m"),
        (
            ("to tighten", _span(spans["tighten_nm"])),
            ("  stretches the bolt", part("stretch_nm")),
            ("  friction in the thread", part("thread_friction_nm")),
            ("  friction under the head", part("head_friction_nm")),
            ("to loosen", _span(spans["loosen_nm"])),
            ("their ratio", _span(spans["ratio"], 3)),
        ),
    )
    sheet.table(
        ("Stress while tightening", "MPa"),
        (
            ("tension", _span(spans["tension_mpa"], 0)),
            ("torsion", _span(spans["torsion_mpa"], 0)),
            ("equivalent", _span(spans["equivalent_mpa"], 0)),
            ("of yield", _span(spans["yield_use_pct"], 0) + "%"),
            ("of yield by VDI 2230", _span(spans["vdi_yield_use_pct"], 0) + "%"),
        ),
    )
    refused = spans["near_yield"]
    if sheet.inputs["rule"] not in _OUR_RULES:
        refused = [use_pct > 100 for use_pct in spans["vdi_yield_use_pct"]]
    if any(refused):
        where = "" if all(refused) else "at the higher friction, "
        sheet.notes.append(
            f"Warning: {where}tension with torsion is too near yield; the wrench gives no target."
        )
    if spans["loosen_nm"][0] <= 0:
        sheet.notes.append("Warning: with so little friction the bolt unwinds by itself.")


def _thumb_and_pressures(
    sheet: Sheet, bolt: "Bolt", force_n: int, turns: str | None, ring: str | None
) -> None:
    from evenbolt.joint import rules_of_thumb

    rules = rules_of_thumb(bolt, force_n)
    pressures = bolt.pressures(force_n, sheet.number("turns", turns, bolt.nut_turns))
    sheet.show("outer_diameter_mm", bolt.ring_mm[0], ring)
    sheet.show("hole_diameter_mm", bolt.ring_mm[1], ring)
    sheet.results |= asdict(pressures) | {"rules_of_thumb": [asdict(rule) for rule in rules]}
    sheet.table(
        ("Pressure", "MPa"),
        (
            ("on the flanks", f"{pressures.flank_mpa:.0f}"),
            ("under the nut", f"{pressures.bearing_mpa:.0f}"),
        ),
    )
    sheet.table(
        ("Rule of thumb, N·m", "tighten", "loosen", "loosen when aged"),
        (
            (
                f"{rule.series}, {rule.condition}",
                *(f"{nm:.1f}" for nm in (rule.tighten_nm, rule.loosen_nm, rule.loosen_aged_nm)),
            )
            for rule in rules
        ),
    )
