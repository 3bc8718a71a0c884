"""`evenbolt calc table`."""

from typing import Annotated

import typer

from evenbolt.cli import joint_options as options
from evenbolt.cli.calc.sheet import Sheet
from evenbolt.cli.common import JsonFlag
from evenbolt.cli.joint_options import text_option
from evenbolt.errors import InputError

EXAMPLES = ("evenbolt calc table", "evenbolt calc table --series unf --steel carbon")
_SERIES = ("coarse", "fine", "unc", "unf")


def run(
    threads: Annotated[
        list[str] | None, text_option("--thread", "THREAD", "Only this one; may be repeated.")
    ] = None,
    grades: Annotated[
        list[str] | None, text_option("--class", "CLASS", "Only this one; may be repeated.")
    ] = None,
    series: Annotated[
        str | None, text_option("--series", "NAME", "coarse (default), fine, unc or unf.")
    ] = None,
    steel: Annotated[
        str | None, typer.Option("--steel", metavar="alloy|carbon", help="Default: both.")
    ] = None,
    strength_factor: options.StrengthFactorOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Target clamp forces by the strength rule, by thread and class."""
    from boltcore.bolt.preload import rule_factors_ppm, target_preload_n
    from boltcore.bolt.threads import grade_names, thread_names
    from evenbolt.joint.names import STEELS, parse_choice, parse_grade
    from evenbolt.joint.threads import is_coarse, parse_thread

    sheet = Sheet()
    if threads and series:
        raise InputError("give either --thread or --series; not both")
    if threads:
        names = list(dict.fromkeys(parse_thread(thread, "--thread") for thread in threads))
        sheet.show("threads", " ".join(names), threads)
    else:
        chosen = parse_choice(series or "coarse", _SERIES, "--series")
        names = [
            name
            for name in thread_names()
            if _SERIES[2 * (name[0] != "M") + (not is_coarse(name))] == chosen
        ]
        sheet.show("series", chosen, series)
    fitting = [grade for name in names for grade in grade_names(name)]
    classes = list(dict.fromkeys(parse_grade(grade, "--class") for grade in grades or fitting))
    sheet.show("classes", " ".join(classes), grades)

    sheet.results["targets"] = targets = []
    for kind in [parse_choice(steel, STEELS, "--steel")] if steel else STEELS:
        rows = []
        for name in names:
            row = [name]
            for grade in classes:
                joint = options.joint_from_options(
                    name, grade, kind, strength_factor=strength_factor
                )
                force_n = target_preload_n(joint)
                targets.append(
                    {"thread": name, "class": grade, "steel": kind, "target_preload_n": force_n}
                )
                row.append(f"{force_n / 1000:.1f}")
            rows.append(row)
        sheet.show(f"{kind}_strength_factor", rule_factors_ppm(joint)[0] / 1e6, strength_factor)
        sheet.table((f"{kind.capitalize()} steel, kN", *classes), rows)
    sheet.print(as_json)
