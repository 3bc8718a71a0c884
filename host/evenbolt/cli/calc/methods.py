"""`evenbolt calc methods`."""

from dataclasses import asdict
from typing import Annotated

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc import sheet as shared
from evenbolt.cli.calc.sheet import parse
from evenbolt.cli.common import JsonFlag
from evenbolt.cli.joint_options import text_option

EXAMPLES = ("evenbolt calc methods --thread M12 --class 10.9 --grip 90mm --ratio 0.75",)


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
    bearing_diameter: options.BearingDiameterOption = None,
    grip: Annotated[
        str | None, text_option("--grip", "LENGTH", "The length that stretches. Default: 5 d.")
    ] = None,
    modulus: Annotated[
        str | None, text_option("--modulus", "MODULUS", "The bolt's. Default: 210GPa.")
    ] = None,
    bolt_compliance: Annotated[
        str | None, text_option("--bolt-compliance", "X", "In mm/N. Default: from the grip.")
    ] = None,
    parts_compliance: Annotated[
        str | None,
        text_option("--parts-compliance", "X", "In mm/N. Default: a third of the bolt's."),
    ] = None,
    ratio: Annotated[
        str | None,
        text_option("--ratio", "X", "Loosening over tightening torque. Default: the friction's."),
    ] = None,
    model: options.ModelOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The torque, angle, elongation and ratio settings for one clamp force."""
    from evenbolt.joint.methods import SCATTER_PCT, STEEL_MODULUS_MPA, method_settings, ratio_target

    sheet = shared.Sheet()
    bolt = sheet.bolt(thread, grade, bearing_diameter, need_class=True)
    force_n = sheet.preload_n(bolt, preload, steel)
    low, middle, high = sheet.friction(friction, thread_friction, head_friction, coating, lubricant)
    found = method_settings(
        bolt,
        force_n,
        middle,
        grip_mm=parse("grip_mm", grip),
        modulus_mpa=sheet.number("modulus_mpa", modulus, STEEL_MODULUS_MPA),
        bolt_compliance_mm_per_n=parse("bolt_compliance", bolt_compliance),
        parts_compliance_mm_per_n=parse("parts_compliance", parts_compliance),
    )
    sheet.show("grip_mm", found.grip_mm, grip)
    sheet.show("bolt_compliance_mm_per_n", found.bolt_compliance_mm_per_n, bolt_compliance)
    sheet.show("parts_compliance_mm_per_n", found.parts_compliance_mm_per_n, parts_compliance)
    measured = sheet.number("ratio", ratio, found.ratio)
    by_ratio = ratio_target(bolt, force_n, measured, model or "helix")
    sheet.show("model", (model or "helix").lower(), model)

    sheet.results = {
        "target_preload_n": force_n,
        "torque": {"torque_nm": found.torque_nm},
        "angle": {"angle_deg": found.angle_deg},
        "elongation": {"elongation_mm": found.elongation_mm},
        "ratio": asdict(by_ratio),
    }
    corrected = f"{by_ratio.target_nm:.1f} N·m" if by_ratio.target_nm else "no target"
    settings = {
        "torque": f"{found.torque_nm:.1f} N·m",
        "angle": f"{found.angle_deg:.0f}° from snug",
        "elongation": f"{found.elongation_mm:.3f} mm",
        "ratio": f"{corrected} at {measured:.3f}",
    }
    rows = []
    for name, (least, most) in SCATTER_PCT.items():
        sheet.results[name]["scatter_pct"] = [least, most]
        scatter = f"±{most}%" if least == most else f"±{least} to {most}%"
        span = f"{force_n * (100 - most) / 1e5:.1f} to {force_n * (100 + most) / 1e5:.1f}"
        unset = name == "ratio" and not by_ratio.target_nm
        rows.append((name, settings[name], scatter, "–" if unset else span))
    sheet.table(("Method", "setting", "published scatter", "clamp force, kN"), rows)
    if low != high:
        sheet.notes.append("The middle of the friction range is used.")
    if None in (grip or bolt_compliance, parts_compliance):
        sheet.notes.append(
            "Angle and elongation rest on assumed stiffness: give --grip and --parts-compliance."
        )
    if by_ratio.reason:
        sheet.notes.append(f"Warning: no target by ratio, because {by_ratio.reason}.")
    sheet.print(as_json)
