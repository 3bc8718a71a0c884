"""`evenbolt calc locking`."""

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc import sheet as shared
from evenbolt.cli.common import JsonFlag

EXAMPLES = ("evenbolt calc locking --thread M10 --coating zinc --lubricant oil",)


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
    as_json: JsonFlag = False,
) -> None:
    """The margin against self-loosening, at rest and under vibration."""
    from evenbolt.joint.locking import critical_friction, locking_margins

    sheet = shared.Sheet()
    bolt = sheet.bolt(thread, grade, bearing_diameter)
    least, _, most = sheet.friction(friction, thread_friction, head_friction, coating, lubricant)
    unwinding_nm = None
    if grade or preload:
        unwinding_nm = bolt.torques(sheet.preload_n(bolt, preload, steel), least).stretch_nm
    cases = locking_margins(bolt, least)
    sheet.results = {
        "critical_friction": critical_friction(bolt),
        "unwinding_nm": unwinding_nm,
        "conditions": [
            {
                "condition": case.condition,
                "thread_friction": case.friction.thread,
                "head_friction": case.friction.head,
                "margin": case.margin,
                "holds": case.holds,
            }
            for case in cases
        ],
    }
    sheet.table(
        ("Condition", "μ thread", "μ head", "margin", "verdict"),
        (
            (
                case.condition,
                f"{case.friction.thread:.3f}",
                f"{case.friction.head:.3f}",
                f"{case.margin:.2f}",
                "holds" if case.holds else "unwinds",
            )
            for case in cases
        ),
    )
    pull = f" of {unwinding_nm:.1f} N·m" if unwinding_nm else ""
    sheet.notes += [
        f"The margin is friction over the thread's unwinding torque{pull}. "
        f"It is 1 at μ = {critical_friction(bolt):.3f}.",
        "Vibration takes 70 to 85% of the thread's friction and 75 to 80% of the head's.",
    ]
    if least != most:
        sheet.notes.append("The least friction of the range is used.")
    sheet.print(as_json)
